// Package pdf prints invoices and the company's other documents. It shows stored figures and calculates none.
package pdf

import (
	"io"
	"slices"
	"time"

	"meterbook/internal/rental"
)

type invoice struct {
	*letter
	*rental.InvoiceDocument
}

// Invoice prints an invoice or a credit note.
func Invoice(out io.Writer, document *rental.InvoiceDocument) error {
	var file Invoices
	file.Add(document)
	return file.Write(out)
}

// Invoices is one file of several invoices, each from a new page and under the letterhead that it was issued with.
type Invoices struct{ letter *letter }

// Write finishes a file that has at least one invoice.
func (f *Invoices) Write(out io.Writer) error { return f.letter.file.Output(out) }

// Add prints an invoice or a credit note. The first decides the paper.
func (f *Invoices) Add(document *rental.InvoiceDocument) {
	i, title := document.Invoice, "Invoice"
	if i.Kind == rental.CreditNote {
		title = "Credit note"
	}
	if f.letter == nil {
		f.letter = newLetter(document.Company, document.Paper, title, i.Number, i.PostedAt)
	} else {
		f.letter.nextDocument()
		f.letter.continued = nil
		f.letter.file.SetTitle("Invoices", true)
		f.letter.company, f.letter.title, f.letter.number = document.Company, title, i.Number
	}
	d := invoice{f.letter, document}
	d.zone = document.Contract.Zone()
	d.file.SetModificationDate(d.AsOf.Start(time.UTC))

	d.letterhead()
	d.parties()
	d.summary()
	d.charges()
	d.totals()
	d.workings()
	d.footers()
}

func (d *invoice) credit() bool { return d.Invoice.Kind == rental.CreditNote }

// period names whole days by the last one included, and anything else by its times.
func (d *invoice) period(start, end rental.Time) string {
	start, end = min(start, end), max(start, end)
	midnight := func(t rental.Time) bool { return t.Date(d.zone) != (t - 1).Date(d.zone) }
	switch {
	case start == end:
		return d.day(start)
	case midnight(start) && midnight(end) || d.Contract.Kind == rental.Recurring:
		return d.day(start) + " to " + d.day(end-1)
	}
	return d.when(start) + " to " + d.when(end)
}

func (d *invoice) parties() {
	i, original := d.Invoice, "Replaces"
	if i.Reason == rental.ForReversal {
		original = "Reverses"
	} else if i.Credits() {
		original = "Credits"
	}
	d.address(addressee{"BILL TO", i.BillToName, i.BillToAddress, i.SiteAddress},
		fact{"Date", d.Company.Locale.Date(i.IssuedOn)},
		fact{original, d.OriginalNumber},
		fact{"Customer", d.CustomerNumber},
		fact{"Contract", d.Contract.Number},
		fact{"PO number", i.PONumber},
		fact{"Tax exempt", i.ExemptionCertificate})
}

// summary is the band that says what to pay and by when.
func (d *invoice) summary() {
	const padding, height = 12.0, 48.0
	d.need(height)
	d.shade(d.left, d.y, d.width, height, tint)
	i, top := d.Invoice, d.y
	item := func(x, width float64, caption, value string) []row {
		return slices.Concat(d.rows(cell{x, width, captionStyle, caption, false}), gap(6), d.rows(cell{x, width, strongStyle, value, false}))
	}
	caption, amount := "BALANCE DUE", d.Open
	var due []row
	switch {
	case d.credit():
		caption, amount = "CREDIT", i.Total.Neg()
	case d.Open == 0 && i.Total > 0:
		due = item(d.left+250, 90, "STATUS", "Settled")
	default:
		due = item(d.left+250, 90, "DUE DATE", d.Company.Locale.Date(i.DueOn))
	}
	x, width := d.left+340, d.width-340-padding
	d.y += 8
	d.setBeside(item(d.left+padding, 230, "PERIOD", d.period(i.PeriodStart, i.PeriodEnd)), due, slices.Concat(
		d.rows(cell{x, width, captionStyle, caption, true}),
		d.rows(cell{x, width, figureStyle, d.Company.Locale.Total(amount, d.currency), true})))
	d.y = top + height + 14
}
