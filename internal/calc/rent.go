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

// RentResult is a calculation with the mix of rates behind it.
type RentResult struct {
	RentCalculation
	rates []RentRate
	mix   []rateUse
}

// rateUse is how many times one rate is charged: a fraction when it is prorated.
type rateUse struct {
	rate  int
	times Share
}

// QuoteRent prices time on rent at the cheapest mix of rates.
func QuoteRent(in RentQuoteInput) (*RentCalculation, error) {
	result, err := Rent(in)
	if err != nil {
		return nil, err
	}
	return &result.RentCalculation, nil
}

// Rent is QuoteRent for callers that need the allowances of other meters too.
func Rent(in RentQuoteInput) (*RentResult, error) {
	currency, zone, err := in.check()
	if err != nil {
		return nil, err
	}
	s := script{make([]CalculationStep, 0, 8)}
	clock := rentClock{out: toWall(in.OutAt, zone), daysPerWeek: in.DaysPerWeek}
	seconds := clock.chargeable(in, zone, &s)

	r := &RentResult{rates: in.Rates}
	if in.Prorate {
		r.mix = clock.prorated(in.Rates, seconds)
	}
	if r.mix == nil {
		r.mix = clock.cheapest(in.Rates, in.Shortest, seconds)
	}
	for _, use := range r.mix {
		rate := in.Rates[use.rate]
		line := ChargeLine{Kind: LineRent, Category: RevenueRent, Rate: new(rate.Price), Amount: currency.part(rate.Price, use.times)}
		line.Description = "Rent, " + use.times.String() + " × " + rate.Name()
		if use.times.Denominator == 1 {
			line.Quantity = new(decimal.NewFromInt(int64(use.times.Numerator)))
		}
		r.Lines = append(r.Lines, line)
		s.money(StepLine, line.Description, use.times.String()+" × "+currency.Rate(rate.Price), line.Amount)
	}
	included := make([]decimal.Decimal, len(in.Rates))
	for i, rate := range in.Rates {
		included[i] = rate.Included
	}
	allowance := r.Allowance(included, QuantityDecimals)
	r.Currency, r.Rent, r.Included = currency.Code, currency.total(r.Lines), allowance.Units
	r.PreviouslyInvoiced, r.Net = currency.Zero(), r.Rent
	s.money(StepRent, "Rent", addedLines(r.Lines), r.Rent)
	if slices.ContainsFunc(included, decimal.Decimal.IsPositive) {
		s.units(StepIncluded, "Included", allowance.Formula, allowance.Units)
	}
	r.Steps = s.steps
	return r, nil
}

// Allowance gives what the rates charged include of a meter, from what each rate includes.
func (r *RentResult) Allowance(included []decimal.Decimal, precision int) Allowance {
	var total decimal.Decimal
	terms := make([]string, len(r.mix))
	for i, use := range r.mix {
		total = total.Add(use.times.of(included[use.rate], int32(precision)))
		terms[i] = use.times.String() + " × " + Units(included[use.rate]) + " (" + r.rates[use.rate].Name() + ")"
	}
	return Allowance{Formula: added(terms), Units: total}
}

// RentInput is all that one invoice's rent depends on. It is stored with the charge.
type RentInput struct {
	RentQuoteInput
	WaiverPercent decimal.Decimal `json:"waiverPercent,omitzero"`
	Priors        []Prior         `json:"priors,omitempty"`
}

// RentDue bills the rent to date less the rent already invoiced.
// The damage waiver is a total to date too, so that cycles add no rounding of their own.
func RentDue(in RentInput) (rent *RentResult, waiver []ChargeLine, err error) {
	if rent, err = Rent(in.RentQuoteInput); err != nil {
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

// Growth gives the rent added between two results, never below 0. Earlier may be nil.
func (r *RentResult) Growth(earlier *RentResult) decimal.Decimal {
	if earlier == nil {
		return r.Rent.value
	}
	return atLeastZero(r.Rent.sub(earlier.Rent).value)
}
