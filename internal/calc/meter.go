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
}

// MeterPeriod is what happened in one period.
type MeterPeriod struct {
	Legs  []Leg `json:"legs"`
	Share Share `json:"share"`
	// Included replaces the plan's allowance. Allowance, if given, tells where it came from.
	Included  *decimal.Decimal `json:"included,omitempty"`
	Allowance *Allowance       `json:"allowance,omitempty"`
	// Granted words an allowance that serves longer than a period, such as "for the year".
	Granted        string          `json:"granted,omitempty"`
	ServiceCredits decimal.Decimal `json:"serviceCredits,omitzero"`
	Rent           decimal.Decimal `json:"rent,omitzero"`
	NewPrice       bool            `json:"newPrice,omitempty"`
	// NewYear starts the totals afresh like NewPrice, but lets unused allowance lapse.
	NewYear   bool `json:"newYear,omitempty"`
	LeaveOpen bool `json:"leaveOpen,omitempty"`
	IsReturn  bool `json:"isReturn,omitempty"`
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
}

// Meter prices one period. The plan must have passed Check.
func Meter(in *MeterInput) (*MeterResult, error) {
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

	refunds := in.Period.IsReturn && (in.Plan.RefundAtReturn || in.Plan.Mode == Enhanced)
	if r.Net.Sign() >= 0 || refunds {
		return false
	}
	r.Lines = append(r.Lines, ChargeLine{Kind: LineNoCredit, Category: RevenueOverage, Amount: r.Net.neg()})
	r.Net = r.pricing.zero
	return true
}

func (r *MeterResult) carryForward(creditHeld bool) {
	in, t := r.in, r.totals
	r.Carry.Lots = r.pricing.lots
	r.UndersAvailable, r.OversAvailable = r.Carry.Available(in.Plan.Price)
	if lost := in.Plan.Mode == Enhanced && in.Plan.Price.TakesCredits() && t.Used.LessThan(t.Included); !lost && !t.Credits.IsZero() {
		r.CreditsCarried = t.Credits.Sub(r.CreditsUsed)
	}
	r.Carry.Credits = r.CreditsCarried
	if !in.Plan.Cumulative() && !r.Estimated && !creditHeld {
		return
	}
	t.Priors = append(slices.Clip(t.Priors), Prior{Amount: r.Net})
	for _, l := range r.Lines {
		switch l.Category {
		case RevenueMinimum:
			t.BilledMinimum = t.BilledMinimum.add(l.Amount)
		case RevenueCredit:
			t.BilledCredit = t.BilledCredit.add(l.Amount)
		}
	}
	if !in.Plan.Price.TakesCredits() && !r.Estimated {
		// Shifts and minimum volumes are judged period by period, so only the money goes on.
		t = Totals{Price: t.Price, MinimumCharge: t.MinimumCharge, Credits: t.Credits, Priors: billedTooMuch(r.owed().neg())}
	}
	r.Carry.Totals = new(t)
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
