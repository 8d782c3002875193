package service

import (
	"context"
	"slices"

	"meterbook/db"
	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// QueueRunMail mails those of a billing run's invoices that have not gone yet.
func (s *Service) QueueRunMail(ctx context.Context, in rental.BillingRunSendInput, key *string) (*rental.MailRound, error) {
	if err := s.needMail(); err != nil {
		return nil, err
	}
	return write(ctx, s, "billingRunSend", key, in, func(w *work) (*rental.MailRound, error) {
		run, err := needRow(w, db.BillingRunByID, "billing run", "billingRunId", in.BillingRunID)
		switch {
		case err != nil:
			return nil, err
		case run.Status == rental.RunRunning:
			return nil, refusal.New(refusal.WrongStatus, "billingRunId", "This run is still posting. Send its invoices when it has ended.")
		case run.DryRun:
			return nil, refusal.New(refusal.WrongStatus, "billingRunId", "A dry run posts no invoices. Make the real run, and send that.")
		}
		invoiceIDs, err := w.tx.RunInvoiceIDs(run.ID)
		if err != nil {
			return nil, err
		}
		var mails []*rental.Mail
		for part := range slices.Chunk(invoiceIDs, 2000) {
			invoices, err := db.InvoiceByID.Rows(w.tx, part)
			if err != nil {
				return nil, err
			}
			for _, invoice := range invoices {
				mails = append(mails, rental.MailOfInvoice(invoice))
			}
		}
		return w.queueRound(mails, func(_, latest *rental.Mail) bool { return latest.Status != rental.MailFailed })
	})
}

// QueueStatementsMail mails every statement that has anything to tell, unless the same one has gone.
func (s *Service) QueueStatementsMail(ctx context.Context, in rental.StatementsSendInput, key *string) (*rental.MailRound, error) {
	if err := s.needMail(); err != nil {
		return nil, err
	}
	// Reading every account takes long, so it is done before the write.
	var mails []*rental.Mail
	err := s.read(ctx, func(tx *db.Tx) error {
		draft, err := (&work{tx: tx, now: s.Now()}).statementMail(in.From, in.Through)
		if err != nil {
			return err
		}
		return tx.EachAccount(db.ReportScope{}, func(c *rental.Customer, account *rental.Account) error {
			if !account.Statement(c.ID, draft.From, *draft.Through).Empty() {
				m := draft
				m.RecordID, m.CustomerID = c.ID, c.ID
				mails = append(mails, &m)
			}
			return nil
		})
	})
	if err != nil {
		return nil, while("finding who has a statement", err)
	}
	return write(ctx, s, "statementsSend", key, in, func(w *work) (*rental.MailRound, error) {
		w.subject = "statements"
		return w.queueRound(mails, func(m, latest *rental.Mail) bool {
			return latest.Status != rental.MailFailed && sameDay(m.From, latest.From) && sameDay(m.Through, latest.Through)
		})
	})
}

func sameDay(a, b *calc.Date) bool { return slices.Equal(given(a), given(b)) }

// queueRound queues mails of one kind to their customers. It leaves out each for which its record's latest mail already serves.
func (w *work) queueRound(mails []*rental.Mail, serves func(m, latest *rental.Mail) bool) (*rental.MailRound, error) {
	round := &rental.MailRound{}
	if len(mails) == 0 {
		return round, nil
	}
	// The lock keeps two rounds from each finding that the other has sent nothing.
	if _, err := w.tx.LockSetUp(); err != nil {
		return nil, err
	}
	var records, customerIDs ids
	for _, m := range mails {
		records, customerIDs = append(records, m.RecordID), append(customerIDs, m.CustomerID)
	}
	latest, err := w.tx.LatestMails(mails[0].Kind, records)
	if err != nil {
		return nil, while("looking for earlier mail", err)
	}
	slices.Sort(customerIDs)
	customers, err := db.CustomerByID.Grouped(w.tx, slices.Compact(customerIDs))
	if err != nil {
		return nil, while("reading the customers' addresses", err)
	}
	var added []*rental.Mail
	for _, draft := range mails {
		if earlier := latest[draft.RecordID]; earlier != nil && serves(draft, earlier) {
			round.AlreadySent++
			continue
		}
		m := new(*draft)
		m.Queue(customers[m.CustomerID][0], w.now, w.actor.Name)
		if m.Status == rental.MailQueued {
			round.Queued++
		} else {
			round.NoAddress++
		}
		added = append(added, m)
	}
	return round, while("queueing the mail", w.tx.AddMails(added))
}
