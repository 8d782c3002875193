package service

import (
	"bytes"
	"context"
	"errors"
	"io"
	"log/slog"
	"sync"
	"time"

	"meterbook/db"
	"meterbook/internal/fileformat/pdf"
	"meterbook/internal/mailer"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

const (
	// mailClaim is how long a dead worker's mail waits for another. A live worker renews its claim well within that.
	mailClaim        rental.Time = 12
	mailClaimRenewal             = 3 * time.Second
	// linkStandIn is what the stored text has in place of the link.
	linkStandIn = "[link]"
)

// HasDueMail reports whether DeliverNextMail would find any.
func (s *Service) HasDueMail(ctx context.Context) (found bool, err error) {
	err = s.read(ctx, func(tx *db.Tx) error {
		found, err = tx.HasDueMail(s.Now())
		return err
	})
	return found, while("looking for mail to send", err)
}

// DeliverNextMail makes one try at one mail, and reports false if none was due. No transaction is open while it waits for the network.
func (s *Service) DeliverNextMail(ctx context.Context, log *slog.Logger) (found bool, err error) {
	if due, err := s.HasDueMail(ctx); !due || err != nil {
		return false, err
	}
	var m *rental.Mail
	err = s.db.Write(ctx, func(tx *db.Tx) (err error) {
		m, err = tx.ClaimMail(s.Now(), s.Now()+mailClaim)
		return err
	})
	if m == nil || err != nil {
		return false, while("claiming a mail", err)
	}
	release := s.keepClaim(ctx, m.ID, m.Attempts)
	fault, err := s.deliver(ctx, m)
	release()

	switch refused := refusal.From(err); {
	case refused != nil:
		fault = &mailer.Fault{Message: refused.Message, Lasting: true}
	case err != nil:
		log.ErrorContext(ctx, "a mail could not be prepared", "mail", m.ID, "error", err.Error())
		fault = &mailer.Fault{Message: "The mail could not be prepared. The server's log has the cause."}
	}
	if fault != nil {
		m.Fail(fault.Message, fault.Lasting, s.Now())
		log.WarnContext(ctx, "a mail was not sent", "mail", m.ID, "attempt", m.Attempts, "status", m.Status, "fault", m.Fault)
	}
	// The outcome is stored even while the process stops, or a mail that has gone would go again.
	saving, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Minute)
	defer cancel()
	return true, while("recording mail "+m.ID.String(), s.db.Write(saving, func(tx *db.Tx) error { return tx.SaveMailAttempt(m) }))
}

// keepClaim renews a claim until release is called.
func (s *Service) keepClaim(ctx context.Context, id rental.ID, attempt int) (release func()) {
	ctx, cancel := context.WithCancel(ctx)
	var renewing sync.WaitGroup
	renewing.Go(func() {
		for {
			select {
			case <-ctx.Done():
				return
			case <-time.After(mailClaimRenewal):
				// If this keeps failing the claim runs out, and at worst the mail goes twice.
				_ = s.db.Write(ctx, func(tx *db.Tx) error { return tx.ExtendMailClaim(id, attempt, s.Now()+mailClaim) })
			}
		}
	})
	return func() {
		cancel()
		renewing.Wait()
	}
}

// deliver marks the mail as sent, or says why it was not.
func (s *Service) deliver(ctx context.Context, m *rental.Mail) (fault *mailer.Fault, err error) {
	defer db.AsError(&err)
	letter := mailer.Letter{Mail: m}
	err = s.read(ctx, func(tx *db.Tx) error {
		var noCompany, noCustomer error
		letter.Company, noCompany = tx.Company()
		letter.Customer, noCustomer = db.CustomerByID.Row(tx, m.CustomerID)
		return errors.Join(noCompany, noCustomer)
	})
	if err != nil {
		return nil, err
	}
	message, err := s.compose(ctx, letter)
	if err != nil {
		return nil, err
	}
	settings := letter.Company.MailSettings()
	link, err := s.addMailLink(ctx, m, message, settings.LinkDays)
	if err != nil {
		return nil, while("making the mail's link", err)
	}
	m.Subject, m.Body = message.Subject, message.Text(linkStandIn)
	if !s.mail.demo {
		fault = s.mail.server.Send(ctx, message)
	}
	if fault != nil {
		return fault, s.revokeUnsentLink(ctx, link)
	}
	m.Status, m.SentAt, m.NextAttemptAt, m.Fault = rental.MailSent, new(s.Now()), nil, ""
	if s.mail.demo && link != nil {
		m.DemoLink = &message.Link
	}
	if m.Kind == rental.RequestMail {
		m.RemindAt = new(*m.SentAt + rental.Time(settings.RemindAfterDays)*rental.Day)
	}
	return nil, nil
}

