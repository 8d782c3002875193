package billing

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Open sends a draft's lines out and fixes its terms.
func (b *Book) Open(in rental.ContractOpenInput) (*rental.Contract, error) {
	c, err := b.Contract(in.ContractID, rental.Draft)
	if err != nil {
		return nil, err
	}
	at, err := b.startTime(c, in)
	if err != nil {
		return nil, err
	}
	if len(b.lines[c.ID]) == 0 && (c.Kind == rental.Rental || len(b.meters[c.ID]) == 0) {
		return nil, refusal.Invalid("contractId", "Contract %s has nothing to bill. Add a line first.", c.Number)
	}
	if err := b.assignUnits(c, in.Units); err != nil {
		return nil, err
	}
	c.Status, c.StartsAt, c.Reserved = rental.Open, &at, false
	if err := b.checkEnd(c); err != nil {
		return nil, err
	}
	out, err := b.counts("metersOut", in.MetersOut, b.metersOnLines(b.lines[c.ID]...), entry{source: rental.FromCheckOut, confirm: in.Confirm})
	if err != nil {
		return nil, err
	}
	var moving *moveIn
	if in.MoveIn != nil {
		if moving, err = b.prepareMoveIn(c, *in.MoveIn, out); err != nil {
			return nil, refusal.Within(err, "moveIn")
		}
	}
	b.event(rental.Event{Kind: rental.ContractOpened, At: at, ContractID: &c.ID, Summary: "Contract " + c.Number + " opened"})
	for _, m := range b.meters[c.ID] {
		if m.IsPool() {
			b.startMeter(m, at)
		}
	}
	for _, l := range b.lines[c.ID] {
		if err := b.sendOut(l, at, out); err != nil {
			return nil, err
		}
	}
	if moving != nil {
		if err := b.moveIn(moving); err != nil {
			return nil, refusal.Within(err, "moveIn")
		}
	}
	b.markLateMembers(c, b.meters[c.ID]) // the master's next bill restates its pool
	if err := b.chargePlannedFees(c); err != nil {
		return nil, err
	}
	if c.Terms.RentInAdvance && moving == nil && c.HoldReason == nil {
		if err := b.billFirstRent(c); err != nil {
			return nil, err
		}
	}
	if d := in.Deposit; d != nil {
		_, err = b.Pay(rental.PaymentInput{ContractID: c.ID, Kind: rental.Deposit, Amount: or(d.Amount, decimal.Zero), Method: d.Method, Reference: d.Reference})
	}
	return c, refusal.Within(err, "deposit")
}

// startTime is an instant for a rental, and a midnight for a recurring contract.
func (b *Book) startTime(c *rental.Contract, in rental.ContractOpenInput) (rental.Time, error) {
	field, at := "outAt", in.OutAt
	if in.StartsOn != nil {
		if at != nil {
			return 0, refusal.Invalid("startsOn", "The start is given twice. Give outAt or startsOn.")
		}
		field, at = "startsOn", new(rental.TimeOf(in.StartsOn.Start(c.Zone())))
	}
	start, err := b.moment(field, at)
	if c.Kind == rental.Recurring {
		start = rental.TimeOf(start.Date(c.Zone()).Start(c.Zone()))
	}
	return start, err
}

// sendOut starts a line's rent or base charge, and its meters.
func (b *Book) sendOut(l *rental.ContractLine, at rental.Time, out *counts) error {
	c := b.Contracts[l.ContractID]
	if err := b.takeClassTerms(c, l); err != nil {
		return err
	}
	if l.WantsUnits() {
		return refusal.Invalid("", "%s has no unit yet. Say which one goes out.", l.Description)
	}
	l.OutAt, l.BilledTo = &at, &at
	if rent := l.Terms.Rent; rent != nil {
		l.Terms.TaxCode, l.Terms.SalesAccount = cmp.Or(l.Terms.TaxCode, rent.TaxCode), cmp.Or(l.Terms.SalesAccount, rent.SalesAccount)
		b.addClassMeters(l)
	}
	unitOut := at
	if l.EquipmentID != nil {
		unit := b.Equipment[*l.EquipmentID]
		// A recurring contract starts at midnight, yet may take a unit that came back that day.
		for _, p := range b.unitPlaces[unit.ID] {
			if c.Kind == rental.Recurring && p.InAt != nil && p.InAt.Date(c.Zone()) == at.Date(c.Zone()) {
				unitOut = max(unitOut, *p.InAt)
			}
		}
		if err := b.carryOn(c, unit, unitOut, out); err != nil {
			return err
		}
		if err := b.place(l, unit, unitOut, out); err != nil {
			return err
		}
	}
	for _, m := range b.lineMeters(l) {
		b.startMeter(m, at)
		if err := b.startReading(m, b.Meters[*m.MeterID], unitOut, out); err != nil {
			return err
		}
	}
	return nil
}

