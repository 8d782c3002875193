package billing

import (
	"cmp"
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Correct supersedes a reading, and bills again every charge that rested on it. It gives the
// reading that now counts, or nil if it was struck out. The book needs its history.
func (b *Book) Correct(in rental.ReadingCorrectInput) (*rental.Reading, error) {
	old, err := b.reading(in.ReadingID)
	if err != nil {
		return nil, err
	}
	right, err := b.rightReading(old, in)
	if err != nil {
		return nil, err
	}
	charges := b.withLater(func(c *rental.Charge) bool {
		return slices.ContainsFunc(c.Inputs.Stretches, func(s rental.Stretch) bool { return b.restsOn(s, old, right) })
	})
	if err := b.reverse("readingId", charges, in.Note); err != nil {
		return nil, err
	}
	if right == nil {
		err = b.strike(old)
	} else {
		err = b.supersede(old, right, in.Confirm)
	}
	if err != nil {
		return nil, err
	}
	return right, b.replace(charges, in.Note)
}

// restsOn reports whether a billed stretch would count differently with the right reading.
func (b *Book) restsOn(s rental.Stretch, old, right *rental.Reading) bool {
	if s.Meter != old.MeterID {
		return false
	}
	alters := func(r *rental.Reading) bool { return r != nil && (r.MeterOutEnd != nil || !r.Credit.IsZero()) }
	after := old.Compare(&rental.Reading{ReadAt: s.FromAt, Place: s.From}) > 0
	upTo := old.Compare(&rental.Reading{ReadAt: s.ToAt, Place: s.To}) <= 0
	// A stretch may run past the final reading of a return that was dated back.
	if span := b.Spans[s.Span]; span != nil && is(span.LastReading, old.Place) && after && upTo {
		return true
	}
	return s.From == old.Place || s.To == old.Place || upTo && (old.Added != nil || after && (alters(old) || alters(right)))
}

// rightReading builds the correction from what was given and what stays. It is nil for a void.
func (b *Book) rightReading(old *rental.Reading, in rental.ReadingCorrectInput) (*rental.Reading, error) {
	changes := in.Value != nil || in.Reason != nil || in.MeterOutEnd != nil || in.MeterInStart != nil || in.Credit != nil
	m := b.Meters[old.MeterID]
	switch plain := in.Reason == nil && in.MeterOutEnd == nil && in.MeterInStart == nil && in.Credit == nil; {
	case in.Void == changes:
		return nil, refusal.Invalid("value", "Give the right reading, or set void to strike it out, but not both.")
	case in.Void:
		return nil, nil
	case m.Labour && old.Added == nil:
		return nil, refusal.Invalid("readingId", "A labour meter's start and end are only running totals. Correct a work order's entry instead.")
	case (m.Labour || old.Estimated()) && !plain:
		return nil, refusal.Invalid("value", "An estimate or a labour entry has only a value. Give that alone.")
	}
	count := rental.CountInput{Value: or(in.Value, old.Value), Reason: cmp.Or(in.Reason, old.Reason), Credit: or(in.Credit, old.Credit)}
	if is(count.Reason, rental.Correction) {
		count.Reason = nil
	}
	count.MeterOutEnd, count.MeterInStart = in.MeterOutEnd, in.MeterInStart
	if is(count.Reason, rental.NewMeter) && is(old.Reason, rental.NewMeter) {
		count.MeterOutEnd, count.MeterInStart = cmp.Or(in.MeterOutEnd, old.MeterOutEnd), cmp.Or(in.MeterInStart, old.MeterInStart)
		// A replacement recorded by itself shows the new meter's starting count.
		if in.Value == nil && old.Value.Equal(*old.MeterInStart) {
			count.Value = *count.MeterInStart
		}
	}
	// The dial may have been another, of other digits, when this was read.
	dial := *m
	if old.Estimated() || calc.CheckReading("", old.Value, m.Digits) != nil {
		dial.Digits = nil
	}
	right, err := b.newReading(&dial, count, entry{at: old.ReadAt, source: old.Source, note: in.Note})
	if err != nil {
		return nil, err
	}
	right.Place, right.WorkOrder = old.Place, old.WorkOrder
	if m.Labour {
		right.Added, right.Value = in.Value, old.Value.Sub(*old.Added).Add(*in.Value)
	}
	return right, nil
}

func (b *Book) supersede(old, right *rental.Reading, confirm bool) error {
	m := b.Meters[old.MeterID]
	before, after := b.neighbours(old)
	if right.Estimated() {
		after = nil // the next real reading may well be lower
	}
	if !m.Labour {
		if err := b.fits(m, before, right, after, "value"); err != nil {
			return err
		}
	}
	b.unlink(old)
	if !m.Labour && !right.Estimated() {
		if err := b.weigh(right, b.oddities(m, before, right, false), entry{confirm: confirm}); err != nil {
			return err
		}
	}
	b.link(right)
	b.readingEvent(rental.ReadingCorrected, right, "corrected from "+calc.Units(or(old.Added, old.Value))+" to")
	return nil
}

// strike takes a reading out of the count, where no span starts or ends on it.
func (b *Book) strike(r *rental.Reading) error {
	m := b.Meters[r.MeterID]
	for _, s := range b.meterSpans[m.ID] {
		if s.FirstReading == r.Place || is(s.LastReading, r.Place) || s.BilledReading == r.Place || s.PooledReading == r.Place {
			return refusal.Invalid("void", "Contract %s starts, ends or moved in on this reading. Correct its value instead.", b.Contracts[s.ContractID].Number)
		}
	}
	if before, after := b.neighbours(r); !r.Estimated() && !m.Labour && after != nil && after.Reached().LessThan(countOf(m, before)) {
		return refusal.New(refusal.ReadingTooLow, "void", "Without this reading the next one, %s on %s, would be too low. Correct that one first.", calc.Units(after.Value), b.when(after.ReadAt))
	}
	b.unlink(r)
	b.readingEvent(rental.ReadingCorrected, r, "struck out")
	return nil
}
