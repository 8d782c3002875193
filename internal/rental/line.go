package rental

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

// ContractLine is one thing on a contract: a machine, or a service such as support time.
type ContractLine struct {
	ID          ID
	ContractID  ID
	Description string
	ClassID     *ID
	// EquipmentID is the unit now on the line, or the last one.
	EquipmentID *ID
	// Quantity multiplies the base charge. On a rental it is the pieces that went out, or on a draft the machines wanted.
	Quantity decimal.Decimal
	Terms    LineTerms
	// OutAt is nil on a draft, and InAt until the line comes back or ends.
	OutAt *Time
	InAt  *Time
	// CalledOffAt is when the customer had the rent stopped, ahead of the line's coming back.
	CalledOffAt *Time

	// BilledTo is how far rent or the base charge is billed. Settled means to the very end.
	BilledTo *Time
	Settled  bool
	// RentPriors is what earlier charges billed of the rent, which is always priced to date.
	RentPriors   Priors
	LastChargeID *ID
	// RestateFrom is set while the periods from then on are to be worked out again, until the
	// difference is invoiced. RestateCause says which fact changed.
	RestateFrom  *Time
	RestateCause string
}

// Priors is the rent on a line's earlier invoices.
type Priors []calc.Prior

// LineTerms is a rental line's rent, or a recurring line's base charge.
type LineTerms struct {
	Rent *RentTerms `json:"rent,omitempty"`
	// OwnRent marks rates agreed for this line, which opening does not take from the class.
	OwnRent bool          `json:"ownRent,omitempty"`
	OffRent []OffRentSpan `json:"offRent,omitempty"`
	// Shortest is the longer rate that the clerk applied at the return, as an index into the rates.
	Shortest *int `json:"shortest,omitempty"`

	// DiscountPercent comes off the rent, until one of RentChanges gives another.
	DiscountPercent decimal.Decimal `json:"discount,omitzero"`
	// RentChanges are in the order in which they take effect.
	RentChanges []RentChange `json:"rentChanges,omitempty"`
	// CallOff goes with the line's CalledOffAt.
	CallOff CallOff `json:"callOff,omitzero"`

	// Counted marks items that are rented by the piece, and have no unit.
	Counted bool `json:"counted,omitempty"`
	// PiecesBack are in the order in which they were keyed. The line ends when they add up to its quantity.
	PiecesBack []PiecesBack `json:"piecesBack,omitempty"`
	// MovedInAt is how far another system billed counted items.
	MovedInAt *Time `json:"movedInAt,omitempty"`

	// ReturnInvoice is the invoice of the return that ended the line.
	ReturnInvoice *ID `json:"returnInvoice,omitempty"`

	// BaseCharge is for one base period and a quantity of 1.
	BaseCharge   decimal.Decimal `json:"baseCharge,omitzero"`
	PriceChanges []PriceChange   `json:"priceChanges,omitempty"`
	// KeepBase keeps a base charge paid in advance when the line ends early.
	KeepBase     bool    `json:"keepBase,omitempty"`
	TaxCode      *string `json:"taxCode,omitempty"`
	SalesAccount string  `json:"salesAccount,omitempty"`
}

// OffRentSpan is time of which a percentage is free. To is nil while it lasts.
type OffRentSpan struct {
	From    Time            `json:"from"`
	To      *Time           `json:"to,omitempty"`
	Percent decimal.Decimal `json:"percent"`
	Reason  string          `json:"reason,omitempty"`
}

// Out reports whether the line has gone out and not come back.
func (l *ContractLine) Out() bool { return l.OutAt != nil && l.InAt == nil }

// WantsUnits reports whether a draft's line names a class of machines, and has yet to be given them.
func (l *ContractLine) WantsUnits() bool {
	return l.ClassID != nil && l.EquipmentID == nil && !l.Terms.Counted
}
