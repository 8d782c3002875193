package rental

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

// CustomerLink lets whoever holds its token see one customer's invoices and give that customer's readings.
type CustomerLink struct {
	ID         ID
	CustomerID ID
	// InvoiceID narrows the link to reading that one invoice.
	InvoiceID *ID
	// TokenHash is all that is stored of the token.
	TokenHash string `json:"-"`
	// Purpose is the title of the mail that carried the link. It is empty on one that a person made.
	Purpose string
	// CreatedAt and CreatedBy say when it was made, and for whom.
	CreatedAt Time
	CreatedBy string
	// It stops working at ExpiresAt, or at RevokedAt if that is set.
	ExpiresAt Time
	RevokedAt *Time
	// URL holds the token, and so is set only in the answer that makes the link.
	URL *string `db:"-" json:"-"`
}

// Shows reports whether the link's holder may read an invoice.
func (l *CustomerLink) Shows(i *Invoice) bool {
	return i.CustomerID == l.CustomerID && (l.InvoiceID == nil || *l.InvoiceID == i.ID)
}

// TakesReadings is false for a link to one invoice.
func (l *CustomerLink) TakesReadings() bool { return l.InvoiceID == nil }

// CustomerLinkCreateInput makes a link to be handed over by other means than Meterbook's mail.
type CustomerLinkCreateInput struct {
	CustomerID ID   `json:"customerId"`
	InvoiceID  *ID  `json:"invoiceId,omitempty"`
	Days       *int `json:"days,omitempty"`
}

// CustomerLinkRevokeInput ends one of a customer's links, or with no LinkID all of them.
type CustomerLinkRevokeInput struct {
	CustomerID ID  `json:"customerId"`
	LinkID     *ID `json:"linkId,omitempty"`
}

// CustomerMeter is a meter that is running on one of a customer's contracts.
type CustomerMeter struct {
	MeterID    ID
	CustomerID ID
	// UnitNumber, Serial, Description and SiteAddress help the customer to find the machine.
	UnitNumber, Serial, Description, SiteAddress string
	// Name, Kind and Precision are the meter's.
	Name      string
	Kind      MeterKind
	Precision int
	// LastCount is the latest posted reading, taken at LastReadAt.
	LastCount  decimal.Decimal
	LastReadAt Time
	// DueOn is the bill date that lacks a reading, if one does.
	DueOn *calc.Date
	// Pending is the count that the customer has given since, and that is not posted yet.
	Pending *decimal.Decimal `db:"-"`
}

// Missing reports whether a bill date up to a day still waits for the customer to read the meter.
func (m *CustomerMeter) Missing(through calc.Date) bool {
	return m.DueOn != nil && *m.DueOn <= through && m.Pending == nil
}

// CustomerAccount is what a link opens.
type CustomerAccount struct {
	Company  *Company
	Customer *Customer
	// Invoices are the latest and any older that are unpaid, newest first. Open has what is still to pay on each.
	Invoices []*Invoice
	Open     map[ID]calc.Amount
	// Meters is empty for a link that takes no readings.
	Meters []*CustomerMeter
}

// CustomerReadingsInput is the counts that a customer gives through a link.
type CustomerReadingsInput struct {
	// ReadOn defaults to now.
	ReadOn   *calc.Date             `json:"readOn,omitempty"`
	Readings []CustomerReadingInput `json:"readings"`
}

// CustomerReadingInput is one count.
type CustomerReadingInput struct {
	MeterID ID     `json:"meterId,string"`
	Value   string `json:"value"`
	// Checked says that the customer has seen the warning about this count, and stands by it. A clerk must still confirm it.
	Checked bool `json:"checked,omitempty"`
}

// ReadingDoubt is why a customer's count was not taken.
type ReadingDoubt struct {
	MeterID ID     `json:"meterId,string"`
	Message string `json:"message"`
	// Unlikely marks a count that is possible, and is taken once the customer has checked it.
	Unlikely bool `json:"unlikely"`
}
