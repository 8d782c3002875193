package billing

import (
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

var keyedSources = []rental.ReadingSource{rental.FromCounter, rental.FromCustomer, rental.FromTechnician, rental.FromTelematics, rental.FromImport}

// RecordNamed records a reading on the meter that the input names.
func (b *Book) RecordNamed(in rental.ReadingInput) (*rental.Reading, error) {
	if (in.MeterID == nil) == (in.UnitNumber == nil) {
		return nil, refusal.Invalid("meterId", "Name the meter once: by meterId, or by unitNumber.")
	}
	if in.MeterID != nil {
		return b.recordAndRestate(*in.MeterID, in)
	}
	unit, err := b.unit(nil, in.UnitNumber)
	if err != nil {
		return nil, err
	}
	m, err := b.unitMeter(unit, "meter", in.Meter)
	if err != nil {
		return nil, err
	}
	return b.recordAndRestate(m.ID, in)
}

func (b *Book) recordAndRestate(meterID rental.ID, in rental.ReadingInput) (*rental.Reading, error) {
	r, err := b.record(meterID, in, false)
	if err != nil {
		return nil, err
	}
	return r, b.restateAround(r)
}

// restateAround restates the contracts that a reading has marked.
func (b *Book) restateAround(r *rental.Reading) error {
	for _, s := range b.meterSpans[r.MeterID] {
		from := b.ContractMeters[s.ContractMeterID].RestateFrom
		if from == nil || r.ReadAt > max(billedUntil(s), s.JoinedUntil) {
			continue
		}
		if err := b.restateAndPost(b.Contracts[s.ContractID]); err != nil {
			return err
		}
	}
	return nil
}

// markJoined marks the periods that were priced as one, and that a real reading may now part.
func (b *Book) markJoined(r *rental.Reading) {
	if r.Estimated() || r.Source == rental.FromTechnician {
		return
	}
	for _, s := range b.meterSpans[r.MeterID] {
		if s.StartsAt <= r.ReadAt && r.ReadAt <= s.JoinedUntil && r.ReadAt <= or(s.EndsAt, r.ReadAt) {
			b.markReading(s, r)
		}
	}
}

func (b *Book) markReading(s *rental.MeterSpan, r *rental.Reading) {
	what := " was read at " + calc.Units(r.Value)
	if is(r.Reason, rental.NewMeter) {
		what = " was replaced"
	}
	cause := b.meterName(b.Meters[r.MeterID]) + what + " on " + b.when(r.ReadAt)
	// A reading may close a period that ended a few days before it was taken.
	m := b.ContractMeters[s.ContractMeterID]
	b.markMeter(m, min(r.ReadAt, b.countedTo(m)), cause)
}

// Record adds one of many readings to a meter. A refusal leaves the book as it was.
// It needs no history: what it changes in billed time is restated by the contract's next bill.
func (b *Book) Record(meterID rental.ID, in rental.ReadingInput) (*rental.Reading, error) {
	return b.record(meterID, in, true)
}

func (b *Book) record(meterID rental.ID, in rental.ReadingInput, inBulk bool) (*rental.Reading, error) {
	m, err := b.dial(meterID)
	if err != nil {
		return nil, err
	}
	if !slices.Contains(keyedSources, in.Source) {
		return nil, refusal.Invalid("source", "%s readings come from their own action. Choose one of %v.", in.Source, keyedSources)
	}
	at, err := b.moment("readAt", in.ReadAt)
	if err != nil {
		return nil, err
	}
	count := rental.CountInput{Value: in.Value, Reason: in.Reason, MeterOutEnd: in.MeterOutEnd, MeterInStart: in.MeterInStart, Credit: in.Credit}
	return b.take(m, count, entry{at: at, source: in.Source, note: in.Note, confirm: in.Confirm, later: in.ConfirmLater, inBulk: inBulk})
}

// ReplaceMeter records that a unit's dial was swapped.
func (b *Book) ReplaceMeter(in rental.MeterReplacementInput) (*rental.Reading, error) {
	m, err := b.dial(in.MeterID)
	if err != nil {
		return nil, err
	}
	at, err := b.moment("at", in.At)
	if err != nil {
		return nil, err
	}
	if err := refusal.First(calc.CheckDial(in.Digits, m.Precision), calc.CheckReading("meterOutEnd", in.MeterOutEnd, m.Digits)); err != nil {
		return nil, err
	}
	if in.Digits != nil {
		m.Digits = in.Digits
	}
	count := rental.CountInput{Value: in.MeterInStart, Reason: new(rental.NewMeter), MeterOutEnd: &in.MeterOutEnd, MeterInStart: &in.MeterInStart}
	r, err := b.take(m, count, entry{at: at, source: rental.FromCounter, note: in.Note, confirm: in.Confirm, field: "meterInStart"})
	if err != nil {
		return nil, err
	}
	return r, b.restateAround(r)
}

// Confirm lets a reading with a warning be billed.
func (b *Book) Confirm(readingID rental.ID) (*rental.Reading, error) {
	r, err := b.reading(readingID)
	if err != nil {
		return nil, err
	}
	if !r.Unconfirmed() {
		return nil, refusal.New(refusal.WrongStatus, "readingId", "This reading has no warning to confirm.")
	}
	r.ConfirmedBy = b.Actor.Name
	b.Warnings = append(b.Warnings, rental.Warning{Field: "readingId", Message: r.Warning})
	b.markJoined(r)
	return r, b.restateAround(r)
}

func (b *Book) reading(id rental.ID) (*rental.Reading, error) {
	if r := b.Readings[id]; r != nil && r.SupersededAt == nil {
		return r, nil
	}
	return nil, refusal.New(refusal.NotFound, "readingId", "Reading %d does not exist or is already corrected. Use the one that counts now.", id)
}

// dial finds a meter that people read.
func (b *Book) dial(id rental.ID) (*rental.Meter, error) {
	m, err := find(b.Meters, "meterId", "meter", id)
	switch {
	case err != nil:
		return nil, err
	case m.Labour:
		return nil, refusal.Invalid("meterId", "%s is fed by work orders. Record labour time instead.", m.Name)
	case m.RetiredAt != nil:
		return nil, refusal.New(refusal.WrongStatus, "meterId", "%s is retired. Use one of the unit's other meters.", b.meterName(m))
	}
	return m, nil
}

// entry is the circumstances of a reading.
type entry struct {
	at             rental.Time
	source         rental.ReadingSource
	note           string
	confirm, later bool
	// inBulk is set for a file's rows, which nobody has previewed one by one.
	inBulk bool
	// field names the count in the input, where that is not "value".
	field string
}

func (e entry) valueField() string {
	if e.field == "" {
		return "value"
	}
	return e.field
}

// take checks a count against the meter's history, then adds it.
func (b *Book) take(m *rental.Meter, count rental.CountInput, e entry) (*rental.Reading, error) {
	r, err := b.newReading(m, count, e)
	if err != nil {
		return nil, err
	}
	before, after := b.neighbours(r)
	var struck *rental.Reading
	if is(r.Reason, rental.Correction) {
		if err := b.canStrike(before); err != nil {
			return nil, err
		}
		struck = before
		before, _ = b.neighbours(struck)
	}
	// The dial turned over once, so a later reading that said so no longer needs to.
	var turned, plain *rental.Reading
	if is(r.Reason, rental.Rollover) && after != nil && is(after.Reason, rental.Rollover) && !after.Value.LessThan(r.Value) {
		turned, plain = after, new(*after)
		plain.Reason, plain.MeterOutEnd, plain.MeterInStart = nil, nil, nil
		after = plain
	}
	if err := refusal.First(b.fits(m, before, r, after, e.valueField()), b.mayChangeBilled(r, e)); err != nil {
		return nil, err
	}
	if err := b.weigh(r, b.oddities(m, before, r, after == nil), e); err != nil {
		return nil, err
	}
	if before == nil && r.Reason == nil && r.Source == rental.FromCheckOut {
		b.Warnings = append(b.Warnings, b.farFromFile(m, r.Value, e.valueField())...)
	}

	if struck != nil {
		b.unlink(struck)
		b.readingEvent(rental.ReadingCorrected, struck, "struck out")
	}
	if turned != nil {
		for _, s := range b.billedOver(turned) {
			b.markReading(s, r)
		}
		b.unlink(turned)
		plain.ID = b.nextID()
		b.link(plain)
	}
	b.link(r)
	b.markJoined(r)
	for _, s := range b.billedOver(r) {
		b.markReading(s, r)
	}
	if r.Source != rental.FromCheckOut {
		b.readingEvent(rental.ReadingRecorded, r, "read")
	}
	return r, nil
}

func (b *Book) newReading(m *rental.Meter, count rental.CountInput, e entry) (*rental.Reading, error) {
	r := b.blankReading(m, e.at, e.source)
	r.Value, r.Reason, r.Credit, r.Note = count.Value, count.Reason, count.Credit, e.note
	if err := refusal.First(
		calc.CheckReading(e.valueField(), r.Value, m.Digits), calc.CheckQuantity("credit", r.Credit), rental.CheckText("note", r.Note),
		calc.IfGiven(calc.CheckQuantity, "meterOutEnd", count.MeterOutEnd), calc.IfGiven(calc.CheckQuantity, "meterInStart", count.MeterInStart),
	); err != nil {
		return nil, err
	}
	switch replaced := is(r.Reason, rental.NewMeter); {
	case replaced && count.MeterOutEnd == nil:
		return nil, refusal.Invalid("meterOutEnd", "A new meter needs the old one's final count. Give it.")
	case replaced:
		r.MeterOutEnd, r.MeterInStart = count.MeterOutEnd, new(or(count.MeterInStart, decimal.Zero))
	case count.MeterOutEnd != nil || count.MeterInStart != nil:
		return nil, refusal.Invalid("reason", "Meter out end and meter in start belong to a replacement. Set the reason to NEW_METER.")
	case is(r.Reason, rental.Rollover) && m.Digits == nil:
		return nil, refusal.Invalid("reason", "A rollover needs the size of the dial. Set the digits of %s first.", b.meterName(m))
	case is(r.Reason, rental.Rollover):
		turn := calc.Rollover(*m.Digits)
		r.MeterOutEnd, r.MeterInStart = &turn.MeterOutEnd, new(decimal.Zero)
	}
	return r, nil
}

func (b *Book) blankReading(m *rental.Meter, at rental.Time, source rental.ReadingSource) *rental.Reading {
	id := b.nextID()
	return &rental.Reading{ID: id, Place: id, MeterID: m.ID, ReadAt: at, Source: source, RecordedAt: b.Now, RecordedBy: b.Actor.Name}
}

func (b *Book) readingEvent(kind rental.EventKind, r *rental.Reading, verb string) {
	m := b.Meters[r.MeterID]
	e := rental.Event{Kind: kind, EquipmentID: m.EquipmentID, ReadingID: &r.ID, Summary: b.meterName(m) + " " + verb + ": " + calc.Units(or(r.Added, r.Value))}
	if kind == rental.ReadingRecorded {
		e.At = r.ReadAt
		if is(r.Reason, rental.NewMeter) {
			e.Summary += ", on a new meter; the old one ended at " + calc.Units(*r.MeterOutEnd)
		}
	}
	for _, s := range b.meterSpans[m.ID] {
		if s.StartsAt <= r.ReadAt && r.ReadAt <= or(s.EndsAt, r.ReadAt) {
			e.ContractID = &s.ContractID
		}
	}
	b.event(e)
}
