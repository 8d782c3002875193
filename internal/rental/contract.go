package rental

import (
	"time"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

// ContractKind says what a contract's lines bill besides their meters.
type ContractKind string

// A rental's lines bill rent for their time out; a recurring contract's bill a base charge.
const (
	Rental    ContractKind = "RENTAL"
	Recurring ContractKind = "RECURRING"
)

// ContractStatus is where a contract is in its life.
type ContractStatus string

// The statuses of a contract.
const (
	Draft     ContractStatus = "DRAFT"
	Open      ContractStatus = "OPEN"
	Ended     ContractStatus = "ENDED"
	Cancelled ContractStatus = "CANCELLED"
)

// MissingReading says what a cycle does when no reading closes a meter's period.
type MissingReading string

// The ways to meet a missing reading.
const (
	Estimate MissingReading = "ESTIMATE"
	Hold     MissingReading = "HOLD"
	Wait     MissingReading = "WAIT"
)

// Contract is an agreement with one customer, for one or more lines.
type Contract struct {
	ID     ID
	Number string
	// NumberKey is Fold(Number), for look-ups.
	NumberKey  string
	Kind       ContractKind
	Status     ContractStatus
	CustomerID ID
	// MasterID is the contract whose pools this one's meters may join.
	MasterID    *ID
	SiteAddress string
	// PONumber is the customer's purchase order.
	PONumber string `db:"po_number"`
	Notes    string
	// Category is the business's own grouping, such as "Schools". CategoryKey is Fold(Category), for look-ups.
	Category    string
	CategoryKey string
	Terms       ContractTerms
	CreatedAt   Time
	// StartsAt is nil on a draft.
	StartsAt *Time
	// PlannedOutAt is when a draft rental is, or was, expected to go out.
	PlannedOutAt *Time
	// Reserved marks a draft whose lines are promised from PlannedOutAt to DueBackAt.
	Reserved bool
	// DueBackAt is when a rental is expected back. It changes no charge.
	DueBackAt *Time
	// EndsOn is the last day of the current term.
	EndsOn  *calc.Date
	EndedAt *Time
	// HoldReason, while set, keeps the contract out of billing runs.
	HoldReason *string

	// NextBillOn is the day from which a billing run has something to bill, or nil if there is none.
	NextBillOn    *calc.Date
	LastInvoiceID *ID
	// OpeningBalance is what was owed when the contract moved in. Invoiced includes it.
	OpeningBalance calc.Amount
	// Invoiced is net of credit notes, and Paid of refunds.
	Invoiced calc.Amount
	Paid     calc.Amount
	// Deposits are all that were taken. They are security until the last line is back.
	Deposits calc.Amount
	// DepositRefunded is the part of the refunds that handed deposits back.
	DepositRefunded calc.Amount
	// DepositApplied is what has been set against the balance: at the contract's end, all that is not refunded.
	DepositApplied calc.Amount
	// WrittenOff is debt that was given up.
	WrittenOff calc.Amount
}

// ContractTerms are copied from the company's defaults, so that later changes leave the contract alone.
type ContractTerms struct {
	TimeZone         string                `json:"zone"`
	MeterBillingMode calc.MeterBillingMode `json:"mode"`
	// RefundAtReturn lets a return under STANDARD credit overage that earlier periods billed.
	RefundAtReturn bool `json:"refund,omitempty"`
	// GraceMinutes come off the time out before rent is counted.
	GraceMinutes int `json:"grace,omitempty"`
	// DaysPerWeek is how many days of a week are charged rent.
	DaysPerWeek int `json:"daysPerWeek"`
	// DamageWaiverPercent is charged on the rent.
	DamageWaiverPercent decimal.Decimal `json:"waiver,omitzero"`
	PaymentTermsDays    int             `json:"paymentDays"`
	TaxCode             *string         `json:"taxCode,omitempty"`

	// Sale marks a contract that was made only to bill goods and services. It has no lines.
	Sale bool `json:"sale,omitempty"`
	// MovedIn is set on a contract that came from a file.
	MovedIn *MovedIn `json:"movedIn,omitempty"`
	// PlannedFees are the goods and services on a draft, which become charges when it opens.
	PlannedFees []Fee `json:"plannedFees,omitempty"`

	// RentInAdvance bills each cycle's rent at its start. Meters are always billed in arrears.
	RentInAdvance bool `json:"rentInAdvance,omitempty"`
	// Cycle bills rent and meters. BaseCycle bills base charges.
	Cycle         Cycle `json:"cycle"`
	BaseCycle     Cycle `json:"baseCycle"`
	BaseInAdvance bool  `json:"baseInAdvance,omitempty"`
	// BillingAnchor is any day that a period starts on. Nil means the contract's start.
	BillingAnchor *calc.Date `json:"anchor,omitempty"`
	// ProrateFirstPeriod charges a short first period by its days. Otherwise it counts as whole.
	ProrateFirstPeriod bool `json:"prorateFirst,omitempty"`
	// MissingReading is what billing does when ReadingWindow holds no reading.
	MissingReading MissingReading `json:"missingReading"`
	ReadingWindow  ReadingWindow  `json:"window"`

	// RenewMonths is the length of each further term, or 0 if the contract does not renew.
	RenewMonths int `json:"renewMonths,omitempty"`
	// OffLeaseBilling stops only the base charges at the term's end. The meters go on until the contract is terminated.
	OffLeaseBilling bool `json:"offLease,omitempty"`
	// Renewals are the first days of the terms after the first.
	Renewals []calc.Date `json:"renewals,omitempty"`
}

// FamilyID is that of the contract's master, or its own. A family's contracts may share pools.
func (c *Contract) FamilyID() ID {
	if c.MasterID != nil {
		return *c.MasterID
	}
	return c.ID
}

// Zone gives the zone that the contract's periods are counted in.
func (c *Contract) Zone() *time.Location { return c.Terms.Zone() }

// Zone gives the time zone.
func (t *ContractTerms) Zone() *time.Location { return zoneOf(t.TimeZone) }

// Schedule gives the periods of one of the contract's cycles. The contract must have opened.
func (c *Contract) Schedule(cycle Cycle) calc.Schedule {
	s := calc.Schedule{Zone: c.Zone()}
	s.Anchor = c.StartsAt.In(s.Zone)
	if c.Terms.BillingAnchor != nil {
		s.Anchor = c.Terms.BillingAnchor.Start(s.Zone)
	}
	s.Months, s.Days = cycle.length()
	return s
}

// TermEnd gives the first instant after the current term, when the contract ends or renews.
// It is nil for one that runs until it is terminated.
func (c *Contract) TermEnd() *Time {
	if c.EndsOn == nil || c.Terms.OffLeaseBilling {
		return nil
	}
	return new(TimeOf(c.EndsOn.AddDays(1).Start(c.Zone())))
}

// OffLeaseFrom gives the first instant after the term of a contract that bills its meters beyond it, or nil.
func (c *Contract) OffLeaseFrom() *Time {
	if c.EndsOn == nil || !c.Terms.OffLeaseBilling {
		return nil
	}
	return new(TimeOf(c.EndsOn.AddDays(1).Start(c.Zone())))
}

// Over reports whether the contract has ended or was cancelled.
func (c *Contract) Over() bool { return c.Status == Ended || c.Status == Cancelled }

// Account gives the contract's money side.
func (c *Contract) Account() calc.Account {
	return calc.Account{
		Invoiced: c.Invoiced, Paid: c.Paid, WrittenOff: c.WrittenOff,
		Deposits: c.Deposits, DepositRefunded: c.DepositRefunded, DepositApplied: c.DepositApplied,
	}
}

// BalanceDue is negative when a refund is due.
func (c *Contract) BalanceDue() calc.Amount { return c.Account().BalanceDue() }

// DepositHeld is what is kept as security until the contract ends.
func (c *Contract) DepositHeld() calc.Amount { return c.Account().DepositHeld() }

// Deposit tells what became of the contract's deposits.
func (c *Contract) Deposit() calc.DepositSummary { return c.Account().Deposit() }

// PaidWithoutDeposits is payments less refunds, with the refunds of deposits left out.
func (c *Contract) PaidWithoutDeposits() calc.Amount { return calc.Sum(c.Paid, c.DepositRefunded) }
