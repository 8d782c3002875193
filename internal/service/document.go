package service

import (
	"context"
	"slices"

	"meterbook/db"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// InvoiceDocument gathers what is printed on an invoice or credit note, and the paper that the company uses now.
func (s *Service) InvoiceDocument(ctx context.Context, id rental.ID) (*rental.InvoiceDocument, error) {
	d := &rental.InvoiceDocument{}
	return d, s.read(ctx, func(tx *db.Tx) (err error) {
		d.Invoice, err = db.InvoiceByID.Row(tx, id)
		if err != nil {
			return err
		}
		if d.Invoice == nil {
			return refusal.New(refusal.NotFound, "id", "There is no invoice with the id %s. Give its id, not its number.", id)
		}
		company, err := tx.Company()
		if err != nil {
			return err
		}
		d.AsOf, d.Paper = s.Now().Date(company.Zone()), company.PaperSize
		if err := addDocumentLines(tx, d.Invoice); err != nil {
			return while("reading the lines of "+d.Invoice.Number, err)
		}
		if err := addDocumentParties(tx, d); err != nil {
			return while("reading the parties to "+d.Invoice.Number, err)
		}
		return while("reading the payments of "+d.Invoice.Number, addDocumentPayments(tx, d))
	})
}

func addDocumentLines(tx *db.Tx, invoice *rental.Invoice) (err error) {
	invoice.Lines, err = db.LinesOfInvoice.Rows(tx, []rental.ID{invoice.ID})
	if err != nil {
		return err
	}
	var ids []rental.ID
	for _, line := range invoice.Lines {
		ids = append(ids, line.ChargeID)
	}
	ids = slices.Compact(ids)
	charges, err := db.ChargeByID.Grouped(tx, ids)
	for _, id := range ids {
		invoice.Charges = append(invoice.Charges, charges[id]...)
	}
	return err
}

func addDocumentParties(tx *db.Tx, d *rental.InvoiceDocument) (err error) {
	d.Company, err = tx.CompanyVersion(d.Invoice.CompanyVersion)
	if err != nil {
		return err
	}
	d.Contract, err = db.ContractByID.Row(tx, d.Invoice.ContractID)
	if err != nil {
		return err
	}
	customers, err := tx.CustomerRefs([]rental.ID{d.Invoice.CustomerID})
	d.CustomerNumber = customers[d.Invoice.CustomerID].CustomerNumber
	if err != nil || d.Invoice.OriginalID == nil {
		return err
	}
	original, err := db.InvoiceByID.Row(tx, *d.Invoice.OriginalID)
	if err == nil {
		d.OriginalNumber = original.Number
	}
	return err
}

func addDocumentPayments(tx *db.Tx, d *rental.InvoiceDocument) error {
	account, err := tx.ContractAccount(d.Contract)
	if err == nil {
		d.Settlement = account.Settlement(d.Invoice.ID)
	}
	return err
}
