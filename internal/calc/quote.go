package calc

import (
	"strconv"

	"github.com/shopspring/decimal"

	"meterbook/internal/refusal"
)

// The most periods in one quote, and the most replacements in one of its periods.
const (
	MaxQuotePeriods = 600
	MaxExchanges    = 50
)

// MeterQuoteInput is a run of periods for one meter.
type MeterQuoteInput struct {
	Plan      MeterPlan
	Currency  string
	MeterOut  decimal.Decimal
	Digits    *int
	Precision int
	Periods   []QuotePeriodInput
}

// QuotePeriodInput is one period of a quote.
type QuotePeriodInput struct {
	MeterIn        decimal.Decimal
	Exchanges      []Restart
	RolledOver     bool
	Estimated      bool
	Share          Share
	Included       *decimal.Decimal
	ReadingCredit  decimal.Decimal
	ServiceCredits decimal.Decimal
	Rent           *decimal.Decimal
	Price          *MeterPrice
	LeaveOpen      bool
	IsReturn       bool
}

// QuoteMeter prices each period in turn, as a stored contract would bill it.
func QuoteMeter(q MeterQuoteInput) ([]*MeterCalculation, error) {
	currency, err := CurrencyOf(q.Currency)
	if err != nil {
		return nil, err
	}
	if err := q.check(); err != nil {
		return nil, err
	}
	var (
		results  []*MeterCalculation
		carry    Carry
		plan     = q.Plan
		meterOut = q.MeterOut
		lowest   = q.MeterOut
	)
	for i, p := range q.Periods {
		if p.Price != nil {
			plan.Price = *p.Price
		}
		leg := Leg{Out: meterOut, Restarts: p.Exchanges, In: p.MeterIn, Credit: p.ReadingCredit, Estimated: p.Estimated}
		if p.RolledOver {
			leg.Restarts = append(leg.Restarts[:len(leg.Restarts):len(leg.Restarts)], Rollover(*q.Digits))
		}
		if lowest, err = leg.rises(lowest); err != nil {
			return nil, refusal.Within(err, "periods", i)
		}
		result, err := Meter(&MeterInput{Currency: currency, Precision: q.Precision, Plan: plan, Period: p.period(leg), Carry: carry})
		if err != nil {
			return nil, refusal.Within(err, "periods", i)
		}
		results = append(results, result.Explain())
		carry, meterOut = result.Carry.Invoiced("Invoiced in period "+strconv.Itoa(i+1)), p.MeterIn
	}
	return results, nil
}

func (p QuotePeriodInput) period(leg Leg) MeterPeriod {
	period := MeterPeriod{
		Legs: []Leg{leg}, Share: p.Share, Included: p.Included, ServiceCredits: p.ServiceCredits,
		NewPrice: p.Price != nil, LeaveOpen: p.LeaveOpen, IsReturn: p.IsReturn,
	}
	if p.Rent != nil {
		period.Rent = *p.Rent
	}
	return period
}

// rises refuses a count below the last real one, and returns the last real one after the leg.
func (l Leg) rises(lowest decimal.Decimal) (decimal.Decimal, error) {
	for i, r := range l.Restarts {
		if r.MeterOutEnd.LessThan(lowest) {
			return zero, refusal.Within(refusal.New(refusal.ReadingTooLow, "meterOutEnd",
				"%s is below the reading before it, %s. Give the old meter's final count.", Units(r.MeterOutEnd), Units(lowest)), "exchanges", i)
		}
		lowest = r.MeterInStart
	}
	if l.In.LessThan(lowest) {
		return zero, refusal.New(refusal.ReadingTooLow, "meterIn",
			"%s is below the reading before it, %s. Check it, or say that the dial rolled over or the meter was replaced.", Units(l.In), Units(lowest))
	}
	if l.Estimated {
		return lowest, nil
	}
	return l.In, nil
}

func (q MeterQuoteInput) check() error {
	if err := refusal.First(refusal.Within(q.Plan.Check(), "plan"), CheckDial(q.Digits, q.Precision)); err != nil {
		return err
	}
	if err := CheckReading("meterOut", q.MeterOut, q.Digits); err != nil {
		return err
	}
	if len(q.Periods) == 0 || len(q.Periods) > MaxQuotePeriods {
		return refusal.Invalid("periods", "Give 1 to %d periods.", MaxQuotePeriods)
	}
	plan := q.Plan
	for i, p := range q.Periods {
		var err error
		if p.Price != nil {
			plan.Price = *p.Price
			err = plan.Check()
		}
		if p.IsReturn && i < len(q.Periods)-1 {
			err = refusal.Invalid("isReturn", "Nothing follows a return. Set it on the last period only.")
		}
		if err := refusal.First(err, p.checkFigures(q.Digits), p.checkAgainst(plan.Price)); err != nil {
			return refusal.Within(err, "periods", i)
		}
	}
	return nil
}

func (p QuotePeriodInput) checkFigures(digits *int) error {
	switch {
	case p.RolledOver && digits == nil:
		return refusal.Invalid("rolledOver", "A rollover needs the size of the dial. Give digits.")
	case p.Share.Numerator < 1 || p.Share.Denominator < 1:
		return refusal.Invalid("share", "Give a numerator and a denominator of 1 or more.")
	case len(p.Exchanges) > MaxExchanges:
		return refusal.Invalid("exchanges", "Give at most %d in one period.", MaxExchanges)
	}
	for i, x := range p.Exchanges {
		if err := refusal.First(CheckReading("meterOutEnd", x.MeterOutEnd, digits), CheckReading("meterInStart", x.MeterInStart, digits)); err != nil {
			return refusal.Within(err, "exchanges", i)
		}
	}
	return refusal.First(
		CheckReading("meterIn", p.MeterIn, digits),
		IfGiven(CheckQuantity, "included", p.Included),
		CheckQuantity("readingCredit", p.ReadingCredit),
		CheckQuantity("serviceCredits", p.ServiceCredits),
		IfGiven(CheckRate, "rent", p.Rent),
	)
}

func (p QuotePeriodInput) checkAgainst(price MeterPrice) error {
	switch {
	case p.ServiceCredits.Sign() > 0 && !price.TakesCredits():
		return refusal.Invalid("serviceCredits", "Service credits are not offered with shift or minimum-volume prices. Leave them out.")
	case price.Shift != nil && p.Rent == nil:
		return refusal.Invalid("rent", "Shifts are priced from the rent. Give this period's rent.")
	case price.MinimumVolume != nil && p.Estimated:
		return refusal.Invalid("estimated", "A minimum volume is billed on real readings only. Wait for one.")
	case price.MinimumVolume != nil && p.Included != nil && p.Included.Sign() > 0:
		return refusal.Invalid("included", "A minimum volume takes no allowance. Leave it out.")
	}
	return nil
}
