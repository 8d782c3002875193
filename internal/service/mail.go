package service

import (
	"context"
	"strings"

	"meterbook/db"
	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// QueueInvoiceMail mails an invoice or a credit note.
func (s *Service) QueueInvoiceMail(ctx context.Context, in rental.InvoiceSendInput, key *string) (*rental.Mail, error) {
	return s.queueOne(ctx, "invoiceSend", key, in, in.To, func(w *work) (*rental.Mail, error) {
		invoice, err := needRow(w, db.InvoiceByID, "invoice", "invoiceId", in.InvoiceID)
		if err != nil {
			return nil, err
		}
		return rental.MailOfInvoice(invoice), nil
	})
}

// QueueAgreementMail mails a contract's latest agreement.
func (s *Service) QueueAgreementMail(ctx context.Context, in rental.AgreementSendInput, key *string) (*rental.Mail, error) {
	return s.queueOne(ctx, "agreementSend", key, in, in.To, func(w *work) (*rental.Mail, error) {
		c, err := needRow(w, db.ContractByID, "contract", "contractId", in.ContractID)
		if err != nil {
			return nil, err
		}
		if c.Status == rental.Cancelled {
			return nil, refusal.New(refusal.WrongStatus, "contractId", "Contract %s is cancelled, so it has no agreement to send.", c.Number)
		}
		m := &rental.Mail{Kind: rental.AgreementMail, RecordID: c.ID, CustomerID: c.CustomerID, Title: "Agreement " + c.Number}
		latest, err := db.AgreementsOfContract.Row(w.tx, c.ID)
		if latest != nil {
			m.AgreementVersion = int64(latest.Version)
		}
		return m, err
	})
}

// QueueReceiptMail mails a receipt.
func (s *Service) QueueReceiptMail(ctx context.Context, in rental.ReceiptSendInput, key *string) (*rental.Mail, error) {
	return s.queueOne(ctx, "receiptSend", key, in, in.To, func(w *work) (*rental.Mail, error) {
		r, err := needRow(w, db.ReceiptByID, "receipt", "receiptId", in.ReceiptID)
		if err != nil {
			return nil, err
		}
		document, err := receiptDocument(w.tx, r.ID)
		if err != nil {
			return nil, err
		}
		return &rental.Mail{Kind: rental.ReceiptMail, RecordID: r.ID, CustomerID: r.CustomerID, Title: "Receipt " + document.Number}, nil
	})
}

// QueueStatementMail mails one customer's statement.
func (s *Service) QueueStatementMail(ctx context.Context, in rental.StatementSendInput, key *string) (*rental.Mail, error) {
	return s.queueOne(ctx, "statementSend", key, in, in.To, func(w *work) (*rental.Mail, error) {
		if _, err := needRow(w, db.CustomerByID, "customer", "customerId", in.CustomerID); err != nil {
			return nil, err
		}
		m, err := w.statementMail(in.From, in.Through)
		m.RecordID, m.CustomerID = in.CustomerID, in.CustomerID
		return &m, err
	})
}

// statementMail gives a statement's mail, for no customer yet.
func (w *work) statementMail(from, through *calc.Date) (rental.Mail, error) {
	company, err := w.tx.Company()
	if err != nil {
		return rental.Mail{}, err
	}
	today := w.now.Date(company.Zone())
	if through == nil {
		through = &today
	}
	switch {
	case *through > today:
		err = refusal.Invalid("through", "A statement cannot run into the future. Give today or an earlier day.")
	case from != nil && *from > *through:
		err = refusal.Invalid("from", "The first day is after the last. Give %s or an earlier day.", through.Long())
	}
	return rental.Mail{Kind: rental.StatementMail, Title: "Statement to " + company.Locale.Date(*through), From: from, Through: through}, err
}

// ResendMail queues the same thing as a new mail. One that is still queued, for the same addresses, is only tried sooner.
func (s *Service) ResendMail(ctx context.Context, in rental.MailResendInput, key *string) (*rental.Mail, error) {
	if err := s.needMail(); err != nil {
		return nil, err
	}
	return write(ctx, s, "mailResend", key, in, func(w *work) (*rental.Mail, error) {
		old, err := needRow(w, db.MailByID, "mail", "mailId", in.MailID)
		if err != nil {
			return nil, err
		}
		sameAddresses := in.To == nil || strings.TrimSpace(*in.To) == old.To
		if old.Status == rental.MailQueued && sameAddresses {
			old.NextAttemptAt = &w.now
			return old, w.tx.HurryMail(old.ID, w.now)
		}
		to := in.To
		if to == nil && !old.ToCustomer {
			to = &old.To
		}
		again := &rental.Mail{
			Kind: old.Kind, RecordID: old.RecordID, CustomerID: old.CustomerID, Title: old.Title,
			AgreementVersion: old.AgreementVersion, From: old.From, Through: old.Through,
		}
		if err := w.queueTo(again, to); err != nil {
			return nil, err
		}
		if again.AsksForReadings() && !again.ToCustomer {
			return nil, refusal.Invalid("to",
				"This mail's link opens all of the customer's invoices, so it goes to the customer's own addresses. Add this one to the customer.")
		}
		return again, nil
	})
}

// queueOne is an action that queues the one mail that draft gives.
func (s *Service) queueOne(
	ctx context.Context, action string, key *string, input any, to *string, draft func(*work) (*rental.Mail, error),
) (*rental.Mail, error) {
	if err := s.needMail(); err != nil {
		return nil, err
	}
	return write(ctx, s, action, key, input, func(w *work) (*rental.Mail, error) {
		m, err := draft(w)
		if err != nil {
			return nil, err
		}
		return m, w.queueTo(m, to)
	})
}

func (w *work) queueTo(m *rental.Mail, to *string) error {
	customer, err := db.CustomerByID.Row(w.tx, m.CustomerID)
	if err != nil {
		return err
	}
	if err := m.QueueTo(to, customer, w.now, w.actor.Name); err != nil {
		return err
	}
	return while("queueing the mail", w.tx.AddMail(m))
}

// needRow finds the record that an action is about, and names it in the audit trail.
func needRow[T any](w *work, by db.Lookup[T], noun, field string, id rental.ID) (*T, error) {
	w.subject = noun + " " + id.String()
	row, err := by.Row(w.tx, id)
	if row == nil && err == nil {
		return nil, refusal.New(refusal.NotFound, field, "There is no %s with id %s. Look it up again.", noun, id)
	}
	return row, err
}
