package rental

import (
	"net/mail"
	"slices"
	"strings"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
)

// MailKind says what a mail carries.
type MailKind string

// The kinds of mail. An invoice's may carry a credit note.
const (
	InvoiceMail   MailKind = "INVOICE"
	AgreementMail MailKind = "AGREEMENT"
	ReceiptMail   MailKind = "RECEIPT"
	StatementMail MailKind = "STATEMENT"
	RequestMail   MailKind = "READING_REQUEST"
	ReminderMail  MailKind = "READING_REMINDER"
)

// MailStatus says how far a mail has got.
type MailStatus string

// The statuses of a mail. Only a queued one changes.
const (
	MailQueued MailStatus = "QUEUED"
	MailSent   MailStatus = "SENT"
	MailFailed MailStatus = "FAILED"
)

// Mail is one message to a customer. It is worded, and its PDF printed, only when it is sent.
type Mail struct {
	ID   ID
	Kind MailKind
	// RecordID is the invoice, the contract or the receipt. For the other kinds it is the customer.
	RecordID   ID
	CustomerID ID
	// Title names what is sent, such as "Invoice INV-000012".
	Title string
	// To has the addresses, with commas between. ToCustomer says that all of them were the customer's own.
	To         string `db:"recipients"`
	ToCustomer bool
	// AgreementVersion is 0 where the contract had no stored agreement.
	AgreementVersion int64
	// From and Through are a statement's days. On a request for readings, Through is the last bill date asked about.
	From    *calc.Date `db:"from_day"`
	Through *calc.Date `db:"through_day"`

	Status MailStatus
	// QueuedAt and QueuedBy say when it was asked for, and by whom.
	QueuedAt Time
	QueuedBy string
	// Attempts counts the tries begun. NextAttemptAt is set while the mail is queued.
	Attempts      int
	NextAttemptAt *Time
	// ClaimedUntil keeps other workers off while one is sending. If that one dies, the claim runs out.
	ClaimedUntil Time
	// SentAt is when the mail server took it.
	SentAt *Time
	// Fault says why the last try failed.
	Fault string
	// Subject and Body are as they were sent, but for the link, which is a secret.
	Subject string
	Body    string
	// DemoLink is kept by the demo alone, whose mail is read in the app.
	DemoLink *string
	// RemindAt is when a sent request for readings is looked at again, once.
	RemindAt *Time
}

// AsksForReadings is true of a request and of its reminder.
func (m *Mail) AsksForReadings() bool { return m.Kind == RequestMail || m.Kind == ReminderMail }

// MailOfInvoice gives an invoice's mail, still to be addressed and queued.
func MailOfInvoice(i *Invoice) *Mail {
	title := "Invoice " + i.Number
	if i.Kind == CreditNote {
		title = "Credit note " + i.Number
	}
	return &Mail{Kind: InvoiceMail, RecordID: i.ID, CustomerID: i.CustomerID, Title: title}
}

// Queue readies a mail for the customer's billing addresses. With none it fails at once, and so is listed for a person.
func (m *Mail) Queue(c *Customer, now Time, by string) {
	m.To, m.ToCustomer = c.Email, true
	m.QueuedAt, m.QueuedBy = now, by
	if m.To == "" {
		m.Status, m.Fault = MailFailed, "The customer has no email address. Add one, and send this again."
		return
	}
	m.Status, m.NextAttemptAt = MailQueued, &now
}

// QueueTo is Queue for one mail that a person asks for, who can be told that it has nowhere to go. They may give other addresses.
func (m *Mail) QueueTo(to *string, c *Customer, now Time, by string) error {
	addressed := *c
	if to != nil && strings.TrimSpace(*to) != "" {
		addressed.Email = strings.TrimSpace(*to)
	}
	if addressed.Email == "" {
		return refusal.Invalid("to", "%s has no email address. Give one here, or add it to the customer.", c.Name)
	}
	if err := checkEmail("to", addressed.Email); err != nil {
		return err
	}
	recipients, own := Mailboxes(addressed.Email), Mailboxes(c.Email)
	if len(recipients) == 0 {
		return refusal.Invalid("to", "That names no mailbox. Write it like name@example.com.")
	}
	m.Queue(&addressed, now, by)
	for _, recipient := range recipients {
		isOwn := slices.ContainsFunc(own, func(address string) bool { return strings.EqualFold(address, recipient) })
		m.ToCustomer = m.ToCustomer && isOwn
	}
	return nil
}

// Mailboxes gives a list's addresses without the names before them, and none if it is malformed.
func Mailboxes(list string) (addresses []string) {
	parsed, err := mail.ParseAddressList(list)
	if err != nil {
		return nil
	}
	for _, one := range parsed {
		addresses = append(addresses, one.Address)
	}
	return addresses
}

// retryWaits come to a day, which outlasts greylisting and a night's outage.
var retryWaits = []Time{2, 5, 15, 60, 5 * 60, 15 * 60, 3600, 3 * 3600, 8 * 3600, 12 * 3600}

// Fail records a try that did not succeed. The mail stays queued if another try may help.
func (m *Mail) Fail(fault string, lasting bool, now Time) {
	m.Fault = fault
	if lasting || m.Attempts > len(retryWaits) {
		m.Status, m.NextAttemptAt = MailFailed, nil
		return
	}
	m.NextAttemptAt = new(now + retryWaits[m.Attempts-1])
}

// MailCounts says how some records stand, each by its latest mail.
type MailCounts struct {
	Queued, Sent, Failed int
	// Unsent have no mail.
	Unsent int
}

// Count adds a record. Its latest mail may be nil.
func (c *MailCounts) Count(latest *Mail) {
	switch {
	case latest == nil:
		c.Unsent++
	case latest.Status == MailQueued:
		c.Queued++
	case latest.Status == MailSent:
		c.Sent++
	default:
		c.Failed++
	}
}

// MailConnection is a page of mail.
type MailConnection = Connection[Mail]

// MailEdge is a mail with its cursor.
type MailEdge = Edge[Mail]
