package service

import (
	"context"

	"meterbook/db"
	"meterbook/internal/calc"
	"meterbook/internal/journal"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

// Journal reads some days of the journal from one snapshot. Either date may be nil.
func (s *Service) Journal(ctx context.Context, from, to *calc.Date, fn func(*journal.Journal) error) error {
	return s.read(ctx, func(tx *db.Tx) error {
		j, err := journal.Open(tx, from, to)
		if err != nil {
			return err
		}
		return fn(j)
	})
}

// UpdateChartOfAccounts changes the accounts of all days that are not closed.
func (s *Service) UpdateChartOfAccounts(ctx context.Context, in rental.ChartOfAccountsInput, key *string) (*reportrow.Chart, error) {
	return write(ctx, s, "chartOfAccountsUpdate", key, in, func(w *work) (*reportrow.Chart, error) {
		w.subject = "journal"
		if _, err := w.tx.LockSetUp(); err != nil {
			return nil, err
		}
		chart, err := w.tx.ChartOfAccounts()
		if err != nil {
			return nil, err
		}
		if err := chart.Change(in); err != nil {
			return nil, err
		}
		if err := w.tx.AddChartOfAccounts(chart); err != nil {
			return nil, err
		}
		j, err := journal.Open(w.tx, nil, nil)
		if err != nil {
			return nil, err
		}
		return j.Chart()
	})
}

// JournalClosings is oldest first.
func (s *Service) JournalClosings(ctx context.Context) (closings []*rental.JournalClosing, err error) {
	err = s.read(ctx, func(tx *db.Tx) error {
		closings, err = tx.JournalClosings()
		return err
	})
	return closings, while("reading the journal's closings", err)
}

// CloseJournal moves the closing date on. It holds the ledger's lock, so no posting can slip into the days that it closes.
func (s *Service) CloseJournal(ctx context.Context, in rental.JournalCloseInput, key *string) (*rental.Company, error) {
	return write(ctx, s, "journalClose", key, in, func(w *work) (*rental.Company, error) {
		w.subject = "journal"
		company, err := w.tx.LockSetUp()
		if err != nil {
			return nil, err
		}
		if in.Through >= w.now.Date(company.Zone()) {
			return nil, refusal.Invalid("through", "%s is not over yet. Close through yesterday at the latest.", in.Through.Long())
		}
		if company.IsClosed(in.Through) {
			return nil, refusal.New(refusal.WrongStatus, "through", "The journal is already closed through %s. Give a later day.",
				company.ClosedThrough.Long())
		}
		if err := w.addClosing(company.ClosedThrough, in.Through); err != nil {
			return nil, while("storing the closing", err)
		}
		company.ClosedThrough = &in.Through
		return company, w.tx.AddCompanyVersion(company)
	})
}

func (w *work) addClosing(closedBefore *calc.Date, through calc.Date) error {
	var after calc.Date
	if closedBefore != nil {
		after = *closedBefore
	}
	chart, err := w.tx.ChartOfAccounts()
	if err != nil {
		return err
	}
	facts, err := w.tx.CountJournalFacts(after, through)
	if err != nil {
		return err
	}
	closing := &rental.JournalClosing{Through: through, Accounts: *chart, Facts: facts, ClosedAt: w.now, ClosedBy: w.actor.Name}
	return w.tx.AddJournalClosing(closing, after)
}

// ReopenJournal takes the latest closing back. Its days then follow today's accounts and names again.
func (s *Service) ReopenJournal(ctx context.Context, in rental.JournalReopenInput, key *string) (*rental.Company, error) {
	return write(ctx, s, "journalReopen", key, in, func(w *work) (*rental.Company, error) {
		w.subject = "journal"
		if err := rental.Required("reason", in.Reason); err != nil {
			return nil, err
		}
		company, err := w.tx.LockSetUp()
		if err != nil {
			return nil, err
		}
		closings, err := w.tx.JournalClosings()
		if err != nil {
			return nil, err
		}
		if len(closings) == 0 {
			return nil, refusal.New(refusal.WrongStatus, "through", "No day is closed, so there is nothing to reopen.")
		}
		latest, earlier := closings[len(closings)-1], closings[:len(closings)-1]
		if latest.Through != in.Through {
			return nil, refusal.New(refusal.NotLatest, "through", "The latest closing is through %s. Reopen that one.", latest.Through.Long())
		}
		if err := w.tx.DeleteJournalClosing(latest.ID); err != nil {
			return nil, err
		}
		company.ClosedThrough = nil
		if len(earlier) > 0 {
			company.ClosedThrough = &earlier[len(earlier)-1].Through
		}
		return company, w.tx.AddCompanyVersion(company)
	})
}
