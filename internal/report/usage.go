package report

import (
	"cmp"
	"maps"
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

// Usage gives a series for each kind of meter, the one with most charges first.
func (r *Reader) Usage(interval reportrow.ReportInterval) (*reportrow.UsageReport, error) {
	scope, days := r.dated()
	intervals, err := intervalsOf(days, interval)
	if err != nil {
		return nil, err
	}
	found, err := r.tx.UsageByDay(scope)
	if err != nil {
		return nil, err
	}
	byKind, charges := map[rental.MeterKind]*reportrow.UsageSeries{}, map[rental.MeterKind]int64{}
	for _, sum := range found {
		series := byKind[sum.Kind]
		if series == nil {
			series = &reportrow.UsageSeries{Kind: sum.Kind}
			for _, days := range intervals {
				series.Rows = append(series.Rows, &reportrow.UsageRow{Days: days})
			}
			byKind[sum.Kind] = series
		}
		i, _ := slices.BinarySearchFunc(intervals, sum.Day, func(d reportrow.Days, day calc.Date) int { return cmp.Compare(d.To, day) })
		series.Rows[i].Usage, series.Total = series.Rows[i].Usage.Plus(sum.Usage), series.Total.Plus(sum.Usage)
		charges[sum.Kind] += sum.Charges
	}
	return &reportrow.UsageReport{Days: days, Series: slices.SortedFunc(maps.Values(byKind), func(a, b *reportrow.UsageSeries) int {
		return cmp.Or(cmp.Compare(charges[b.Kind], charges[a.Kind]), cmp.Compare(a.Kind, b.Kind))
	})}, nil
}

// AllowanceRanking gives the first customers to one side of their allowance, furthest first.
func (r *Reader) AllowanceRanking(kind rental.MeterKind, side reportrow.AllowanceSide, first int) ([]*reportrow.CustomerUsage, error) {
	var customers []rental.ID
	if scope, _ := r.dated(); !scope.Narrow() {
		var err error
		if customers, err = r.tx.FurthestFromAllowance(scope, kind, side, first); err != nil {
			return nil, err
		}
	}
	ranking, err := r.rankUsage(kind, side, customers)
	return ranking[:min(first, len(ranking))], err
}

// rankUsage ranks the given customers, or with nil all of them.
func (r *Reader) rankUsage(kind rental.MeterKind, side reportrow.AllowanceSide, customers []rental.ID) ([]*reportrow.CustomerUsage, error) {
	scope, _ := r.dated()
	found, err := r.tx.UsageByCustomer(scope, kind, customers)
	if err != nil {
		return nil, err
	}
	usage := map[rental.ID]calc.Usage{}
	for _, sum := range found {
		usage[sum.CustomerID] = usage[sum.CustomerID].Plus(sum.Usage)
	}
	maps.DeleteFunc(usage, func(_ rental.ID, u calc.Usage) bool { return side.Distance(u).Sign() <= 0 })
	refs, err := r.tx.CustomerRefs(slices.Collect(maps.Keys(usage)))
	ranking := make([]*reportrow.CustomerUsage, 0, len(usage))
	for id, u := range usage {
		ranking = append(ranking, &reportrow.CustomerUsage{CustomerRef: refs[id], Usage: u})
	}
	slices.SortFunc(ranking, func(a, b *reportrow.CustomerUsage) int {
		return cmp.Or(side.Distance(b.Usage).Cmp(side.Distance(a.Usage)), cmp.Compare(a.CustomerID, b.CustomerID))
	})
	return ranking, err
}
