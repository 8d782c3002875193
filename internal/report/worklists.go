package report

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/db"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

// The defaults of the arguments of the same names in the schema.
const (
	StaleAfterDays = 45
	WithinPercent  = 10
)

// UnbilledOverage gives a page of overage that no invoice has billed.
func (r *Reader) UnbilledOverage(page rental.PageRequest) (report *reportrow.UnbilledOverageReport, err error) {
	report = &reportrow.UnbilledOverageReport{}
	report.Nodes, report.PageInfo, err = readPage(page, func(w db.ReportWindow, fn func(*reportrow.UnbilledMeter) error) error {
		return r.tx.EachUnbilledMeter(r.scope, w, fn)
	})
	if err == nil {
		report.TotalCount, report.Total, err = r.tx.UnbilledTotal(r.scope)
	}
	return report, err
}

func (r *Reader) staleBefore(days int) (rental.Time, error) {
	// One second more, so that a meter is stale from the moment that the days are up.
	return r.scope.Now - rental.Time(days)*rental.Day + 1, rental.CheckRange("staleAfterDays", days, 0, 36_500)
}

// MissingReadings gives a page of meters that need reading.
func (r *Reader) MissingReadings(staleAfterDays int, page rental.PageRequest) (*reportrow.MissingReadingsReport, error) {
	stale, err := r.staleBefore(staleAfterDays)
	if err != nil {
		return nil, err
	}
	report := &reportrow.MissingReadingsReport{}
	report.Nodes, report.PageInfo, err = readPage(page, func(w db.ReportWindow, fn func(*reportrow.UnreadMeter) error) error {
		return r.tx.EachUnreadMeter(r.scope, stale, w, fn)
	})
	report.TotalCount = len(report.Nodes)
	hasOtherPages := report.PageInfo.HasNextPage || report.PageInfo.HasPreviousPage
	if err == nil && hasOtherPages {
		report.TotalCount, err = r.tx.UnreadCount(r.scope, stale)
	}
	return report, err
}

// OverdueReturns gives a page of lines that should have come back.
func (r *Reader) OverdueReturns(page rental.PageRequest) (report *reportrow.OverdueReturnsReport, err error) {
	report = &reportrow.OverdueReturnsReport{}
	report.Nodes, report.PageInfo, err = readPage(page, func(w db.ReportWindow, fn func(*reportrow.OverdueReturn) error) error {
		return r.tx.EachOverdueReturn(r.scope, w, fn)
	})
	if err == nil {
		report.TotalCount, err = r.tx.OverdueCount(r.scope)
	}
	return report, err
}

// ServiceDue gives a page of services that are due or nearly.
func (r *Reader) ServiceDue(withinPercent int, page rental.PageRequest) (*reportrow.ServiceDueReport, error) {
	due, err := r.dueServices(withinPercent)
	if err != nil {
		return nil, err
	}
	report := &reportrow.ServiceDueReport{TotalCount: len(due)}
	report.Nodes, report.PageInfo, err = readPage(page, func(w db.ReportWindow, fn func(*reportrow.DueService) error) error {
		if w.After != nil {
			due = slices.DeleteFunc(due, func(s *reportrow.DueService) bool { return compareMarks(s.Mark, *w.After) <= 0 })
		}
		return each(due[:min(len(due), w.Limit)], fn)
	})
	return report, err
}

// dueServices sorts by the part of each interval that is left, so that hours and pages can share a list.
func (r *Reader) dueServices(withinPercent int) (due []*reportrow.DueService, err error) {
	if r.scope.From != nil || r.scope.To != nil {
		return nil, refusal.Invalid("filter", "Service falls due by the meter, not by date. Leave out from and to.")
	}
	if err := rental.CheckRange("withinPercent", withinPercent, 0, 100); err != nil {
		return nil, err
	}
	near, furthest := decimal.New(int64(withinPercent), -2), decimal.New(-1, 12)
	err = r.tx.EachServiceNearlyDue(r.scope, withinPercent, func(s *reportrow.DueService) error {
		if left := s.Remaining(); left.LessThanOrEqual(s.Every.Mul(near)) {
			shareLeft := decimal.Max(left.Div(s.Every), furthest)
			s.Mark = reportrow.Mark{SortValue: shareLeft.Shift(6).IntPart(), SortID: int64(s.ServiceIntervalID)}
			due = append(due, s)
		}
		return nil
	})
	slices.SortFunc(due, func(a, b *reportrow.DueService) int { return compareMarks(a.Mark, b.Mark) })
	return due, err
}

func compareMarks(a, b reportrow.Mark) int {
	return cmp.Or(cmp.Compare(a.SortValue, b.SortValue), cmp.Compare(a.SortID, b.SortID))
}

// BalancesByAge gives a page of customers' balances.
func (r *Reader) BalancesByAge(page rental.PageRequest) (report *reportrow.BalancesReport, err error) {
	report = &reportrow.BalancesReport{}
	report.Nodes, report.PageInfo, err = readPage(page, func(w db.ReportWindow, fn func(*reportrow.CustomerBalance) error) error {
		return r.tx.EachCustomerBalance(r.scope, w, fn)
	})
	if err == nil {
		report.Total, err = r.tx.AgedTotal(r.scope)
	}
	return report, err
}

// MeterJournal gives a page of assessments and reversals.
func (r *Reader) MeterJournal(page rental.PageRequest) (journal *reportrow.JournalEntryConnection, err error) {
	journal = &reportrow.JournalEntryConnection{}
	journal.Nodes, journal.PageInfo, err = readPage(page, func(w db.ReportWindow, fn func(*reportrow.JournalEntry) error) error {
		entries, err := r.tx.JournalEntries(r.scope, w)
		if err != nil {
			return err
		}
		return each(entries, fn)
	})
	return journal, err
}

func each[T any](rows []T, fn func(T) error) error {
	for _, row := range rows {
		if err := fn(row); err != nil {
			return err
		}
	}
	return nil
}
