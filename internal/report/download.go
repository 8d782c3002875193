package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/fileformat/sheet"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

// Options are the arguments of a download besides its filter.
type Options struct {
	Interval       reportrow.ReportInterval
	GroupBy        reportrow.RevenueGrouping
	Kind           rental.MeterKind
	Side           reportrow.AllowanceSide
	StaleAfterDays int
	WithinPercent  int
	After          rental.ID
	AsOf           *calc.Date
}

// Download is a report as a spreadsheet. Its name and its columns are part of the public interface.
type Download struct {
	Name, Title string
	// Parameters are the options that it reads, by their names in a URL.
	Parameters []string
	columns    string
	write      func(*table, Options) error
}

// Downloads lists them all.
var Downloads = []Download{
	{"revenue", "Revenue", []string{"interval", "groupBy"}, revenueColumns, (*table).revenue},
	{"usage", "Usage", []string{"interval"}, "From,To," + usageColumns, (*table).usage},
	{"allowance-ranking", "Allowance ranking", []string{"kind", "side"}, customerColumns + usageColumns, (*table).allowanceRanking},
	{"utilisation", "Utilisation", []string{"interval"}, "From,To," + utilisationColumns, (*table).utilisation},
	{"utilisation-by-class", "Utilisation by class", nil, "Class code,Class:30," + utilisationColumns, (*table).utilisationByClass},
	{"unbilled-overage", "Unbilled overage", nil, unbilledColumns, (*table).unbilledOverage},
	{"missing-readings", "Missing readings", []string{"staleAfterDays"}, unreadColumns, (*table).missingReadings},
	{"overdue-returns", "Overdue returns", nil, overdueColumns, (*table).overdueReturns},
	{"service-due", "Service due", []string{"withinPercent"}, serviceColumns, (*table).serviceDue},
	{"balances-by-age", "Balances by age", nil, balanceColumns, (*table).balancesByAge},
	{"ageing", "Ageing", []string{"asOf"}, balanceColumns, (*table).ageing},
	{"receipts", "Receipts", nil, receiptColumns, (*table).receipts},
	{"deposits-held", "Deposits held", []string{"asOf"}, depositColumns, (*table).depositsHeld},
	{"statements", "Statements", nil, statementColumns, (*table).statements},
	{"tax", "Tax", nil, taxColumns, (*table).tax},
	{"cash-up", "Cash-up", nil, cashUpColumns, (*table).cashUp},
	{"meter-journal", "Meter journal", nil, journalColumns, (*table).meterJournal},
	{"invoices", "Invoices", []string{"after"}, invoiceColumns, (*table).invoices},
}

// Write streams every row. A refusal comes before the first byte.
func (d Download) Write(r *Reader, options Options, format sheet.Format, out io.Writer) error {
	var columns []sheet.Column
	for heading := range strings.SplitSeq(d.columns, ",") {
		name, width, _ := strings.Cut(heading, ":")
		column := sheet.Column{Name: name}
		_, _ = fmt.Sscan(width, &column.Width) // most columns give none
		columns = append(columns, column)
	}
	t := &table{r, sheet.New(out, format, d.Title, columns)}
	defer t.sheet.Discard()
	if err := d.write(t, options); err != nil {
		return err
	}
	return t.sheet.Close()
}

// table is a download being written.
type table struct {
	*Reader
	sheet sheet.Writer
}

// row writes values, each in the way of its type. A list stands for its items, and nil for an empty cell.
func (t *table) row(values ...any) error { return t.sheet.Row(t.cells(nil, values)...) }

func (t *table) cells(cells []sheet.Cell, values []any) []sheet.Cell {
	for _, value := range values {
		if group, ok := value.([]any); ok {
			cells = t.cells(cells, group)
		} else {
			cells = append(cells, t.cell(value))
		}
	}
	return cells
}

func (t *table) cell(value any) sheet.Cell {
	switch v := value.(type) {
	case nil:
		return sheet.Cell{}
	case string:
		return sheet.Text(v)
	case bool:
		return sheet.Text(map[bool]string{true: "yes", false: "no"}[v])
	case int:
		return sheet.Int(v)
	case rental.ID:
		return sheet.Int(v)
	case calc.Amount:
		return sheet.Number(v.Format(t.currency))
	case calc.Money, calc.Figure, decimal.Decimal:
		return sheet.Number(fmt.Sprint(v))
	case calc.Date:
		return sheet.Date(v)
	case rental.Time:
		return sheet.Time(v.In(t.scope.Zone))
	}
	return sheet.Text(fmt.Sprint(value))
}

func given[T any](value *T) any {
	if value == nil {
		return nil
	}
	return *value
}
