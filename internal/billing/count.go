package billing

import (
	"slices"

	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// counts are the readings given with one action, each matched to its meter.
type counts struct {
	given map[rental.ID]givenCount
	entry entry
	taken map[rental.ID]*rental.Reading
}

type givenCount struct {
	rental.CountInput
	// path leads to the count in the input, and field names its value there.
	path  []any
	field string
}

func (b *Book) counts(field string, inputs []rental.CountInput, meters []*rental.Meter, e entry) (*counts, error) {
	c := &counts{given: map[rental.ID]givenCount{}, entry: e, taken: map[rental.ID]*rental.Reading{}}
	for i, in := range inputs {
		var err error
		at := slices.IndexFunc(meters, func(m *rental.Meter) bool { return is(in.MeterID, m.ID) || in.MeterID == nil && len(meters) == 1 })
		if len(meters) == 0 {
			err = refusal.Invalid("meterId", "There is no meter to read here. Leave the reading out.")
		} else if at < 0 {
			err = refusal.Invalid("meterId", "Say which meter is meant: %s.", meterNames(meters))
		} else if _, twice := c.given[meters[at].ID]; twice {
			err = refusal.Invalid("meterId", "%s is read twice. Keep one.", b.meterName(meters[at]))
		}
		if err != nil {
			return nil, refusal.Within(err, field, i)
		}
		c.given[meters[at].ID] = givenCount{CountInput: in, path: []any{field, i}}
	}
	return c, nil
}

// metersOnLines gives the meters that people read on the lines' units.
func (b *Book) metersOnLines(lines ...*rental.ContractLine) (meters []*rental.Meter) {
	for _, l := range lines {
		if l.EquipmentID != nil {
			meters = append(meters, b.liveMeters(*l.EquipmentID)...)
		}
	}
	return meters
}

// read records the count given for a meter. With none given it gives nil.
func (b *Book) read(c *counts, m *rental.Meter, at rental.Time) (*rental.Reading, error) {
	given, ok := c.given[m.ID]
	if !ok || c.taken[m.ID] != nil {
		return c.taken[m.ID], nil
	}
	e := c.entry
	e.at, e.field = at, given.field
	err := b.within(func() (err error) {
		c.taken[m.ID], err = b.take(m, given.CountInput, e)
		return err
	}, given.path...)
	return c.taken[m.ID], err
}

// readOrRepeat records the count given or, with none, repeats the one that held at that time.
func (b *Book) readOrRepeat(c *counts, m *rental.Meter, at rental.Time) (*rental.Reading, error) {
	r, err := b.read(c, m, at)
	if r != nil || err != nil {
		return r, err
	}
	before := b.ReadingAt(m.ID, at)
	if before != nil && before.Unconfirmed() {
		return nil, refusal.New(refusal.NeedsConfirmation, "", "%s Confirm or correct that reading first.", before.Warning)
	}
	r = b.blankReading(m, at, c.entry.source)
	r.Value, r.Repeated = countOf(m, before), !m.Labour
	b.link(r)
	c.taken[m.ID] = r
	return r, nil
}
