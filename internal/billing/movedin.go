package billing

import (
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// MarkMovedIn records that a file brought a contract in. Call it last, so that all the move's events are behind it.
func (b *Book) MarkMovedIn(c *rental.Contract, mark rental.MovedIn) {
	mark.LastRowID = b.nextID()
	mark.Events = len(filter(b.New.Events, func(e *rental.Event) bool {
		return is(e.ContractID, c.ID) && e.Kind != rental.ReadingRecorded && e.Kind != rental.ReadingCorrected
	}))
	if earlier := c.Terms.MovedIn; earlier != nil {
		mark.Events += earlier.Events
	}
	c.Terms.MovedIn = &mark
}

// MoveDepositIn holds a deposit that was taken before the move. It is a receipt like any other, but in no day's takings.
func (b *Book) MoveDepositIn(c *rental.Contract, held decimal.Decimal) error {
	amount, err := b.currency.Amount("deposit", held)
	if err != nil {
		return err
	}
	r := &rental.Receipt{
		CustomerID: c.CustomerID, Kind: rental.Deposit, Amount: amount, Method: "Moved in", PaidAt: b.Now, Day: b.today(), Opening: true,
	}
	b.addReceipt(r, &rental.Payment{ContractID: c.ID, Kind: rental.Deposit, Amount: amount})
	return nil
}

// SetAside cancels a contract that moved in and has not been used, takes back its deposit, and frees its number
// for the mended one. The book needs its history.
func (b *Book) SetAside(contractID rental.ID) error {
	c, err := b.Contract(contractID, rental.Open)
	if err != nil {
		return err
	}
	account, err := b.needAccount("contractId", c.CustomerID)
	if err != nil {
		return err
	}
	for _, p := range rental.StandingPayments(account.Payments) {
		if p.ContractID != c.ID || p.ReceiptID == nil {
			continue
		}
		if _, err := b.VoidReceipt(rental.ReceiptVoidInput{ReceiptID: *p.ReceiptID, Reason: "The contract was moved in again"}); err != nil {
			return err
		}
	}
	var meters []*rental.Meter
	for _, m := range b.meters[c.ID] {
		if !m.IsPool() && !b.Meters[*m.MeterID].Labour {
			meters = append(meters, b.Meters[*m.MeterID])
		}
	}
	if _, err := b.Cancel(c.ID); err != nil {
		return err
	}
	for _, m := range meters {
		b.strikeOpeningReadings(c, m)
	}
	b.changed(c, "Replaced by a mended file")
	c.Number += " (replaced " + c.ID.String() + ")"
	c.NumberKey = rental.Fold(c.Number)
	return nil
}

// strikeOpeningReadings takes back the meter out and the last billed reading that a contract's rows gave, since
// the mended rows give their own. The count as of the move, and any read since, stay.
func (b *Book) strikeOpeningReadings(c *rental.Contract, m *rental.Meter) {
	chain := slices.Clone(b.chains[m.ID])
	fromRows := func(r *rental.Reading) bool {
		isCurrentCount := r.ReadAt == c.CreatedAt && r.Source == rental.FromImport && r.Value.GreaterThan(m.Opening) && r != chain[0]
		return c.ID < r.ID && r.ID <= c.Terms.MovedIn.LastRowID && !isCurrentCount
	}
	if len(chain) > 0 && fromRows(chain[0]) {
		b.unreadAgain = append(b.unreadAgain, m.ID)
	}
	for _, r := range slices.Backward(filter(chain, fromRows)) {
		b.unlink(r)
		b.readingEvent(rental.ReadingCorrected, r, "struck out")
	}
}

// hasNoPast reports whether a meter has no reading, or only those taken after a move that is being done again.
func (b *Book) hasNoPast(m *rental.Meter) bool {
	return m.ReadAt == nil || slices.Contains(b.unreadAgain, m.ID)
}

// MoveInvoiceIn makes a contract that holds only what is open of an old invoice, so that it is paid, aged and written off by itself.
func (b *Book) MoveInvoiceIn(customerID rental.ID, contractNumber string, in rental.OldInvoiceInput) error {
	c, err := b.Create(rental.ContractInput{
		Kind: rental.Rental, Number: &contractNumber, CustomerID: customerID, Details: rental.ContractDetailsInput{PONumber: &in.PONumber},
	})
	if err != nil {
		return err
	}
	c.Status, c.StartsAt, c.EndedAt = rental.Ended, new(b.Now), new(b.Now)
	c.Notes = "This holds what was open of an invoice or a credit from before the move."
	return b.SetOldInvoice(c.ID, in)
}

// SetOldInvoice gives such a contract its amount and dates, in place of any that it had.
func (b *Book) SetOldInvoice(contractID rental.ID, in rental.OldInvoiceInput) error {
	c, err := b.Contract(contractID, rental.Ended)
	if err != nil {
		return err
	}
	amount, err := b.signedAmount("amount", in.Amount)
	if err := refusal.First(err, rental.CheckName("number", in.Number)); err != nil {
		return err
	}
	old := &rental.OldInvoice{Number: in.Number, IssuedOn: in.IssuedOn, DueOn: or(in.DueOn, in.IssuedOn.AddDays(c.Terms.PaymentTermsDays))}
	switch {
	case old.IssuedOn > b.today():
		return refusal.Invalid("issuedOn", "%s is in the future. Check the order of its day and month.", old.IssuedOn.Long())
	case old.DueOn < old.IssuedOn && amount > 0:
		return refusal.Invalid("dueOn", "It is before the invoice's date. Check the order of their days and months.")
	}
	if earlier := c.OldInvoice(); earlier != nil {
		b.addOldAmount(c, earlier, c.OpeningBalance.Neg())
	}
	b.addOldAmount(c, old, amount)
	b.changed(c, old.Description()+": "+b.money(amount)+", dated "+old.IssuedOn.Long())
	b.MarkMovedIn(c, rental.MovedIn{Invoice: old})
	return nil
}

// addOldAmount counts it from the invoice's own day, so that an ageing as of the old system's last month-end can be compared.
func (b *Book) addOldAmount(c *rental.Contract, old *rental.OldInvoice, amount calc.Amount) {
	day := old.IssuedOn
	if b.Company.IsClosed(day) {
		day = b.Company.ClosedThrough.AddDays(1)
	}
	if amount != 0 {
		b.adjust(c, &rental.Adjustment{Kind: rental.OpeningAdjustment, Amount: amount, Day: day, Reason: old.Number})
	}
}
