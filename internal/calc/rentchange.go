package calc

import (
	"cmp"
	"slices"
	"time"

	"github.com/shopspring/decimal"
)

// When a rental's prices change, the time before the change is charged at the old ones and the time after
// it at the new. A week or a month that has begun may instead run out at its old price, where that is
// cheaper: a change on the second day does not make the customer pay for a day and then a whole week.
// Each of these ways costs more as time goes on, so returning earlier still never costs more.

// RentChange gives a rental other prices from a time on.
type RentChange struct {
	From time.Time `json:"from"`
	// Prices go with the rates, one for one.
	Prices          []decimal.Decimal `json:"prices"`
	DiscountPercent decimal.Decimal   `json:"discountPercent,omitzero"`
}

// rentPrices is the rates as they are priced for a part of a rental.
type rentPrices struct {
	rates           []RentRate
	discountPercent decimal.Decimal
	// from is the wall time of the change, and after the chargeable seconds before it. Both are zero for the first prices.
	from  time.Time
	after decimal.Decimal
}

// pricesInTurn gives the prices in force at the time out, and then those of each change before the time in.
func (in *RentQuoteInput) pricesInTurn(clock rentClock, zone *time.Location) []rentPrices {
	turns := []rentPrices{{rates: in.Rates, discountPercent: in.DiscountPercent}}
	for _, change := range in.Changes {
		next := rentPrices{rates: slices.Clone(in.Rates), discountPercent: change.DiscountPercent}
		for i, price := range change.Prices {
			next.rates[i].Price = price
		}
		switch {
		case !change.From.After(in.OutAt):
			turns[0] = next
		case change.From.Before(in.InAt):
			before := in.until(change.From)
			before.GraceMinutes = 0
			next.from, next.after = toWall(change.From, zone), clock.chargeable(before, zone).left
			turns = append(turns, next)
		}
	}
	return turns
}

// rentSearch finds where each set of prices should hand over to the next.
type rentSearch struct {
	mix    *RentMix
	in     *RentQuoteInput
	clock  rentClock
	prices []rentPrices
	// known keeps the answers so far. Without it the work would multiply with each change.
	known map[searchStart][]rentPart
}

type searchStart struct {
	turn    int
	covered string
}

// cheapestFrom covers the time that is left after some seconds, with one set of prices and those that follow it.
func (s *rentSearch) cheapestFrom(turn int, covered decimal.Decimal) []rentPart {
	total := s.mix.time.left
	lastInForce := turn == len(s.prices)-1 || !s.prices[turn+1].after.LessThan(total)
	if lastInForce {
		return []rentPart{s.part(turn, covered, total)}
	}
	change := s.prices[turn+1].after
	if !change.GreaterThan(covered) { // an earlier rate ran on through all of this turn
		return s.cheapestFrom(turn+1, covered)
	}
	start := searchStart{turn, covered.String()}
	if parts := s.known[start]; parts != nil {
		return parts
	}
	var best []rentPart
	for _, end := range s.handovers(covered, change) {
		parts := []rentPart{s.part(turn, covered, end)}
		if end.LessThan(total) {
			parts = append(parts, s.cheapestFrom(turn+1, end)...)
		}
		if best == nil || s.mix.cost(parts).sub(s.mix.cost(best)).Sign() < 0 {
			best = parts
		}
	}
	if s.known == nil {
		s.known = map[searchStart][]rentPart{}
	}
	s.known[start] = best
	return best
}

// part is the cheapest mix for the chargeable seconds between two counts.
func (s *rentSearch) part(turn int, from, to decimal.Decimal) rentPart {
	part := rentPart{prices: &s.prices[turn]}
	clock, seconds := s.clock, to
	if from.Sign() > 0 {
		clock, seconds = s.clock.after(from), to.Sub(from)
	}
	if s.in.Prorate {
		part.uses = clock.prorated(part.prices.rates, seconds, s.proratesAt(from))
	}
	if part.uses == nil {
		part.uses = clock.cheapest(part.prices.rates, s.in.Shortest, seconds)
	}
	return part
}

// proratesAt reports whether rent goes by the day once this many seconds have been charged.
func (s *rentSearch) proratesAt(seconds decimal.Decimal) bool {
	return s.in.Prorate && s.clock.prorated(s.in.Rates, seconds, false) != nil
}

// handovers lists where the old prices may stop: at the end of each rate that is running at the change,
// the longest first, and at the change itself.
func (s *rentSearch) handovers(covered, change decimal.Decimal) (ends []decimal.Decimal) {
	if s.proratesAt(change) {
		return []decimal.Decimal{ceilDiv(change, aDay).Mul(aDay)}
	}
	longestFirst := slices.SortedStableFunc(slices.Values(s.in.Rates), func(a, b RentRate) int {
		return cmp.Compare(b.hours(s.in.DaysPerWeek), a.hours(s.in.DaysPerWeek))
	})
	for _, rate := range longestFirst {
		whole, running := s.clock.after(covered).fit(rate, change.Sub(covered))
		if covered.Add(whole).Equal(change) {
			break
		}
		ends = append(ends, covered.Add(running))
		covered = covered.Add(whole)
	}
	return append(ends, change)
}

// fit gives the seconds of as many of a rate as fit in some time, and of one more.
func (c rentClock) fit(rate RentRate, seconds decimal.Decimal) (whole, oneMore decimal.Decimal) {
	if rate.Unit != Month {
		length := decimal.NewFromInt(int64(rate.hours(c.daysPerWeek)) * hourSeconds)
		whole = seconds.Sub(seconds.Mod(length))
		return whole, whole.Add(length)
	}
	months := 0
	for !c.months(months + rate.Count).GreaterThan(seconds) {
		months += rate.Count
	}
	return c.months(months), c.months(months + rate.Count)
}
