package reportrow

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// Mark is a row's place in a report that is read in pages: the value it is sorted by, then its id.
type Mark struct{ SortValue, SortID int64 }

// Place gives the mark of the row that embeds it.
func (m Mark) Place() Mark { return m }

// ContractRef names the contract of a report's row.
type ContractRef struct {
	CustomerRef
	ContractID     rental.ID
	ContractNumber string
}

// UnbilledOverageReport is a page of unbilled overage, with the sums of all pages.
type UnbilledOverageReport struct {
	Nodes      []*UnbilledMeter
	PageInfo   rental.PageInfo
	TotalCount int
	Total      calc.Amount
}

// UnbilledMeter is overage in an open period, or a charge that waits for an invoice.
type UnbilledMeter struct {
	Mark
	ContractRef
	EquipmentID *rental.ID
	UnitNumber  string
	MeterName   string
	// Assessed marks a charge that waits for an invoice. Otherwise the period is still open.
	Assessed   bool
	NextBillOn *calc.Date
	Amount     calc.Amount
}

// MissingReadingsReport is a page of meters that need reading.
type MissingReadingsReport struct {
	Nodes      []*UnreadMeter
	PageInfo   rental.PageInfo
	TotalCount int
}

// UnreadMeter is a meter whose reading is missing or stale.
type UnreadMeter struct {
	Mark
	ContractRef
	EquipmentID, MeterID          rental.ID
	UnitNumber, Serial, MeterName string
	LastReading                   decimal.Decimal
	LastReadAt                    rental.Time
	// DueOn is the bill date that no reading in hand would close. Missing says that it has come.
	DueOn      *calc.Date
	Missing    bool
	DaysUnread int
}

// OverdueReturnsReport is a page of overdue lines.
type OverdueReturnsReport struct {
	Nodes      []*OverdueReturn
	PageInfo   rental.PageInfo
	TotalCount int
}

// OverdueReturn is a line that should have come back.
type OverdueReturn struct {
	Mark
	ContractRef
	EquipmentID                    *rental.ID
	UnitNumber, Description, Phone string
	DueBackAt                      rental.Time
	DaysOverdue                    int
}

// ServiceDueReport is a page of services that are due.
type ServiceDueReport struct {
	Nodes      []*DueService
	PageInfo   rental.PageInfo
	TotalCount int
}

// DueService is a service interval that has run out, or nearly.
type DueService struct {
	Mark
	ServiceIntervalID, EquipmentID, MeterID rental.ID
	UnitNumber, MeterName, Name             string
	// Every is the usage between services. The next is due when LTD reaches DueAtLTD.
	Every, DueAtLTD, LTD decimal.Decimal
}

// Remaining is negative when the service is overdue.
func (s *DueService) Remaining() decimal.Decimal { return s.DueAtLTD.Sub(s.LTD) }

// BalancesReport is a page of customers' balances, with the sums of all pages.
type BalancesReport struct {
	Nodes    []*CustomerBalance
	PageInfo rental.PageInfo
	Total    calc.AgedBalance
}

// CustomerBalance is one customer's balance by age.
type CustomerBalance struct {
	Mark
	CustomerRef
	Balance calc.AgedBalance
}

// JournalEntryConnection is a page of the meter journal.
type JournalEntryConnection struct {
	Nodes    []*JournalEntry
	PageInfo rental.PageInfo
}

// JournalAction is what was done to a meter charge.
type JournalAction string

// The actions of the journal.
const (
	JournalAssessment JournalAction = "ASSESSMENT"
	JournalReversal   JournalAction = "REVERSAL"
)

// JournalEntry is one assessment or reversal.
type JournalEntry struct {
	Mark
	ContractRef
	Action JournalAction
	At     rental.Time
	// Operator is who assessed or reversed the charge.
	Operator              string
	UnitNumber, MeterName string
	InvoiceID             *rental.ID
	InvoiceNumber         string
	Charge                *rental.Charge `db:"-"`
}

// Rows gives one row a tier.
func (e *JournalEntry) Rows() []*calc.JournalRow {
	return e.Charge.MeterCalculation().Journal(e.Action == JournalReversal)
}

// Amount is what the entry adds to the customer's bill, before tax.
func (e *JournalEntry) Amount() calc.Amount {
	if e.Action == JournalReversal {
		return e.Charge.Amount.Neg()
	}
	return e.Charge.Amount
}

// ExportedLine is an invoice line with all that an accounting system needs to know of it.
type ExportedLine struct {
	rental.InvoiceLine
	Invoice                        *rental.Invoice `db:"-"`
	Charge                         *rental.Charge  `db:"-"`
	CustomerNumber, ContractNumber string
	// OriginalNumber is that of the invoice which this line's invoice reverses or replaces.
	OriginalNumber                string
	ClassCode, UnitNumber, Serial string
	MeterName                     string
}
