package calc

import (
	"slices"

	"github.com/shopspring/decimal"
)

// Leg is one meter's part in a period. An exchanged unit or a pool makes several.
type Leg struct {
	// Key tells which leg of the next period continues this one.
	Key  int64  `json:"key,omitempty"`
	Unit string `json:"unit,omitempty"`
	// Weight is nil for 1.
	Weight   *decimal.Decimal `json:"weight,omitempty"`
	Out      decimal.Decimal  `json:"out"`
	Restarts []Restart        `json:"restarts,omitempty"`
	In       decimal.Decimal  `json:"in"`
	// Credit is negative when the leg gives back usage that a credit had come off.
	Credit    decimal.Decimal `json:"credit,omitzero"`
	Estimated bool            `json:"estimated,omitempty"`
}

// Restart is a break in a meter's count: a replacement, or the dial passing zero.
type Restart struct {
	MeterOutEnd  decimal.Decimal `json:"outEnd"`
	MeterInStart decimal.Decimal `json:"inStart"`
	Rollover     bool            `json:"rollover,omitempty"`
}

// Rollover is the restart of a dial with this many digits.
func Rollover(digits int) Restart { return Restart{MeterOutEnd: dialTurn(digits), Rollover: true} }

// Counted is what the meter counted, before weight and credit.
func (l Leg) Counted() decimal.Decimal {
	counted := l.In.Sub(l.Out)
	for _, r := range l.Restarts {
		counted = counted.Add(r.MeterOutEnd).Sub(r.MeterInStart)
	}
	return counted
}

func (l Leg) weighted(units decimal.Decimal) decimal.Decimal {
	if l.Weight == nil {
		return units
	}
	return Weighted(units, *l.Weight)
}

// Weighted gives what a meter's units count as in its pool.
func Weighted(units, weight decimal.Decimal) decimal.Decimal {
	return units.Mul(weight).Round(QuantityDecimals)
}

// Unweighted gives what a pool's units count as on one of its meters.
func Unweighted(units, weight decimal.Decimal) decimal.Decimal {
	return units.DivRound(weight, QuantityDecimals)
}

func legTotals(legs []Leg) (counted, credit decimal.Decimal) {
	counted, credit = zero, zero
	for i, l := range legs {
		if units := l.weighted(l.Counted()); i == 0 {
			counted = units
		} else {
			counted = counted.Add(units)
		}
		if !l.Credit.IsZero() {
			credit = credit.Add(l.weighted(l.Credit))
		}
	}
	return counted, credit
}

// joinLegs continues the earlier legs with a period's, so that a total to date is explained
// from the first meter out.
func joinLegs(earlier, later []Leg) []Leg {
	if len(earlier) == 0 {
		return later
	}
	joined := slices.Clone(earlier)
	latest := make(map[int64]int, len(joined))
	for i, l := range joined {
		latest[l.Key] = i
	}
	for _, l := range later {
		i, ok := latest[l.Key]
		if !ok || !joined[i].In.Equal(l.Out) || !joined[i].weighted(one).Equal(l.weighted(one)) {
			joined = append(joined, l)
			continue
		}
		j := &joined[i]
		j.Restarts = slices.Concat(j.Restarts, l.Restarts)
		j.In, j.Credit, j.Estimated = l.In, j.Credit.Add(l.Credit), l.Estimated
	}
	return joined
}

// Pace is usage over a stretch of time.
type Pace struct {
	Units   decimal.Decimal
	Seconds int64
}

// Over gives the usage that the pace would reach in so many seconds.
func (p Pace) Over(seconds int64, precision int) decimal.Decimal {
	if p.Seconds <= 0 {
		return zero
	}
	return p.Units.Mul(decimal.NewFromInt(seconds)).DivRound(decimal.NewFromInt(p.Seconds), int32(precision))
}
