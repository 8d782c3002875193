package rental

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

// InvoiceKind follows the sign of the total, except that a reversal is a credit note at zero too.
type InvoiceKind string

// The kinds of document.
const (
	Bill       InvoiceKind = "INVOICE"
	CreditNote InvoiceKind = "CREDIT_NOTE"
)

// InvoiceReason is the action that posted an invoice.
type InvoiceReason string

// The reasons for an invoice.
const (
	ForCycle       InvoiceReason = "CYCLE"
	ForReturn      InvoiceReason = "RETURN"
	ForCharges     InvoiceReason = "CHARGES"
	ForReversal    InvoiceReason = "REVERSAL"
	ForReplacement InvoiceReason = "REPLACEMENT"
)

// Invoice is a posted invoice or credit note. It never changes. Its id is its place in
// the one gapless sequence that both kinds share.
type Invoice struct {
	ID         ID
	Number     string
	Kind       InvoiceKind
	Reason     InvoiceReason
	ContractID ID
	CustomerID ID
	// OriginalID is the invoice that this one reverses or replaces.
	OriginalID *ID
	// CompanyVersion, the bill-to and the site are as they were at posting, so that a reprint reads the same.
	CompanyVersion ID
	BillToName     string
	BillToAddress  string
	SiteAddress    string
	PONumber       string `db:"po_number"`
	Note           string
	IssuedOn       calc.Date
	DueOn          calc.Date
	// ExemptionCertificate is the customer's, if it was exempt from tax at posting.
	ExemptionCertificate string
	// PeriodStart and PeriodEnd cover the periods of its charges.
	PeriodStart Time
	PeriodEnd   Time
	Subtotal    calc.Amount
	Tax         calc.Amount
	Total       calc.Amount
	PostedAt    Time
	PostedBy    string

	// Lines and Charges are filled on an invoice just made, and otherwise loaded when asked for.
	Lines   []*InvoiceLine `db:"-" json:"-"`
	Charges []*Charge      `db:"-" json:"-"`
}

// Credits reports whether the document takes money off its original, as a reversal or a partial credit does.
func (i *Invoice) Credits() bool {
	return i.OriginalID != nil && i.Reason != ForReplacement && i.Total < 0
}

// CreditedBy is what has been taken off the invoice. Revisions are its contract's documents that have an original.
func (i *Invoice) CreditedBy(revisions []*Invoice) (credited calc.Amount) {
	credits := map[ID]bool{}
	for _, r := range revisions {
		credits[r.ID] = r.Credits() && *r.OriginalID == i.ID
		if undoesCredit := r.Reason == ForReversal && credits[*r.OriginalID]; credits[r.ID] || undoesCredit {
			credited = calc.Sum(credited, r.Total.Neg())
		}
	}
	return credited
}

// InvoiceLine is one line of a charge, with its share of the tax.
type InvoiceLine struct {
	InvoiceID ID
	Position  int
	ChargeID  ID
	Kind      calc.ChargeLineKind
	// Category is where the reports count the amount.
	Category calc.RevenueCategory
	// Tier is set on a line that bills one tier of a price.
	Tier *int
	// Description is the charge's; Detail tells its lines apart.
	Description string
	Detail      string
	// Quantity and Rate are nil on a line that is not priced by the unit.
	Quantity   *decimal.Decimal
	Rate       *decimal.Decimal
	Amount     calc.Amount
	TaxCode    *string
	TaxPercent decimal.Decimal
	Tax        calc.Amount
	// TaxParts adds up to Tax. It is empty where the tax code had no components.
	TaxParts     TaxParts
	SalesAccount string
	ClassID      *ID
	EquipmentID  *ID
}
