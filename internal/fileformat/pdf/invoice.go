// Package pdf prints invoices and credit notes. It shows stored figures and calculates none.
package pdf

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

type invoice struct {
	*pages
	*rental.InvoiceDocument
	currency calc.Currency
	zone     *time.Location
}

// Invoice prints an invoice or a credit note.
func Invoice(out io.Writer, document *rental.InvoiceDocument) error {
	d := invoice{newPages(document.Paper), document, document.Company.Money(), document.Contract.Zone()}
	d.file.SetTitle(printable(d.title()+" "+d.Invoice.Number), true)
	d.file.SetAuthor(printable(d.Company.Name), true)
	d.file.SetCreator("Meterbook", false)
	d.file.SetLang("en")
	d.file.SetCreationDate(d.Invoice.PostedAt.In(time.UTC))
	d.file.SetModificationDate(d.AsOf.Start(time.UTC))

	d.letterhead()
	d.parties()
	d.charges()
	d.totals()
	d.workings()
	d.footers()
	return d.file.Output(out)
}

func (d *invoice) credit() bool { return d.Invoice.Kind == rental.CreditNote }

func (d *invoice) title() string {
	if d.credit() {
		return "Credit note"
	}
	return "Invoice"
}

func (d *invoice) money(a calc.Amount) string { return d.Company.Locale.Amount(a.Money(d.currency)) }

func (d *invoice) day(t rental.Time) string { return d.Company.Locale.Date(t.Date(d.zone)) }

// worded puts the dates and figures of stored wording in the company's locale.
func (d *invoice) worded(text string) string { return d.Company.Locale.Text(text) }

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
	return d.Company.Locale.DateTime(start.In(d.zone)) + " to " + d.Company.Locale.DateTime(end.In(d.zone))
}

func (d *invoice) letterhead() {
	d.shade(0, 0, d.right+margin, 6, accent)
	width := d.width * 0.6
	company := d.Company
	details := []string{company.Address, joined("  ·  ", company.Phone, company.Email)}
	if company.TaxNumber != "" {
		details = append(details, "Tax number "+company.TaxNumber)
	}
	d.setBeside(
		slices.Concat(gap(8),
			d.rows(cell{d.left, width, nameStyle, company.Name, false}),
			d.rows(cell{d.left, width, quietStyle, joined("\n", details...), false})),
		slices.Concat(
			d.rows(cell{d.left + width, d.width - width, titleStyle, d.title(), true}),
			d.rows(cell{d.left + width, d.width - width, nameStyle, d.Invoice.Number, true})),
	)
	d.y += 16
}

func (d *invoice) parties() {
	const gutter, factsWidth, labelWidth = 16.0, 176.0, 66.0
	width := (d.width - factsWidth - 2*gutter) / 2
	address := func(x float64, caption, name, lines string) []row {
		return slices.Concat(d.rows(cell{x, width, captionStyle, caption, false}), gap(3),
			d.rows(cell{x, width, strongStyle, name, false}), d.rows(cell{x, width, bodyStyle, lines, false}))
	}
	i := d.Invoice
	billTo := address(d.left, "BILL TO", i.BillToName, i.BillToAddress)
	var site, facts []row
	if i.SiteAddress != "" {
		site = address(d.left+width+gutter, "SITE", "", i.SiteAddress)
	} else {
		width += width + gutter
		billTo = address(d.left, "BILL TO", i.BillToName, i.BillToAddress)
	}
	fact := func(label, value string) {
		if x := d.right - factsWidth; value != "" {
			facts = append(facts, d.rows(cell{x, labelWidth, quietStyle, label, false}, cell{x + labelWidth, factsWidth - labelWidth, bodyStyle, value, false})...)
		}
	}
	fact("Date", d.Company.Locale.Date(i.IssuedOn))
	if i.Reason == rental.ForReversal {
		fact("Reverses", d.OriginalNumber)
	} else {
		fact("Replaces", d.OriginalNumber)
	}
	fact("Customer", d.CustomerNumber)
	fact("Contract", d.Contract.Number)
	fact("PO number", i.PONumber)
	d.setBeside(billTo, site, facts)
	d.y += 14
	d.summary()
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

func (d *invoice) footers() {
	count := d.file.PageCount()
	for page := 1; page <= count; page++ {
		d.file.SetPage(page)
		d.y = d.bottom + footerHeight
		d.rule(d.left, d.width, 0.5, hairline)
		d.y += 4
		// A long name is cut to one line here. It is whole in the letterhead.
		d.print(d.rows(
			cell{d.left, d.width - 80, noteStyle, joined(" · ", d.title()+" "+d.Invoice.Number, d.Company.Name), false},
			cell{d.right - 80, 80, noteStyle, fmt.Sprintf("Page %d of %d", page, count), true},
		)[0])
	}
}

// joined leaves out the empty parts.
func joined(between string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(parts), func(part string) bool { return part == "" }), between)
}
