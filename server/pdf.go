package server

import (
	"cmp"
	"io"
	"net/http"
	"strconv"
	"strings"

	"meterbook/internal/fileformat/pdf"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// pdfRequest is what every request for a PDF says: which record, and on what paper.
type pdfRequest struct {
	id rental.ID
	// paper is empty unless it was asked for.
	paper rental.PaperSize
	// urlQuery has any other parameters that the route takes.
	*urlQuery
}

// readPDFRequest takes the record's name with its article, such as "an invoice", and the names of any more parameters.
func readPDFRequest(r *http.Request, record string, more ...string) (*pdfRequest, error) {
	p := readParameters(r, append(more, "paper")...)
	paper := choice[rental.PaperSize](p, "paper", "LETTER", "A4")
	if p.err != nil {
		return nil, p.err
	}
	id, err := strconv.ParseInt(r.PathValue("id"), 10, 64)
	if err != nil {
		return nil, refusal.New(refusal.NotFound, "id", "%.40q is not %s's id. Give its id, not its number.", r.PathValue("id"), record)
	}
	return &pdfRequest{id: rental.ID(id), paper: paper, urlQuery: p}, nil
}

func sendPDF(w http.ResponseWriter, name string, write func(io.Writer) error) error {
	sendAs(w, "inline", strings.NewReplacer("/", "-", `\`, "-").Replace(name)+".pdf", "application/pdf")
	return write(w)
}

func (s *Server) invoicePDF(w http.ResponseWriter, r *http.Request) error {
	asked, err := readPDFRequest(r, "an invoice")
	if err != nil {
		return err
	}
	document, err := s.svc.InvoiceDocument(r.Context(), asked.id)
	if err != nil {
		return err
	}
	document.Paper = cmp.Or(asked.paper, document.Paper)
	return sendPDF(w, document.Invoice.Number, func(out io.Writer) error { return pdf.Invoice(out, document) })
}

func (s *Server) receiptPDF(w http.ResponseWriter, r *http.Request) error {
	asked, err := readPDFRequest(r, "a receipt")
	if err != nil {
		return err
	}
	document, err := s.svc.ReceiptDocument(r.Context(), asked.id)
	if err != nil {
		return err
	}
	return sendReceipt(w, asked, document)
}

func (s *Server) paymentReceiptPDF(w http.ResponseWriter, r *http.Request) error {
	asked, err := readPDFRequest(r, "a payment")
	if err != nil {
		return err
	}
	document, err := s.svc.PaymentDocument(r.Context(), asked.id)
	if err != nil {
		return err
	}
	return sendReceipt(w, asked, document)
}

func sendReceipt(w http.ResponseWriter, asked *pdfRequest, document *rental.ReceiptDocument) error {
	document.Paper = cmp.Or(asked.paper, document.Paper)
	return sendPDF(w, "receipt-"+asked.id.String(), func(out io.Writer) error { return pdf.Receipt(out, document) })
}

func (s *Server) runInvoicesPDF(w http.ResponseWriter, r *http.Request) error {
	asked, err := readPDFRequest(r, "a billing run", "part")
	if err != nil {
		return err
	}
	part := asked.number("part", 0)
	if asked.err != nil {
		return asked.err
	}
	ids, err := s.svc.RunInvoicesToPrint(r.Context(), asked.id, int(part))
	if err != nil {
		return err
	}
	name := "invoices-of-run-" + asked.id.String()
	if part > 0 {
		name += "-part-" + strconv.FormatInt(part, 10)
	}
	return sendPDF(w, name, func(out io.Writer) error {
		var file pdf.Invoices
		for _, id := range ids {
			document, err := s.svc.InvoiceDocument(r.Context(), id)
			if err != nil {
				return err
			}
			document.Paper = cmp.Or(asked.paper, document.Paper)
			file.Add(document)
		}
		return file.Write(out)
	})
}
