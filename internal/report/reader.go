// Package report shapes the database's sums into reports, for the API and for spreadsheets.
package report

import (
	"strings"
	"time"

	"meterbook/db"
	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

// maxIntervals is ten years of days.
const maxIntervals = 3660

// Reader reads reports under one filter from one snapshot.
type Reader struct {
	tx       *db.Tx
	scope    db.ReportScope
	currency calc.Currency
	locale   rental.Locale
}

// NewReader refuses a filter whose dates are reversed or whose ids name nothing.
func NewReader(tx *db.Tx, filter reportrow.ReportFilter, now rental.Time) (*Reader, error) {
	if filter.From != nil && filter.To != nil && *filter.To < *filter.From {
		return nil, refusal.Invalid("filter.to", "%s is before the first day, %s. Swap them.", *filter.To, *filter.From)
	}
	unknown, err := tx.UnknownInFilter(filter)
	if err != nil {
		return nil, err
	}
	if unknown != "" {
		return nil, refusal.New(refusal.NotFound, "filter."+unknown, "Nothing has this id. Give an id, not a number or a code.")
	}
	company, err := tx.Company()
	if err != nil {
		return nil, err
	}
	return &Reader{tx, db.ReportScope{ReportFilter: filter, Zone: company.Zone(), Now: now}, company.Money(), company.Locale}, nil
}

// methodName gives all spellings of a payment method one name, in the company's own.
func (r *Reader) methodName(method string) string { return r.locale.Spell(rental.MethodName(method)) }

// WithoutFilter is for callers whose dates and ids are arguments of their own. It takes "filter." off a refusal's field.
func WithoutFilter(err error) error {
	if refused := refusal.From(err); refused != nil {
		refused.Field = strings.TrimPrefix(refused.Field, "filter.")
	}
	return err
}

// dated fills in the dates of a report over time: up to today, and twelve calendar months in all.
func (r *Reader) dated() (db.ReportScope, reportrow.Days) {
	s := r.scope
	if s.To == nil {
		s.To = new(s.Today())
		if s.From != nil {
			s.To = new(max(*s.To, *s.From))
		}
	}
	if s.From == nil {
		s.From = new(monthOf(*s.To).AddMonths(-11))
	}
	return s, reportrow.Days{From: *s.From, To: *s.To}
}

func monthOf(day calc.Date) calc.Date { return day[:len("2026-01-")] + "01" }

// intervalOf gives the day, week or month around a day, cut to the report's days.
func intervalOf(day calc.Date, interval reportrow.ReportInterval, within reportrow.Days) reportrow.Days {
	whole := within
	switch interval {
	case reportrow.ByDay:
		whole = reportrow.Days{From: day, To: day}
	case reportrow.ByWeek:
		monday := day.AddDays(-(int(day.Start(time.UTC).Weekday()) + 6) % 7)
		whole = reportrow.Days{From: monday, To: monday.AddDays(6)}
	case reportrow.ByMonth:
		whole = reportrow.Days{From: monthOf(day), To: monthOf(day).AddMonths(1).AddDays(-1)}
	}
	return reportrow.Days{From: max(whole.From, within.From), To: min(whole.To, within.To)}
}

func intervalsOf(days reportrow.Days, interval reportrow.ReportInterval) ([]reportrow.Days, error) {
	var all []reportrow.Days
	for day := days.From; day <= days.To; day = all[len(all)-1].To.AddDays(1) {
		if len(all) == maxIntervals {
			return nil, refusal.New(refusal.LimitExceeded, "interval",
				"A report has at most %d intervals. Choose a longer interval or fewer days.", maxIntervals)
		}
		all = append(all, intervalOf(day, interval, days))
	}
	return all, nil
}
