package billing

import (
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// bringBack reads one line's meters, frees its unit and adds its fuel.
func (b *Book) bringBack(r returning, at rental.Time, in rental.ReturnInput, how Ending) (*rental.ReturnedLine, error) {
	l := r.line
	if l.Counted() {
		return &rental.ReturnedLine{LineID: l.ID}, b.bringPiecesBack(l, r.input, at)
	}
	if err := b.checkNoPieces(l, r.input); err != nil {
		return nil, err
	}
	running := filter(b.lineMeters(l), func(m *rental.ContractMeter) bool { return b.openSpan(m) != nil })
	back, err := b.metersIn(r, running, in.Confirm)
	if err != nil {
		return nil, err
	}
	if how.previews() {
		b.assumeUnread(running, at, back)
	}
	if err := b.readBack(l, running, at, back, "readings"); err != nil {
		return nil, err
	}
	returned := &rental.ReturnedLine{LineID: l.ID}
	for _, m := range b.metersOnLines(l) {
		if reading := back.taken[m.ID]; reading != nil {
			returned.Meters = append(returned.Meters, &rental.ReturnedMeter{MeterID: m.ID, MeterIn: reading.Value, LTD: b.ltdAt(reading)})
		}
	}
	b.endLine(l, at, statusBack(r.input.NeedsRepair))
	l.Terms.KeepBase = in.KeepBase
	if err := b.applyRate(l, r.input.ApplyRate); err != nil {
		return nil, err
	}
	if how == InAdvisedPreview {
		returned.BetterRate = b.betterRate(l)
	}
	return returned, b.addFuel(l, r.input.Fuel, r.input.FuelPrice)
}

func (b *Book) metersIn(r returning, running []*rental.ContractMeter, confirm bool) (*counts, error) {
	meters := b.metersOnLines(r.line)
	back, err := b.counts("readings", r.input.Readings, meters, entry{source: rental.FromReturn, confirm: confirm})
	if err != nil || r.input.MeterIn == nil {
		return back, err
	}
	if billed := filter(meters, func(m *rental.Meter) bool { return slices.Contains(running, b.ownMeter(m.ID)) }); len(billed) > 0 {
		meters = billed
	}
	switch {
	case len(meters) == 0:
		return nil, refusal.Invalid("meterIn", "%s has no meter. Leave it out.", b.lineName(r.line))
	case len(meters) > 1 || len(back.given) > 0:
		return nil, refusal.Invalid("meterIn", "Give readings instead, one for each of %s.", meterNames(meters))
	}
	back.given[meters[0].ID] = givenCount{CountInput: rental.CountInput{Value: *r.input.MeterIn}, field: "meterIn"}
	return back, nil
}

// assumeUnread lets a preview show the bill before anything is typed.
func (b *Book) assumeUnread(running []*rental.ContractMeter, at rental.Time, back *counts) {
	for _, m := range running {
		meter := b.Meters[*m.MeterID]
		if _, given := back.given[meter.ID]; !given && !meter.Labour {
			count := countOf(meter, b.ReadingAt(meter.ID, at))
			back.given[meter.ID] = givenCount{CountInput: rental.CountInput{Value: count}}
			b.Warnings = append(b.Warnings, rental.Warning{Code: rental.NotRead, Field: "readings",
				Message: b.meterName(meter) + " has not been read. These figures use its last reading, " + calc.Units(count) + "."})
		}
	}
}

// readBack records the counts of a unit that comes back, and ends the given meters' spans on them.
func (b *Book) readBack(l *rental.ContractLine, ending []*rental.ContractMeter, at rental.Time, back *counts, field string) error {
	for _, m := range b.metersOnLines(l) {
		if _, err := b.read(back, m, at); err != nil {
			return err
		}
	}
	for _, m := range ending {
		if err := b.endOn(b.openSpan(m), at, back, field); err != nil {
			return err
		}
	}
	return nil
}

// endOn ends a span on the count given for it. A labour meter ends on its last entry.
func (b *Book) endOn(s *rental.MeterSpan, at rental.Time, back *counts, field string) (err error) {
	meter := b.Meters[s.MeterID]
	var last *rental.Reading
	if !meter.Labour {
		last, err = b.read(back, meter, at)
	} else if or(meter.ReadAt, 0) > at {
		err = refusal.Invalid("", "%s has work recorded on %s. Give a later time, or strike that entry out.", meter.Name, b.when(*meter.ReadAt))
	} else {
		last, err = b.readOrRepeat(back, meter, at)
	}
	switch {
	case err != nil:
		return err
	case last == nil:
		return refusal.New(refusal.ReadingMissing, field, "%s is billed, so it needs a final reading. Give one for meter %d.", b.meterName(meter), meter.ID)
	}
	return b.endSpan(s, last)
}
