package billing

import (
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// The company may limit how far the counter role goes below the list. The limit holds for the price that
// results, whether it is reached by a discount, by the line's own rates or by both.

// counterLimit gives the percentage that a clerk may take off a contract's rent, or nil if there is no limit.
func (b *Book) counterLimit(c *rental.Contract) *decimal.Decimal {
	limit := b.Company.CounterDiscountPercent
	if limit == nil {
		return nil
	}
	return new(decimal.Max(*limit, b.Customers[c.CustomerID].DiscountPercent))
}

// listRent gives the terms that a line's prices are held against.
func (b *Book) listRent(l *rental.ContractLine) rental.RentTerms {
	if class := b.Classes[or(l.ClassID, 0)]; class != nil && l.Terms.OwnRent {
		return class.Terms
	}
	return *l.Terms.Rent
}

// weighPrices notes a new line's discount or own rates for the audit trail, and holds them to the counter's limit.
func (b *Book) weighPrices(l *rental.ContractLine) {
	if l.Terms.Rent == nil {
		return
	}
	agreed := rental.AgreedRent{Terms: *l.Terms.Rent, DiscountPercent: l.Terms.DiscountPercent}
	list, field := b.listRent(l), "discountPercent"
	if agreed.DiscountPercent.Sign() > 0 {
		b.Concessions = append(b.Concessions, b.lineName(l)+" has a discount of "+agreed.DiscountPercent.String()+"%.")
	}
	if l.Terms.OwnRent && givesMore(rental.AgreedRent{Terms: agreed.Terms}, list, decimal.Zero) {
		b.Concessions = append(b.Concessions, b.lineName(l)+" has its own rates, on better terms than its class.")
		field = "rent"
	}
	if limit := b.counterLimit(b.Contracts[l.ContractID]); limit != nil && givesMore(agreed, list, *limit) {
		b.needBillingRole(field, beyondLimit(b.lineName(l), *limit))
	}
}

// weighRentChange is weighPrices for a change that was just added to a line's terms. It also lowers the later changes'
// prices, so those are held to the limit too. A price that the billing role has agreed may stay, or rise.
func (b *Book) weighRentChange(l *rental.ContractLine, before rental.LineTerms, added rental.RentChange) {
	lowered, beyond := false, false
	limit := b.counterLimit(b.Contracts[l.ContractID])
	for _, change := range l.Terms.RentChanges {
		was, now := before.RentAt(change.StartsAt, b.currency), l.Terms.RentAt(change.StartsAt, b.currency)
		if givesMore(now, was.Terms, was.DiscountPercent) {
			lowered = true
			beyond = beyond || limit != nil && givesMore(now, b.listRent(l), *limit)
		}
	}
	if lowered {
		b.Concessions = append(b.Concessions, b.lineName(l)+" "+b.rentChangeText(added)+".")
	}
	if beyond {
		b.needBillingRole("", beyondLimit(b.lineName(l), *limit))
	}
}

// weighFee is weighPrices for a fee that has a listed price.
func (b *Book) weighFee(fee rental.Fee, name string, listed decimal.Decimal) {
	if !fee.Price.LessThan(listed) {
		return
	}
	b.Concessions = append(b.Concessions, "The price of "+name+" is "+b.currency.Rate(fee.Price)+", not "+b.currency.Rate(listed)+".")
	if limit := b.Company.CounterDiscountPercent; limit != nil && calc.Undercuts(fee.Price, decimal.Zero, listed, *limit) {
		b.needBillingRole("", beyondLimit(name, *limit))
	}
}

func beyondLimit(name string, limit decimal.Decimal) string {
	return "The price of " + name + " gives away more than the counter's limit of " + limit.String() + "%"
}

// givesMore reports whether agreed rent is kinder to the customer than the list less a percentage, in any way.
// What cannot be compared, such as a rate that the list does not have, counts as kinder.
func givesMore(agreed rental.AgreedRent, list rental.RentTerms, percent decimal.Decimal) bool {
	own := agreed.Terms
	for _, rate := range own.Rates {
		at := list.RateIndex(rate.Unit, rate.Count)
		if at < 0 || includesMore(rate, list.Rates[at]) || calc.Undercuts(rate.Price, agreed.DiscountPercent, list.Rates[at].Price, percent) {
			return true
		}
	}
	for _, listed := range list.Meters {
		at := slices.IndexFunc(own.Meters, func(m rental.ClassMeter) bool { return m.Kind == listed.Kind })
		if at < 0 || own.Meters[at].WholeBounds != listed.WholeBounds || overageUndercuts(own.Meters[at].Price, listed.Price, percent) {
			return true
		}
	}
	return own.Prorate && !list.Prorate
}

func includesMore(own, listed rental.ClassRate) bool {
	return slices.ContainsFunc(own.Allowances, func(given rental.RateAllowance) bool {
		covers := func(a rental.RateAllowance) bool { return a.Kind == given.Kind && !a.Included.LessThan(given.Included) }
		return given.Included.Sign() > 0 && !slices.ContainsFunc(listed.Allowances, covers)
	})
}

func overageUndercuts(own, listed calc.MeterPrice, percent decimal.Decimal) bool {
	if own.PerUnit != nil && listed.PerUnit != nil {
		return calc.Undercuts(*own.PerUnit, decimal.Zero, *listed.PerUnit, percent)
	}
	return !sameJSON(own, listed)
}