// carryOn starts a recurring contract's meters on the final readings of the contract before it, where
// no day lies between the two: if the customer is the same, or if those readings were taken after this start.
func (b *Book) carryOn(c *rental.Contract, unit *rental.Equipment, at rental.Time, out *counts) error {
	if c.Kind != rental.Recurring {
		return nil
	}
	for _, meter := range b.liveMeters(unit.ID) {
		spans := b.meterSpans[meter.ID]
		if len(spans) == 0 {
			continue
		}
		s := slices.MaxFunc(spans, func(x, y *rental.MeterSpan) int { return cmp.Compare(x.StartsAt, y.StartsAt) })
		ended, last := b.ContractMeters[s.ContractMeterID].EndsAt, b.places[or(s.LastReading, 0)]
		if ended == nil || last == nil || *ended > at || ended.Date(c.Zone()) != at.Date(c.Zone()) && last.ReadAt <= at {
			continue
		}
		given, isGiven := out.given[meter.ID]
		switch sameCustomer := b.Contracts[s.ContractID].CustomerID == c.CustomerID; {
		case isGiven && !given.Value.Equal(last.Value):
			if _, err := b.read(out, meter, max(at, last.ReadAt)); err != nil {
				return err
			}
		case last.ReadAt > at || sameCustomer && b.isLastSpan(s):
			out.taken[meter.ID] = last
		}
	}
	return nil
}

// isLastSpan reports whether a span ran to its meter's end, and did not end with an exchange.
func (b *Book) isLastSpan(s *rental.MeterSpan) bool {
	spans := b.spans[s.ContractMeterID]
	return spans[len(spans)-1] == s
}

// addClassMeters bills each kind of meter that the line's rent prices, unless a plan already does.
func (b *Book) addClassMeters(l *rental.ContractLine) {
	for _, priced := range l.Terms.Rent.Meters {
		meters := b.metersOnLines(l)
		at := slices.IndexFunc(meters, func(m *rental.Meter) bool { return m.Kind == priced.Kind })
		if at < 0 || slices.ContainsFunc(b.lineMeters(l), func(m *rental.ContractMeter) bool { return is(m.MeterID, meters[at].ID) }) {
			continue
		}
		m := meters[at]
		b.addMeter(&rental.ContractMeter{
			ID: b.nextID(), ContractID: l.ContractID, LineID: &l.ID, MeterID: &m.ID, Name: m.Name, Kind: m.Kind, Precision: m.Precision,
			RentAllowance: true, Weight: decimal.NewFromInt(1),
			Plan: rental.Plan{
				AllowancePer: rental.PerPeriod, Price: priced.Price, WholeBounds: priced.WholeBounds,
				TaxCode: l.Terms.TaxCode, SalesAccount: l.Terms.SalesAccount,
			},
		})
	}
}

// startMeter fixes a meter's plan as it stands now, under any price changes of the meter's own.
func (b *Book) startMeter(m *rental.ContractMeter, at rental.Time) {
	if m.RatePlanID != nil {
		own := m.Plan.PriceChanges
		m.Plan = b.Plans[*m.RatePlanID].Plan
		m.Plan.PriceChanges = slices.Concat(m.Plan.PriceChanges, own)
	}
	m.StartsAt, m.BilledTo, m.Choices = &at, &at, slices.Clone(m.Choices)
	if m.PoolID != nil {
		m.PoolSince = &at
	}
	for i := range m.Choices {
		m.Choices[i].At = at
	}
}

func (b *Book) startReading(m *rental.ContractMeter, meter *rental.Meter, at rental.Time, out *counts) error {
	if meter.RetiredAt != nil {
		return refusal.New(refusal.WrongStatus, "", "%s is retired. Delete it from the contract.", b.meterName(meter))
	}
	if pool := b.pool(m); pool != nil && pool.StartsAt == nil {
		return refusal.New(refusal.WrongStatus, "", "The pool %s is on a draft. Open contract %s first.", pool.Name, b.Contracts[pool.ContractID].Number)
	}
	first, err := b.readOrRepeat(out, meter, at)
	if err != nil {
		return err
	}
	return b.startSpan(m, first)
}
