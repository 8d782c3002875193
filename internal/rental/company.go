package rental

import (
	"time"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
)

// Company is the business and its defaults. Each change is stored as a new version,
// so that an invoice keeps the name and address that it was issued under.
type Company struct {
	Version ID `json:"-"`

	Name      string `json:"name"`
	Address   string `json:"address"`
	Email     string `json:"email"`
	Phone     string `json:"phone"`
	TaxNumber string `json:"taxNumber"`
	Currency  string `json:"currency"`
	TimeZone  string `json:"timeZone"`
	// Locale is empty until the business chooses one.
	Locale Locale `json:"locale,omitempty"`

	// MeterBillingMode to ReadingWindow are the defaults of a new contract's terms.
	MeterBillingMode calc.MeterBillingMode `json:"meterBillingMode"`
	RefundAtReturn   bool                  `json:"refundAtReturn"`
	GraceMinutes     int                   `json:"graceMinutes"`
	DaysPerWeek      int                   `json:"daysPerWeek"`
	PaymentTermsDays int                   `json:"paymentTermsDays"`
	ReadingWindow    ReadingWindow         `json:"readingWindow"`

	// CounterDiscountPercent is the most that the counter role may take off a price. Nil is no limit.
	CounterDiscountPercent *decimal.Decimal `json:"counterDiscountPercent,omitempty"`

	TaxCodes       []TaxCode `json:"taxCodes"`
	DefaultTaxCode *string   `json:"defaultTaxCode"`

	InvoicePrefix    string    `json:"invoicePrefix"`
	CreditNotePrefix string    `json:"creditNotePrefix"`
	InvoiceFooter    string    `json:"invoiceFooter"`
	PaperSize        PaperSize `json:"paperSize"`
	// AgreementTermsID points at the wording of the terms of hire, which is too long to be read with every action.
	AgreementTermsID ID `json:"agreementTermsId,omitempty"`
	// DescriptionTemplate words a meter charge whose plan has no template.
	DescriptionTemplate string `json:"descriptionTemplate"`

	// Mailing is nil until the business changes it. Read it with MailSettings.
	Mailing *MailSettings `json:"mail,omitempty"`

	// ClosedThrough is the last day of the latest JournalClosing. It is kept here because every book loads the company.
	ClosedThrough *calc.Date `json:"closedThrough,omitempty"`

	// DateOrder and DecimalMark are used where an imported file leaves them in doubt.
	DateOrder   *DateOrder   `json:"dateOrder"`
	DecimalMark *DecimalMark `json:"decimalMark"`
}

// NewCompany gives the settings of an empty database.
func NewCompany() *Company {
	return &Company{
		Currency: "USD", TimeZone: "UTC", MeterBillingMode: calc.Standard, RefundAtReturn: true,
		DaysPerWeek: 7, PaymentTermsDays: 30, ReadingWindow: ReadingWindow{DaysBefore: 10, DaysAfter: 6},
		InvoicePrefix: "INV-", CreditNotePrefix: "CN-", PaperSize: "LETTER", DescriptionTemplate: DefaultTemplate,
	}
}

// PaperSize is LETTER or A4.
type PaperSize string

// DateOrder decides a date such as 03/04/2026 in a file: DMY, MDY or YMD.
type DateOrder string

// DecimalMark decides a number such as 1,250 in a file: POINT or COMMA.
type DecimalMark string

// ReadingWindow says which reading closes a period.
type ReadingWindow struct {
	// DaysBefore and DaysAfter are counted from the period's end.
	DaysBefore int `json:"daysBefore"`
	DaysAfter  int `json:"daysAfter"`
	// Latest takes the latest unbilled reading, however old, instead of the nearest.
	Latest bool `json:"latest,omitempty"`
}

// Check refuses a window that is negative or longer than a year.
func (w ReadingWindow) Check() error {
	return refusal.First(CheckRange("daysBefore", w.DaysBefore, 0, 366), CheckRange("daysAfter", w.DaysAfter, 0, 366))
}

// Money gives the company's currency, which was checked when it was set.
func (c *Company) Money() calc.Currency {
	currency, _ := calc.CurrencyOf(c.Currency)
	return currency
}

// Zone gives the company's time zone.
func (c *Company) Zone() *time.Location { return zoneOf(c.TimeZone) }

// zoneOf takes a name that was checked when it was stored.
func zoneOf(name string) *time.Location {
	zone, err := calc.Zone(name)
	if err != nil {
		panic(err)
	}
	return zone
}
