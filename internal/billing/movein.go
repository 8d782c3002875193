package billing

import (
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// moveIn is a contract opening in the middle of its life.
type moveIn struct {
	rental.MoveInInput
	contract *rental.Contract
	billedTo rental.Time
	// balances are by meter for a line's meter, because a class's meters get their ids only on opening.
	balances map[rental.ID]int
	// outKnown marks the meters whose count at the contract's start was given.
	outKnown map[rental.ID]bool
	// confirmed is set if a person has confirmed the warnings.
	confirmed bool
}

// prepareMoveIn checks the opening balances. Where meter out is not known, the last billed
// reading stands in for it.
func (b *Book) prepareMoveIn(c *rental.Contract, in rental.MoveInInput, out *counts) (*moveIn, error) {
	move := &moveIn{MoveInInput: in, contract: c, billedTo: max(instant(c, in.BilledTo), *c.StartsAt), balances: map[rental.ID]int{}, outKnown: map[rental.ID]bool{}}
	move.confirmed = out.entry.confirm && !in.Unattended
	if in.BilledTo < c.StartsAt.Date(c.Zone()) {
		return nil, refusal.Invalid("billedTo", "It is before the contract starts. Give %s or later.", c.StartsAt.Date(c.Zone()).Long())
	}
	if err := refusal.First(CheckThrough("billedTo", in.BilledTo, b.Now.Date(c.Zone())), b.inTerm("billedTo", c, move.billedTo)); err != nil {
		return nil, err
	}
	for id := range out.given {
		move.outKnown[id] = true
	}
	for i, balance := range in.Meters {
		id, err := b.balanceOwner(c, balance)
		if _, twice := move.balances[id]; twice {
			err = refusal.Invalid("", "This meter's balances are given twice. Keep one.")
		}
		if err != nil {
			return nil, refusal.Within(err, "meters", i)
		}
		move.balances[id] = i
		if last := balance.LastBilledReading; last != nil && b.Meters[id] != nil && !b.Meters[id].Labour && !move.outKnown[id] && b.hasNoPast(b.Meters[id]) {
			out.given[id] = givenCount{CountInput: rental.CountInput{Value: *last}, path: []any{"moveIn", "meters", i}, field: "lastBilledReading"}
		}
	}
	// A unit entered with today's count has an older, lower one on this contract.
	for id, count := range out.given {
		if m := b.Meters[id]; b.hasNoPast(m) && count.Value.LessThan(m.Opening) && count.Value.Sign() >= 0 {
			lowerOpening(m, count.Value)
		}
	}
	return move, nil
}

func lowerOpening(m *rental.Meter, count decimal.Decimal) {
	by := m.Opening.Sub(count)
	openingLTD := decimal.Max(m.OpeningLTD.Sub(by), decimal.Zero)
	if m.ReadAt == nil {
		m.Current, m.LTD = count, openingLTD
	} else {
		m.LTD = m.LTD.Sub(m.OpeningLTD).Add(openingLTD).Add(by)
	}
	m.Opening, m.OpeningLTD, m.Original = count, openingLTD, decimal.Min(m.Original, count)
}

func (b *Book) checkBalances(in rental.MoveInMeterInput) error {
	_, err := b.currency.Amount("invoiced", in.Invoiced)
	return refusal.First(
		calc.IfGiven(calc.CheckQuantity, "lastBilledReading", in.LastBilledReading), calc.IfGiven(calc.CheckQuantity, "used", in.Used), err,
		calc.CheckQuantity("serviceCredits", in.ServiceCredits), calc.CheckQuantity("unders", in.Unders), calc.CheckQuantity("overs", in.Overs),
	)
}

// balanceOwner gives the meter, or the pool, that opening balances are for.
func (b *Book) balanceOwner(c *rental.Contract, in rental.MoveInMeterInput) (rental.ID, error) {
	if err := b.checkBalances(in); err != nil {
		return 0, err
	}
	if m := b.ContractMeters[or(in.ContractMeterID, 0)]; m != nil && m.ContractID == c.ID {
		return or(m.MeterID, m.ID), nil
	}
	if slices.Contains(b.metersOnLines(b.lines[c.ID]...), b.Meters[or(in.MeterID, 0)]) {
		return *in.MeterID, nil
	}
	return 0, refusal.New(refusal.NotFound, "meterId", "Contract %s has no such meter. Name one of its own, by contractMeterId or meterId.", c.Number)
}

func (b *Book) moveIn(move *moveIn) error {
	c := move.contract
	balance, err := b.signedAmount("balance", move.Balance)
	if err != nil {
		return err
	}
	b.setOpeningBalance(c, balance)
	for c.Terms.RenewMonths > 0 && *c.TermEnd() <= move.billedTo {
		b.renew(c)
	}
	for i, in := range move.Lines {
		if l := b.Lines[in.LineID]; l == nil || l.ContractID != c.ID || c.Kind != rental.Rental {
			return refusal.Within(refusal.New(refusal.NotFound, "lineId", "Contract %s has no such rental line.", c.Number), "lines", i)
		}
	}
	for _, l := range b.lines[c.ID] {
		if err := b.moveLineIn(move, l); err != nil {
			return err
		}
	}
	for _, m := range b.meters[c.ID] {
		i, given := move.balances[or(m.MeterID, m.ID)]
		if !given {
			err = b.moveMeterIn(move, m, rental.MoveInMeterInput{})
		} else {
			err = refusal.Within(b.moveMeterIn(move, m, move.Meters[i]), "meters", i)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (b *Book) moveLineIn(move *moveIn, l *rental.ContractLine) error {
	c, billedTo := move.contract, move.billedTo
	if c.Kind == rental.Recurring {
		switch {
		case move.BaseBilledTo != nil:
			if billedTo = rental.TimeOf(move.BaseBilledTo.Start(c.Zone())); billedTo < *c.StartsAt {
				return refusal.Invalid("baseBilledTo", "It is before the contract starts. Give a later day.")
			}
		case c.Terms.BaseInAdvance:
			billedTo = min(nextBoundary(c, c.Terms.BaseCycle, billedTo), baseEnd(c))
		default:
			billedTo = max(periodStart(c, c.Terms.BaseCycle, billedTo), *c.StartsAt)
		}
		l.BilledTo = &billedTo
		return nil
	}
	l.BilledTo = &billedTo
	if l.Counted() {
		l.Terms.MovedInAt = &billedTo
	}
	if i := slices.IndexFunc(move.Lines, func(in rental.MoveInLineInput) bool { return in.LineID == l.ID }); i >= 0 {
		invoiced, err := b.currency.Amount("rentInvoiced", move.Lines[i].RentInvoiced)
		if err == nil {
			err = b.openRent(l, invoiced.Money(b.currency))
		}
		return refusal.Within(err, "lines", i)
	}
	if billedTo == *l.OutAt {
		return nil
	}
	rent, err := calc.MixRent(b.rentInput(l, *l.OutAt, billedTo))
	if err == nil {
		l.RentPriors = calc.MovedIn(rent.Rent())
	}
	return err
}

func (b *Book) moveMeterIn(move *moveIn, m *rental.ContractMeter, in rental.MoveInMeterInput) (err error) {
	var leg calc.Leg
	known := in.Used != nil
	if s := b.openSpan(m); s != nil {
		if leg, err = b.moveSpanIn(move, m, s, in); err != nil {
			return err
		}
		known = known || move.outKnown[s.MeterID]
	}
	plan := b.planOn(m, move.billedTo)
	if move.billedTo > *m.StartsAt && !b.absorbed(m) {
		if plan.Cumulative() && !known {
			return refusal.Invalid("used", "STANDARD bills %s on totals since the contract began. Give its usage so far, or its meter out.", m.Name)
		}
		if in.Used == nil && b.inLaterYear(m, move.billedTo) {
			if err := b.askForYearsUsage(m, leg, move.confirmed); err != nil {
				return err
			}
		}
	}
	m.Choices = slices.Clone(m.Choices)
	for i := range m.Choices {
		m.Choices[i].At = move.billedTo
	}
	if m.PoolID != nil {
		m.PoolSince = &move.billedTo
	}
	return b.openMeter(m, move.billedTo, leg, in)
}

// inLaterYear reports whether a meter moves in partway through a year or a term that is not its first.
func (b *Book) inLaterYear(m *rental.ContractMeter, billedTo rental.Time) bool {
	if !m.Plan.Banked() {
		return false
	}
	year := b.grantsBy(m, b.lastPeriodStart(m, billedTo))
	return year > 1 && b.grantsBy(m, billedTo) == year
}

func (b *Book) askForYearsUsage(m *rental.ContractMeter, sinceStart calc.Leg, confirmed bool) error {
	doubt := fmt.Sprintf("%s has an allowance for each year or term, and its %s since the contract began would all count against this one's.",
		m.Name, calc.Units(sinceStart.Counted()))
	if !confirmed {
		return refusal.New(refusal.NeedsConfirmation, "used", "%s Give what was used in this one.", doubt)
	}
	b.Warnings = append(b.Warnings, rental.Warning{Field: "used", Message: doubt})
	b.noteMoveIn(b.Contracts[m.ContractID], doubt+" Correct the opening balances if less was used in this one.")
	return nil
}

// moveSpanIn records the last billed reading and bills the span up to it.
func (b *Book) moveSpanIn(move *moveIn, m *rental.ContractMeter, s *rental.MeterSpan, in rental.MoveInMeterInput) (calc.Leg, error) {
	meter, last := b.Meters[s.MeterID], b.places[s.FirstReading]
	if in.LastBilledReading != nil && !meter.Labour {
		at := min(move.billedTo, b.Now)
		if in.LastBilledOn != nil {
			at = rental.TimeOf(in.LastBilledOn.Start(move.contract.Zone()))
		}
		if _, err := b.moment("lastBilledOn", &at); err != nil {
			return calc.Leg{}, err
		}
		// Where meter out only repeats this reading, the unit's habit must not count it as time stood still.
		at = max(at, s.StartsAt)
		isLatest := is(meter.ReadAt, last.ReadAt)
		canMove := isLatest || b.hasNoPast(meter) && b.ReadingAt(meter.ID, at) == last
		if !move.outKnown[meter.ID] && last.Value.Equal(*in.LastBilledReading) && canMove {
			last.ReadAt, s.StartsAt = at, at
			if isLatest {
				meter.ReadAt = &at
			}
		} else {
			var err error
			e := entry{at: at, source: rental.FromImport, confirm: true, field: "lastBilledReading"}
			if last, err = b.take(meter, rental.CountInput{Value: *in.LastBilledReading}, e); err != nil {
				return calc.Leg{}, err
			}
		}
	}
	leg, _ := b.leg(m, closing{s, last})
	s.BilledReading, s.PooledReading, s.UnbilledSince, s.BilledUntil = last.Place, last.Place, last.ReadAt, last.ReadAt
	return leg, nil
}
