package calc

import (
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/refusal"
)

// MeterInput is all that one period's meter charge depends on. It is stored with the charge.
type MeterInput struct {
	Currency  Currency    `json:"currency"`
	Precision int         `json:"precision"`
	Plan      MeterPlan   `json:"plan"`
	Period    MeterPeriod `json:"period"`
	Carry     Carry       `json:"carry,omitzero"`
	// Earlier stands in for Carry when the period is priced together with the one before it.
	Earlier *Carry `json:"earlier,omitempty"`
}

// MeterPeriod is what happened in one period.
type MeterPeriod struct {
	Legs  []Leg `json:"legs"`
	Share Share `json:"share"`
	// Intervals is how many times whole bounds count. When it is nil, that is the share rounded up.
	Intervals *int `json:"intervals,omitempty"`
	// Included replaces the plan's allowance. Allowance, if given, tells where it came from.
	Included  *decimal.Decimal `json:"included,omitempty"`
	Allowance *Allowance       `json:"allowance,omitempty"`
	// Granted words an allowance that serves longer than a period, such as "for the year".
	Granted        string          `json:"granted,omitempty"`
	ServiceCredits decimal.Decimal `json:"serviceCredits,omitzero"`
	Rent           decimal.Decimal `json:"rent,omitzero"`
	NewPrice       bool            `json:"newPrice,omitempty"`
	// NewYear starts the totals afresh like NewPrice, but lets unused allowance lapse.
	NewYear bool `json:"newYear,omitempty"`
	// YearEnd is set when a year or a term ends inside the period, as it may when readings are missing.
	YearEnd *YearEnd `json:"yearEnd,omitempty"`
	// SharesAllowance marks a period whose usage was paid for by the allowance of the one before it.
	SharesAllowance bool `json:"sharesAllowance,omitempty"`

	LeaveOpen bool `json:"leaveOpen,omitempty"`
	IsReturn  bool `json:"isReturn,omitempty"`
}

// YearEnd describes the allowances that lapse inside a period. Nobody knows on which side of
// the year's end its usage fell, so they serve that usage, but nothing after it.
type YearEnd struct {
	// Lapsing is the part of the period's Included that was granted for years that are now over.
	Lapsing decimal.Decimal `json:"lapsing,omitzero"`
	// KeepsUnused is set when the period starts in the year that the open totals belong to.
	KeepsUnused bool `json:"keepsUnused,omitempty"`
}

// Estimated reports whether any closing reading is an estimate.
func (p MeterPeriod) Estimated() bool {
	return slices.ContainsFunc(p.Legs, func(l Leg) bool { return l.Estimated })
}

// Allowance is included units with the sum that gave them.
type Allowance struct {
	Formula string          `json:"formula"`
	Units   decimal.Decimal `json:"units"`
}

// MeterCalculation is one period's meter charge. Its wording is empty until Explain is called.
type MeterCalculation struct {
	Mode               MeterBillingMode  `json:"mode"`
	Currency           string            `json:"currency"`
	MeterOut           decimal.Decimal   `json:"meterOut"`
	MeterIn            decimal.Decimal   `json:"meterIn"`
	Estimated          bool              `json:"estimated,omitempty"`
	ToDate             bool              `json:"toDate,omitempty"`
	Used               decimal.Decimal   `json:"used"`
	Included           decimal.Decimal   `json:"included"`
	Charged            decimal.Decimal   `json:"charged"`
	Rate               *decimal.Decimal  `json:"rate,omitempty"`
	Charge             Money             `json:"charge"`
	Credit             Money             `json:"credit"`
	PreviouslyInvoiced Money             `json:"previouslyInvoiced"`
	Net                Money             `json:"net"`
	CreditsUsed        decimal.Decimal   `json:"creditsUsed,omitzero"`
	CreditsCarried     decimal.Decimal   `json:"creditsCarried,omitzero"`
	UndersAvailable    decimal.Decimal   `json:"undersAvailable,omitzero"`
	OversAvailable     decimal.Decimal   `json:"oversAvailable,omitzero"`
	Lines              []ChargeLine      `json:"lines"`
	Steps              []CalculationStep `json:"steps"`
}

