package billing

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// ChangeRent gives a line that is out other rates, or another discount, from a day on.
func (b *Book) ChangeRent(in rental.RentChangeInput) (*rental.ContractLine, error) {
	l, c, err := b.lineOut(in.LineID)
	if err != nil {
		return nil, err
	}
	if c.Kind != rental.Rental {
		return nil, refusal.Invalid("lineId", "A recurring line has no rent. Use priceChangeSchedule.")
	}
	if err := in.Check(l.Terms.Rent, b.currency); err != nil {
		return nil, err
	}
	invoicedTo, err := b.rentInvoicedTo(l)
	if err != nil {
		return nil, err
	}
	change := rental.RentChange{
		From: or(in.From, invoicedTo.Date(c.Zone())), StartsAt: invoicedTo, Percent: in.Percent, Rates: in.Rates, DiscountPercent: in.DiscountPercent,
	}
	if in.From != nil {
		change.StartsAt = max(rentDayStart(c, l, *in.From), invoicedTo)
	}
	if change.StartsAt > *l.OutAt+calc.MaxRentalYears*366*rental.Day {
		return nil, refusal.Invalid("from", "A rental lasts at most %d years. Check the year.", calc.MaxRentalYears)
	}
	if len(l.Terms.RentChanges) >= rental.MaxRentChanges {
		return nil, refusal.New(refusal.LimitExceeded, "", "A line has at most %d changes of rent. Cancel one.", rental.MaxRentChanges)
	}
	before := l.Terms
	changes := append(slices.Clone(l.Terms.RentChanges), change)
	slices.SortStableFunc(changes, func(x, y rental.RentChange) int { return cmp.Compare(x.StartsAt, y.StartsAt) })
	l.Terms.RentChanges = changes
	b.weighRentChange(l, before, change)

	summary := b.lineName(l) + " " + b.rentChangeText(change) + " from " + b.when(change.StartsAt)
	if invoicedTo > *l.OutAt && change.From < invoicedTo.Date(c.Zone()) {
		b.Notes = append(b.Notes, billedTimeNote(c, b.lineName(l), invoicedTo))
	}
	b.changed(c, summary)
	return l, nil
}

// rentInvoicedTo is the end of the time whose price is fixed. A period whose difference was reversed is still invoiced.
func (b *Book) rentInvoicedTo(l *rental.ContractLine) (rental.Time, error) {
	to := *l.BilledTo
	if l.RestateFrom == nil {
		return to, nil
	}
	if err := b.needHistory(l.ContractID); err != nil {
		return 0, err
	}
	for _, charge := range b.outstanding(l.ID) {
		to = max(to, charge.PeriodEnd)
	}
	return to, nil
}

// rentDayStart gives the start of a line's day of rent on a date: the time of day at which it went out.
func rentDayStart(c *rental.Contract, l *rental.ContractLine, day calc.Date) rental.Time {
	days := calc.Schedule{Anchor: l.OutAt.In(c.Zone()), Zone: c.Zone(), Days: 1}
	return rental.TimeOf(days.Next(day.Start(c.Zone()).Add(-time.Second)))
}

func (b *Book) rentChangeText(change rental.RentChange) string {
	var parts []string
	if change.Percent != nil {
		parts = append(parts, "rates change by "+change.Percent.String()+"%")
	}
	for _, rate := range change.Rates {
		parts = append(parts, "costs "+b.currency.Rate(rate.Price)+" for 1 × "+rate.Name())
	}
	if change.DiscountPercent != nil {
		parts = append(parts, "has a discount of "+change.DiscountPercent.String()+"%")
	}
	return strings.Join(parts, ", ")
}

// cancelRentChange takes back the changes of one date, unless time has been billed under them.
func (b *Book) cancelRentChange(l *rental.ContractLine, from calc.Date) error {
	kept := filter(l.Terms.RentChanges, func(change rental.RentChange) bool { return change.From != from })
	if len(kept) == len(l.Terms.RentChanges) {
		return refusal.New(refusal.NotFound, "from", "No price changes on %s. Give the date of a change.", from.Long())
	}
	invoicedTo, err := b.rentInvoicedTo(l)
	if err != nil {
		return err
	}
	used := func(change rental.RentChange) bool {
		return change.From == from && (change.StartsAt < invoicedTo || l.Settled && change.StartsAt == *l.OutAt)
	}
	if slices.ContainsFunc(l.Terms.RentChanges, used) {
		return refusal.New(refusal.AlreadyBilled, "from", "A charge has used that price. Reverse it first, or change the rent again.")
	}
	l.Terms.RentChanges = kept
	b.changed(b.Contracts[l.ContractID], "Change of rent of "+from.Long()+" cancelled")
	return nil
}

// changedPrices gives the prices that each of a line's changes leads to.
func (b *Book) changedPrices(l *rental.ContractLine) (changes []calc.RentChange) {
	agreed := rental.AgreedRent{Terms: *l.Terms.Rent, DiscountPercent: l.Terms.DiscountPercent}
	for _, change := range l.Terms.RentChanges {
		agreed = agreed.After(change, b.currency)
		priced := calc.RentChange{From: change.StartsAt.In(time.UTC), DiscountPercent: agreed.DiscountPercent}
		for _, rate := range agreed.Terms.Rates {
			priced.Prices = append(priced.Prices, rate.Price)
		}
		changes = append(changes, priced)
	}
	return changes
}
