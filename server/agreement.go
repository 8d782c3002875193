package server

import (
	"cmp"
	"io"
	"net/http"

	"meterbook/internal/fileformat/pdf"
)

func (s *Server) agreementPDF(w http.ResponseWriter, r *http.Request) error {
	asked, err := readPDFRequest(r, "a contract", "version")
	if err != nil {
		return err
	}
	version := asked.number("version", 0)
	if asked.err != nil {
		return asked.err
	}
	document, err := s.svc.AgreementDocument(r.Context(), asked.id, version)
	if err != nil {
		return err
	}
	document.Paper = cmp.Or(asked.paper, document.Paper)
	return sendPDF(w, "agreement-"+document.Offer.Number, func(out io.Writer) error { return pdf.Agreement(out, document) })
}

func (s *Server) quotePDF(w http.ResponseWriter, r *http.Request) error {
	asked, err := readPDFRequest(r, "a contract")
	if err != nil {
		return err
	}
	document, err := s.svc.QuoteDocument(r.Context(), asked.id)
	if err != nil {
		return err
	}
	document.Paper = cmp.Or(asked.paper, document.Paper)
	return sendPDF(w, "quote-"+document.Offer.Number, func(out io.Writer) error { return pdf.Quote(out, document) })
}
