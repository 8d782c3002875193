package calc

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"
)

// RateUnit is the time that a rent rate is counted in.
type RateUnit string

// The units of rent rates.
const (
	Hour  RateUnit = "HOUR"
	Day   RateUnit = "DAY"
	Week  RateUnit = "WEEK"
	Month RateUnit = "MONTH"
)

// RentRate is the price of a length of time, with the meter units that come with it.
type RentRate struct {
	Unit     RateUnit        `json:"unit"`
	Count    int             `json:"count"`
	Price    decimal.Decimal `json:"price"`
	Included decimal.Decimal `json:"included,omitzero"`
}

// Name reads "day" or "4 weeks".
func (r RentRate) Name() string {
	name := strings.ToLower(string(r.Unit))
	if r.Count == 1 {
		return name
	}
	return strconv.Itoa(r.Count) + " " + name + "s"
}

// OffRent is time of which a percentage is free.
type OffRent struct {
	From    time.Time       `json:"from"`
	To      time.Time       `json:"to"`
	Percent decimal.Decimal `json:"percent"`
}

// RentQuoteInput is all that the rent for some time depends on.
type RentQuoteInput struct {
	Rates        []RentRate `json:"rates"`
	Currency     string     `json:"currency"`
	OutAt        time.Time  `json:"outAt"`
	InAt         time.Time  `json:"inAt"`
	TimeZone     string     `json:"timeZone"`
	GraceMinutes int        `json:"graceMinutes,omitempty"`
	DaysPerWeek  int        `json:"daysPerWeek"`
	OffRent      []OffRent  `json:"offRent,omitempty"`
	Prorate      bool       `json:"prorate,omitempty"`
	// SkippedMinutes is set for a cycle that ends in the hour which a clock change skips. InAt is
	// then the moment of the change, when the clock shows this much more than the cycle's end.
	SkippedMinutes int `json:"skippedMinutes,omitempty"`
	// Shortest, an index into Rates, keeps shorter rates out of the mix.
	Shortest *int `json:"shortest,omitempty"`
}

// RentCalculation is the rent to date and what this invoice bills of it.
type RentCalculation struct {
	Currency           string            `json:"currency"`
	Rent               Money             `json:"rent"`
	Included           decimal.Decimal   `json:"included"`
	PreviouslyInvoiced Money             `json:"previouslyInvoiced"`
	Net                Money             `json:"net"`
	Lines              []ChargeLine      `json:"lines"`
	Steps              []CalculationStep `json:"steps"`
}

// RentMix is the rates that some time is charged at, before any of it is put into words.
type RentMix struct {
	currency Currency
	time     timeOut
	rates    []RentRate
	uses     []rateUse
}

// rateUse is how many times one rate is charged: a fraction when it is prorated.
type rateUse struct {
	rate  int
	times Share
}

// MixRent finds the cheapest mix of rates.
func MixRent(in RentQuoteInput) (*RentMix, error) {
	currency, zone, err := in.check()
	if err != nil {
		return nil, err
	}
	clock := rentClock{out: toWall(in.OutAt, zone), daysPerWeek: in.DaysPerWeek}
	m := &RentMix{currency: currency, time: clock.chargeable(in, zone), rates: in.Rates}
	if in.Prorate {
		m.uses = clock.prorated(in.Rates, m.time.left)
	}
	if m.uses == nil {
		m.uses = clock.cheapest(in.Rates, in.Shortest, m.time.left)
	}
	return m, nil
}