// compose words a mail and prints its PDF, as things stand now.
func (s *Service) compose(ctx context.Context, l mailer.Letter) (*mailer.Message, error) {
	switch m := l.Mail; m.Kind {
	case rental.InvoiceMail:
		d, err := s.InvoiceDocument(ctx, m.RecordID)
		if err != nil {
			return nil, err
		}
		return withPDF(l.Invoice(d), func(out io.Writer) error { return pdf.Invoice(out, d) })
	case rental.AgreementMail:
		d, err := s.AgreementDocument(ctx, m.RecordID, m.AgreementVersion)
		if err != nil {
			return nil, err
		}
		return withPDF(l.Agreement(d), func(out io.Writer) error { return pdf.Agreement(out, d) })
	case rental.ReceiptMail:
		d, err := s.ReceiptDocument(ctx, m.RecordID)
		if err != nil {
			return nil, err
		}
		return withPDF(l.Receipt(d), func(out io.Writer) error { return pdf.Receipt(out, d) })
	case rental.StatementMail:
		return s.composeStatement(ctx, l)
	default:
		return s.composeRequest(ctx, l)
	}
}

func (s *Service) composeStatement(ctx context.Context, l mailer.Letter) (*mailer.Message, error) {
	var accounts map[rental.ID]*rental.Account
	err := s.read(ctx, func(tx *db.Tx) (err error) {
		accounts, err = tx.Accounts(ids{l.Customer.ID})
		return err
	})
	if err != nil {
		return nil, while("reading the customer's account", err)
	}
	statement := accounts[l.Customer.ID].Statement(l.Customer.ID, l.Mail.From, *l.Mail.Through)
	file := pdf.NewStatements(l.Company, l.Company.PaperSize, s.Now())
	file.Add(&rental.StatementDocument{Statement: statement, Customer: l.Customer})
	return withPDF(l.Statement(statement), file.Write)
}

func withPDF(message *mailer.Message, write func(io.Writer) error) (*mailer.Message, error) {
	var file bytes.Buffer
	err := write(&file)
	message.PDF = file.Bytes()
	return message, while("printing the PDF", err)
}

// addMailLink gives the message a link of its own, if it should have one. It is made for each try, so that no token is ever stored.
func (s *Service) addMailLink(ctx context.Context, m *rental.Mail, message *mailer.Message, days int) (*rental.CustomerLink, error) {
	if message.Invitation == "" || s.mail.publicURL == "" {
		return nil, nil
	}
	link := &rental.CustomerLink{CustomerID: m.CustomerID, Purpose: m.Title, CreatedBy: m.QueuedBy}
	view := ""
	switch {
	case m.Kind == rental.InvoiceMail:
		view = invoiceView(m.RecordID)
		if !m.ToCustomer { // whoever is sent one invoice sees no more than that
			link.InvoiceID = &m.RecordID
		}
	case !m.ToCustomer:
		return nil, nil
	case m.AsksForReadings():
		view = readingsView
	}
	message.Token = s.issueLink(link, days, view)
	message.Link = *link.URL
	return link, s.db.Write(ctx, func(tx *db.Tx) error { return tx.AddCustomerLink(link) })
}

func (s *Service) revokeUnsentLink(ctx context.Context, link *rental.CustomerLink) error {
	if link == nil || ctx.Err() != nil {
		return nil
	}
	return s.db.Write(ctx, func(tx *db.Tx) error {
		_, err := tx.RevokeCustomerLinks(link.CustomerID, &link.ID, s.Now())
		return err
	})
}
