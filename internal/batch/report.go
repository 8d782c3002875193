package batch

import (
	"io"
	"time"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/fileformat/sheet"
	"meterbook/internal/rental"
)

// Report is one of a batch's two reports. Between them they hold every row once.
type Report struct {
	Name     string
	Statuses []rental.BatchRowStatus
	columns  []string
}

// The reports.
var (
	Audit = Report{"audit", Accounted,
		[]string{"Status", "Action", "Previous", "Usage", "Credit", "Service credits", "Amount", "Remark"}}
	Exceptions = Report{"exceptions", HeldBack, []string{"Status", "Problem", "Cause", "Cure"}}
)

// ReportWriter writes a report as CSV, in which no text from a file can run as a formula.
type ReportWriter struct {
	sheet.Writer
	audit    bool
	zone     *time.Location
	currency calc.Currency
}

// Start begins the report.
func (r Report) Start(out io.Writer, company *rental.Company) ReportWriter {
	var columns []sheet.Column
	for _, name := range append([]string{"Row", "Sheet", "Line", "Equipment", "Meter", "Value", "Date"}, r.columns...) {
		columns = append(columns, sheet.Column{Name: name})
	}
	return ReportWriter{sheet.New(out, sheet.CSV, r.Name, columns), r.Name == Audit.Name, company.Zone(), company.Money()}
}

// Write adds one row.
func (w ReportWriter) Write(row *rental.BatchRow) error {
	var line, date, amount, problem sheet.Cell
	if row.Line != nil {
		line = sheet.Int(*row.Line)
	}
	if row.On != nil {
		date = sheet.Date(*row.On)
	} else if at := row.ReadAt(); at != nil {
		date = sheet.Time(at.In(w.zone))
	}
	value := number(row.Value())
	if row.Given == nil {
		value = sheet.Text(row.Text)
	}
	cells := []sheet.Cell{sheet.Int(row.Position), sheet.Text(row.Sheet), line, sheet.Text(row.EquipmentText()), sheet.Text(row.MeterText),
		value, date, sheet.Text(string(row.Status))}
	if !w.audit {
		if row.Problem != nil {
			problem = sheet.Text(string(*row.Problem))
		}
		return w.Row(append(cells, problem, sheet.Text(row.Cause), sheet.Text(row.Cure))...)
	}
	if row.Amount != nil {
		amount = sheet.Number(row.Amount.Format(w.currency))
	}
	remark := row.Cause
	if row.Converted != nil {
		remark = "Converted from " + row.ValueText() + ". " + remark
	}
	return w.Row(append(cells, sheet.Text(string(row.Action)), number(row.Previous), number(row.Usage),
		number(&row.Credit), number(&row.ServiceCredits), amount, sheet.Text(remark))...)
}

func number(d *decimal.Decimal) sheet.Cell {
	if d == nil {
		return sheet.Cell{}
	}
	return sheet.Number(d.String())
}
