package service

import (
	"context"

	"meterbook/db"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// PaymentDocument gathers what is printed on the receipt for a contract's deposit, payment or refund.
func (s *Service) PaymentDocument(ctx context.Context, id rental.ID) (d *rental.ReceiptDocument, err error) {
	err = s.read(ctx, func(tx *db.Tx) error {
		payment, err := db.PaymentByID.Row(tx, id)
		if err != nil {
			return err
		}
		if payment == nil {
			return refusal.New(refusal.NotFound, "id", "There is no payment with the id %s. Look it up again.", id)
		}
		d, err = paymentDocument(tx, payment)
		return while("reading what payment "+id.String()+" was for", err)
	})
	return d, err
}

func paymentDocument(tx *db.Tx, p *rental.Payment) (*rental.ReceiptDocument, error) {
	company, err := tx.Company()
	if err != nil {
		return nil, err
	}
	contract, err := db.ContractByID.Row(tx, p.ContractID)
	if err != nil {
		return nil, err
	}
	customer, err := db.CustomerByID.Row(tx, contract.CustomerID)
	if err != nil {
		return nil, err
	}
	d := &rental.ReceiptDocument{
		Company: company, Paper: company.PaperSize, Customer: customer, Number: "No. " + p.ID.String(),
		Amount: p.Amount, Refund: p.Kind == rental.Refund, Method: p.Method, Reference: p.Reference, PaidAt: p.PaidAt, RecordedBy: p.RecordedBy,
	}
	purpose := "Contract " + contract.Number
	switch {
	case p.Kind == rental.Deposit:
		purpose = "Deposit on contract " + contract.Number
		d.Note = "A deposit is held until the contract ends. It then goes towards the last invoice, and any rest is yours."
	case p.InvoiceID != nil && !d.Refund:
		invoice, err := db.InvoiceByID.Row(tx, *p.InvoiceID)
		if err != nil {
			return nil, err
		}
		purpose = "Invoice " + invoice.Number + ", contract " + contract.Number
	}
	d.Parts = []rental.ReceiptPart{{Description: purpose, Amount: p.Amount}}
	return d, nil
}
