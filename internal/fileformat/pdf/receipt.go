package pdf

import (
	"io"
	"slices"

	"meterbook/internal/rental"
)

// Receipt prints a receipt for money taken or paid back.
func Receipt(out io.Writer, r *rental.ReceiptDocument) error {
	title, party, figure, clerk := "Receipt", "RECEIVED FROM", "RECEIVED", "Taken by"
	if r.Refund {
		title, party, figure, clerk = "Refund", "PAID TO", "PAID BACK", "Paid by"
	}
	if r.Void {
		title, figure = title+" (void)", "VOID"
	}
	d := newLetter(r.Company, r.Paper, title, r.Number, r.PaidAt)
	d.letterhead()
	d.address(addressee{caption: party, name: r.Customer.Name, address: r.Customer.Address},
		fact{"Customer", r.Customer.Number}, fact{"Method", r.Method}, fact{"Reference", r.Reference}, fact{clerk, r.RecordedBy})
	d.band(fact{figure, d.money(r.Amount) + " " + d.currency.Code}, fact{"DATE", d.when(r.PaidAt)})

	if len(r.Parts) > 0 {
		d.section("What it is for")
	}
	for _, part := range r.Parts {
		d.set(slices.Concat(gap(5), d.rows(
			cell{d.left, d.width - amountWidth, bodyStyle, part.Description, false},
			cell{d.right - amountWidth, amountWidth, bodyStyle, d.money(part.Amount), true})))
		d.y += 5
		d.rule(d.left, d.width, 0.5, hairline)
	}
	d.set(slices.Concat(gap(10), d.rows(cell{d.left, d.width, noteStyle, r.Note, false})))
	d.footers()
	return d.file.Output(out)
}
