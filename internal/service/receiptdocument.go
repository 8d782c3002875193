package service

import (
	"cmp"
	"context"
	"slices"

	"meterbook/db"
	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// ReceiptDocument gathers what is printed on a receipt. A void prints the receipt that it voids.
func (s *Service) ReceiptDocument(ctx context.Context, id rental.ID) (d *rental.ReceiptDocument, err error) {
	err = s.read(ctx, func(tx *db.Tx) error {
		d, err = receiptDocument(tx, id)
		return while("reading receipt "+id.String(), err)
	})
	return d, err
}

// PaymentDocument is ReceiptDocument for the receipt that a payment is a share of.
func (s *Service) PaymentDocument(ctx context.Context, id rental.ID) (d *rental.ReceiptDocument, err error) {
	err = s.read(ctx, func(tx *db.Tx) error {
		payment, err := db.PaymentByID.Row(tx, id)
		switch {
		case err != nil:
			return err
		case payment == nil:
			return refusal.New(refusal.NotFound, "id", "There is no payment with the id %s. Look it up again.", id)
		case payment.ReceiptID == nil:
			return refusal.New(refusal.NotFound, "id", "This credit came from another contract, so it has no receipt. Print a statement instead.")
		}
		d, err = receiptDocument(tx, *payment.ReceiptID)
		return while("reading the receipt of payment "+id.String(), err)
	})
	return d, err
}

func receiptDocument(tx *db.Tx, id rental.ID) (*rental.ReceiptDocument, error) {
	r, err := db.ReceiptByID.Row(tx, id)
	switch {
	case err != nil:
		return nil, err
	case r == nil:
		return nil, refusal.New(refusal.NotFound, "id", "There is no receipt with the id %s. Look it up again.", id)
	case r.VoidsID != nil:
		return receiptDocument(tx, *r.VoidsID)
	}
	company, err := tx.Company()
	if err != nil {
		return nil, err
	}
	customer, err := db.CustomerByID.Row(tx, r.CustomerID)
	if err != nil {
		return nil, err
	}
	accounts, err := tx.Accounts(ids{r.CustomerID})
	if err != nil {
		return nil, err
	}
	d := &rental.ReceiptDocument{
		Company: company, Paper: company.PaperSize, Customer: customer, Number: "No. " + r.ID.String(), Amount: max(r.Amount, r.Amount.Neg()),
		Refund: r.Kind == rental.Refund, Method: r.Method, Reference: r.Reference, PaidAt: r.PaidAt, RecordedBy: r.RecordedBy,
	}
	account := accounts[r.CustomerID]
	if i := slices.IndexFunc(account.Receipts, func(void *rental.Receipt) bool { return void.VoidsID != nil && *void.VoidsID == id }); i >= 0 {
		void := account.Receipts[i]
		d.Void, d.Note = true, void.Description()+" on "+company.Locale.Date(void.Day)+". "+void.Reason
		return d, nil
	}
	d.Parts = receiptParts(account, r, d.Amount)
	if r.Kind == rental.Deposit {
		d.Note = "A deposit is held until the contract ends. It then goes towards the last invoice, and any rest is yours."
	}
	return d, nil
}

// receiptParts says where a receipt's money now is.
func receiptParts(account *rental.Account, r *rental.Receipt, left calc.Amount) (parts []rental.ReceiptPart) {
	contracts, invoices := map[rental.ID]string{}, map[rental.ID]string{}
	for _, c := range account.Contracts {
		contracts[c.ID] = c.Number
	}
	for _, i := range account.Invoices {
		invoices[i.ID] = i.Number
	}
	for _, p := range rental.StandingPayments(account.Payments) {
		if *cmp.Or(p.ReceiptID, new(rental.ID)) != r.ID {
			continue
		}
		purpose := p.Description() + " on contract " + contracts[p.ContractID]
		if p.Settles() {
			purpose = "Invoice " + invoices[*p.InvoiceID] + ", contract " + contracts[p.ContractID]
		}
		parts, left = append(parts, rental.ReceiptPart{Description: purpose, Amount: p.Amount}), calc.Sum(left, p.Amount.Neg())
	}
	if left > 0 {
		parts = append(parts, rental.ReceiptPart{Description: "On account", Amount: left})
	}
	return parts
}
