package mailer

import (
	"fmt"
	"slices"
	"strings"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// Letter words mail from a business to one of its customers.
type Letter struct {
	Company  *rental.Company
	Customer *rental.Customer
	Mail     *rental.Mail
}

func (l Letter) message(paragraphs ...string) *Message {
	c := l.Company
	subject := l.Mail.Title
	if c.Name != "" {
		subject += " from " + c.Name
	}
	signature := slices.DeleteFunc([]string{c.Name, c.Phone, c.Email}, func(line string) bool { return line == "" })
	return &Message{
		ID: fmt.Sprintf("meterbook.%s.%d", l.Mail.ID, l.Mail.QueuedAt),
		To: l.Mail.To, ReplyTo: c.Email, Sender: c.Name, Subject: oneLine(subject),
		Body:      "To " + oneLine(l.Customer.Name) + ",\n\n" + strings.Join(paragraphs, "\n\n"),
		Signature: strings.Join(signature, "\n"),
	}
}

func (l Letter) money(a calc.Amount) string { return l.Company.Locale.Total(a, l.Company.Money()) }

func (l Letter) date(d calc.Date) string { return l.Company.Locale.Date(d) }

// Invoice words the mail of an invoice or a credit note.
func (l Letter) Invoice(d *rental.InvoiceDocument) *Message {
	i := d.Invoice
	text := fmt.Sprintf("%s of %s is attached. It comes to %s", l.Mail.Title, l.date(i.IssuedOn), l.money(max(i.Total, i.Total.Neg())))
	switch {
	case i.Kind == rental.CreditNote:
		text += l.Company.Locale.Spell(" in your favour.")
	case d.Open == 0:
		text += ", and there is nothing left to pay."
	case d.Open == i.Total:
		text += fmt.Sprintf(", due on %s.", l.date(i.DueOn))
	default:
		text += fmt.Sprintf(", of which %s is still to pay, due on %s.", l.money(d.Open), l.date(i.DueOn))
	}
	if i.PONumber != "" {
		text += " Your order number is " + i.PONumber + "."
	}
	m := l.message(text)
	m.PDFName, m.Invitation = i.Number, "See how each charge was worked out:"
	return m
}

// Agreement words the mail of a contract's agreement.
func (l Letter) Agreement(d *rental.OfferDocument) *Message {
	m := l.message("The agreement for contract " + d.Offer.Number + " is attached. Please keep it for your records.")
	m.PDFName = "agreement-" + d.Offer.Number
	return m
}

// Receipt words the mail of a receipt.
func (l Letter) Receipt(d *rental.ReceiptDocument) *Message {
	what := l.money(d.Amount) + " on " + l.date(d.PaidAt.Date(l.Company.Zone()))
	text := "Thank you for your payment of " + what + ". The receipt is attached."
	switch {
	case d.Void:
		text = "The attached receipt, for " + what + ", is void. It no longer counts on your account."
	case d.Refund:
		text = "We paid you back " + what + ". The receipt is attached."
	}
	m := l.message(text)
	m.PDFName = "receipt-" + d.Number
	return m
}

// Statement words the mail of a statement.
func (l Letter) Statement(s *rental.Statement) *Message {
	balance := "The balance on that day was " + l.money(s.ClosingBalance) + "."
	if s.ClosingBalance < 0 {
		balance = "On that day you were " + l.money(s.ClosingBalance.Neg()) + " in credit."
	}
	m := l.message("Your statement to " + l.date(s.To) + " is attached. " + balance)
	m.PDFName, m.Invitation = "statement-"+l.Customer.Number, "See your invoices, and how each was worked out:"
	return m
}

// ReadingRequest words a request for readings, or its reminder.
func (l Letter) ReadingRequest(meters []*rental.CustomerMeter) *Message {
	const mostListed = 30
	opening := "Please read these meters for your next bill:"
	if l.Mail.Kind == rental.ReminderMail {
		opening = "We have not had these readings yet, and need them for your bill:"
	}
	var lines []string
	for _, m := range meters[:min(len(meters), mostListed)] {
		count := l.Company.Locale.Text(calc.Units(m.LastCount))
		lines = append(lines, fmt.Sprintf("- %s %s: last read at %s on %s; bill date %s",
			m.UnitNumber, m.Name, count, l.date(m.LastReadAt.Date(l.Company.Zone())), l.date(*m.DueOn)))
	}
	if more := len(meters) - mostListed; more > 0 {
		lines = append(lines, fmt.Sprintf("- and %d more", more))
	}
	m := l.message(opening, strings.Join(lines, "\n"))
	m.Invitation = "Enter the readings here. You need no account:"
	return m
}
