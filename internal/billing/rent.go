package billing

import (
	"slices"
	"strings"
	"time"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// rentInput describes a line's time on rent between two instants.
func (b *Book) rentInput(l *rental.ContractLine, from, to rental.Time) calc.RentQuoteInput {
	terms := b.Contracts[l.ContractID].Terms
	in := calc.RentQuoteInput{
		Rates: l.Terms.Rent.RentRates(), Prorate: l.Terms.Rent.Prorate, Currency: b.currency.Code,
		DiscountPercent: l.Terms.DiscountPercent, Changes: b.changedPrices(l), Pieces: l.Pieces(),
		OutAt: from.In(time.UTC), InAt: to.In(time.UTC), TimeZone: terms.TimeZone, GraceMinutes: terms.GraceMinutes, DaysPerWeek: terms.DaysPerWeek,
	}
	if is(l.InAt, to) {
		in.Shortest = l.Terms.Shortest
	} else if c := b.Contracts[l.ContractID]; to > from {
		in.SkippedMinutes = c.Schedule(terms.Cycle).SkippedMinutes(in.InAt)
	}
	for _, span := range l.FreeTime() {
		if start, end := max(span.From, from), min(or(span.To, to), to); start < end {
			in.OffRent = append(in.OffRent, calc.OffRent{From: start.In(time.UTC), To: end.In(time.UTC), Percent: span.Percent})
		}
	}
	return in
}

// assessRent bills the rent to date less the rent already invoiced.
func (b *Book) assessRent(l *rental.ContractLine, end rental.Time) (assessment, error) {
	c, last := b.Contracts[l.ContractID], is(l.InAt, end)
	priors, err := b.rentPriors(l)
	if err != nil {
		return assessment{}, err
	}
	in := &calc.RentInput{
		RentQuoteInput: b.rentInput(l, *l.OutAt, end), WaiverPercent: c.Terms.DamageWaiverPercent, Priors: priors, Groups: b.pieceGroups(l, end),
	}
	charge, _, err := b.newCharge(c, rental.RentCharge, rental.ChargeInputs{Rent: in, Last: last})
	if err != nil {
		return assessment{}, err
	}
	b.forLine(charge, l, end)
	charge.Description = b.lineName(l) + ", " + periodText(c, *l.OutAt, end) + offRentText(c, l, end)
	return assessment{charge: charge, last: last, apply: func() {
		l.RentPriors = append(slices.Clip(priors), calc.Prior{Amount: charge.Result.Rent.Net})
		l.BilledTo, l.Settled = &end, last
	}}, nil
}

// offRentText tells the reader of an invoice why less time is charged than its dates cover.
func offRentText(c *rental.Contract, l *rental.ContractLine, end rental.Time) string {
	const mostShown = 3 // the steps have them all
	var texts []string
	for _, span := range l.FreeTime() {
		if span.From >= end {
			break
		}
		text := "from " + span.From.Date(c.Zone()).Long()
		if span.To != nil && *span.To < end {
			text = periodText(c, span.From, *span.To)
		}
		if span.Reason != "" {
			text += " (" + span.Reason + ")"
		}
		texts = append(texts, text)
	}
	switch {
	case len(texts) == 0:
		return ""
	case len(texts) > mostShown:
		return ", off rent " + strings.Join(texts[len(texts)-mostShown:], " and ") + ", and earlier"
	}
	return ", off rent " + strings.Join(texts, " and ")
}

// billFirstRent invoices the first period of a rental that pays in advance, with whatever else went out with it.
func (b *Book) billFirstRent(c *rental.Contract) error {
	for _, l := range b.lines[c.ID] {
		if err := b.keepIf(b.assessCycle(c, l)); err != nil {
			return err
		}
	}
	_, err := b.postWaiting(c, rental.ForCycle, "")
	return err
}
