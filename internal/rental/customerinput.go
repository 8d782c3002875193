package rental

import (
	"strings"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
)

// CustomerInput adds a customer.
type CustomerInput struct {
	Number               *string          `json:"number,omitempty"`
	Name                 string           `json:"name"`
	Address              string           `json:"address,omitempty"`
	Email                string           `json:"email,omitempty"`
	Phone                string           `json:"phone,omitempty"`
	TaxCode              *string          `json:"taxCode,omitempty"`
	TaxExempt            bool             `json:"taxExempt,omitempty"`
	PaymentTermsDays     *int             `json:"paymentTermsDays,omitempty"`
	Contact              *string          `json:"contact,omitempty"`
	Notes                *string          `json:"notes,omitempty"`
	ExemptionCertificate *string          `json:"exemptionCertificate,omitempty"`
	DamageWaiverPercent  *decimal.Decimal `json:"damageWaiverPercent,omitempty"`
	DiscountPercent      *decimal.Decimal `json:"discountPercent,omitempty"`
	CreditLimit          *decimal.Decimal `json:"creditLimit,omitempty"`
	CreditHold           *string          `json:"creditHold,omitempty"`
}

// CustomerUpdateInput changes a customer. Nil leaves a field as it is.
type CustomerUpdateInput struct {
	CustomerID           ID               `json:"customerId"`
	Number               *string          `json:"number,omitempty"`
	Name                 *string          `json:"name,omitempty"`
	Address              *string          `json:"address,omitempty"`
	Email                *string          `json:"email,omitempty"`
	Phone                *string          `json:"phone,omitempty"`
	TaxCode              *string          `json:"taxCode,omitempty"`
	TaxExempt            *bool            `json:"taxExempt,omitempty"`
	PaymentTermsDays     *int             `json:"paymentTermsDays,omitempty"`
	ClearPaymentTerms    bool             `json:"clearPaymentTerms,omitempty"`
	Contact              *string          `json:"contact,omitempty"`
	Notes                *string          `json:"notes,omitempty"`
	ExemptionCertificate *string          `json:"exemptionCertificate,omitempty"`
	DamageWaiverPercent  *decimal.Decimal `json:"damageWaiverPercent,omitempty"`
	DiscountPercent      *decimal.Decimal `json:"discountPercent,omitempty"`
	CreditLimit          *decimal.Decimal `json:"creditLimit,omitempty"`
	ClearCreditLimit     bool             `json:"clearCreditLimit,omitempty"`
	// An empty CreditHold lifts the hold.
	CreditHold *string `json:"creditHold,omitempty"`
}

// NewCustomer checks a new customer. The number serves if the input has none.
func NewCustomer(in CustomerInput, number string, company *Company) (*Customer, error) {
	c := &Customer{Number: number}
	return c, c.Change(CustomerUpdateInput{
		Number: in.Number, Name: &in.Name, Address: &in.Address, Email: &in.Email, Phone: &in.Phone,
		Contact: in.Contact, Notes: in.Notes,
		TaxCode: in.TaxCode, TaxExempt: &in.TaxExempt, ExemptionCertificate: in.ExemptionCertificate,
		PaymentTermsDays: in.PaymentTermsDays, DamageWaiverPercent: in.DamageWaiverPercent,
		DiscountPercent: in.DiscountPercent, CreditLimit: in.CreditLimit, CreditHold: in.CreditHold,
	}, company)
}

// Change applies an input and checks the result.
func (c *Customer) Change(in CustomerUpdateInput, company *Company) error {
	return refusal.First(c.changeContact(in), c.changeTerms(in, company), c.changeCredit(in, company))
}

func (c *Customer) changeContact(in CustomerUpdateInput) error {
	changeText(&c.Number, in.Number)
	changeText(&c.Name, in.Name)
	changeText(&c.Address, in.Address)
	changeText(&c.Email, in.Email)
	changeText(&c.Phone, in.Phone)
	changeText(&c.Contact, in.Contact)
	changeText(&c.Notes, in.Notes)
	c.NumberKey, c.NameKey = Fold(c.Number), Fold(c.Name)

	return refusal.First(
		Required("number", c.Number), Required("name", c.Name), CheckText("address", c.Address),
		checkEmail("email", c.Email), CheckName("phone", c.Phone), CheckName("contact", c.Contact), CheckText("notes", c.Notes),
	)
}

func (c *Customer) changeTerms(in CustomerUpdateInput, company *Company) error {
	changeCode(&c.TaxCode, in.TaxCode)
	change(&c.TaxExempt, in.TaxExempt)
	changeText(&c.ExemptionCertificate, in.ExemptionCertificate)
	change(&c.DamageWaiverPercent, in.DamageWaiverPercent)
	change(&c.DiscountPercent, in.DiscountPercent)

	_, unknownTax := company.Tax("taxCode", c.TaxCode)
	err := refusal.First(
		unknownTax, CheckName("exemptionCertificate", c.ExemptionCertificate),
		calc.CheckPercent("damageWaiverPercent", c.DamageWaiverPercent), calc.CheckPercent("discountPercent", c.DiscountPercent),
		changeOptional(&c.PaymentTermsDays, in.PaymentTermsDays, in.ClearPaymentTerms, "clearPaymentTerms"),
	)
	if err == nil && c.PaymentTermsDays != nil {
		return CheckRange("paymentTermsDays", *c.PaymentTermsDays, 0, MaxPaymentTermsDays)
	}
	return err
}

func (c *Customer) changeCredit(in CustomerUpdateInput, company *Company) error {
	if in.CreditHold != nil {
		if err := CheckName("creditHold", *in.CreditHold); err != nil {
			return err
		}
		changeCode(&c.CreditHold, new(strings.TrimSpace(*in.CreditHold)))
	}
	var limit *calc.Amount
	if in.CreditLimit != nil {
		amount, err := company.Money().Amount("creditLimit", *in.CreditLimit)
		if err != nil {
			return err
		}
		limit = &amount
	}
	return changeOptional(&c.CreditLimit, limit, in.ClearCreditLimit, "clearCreditLimit")
}