// MeterResult is a calculation with what the next period needs of it.
type MeterResult struct {
	MeterCalculation
	Carry Carry
	// PeriodUsed and PeriodIncluded are the period's own even when the figures are totals to date.
	// A minimum volume counts as included here, because reports set usage against it.
	PeriodUsed, PeriodIncluded decimal.Decimal

	in      *MeterInput
	totals  Totals
	pricing pricing
	// includedBefore is the part of the allowance that came from earlier periods.
	includedBefore decimal.Decimal
	// fromYearsOver is the part of the allowance that years which ended inside the period gave.
	fromYearsOver decimal.Decimal
}

// Meter prices one period. The plan must have passed Check.
func Meter(in *MeterInput) (*MeterResult, error) {
	if in.Earlier != nil {
		joined := *in
		joined.Carry, joined.Earlier = *in.Earlier, nil
		in = &joined
	}
	afresh := in.Period.NewPrice || in.Period.NewYear
	r, err := meter(in, afresh)
	if err != nil || in.Plan.Price.Shift == nil || in.Carry.Totals == nil || afresh {
		return r, err
	}
	// Shifts are judged period by period. A period joins an estimate only to the customer's gain.
	if alone, err := meter(in, true); err == nil && alone.owed().sub(r.owed()).Sign() <= 0 {
		return alone, nil
	}
	return r, nil
}

// JoinTo prices the period together with the one before it, as after an estimate, if it shares
// that one's allowance. Totals to date are together already, and shifts are always judged alone.
func (in *MeterInput) JoinTo(before *MeterResult) {
	if !in.Joins() || before.in.Plan.Price.Shift != nil {
		return
	}
	// The lots are those that the earlier period began with, because its clawback is worked out again.
	in.Earlier = &Carry{Totals: before.invoicedTotals(), Lots: before.in.Carry.Lots}
	if before.in.Plan.Price.MinimumVolume != nil {
		in.Plan = before.in.Plan // a minimum volume cannot be split between two prices
	}
	in.Period.NewPrice = in.Earlier.Repriced(in.Plan)
}

// Joins reports whether JoinTo would change anything, so that callers can spare finding the period before.
func (in *MeterInput) Joins() bool {
	standsAlone := in.Plan.Mode == Enhanced && in.Carry.Totals == nil
	return in.Period.SharesAllowance && standsAlone && in.Plan.Price.Shift == nil
}

// owed is the net before a credit is held back.
func (r *MeterResult) owed() Money { return r.pricing.due().sub(r.PreviouslyInvoiced) }

func meter(in *MeterInput, afresh bool) (*MeterResult, error) {
	r := &MeterResult{in: in}
	if err := r.addPeriod(afresh); err != nil {
		return nil, err
	}
	t, plan := &r.totals, &in.Plan
	if plan.Price.Shift != nil && t.Included.Sign() <= 0 {
		return nil, refusal.Invalid("included", "Shifts are counted in allowances. Give an allowance above 0.")
	}

	r.pricing = price(in, t)
	p := &r.pricing
	r.Mode, r.Currency, r.Estimated = plan.Mode, in.Currency.Code, in.Period.Estimated()
	r.ToDate = in.Plan.Cumulative() || in.Carry.Totals != nil
	r.MeterOut, r.MeterIn = t.dials()
	r.Used, r.Included, r.Charged, r.Rate = t.Used, t.Included, p.charged, p.rate
	r.Charge, r.Credit, r.CreditsUsed = p.charge, p.credit, p.creditsUsed
	r.Lines = p.lines

	r.carryForward(r.netOfPriors())
	return r, nil
}

// Cumulative reports whether the plan prices totals since the contract began.
func (p *MeterPlan) Cumulative() bool { return p.Mode == Standard && p.Price.Shift == nil }

