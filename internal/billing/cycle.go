package billing

import (
	"fmt"
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// MaxDaysAhead is how far ahead of today a bill date may be posted. It stops a mistyped year.
const MaxDaysAhead = 92

// CheckThrough refuses a bill date too far ahead.
func CheckThrough(field string, through, today calc.Date) error {
	if through > today.AddDays(MaxDaysAhead) {
		return refusal.Invalid(field, "%s is more than %d days ahead. Check the date.", through.Long(), MaxDaysAhead)
	}
	return nil
}

// BillThrough posts an invoice for each of a contract's bill dates up to a day. A refusal
// stops at one date, and leaves the earlier invoices good and the book fit to save.
func (b *Book) BillThrough(contractID rental.ID, through calc.Date) error {
	c, err := b.Contract(contractID)
	if err != nil || c.HoldReason != nil {
		return err
	}
	// A bill date comes round again when billing it frees something else, as a pool's end does its members.
	// One that keeps coming is a fault, which must not hold the ledger for ever.
	const mostRounds = 100
	rounds := map[calc.Date]int{}
	for {
		due := b.nextDue(c)
		if due == nil || due.Date(c.Zone()) > through {
			return nil
		}
		day := due.Date(c.Zone())
		rounds[day]++
		if rounds[day] > mostRounds {
			return fmt.Errorf("billing contract %s gets no further than %s", c.Number, day)
		}
		if err := b.billDay(c, rental.TimeOf(day.AddDays(1).Start(c.Zone()))); err != nil {
			return err
		}
	}
}

// Bill posts what one contract has due, and whatever is waiting for an invoice.
func (b *Book) Bill(in rental.ContractBillInput) error {
	c, err := b.Contract(in.ContractID, rental.Open, rental.Ended)
	if err != nil {
		return err
	}
	if c.HoldReason != nil {
		return refusal.New(refusal.WrongStatus, "contractId", "Contract %s is on hold: %s. Release it first.", c.Number, *c.HoldReason)
	}
	today := b.Now.Date(c.Zone())
	through := or(in.Through, today)
	if err := refusal.First(CheckThrough("through", through, today), b.addFees(c, in.Fees, b.Now)); err != nil {
		return err
	}
	events, marked := len(b.New.Events), b.isMarked(c)
	if err := b.BillThrough(c.ID, through); err != nil {
		return err
	}
	if err := b.restate(c); err != nil {
		return err
	}
	if _, err := b.postWaiting(c, rental.ForCharges, ""); err != nil {
		return err
	}
	if len(b.New.Events) > events || marked && !b.isMarked(c) {
		return nil
	}
	if due := b.nextDue(c); due != nil {
		return refusal.New(refusal.NothingToBill, "through", "Contract %s has nothing to bill until %s.", c.Number, due.Date(c.Zone()).Long())
	}
	return refusal.New(refusal.NothingToBill, "contractId", "Contract %s is billed to its end.", c.Number)
}

// billDay bills everything that falls due before a midnight, on one invoice.
func (b *Book) billDay(c *rental.Contract, midnight rental.Time) error {
	isDue := func(t *rental.Time) bool { return t != nil && *t < midnight }
	if c.Status == rental.Open && isDue(c.TermEnd()) {
		if err := b.endTerm(c); err != nil {
			return err
		}
	}
	if err := b.restateEnded(c); err != nil {
		return err
	}
	var assessments []assessment
	for _, l := range b.lines[c.ID] {
		if l.InAt == nil && isDue(lineDue(c, l)) {
			a, err := b.assessCycle(c, l)
			if err != nil {
				return err
			}
			assessments = append(assessments, a)
		}
	}
	for _, m := range b.meters[c.ID] {
		if due := b.meterDue(m); m.EndsAt == nil && isDue(due) {
			a, err := b.assessOrWait(m, *due)
			if err != nil {
				return err
			}
			assessments = append(assessments, a)
		}
	}
	if err := b.settleRestated(c, midnight); err != nil {
		return err
	}
	b.keep(assessments...)
	_, err := b.postWaiting(c, rental.ForCycle, "")
	return err
}

func (b *Book) assessCycle(c *rental.Contract, l *rental.ContractLine) (assessment, error) {
	if c.Kind == rental.Rental {
		return b.assessRent(l, nextBoundary(c, c.Terms.Cycle, *l.BilledTo))
	}
	return b.assessBase(l, nextBaseBoundary(c, *l.BilledTo))
}

func (b *Book) assessOrWait(m *rental.ContractMeter, end rental.Time) (assessment, error) {
	c := b.Contracts[m.ContractID]
	if m.WaitedTo != nil { // the reading that it waited for may have come in since
		if err := b.billCycles(m, end); err != nil {
			return assessment{}, err
		}
	}
	closings, err := b.closings(m, closeRule{end: end, estimate: c.Terms.MissingReading == rental.Estimate})
	if refusal.Is(err, refusal.ReadingMissing) && c.Terms.MissingReading == rental.Wait {
		return assessment{apply: func() {
			m.WaitedTo = &end
			b.changed(c, m.Name+" had no reading for "+end.Date(c.Zone()).Long()+" and waits for the next bill date")
		}}, nil
	}
	if err != nil {
		return assessment{}, err
	}
	return b.assessMeter(meterPeriod{meter: m, start: b.billedTo(m), end: end, closings: closings})
}

// nextDue gives the earliest time at which the contract has something to bill or to renew.
func (b *Book) nextDue(c *rental.Contract) (first *rental.Time) {
	if c.Status != rental.Open && c.Status != rental.Ended {
		return nil
	}
	consider := func(t *rental.Time) {
		if t != nil && (first == nil || *t < *first) {
			first = t
		}
	}
	if c.Status == rental.Open {
		consider(c.TermEnd())
	}
	for _, l := range b.lines[c.ID] {
		consider(lineDue(c, l))
	}
	for _, m := range b.meters[c.ID] {
		consider(b.meterDue(m))
	}
	if i := slices.IndexFunc(b.charges[c.ID], (*rental.Charge).Waiting); i >= 0 {
		consider(waitingDue(c, b.charges[c.ID][i]))
	}
	if first == nil { // with no next invoice, a late fact gets one of its own
		for _, m := range b.meters[c.ID] {
			consider(m.RestateFrom)
		}
	}
	return first
}

func lineDue(c *rental.Contract, l *rental.ContractLine) *rental.Time {
	switch {
	case l.Settled:
		return nil
	case l.InAt != nil:
		return l.InAt
	case c.Terms.RentInAdvance:
		return l.BilledTo
	case c.Kind == rental.Rental:
		return new(nextBoundary(c, c.Terms.Cycle, *l.BilledTo))
	case l.Terms.BaseCharge.IsZero() && len(l.Terms.PriceChanges) == 0, *l.BilledTo >= baseEnd(c):
		return nil
	case c.Terms.BaseInAdvance:
		return l.BilledTo
	}
	return new(nextBaseBoundary(c, *l.BilledTo))
}

func (b *Book) meterDue(m *rental.ContractMeter) *rental.Time {
	if m.BilledTo == nil || m.Settled || b.absorbed(m) {
		return nil
	}
	if m.EndsAt != nil {
		return m.EndsAt
	}
	c := b.Contracts[m.ContractID]
	return new(nextBoundary(c, c.Terms.Cycle, max(b.billedTo(m), or(m.WaitedTo, 0))))
}

// waitingDue makes sure that a waiting charge is invoiced by the first bill date after it was
// assessed, even if nothing else falls due.
func waitingDue(c *rental.Contract, charge *rental.Charge) *rental.Time {
	if c.Status == rental.Ended {
		return &charge.AssessedAt
	}
	if charge.Inputs.Restatement != nil { // a difference found after a bill date's invoice waits for the next
		return new(nextBoundary(c, c.Terms.Cycle, charge.AssessedAt))
	}
	if c.Kind == rental.Rental && charge.Kind == rental.FeeCharge { // goods that go out with a rental are billed with its rent
		return new(nextBoundary(c, c.Terms.Cycle, max(charge.AssessedAt, *c.StartsAt)))
	}
	assessed := rental.TimeOf(charge.AssessedAt.Date(c.Zone()).Start(c.Zone()))
	return new(nextBoundary(c, c.Terms.Cycle, max(assessed, charge.PeriodEnd)-1))
}
