package view

import (
	"meterbook/db"
	"meterbook/internal/rental"
)

// Mails is by id.
func (v *View) Mails() *Loader[*rental.Mail] { return single(v, "Mails", db.MailByID) }

// MailsOf is the mail of one kind by record, newest first.
func (v *View) MailsOf(kind rental.MailKind) *Loader[[]*rental.Mail] {
	return several(v, "MailsOf"+string(kind), db.MailsOf(kind))
}

// MailList is newest first.
func (v *View) MailList(filter rental.MailFilter, page rental.PageRequest) (*rental.MailConnection, error) {
	return list(v, db.MailList(filter), page)
}

// RunMail counts a run's invoices by their latest mail.
func (v *View) RunMail(run rental.ID) (*rental.MailCounts, error) {
	return read(v, func(tx *db.Tx) (*rental.MailCounts, error) {
		invoices, err := tx.RunInvoiceIDs(run)
		if err != nil {
			return nil, err
		}
		latest, err := tx.LatestMails(rental.InvoiceMail, invoices)
		counts := &rental.MailCounts{}
		for _, id := range invoices {
			counts.Count(latest[id])
		}
		return counts, err
	})
}

// LinksOf is by customer, newest first. It leaves out those revoked, but not those expired.
func (v *View) LinksOf() *Loader[[]*rental.CustomerLink] {
	return several(v, "LinksOf", db.LinksOfCustomer)
}
