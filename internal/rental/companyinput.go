package rental

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
)

// Bounds on the settings, far above real use.
const (
	MaxPaymentTermsDays = 365
	MaxGraceMinutes     = 24 * 60
	maxPrefixLength     = 20
	maxInvoiceNumber    = 999_999_999
)

// CompanyUpdateInput changes the settings. Nil leaves a field as it is.
type CompanyUpdateInput struct {
	Name      *string `json:"name,omitempty"`
	Address   *string `json:"address,omitempty"`
	Email     *string `json:"email,omitempty"`
	Phone     *string `json:"phone,omitempty"`
	TaxNumber *string `json:"taxNumber,omitempty"`
	Currency  *string `json:"currency,omitempty"`
	TimeZone  *string `json:"timeZone,omitempty"`
	Locale    *string `json:"locale,omitempty"`

	MeterBillingMode *calc.MeterBillingMode `json:"meterBillingMode,omitempty"`
	RefundAtReturn   *bool                  `json:"refundAtReturn,omitempty"`
	GraceMinutes     *int                   `json:"graceMinutes,omitempty"`
	DaysPerWeek      *int                   `json:"daysPerWeek,omitempty"`
	PaymentTermsDays *int                   `json:"paymentTermsDays,omitempty"`
	ReadingWindow    *ReadingWindow         `json:"readingWindow,omitempty"`

	CounterDiscountPercent *decimal.Decimal `json:"counterDiscountPercent,omitempty"`
	ClearCounterDiscount   bool             `json:"clearCounterDiscount,omitempty"`

	TaxCodes       []TaxCode `json:"taxCodes,omitzero"`
	DefaultTaxCode *string   `json:"defaultTaxCode,omitempty"`

	InvoicePrefix       *string    `json:"invoicePrefix,omitempty"`
	CreditNotePrefix    *string    `json:"creditNotePrefix,omitempty"`
	NextInvoiceNumber   *int       `json:"nextInvoiceNumber,omitempty"`
	InvoiceFooter       *string    `json:"invoiceFooter,omitempty"`
	AgreementTerms      *string    `json:"agreementTerms,omitempty"`
	PaperSize           *PaperSize `json:"paperSize,omitempty"`
	DescriptionTemplate *string    `json:"descriptionTemplate,omitempty"`

	DateOrder        *DateOrder   `json:"dateOrder,omitempty"`
	ClearDateOrder   bool         `json:"clearDateOrder,omitempty"`
	DecimalMark      *DecimalMark `json:"decimalMark,omitempty"`
	ClearDecimalMark bool         `json:"clearDecimalMark,omitempty"`
}

// Change applies an input and checks the result. What depends on other records is the caller's to check.
func (c *Company) Change(in CompanyUpdateInput) error {
	changeText(&c.Name, in.Name)
	changeText(&c.Address, in.Address)
	changeText(&c.Email, in.Email)
	changeText(&c.Phone, in.Phone)
	changeText(&c.TaxNumber, in.TaxNumber)
	changeText(&c.Currency, in.Currency)
	changeText(&c.TimeZone, in.TimeZone)
	change(&c.Locale, (*Locale)(in.Locale))
	change(&c.MeterBillingMode, in.MeterBillingMode)
	change(&c.RefundAtReturn, in.RefundAtReturn)
	change(&c.GraceMinutes, in.GraceMinutes)
	change(&c.DaysPerWeek, in.DaysPerWeek)
	change(&c.PaymentTermsDays, in.PaymentTermsDays)
	change(&c.ReadingWindow, in.ReadingWindow)
	changeCode(&c.DefaultTaxCode, in.DefaultTaxCode)
	changeText(&c.InvoicePrefix, in.InvoicePrefix)
	changeText(&c.CreditNotePrefix, in.CreditNotePrefix)
	changeText(&c.InvoiceFooter, in.InvoiceFooter)
	change(&c.PaperSize, in.PaperSize)
	changeText(&c.DescriptionTemplate, in.DescriptionTemplate)
	err := refusal.First(
		c.changeTaxCodes(in.TaxCodes),
		changeOptional(&c.CounterDiscountPercent, in.CounterDiscountPercent, in.ClearCounterDiscount, "clearCounterDiscount"),
		calc.IfGiven(calc.CheckPercent, "counterDiscountPercent", in.CounterDiscountPercent),
		changeOptional(&c.DateOrder, in.DateOrder, in.ClearDateOrder, "clearDateOrder"),
		changeOptional(&c.DecimalMark, in.DecimalMark, in.ClearDecimalMark, "clearDecimalMark"),
	)
	if in.Name != nil {
		err = refusal.First(err, Required("name", c.Name))
	}
	if in.NextInvoiceNumber != nil {
		err = refusal.First(err, CheckRange("nextInvoiceNumber", *in.NextInvoiceNumber, 1, maxInvoiceNumber))
	}
	return refusal.First(err, c.check())
}

func (c *Company) check() error {
	_, unknownCurrency := calc.CurrencyOf(c.Currency)
	_, unknownZone := calc.Zone(c.TimeZone)
	_, unknownTax := c.Tax("defaultTaxCode", c.DefaultTaxCode)
	return refusal.First(
		CheckText("address", c.Address), checkEmail("email", c.Email), CheckName("phone", c.Phone), CheckName("taxNumber", c.TaxNumber),
		unknownCurrency, unknownZone, unknownTax, c.Locale.check(),
		CheckRange("graceMinutes", c.GraceMinutes, 0, MaxGraceMinutes),
		calc.CheckDaysPerWeek(c.DaysPerWeek),
		CheckRange("paymentTermsDays", c.PaymentTermsDays, 0, MaxPaymentTermsDays),
		refusal.Within(c.ReadingWindow.Check(), "readingWindow"),
		checkPrefix("invoicePrefix", c.InvoicePrefix), checkPrefix("creditNotePrefix", c.CreditNotePrefix),
		CheckText("invoiceFooter", c.InvoiceFooter),
		CheckTemplate("descriptionTemplate", c.DescriptionTemplate),
	)
}

func checkPrefix(field, prefix string) error {
	if before, _ := SplitInvoiceNumber(prefix); before != Fold(prefix) {
		return refusal.Invalid(field, "Its last digit would run into the number. End it with a letter or a dash.")
	}
	return refusal.First(CheckName(field, prefix), checkText(field, prefix, maxPrefixLength))
}

// CurrencyDigits gives the decimals of the company's amounts.
func (c *Company) CurrencyDigits() int { return int(c.Money().Digits) }

// TemplateFields lists what a description template may name.
func (*Company) TemplateFields() []string { return TemplateFields }
