package report

import (
	"cmp"
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

// startOf gives a day's first instant, or now if that is sooner: time to come counts for nothing.
func (r *Reader) startOf(day calc.Date) rental.Time {
	return min(rental.TimeOf(day.Start(r.scope.Zone)), r.scope.Now)
}

// Utilisation gives the fleet's time in every interval.
func (r *Reader) Utilisation(interval reportrow.ReportInterval) (*reportrow.UtilisationReport, error) {
	scope, days := r.dated()
	intervals, err := intervalsOf(days, interval)
	if err != nil {
		return nil, err
	}
	bounds := []rental.Time{r.startOf(days.From)}
	for _, days := range intervals {
		bounds = append(bounds, r.startOf(days.To.AddDays(1)))
	}
	times, err := r.tx.Utilisation(scope, bounds)
	report := &reportrow.UtilisationReport{Days: days}
	for i, u := range times {
		report.Rows = append(report.Rows, &reportrow.UtilisationRow{Days: intervals[i], Utilisation: u})
		report.Total = calc.Utilisation{Out: report.Total.Out + u.Out, InFleet: report.Total.InFleet + u.InFleet}
	}
	return report, err
}

// UtilisationByClass gives each class's time over the whole range, by name.
func (r *Reader) UtilisationByClass() ([]*reportrow.ClassUtilisation, error) {
	scope, days := r.dated()
	classes, err := r.tx.UtilisationByClass(scope, r.startOf(days.From), r.startOf(days.To.AddDays(1)))
	slices.SortFunc(classes, func(a, b *reportrow.ClassUtilisation) int {
		return cmp.Or(cmp.Compare(rental.Fold(a.Label), rental.Fold(b.Label)), cmp.Compare(a.Code, b.Code))
	})
	return classes, err
}
