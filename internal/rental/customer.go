package rental

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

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
	// Contact is the person to ask for.
	Contact string
	// Notes are for the staff, and are never printed.
	Notes string

	// TaxCode and PaymentTermsDays, when nil, follow the company.
	TaxCode          *string
	PaymentTermsDays *int
	// TaxExempt takes all tax off the customer's invoices, which then print ExemptionCertificate.
	TaxExempt            bool
	ExemptionCertificate string

	// DamageWaiverPercent is the waiver that a new rental starts with.
	DamageWaiverPercent decimal.Decimal
	// DiscountPercent comes off the rent of each new line that names no discount of its own.
	DiscountPercent decimal.Decimal
	// CreditLimit is the most that the customer should owe. Nil is no limit.
	CreditLimit *calc.Amount
	// CreditHold, while set, is why nothing more should go out to the customer.
	CreditHold *string
}

// PrintedCertificate gives the exemption certificate, unless the customer pays tax in spite of it.
func (c *Customer) PrintedCertificate() string {
	if !c.TaxExempt {
		return ""
	}
	return c.ExemptionCertificate
}

// BillingRoleField names a field that differs from before and that only the billing role may set, or gives "".
func (c *Customer) BillingRoleField(before *Customer) string {
	switch {
	case !c.DiscountPercent.Equal(before.DiscountPercent):
		return "discountPercent"
	case !sameOptional(c.CreditLimit, before.CreditLimit):
		return "creditLimit"
	case !sameOptional(c.CreditHold, before.CreditHold):
		return "creditHold"
	}
	return ""
}

func sameOptional[T comparable](a, b *T) bool {
	if a == nil || b == nil {
		return a == b
	}
	return *a == *b
}

// Standing is how a customer's account stands today.
type Standing struct {
	// Balance is negative for a credit.
	Balance calc.Amount
	// PastDue is the part of the balance whose due date has passed, after any credit.
	PastDue calc.Amount
}
