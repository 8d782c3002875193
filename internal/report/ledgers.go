package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"meterbook/db"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

// ledgerStep is how many entries or invoices are held in memory at once.
const ledgerStep = 200

const (
	meterColumns = "Meter out,Read out at:18,Meter in,Read in at:18,Estimated,Readings:40,Reading credit,Period used,Period included," +
		"Mode,To date,Used,Included,Charged,Service credits used,Service credits carried"
	journalColumns = "At:18,Action,Operator:16,Invoice," + contractColumns + "Unit,Meter:16,Charge id,Period start:18,Period end:18," +
		"Tier,Description:36,Rate,Units billed,Amount billed,Units credited,Amount credited," + meterColumns
	invoiceColumns = "Invoice id,Invoice,Kind:13,Reason:13,Original invoice,Date,Due date," + contractColumns +
		"PO number,Currency,Invoice total," +
		"Line,Line kind:20,Category,Sales account,Class,Unit,Serial:18,Description:44,Detail:36," +
		"Tier,Quantity,Rate,Amount,Tax code,Tax percent,Tax," +
		"Charge id,Period start:18,Period end:18,Meter:16," + meterColumns
)

// meterCells give a meter charge's readings and allowance. Where it spans several meters, as a pool
// or an exchange does, only Readings can show them.
func meterCells(c *rental.Charge) []any {
	m := c.MeterCalculation()
	if m == nil {
		return make([]any, strings.Count(meterColumns, ",")+1)
	}
	readings, dials := c.Readings(), make([]any, 4)
	if len(readings) == 1 {
		r := readings[0]
		dials = []any{r.MeterOut, r.OutAt, r.MeterIn, r.InAt}
	}
	var credit decimal.Decimal
	listed := make([]string, len(readings))
	for i, r := range readings {
		listed[i] = strings.TrimSpace(fmt.Sprintf("%s %s to %s (used %s)", r.UnitNumber, r.MeterOut, r.MeterIn, r.Used))
		credit = credit.Add(r.Credit)
	}
	return []any{dials, m.Estimated, strings.Join(listed, " | "), credit,
		rental.JoinQuantity(c.UsedWhole, c.UsedFraction), rental.JoinQuantity(c.IncludedWhole, c.IncludedFraction),
		m.Mode, m.ToDate, m.Used, m.Included, m.Charged, m.CreditsUsed, m.CreditsCarried}
}

func (t *table) meterJournal(Options) error {
	for window := (db.ReportWindow{Limit: ledgerStep}); ; {
		entries, err := t.tx.JournalEntries(t.scope, window)
		if err != nil || len(entries) == 0 {
			return err
		}
		if err := each(entries, t.journalEntry); err != nil {
			return err
		}
		window.After = &entries[len(entries)-1].Mark
	}
}

func (t *table) journalEntry(e *reportrow.JournalEntry) error {
	c := e.Charge
	head := []any{e.At, e.Action, e.Operator, e.InvoiceNumber, contractCells(e.ContractRef), e.UnitNumber,
		e.MeterName, c.ID, c.PeriodStart, c.PeriodEnd}
	meter := meterCells(c)
	return each(e.Rows(), func(r *calc.JournalRow) error {
		return t.row(head, given(r.Tier), r.Description, given(r.Rate), r.UnitsBilled, r.AmountBilled,
			r.UnitsCredited, r.AmountCredited, meter)
	})
}

func (t *table) invoices(o Options) error {
	ids, err := t.tx.InvoiceIDs(t.scope, o.After)
	if err != nil {
		return err
	}
	for some := range slices.Chunk(ids, ledgerStep) {
		lines, err := t.tx.ExportedLines(t.scope, some)
		if err != nil {
			return err
		}
		if err := each(lines, t.invoiceLine); err != nil {
			return err
		}
	}
	return nil
}

func (t *table) invoiceLine(l *reportrow.ExportedLine) error {
	i, c := l.Invoice, l.Charge
	return t.row(i.ID, i.Number, i.Kind, i.Reason, l.OriginalNumber, i.IssuedOn, i.DueOn,
		l.CustomerNumber, i.BillToName, l.ContractNumber, i.PONumber, t.currency.Code, i.Total,
		l.Position, l.Kind, l.Category, l.SalesAccount, l.ClassCode, l.UnitNumber, l.Serial, l.Description, l.Detail,
		given(l.Tier), given(l.Quantity), given(l.Rate), l.Amount, given(l.TaxCode), l.TaxPercent, l.Tax,
		c.ID, c.PeriodStart, c.PeriodEnd, l.MeterName, meterCells(c))
}
