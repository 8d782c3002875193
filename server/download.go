package server

import (
	"bufio"
	"io"
	"mime"
	"net/http"
	"slices"
	"strconv"

	"meterbook/internal/access"
	"meterbook/internal/batch"
	"meterbook/internal/fileformat/sheet"
	"meterbook/internal/service"
	"meterbook/internal/tempfile"
)

// Download is a GET route for those with a role. Path is a ServeMux pattern.
type Download struct {
	Path  string
	Role  access.Role
	serve handler
}

// Downloads lists the routes that answer with a file.
func (s *Server) Downloads() []Download { return slices.Concat(s.counterPaper(), s.longDownloads()) }

// counterPaper has the single documents, for which a customer may be standing at the counter.
func (s *Server) counterPaper() []Download {
	return []Download{
		{"/invoices/{id}/pdf", access.RoleViewer, s.invoicePDF},
		{"/contracts/{id}/agreement", access.RoleViewer, s.agreementPDF},
		{"/contracts/{id}/quote", access.RoleViewer, s.quotePDF},
		{"/customers/{id}/statement", access.RoleViewer, s.statementPDF},
		{"/receipts/{id}/pdf", access.RoleViewer, s.receiptPDF},
		{"/payments/{id}/receipt", access.RoleViewer, s.paymentReceiptPDF},
	}
}

// longDownloads has the reports, and all else whose size grows with the business.
func (s *Server) longDownloads() []Download {
	return append([]Download{
		{"/customers/statements", access.RoleViewer, s.allStatementsPDF},
		{"/billing-runs/{id}/pdf", access.RoleViewer, s.runInvoicesPDF},
		{"/reports/journal.ledger", access.RoleViewer, s.journalAsText},
		{"/reports/journal.csv", access.RoleViewer, s.journalAsSheet(sheet.CSV)},
		{"/reports/journal.xlsx", access.RoleViewer, s.journalAsSheet(sheet.XLSX)},
		{"/reading-batches/{id}/audit.csv", access.RoleViewer, s.batchReport(batch.Audit)},
		{"/reading-batches/{id}/exceptions.csv", access.RoleViewer, s.batchReport(batch.Exceptions)},
	}, s.reportDownloads()...)
}

func (s *Server) routeDownloads() {
	for _, d := range s.counterPaper() {
		s.handle("GET "+d.Path, s.authenticated(guarded(d.Role, madeFirst(s.printing, d.serve))))
	}
	for _, d := range s.longDownloads() {
		s.handle("GET "+d.Path, s.authenticated(guarded(d.Role, s.countedAsReport(madeFirst(s.reporting, d.serve)))))
	}
}

func guarded(needed access.Role, next handler) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		if err := permit(service.ActorOf(r.Context()).Role, needed, "This download"); err != nil {
			return err
		}
		return next(w, r)
	}
}

func (s *Server) countedAsReport(next handler) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		release, err := s.reports.take(service.ActorOf(r.Context()).Name)
		if err != nil {
			w.Header().Set("Retry-After", "5")
			return err
		}
		defer release()
		return next(w, r)
	}
}

// madeFirst makes the whole file before it sends any. So a slow reader holds neither a place
// nor a database snapshot, and a failure halfway is still answered as one.
func madeFirst(making places, serve handler) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		ctx, cancel := withTimeLimit(w, r, transferTime)
		defer cancel()
		var file tempfile.Buffer
		defer func() { _ = file.Close() }() // it has been sent, or never will be
		if err := makeFile(making, serve, fileResponse{w.Header(), bufio.NewWriter(&file)}, r.WithContext(ctx)); err != nil {
			return withDiskStatus(err)
		}
		w.Header().Set("Content-Length", strconv.FormatInt(file.Size(), 10))
		_, err := io.Copy(steadyWriter{ctx, w}, file.Reader())
		return err
	}
}

func makeFile(making places, serve handler, file fileResponse, r *http.Request) error {
	release, err := making.await(r.Context())
	if err != nil {
		return err
	}
	defer release()
	if err := serve(file, r); err != nil {
		return err
	}
	return file.Flush()
}

// fileResponse has the real response's headers, and keeps the body back.
type fileResponse struct {
	header http.Header
	*bufio.Writer
}

func (f fileResponse) Header() http.Header { return f.header }

// WriteHeader has nothing to do: a download that does not fail is a 200.
func (fileResponse) WriteHeader(int) {}

// sendAs names a file and its type. The disposition is "attachment", or "inline" for the browser to show it.
func sendAs(w http.ResponseWriter, disposition, filename, contentType string) {
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("Content-Disposition", mime.FormatMediaType(disposition, map[string]string{"filename": filename}))
}