// netOfPriors takes off what was invoiced. It reports whether the customer is left with a credit
// that this invoice does not give.
func (r *MeterResult) netOfPriors() (creditHeld bool) {
	in, t := r.in, &r.totals
	r.Net = r.pricing.due()
	if len(t.Priors) == 0 {
		r.PreviouslyInvoiced = r.pricing.zero
		return false
	}
	r.PreviouslyInvoiced = in.Currency.priorTotal(t.Priors)
	r.Net = r.Net.sub(r.PreviouslyInvoiced)

	// One line a category, so that a minimum billed once is not reported as revenue again.
	takeOff := func(category RevenueCategory, amount Money) {
		if amount.Sign() != 0 {
			r.Lines = append(r.Lines, ChargeLine{Kind: LinePreviouslyInvoiced, Category: category, Amount: amount.neg()})
		}
	}
	takeOff(RevenueOverage, r.PreviouslyInvoiced.sub(t.BilledMinimum).sub(t.BilledCredit))
	takeOff(RevenueMinimum, t.BilledMinimum)
	takeOff(RevenueCredit, t.BilledCredit)

	if r.Net.Sign() >= 0 {
		return false
	}
	held := r.Net.neg().sub(r.refundable())
	if held.Sign() == 0 {
		return false
	}
	r.Lines = append(r.Lines, ChargeLine{Kind: LineNoCredit, Category: RevenueOverage, Amount: held})
	r.Net = r.Net.add(held)
	return true
}

// refundable is how much of a negative net this invoice gives back.
func (r *MeterResult) refundable() Money {
	switch plan := &r.in.Plan; {
	case !r.in.Period.IsReturn:
		return r.pricing.zero
	case plan.RefundAtReturn || plan.Mode == Enhanced:
		return r.Net.neg()
	}
	return r.pricing.zero.add(lesser(r.Net.neg(), r.totals.Unproved))
}

func (r *MeterResult) carryForward(creditHeld bool) {
	in, t := r.in, &r.totals
	r.Carry.Lots = r.pricing.lots
	r.UndersAvailable, r.OversAvailable = r.Carry.Available(in.Plan.Price)
	if lost := in.Plan.Mode == Enhanced && in.Plan.Price.TakesCredits() && t.Used.LessThan(t.Included); !lost && !t.Credits.IsZero() {
		r.CreditsCarried = t.Credits.Sub(r.CreditsUsed)
	}
	r.Carry.Credits = r.CreditsCarried
	switch {
	case !in.Plan.Cumulative() && !r.Estimated && !creditHeld:
	case !in.Plan.Price.TakesCredits() && !r.Estimated:
		// Shifts and minimum volumes are judged period by period, so only the money goes on.
		r.Carry.Totals = &Totals{Price: t.Price, MinimumCharge: t.MinimumCharge, Credits: t.Credits, Priors: billedTooMuch(r.owed().neg())}
	default:
		r.Carry.Totals = r.invoicedTotals()
	}
}

// invoicedTotals gives the totals with this period's net among what they have invoiced.
func (r *MeterResult) invoicedTotals() *Totals {
	t := r.totals
	t.Priors = append(slices.Clip(t.Priors), Prior{Amount: r.Net})
	for _, l := range r.Lines {
		switch l.Category {
		case RevenueMinimum:
			t.BilledMinimum = t.BilledMinimum.add(l.Amount)
		case RevenueCredit:
			t.BilledCredit = t.BilledCredit.add(l.Amount)
		}
	}
	t.Unproved = r.unproved()
	return &t
}

// unproved gives what estimates have invoiced beyond what real readings bear out.
// Only a plan that refunds nothing else needs to know.
func (r *MeterResult) unproved() Money {
	before := r.totals.Unproved
	switch plan := &r.in.Plan; {
	case plan.RefundAtReturn || !plan.Cumulative():
		return Money{}
	case r.Estimated:
		return before.add(r.Net)
	case r.Net.Sign() < 0:
		return before.add(r.Net) // that much has just been refunded
	}
	return lesser(before, r.Net.sub(r.owed()))
}

func lesser(a, b Money) Money {
	if b.sub(a).Sign() < 0 {
		return b
	}
	return a
}

// Overage is the part of the net that usage earned, leaving out minimums.
func (r *MeterResult) Overage() Money {
	earned := r.Net
	for _, l := range r.Lines {
		if l.Category == RevenueMinimum {
			earned = earned.sub(l.Amount)
		}
	}
	if earned.Sign() < 0 {
		return r.pricing.zero
	}
	return earned
}
