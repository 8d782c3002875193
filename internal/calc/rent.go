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
	// DiscountPercent comes off the rent.
	DiscountPercent decimal.Decimal `json:"discountPercent,omitzero"`
	// Changes are later prices for the same rates, earliest first.
	Changes []RentChange `json:"changes,omitempty"`
	// Pieces multiplies the rent of items that are counted. It is 0 for a machine.
	Pieces int `json:"pieces,omitempty"`
}

// until gives the same rental up to an earlier time.
func (in RentQuoteInput) until(end time.Time) RentQuoteInput {
	if end.Equal(in.InAt) {
		return in
	}
	spans := in.OffRent
	in.InAt, in.SkippedMinutes, in.OffRent = end, 0, nil
	for _, span := range spans {
		if span.To.After(end) {
			span.To = end
		}
		if span.From.Before(span.To) {
			in.OffRent = append(in.OffRent, span)
		}
	}
	return in
}

// RentMix is the rates that some time is charged at, before any of it is put into words.
type RentMix struct {
	currency Currency
	time     timeOut
	rates    []RentRate
	pieces   int
	// parts are in order of time. There is one, unless the prices changed.
	parts []rentPart
}

// rentPart is the rates charged at one set of prices.
type rentPart struct {
	prices *rentPrices
	uses   []rateUse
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
	m := &RentMix{currency: currency, time: clock.chargeable(in, zone), rates: in.Rates, pieces: in.Pieces}
	search := rentSearch{mix: m, in: &in, clock: clock, prices: in.pricesInTurn(clock, zone)}
	m.parts = search.cheapestFrom(0, zero)
	return m, nil
}

// timesPieces multiplies by the number of pieces, if the line counts any.
func (m *RentMix) timesPieces(d decimal.Decimal) decimal.Decimal {
	if m.pieces == 0 {
		return d
	}
	return d.Mul(decimal.NewFromInt(int64(m.pieces)))
}

func (m *RentMix) price(part rentPart, use rateUse) Money {
	return m.currency.part(m.timesPieces(part.prices.rates[use.rate].Price), use.times)
}

// beforeDiscount is what a part's rates add up to.
func (m *RentMix) beforeDiscount(part rentPart) Money {
	total := m.currency.Zero()
	for _, use := range part.uses {
		total = total.add(m.price(part, use))
	}
	return total
}

func (m *RentMix) discount(part rentPart) Money {
	return m.currency.Round(percentOf(m.beforeDiscount(part).value, part.prices.discountPercent))
}

func (m *RentMix) cost(parts []rentPart) Money {
	total := m.currency.Zero()
	for _, part := range parts {
		total = total.add(m.beforeDiscount(part))
		if part.prices.discountPercent.Sign() > 0 {
			total = total.sub(m.discount(part))
		}
	}
	return total
}

// Rent is what the mix costs, after any discount.
func (m *RentMix) Rent() Money { return m.cost(m.parts) }

// Allowance gives what the rates charged include of a meter, from what each rate includes.
func (m *RentMix) Allowance(included []decimal.Decimal, precision int) Allowance {
	var total decimal.Decimal
	var terms []string
	for _, part := range m.parts {
		for _, use := range part.uses {
			total = total.Add(use.times.of(included[use.rate], int32(precision)))
			terms = append(terms, use.times.String()+" × "+Units(included[use.rate])+" ("+m.rates[use.rate].Name()+")")
		}
	}
	return Allowance{Formula: added(terms), Units: total}
}

// HasShorter reports whether the mix has a rate that is shorter than this one.
func (m *RentMix) HasShorter(rate, daysPerWeek int) bool {
	isShorter := func(use rateUse) bool { return m.rates[use.rate].hours(daysPerWeek) < m.rates[rate].hours(daysPerWeek) }
	return slices.ContainsFunc(m.parts, func(part rentPart) bool { return slices.ContainsFunc(part.uses, isShorter) })
}

// Growth gives the rent added between two mixes, never below 0. Earlier may be nil.
func (m *RentMix) Growth(earlier *RentMix) decimal.Decimal {
	if earlier == nil {
		return m.Rent().value
	}
	return atLeastZero(m.Rent().sub(earlier.Rent()).value)
}
