package rental

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

// ContractInput drafts a contract.
type ContractInput struct {
	Kind       ContractKind
	Number     *string
	CustomerID ID
	MasterID   *ID
	Details    ContractDetailsInput
	Terms      ContractTermsInput
	Pools      []ContractMeterInput
	Lines      []ContractLineInput
}

// ContractDetailsInput is what may change at any time. Nil leaves a field as it is.
type ContractDetailsInput struct {
	SiteAddress      *string
	PONumber         *string
	Notes            *string
	DueBackAt        *Time
	EndsOn           *calc.Date
	OpenEnded        bool
	RenewMonths      *int
	PaymentTermsDays *int
	TaxCode          *string
	MissingReading   *MissingReading
	ReadingWindow    *ReadingWindow
}

// ContractTermsInput is what is fixed when the contract opens. Nil leaves a field as it is.
type ContractTermsInput struct {
	MeterBillingMode    *calc.MeterBillingMode
	RefundAtReturn      *bool
	GraceMinutes        *int
	DaysPerWeek         *int
	DamageWaiverPercent *decimal.Decimal
	Cycle               *Cycle
	BaseCycle           *Cycle
	BaseInAdvance       *bool
	BillingAnchor       *calc.Date
	ProrateFirstPeriod  *bool
}

// ContractUpdateInput changes a contract's details, or a draft's terms.
type ContractUpdateInput struct {
	ContractID ID
	Details    *ContractDetailsInput
	Terms      *ContractTermsInput
}

// ContractLineInput describes a line. Its unit is named by id or by number.
type ContractLineInput struct {
	EquipmentID *ID
	UnitNumber  *string
	Description *string
	// Rent replaces the class's terms.
	Rent         *RentTerms
	Quantity     *decimal.Decimal
	BaseCharge   decimal.Decimal
	PriceChanges []PriceChange
	TaxCode      *string
	SalesAccount string
	// Meters, when nil, come from the unit's class or model.
	Meters []ContractMeterInput
}

// ContractMeterInput describes a meter on a line, or a pool.
type ContractMeterInput struct {
	// A line's meter is one of the unit's, by id or by name, or a new one fed by labour time.
	MeterID *ID
	Name    *string
	Labour  bool
	Kind    *MeterKind
	// Precision is that of a pool or a labour meter.
	Precision  *int
	RatePlanID *ID
	Plan       *Plan
	// Pool is the name of a pool on this contract or its master.
	Pool          *string
	Weight        *decimal.Decimal
	ShortfallOnly bool
	WarningLevel  *decimal.Decimal
	Maximum       *decimal.Decimal
}

// ContractMeterAddInput adds a meter to a line, or a pool to a contract.
type ContractMeterAddInput struct {
	ContractID ID
	LineID     *ID
	Meter      ContractMeterInput
	From       *Time
	MeterOut   *decimal.Decimal
	Confirm    bool
}

// ContractMeterUpdateInput changes a contract meter. Nil leaves a field as it is.
type ContractMeterUpdateInput struct {
	ContractMeterID ID
	Name            *string
	RatePlanID      *ID
	Plan            *Plan
	// An empty Pool leaves the pool; a WarningLevel or Maximum of 0 removes it.
	Pool         *string
	Weight       *decimal.Decimal
	WarningLevel *decimal.Decimal
	Maximum      *decimal.Decimal
}

// ContractMeterRetireInput stops billing a meter.
type ContractMeterRetireInput struct {
	ContractMeterID ID
	At              *Time
	Reading         *CountInput
	Confirm         bool
}

// ContractOpenInput opens a draft.
type ContractOpenInput struct {
	ContractID ID
	// A rental starts at OutAt, a recurring contract on StartsOn. Both default to now.
	OutAt     *Time
	StartsOn  *calc.Date
	MetersOut []CountInput
	Deposit   *TenderInput
	Confirm   bool
	MoveIn    *MoveInInput
}

// MoveInInput is how far another system has billed a running contract.
type MoveInInput struct {
	// BilledTo is the first day whose rent and meters are not yet billed.
	BilledTo     calc.Date
	BaseBilledTo *calc.Date
	Balance      decimal.Decimal
	Lines        []MoveInLineInput
	Meters       []MoveInMeterInput
}

// MoveInLineInput is the rent that a line has been invoiced so far.
type MoveInLineInput struct {
	LineID       ID
	RentInvoiced decimal.Decimal
}

// MoveInMeterInput is a meter's opening balances.
type MoveInMeterInput struct {
	// The meter is named by one of these. A class's meters have only a MeterID until they open.
	ContractMeterID   *ID
	MeterID           *ID
	LastBilledReading *decimal.Decimal
	LastBilledOn      *calc.Date
	// Invoiced and Used are totals since the contract began, which STANDARD needs.
	// Used defaults to the last billed reading less meter out.
	Invoiced       decimal.Decimal
	Used           *decimal.Decimal
	ServiceCredits decimal.Decimal
	Unders         decimal.Decimal
	Overs          decimal.Decimal
}

// ContractLineAddInput adds a line. On an open contract it goes out at once.
type ContractLineAddInput struct {
	ContractID ID
	Line       ContractLineInput
	OutAt      *Time
	MetersOut  []CountInput
	Confirm    bool
}

// EquipmentExchangeInput sends another unit out on a line.
type EquipmentExchangeInput struct {
	LineID      ID
	At          *Time
	EquipmentID *ID
	UnitNumber  *string
	MetersIn    []CountInput
	MetersOut   []CountInput
	// NeedsRepair keeps the unit that came back off the yard's list.
	NeedsRepair bool
	Confirm     bool
}

// OffRentSetInput adds an off-rent span, or replaces the one that starts at the same time.
type OffRentSetInput struct {
	LineID  ID
	From    Time
	To      *Time
	Percent decimal.Decimal
	Reason  string
}

// PriceChangeScheduleInput names exactly one thing whose prices change.
type PriceChangeScheduleInput struct {
	ContractID      *ID
	LineID          *ID
	ContractMeterID *ID
	RatePlanID      *ID
	Change          PriceChange
}
