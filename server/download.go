package server

import (
	"mime"
	"net/http"

	"meterbook/internal/access"
	"meterbook/internal/batch"
	"meterbook/internal/fileformat/sheet"
	"meterbook/internal/service"
)

// Download is a GET route for those with a role. Path is a ServeMux pattern.
type Download struct {
	Path  string
	Role  access.Role
	serve handler
}

// Downloads lists the routes that answer with a file.
func (s *Server) Downloads() []Download {
	return append([]Download{
		{"/invoices/{id}/pdf", access.RoleViewer, s.invoicePDF},
		{"/contracts/{id}/agreement", access.RoleViewer, s.agreementPDF},
		{"/contracts/{id}/quote", access.RoleViewer, s.quotePDF},
		{"/customers/{id}/statement", access.RoleViewer, s.statementPDF},
		{"/customers/statements", access.RoleViewer, s.allStatementsPDF},
		{"/receipts/{id}/pdf", access.RoleViewer, s.receiptPDF},
		{"/payments/{id}/receipt", access.RoleViewer, s.paymentReceiptPDF},
		{"/billing-runs/{id}/pdf", access.RoleViewer, s.runInvoicesPDF},
		{"/reports/journal.ledger", access.RoleViewer, s.journalAsText},
		{"/reports/journal.csv", access.RoleViewer, s.journalAsSheet(sheet.CSV)},
		{"/reports/journal.xlsx", access.RoleViewer, s.journalAsSheet(sheet.XLSX)},
		{"/reading-batches/{id}/audit.csv", access.RoleViewer, s.batchReport(batch.Audit)},
		{"/reading-batches/{id}/exceptions.csv", access.RoleViewer, s.batchReport(batch.Exceptions)},
	}, s.reportDownloads()...)
}

// guarded checks the role, and makes a download wait for a place.
func (s *Server) guarded(d Download) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		if err := permit(service.ActorOf(r.Context()).Role, d.Role, "This download"); err != nil {
			return err
		}
		ctx, cancel := withTimeLimit(w, r, transferTime)
		defer cancel()
		select {
		case s.downloading <- struct{}{}:
			defer func() { <-s.downloading }()
			return d.serve(w, r.WithContext(ctx))
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// sendAs names a file and its type. The disposition is "attachment", or "inline" for the browser to show it.
func sendAs(w http.ResponseWriter, disposition, filename, contentType string) {
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("Content-Disposition", mime.FormatMediaType(disposition, map[string]string{"filename": filename}))
}
