package calc

import (
	"strconv"

	"github.com/shopspring/decimal"
)

// Grow gives a period's allowance from the allowance to date and what earlier periods were given.
// Only a total to date can shrink, as it does when a rental comes back before the day that it moved in.
func (p MeterPlan) Grow(toDate, given decimal.Decimal) decimal.Decimal {
	if p.Mode == Standard {
		return toDate.Sub(given)
	}
	return atLeastZero(toDate.Sub(given))
}

// Replay prices the same periods under a mode, as if the contract had been on it all along.
// A minimum volume has no STANDARD form and stays as it is.
func Replay(periods []MeterInput, mode MeterBillingMode) (results []*MeterCalculation, total Amount, err error) {
	var carry Carry
	var given decimal.Decimal
	var before *MeterResult
	for i, in := range periods {
		if i == 0 {
			carry = in.Carry
			if mode != in.Plan.Mode {
				carry.Totals = nil
			}
			if a := in.Period.Allowance; a != nil {
				given = a.Units.Sub(*in.Period.Included)
			}
		}
		if in.Plan.Price.MinimumVolume == nil {
			in.Plan.Mode = mode
		}
		if a := in.Period.Allowance; a != nil && in.Plan.Price.Shift == nil {
			in.Period.Included = new(in.Plan.Grow(a.Units, given))
			given = given.Add(*in.Period.Included)
		}
		in.Carry, in.Earlier, in.Period.NewPrice = carry, nil, carry.Repriced(in.Plan)
		if before != nil {
			in.JoinTo(before)
		}
		result, err := Meter(&in)
		if err != nil {
			return nil, 0, err
		}
		net, err := result.Net.Amount()
		if err != nil {
			return nil, 0, err
		}
		results, total = append(results, result.Explain()), total+net
		carry, before = result.Carry.Invoiced("Invoiced in period "+strconv.Itoa(i+1)), result
	}
	return results, total, nil
}
