package service

import (
	"cmp"
	"context"
	"crypto/rand"
	"slices"
	"strings"

	"meterbook/db"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// The views of the customer's page, as they follow the token in a link.
const readingsView = "/readings"

func invoiceView(id rental.ID) string { return "/invoices/" + id.String() }

// issueLink gives a link its token and its life. The token goes after the #, which a browser
// sends to no server, so that it is in no log and no Referer.
func (s *Service) issueLink(link *rental.CustomerLink, days int, view string) (token string) {
	token = strings.ToLower(rand.Text() + rand.Text()[:6]) // 160 bits
	link.TokenHash = hashSecret(token)
	link.CreatedAt = s.Now()
	link.ExpiresAt = link.CreatedAt + rental.Time(days)*rental.Day
	link.URL = new(s.mail.publicURL + "/customer/#" + token + view)
	return token
}

// CreateCustomerLink gives the link with its URL, which is not stored.
func (s *Service) CreateCustomerLink(ctx context.Context, in rental.CustomerLinkCreateInput, key *string) (*rental.CustomerLink, error) {
	return write(ctx, s, "customerLinkCreate", key, in, func(w *work) (*rental.CustomerLink, error) {
		company, err := w.tx.Company()
		if err != nil {
			return nil, err
		}
		days := *cmp.Or(in.Days, new(company.MailSettings().LinkDays))
		if err := rental.CheckRange("days", days, 1, rental.MaxLinkDays); err != nil {
			return nil, err
		}
		if _, err := needRow(w, db.CustomerByID, "customer", "customerId", in.CustomerID); err != nil {
			return nil, err
		}
		link := &rental.CustomerLink{CustomerID: in.CustomerID, InvoiceID: in.InvoiceID, CreatedBy: w.actor.Name}
		view := ""
		if in.InvoiceID != nil {
			invoice, err := needRow(w, db.InvoiceByID, "invoice", "invoiceId", *in.InvoiceID)
			if err != nil {
				return nil, err
			}
			if !link.Shows(invoice) {
				return nil, refusal.Invalid("invoiceId", "%s is another customer's. Give one of this customer's invoices.", invoice.Number)
			}
			view = invoiceView(invoice.ID)
		}
		s.issueLink(link, days, view)
		return link, w.tx.AddCustomerLink(link)
	})
}

// RevokeCustomerLinks stops one link, or all of a customer's, from working.
func (s *Service) RevokeCustomerLinks(ctx context.Context, in rental.CustomerLinkRevokeInput, key *string) (*rental.Customer, error) {
	return write(ctx, s, "customerLinkRevoke", key, in, func(w *work) (*rental.Customer, error) {
		customer, err := needRow(w, db.CustomerByID, "customer", "customerId", in.CustomerID)
		if err != nil {
			return nil, err
		}
		found, err := w.tx.RevokeCustomerLinks(customer.ID, in.LinkID, w.now)
		if err == nil && in.LinkID != nil && found == 0 {
			return nil, refusal.New(refusal.NotFound, "linkId", "%s has no link with id %s. Look it up again.", customer.Name, *in.LinkID)
		}
		return customer, err
	})
}

// OpenLink gives the link that a token belongs to. It does not tell an unknown token from one that has stopped working.
func (s *Service) OpenLink(ctx context.Context, token string) (link *rental.CustomerLink, err error) {
	err = s.read(ctx, func(tx *db.Tx) error {
		link, err = tx.WorkingLink(hashSecret(token), s.Now())
		return err
	})
	if link == nil && err == nil {
		return nil, refusal.New(refusal.Unauthenticated, "", "This link is incomplete, has expired or has been withdrawn. Ask us for a new one.")
	}
	return link, while("looking up a link", err)
}

// LinkedAccount gives what a link's holder may see.
func (s *Service) LinkedAccount(ctx context.Context, link *rental.CustomerLink) (*rental.CustomerAccount, error) {
	const latestInvoices = 24
	a := &rental.CustomerAccount{}
	err := s.read(ctx, func(tx *db.Tx) (err error) {
		a.Company, err = tx.Company()
		if err != nil {
			return err
		}
		a.Customer, err = db.CustomerByID.Row(tx, link.CustomerID)
		if err != nil {
			return err
		}
		accounts, err := tx.Accounts(ids{link.CustomerID})
		if err != nil {
			return err
		}
		account := accounts[link.CustomerID]
		a.Open = account.OpenAmounts()
		newestFirst := func(x, y *rental.Invoice) int { return cmp.Compare(y.ID, x.ID) }
		for _, invoice := range slices.SortedFunc(slices.Values(account.Invoices), newestFirst) {
			if link.Shows(invoice) && (len(a.Invoices) < latestInvoices || a.Open[invoice.ID] > 0) {
				a.Invoices = append(a.Invoices, invoice)
			}
		}
		if link.TakesReadings() {
			a.Meters, err = tx.MetersOfCustomer(link.CustomerID)
		}
		return err
	})
	return a, while("reading a customer's account for a link", err)
}

// LinkedInvoice answers for another customer's invoice exactly as for one that does not exist.
func (s *Service) LinkedInvoice(ctx context.Context, link *rental.CustomerLink, id rental.ID) (*rental.InvoiceDocument, error) {
	var invoice *rental.Invoice
	err := s.read(ctx, func(tx *db.Tx) (err error) {
		invoice, err = db.InvoiceByID.Row(tx, id)
		return err
	})
	if err != nil {
		return nil, while("reading an invoice for a link", err)
	}
	if invoice == nil || !link.Shows(invoice) {
		return nil, refusal.New(refusal.NotFound, "", "This link does not open that invoice.")
	}
	return s.InvoiceDocument(ctx, id)
}
