package rental

import "meterbook/internal/refusal"

// InvoiceMailing says which invoices are mailed as they are posted.
type InvoiceMailing string

// The choices of InvoiceMailing.
const (
	MailNoInvoices    InvoiceMailing = "NONE"
	MailCycleInvoices InvoiceMailing = "CYCLE"
	MailAllInvoices   InvoiceMailing = "ALL"
)

// MailSettings says what goes out with nobody asking. Its JSON is a stored format.
type MailSettings struct {
	OnPosting InvoiceMailing `json:"onPosting"`
	// AskDaysBefore is how long before a bill date its missing readings are asked for. Nil leaves that to a person.
	AskDaysBefore *int `json:"askDaysBefore,omitempty"`
	// RemindAfterDays is the time from a request to its one reminder.
	RemindAfterDays int `json:"remindAfterDays"`
	// LinkDays is how long a customer's link works.
	LinkDays int `json:"linkDays"`
}

// MaxLinkDays bounds the life of a customer's link.
const MaxLinkDays = 366

// MailSettingsUpdateInput changes the settings. Nil leaves a field as it is.
type MailSettingsUpdateInput struct {
	OnPosting          *InvoiceMailing `json:"onPosting,omitempty"`
	AskDaysBefore      *int            `json:"askDaysBefore,omitempty"`
	ClearAskDaysBefore bool            `json:"clearAskDaysBefore,omitempty"`
	RemindAfterDays    *int            `json:"remindAfterDays,omitempty"`
	LinkDays           *int            `json:"linkDays,omitempty"`
}

// MailSettings gives the defaults until the business changes them.
func (c *Company) MailSettings() MailSettings {
	if c.Mailing == nil {
		return MailSettings{OnPosting: MailNoInvoices, RemindAfterDays: 3, LinkDays: 60}
	}
	return *c.Mailing
}

// ChangeMailSettings applies an input and checks the result.
func (c *Company) ChangeMailSettings(in MailSettingsUpdateInput) error {
	s := c.MailSettings()
	c.Mailing = &s
	change(&s.OnPosting, in.OnPosting)
	change(&s.RemindAfterDays, in.RemindAfterDays)
	change(&s.LinkDays, in.LinkDays)
	err := refusal.First(
		changeOptional(&s.AskDaysBefore, in.AskDaysBefore, in.ClearAskDaysBefore, "clearAskDaysBefore"),
		CheckRange("remindAfterDays", s.RemindAfterDays, 1, 30),
		CheckRange("linkDays", s.LinkDays, 1, MaxLinkDays),
	)
	if err == nil && s.AskDaysBefore != nil {
		return CheckRange("askDaysBefore", *s.AskDaysBefore, 0, c.MostDaysToAskAhead())
	}
	return err
}

// MostDaysToAskAhead follows the reading window: a count taken any earlier would not close the period.
func (c *Company) MostDaysToAskAhead() int {
	const aMonth = 31
	if c.ReadingWindow.Latest {
		return aMonth
	}
	return c.ReadingWindow.DaysBefore
}

// MailsOnPosting reports whether an invoice goes out as it is posted.
func (s MailSettings) MailsOnPosting(i *Invoice) bool {
	return s.OnPosting == MailAllInvoices || s.OnPosting == MailCycleInvoices && i.Reason == ForCycle
}

// MailDelivery says what a server does with mail.
type MailDelivery string

// The ways of delivery. The demo shows its mail and sends none.
const (
	DeliveryOff  MailDelivery = "OFF"
	DeliverySMTP MailDelivery = "SMTP"
	DeliveryDemo MailDelivery = "DEMO"
)

// MailSetup is what the operator gave the server, without its secrets.
type MailSetup struct {
	Delivery MailDelivery
	// From is the sender's address.
	From string
	// PublicURL is where customers reach the server, with no slash at the end. Without it, mail carries no link.
	PublicURL string
}
