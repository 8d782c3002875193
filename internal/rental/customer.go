package rental

// Customer is who is billed.
type Customer struct {
	ID        ID
	Number    string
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
