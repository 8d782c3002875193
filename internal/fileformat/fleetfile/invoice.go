package fleetfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/rental"
)

// Invoice is an invoice of the old system that is not yet paid, or a credit that is not yet used.
// Its Number is unique, even where the list gives it none.
type Invoice struct {
	Head
	// Customer is a number or a name.
	Customer string
	Input    rental.OldInvoiceInput
}

var invoiceTemplate = &template{
	noun: "invoices",
	columns: slices.Concat(
		holding(words,
			"Invoice Number|{Invoice,Inv,Document,Doc,Transaction} {Number,ID}|Invoice|Number",
			"Customer Number|"+customerNouns+" "+numbered, customerNames+"|Customer|Contact {Name,}|Name",
			"Type|{Transaction,Document} Type", "Status", "Currency", "PO Number|PO|Reference"),
		holding(day, "Date|{Invoice,Inv,Issue,Transaction,Document} Date|Issued {,On}", "Due Date|Due {,On}|Date Due"),
		holding(money,
			"Open Amount|{Open,Outstanding,Remaining,Unpaid} {Balance,Amount,}|{,Invoice} Amount {Due,Outstanding,Owed}|Balance {Due,}|Owed",
			"Invoice Total|Amount|Total|{Invoice,Total} Amount"),
	),
	fits: func(l *layout) bool {
		// In a list of customers, Number is theirs.
		isNamed := l.has("Invoice Number") && headingKey(l.header.Cell(l.columns["Invoice Number"]).Text) != "number"
		return l.has("Open Amount", "Invoice Total") && (isNamed || l.has("Date") && l.has("Due Date"))
	},
	required: []string{"Date", "Open Amount|Invoice Total"},
	read:     (*Fleet).readInvoices,
}

func (f *Fleet) readInvoices(rows []*row) {
	// An export may repeat an invoice on a row for each of its lines. A payment or a credit has no such rows, and often no number.
	seen := map[string]int{}
	keyOf := func(r *row) string {
		number := r.cell("Invoice Number").Identifier()
		if number != "" && !hasAnyWord(r.text("Type"), "payment deposit journal") {
			return number
		}
		customer := cmp.Or(r.cell("Customer Number").Identifier(), r.text("Customer Name"), r.group)
		key := fmt.Sprintf("%.40s %s", customer, cmp.Or(number, r.dayOrText("Date")))
		if seen[key]++; seen[key] > 1 {
			return fmt.Sprintf("%s (%d)", key, seen[key])
		}
		return key
	}
	keys := make(map[*row]string, len(rows))
	for _, r := range rows {
		keys[r] = keyOf(r)
	}
	for _, group := range grouped(rows, func(r *row) string { return keys[r] }) {
		i := &Invoice{}
		r := begin(&i.Head, group, "Invoice Number", "Customer Number", "Customer Name", "Date", "Due Date", "Open Amount", "Invoice Total", "Status")
		i.read(r, group[0])
		i.Number = keys[group[0]]
		f.Invoices = append(f.Invoices, i)
	}
}

// dayOrText gives a date in one spelling, and adds no fault if it cannot.
func (r *row) dayOrText(column string) string {
	at, problem := r.dates.Read(r.index(column), r.cell(column))
	if problem != nil {
		return r.text(column)
	}
	return string(calc.DateOf(at.In(r.zone)))
}

func (i *Invoice) read(whole, first *row) {
	if i.Customer = first.group; i.Customer == "" {
		i.Customer = whole.customer()
	}
	whole.require("Date")
	i.Input = rental.OldInvoiceInput{
		Number: i.Number, IssuedOn: *cmp.Or(whole.date("Date", 0), new(calc.Date)), DueOn: whole.date("Due Date", 0),
		PONumber: first.text("PO Number"), Amount: i.openAmount(whole, first),
	}
	kind := first.text("Type")
	switch {
	case hasAnyWord(kind, "bill accpay purchase estimate quote order"):
		first.fault("Type", tablefile.Unreadable(kind, "is not something that a customer owes.", "Remove the row."))
	case hasAnyWord(kind, "credit payment overpayment prepayment") && i.Input.Amount.IsPositive():
		first.fault("Type", tablefile.Unreadable(kind, "is in the customer's favour, but its amount is not negative.", "Give it a minus sign."))
	}
	if currency := first.text("Currency"); !isOfCurrency(currency, first.currency) {
		first.fault("Currency", tablefile.Unreadable(currency, "is not the company's currency.", "Give the amount in "+first.currency+"."))
	}
}

// openAmount is 0 for an invoice that its status shows to be paid or void.
func (i *Invoice) openAmount(whole, first *row) decimal.Decimal {
	status := strings.ToLower(whole.text("Status"))
	switch {
	case hasAnyWord(status, "void voided deleted cancelled canceled draft"):
		return decimal.Zero
	case !whole.has("Open Amount") && (status == "paid" || status == "closed"):
		return decimal.Zero
	case whole.index("Open Amount") >= 0:
		whole.require("Open Amount")
		return whole.numberOrZero("Open Amount")
	case hasAnyWord(status, "part partly partial partially"):
		whole.fault("Status", tablefile.Unreadable(status, "says that less than the total is open.", "Add a column Open Amount."))
	}
	// The total is all open only if nothing says what was paid. An ageing report's buckets just repeat it.
	holdForUnknownNumbers([]*row{first}, "what is paid or open", "open-amount", func(heading string) bool {
		return isLabel(heading) || hasAnyWord(heading, "current month months day days older aging ageing terms tax vat gst subtotal")
	})
	whole.require("Invoice Total")
	return whole.numberOrZero("Invoice Total")
}
