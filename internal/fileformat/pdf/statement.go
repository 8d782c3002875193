package pdf

import (
	"io"
	"slices"

	"meterbook/internal/rental"
)

// Statements is one file of any number of statements. Each starts on a new page, and numbers its own.
type Statements struct {
	*letter
	count int
}

// NewStatements starts an empty file.
func NewStatements(company *rental.Company, paper rental.PaperSize, made rental.Time) *Statements {
	return &Statements{letter: newLetter(company, paper, "Statement", "", made)}
}

// Add prints one customer's statement.
func (d *Statements) Add(s *rental.StatementDocument) {
	if d.count++; d.count > 1 {
		d.nextDocument()
	}
	d.number = s.Customer.Number
	locale := d.company.Locale
	period := "Up to " + locale.Date(s.To)
	if s.From != nil {
		period = locale.Date(*s.From) + " to " + locale.Date(s.To)
	}
	figure := fact{"BALANCE DUE", locale.Total(s.ClosingBalance, d.currency)}
	if s.ClosingBalance < 0 {
		figure = fact{"IN CREDIT", locale.Total(s.ClosingBalance.Neg(), d.currency)}
	}
	d.letterhead()
	d.address(addressee{caption: "FOR", name: s.Customer.Name, address: s.Customer.Address},
		fact{"Date", locale.Date(s.To)}, fact{"Customer", s.Customer.Number})
	d.band(figure, fact{"PERIOD", period}, fact{"OVERDUE", d.money(s.Ageing.Overdue())})
	d.activity(s.Statement)
	d.openItems(s.Statement)
	d.ageing(s.Statement)
	d.footers()
}

// Write ends the file.
func (d *Statements) Write(out io.Writer) error {
	if d.count == 0 {
		d.letterhead()
		d.set(d.rows(cell{d.left, d.width, bodyStyle, "No customer has a balance, or anything in these dates.", false}))
	}
	return d.file.Output(out)
}

// entry sets a date, a description, a contract, and two columns of figures.
func (d *Statements) entry(s style, day, description, contract, first, second string) []row {
	const dayWidth, contractWidth, gutter = 68.0, 96.0, 8.0
	figures := d.right - 2*amountWidth
	return d.rows(
		cell{d.left, dayWidth, s, day, false},
		cell{d.left + dayWidth, figures - contractWidth - d.left - dayWidth - gutter, s, description, false},
		cell{figures - contractWidth, contractWidth, s, contract, false},
		cell{figures, amountWidth, s, first, true},
		cell{figures + amountWidth, amountWidth, s, second, true})
}

// table prints entries under a heading, which each new page repeats.
func (d *Statements) table(title string, heading []row, entries [][]row) {
	d.section(title)
	d.continued = func() { d.set(slices.Concat(gap(5), heading, gap(2))) }
	d.continued()
	for _, rows := range entries {
		d.keep(heightOf(rows) + 6)
		d.set(slices.Concat(gap(3), rows))
		d.y += 3
		d.rule(d.left, d.width, 0.5, hairline)
	}
	d.continued = nil
	d.y += 16
}

func (d *Statements) activity(s *rental.Statement) {
	locale := d.company.Locale
	var entries [][]row
	if s.From != nil {
		entries = append(entries, d.entry(strongStyle, locale.Date(*s.From), "Opening balance", "", "", d.money(s.OpeningBalance)))
	}
	for _, l := range s.Lines {
		description := joined(", ", l.Description, l.Reference)
		if l.PONumber != "" {
			description += " (" + l.PONumber + ")"
		}
		entries = append(entries, d.entry(bodyStyle, locale.Date(l.Day), description, l.ContractNumber, d.money(l.Amount), d.money(l.Balance)))
	}
	entries = append(entries, d.entry(strongStyle, locale.Date(s.To), "Closing balance", "", "", d.money(s.ClosingBalance)))
	d.table("Activity", d.entry(captionStyle, "DATE", "DESCRIPTION", "CONTRACT", "AMOUNT", "BALANCE"), entries)
}

func (d *Statements) openItems(s *rental.Statement) {
	if len(s.OpenItems) == 0 {
		return
	}
	locale := d.company.Locale
	var entries [][]row
	for _, item := range s.OpenItems {
		var due string
		if item.DueOn != "" {
			due = locale.Date(item.DueOn)
		}
		entries = append(entries, d.entry(bodyStyle, locale.Date(item.Day), item.Description, item.ContractNumber, due, d.money(item.Amount)))
	}
	d.table("Still open", d.entry(captionStyle, "DATE", "DESCRIPTION", "CONTRACT", "DUE", "OPEN"), entries)
}

func (d *Statements) ageing(s *rental.Statement) {
	aged := s.Ageing
	figures := []labelled{
		{"NOT YET DUE", aged.Current}, {"1 TO 30", aged.Days1To30}, {"31 TO 60", aged.Days31To60}, {"61 TO 90", aged.Days61To90},
		{"OVER 90", aged.Over90}, {"CREDIT", aged.Credit}, {"TOTAL", aged.Total()},
	}
	d.section("By days overdue")
	d.set(slices.Concat(gap(5), d.figuresAcross(d.width, figures), gap(12)))
	var held string
	if s.DepositsHeld != 0 {
		held = "We also hold " + d.money(s.DepositsHeld) + " of yours in deposits. That is not in the balance."
	}
	d.set(d.rows(cell{d.left, d.width, noteStyle, joined("\n", held, d.company.InvoiceFooter), false}))
}
