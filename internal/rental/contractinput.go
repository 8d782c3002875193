package rental

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

// ContractInput drafts a contract.
type ContractInput struct {
	Kind       ContractKind         `json:"kind,omitzero"`
	Number     *string              `json:"number,omitzero"`
	CustomerID ID                   `json:"customerId,omitzero"`
	MasterID   *ID                  `json:"masterId,omitzero"`
	Details    ContractDetailsInput `json:"details,omitzero"`
	Terms      ContractTermsInput   `json:"terms,omitzero"`
	Pools      []ContractMeterInput `json:"pools,omitzero"`
	Lines      []ContractLineInput  `json:"lines,omitzero"`
	// Fees become charges when it opens.
	Fees []FeeInput `json:"fees,omitzero"`
}

// ContractDetailsInput is what may change at any time. Nil leaves a field as it is.
type ContractDetailsInput struct {
	SiteAddress      *string         `json:"siteAddress,omitzero"`
	PONumber         *string         `json:"poNumber,omitzero"`
	Notes            *string         `json:"notes,omitzero"`
	Category         *string         `json:"category,omitzero"`
	PlannedOutAt     *Time           `json:"plannedOutAt,omitzero"`
	DueBackAt        *Time           `json:"dueBackAt,omitzero"`
	EndsOn           *calc.Date      `json:"endsOn,omitzero"`
	OpenEnded        bool            `json:"openEnded,omitzero"`
	OffLeaseBilling  *bool           `json:"offLeaseBilling,omitzero"`
	RenewMonths      *int            `json:"renewMonths,omitzero"`
	PaymentTermsDays *int            `json:"paymentTermsDays,omitzero"`
	TaxCode          *string         `json:"taxCode,omitzero"`
	MissingReading   *MissingReading `json:"missingReading,omitzero"`
	ReadingWindow    *ReadingWindow  `json:"readingWindow,omitzero"`
}

// MovesTimes reports whether the input, which may be nil, changes when a rental goes out or is due back.
func (in *ContractDetailsInput) MovesTimes() bool {
	return in != nil && (in.PlannedOutAt != nil || in.DueBackAt != nil || in.OpenEnded)
}

// ContractTermsInput is what is fixed when the contract opens. Nil leaves a field as it is.
type ContractTermsInput struct {
	MeterBillingMode    *calc.MeterBillingMode `json:"meterBillingMode,omitzero"`
	RefundAtReturn      *bool                  `json:"refundAtReturn,omitzero"`
	GraceMinutes        *int                   `json:"graceMinutes,omitzero"`
	DaysPerWeek         *int                   `json:"daysPerWeek,omitzero"`
	DamageWaiverPercent *decimal.Decimal       `json:"damageWaiverPercent,omitzero"`
	Cycle               *Cycle                 `json:"cycle,omitzero"`
	BaseCycle           *Cycle                 `json:"baseCycle,omitzero"`
	// CycleCount and BaseCycleCount make a period that many weeks or months.
	CycleCount         *int       `json:"cycleCount,omitzero"`
	BaseCycleCount     *int       `json:"baseCycleCount,omitzero"`
	BaseInAdvance      *bool      `json:"baseInAdvance,omitzero"`
	BillingAnchor      *calc.Date `json:"billingAnchor,omitzero"`
	RentInAdvance      *bool      `json:"rentInAdvance,omitzero"`
	ProrateFirstPeriod *bool      `json:"prorateFirstPeriod,omitzero"`
}

// ContractUpdateInput changes a contract's details, or a draft's terms.
type ContractUpdateInput struct {
	ContractID ID                    `json:"contractId,omitzero"`
	Details    *ContractDetailsInput `json:"details,omitzero"`
	Terms      *ContractTermsInput   `json:"terms,omitzero"`
	// Fees, unless nil, replace a draft's.
	Fees         []FeeInput `json:"fees,omitzero"`
	PreviewToken *string    `json:"previewToken,omitzero"`
	Confirm      bool       `json:"confirm,omitzero"`
}

