package billing

import (
	"cmp"
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// SetOffRent adds an off-rent span, or replaces the one that starts at the same time.
func (b *Book) SetOffRent(in rental.OffRentSetInput) (*rental.ContractLine, error) {
	l, err := b.rentalLine(in.LineID)
	if err != nil {
		return nil, err
	}
	if err := refusal.First(calc.CheckPercent("percent", in.Percent), rental.CheckName("reason", in.Reason)); err != nil {
		return nil, err
	}
	spans := filter(l.Terms.OffRent, func(s rental.OffRentSpan) bool { return s.From != in.From })
	overlaps := func(s rental.OffRentSpan) bool {
		return (in.To == nil || s.From < *in.To) && (s.To == nil || in.From < *s.To)
	}
	switch other := slices.IndexFunc(spans, overlaps); {
	case in.From < *l.OutAt:
		return nil, refusal.Invalid("from", "The span starts before the line went out, on %s. Keep it inside the rental.", b.when(*l.OutAt))
	case in.To != nil && *in.To <= in.From:
		return nil, refusal.Invalid("to", "The span must end after it starts. Give a later time.")
	case l.InAt != nil && (in.From >= *l.InAt || or(in.To, 0) > *l.InAt):
		return nil, refusal.Invalid("to", "The line came back on %s. Keep the span inside the rental.", b.when(*l.InAt))
	case other >= 0:
		return nil, refusal.Invalid("from", "The span overlaps the one from %s. End or shorten that one first.", b.when(spans[other].From))
	case len(spans) >= calc.MaxOffRents:
		return nil, refusal.New(refusal.LimitExceeded, "", "A line has at most %d off-rent spans. Join some.", calc.MaxOffRents)
	}
	spans = append(spans, rental.OffRentSpan{From: in.From, To: in.To, Percent: in.Percent, Reason: in.Reason})
	slices.SortFunc(spans, func(x, y rental.OffRentSpan) int { return cmp.Compare(x.From, y.From) })
	l.Terms.OffRent = spans
	summary := "off rent from " + b.when(in.From)
	if in.To != nil {
		summary += " to " + b.when(*in.To)
	}
	return l, b.offRentChanged(l, in.From, summary+", "+in.Percent.String()+"% free")
}

// RemoveOffRent removes the span that starts at a time.
func (b *Book) RemoveOffRent(lineID rental.ID, from rental.Time) (*rental.ContractLine, error) {
	l, err := b.rentalLine(lineID)
	if err != nil {
		return nil, err
	}
	spans := filter(l.Terms.OffRent, func(s rental.OffRentSpan) bool { return s.From != from })
	if len(spans) == len(l.Terms.OffRent) {
		return nil, refusal.New(refusal.NotFound, "from", "No off-rent span starts on %s. Give the start of one.", b.when(from))
	}
	l.Terms.OffRent = spans
	return l, b.offRentChanged(l, from, "no longer off rent from "+b.when(from))
}

// rentalLine finds a line that has gone out on rent.
func (b *Book) rentalLine(id rental.ID) (*rental.ContractLine, error) {
	l, c, err := b.line(id, rental.Open, rental.Ended)
	switch {
	case err != nil:
		return nil, err
	case c.Kind != rental.Rental:
		return nil, refusal.Invalid("lineId", "Only rent can be stood down. Put a recurring contract on hold, or change its price.")
	case l.Settled:
		b.needBillingRole("lineId", b.lineName(l)+" is back and billed, so this restates its last invoice")
	}
	return l, nil
}

// offRentChanged restates the rent, and the allowance that comes with it, where they are billed past a time.
func (b *Book) offRentChanged(l *rental.ContractLine, from rental.Time, change string) error {
	b.markOffRent(l, from, change)
	return b.restateAndPost(b.Contracts[l.ContractID])
}

func (b *Book) markOffRent(l *rental.ContractLine, from rental.Time, change string) {
	summary := b.lineName(l) + " " + change
	b.event(rental.Event{Kind: rental.OffRentChanged, ContractID: &l.ContractID, EquipmentID: l.EquipmentID, Summary: summary})
	if from < *l.BilledTo {
		b.markOf(l.ID).set(from+1, summary)
	}
	for _, m := range b.lineMeters(l) {
		if m.RentAllowance && from < *m.BilledTo {
			b.markMeter(m, from+1, summary)
		}
	}
}
