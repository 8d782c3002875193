package report

import (
	"cmp"
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

// Revenue lists the first groups by revenue. The interval and the grouping may be empty.
func (r *Reader) Revenue(interval reportrow.ReportInterval, by reportrow.RevenueGrouping, first int) (*reportrow.RevenueReport, error) {
	if by == "" {
		return r.revenueOverTime(interval)
	}
	report, err := r.revenueOverTime("")
	if err != nil {
		return nil, err
	}
	var customers []rental.ID
	if scope, _ := r.dated(); by == reportrow.ByCustomer && !scope.Narrow() {
		if customers, err = r.tx.TopCustomers(scope, first); err != nil {
			return nil, err
		}
	}
	type group struct {
		rows []*reportrow.RevenueRow
		sum  calc.Revenue
	}
	var groups []*group
	if err := r.eachRevenueRow(interval, by, customers, func(row *reportrow.RevenueRow) error {
		if n := len(groups); n == 0 || groups[n-1].rows[0].Code != row.Code || groups[n-1].rows[0].Label != row.Label {
			groups = append(groups, &group{})
		}
		g := groups[len(groups)-1]
		g.rows, g.sum = append(g.rows, row), g.sum.Plus(row.Revenue)
		return nil
	}); err != nil {
		return nil, err
	}
	slices.SortStableFunc(groups, func(a, b *group) int { return cmp.Compare(b.sum.Net(), a.sum.Net()) })
	report.Rows, report.Others = nil, report.Total
	for _, g := range groups[:min(first, len(groups))] {
		report.Rows, report.Others = append(report.Rows, g.rows...), report.Others.Minus(g.sum)
	}
	return report, nil
}

// revenueOverTime has a row for every interval, so that a chart has no holes.
func (r *Reader) revenueOverTime(interval reportrow.ReportInterval) (*reportrow.RevenueReport, error) {
	_, days := r.dated()
	intervals, err := intervalsOf(days, interval)
	if err != nil {
		return nil, err
	}
	report, found := &reportrow.RevenueReport{Days: days}, map[reportrow.Days]calc.Revenue{}
	err = r.eachRevenueRow(interval, "", nil, func(row *reportrow.RevenueRow) error {
		found[row.Days], report.Total = row.Revenue, report.Total.Plus(row.Revenue)
		return nil
	})
	for _, days := range intervals {
		report.Rows = append(report.Rows, &reportrow.RevenueRow{Days: days, Revenue: found[days]})
	}
	return report, err
}

func (r *Reader) eachRevenueRow(
	interval reportrow.ReportInterval, by reportrow.RevenueGrouping, customers []rental.ID, fn func(*reportrow.RevenueRow) error,
) error {
	scope, days := r.dated()
	known := map[calc.Date]reportrow.Days{}
	return r.tx.EachRevenueRow(scope, interval, by, customers, func(row *reportrow.RevenueRow) error {
		if _, ok := known[row.From]; !ok {
			known[row.From] = intervalOf(row.From, interval, days)
		}
		row.Days = known[row.From]
		return fn(row)
	})
}