// ContractLineInput describes a line. Its unit is named by id or by number.
type ContractLineInput struct {
	EquipmentID *ID     `json:"equipmentId,omitzero"`
	UnitNumber  *string `json:"unitNumber,omitzero"`
	// ProductClassID takes the place of a unit: for counted items, or for machines that are not chosen yet.
	ProductClassID *ID     `json:"productClassId,omitzero"`
	Description    *string `json:"description,omitzero"`
	// DiscountPercent defaults to the customer's, unless the line has its own rent.
	DiscountPercent *decimal.Decimal `json:"discountPercent,omitzero"`
	// Rent replaces the class's terms.
	Rent         *RentTerms       `json:"rent,omitzero"`
	Quantity     *decimal.Decimal `json:"quantity,omitzero"`
	BaseCharge   decimal.Decimal  `json:"baseCharge,omitzero"`
	PriceChanges []PriceChange    `json:"priceChanges,omitzero"`
	TaxCode      *string          `json:"taxCode,omitzero"`
	SalesAccount string           `json:"salesAccount,omitzero"`
	// Meters, when nil, come from the unit's class or model.
	Meters []ContractMeterInput `json:"meters,omitzero"`
}

// ContractMeterInput describes a meter on a line, or a pool.
type ContractMeterInput struct {
	// A line's meter is one of the unit's, by id or by name, or a new one fed by labour time.
	MeterID *ID        `json:"meterId,omitzero"`
	Name    *string    `json:"name,omitzero"`
	Labour  bool       `json:"labour,omitzero"`
	Kind    *MeterKind `json:"kind,omitzero"`
	// Precision is that of a pool or a labour meter.
	Precision  *int  `json:"precision,omitzero"`
	RatePlanID *ID   `json:"ratePlanId,omitzero"`
	Plan       *Plan `json:"plan,omitzero"`
	// Pool is the name of a pool on this contract or its master.
	Pool          *string          `json:"pool,omitzero"`
	Weight        *decimal.Decimal `json:"weight,omitzero"`
	ShortfallOnly bool             `json:"shortfallOnly,omitzero"`
	WarningLevel  *decimal.Decimal `json:"warningLevel,omitzero"`
	Maximum       *decimal.Decimal `json:"maximum,omitzero"`
}

// ContractMeterAddInput adds a meter to a line, or a pool to a contract.
type ContractMeterAddInput struct {
	ContractID   ID                 `json:"contractId,omitzero"`
	LineID       *ID                `json:"lineId,omitzero"`
	Meter        ContractMeterInput `json:"meter,omitzero"`
	From         *Time              `json:"from,omitzero"`
	MeterOut     *decimal.Decimal   `json:"meterOut,omitzero"`
	Confirm      bool               `json:"confirm,omitzero"`
	PreviewToken *string            `json:"previewToken,omitzero"`
}

// ContractMeterUpdateInput changes a contract meter. Nil leaves a field as it is.
type ContractMeterUpdateInput struct {
	ContractMeterID ID      `json:"contractMeterId,omitzero"`
	Name            *string `json:"name,omitzero"`
	RatePlanID      *ID     `json:"ratePlanId,omitzero"`
	Plan            *Plan   `json:"plan,omitzero"`
	// An empty Pool leaves the pool; a WarningLevel or Maximum of 0 removes it.
	Pool         *string          `json:"pool,omitzero"`
	Weight       *decimal.Decimal `json:"weight,omitzero"`
	WarningLevel *decimal.Decimal `json:"warningLevel,omitzero"`
	Maximum      *decimal.Decimal `json:"maximum,omitzero"`
	// PoolFrom dates a change of pool or weight into billed time.
	PoolFrom     *calc.Date `json:"poolFrom,omitzero"`
	PreviewToken *string    `json:"previewToken,omitzero"`
}

// ContractMeterRetireInput stops billing a meter.
type ContractMeterRetireInput struct {
	ContractMeterID ID          `json:"contractMeterId,omitzero"`
	At              *Time       `json:"at,omitzero"`
	Reading         *CountInput `json:"reading,omitzero"`
	Confirm         bool        `json:"confirm,omitzero"`
	PreviewToken    *string     `json:"previewToken,omitzero"`
}

// ContractOpenInput opens a draft.
type ContractOpenInput struct {
	ContractID ID `json:"contractId,omitzero"`
	// A rental starts at OutAt, a recurring contract on StartsOn. Both default to now.
	OutAt     *Time        `json:"outAt,omitzero"`
	StartsOn  *calc.Date   `json:"startsOn,omitzero"`
	MetersOut []CountInput `json:"metersOut,omitzero"`
	Deposit   *TenderInput `json:"deposit,omitzero"`
	Confirm   bool         `json:"confirm,omitzero"`
	MoveIn    *MoveInInput `json:"moveIn,omitzero"`
	// Units are for the lines that name only a class, or stand in for reserved ones.
	Units []UnitAssignmentInput `json:"units,omitzero"`
}

