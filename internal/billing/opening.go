package billing

import (
	"fmt"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// A contract's opening balances are what its lines and meters carry before their first charge here.

func (b *Book) signedAmount(field string, d decimal.Decimal) (calc.Amount, error) {
	amount, err := b.currency.Amount(field, d.Abs())
	if d.Sign() < 0 {
		amount = amount.Neg()
	}
	return amount, err
}

func (b *Book) setOpeningBalance(c *rental.Contract, balance calc.Amount) {
	change := calc.Sum(balance, c.OpeningBalance.Neg())
	if change != 0 {
		b.reduceWriteOff(c, nil, change.Neg())
		b.adjust(c, &rental.Adjustment{Kind: rental.OpeningAdjustment, Amount: change, Day: b.today()})
	}
	b.openingChange = calc.Sum(b.openingChange, change)
}

func (b *Book) noteMoveIn(c *rental.Contract, note string) {
	b.Notes = append(b.Notes, "Contract "+c.Number+": "+note)
	b.changed(c, note)
}

// reportDifference tells of opening priors that are not what the time before the move would cost here.
func (b *Book) reportDifference(c *rental.Contract, name string, priors []calc.Prior) {
	difference := calc.Difference(priors)
	if difference.Sign() == 0 {
		return
	}
	way := "less"
	if difference.Sign() < 0 {
		way = "more"
	}
	b.noteMoveIn(c, fmt.Sprintf("%s was invoiced %s before moving in, which is %s %s than its prices come to. That is left as it was.",
		name, priors[0].Amount.Grouped(), b.currency.Round(difference.Decimal().Abs()).Grouped(), way))
}

// openRent sets the rent that another system has invoiced for a line.
func (b *Book) openRent(l *rental.ContractLine, invoiced calc.Money) (err error) {
	l.RentPriors = calc.MovedIn(invoiced)
	if l.RentPriors, err = b.rentPriors(l); err == nil {
		b.reportDifference(b.Contracts[l.ContractID], b.lineName(l), l.RentPriors)
	}
	return err
}

// rentPriors gives the rent already invoiced. Another system's is squared afresh, since off-rent time may have been added.
func (b *Book) rentPriors(l *rental.ContractLine) ([]calc.Prior, error) {
	// Rent that was invoiced with no time billed was paid in advance, and simply comes off.
	if l.LastChargeID != nil || !calc.IsMovedIn(l.RentPriors) || *l.BilledTo == *l.OutAt {
		return l.RentPriors, nil
	}
	in := b.rentInput(l, *l.OutAt, *l.BilledTo)
	in.Shortest = nil
	return calc.OpeningRent(l.RentPriors[0].Amount, in)
}

// openMeter sets what a meter carries from the time that another system billed. Leg is its usage in that time.
func (b *Book) openMeter(m *rental.ContractMeter, billedTo rental.Time, leg calc.Leg, in rental.MoveInMeterInput) error {
	if in.Used != nil {
		if leg.Out, leg.Restarts, leg.Credit = leg.In.Sub(*in.Used), nil, decimal.Zero; leg.Out.Sign() < 0 {
			leg = calc.Leg{Unit: "before moving in", In: *in.Used}
		}
	}
	m.Carried = rental.Carried{}
	if billedTo > *m.StartsAt && !b.absorbed(m) {
		if err := b.openTotals(m, billedTo, leg, b.currency.Round(in.Invoiced)); err != nil {
			return err
		}
	}
	m.BilledTo = &billedTo
	plan := b.planOn(m, billedTo)
	switch volume := plan.Price.MinimumVolume; {
	case in.ServiceCredits.Sign() > 0 && !plan.Price.TakesCredits():
		return b.checkTakesCredits("serviceCredits", m)
	case volume != nil:
		m.Carried.Carry = m.Carried.WithLots(volume, in.Unders, in.Overs)
	case in.Unders.Sign() > 0 || in.Overs.Sign() > 0:
		return refusal.Invalid("unders", "%s has no minimum volume, so no unders or overs. Leave them out.", m.Name)
	}
	m.Carried.Carry = m.Carried.WithCredits(in.ServiceCredits)
	if m.Carried.Carry = b.carry(m); m.Carried.Totals != nil {
		b.reportDifference(b.Contracts[m.ContractID], m.Name, m.Carried.Totals.Priors)
	}
	return nil
}

// openTotals gives a meter the allowances, and the totals to date, of the time before the move.
func (b *Book) openTotals(m *rental.ContractMeter, billedTo rental.Time, leg calc.Leg, invoiced calc.Money) error {
	plan := b.planOn(m, b.lastPeriodStart(m, billedTo))
	inputs, carried, err := b.meterInputs(meterPeriod{meter: m, start: *m.StartsAt, end: billedTo, plan: &plan})
	if err != nil {
		return err
	}
	if m.Carried = carried; !plan.Cumulative() {
		return nil
	}
	period := &inputs.Meter.Period
	period.Legs, period.ServiceCredits = []calc.Leg{leg}, decimal.Zero
	if m.Plan.Banked() { // the totals that are open are those of the year that it is in
		period.Included, period.YearEnd = &plan.Included, nil
		if period.Share, err = b.shareOfYear(m, billedTo); err != nil {
			return err
		}
	}
	result, err := calc.Meter(inputs.Meter)
	if err == nil {
		m.Carried.Carry = result.Carry.MovedIn(invoiced)
	}
	return err
}

// shareOfYear counts the periods, up to a time, that one grant of a yearly or term allowance has served.
func (b *Book) shareOfYear(m *rental.ContractMeter, to rental.Time) (calc.Share, error) {
	c, from := b.Contracts[m.ContractID], b.lastPeriodStart(m, to)
	for year := b.grantsBy(m, from); from > *m.StartsAt && b.grantsBy(m, b.lastPeriodStart(m, from)) == year; {
		from = b.lastPeriodStart(m, from)
	}
	return shareOf(c, c.Terms.Cycle, from, to)
}

// lastPeriodStart gives the start of a meter's last period before a time.
func (b *Book) lastPeriodStart(m *rental.ContractMeter, t rental.Time) rental.Time {
	c := b.Contracts[m.ContractID]
	return max(periodStart(c, c.Terms.Cycle, t-1), *m.StartsAt)
}

// carry gives what a meter's next period starts from, with opening totals squared.
func (b *Book) carry(m *rental.ContractMeter) calc.Carry {
	if !m.Carried.NeedsSquaring() {
		return m.Carried.Carry
	}
	last := b.lastPeriodStart(m, *m.BilledTo)
	return calc.Opening{
		Currency: b.currency, Precision: m.Precision, FirstPlan: b.planOn(m, *m.StartsAt), LastPlan: b.planOn(m, last),
		EarlierYears: m.Plan.Banked() && b.grantsBy(m, last) > 1,
	}.Square(m.Carried.Carry)
}

// openedAt gives the time from which a meter is billed here: its start, or where it moved in. The book needs its history.
func (b *Book) openedAt(m *rental.ContractMeter) rental.Time {
	at := *m.BilledTo
	for _, charge := range b.chargesCounting(m) {
		at = min(at, charge.PeriodStart)
	}
	return max(at, *m.StartsAt)
}

const mendMoveIn = "Give a later time, or correct the opening balances with moveInCorrect."

// checkAfterMoveIn refuses to end a recurring contract's meter in the time that another system billed.
func (b *Book) checkAfterMoveIn(field string, m *rental.ContractMeter, at rental.Time) error {
	if at >= *m.BilledTo || b.Contracts[m.ContractID].Kind == rental.Rental {
		return nil
	}
	if err := b.needHistory(m.ContractID); err != nil {
		return err
	}
	if opened := b.openedAt(m); at < opened {
		return refusal.New(refusal.AlreadyBilled, field, "%s was billed up to %s before it moved in. %s", m.Name, b.when(opened), mendMoveIn)
	}
	return nil
}

// checkAfterOpening refuses a reading that would change usage that another system billed.
func (b *Book) checkAfterOpening(s *rental.MeterSpan, r *rental.Reading) error {
	if err := b.needHistory(s.ContractID); err != nil {
		return err
	}
	if opening := b.places[b.openingPlace(s)]; r.Compare(opening) < 0 {
		return refusal.New(refusal.AlreadyBilled, "", "%s was billed up to %s on %s before it moved in. %s",
			b.meterName(b.Meters[s.MeterID]), calc.Units(opening.Value), b.when(opening.ReadAt), mendMoveIn)
	}
	return nil
}

// openingPlace gives the reading from which a span is billed here. The book needs its history.
func (b *Book) openingPlace(s *rental.MeterSpan) rental.ID {
	for _, charge := range filter(b.chargesCounting(b.ContractMeters[s.ContractMeterID]), (*rental.Charge).Current) {
		for _, stretch := range charge.Inputs.Stretches {
			if stretch.Span == s.ID && !stretch.Shortfall {
				return stretch.From
			}
		}
	}
	return s.BilledReading
}

// CorrectMoveIn changes opening balances, and restates what has been billed on them.
func (b *Book) CorrectMoveIn(in rental.MoveInCorrectInput) error {
	c, err := b.Contract(in.ContractID, rental.Open, rental.Ended)
	if err != nil {
		return err
	}
	if in.Balance == nil && len(in.Lines)+len(in.Meters) == 0 {
		return refusal.Invalid("balance", "Nothing is corrected. Give a balance, lines or meters.")
	}
	pass, err := b.startRestating(c, "the opening balances were corrected")
	if err != nil {
		return err
	}
	summary := "Opening balances corrected"
	if in.Balance != nil {
		if !b.movedIn(c) {
			return refusal.Invalid("contractId", "Contract %s did not move in from another system. Bill a fee, or reverse an invoice, instead.", c.Number)
		}
		balance, err := b.signedAmount("balance", *in.Balance)
		if err != nil {
			return err
		}
		summary += ": " + balance.Money(b.currency).Grouped() + " was owed, not " + c.OpeningBalance.Money(b.currency).Grouped()
		b.setOpeningBalance(c, balance)
	}
	b.changed(c, summary)
	for i, line := range in.Lines {
		if err := b.correctRent(pass, c, line); err != nil {
			return refusal.Within(err, "lines", i)
		}
	}
	for i, meter := range in.Meters {
		if err := b.correctMeter(pass, c, meter); err != nil {
			return refusal.Within(err, "meters", i)
		}
	}
	if err := b.finishRestating(pass); err != nil {
		return err
	}
	return b.postRestatedIfEnded()
}

// movedIn reports whether a contract was running before it was entered here.
func (b *Book) movedIn(c *rental.Contract) bool {
	return c.OpeningBalance != 0 || c.StartsAt.Date(c.Zone()) < c.CreatedAt.Date(c.Zone())
}

func (b *Book) correctRent(pass *restating, c *rental.Contract, in rental.MoveInLineInput) error {
	l := b.Lines[in.LineID]
	if l == nil || l.ContractID != c.ID || !calc.IsMovedIn(l.RentPriors) {
		return refusal.New(refusal.NotFound, "lineId", "No such rental line moved in with contract %s. Choose one that did.", c.Number)
	}
	invoiced, err := b.currency.Amount("rentInvoiced", in.RentInvoiced)
	if err != nil {
		return err
	}
	b.rewind(pass, func(charge *rental.Charge) bool { return is(charge.SubjectID, l.ID) })
	return b.openRent(l, invoiced.Money(b.currency))
}

func (b *Book) correctMeter(pass *restating, c *rental.Contract, in rental.MoveInMeterCorrectionInput) error {
	m := b.ContractMeters[in.ContractMeterID]
	if m == nil || m.ContractID != c.ID || b.openedAt(m) == *m.StartsAt {
		return refusal.New(refusal.NotFound, "contractMeterId", "No such meter moved in with contract %s. Choose one that did.", c.Number)
	}
	b.rewind(pass, func(charge *rental.Charge) bool { return is(charge.SubjectID, m.ID) })
	right := rental.MoveInMeterInput{ServiceCredits: or(in.ServiceCredits, m.Carried.Credits)}
	var leg calc.Leg
	if t := m.Carried.Totals; t != nil && calc.IsMovedIn(t.Priors) {
		leg, right.Invoiced = t.Legs[0], t.Priors[0].Amount.Decimal()
	}
	for _, lot := range m.Carried.Lots {
		if lot.Unders {
			right.Unders = lot.Units
		} else {
			right.Overs = lot.Units
		}
	}
	right.Used, right.Invoiced = in.Used, or(in.Invoiced, right.Invoiced)
	right.Unders, right.Overs = or(in.Unders, right.Unders), or(in.Overs, right.Overs)
	if err := b.checkBalances(right); err != nil {
		return err
	}
	// It is worked out as on the day of the move, when the meter may not have been in its pool.
	opened, billedTo, poolID := b.openedAt(m), *m.BilledTo, m.PoolID
	if m.Carried.Totals != nil {
		m.PoolID = nil
	}
	err := b.openMeter(m, opened, leg, right)
	m.PoolID, m.BilledTo = poolID, &billedTo
	b.markOf(m.ID).set(opened+1, pass.cause)
	return err
}
