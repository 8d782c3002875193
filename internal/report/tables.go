package report

import (
	"cmp"

	"meterbook/db"
	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

// Headings, with a width after a colon where the usual one is too narrow.
const (
	customerColumns    = "Customer number,Customer:32,"
	contractColumns    = customerColumns + "Contract,"
	revenueColumns     = "From,To,Code,Name:32,Rent,Base,Overage,Minimums,Credits,Fees,Net:13,Tax,Gross:13"
	usageColumns       = "Kind,Used,Included,Difference,Percent,Amount"
	utilisationColumns = "Days out,Days in fleet,Percent"
	unbilledColumns    = contractColumns + "Unit,Meter:16,Assessed,Next bill on,Amount"
	unreadColumns      = contractColumns + "Unit,Serial:18,Meter:16,Missing,Due on,Last reading,Last read at:18,Days unread"
	overdueColumns     = contractColumns + "Phone:16,Unit,Description:32,Due back at:18,Days overdue"
	serviceColumns     = "Unit,Meter:16,Service:28,Every,Due at LTD,LTD,Remaining"
	balanceColumns     = customerColumns + "Current,1 to 30 days,31 to 60 days,61 to 90 days,Over 90 days,Credit,Total"
)

func customerCells(c reportrow.CustomerRef) []any { return []any{c.CustomerNumber, c.CustomerName} }

func contractCells(c reportrow.ContractRef) []any {
	return append(customerCells(c.CustomerRef), c.ContractNumber)
}

func (t *table) revenue(o Options) error {
	write := func(row *reportrow.RevenueRow) error {
		r := row.Revenue
		return t.row(row.From, row.To, row.Code, row.Label, r.Rent, r.Base, r.Overage, r.Minimums, r.Credits,
			r.Fees, r.Net(), r.Tax, r.Gross())
	}
	if o.GroupBy != "" {
		return t.eachRevenueRow(o.Interval, o.GroupBy, nil, write)
	}
	report, err := t.revenueOverTime(o.Interval)
	if err != nil {
		return err
	}
	return each(report.Rows, write)
}

func usageCells(kind rental.MeterKind, u calc.Usage) []any {
	return []any{kind, u.Used, u.Included, u.Difference(), given(u.Percent()), u.Amount}
}

func (t *table) usage(o Options) error {
	report, err := t.Usage(cmp.Or(o.Interval, reportrow.ByMonth))
	if err != nil {
		return err
	}
	return each(report.Series, func(s *reportrow.UsageSeries) error {
		return each(s.Rows, func(row *reportrow.UsageRow) error { return t.row(row.From, row.To, usageCells(s.Kind, row.Usage)) })
	})
}

func (t *table) allowanceRanking(o Options) error {
	switch {
	case o.Kind == "":
		return refusal.Invalid("kind", "Hours and pages cannot be ranked together. Give a kind, such as HOURS or USES.")
	case o.Side == "":
		return refusal.Invalid("side", "Give OVER or UNDER.")
	}
	ranking, err := t.rankUsage(o.Kind, o.Side, nil)
	if err != nil {
		return err
	}
	return each(ranking, func(c *reportrow.CustomerUsage) error {
		return t.row(customerCells(c.CustomerRef), usageCells(o.Kind, c.Usage))
	})
}

func utilisationCells(u calc.Utilisation) []any {
	return []any{u.DaysOut(), u.DaysInFleet(), given(u.Percent())}
}

func (t *table) utilisation(o Options) error {
	report, err := t.Utilisation(cmp.Or(o.Interval, reportrow.ByMonth))
	if err != nil {
		return err
	}
	return each(report.Rows, func(row *reportrow.UtilisationRow) error {
		return t.row(row.From, row.To, utilisationCells(row.Utilisation))
	})
}

func (t *table) utilisationByClass(Options) error {
	classes, err := t.UtilisationByClass()
	if err != nil {
		return err
	}
	return each(classes, func(c *reportrow.ClassUtilisation) error {
		return t.row(c.Code, c.Label, utilisationCells(c.Utilisation))
	})
}

func (t *table) unbilledOverage(Options) error {
	return t.tx.EachUnbilledMeter(t.scope, db.WholeReport, func(m *reportrow.UnbilledMeter) error {
		return t.row(contractCells(m.ContractRef), m.UnitNumber, m.MeterName, m.Assessed, given(m.NextBillOn), m.Amount)
	})
}

func (t *table) missingReadings(o Options) error {
	stale, err := t.staleBefore(o.StaleAfterDays)
	if err != nil {
		return err
	}
	return t.tx.EachUnreadMeter(t.scope, stale, db.WholeReport, func(m *reportrow.UnreadMeter) error {
		return t.row(contractCells(m.ContractRef), m.UnitNumber, m.Serial, m.MeterName, m.Missing,
			given(m.DueOn), m.LastReading, m.LastReadAt, m.DaysUnread)
	})
}

func (t *table) overdueReturns(Options) error {
	return t.tx.EachOverdueReturn(t.scope, db.WholeReport, func(r *reportrow.OverdueReturn) error {
		return t.row(contractCells(r.ContractRef), r.Phone, r.UnitNumber, r.Description, r.DueBackAt, r.DaysOverdue)
	})
}

func (t *table) serviceDue(o Options) error {
	due, err := t.dueServices(o.WithinPercent)
	if err != nil {
		return err
	}
	return each(due, func(s *reportrow.DueService) error {
		return t.row(s.UnitNumber, s.MeterName, s.Name, s.Every, s.DueAtLTD, s.LTD, s.Remaining())
	})
}

func (t *table) balancesByAge(Options) error {
	return t.tx.EachCustomerBalance(t.scope, db.WholeReport, t.customerBalance)
}

func (t *table) customerBalance(c *reportrow.CustomerBalance) error {
	b := c.Balance
	return t.row(customerCells(c.CustomerRef), b.Current, b.Days1To30, b.Days31To60, b.Days61To90, b.Over90, b.Credit, b.Total())
}
