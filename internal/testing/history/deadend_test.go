package history_test

import (
	"fmt"
	"slices"
	"strconv"

	"meterbook/db"
	"meterbook/internal/access"
	"meterbook/internal/billing"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// checkNoDeadEnd ends and bills a copy of the history's contracts. The only help that it may give is
// the one that a refusal asks for: a missing reading.
func (h *history) checkNoDeadEnd() {
	if len(h.opened) == 0 {
		return
	}
	var ids []rental.ID
	for _, id := range h.opened {
		n, _ := strconv.ParseInt(id, 10, 64)
		ids = append(ids, rental.ID(n))
	}
	book, err := h.api.DB.ReadBook(h.api.Context(), db.Want{Contracts: ids, History: true}, rental.TimeOf(h.now), access.Actor{})
	if err != nil {
		h.Fatal(err)
	}
	// While the book is at hand: verify runs once, at the end, and could not say which action went wrong.
	if differences, err := book.Copy().Afresh(book.Contracts[ids[0]]); len(differences) > 0 || err != nil {
		h.Fatalf("worked out afresh, the totals change by %v: %v", differences, err)
	}
	book.Now += rental.Day / 24
	if err = endAll(book.Copy(), ids); refusal.Is(err, refusal.ReadingMissing) {
		if err = readAtEveryBillDate(book); err == nil {
			err = endAll(book, ids)
		}
	}
	if err != nil {
		h.Fatalf("a dead end: %v", err)
	}
	h.outcomes["ended a copy"]++
}

// endAll takes the contracts from the last, so that a master ends after its members.
func endAll(b *billing.Book, ids []rental.ID) error {
	for _, id := range slices.Backward(ids) {
		if err := endContract(b, b.Contracts[id]); err != nil {
			return fmt.Errorf("ending contract %s: %w", id, err)
		}
	}
	for _, id := range slices.Concat(ids, ids) {
		if err := b.BillThrough(id, (b.Now + 400*rental.Day).Date(b.Company.Zone())); err != nil {
			return fmt.Errorf("billing contract %s: %w", id, err)
		}
	}
	b.Project()
	for _, id := range ids {
		if c := b.Contracts[id]; c.NextBillOn != nil || c.Status != rental.Ended {
			return fmt.Errorf("contract %s is %s, and due on %v", c.ID, c.Status, c.NextBillOn)
		}
	}
	for _, c := range b.Charges {
		if c.Waiting() || c.Stands() && c.RestatedAt != nil && c.RestatedByID == nil {
			return fmt.Errorf("charge %s is neither invoiced nor taken off", c.ID)
		}
	}
	return nil
}

func endContract(b *billing.Book, c *rental.Contract) error {
	c.HoldReason = nil
	if c.Status != rental.Open {
		return nil
	}
	if end := c.TermEnd(); end != nil && c.Terms.RenewMonths == 0 && *end <= b.Now {
		return b.BillThrough(c.ID, b.Now.Date(c.Zone()))
	}
	in := rental.ReturnInput{ContractID: &c.ID, Confirm: true}
	for _, l := range only(b.LinesOf(c.ID), (*rental.ContractLine).Out) {
		back := rental.ReturnLineInput{LineID: &l.ID}
		for _, m := range b.Meters {
			if m.EquipmentID != nil && l.EquipmentID != nil && *m.EquipmentID == *l.EquipmentID {
				back.Readings = append(back.Readings, rental.CountInput{MeterID: &m.ID, Value: m.Current})
			}
		}
		in.Lines = append(in.Lines, back)
	}
	how := billing.ByTermination
	if c.Kind == rental.Rental {
		how = billing.ByReturn
	}
	_, err := b.Return(in, how)
	return err
}

func readAtEveryBillDate(b *billing.Book) error {
	times := []rental.Time{b.Now}
	for _, c := range b.Contracts {
		if c.StartsAt == nil {
			continue
		}
		schedule := c.Schedule(c.Terms.Cycle)
		for at := schedule.Next(c.StartsAt.In(schedule.Zone)); rental.TimeOf(at) < b.Now; at = schedule.Next(at) {
			times = append(times, rental.TimeOf(at))
		}
		if end := c.TermEnd(); end != nil && *end < b.Now {
			times = append(times, *end)
		}
	}
	for _, m := range b.ContractMeters {
		if m.IsPool() && m.EndsAt != nil {
			times = append(times, *m.EndsAt)
		}
	}
	slices.Sort(times)
	for _, m := range b.Meters {
		for _, at := range slices.Compact(times) {
			if before := b.ReadingAt(m.ID, at); before != nil && !m.Labour {
				if _, err := b.Record(m.ID, rental.ReadingInput{Value: before.Value, ReadAt: &at, Source: rental.FromCustomer, Confirm: true}); err != nil {
					return err
				}
			}
		}
	}
	return nil
}
