package calc

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/shopspring/decimal"
)

// hours gives the chargeable time that a rate covers. For a month it is only an average,
// good for telling which rate is the longer.
func (r RentRate) hours(daysPerWeek int) int {
	const averageMonth = 730
	switch r.Unit {
	case Hour:
		return r.Count
	case Day:
		return r.Count * 24
	case Week:
		return r.Count * 24 * daysPerWeek
	default:
		return r.Count * averageMonth * daysPerWeek / 7
	}
}

// prorated charges the longest rate by the day. It returns nil until the time reaches that rate,
// unless the time before it has.
func (c rentClock) prorated(rates []RentRate, seconds decimal.Decimal, reached bool) []rateUse {
	longest := 0
	for i, r := range rates {
		best := rates[longest]
		if cmp.Or(cmp.Compare(r.hours(c.daysPerWeek), best.hours(c.daysPerWeek)), best.Price.Cmp(r.Price), r.Included.Cmp(best.Included)) > 0 {
			longest = i
		}
	}
	rate := rates[longest]
	if rate.Unit != Month {
		covered := rate.hours(c.daysPerWeek)
		if !reached && seconds.LessThan(decimal.NewFromInt(int64(covered)*hourSeconds)) {
			return nil
		}
		return []rateUse{{longest, dayShare(ceilDiv(seconds, aDay).IntPart()*daySeconds, int64(covered)*hourSeconds)}}
	}

	whole := 0
	for !c.months(whole + 1).GreaterThan(seconds) {
		whole++
	}
	if !reached && whole < rate.Count {
		return nil
	}
	// A month that starts or ends on a skipped weekday holds part of a day, which counts as one.
	since := func(t decimal.Decimal) int64 { return ceilDiv(t.Sub(c.months(whole)), aDay).IntPart() * daySeconds }
	days, month := since(seconds), since(c.months(whole+1))
	if onOneLine := rate.Count > 1 || whole == 0 || days == 0 || days == month; onOneLine {
		return []rateUse{{longest, dayShare(int64(whole)*month+days, month*int64(rate.Count))}}
	}
	return []rateUse{{longest, Share{whole, 1}}, {longest, dayShare(days, month)}}
}

// dayShare keeps a ratio of seconds in days where it can, because 10/30 explains more than 1/3.
func dayShare(part, whole int64) Share {
	for _, unit := range []int64{whole, daySeconds, hourSeconds} {
		if part%unit == 0 && whole%unit == 0 {
			return Share{int(part / unit), int(whole / unit)}
		}
	}
	return Share{int(part), int(whole)}
}

// cheapest tries each number of calendar months, then covers the rest with the fixed rates.
func (c rentClock) cheapest(rates []RentRate, shortest *int, seconds decimal.Decimal) []rateUse {
	monthly, fixed, step := c.options(rates, shortest)
	// At least one rate is charged, however short the time.
	seconds = decimal.Max(seconds, decimal.New(1, -9))
	stepsIn := func(d decimal.Decimal) int {
		return int(ceilDiv(atLeastZero(d), decimal.NewFromInt(int64(step)*hourSeconds)).IntPart())
	}
	months := 0
	for len(monthly) > 0 && c.months(months).LessThan(seconds) {
		months++
	}
	byMonth := cover(monthly, months)
	bestMonths, bestRest, best := months, 0, byMonth[months].cost
	var byStep []covering
	if len(fixed) > 0 {
		byStep = cover(fixed, stepsIn(seconds))
		for m := months - 1; m >= 0; m-- {
			rest := stepsIn(seconds.Sub(c.months(m)))
			if total := byMonth[m].cost.plus(byStep[rest].cost); total.better(best) {
				bestMonths, bestRest, best = m, rest, total
			}
		}
		if months == 0 {
			bestRest = len(byStep) - 1
		}
	}
	return append(used(monthly, byMonth, bestMonths), used(fixed, byStep, bestRest)...)
}

// option is a rate as the search sees it. Its length is in months, or in steps of hours.
type option struct {
	rate, length int
	cost         cost
}

// options sorts the rates longest first. Step is the most hours that divide every fixed rate.
func (c rentClock) options(rates []RentRate, shortest *int) (monthly, fixed []option, step int) {
	for i, r := range rates {
		length := r.hours(c.daysPerWeek)
		o := option{rate: i, length: length, cost: cost{widen(r.Price), widen(r.Included), 1}}
		switch {
		case shortest != nil && length < rates[*shortest].hours(c.daysPerWeek):
		case r.Unit == Month:
			o.length = r.Count
			monthly = append(monthly, o)
		default:
			fixed = append(fixed, o)
			for length > 0 {
				step, length = length, step%length
			}
		}
	}
	for i := range fixed {
		fixed[i].length /= step
	}
	longestFirst := func(a, b option) int { return b.length - a.length }
	slices.SortStableFunc(monthly, longestFirst)
	slices.SortStableFunc(fixed, longestFirst)
	return monthly, fixed, step
}

// covering is the best way to cover a length: its cost, and the option to take first.
type covering struct {
	cost  cost
	first int
}

func cover(options []option, length int) []covering {
	table := make([]covering, length+1)
	for n := 1; n <= length; n++ {
		for i, o := range options {
			if total := table[max(n-o.length, 0)].cost.plus(o.cost); i == 0 || total.better(table[n].cost) {
				table[n] = covering{total, i}
			}
		}
	}
	return table
}

func used(options []option, table []covering, length int) (mix []rateUse) {
	counts := make([]int, len(options))
	for length > 0 {
		counts[table[length].first]++
		length -= options[table[length].first].length
	}
	for i, n := range counts {
		if n > 0 {
			mix = append(mix, rateUse{options[i].rate, Share{n, 1}})
		}
	}
	return mix
}

// cost ranks mixes: the lower price, then more included units, then fewer rates to read out.
type cost struct {
	price, included wide
	rates           int
}

func (c cost) plus(o cost) cost {
	return cost{c.price.plus(o.price), c.included.plus(o.included), c.rates + o.rates}
}

func (c cost) better(o cost) bool {
	return cmp.Or(c.price.compare(o.price), o.included.compare(c.included), c.rates-o.rates) < 0
}

// wide is an exact 128-bit count of hundred-millionths. A year at an hourly rate takes tens of
// thousands of additions, which would each allocate as decimals.
type wide struct{ high, low uint64 }

func widen(d decimal.Decimal) wide {
	var b [16]byte
	d.Shift(RateDecimals).BigInt().FillBytes(b[:])
	return wide{binary.BigEndian.Uint64(b[:8]), binary.BigEndian.Uint64(b[8:])}
}

func (w wide) plus(o wide) wide {
	low, carry := bits.Add64(w.low, o.low, 0)
	return wide{w.high + o.high + carry, low}
}

func (w wide) compare(o wide) int {
	return cmp.Or(cmp.Compare(w.high, o.high), cmp.Compare(w.low, o.low))
}
