// Package reportrow holds the filters and rows of reports. Package db fills them, and package report shapes them.
package reportrow

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// ReportFilter narrows a report. Both dates are included.
type ReportFilter struct {
	From, To    *calc.Date
	CustomerID  *rental.ID
	ClassID     *rental.ID
	ContractID  *rental.ID
	EquipmentID *rental.ID
}

// Narrow reports whether the filter leaves only a few contracts.
func (f ReportFilter) Narrow() bool {
	return f.CustomerID != nil || f.ContractID != nil || f.EquipmentID != nil
}

// ReportInterval is the length of a report's row. The empty one is the whole range.
type ReportInterval string

// The intervals. A week starts on Monday.
const (
	ByDay   ReportInterval = "DAY"
	ByWeek  ReportInterval = "WEEK"
	ByMonth ReportInterval = "MONTH"
)

// Days is a range of days, with both ends included.
type Days struct{ From, To calc.Date }

// RevenueGrouping is what revenue is grouped by. The empty one is no groups.
type RevenueGrouping string

// The groupings.
const (
	ByClass        RevenueGrouping = "CLASS"
	ByCustomer     RevenueGrouping = "CUSTOMER"
	BySalesAccount RevenueGrouping = "SALES_ACCOUNT"
)

// RevenueReport has rows that, with Others, add up to Total.
type RevenueReport struct {
	Days
	Rows []*RevenueRow
	// Others sums the groups that have no row.
	Others, Total calc.Revenue
}

// RevenueRow is one group in one interval.
type RevenueRow struct {
	Days
	// Code is the customer's number or the class's code.
	Code, Label         string
	CustomerID, ClassID *rental.ID
	Revenue             calc.Revenue
}

// UsageReport keeps kinds of meter apart, since hours and pages cannot be added.
type UsageReport struct {
	Days
	Series []*UsageSeries
}

// UsageSeries is the usage of one kind of meter.
type UsageSeries struct {
	Kind  rental.MeterKind
	Rows  []*UsageRow
	Total calc.Usage
}

// UsageRow is the usage of one interval.
type UsageRow struct {
	Days
	Usage calc.Usage
}

// AllowanceSide is an end of the allowance ranking.
type AllowanceSide string

// The two ends.
const (
	OverAllowance  AllowanceSide = "OVER"
	UnderAllowance AllowanceSide = "UNDER"
)

// Distance is how far usage lies to this side of its allowance. It is negative on the other side.
func (s AllowanceSide) Distance(u calc.Usage) decimal.Decimal {
	if s == UnderAllowance {
		return u.Difference().Neg()
	}
	return u.Difference()
}

// CustomerRef names the customer of a report's row.
type CustomerRef struct {
	CustomerID                   rental.ID
	CustomerNumber, CustomerName string
}

// CustomerUsage is one place in the allowance ranking.
type CustomerUsage struct {
	CustomerRef
	Usage calc.Usage
}

// UtilisationReport is the fleet's time over a range of days.
type UtilisationReport struct {
	Days
	Rows  []*UtilisationRow
	Total calc.Utilisation
}

// UtilisationRow is the fleet's time in one interval.
type UtilisationRow struct {
	Days
	Utilisation calc.Utilisation
}

// ClassUtilisation is one class's time.
type ClassUtilisation struct {
	ClassID     *rental.ID
	Code, Label string
	Utilisation calc.Utilisation
}

// Dashboard is the headline figures.
type Dashboard struct {
	Today                                                   calc.Date
	RevenueThisMonth, RevenueLastMonth, RevenueTwelveMonths calc.Amount
	// UnbilledOverage is what readings have earned and no invoice has billed yet.
	UnbilledOverage, BalanceDue, BalanceOverdue calc.Amount
	UnitsOut, UnitsInFleet                      int64
	OverdueReturns, MissingReadings             int
}

// PercentOut is nil with no fleet.
func (d *Dashboard) PercentOut() *calc.Figure {
	return calc.Utilisation{Out: d.UnitsOut, InFleet: d.UnitsInFleet}.Percent()
}