// QuoteRent prices time on rent at the cheapest mix of rates.
func QuoteRent(in RentQuoteInput) (*RentCalculation, error) {
	m, err := MixRent(in)
	if err != nil {
		return nil, err
	}
	s := script{make([]CalculationStep, 0, 8)}
	m.time.explain(in, &s)
	r := &RentCalculation{Currency: m.currency.Code, PreviouslyInvoiced: m.currency.Zero()}
	for _, use := range m.uses {
		rate := in.Rates[use.rate]
		line := ChargeLine{Kind: LineRent, Category: RevenueRent, Rate: new(rate.Price), Amount: m.price(use)}
		line.Description = "Rent, " + use.times.String() + " × " + rate.Name()
		if use.times.Denominator == 1 {
			line.Quantity = new(decimal.NewFromInt(int64(use.times.Numerator)))
		}
		r.Lines = append(r.Lines, line)
		s.money(StepLine, line.Description, use.times.String()+" × "+m.currency.Rate(rate.Price), line.Amount)
	}
	included := make([]decimal.Decimal, len(in.Rates))
	for i, rate := range in.Rates {
		included[i] = rate.Included
	}
	allowance := m.Allowance(included, QuantityDecimals)
	r.Rent, r.Included = m.currency.total(r.Lines), allowance.Units
	r.Net = r.Rent
	s.money(StepRent, "Rent", addedLines(r.Lines), r.Rent)
	if slices.ContainsFunc(included, decimal.Decimal.IsPositive) {
		s.units(StepIncluded, "Included", allowance.Formula, allowance.Units)
	}
	r.Steps = s.steps
	return r, nil
}

func (m *RentMix) price(use rateUse) Money {
	return m.currency.part(m.rates[use.rate].Price, use.times)
}

// Rent is what the mix costs.
func (m *RentMix) Rent() Money {
	total := m.currency.Zero()
	for _, use := range m.uses {
		total = total.add(m.price(use))
	}
	return total
}

// Allowance gives what the rates charged include of a meter, from what each rate includes.
func (m *RentMix) Allowance(included []decimal.Decimal, precision int) Allowance {
	var total decimal.Decimal
	terms := make([]string, len(m.uses))
	for i, use := range m.uses {
		total = total.Add(use.times.of(included[use.rate], int32(precision)))
		terms[i] = use.times.String() + " × " + Units(included[use.rate]) + " (" + m.rates[use.rate].Name() + ")"
	}
	return Allowance{Formula: added(terms), Units: total}
}

// HasShorter reports whether the mix has a rate that is shorter than this one.
func (m *RentMix) HasShorter(rate, daysPerWeek int) bool {
	return slices.ContainsFunc(m.uses, func(use rateUse) bool { return m.rates[use.rate].hours(daysPerWeek) < m.rates[rate].hours(daysPerWeek) })
}

// RentInput is all that one invoice's rent depends on. It is stored with the charge.
type RentInput struct {
	RentQuoteInput
	WaiverPercent decimal.Decimal `json:"waiverPercent,omitzero"`
	Priors        []Prior         `json:"priors,omitempty"`
}

// RentDue bills the rent to date less the rent already invoiced.
// The damage waiver is a total to date too, so that cycles add no rounding of their own.
func RentDue(in RentInput) (rent *RentCalculation, waiver []ChargeLine, err error) {
	if rent, err = QuoteRent(in.RentQuoteInput); err != nil {
		return nil, nil, err
	}
	currency, _ := CurrencyOf(in.Currency)
	if len(in.Priors) > 0 {
		rent.PreviouslyInvoiced = currency.priorTotal(in.Priors)
		rent.Net = rent.Rent.sub(rent.PreviouslyInvoiced)
		rent.Lines = append(rent.Lines, ChargeLine{
			Kind: LinePreviouslyInvoiced, Category: RevenueRent, Description: "Rent previously invoiced", Amount: rent.PreviouslyInvoiced.neg(),
		})
		s := script{rent.Steps}
		s.priors(in.Priors, rent.PreviouslyInvoiced)
		s.money(StepNet, "Net", added([]string{rent.Rent.Grouped(), rent.PreviouslyInvoiced.neg().Grouped()}), rent.Net)
		rent.Steps = s.steps
	}
	if in.WaiverPercent.Sign() > 0 {
		on := func(m Money) Money { return currency.Round(percentOf(m.value, in.WaiverPercent)) }
		waiver = []ChargeLine{{
			Kind: LineDamageWaiver, Category: RevenueFee, Amount: on(rent.Rent).sub(on(rent.PreviouslyInvoiced)),
			Description: "Damage waiver, " + in.WaiverPercent.String() + "% of " + rent.Net.Grouped(),
		}}
	}
	return rent, waiver, nil
}

// Growth gives the rent added between two mixes, never below 0. Earlier may be nil.
func (m *RentMix) Growth(earlier *RentMix) decimal.Decimal {
	if earlier == nil {
		return m.Rent().value
	}
	return atLeastZero(m.Rent().sub(earlier.Rent()).value)
}
