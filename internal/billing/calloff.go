package billing

import (
	"slices"

	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// CallOff stops the rent on lines that stay at the customer's until they are picked up.
func (b *Book) CallOff(in rental.CallOffInput) (*rental.CalledOff, error) {
	c, lines, err := b.rentalLines(in.ContractID, in.LineIDs, (*rental.ContractLine).OnRent)
	if err != nil {
		return nil, err
	}
	if len(lines) == 0 {
		return nil, refusal.New(refusal.WrongStatus, "contractId", "Nothing on contract %s is on rent. Its lines are back, or called off already.", c.Number)
	}
	at := or(in.At, b.Now)
	err = refusal.First(CheckThrough("at", at.Date(c.Zone()), b.Now.Date(c.Zone())), rental.CheckText("note", in.Note))
	if err != nil {
		return nil, err
	}
	// An id is never given out twice, so neither is a reference, even after an undo.
	callOff := rental.CallOff{Reference: "OFF-" + b.nextID().String(), Note: in.Note, By: b.Actor.Name}
	for _, l := range lines {
		switch {
		case l.CalledOffAt != nil:
			return nil, refusal.New(refusal.WrongStatus, "lineIds", "%s was called off already, as %s. Undo that first to give another time.",
				b.lineName(l), l.Terms.CallOff.Reference)
		case at < *l.OutAt:
			return nil, refusal.Invalid("at", "It is before %s went out, on %s. Give a later time.", b.lineName(l), b.when(*l.OutAt))
		case l.InAt != nil && at > *l.InAt:
			return nil, refusal.Invalid("at", "%s came back on %s. Give an earlier time.", b.lineName(l), b.when(*l.InAt))
		}
		l.CalledOffAt, l.Terms.CallOff = &at, callOff
		b.markOffRent(l, at, "called off from "+b.when(at)+", reference "+callOff.Reference)
	}
	return &rental.CalledOff{ContractID: c.ID, Reference: callOff.Reference, Lines: lines}, b.restateAndPost(c)
}

// UndoCallOff charges rent for the time since a call-off after all.
func (b *Book) UndoCallOff(in rental.CallOffUndoInput) error {
	awaitsPickUp := func(l *rental.ContractLine) bool { return l.Out() && l.CalledOffAt != nil }
	c, lines, err := b.rentalLines(in.ContractID, in.LineIDs, awaitsPickUp)
	if err != nil {
		return err
	}
	if len(lines) == 0 {
		return refusal.New(refusal.WrongStatus, "contractId", "Nothing on contract %s waits to be picked up. Name a line that was called off.", c.Number)
	}
	for _, l := range lines {
		if l.CalledOffAt == nil {
			return refusal.New(refusal.WrongStatus, "lineIds", "%s was not called off. Choose a line that was.", b.lineName(l))
		}
		at, reference := *l.CalledOffAt, l.Terms.CallOff.Reference
		l.CalledOffAt, l.Terms.CallOff = nil, rental.CallOff{}
		b.markOffRent(l, at, "is on rent again: call-off "+reference+" was undone")
	}
	return b.restateAndPost(c)
}

// rentalLines finds the named lines of a rental that has gone out or, with none named, all that suit.
func (b *Book) rentalLines(
	contractID rental.ID, ids []rental.ID, suits func(*rental.ContractLine) bool,
) (c *rental.Contract, lines []*rental.ContractLine, err error) {
	c, err = b.Contract(contractID, rental.Open, rental.Ended)
	switch {
	case err != nil:
		return nil, nil, err
	case c.Kind != rental.Rental:
		return nil, nil, refusal.Invalid("contractId", "%s is a recurring contract, and has no rent. Use contractTerminate or contractLineEnd.", c.Number)
	case len(ids) == 0:
		return c, filter(b.lines[c.ID], suits), nil
	}
	for i, id := range ids {
		l := b.Lines[id]
		switch {
		case l == nil || l.ContractID != c.ID:
			err = refusal.New(refusal.NotFound, "", "Contract %s has no line %d. Choose one of its own.", c.Number, id)
		case slices.Contains(lines, l):
			err = refusal.Invalid("", "%s is named twice. Keep one.", b.lineName(l))
		case l.Settled:
			b.needBillingRole("lineIds", b.lineName(l)+" is back and billed, so this restates its last invoice")
		}
		if err != nil {
			return nil, nil, refusal.Within(err, "lineIds", i)
		}
		lines = append(lines, l)
	}
	return c, lines, nil
}
