package pdf

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// letter is what all the company's documents share: its letterhead, its way with dates and money, and numbered pages.
type letter struct {
	*pages
	company  *rental.Company
	currency calc.Currency
	zone     *time.Location
	// title and number head the document, as in "Invoice" and "INV-000012".
	title, number string
	// pagesBefore counts the pages of the earlier documents, in a file that holds several.
	pagesBefore int
}

// newLetter starts a document. It takes no time from the clock, so the same facts always give the same file.
func newLetter(company *rental.Company, paper rental.PaperSize, title, number string, made rental.Time) *letter {
	d := &letter{pages: newPages(paper), company: company, currency: company.Money(), zone: company.Zone(), title: title, number: number}
	d.file.SetTitle(printable(title+" "+number), true)
	d.file.SetAuthor(printable(company.Name), true)
	d.file.SetCreator("Meterbook", false)
	d.file.SetLang("en")
	d.file.SetCreationDate(made.In(time.UTC))
	d.file.SetModificationDate(made.In(time.UTC))
	return d
}

func (d *letter) money(a calc.Amount) string { return d.company.Locale.Amount(a.Money(d.currency)) }

func (d *letter) day(t rental.Time) string { return d.company.Locale.Date(t.Date(d.zone)) }

func (d *letter) when(t rental.Time) string { return d.company.Locale.DateTime(t.In(d.zone)) }

// worded puts the dates and figures of stored wording in the company's locale.
func (d *letter) worded(text string) string { return d.company.Locale.Text(text) }

func (d *letter) letterhead() {
	d.shade(0, 0, d.right+margin, 6, accent)
	width := d.width * 0.6
	company := d.company
	details := []string{company.Address, joined("  ·  ", company.Phone, company.Email)}
	if company.TaxNumber != "" {
		details = append(details, "Tax number "+company.TaxNumber)
	}
	d.setBeside(
		slices.Concat(gap(8),
			d.rows(cell{d.left, width, nameStyle, company.Name, false}),
			d.rows(cell{d.left, width, quietStyle, joined("\n", details...), false})),
		slices.Concat(
			d.rows(cell{d.left + width, d.width - width, titleStyle, d.title, true}),
			d.rows(cell{d.left + width, d.width - width, nameStyle, d.number, true})),
	)
	d.y += 16
}

// addressee is who a document is for. The site may be empty.
type addressee struct{ caption, name, address, site string }

// fact is a labelled value. One with no value is not printed.
type fact struct{ label, value string }

// address prints who the document is for, with some facts to the right.
func (d *letter) address(to addressee, facts ...fact) {
	const gutter, factsWidth, labelWidth = 16.0, 176.0, 66.0
	width := d.width - factsWidth - gutter
	if to.site != "" {
		width = (width - gutter) / 2
	}
	block := func(x float64, caption, name, lines string) []row {
		return slices.Concat(d.rows(cell{x, width, captionStyle, caption, false}), gap(3),
			d.rows(cell{x, width, strongStyle, name, false}), d.rows(cell{x, width, bodyStyle, lines, false}))
	}
	var site, listed []row
	if to.site != "" {
		site = block(d.left+width+gutter, "SITE", "", to.site)
	}
	x := d.right - factsWidth
	for _, f := range facts {
		if f.value != "" {
			listed = append(listed, d.rows(
				cell{x, labelWidth, quietStyle, f.label, false},
				cell{x + labelWidth, factsWidth - labelWidth, bodyStyle, f.value, false})...)
		}
	}
	d.setBeside(block(d.left, to.caption, to.name, to.address), site, listed)
	d.y += 14
}

// band prints a few facts across the page, and then the one figure that matters most.
func (d *letter) band(figure fact, facts ...fact) {
	const padding, height, figureWidth = 12.0, 48.0, 160.0
	d.need(height)
	d.shade(d.left, d.y, d.width, height, tint)
	top := d.y
	x, width := d.left+padding, (d.width-2*padding-figureWidth)/float64(len(facts))
	var blocks [][]row
	for _, f := range facts {
		if f.value != "" {
			blocks = append(blocks, slices.Concat(
				d.rows(cell{x, width, captionStyle, f.label, false}), gap(6), d.rows(cell{x, width - 4, strongStyle, f.value, false})[:1]))
		}
		x += width
	}
	blocks = append(blocks, slices.Concat(
		d.rows(cell{x, figureWidth, captionStyle, figure.label, true}),
		d.rows(cell{x, figureWidth, figureStyle, figure.value, true})))
	d.y += 8
	d.setBeside(blocks...)
	d.y = top + height + 14
}

// section starts a part of the document, on a new page if its heading would otherwise end this one.
func (d *letter) section(heading string) {
	d.need(60)
	d.set(d.rows(cell{d.left, d.width, sectionStyle, heading, false}))
	d.y += 3
	d.rule(d.left, d.width, 0.9, accent)
}

// sum sets one line of the totals.
func (d *letter) sum(s style, label string, amount calc.Amount) []row {
	return slices.Concat(gap(2), d.rows(
		cell{d.right - figuresWidth, figuresWidth - amountWidth, s, label, false},
		cell{d.right - amountWidth, amountWidth, s, d.money(amount), true}))
}

// taxLabel reads "Sales tax, 8.25% of 975.00".
func (d *letter) taxLabel(code string, percent decimal.Decimal, taxable calc.Amount) string {
	name := code
	if tax, err := d.company.Tax("", &code); err == nil && tax != nil && tax.Name != "" {
		name = tax.Name
	}
	return name + ", " + percent.String() + "% of " + d.money(taxable)
}

// nextDocument starts a new page, from which the pages are numbered afresh.
func (d *letter) nextDocument() {
	d.pagesBefore = d.file.PageCount()
	d.file.AddPage()
	d.y = margin
}

func (d *letter) footers() {
	count := d.file.PageCount() - d.pagesBefore
	for page := 1; page <= count; page++ {
		d.file.SetPage(d.pagesBefore + page)
		d.y = d.bottom + footerHeight
		d.rule(d.left, d.width, 0.5, hairline)
		d.y += 4
		// A long name is cut to one line here. It is whole in the letterhead.
		d.print(d.rows(
			cell{d.left, d.width - 80, noteStyle, joined(" · ", d.title+" "+d.number, d.company.Name), false},
			cell{d.right - 80, 80, noteStyle, fmt.Sprintf("Page %d of %d", page, count), true},
		)[0])
	}
}

// joined leaves out the empty parts.
func joined(between string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(parts), func(part string) bool { return part == "" }), between)
}
