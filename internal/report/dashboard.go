package report

import "meterbook/internal/reportrow"

// Dashboard gives the headline figures. The reader must have no filter.
func (r *Reader) Dashboard() (*reportrow.Dashboard, error) {
	revenue, err := r.revenueOverTime(reportrow.ByMonth)
	if err != nil {
		return nil, err
	}
	balance, err := r.tx.AgedTotal(r.scope)
	if err != nil {
		return nil, err
	}
	months := revenue.Rows
	d := &reportrow.Dashboard{
		Today:               r.scope.Today(),
		RevenueThisMonth:    months[len(months)-1].Revenue.Net(),
		RevenueLastMonth:    months[len(months)-2].Revenue.Net(),
		RevenueTwelveMonths: revenue.Total.Net(),
		BalanceDue:          balance.Total(),
		BalanceOverdue:      balance.Overdue(),
	}
	_, d.UnbilledOverage, err = r.tx.UnbilledTotal(r.scope)
	if err != nil {
		return nil, err
	}
	d.UnitsOut, d.UnitsInFleet, err = r.tx.FleetCounts()
	if err != nil {
		return nil, err
	}
	d.OverdueReturns, err = r.tx.OverdueCount(r.scope)
	if err != nil {
		return nil, err
	}
	stale, err := r.staleBefore(StaleAfterDays)
	if err != nil {
		return nil, err
	}
	d.MissingReadings, err = r.tx.UnreadCount(r.scope, stale)
	return d, err
}
