package journal

import (
	"cmp"
	"io"
	"time"

	"meterbook/internal/calc"
	"meterbook/internal/fileformat/sheet"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

// Layout is a set of columns, with a row for each line of each entry. The empty one is Meterbook's own.
type Layout string

// The layouts that other programs import.
const (
	QuickBooks Layout = "QUICKBOOKS"
	Xero       Layout = "XERO"
)

// SheetOptions say how the journal is laid out as a table.
type SheetOptions struct {
	Layout Layout
	ByDay  bool
	// DateOrder is for QuickBooks, which reads no other dates than those of its region. Empty goes by the currency.
	DateOrder rental.DateOrder
}

type rowMaker func(*reportrow.AccountingEntry, *reportrow.AccountingLine) []sheet.Cell

// WriteSheet streams the journal as a table.
func (j *Journal) WriteSheet(out io.Writer, format sheet.Format, options SheetOptions) error {
	var (
		table sheet.Writer
		row   rowMaker
	)
	switch options.Layout {
	case QuickBooks:
		table, row = sheet.NewForImport(out, format, "Journal", quickBooksColumns), j.quickBooksRow(options.DateOrder)
	case Xero:
		table, row = sheet.NewForImport(out, format, "Journal", xeroColumns), j.xeroRow
	default:
		table, row = sheet.New(out, format, "Journal", ownColumns), j.ownRow
	}
	defer table.Discard()
	err := j.eachEntryOrDay(options.ByDay, func(entry *reportrow.AccountingEntry) error {
		for _, line := range entry.Lines {
			if err := table.Row(row(entry, line)...); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return table.Close()
}

func (j *Journal) amountCell(amount *calc.Amount) sheet.Cell {
	if amount == nil {
		return sheet.Cell{}
	}
	return sheet.Number(amount.Format(j.currency))
}

var ownColumns = []sheet.Column{
	{Name: "Date"}, {Name: "Entry", Width: 16}, {Name: "Kind", Width: 18}, {Name: "Account", Width: 32},
	{Name: "Debit"}, {Name: "Credit"}, {Name: "Currency"},
	{Name: "Customer number"}, {Name: "Customer", Width: 30}, {Name: "Contract"}, {Name: "Description", Width: 40},
}

func (j *Journal) ownRow(entry *reportrow.AccountingEntry, line *reportrow.AccountingLine) []sheet.Cell {
	return []sheet.Cell{
		sheet.Date(entry.Day), sheet.Text(entry.Reference), sheet.Text(string(entry.Kind)), sheet.Text(line.Account),
		j.amountCell(line.Debit()), j.amountCell(line.Credit()), sheet.Text(j.currency.Code),
		sheet.Text(entry.CustomerNumber), sheet.Text(entry.CustomerName), sheet.Text(entry.ContractNumber), sheet.Text(entry.Description),
	}
}

var quickBooksColumns = []sheet.Column{
	{Name: "Journal No.", Width: 16}, {Name: "Journal Date"}, {Name: "Account Name", Width: 32},
	{Name: "Debits"}, {Name: "Credits"}, {Name: "Description", Width: 40}, {Name: "Name", Width: 30},
}

// quickBooksRow names the customer on the receivable, where QuickBooks insists on one.
func (j *Journal) quickBooksRow(order rental.DateOrder) rowMaker {
	if order == "" && j.currency.Code == "USD" {
		order = "MDY"
	}
	dateLayout := cmp.Or(map[rental.DateOrder]string{"MDY": "01/02/2006", "YMD": "2006/01/02"}[order], "02/01/2006")
	return func(entry *reportrow.AccountingEntry, line *reportrow.AccountingLine) []sheet.Cell {
		var name string
		if line.Receivable {
			name = oneLine(entry.CustomerName)
		}
		return []sheet.Cell{
			sheet.Text(entry.Reference), sheet.Text(entry.Day.Start(time.UTC).Format(dateLayout)), sheet.Text(line.Account),
			j.amountCell(line.Debit()), j.amountCell(line.Credit()), sheet.Text(narration(entry)), sheet.Text(name),
		}
	}
}

var xeroColumns = []sheet.Column{
	{Name: "*Narration", Width: 40}, {Name: "*Date"}, {Name: "Description", Width: 40},
	{Name: "*AccountCode"}, {Name: "*TaxRate"}, {Name: "*Amount"},
	{Name: "TrackingName1"}, {Name: "TrackingOption1"}, {Name: "TrackingName2"}, {Name: "TrackingOption2"},
}

// xeroRow starts the narration with the reference, because Xero makes one journal of rows with the same narration and date.
// The month is in letters, so that no region can take it for the day.
func (j *Journal) xeroRow(entry *reportrow.AccountingEntry, line *reportrow.AccountingLine) []sheet.Cell {
	return []sheet.Cell{
		sheet.Text(listed(entry.Reference, entry.CustomerName)), sheet.Text(entry.Day.Start(time.UTC).Format("02 Jan 2006")),
		sheet.Text(narration(entry)), sheet.Text(line.Account), sheet.Text(j.xeroTaxRate(j.chartOn(entry.Day))),
		j.amountCell(&line.Amount), {}, {}, {}, {},
	}
}

// xeroTaxRate is one that adds no tax, since the entries have lines of their own for it.
func (j *Journal) xeroTaxRate(chart *rental.ChartOfAccounts) string {
	usual := map[string]string{"GBP": "No VAT", "AUD": "BAS Excluded", "NZD": "No GST"}
	return cmp.Or(chart.XeroTaxRate, usual[j.currency.Code], "Tax Exempt")
}
