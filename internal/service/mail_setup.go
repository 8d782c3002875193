package service

import (
	"context"

	"meterbook/internal/mailer"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// mailRoute is where this process's mail goes. The zero value sends none.
type mailRoute struct {
	// server is nil in the demo, and where mail is off.
	server    *mailer.Server
	demo      bool
	publicURL string
}

// SetMail gives the service its mail server and the address at which customers reach it. Either may be missing.
// Call it before the service is used.
func (s *Service) SetMail(server *mailer.Server, publicURL string) {
	s.mail = mailRoute{server: server, publicURL: publicURL}
}

// SetDemoMail makes the service keep its mail to be read in the app, and send none.
func (s *Service) SetDemoMail(publicURL string) { s.mail = mailRoute{demo: true, publicURL: publicURL} }

// MailSetup tells how mail is delivered.
func (s *Service) MailSetup() *rental.MailSetup {
	setup := &rental.MailSetup{Delivery: rental.DeliveryOff, PublicURL: s.mail.publicURL}
	switch {
	case s.mail.demo:
		setup.Delivery = rental.DeliveryDemo
	case s.mail.server != nil:
		setup.Delivery, setup.From = rental.DeliverySMTP, s.mail.server.From()
	}
	return setup
}

func (s *Service) needMail() error {
	if s.MailSetup().Delivery != rental.DeliveryOff {
		return nil
	}
	return refusal.New(refusal.WrongStatus, "", "Mail is not set up. Start the server with METERBOOK_SMTP_URL and METERBOOK_MAIL_FROM.")
}

// needMailWithLinks is for the mail that is of no use without its link.
func (s *Service) needMailWithLinks() error {
	if err := s.needMail(); err != nil || s.mail.publicURL != "" {
		return err
	}
	return refusal.New(refusal.WrongStatus, "",
		"A request for readings needs a link, and the server does not know its own address. Start it with METERBOOK_PUBLIC_URL.")
}

// UpdateMailSettings stores a new version of the company's settings.
func (s *Service) UpdateMailSettings(ctx context.Context, in rental.MailSettingsUpdateInput, key *string) (*rental.Company, error) {
	var unready error
	switch {
	case in.AskDaysBefore != nil:
		unready = s.needMailWithLinks()
	case in.OnPosting != nil && *in.OnPosting != rental.MailNoInvoices:
		unready = s.needMail()
	}
	if unready != nil {
		return nil, unready
	}
	return write(ctx, s, "mailSettingsUpdate", key, in, func(w *work) (*rental.Company, error) {
		was, err := w.tx.LockSetUp()
		if err != nil {
			return nil, err
		}
		w.subject = "company"
		company := new(*was)
		if err := company.ChangeMailSettings(in); err != nil {
			return nil, err
		}
		return company, w.tx.AddCompanyVersion(company)
	})
}