// MoveInInput is how far another system has billed a running contract.
type MoveInInput struct {
	// BilledTo is the first day whose rent and meters are not yet billed.
	BilledTo     calc.Date          `json:"billedTo,omitzero"`
	BaseBilledTo *calc.Date         `json:"baseBilledTo,omitzero"`
	Balance      decimal.Decimal    `json:"balance,omitzero"`
	Lines        []MoveInLineInput  `json:"lines,omitzero"`
	Meters       []MoveInMeterInput `json:"meters,omitzero"`
	// Unattended is set for a file's rows, whose doubts nobody has confirmed.
	Unattended bool `json:"-"`
}

// MoveInLineInput is the rent that a line has been invoiced so far.
type MoveInLineInput struct {
	LineID       ID              `json:"lineId,omitzero"`
	RentInvoiced decimal.Decimal `json:"rentInvoiced,omitzero"`
}

// MoveInMeterInput is a meter's opening balances.
type MoveInMeterInput struct {
	// The meter is named by one of these. A class's meters have only a MeterID until they open.
	ContractMeterID   *ID              `json:"contractMeterId,omitzero"`
	MeterID           *ID              `json:"meterId,omitzero"`
	LastBilledReading *decimal.Decimal `json:"lastBilledReading,omitzero"`
	LastBilledOn      *calc.Date       `json:"lastBilledOn,omitzero"`
	// Invoiced and Used are totals since the contract began, which STANDARD needs.
	// Used defaults to the last billed reading less meter out.
	Invoiced       decimal.Decimal  `json:"invoiced,omitzero"`
	Used           *decimal.Decimal `json:"used,omitzero"`
	ServiceCredits decimal.Decimal  `json:"serviceCredits,omitzero"`
	Unders         decimal.Decimal  `json:"unders,omitzero"`
	Overs          decimal.Decimal  `json:"overs,omitzero"`
}

// ContractLineAddInput adds a line. On an open contract it goes out at once.
type ContractLineAddInput struct {
	ContractID   ID                `json:"contractId,omitzero"`
	Line         ContractLineInput `json:"line,omitzero"`
	OutAt        *Time             `json:"outAt,omitzero"`
	MetersOut    []CountInput      `json:"metersOut,omitzero"`
	Confirm      bool              `json:"confirm,omitzero"`
	PreviewToken *string           `json:"previewToken,omitzero"`
}

// EquipmentExchangeInput sends another unit out on a line.
type EquipmentExchangeInput struct {
	LineID      ID           `json:"lineId,omitzero"`
	At          *Time        `json:"at,omitzero"`
	EquipmentID *ID          `json:"equipmentId,omitzero"`
	UnitNumber  *string      `json:"unitNumber,omitzero"`
	MetersIn    []CountInput `json:"metersIn,omitzero"`
	MetersOut   []CountInput `json:"metersOut,omitzero"`
	// NeedsRepair keeps the unit that came back off the yard's list.
	NeedsRepair  bool    `json:"needsRepair,omitzero"`
	Confirm      bool    `json:"confirm,omitzero"`
	PreviewToken *string `json:"previewToken,omitzero"`
}

// OffRentSetInput adds an off-rent span, or replaces the one that starts at the same time.
type OffRentSetInput struct {
	LineID       ID              `json:"lineId,omitzero"`
	From         Time            `json:"from,omitzero"`
	To           *Time           `json:"to,omitzero"`
	Percent      decimal.Decimal `json:"percent,omitzero"`
	Reason       string          `json:"reason,omitzero"`
	PreviewToken *string         `json:"previewToken,omitzero"`
}

// PriceChangeScheduleInput names exactly one thing whose prices change.
type PriceChangeScheduleInput struct {
	ContractID      *ID         `json:"contractId,omitzero"`
	LineID          *ID         `json:"lineId,omitzero"`
	ContractMeterID *ID         `json:"contractMeterId,omitzero"`
	RatePlanID      *ID         `json:"ratePlanId,omitzero"`
	Change          PriceChange `json:"change,omitzero"`
}
