package verify

import (
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/db"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// stretches checks that the current charges billed the stored readings, each from where the one before
// stopped, whether a meter or its pool made it. So no usage is billed twice, and none is lost.
func (f *families) stretches() {
	chains, reached := map[rental.ID][]*rental.Reading{}, map[rental.ID]rental.ID{}
	for _, r := range slices.SortedFunc(maps.Values(f.Book.Readings), (*rental.Reading).Compare) {
		chains[r.MeterID] = append(chains[r.MeterID], r)
	}
	for _, c := range f.Charges {
		if !c.Current() || c.Inputs.Meter == nil {
			continue
		}
		for i, leg := range c.Inputs.Meter.Period.Legs {
			s := c.Inputs.Stretches[i]
			f.leg(c, leg, s, chains[s.Meter])
			if s.Shortfall { // it priced no usage
				continue
			}
			if earlier, billed := reached[s.Span]; billed && earlier != s.From {
				f.found(rental.Damage, f.chargeName(c), "it starts at reading %s, but the charge before stopped at reading %s", s.From, earlier)
			}
			reached[s.Span] = s.To
		}
	}
	for _, s := range byID(f.Book.Spans) {
		if place, billed := reached[s.ID]; billed && place != s.BilledReading {
			f.found(rental.Damage, f.contractName(s.ContractID)+", "+f.Book.ContractMeters[s.ContractMeterID].Name,
				"it would go on from reading %s, but its charges stop at reading %s", s.BilledReading, place)
		}
	}
}

// leg sets what a charge was priced on against the meter's readings.
func (f *families) leg(c *rental.Charge, leg calc.Leg, s rental.Stretch, chain []*rental.Reading) {
	find := func(at rental.Time, place rental.ID) (int, bool) {
		return slices.BinarySearchFunc(chain, &rental.Reading{ReadAt: at, Place: place}, (*rental.Reading).Compare)
	}
	from, hasFrom := find(s.FromAt, s.From)
	to, hasTo := find(s.ToAt, s.To)
	if !hasFrom || !hasTo {
		f.found(rental.Damage, f.chargeName(c), "it rests on readings %s and %s, which do not both count", s.From, s.To)
		return
	}
	read := calc.Leg{Out: chain[from].Value, In: chain[to].Value}
	if to < from { // usage given back, which takes its credits with it
		read.Restarts = leg.Restarts
		for _, r := range chain[to+1 : from+1] {
			read.Credit = read.Credit.Sub(r.Credit)
		}
		read.Credit = decimal.Max(read.Credit, decimal.Min(read.Counted(), decimal.Zero))
	}
	for i := from + 1; i <= to; i++ {
		if read.Credit = read.Credit.Add(chain[i].Credit); chain[i].MeterOutEnd != nil {
			read.Restarts = append(read.Restarts, *chain[i].Restart())
		}
	}
	if !read.Out.Equal(leg.Out) || !read.In.Equal(leg.In) || !read.Counted().Equal(leg.Counted()) || !read.Credit.Equal(leg.Credit) {
		f.found(rental.Damage, f.chargeName(c), "it billed %s to %s (%s, less %s), but the readings say %s to %s (%s, less %s)",
			leg.Out, leg.In, leg.Counted(), leg.Credit, read.Out, read.In, read.Counted(), read.Credit)
	}
}

// meters counts each meter up from its opening through its readings.
func (c *check) meters(ids []rental.ID) (findings []rental.Finding, err error) {
	stored, err := db.MeterByID.Rows(c.tx, ids)
	if err != nil {
		return nil, err
	}
	counted := make(map[rental.ID]*rental.Meter, len(stored))
	for _, m := range stored {
		counted[m.ID] = &rental.Meter{Current: m.Opening, LTD: m.OpeningLTD}
	}
	damaged := func(id rental.ID, format string, args ...any) {
		findings = append(findings, finding(rental.Damage, "meter "+id.String(), format, args...))
	}
	if err := c.tx.EachRealReading(ids, func(r *rental.Reading) {
		m := counted[r.MeterID]
		used := r.UsedSince(m.Current)
		if used.Sign() < 0 || r.Added != nil && !r.Added.Equal(used) {
			damaged(r.MeterID, "reading %s, %s, does not follow from the count before it, %s", r.ID, r.Value, m.Current)
		}
		m.Current, m.LTD, m.ReadAt = r.Value, m.LTD.Add(used), &r.ReadAt
	}); err != nil {
		return nil, err
	}
	for _, m := range stored {
		switch read := counted[m.ID]; {
		case !m.Current.Equal(read.Current):
			damaged(m.ID, "its count is %s, but its readings end at %s", m.Current, read.Current)
		case !m.LTD.Equal(read.LTD):
			damaged(m.ID, "its life-to-date usage is %s, but its readings give %s", m.LTD, read.LTD)
		case !same(m.ReadAt, read.ReadAt):
			damaged(m.ID, "it was last read at %s, but its last reading is of %s", show(m.ReadAt), show(read.ReadAt))
		}
	}
	c.report.Meters += len(stored)
	return findings, nil
}
