package service

import (
	"context"

	"meterbook/db"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// RunInvoicesToPrint gives the invoices of one of a run's PDFs, counted from 1. Part 0 is the whole run, if it fits in one.
func (s *Service) RunInvoicesToPrint(ctx context.Context, id rental.ID, part int) (invoices []rental.ID, err error) {
	err = s.read(ctx, func(tx *db.Tx) error {
		run, err := db.BillingRunByID.Row(tx, id)
		switch {
		case err != nil:
			return err
		case run == nil:
			return refusal.New(refusal.NotFound, "id", "There is no billing run with the id %s.", id)
		case run.Status == rental.RunRunning:
			return refusal.New(refusal.WrongStatus, "id", "This run is still posting. Print it when it has ended.")
		case run.PDFParts() == 0:
			return refusal.New(refusal.NotFound, "id", "This run posted no invoices, so there is nothing to print.")
		case part > run.PDFParts() || part == 0 && run.PDFParts() > 1:
			return refusal.Invalid("part", "This run has %d invoices, and a file holds %d. Give a part from 1 to %d.",
				run.InvoiceCount, rental.InvoicesInAPDF, run.PDFParts())
		}
		all, err := tx.RunInvoiceIDs(id)
		rest := all[min(max(part-1, 0)*rental.InvoicesInAPDF, len(all)):]
		invoices = rest[:min(len(rest), rental.InvoicesInAPDF)]
		return err
	})
	return invoices, while("finding the invoices of billing run "+id.String(), err)
}
