package server

import (
	"encoding/json"
	"io"
	"net/http"
	"strconv"
	"strings"
	"time"

	"meterbook/internal/fileformat/pdf"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
	"meterbook/internal/throttle"
)

// A linkHandler answers the holder of a customer's link.
type linkHandler func(http.ResponseWriter, *http.Request, *rental.CustomerLink) error

// routeCustomerLinks adds what the customer's page calls. A link opens these routes and no other: it is no key to the API.
func (s *Server) routeCustomerLinks() {
	reads := throttle.New(time.Second/2, 60)
	writes := throttle.New(10*time.Second, 30)
	s.handle("GET /customer/api/account", s.withLink(reads, s.linkedAccount))
	s.handle("GET /customer/api/invoices/{id}", s.withLink(reads, s.linkedInvoice))
	s.handle("GET /customer/api/invoices/{id}/pdf", s.withLink(reads, s.linkedInvoicePDF))
	s.handle("POST /customer/api/readings", s.withLink(writes, s.linkedReadings))
}

// withLink takes the token from a header, which unlike a path is never logged. The rate is each link's own.
func (s *Server) withLink(rate *throttle.Throttle, next linkHandler) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		ctx, cancel := withTimeLimit(w, r, s.options.Timeout)
		defer cancel()
		token, _ := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
		link, err := s.svc.OpenLink(ctx, token)
		if err != nil {
			return err
		}
		name := "Link " + link.ID.String()
		requestLogOf(ctx).actor = name
		if wait := rate.Take(name, time.Now()); wait > 0 {
			w.Header().Set("Retry-After", strconv.Itoa(int(wait/time.Second)+1))
			return statusError{overLimit("That is too many requests. Wait a minute and try again."), http.StatusTooManyRequests}
		}
		return next(w, r.WithContext(ctx), link)
	}
}

func (s *Server) linkedAccount(w http.ResponseWriter, r *http.Request, link *rental.CustomerLink) error {
	account, err := s.svc.LinkedAccount(r.Context(), link)
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, shownAccount(account, link, s.svc.Now()))
}

func (s *Server) linkedDocument(r *http.Request, link *rental.CustomerLink) (*rental.InvoiceDocument, error) {
	id, err := strconv.ParseInt(r.PathValue("id"), 10, 64)
	if err != nil {
		id = 0 // which no invoice has
	}
	return s.svc.LinkedInvoice(r.Context(), link, rental.ID(id))
}

func (s *Server) linkedInvoice(w http.ResponseWriter, r *http.Request, link *rental.CustomerLink) error {
	document, err := s.linkedDocument(r, link)
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, shownInvoice(document))
}

func (s *Server) linkedInvoicePDF(w http.ResponseWriter, r *http.Request, link *rental.CustomerLink) error {
	document, err := s.linkedDocument(r, link)
	if err != nil {
		return err
	}
	return sendPDF(w, document.Invoice.Number, func(out io.Writer) error { return pdf.Invoice(out, document) })
}

func (s *Server) linkedReadings(w http.ResponseWriter, r *http.Request, link *rental.CustomerLink) error {
	const maxBytes = 128 << 10
	var in rental.CustomerReadingsInput
	decoder := json.NewDecoder(http.MaxBytesReader(w, r.Body, maxBytes))
	decoder.DisallowUnknownFields()
	if decoder.Decode(&in) != nil {
		return refusal.Invalid("", "The readings could not be understood. Reload the page, and enter them again.")
	}
	doubts, err := s.svc.TakeCustomerReadings(r.Context(), link, in)
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, fields{"doubts": append([]rental.ReadingDoubt{}, doubts...)})
}
