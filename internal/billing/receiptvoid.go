package billing

import (
	"slices"

	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// standingReceipt finds a receipt that can still be voided or moved, with the shares that contracts have of it.
func (b *Book) standingReceipt(id rental.ID) (*rental.Receipt, []*rental.Payment, error) {
	r, account, err := findInAccounts(b, "receiptId", "receipt", id,
		func(a *rental.Account) []*rental.Receipt { return a.Receipts }, func(r *rental.Receipt) rental.ID { return r.ID })
	if err != nil {
		return nil, nil, err
	}
	if r.VoidsID != nil {
		return nil, nil, refusal.New(refusal.WrongStatus, "receiptId", "This is itself a void. Record the money again instead.")
	}
	if i := slices.IndexFunc(account.Receipts, func(void *rental.Receipt) bool { return is(void.VoidsID, id) }); i >= 0 {
		return nil, nil, refusal.New(refusal.WrongStatus, "receiptId", "This receipt was voided or moved on %s. Look at the account again.",
			b.when(account.Receipts[i].RecordedAt))
	}
	shares := filter(rental.StandingPayments(account.Payments), func(p *rental.Payment) bool { return is(p.ReceiptID, id) })
	return r, shares, b.needContracts(shares)
}

// VoidReceipt cancels a receipt from today, and opens again what it paid.
func (b *Book) VoidReceipt(in rental.ReceiptVoidInput) (*rental.AccountChange, error) {
	r, shares, err := b.standingReceipt(in.ReceiptID)
	if err := refusal.First(err, rental.Required("reason", in.Reason)); err != nil {
		return nil, err
	}
	b.void(r, shares, in.Reason)
	return b.AccountChange(r.CustomerID, r), nil
}

func (b *Book) void(r *rental.Receipt, shares []*rental.Payment, reason string) *rental.Receipt {
	void := &rental.Receipt{
		ID: b.nextID(), CustomerID: r.CustomerID, Kind: r.Kind, Amount: r.Amount.Neg(), Deposit: r.Deposit.Neg(),
		Method: r.Method, Reference: r.Reference, PaidAt: max(b.Now, r.PaidAt), Day: max(b.today(), r.Day),
		VoidsID: &r.ID, Opening: r.Opening, Reason: reason, RecordedAt: b.Now, RecordedBy: b.Actor.Name,
	}
	b.New.Receipts = append(b.New.Receipts, void)
	for _, p := range shares {
		b.undoPayment(p, reason)
		b.applyDepositOn(b.Contracts[p.ContractID], void.Day, &void.ID)
	}
	if len(shares) == 0 {
		b.accountEvent(void, paymentWords[r.Kind]+" of "+b.money(max(r.Amount, void.Amount))+" voided")
	}
	return void
}

// undoPayment adds the opposite of a payment, from today.
func (b *Book) undoPayment(p *rental.Payment, reason string) {
	undo := *p
	undo.Kind, undo.UndoesID, undo.SourceID = rental.Refund, &p.ID, nil
	undo.PaidAt, undo.Day = max(b.Now, p.PaidAt), max(b.today(), p.Day)
	switch p.Kind {
	case rental.Refund:
		undo.Kind = rental.Paid
	case rental.Deposit:
		undo.OfDeposit = p.Amount
	case rental.Paid:
	}
	summary := paymentWords[p.Kind] + " of " + b.money(p.Amount) + " taken back"
	if reason != "" {
		summary += ": " + reason
	}
	b.addPayment(&undo, summary)
}

// MoveReceipt takes a receipt off what it paid, and sets it against other invoices, perhaps another customer's.
func (b *Book) MoveReceipt(in rental.ReceiptMoveInput) (*rental.AccountChange, error) {
	r, shares, err := b.standingReceipt(in.ReceiptID)
	if err := refusal.First(err, rental.CheckName("reason", in.Reason)); err != nil {
		return nil, err
	}
	if r.Kind != rental.Paid {
		return nil, refusal.Invalid("receiptId", "Only a payment can be moved. Void a deposit or a refund, and record it again.")
	}
	to := or(in.CustomerID, r.CustomerID)
	if _, err := b.needAccount("customerId", to); err != nil {
		return nil, err
	}
	if to == r.CustomerID {
		for _, p := range shares {
			b.undoPayment(p, in.Reason)
		}
	} else {
		void := b.void(r, shares, in.Reason)
		void.Moved = true
		r = &rental.Receipt{
			CustomerID: to, Kind: r.Kind, Amount: r.Amount, Method: r.Method, Reference: r.Reference,
			PaidAt: r.PaidAt, Day: void.Day, Moved: true, Reason: in.Reason,
		}
		b.addReceipt(r)
	}
	if err := b.allocateReceipt(r, in.Allocations, b.today()); err != nil {
		return nil, err
	}
	return b.AccountChange(to, r), nil
}

// UnapplyPayment takes one payment off its contract. The money goes back on account, or to the contract whose credit it was.
func (b *Book) UnapplyPayment(id rental.ID) (*rental.AccountChange, error) {
	p, account, err := findInAccounts(b, "paymentId", "payment", id,
		func(a *rental.Account) []*rental.Payment { return a.Payments }, func(p *rental.Payment) rental.ID { return p.ID })
	if err != nil {
		return nil, err
	}
	standing := rental.StandingPayments(account.Payments)
	switch {
	case !slices.Contains(standing, p):
		return nil, refusal.New(refusal.WrongStatus, "paymentId", "This payment no longer counts. Look at the account again.")
	case p.Kind != rental.Paid:
		return nil, refusal.Invalid("paymentId", "Only money that paid something can be taken off it. Void the receipt of a deposit or a refund.")
	}
	undone := filter(standing, func(other *rental.Payment) bool { return other == p || is(p.SourceID, other.ID) })
	if err := b.needContracts(undone); err != nil {
		return nil, err
	}
	for _, payment := range undone {
		b.undoPayment(payment, "")
	}
	return b.AccountChange(b.Contracts[p.ContractID].CustomerID, nil), nil
}
