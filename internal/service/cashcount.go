package service

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"meterbook/internal/refusal"
	"meterbook/internal/rental"
	"meterbook/internal/report"
	"meterbook/internal/reportrow"
)

// RecordCashCount stores what a drawer held, and gives that day's cash-up.
func (s *Service) RecordCashCount(ctx context.Context, in rental.CashCountInput, key *string) (*reportrow.CashUp, error) {
	return write(ctx, s, "cashCountRecord", key, in, func(w *work) (*reportrow.CashUp, error) {
		company, err := w.tx.LockSetUp()
		if err != nil {
			return nil, err
		}
		count, err := w.newCashCount(company, in)
		if err != nil {
			return nil, err
		}
		w.subject = "cash-up " + string(count.Day)
		if err := w.checkClerk(count); err != nil {
			return nil, err
		}
		if err := w.tx.AddCashCount(count); err != nil {
			return nil, err
		}
		reader, err := report.NewReader(w.tx, reportrow.ReportFilter{}, w.now)
		if err != nil {
			return nil, err
		}
		return reader.CashUp(&count.Day)
	})
}

func (w *work) newCashCount(company *rental.Company, in rental.CashCountInput) (*rental.CashCount, error) {
	today := company.BusinessDay(w.now)
	day := *cmp.Or(in.Day, &today)
	if day > today {
		return nil, refusal.Invalid("day", "%s has not come yet. Give today or an earlier day.", day.Long())
	}
	openingFloat, badFloat := company.Money().Amount("openingFloat", in.OpeningFloat)
	counted, badCount := company.Money().Amount("counted", in.Counted)
	count := &rental.CashCount{
		Day: day, Clerk: in.Clerk, OpeningFloat: openingFloat, Counted: counted, Note: strings.TrimSpace(in.Note),
		RecordedAt: w.now, RecordedBy: w.actor.Name,
	}
	return count, refusal.First(company.CheckOpen("day", day), badFloat, badCount, rental.CheckText("note", in.Note))
}

// checkClerk refuses a mistyped name, whose drawer would seem to hold all its cash too much.
func (w *work) checkClerk(count *rental.CashCount) error {
	if count.Clerk == "" || count.Clerk == w.actor.Name {
		return nil
	}
	takings, err := w.tx.TakingsOn(count.Day)
	if err != nil || slices.ContainsFunc(takings, func(row *reportrow.CashUpRow) bool { return *row.Clerk == count.Clerk }) {
		return err
	}
	return refusal.New(refusal.NotFound, "clerk", "%.40q took no money on %s. Give a clerk from that day's cash-up, or leave it out.",
		count.Clerk, count.Day.Long())
}
