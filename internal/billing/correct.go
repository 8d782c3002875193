package billing

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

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
	if err := rental.CheckText("note", in.Note); err != nil {
		return nil, err
	}
	repeats := b.repeatsOf(old)
	passes, err := b.rewindFor(old, right, repeats)
	if err != nil {
		return nil, err
	}
	if err := b.replaceReading(old, right, repeats, in); err != nil {
		return nil, err
	}
	for _, pass := range passes {
		b.needBillingRole("readingId", "This reading has been billed, so correcting it reverses charges")
		if err := b.finishRestating(pass); err != nil {
			return nil, err
		}
		if err := b.creditAndReplace(pass, in.Note); err != nil {
			return nil, err
		}
	}
	if err := b.postRestatedIfEnded(); err != nil {
		return nil, err
	}
	return right, b.carryCredits()
}

// rewindFor rewinds the charges that rest on a reading, in each family of contracts that has any.
func (b *Book) rewindFor(old, right *rental.Reading, repeats []*rental.Reading) (passes []*restating, err error) {
	rests := func(s rental.Stretch) bool {
		onRepeat := slices.ContainsFunc(repeats, func(r *rental.Reading) bool { return s.From == r.Place || s.To == r.Place })
		return onRepeat || b.restsOn(s, old, right)
	}
	seen := map[rental.ID]bool{}
	for _, s := range b.meterSpans[old.MeterID] {
		c := b.Contracts[s.ContractID]
		if seen[c.FamilyID()] {
			continue
		}
		seen[c.FamilyID()] = true
		pass, err := b.startRestating(c, b.meterName(b.Meters[old.MeterID])+" of "+b.when(old.ReadAt)+" was corrected")
		if err != nil {
			return nil, err
		}
		pass.byCreditNotes = true
		b.rewind(pass, func(charge *rental.Charge) bool { return slices.ContainsFunc(charge.Inputs.Stretches, rests) })
		if len(pass.rewound) > 0 {
			passes = append(passes, pass)
		}
	}
	return passes, nil
}

// restsOn reports whether a billed stretch would count differently with the right reading.
func (b *Book) restsOn(s rental.Stretch, old, right *rental.Reading) bool {
	if s.Meter != old.MeterID {
		return false
	}
	alters := func(r *rental.Reading) bool { return r != nil && (r.MeterOutEnd != nil || !r.Credit.IsZero()) }
	after := old.Compare(&rental.Reading{ReadAt: s.FromAt, Place: s.From}) > 0
	upTo := old.Compare(&rental.Reading{ReadAt: s.ToAt, Place: s.To}) <= 0
	return s.From == old.Place || s.To == old.Place || upTo && (old.Added != nil || after && (alters(old) || alters(right)))
}

// repeatsOf gives the meter outs that nobody read, and that took their count from a reading.
func (b *Book) repeatsOf(r *rental.Reading) (repeats []*rental.Reading) {
	if r.Estimated() {
		return nil
	}
	for _, next := b.neighbours(r); next != nil && next.Repeated && next.Value.Equal(r.Value); _, next = b.neighbours(next) {
		repeats = append(repeats, next)
	}
	return repeats
}

// replaceReading supersedes or strikes a reading, and gives its repeats the count that then holds.
func (b *Book) replaceReading(old, right *rental.Reading, repeats []*rental.Reading, in rental.ReadingCorrectInput) (err error) {
	for _, r := range slices.Backward(repeats) {
		b.unlink(r)
	}
	m := b.Meters[old.MeterID]
	if right == nil {
		err = b.strike(old)
	} else {
		b.correctOpening(m, old, right, is(in.Reason, rental.Correction))
		err = b.supersede(old, right, in.Confirm)
	}
	if err != nil {
		return err
	}
	for _, r := range repeats {
		again := b.blankReading(m, r.ReadAt, r.Source)
		again.Place, again.Repeated, again.Note = r.Place, true, "Follows the reading before it, which was corrected."
		before, _ := b.neighbours(again)
		again.Value = countOf(m, before)
		b.link(again)
		b.readingEvent(rental.ReadingCorrected, again, "corrected from "+calc.Units(r.Value)+" to")
	}
	return nil
}

// correctOpening lowers the count that a meter was entered with, when its first reading is corrected
// to less. That reading must have repeated the count, unless the correction says that the count was wrong.
func (b *Book) correctOpening(m *rental.Meter, old, right *rental.Reading, saysSo bool) {
	before, _ := b.neighbours(old)
	if before != nil || old.Estimated() || m.Labour || !right.Reached().LessThan(m.Opening) {
		return
	}
	if !saysSo && !old.Value.Equal(m.Opening) {
		return
	}
	opening := right.Reached()
	openingLTD := decimal.Max(m.OpeningLTD.Sub(m.Opening).Add(opening), decimal.Zero)
	// LTD counts the old reading from the new opening until that is superseded.
	m.LTD = m.LTD.Sub(m.OpeningLTD).Add(openingLTD).Add(m.Opening).Sub(opening)
	m.Opening, m.OpeningLTD, m.Original = opening, openingLTD, decimal.Min(m.Original, opening)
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
	right.Place, right.WorkOrder, right.Job = old.Place, old.WorkOrder, old.Job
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
	b.markJoined(right)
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
