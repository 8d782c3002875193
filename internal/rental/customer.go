package rental

import "meterbook/internal/refusal"

// Customer is who is billed.
type Customer struct {
	ID     ID
	Number string
	// NumberKey and NameKey are Fold(Number) and Fold(Name), for look-ups.
	NumberKey string
	Name      string
	NameKey   string
	Address   string
	Email     string
	Phone     string
	// TaxCode and PaymentTermsDays, when nil, follow the company.
	TaxCode          *string
	TaxExempt        bool
	PaymentTermsDays *int
}

// CustomerInput adds a customer.
type CustomerInput struct {
	Number           *string `json:"number,omitempty"`
	Name             string  `json:"name"`
	Address          string  `json:"address,omitempty"`
	Email            string  `json:"email,omitempty"`
	Phone            string  `json:"phone,omitempty"`
	TaxCode          *string `json:"taxCode,omitempty"`
	TaxExempt        bool    `json:"taxExempt,omitempty"`
	PaymentTermsDays *int    `json:"paymentTermsDays,omitempty"`
}

// CustomerUpdateInput changes a customer. Nil leaves a field as it is.
type CustomerUpdateInput struct {
	CustomerID        ID      `json:"customerId"`
	Number            *string `json:"number,omitempty"`
	Name              *string `json:"name,omitempty"`
	Address           *string `json:"address,omitempty"`
	Email             *string `json:"email,omitempty"`
	Phone             *string `json:"phone,omitempty"`
	TaxCode           *string `json:"taxCode,omitempty"`
	TaxExempt         *bool   `json:"taxExempt,omitempty"`
	PaymentTermsDays  *int    `json:"paymentTermsDays,omitempty"`
	ClearPaymentTerms bool    `json:"clearPaymentTerms,omitempty"`
}

// NewCustomer checks a new customer. The number serves if the input has none.
func NewCustomer(in CustomerInput, number string, company *Company) (*Customer, error) {
	c := &Customer{Number: number}
	return c, c.Change(CustomerUpdateInput{
		Number: in.Number, Name: &in.Name, Address: &in.Address, Email: &in.Email, Phone: &in.Phone,
		TaxCode: in.TaxCode, TaxExempt: &in.TaxExempt, PaymentTermsDays: in.PaymentTermsDays,
	}, company)
}

// Change applies an input and checks the result.
func (c *Customer) Change(in CustomerUpdateInput, company *Company) error {
	changeText(&c.Number, in.Number)
	changeText(&c.Name, in.Name)
	changeText(&c.Address, in.Address)
	changeText(&c.Email, in.Email)
	changeText(&c.Phone, in.Phone)
	changeCode(&c.TaxCode, in.TaxCode)
	change(&c.TaxExempt, in.TaxExempt)
	c.NumberKey, c.NameKey = Fold(c.Number), Fold(c.Name)

	_, unknownTax := company.Tax("taxCode", c.TaxCode)
	err := refusal.First(
		Required("number", c.Number), Required("name", c.Name), CheckText("address", c.Address),
		checkEmail("email", c.Email), CheckName("phone", c.Phone), unknownTax,
		changeOptional(&c.PaymentTermsDays, in.PaymentTermsDays, in.ClearPaymentTerms, "clearPaymentTerms"),
	)
	if err == nil && c.PaymentTermsDays != nil {
		return CheckRange("paymentTermsDays", *c.PaymentTermsDays, 0, MaxPaymentTermsDays)
	}
	return err
}
