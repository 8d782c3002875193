package rental

import (
	"cmp"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

// ReadingSource says where a reading came from.
type ReadingSource string

// The sources of readings. A technician's never closes a billing period.
const (
	FromCounter    ReadingSource = "COUNTER"
	FromCustomer   ReadingSource = "CUSTOMER"
	FromTechnician ReadingSource = "TECHNICIAN"
	FromTelematics ReadingSource = "TELEMATICS"
	FromImport     ReadingSource = "IMPORT"
	FromCheckOut   ReadingSource = "CHECK_OUT"
	FromReturn     ReadingSource = "RETURN"
	FromLabour     ReadingSource = "LABOUR"
	FromEstimate   ReadingSource = "ESTIMATE"
)

// ReadingReason says why a reading may be lower than the one before it.
type ReadingReason string

// The reasons for a lower reading.
const (
	Rollover   ReadingReason = "ROLLOVER"
	NewMeter   ReadingReason = "NEW_METER"
	Correction ReadingReason = "CORRECTION"
)

// WarningCode says what is odd about a reading.
type WarningCode string

// The warnings.
const (
	BeyondClock   WarningCode = "MORE_THAN_CLOCK_HOURS"
	BeyondHabit   WarningCode = "UNUSUAL_USAGE"
	BeyondMaximum WarningCode = "OVER_MAXIMUM"
	FarFromFile   WarningCode = "FAR_FROM_FILE"
	NotRead       WarningCode = "NOT_READ"
)

// Warning is something that a person must confirm before it is billed.
type Warning struct {
	Code WarningCode
	// Field is the path of the input that caused it.
	Field   string
	Message string
}

// Reading is a meter's count at an instant.
type Reading struct {
	ID      ID
	MeterID ID
	ReadAt  Time
	// Place is the id of the reading's first version. A correction keeps it, so it orders
	// readings of the same second and lets contracts point at a reading however often it is mended.
	Place  ID
	Value  decimal.Decimal
	Source ReadingSource
	// Reason says why the count is lower than the one before.
	Reason *ReadingReason
	// MeterOutEnd and MeterInStart are set when the count restarted since the reading before.
	MeterOutEnd  *decimal.Decimal
	MeterInStart *decimal.Decimal
	// Credit is usage that is not billed, such as test copies.
	Credit decimal.Decimal
	// Added is a labour entry's time. Value is then the running total.
	Added     *decimal.Decimal
	WorkOrder string
	// Job is set on a labour entry.
	Job  *LabourJob
	Note string
	// Warning stays unconfirmed, and keeps the reading off invoices, while ConfirmedBy is empty.
	Warning     string
	ConfirmedBy string
	RecordedAt  Time
	RecordedBy  string
	// SupersededAt is set once the reading is corrected or struck out. It then counts nowhere.
	SupersededAt *Time
	// Repeated marks a meter out that nobody read. It repeats the count before it, and follows that if it is corrected.
	Repeated bool
}

// Estimated reports whether the count is a guess, which moves neither the meter nor its LTD.
func (r *Reading) Estimated() bool { return r.Source == FromEstimate }

// Unconfirmed reports whether a warning still waits for a person.
func (r *Reading) Unconfirmed() bool { return r.Warning != "" && r.ConfirmedBy == "" }

// Compare orders the readings of one meter.
func (r *Reading) Compare(o *Reading) int {
	return cmp.Or(cmp.Compare(r.ReadAt, o.ReadAt), cmp.Compare(r.Place, o.Place))
}

// Restart gives the break in the count before this reading, or nil.
func (r *Reading) Restart() *calc.Restart {
	if r.MeterOutEnd == nil {
		return nil
	}
	return &calc.Restart{MeterOutEnd: *r.MeterOutEnd, MeterInStart: *r.MeterInStart, Rollover: *r.Reason == Rollover}
}

// Reached gives the count that the earlier dial had reached by this reading.
func (r *Reading) Reached() decimal.Decimal {
	if r.MeterOutEnd != nil {
		return *r.MeterOutEnd
	}
	return r.Value
}

// UsedSince gives the usage from the count of the reading before.
func (r *Reading) UsedSince(count decimal.Decimal) decimal.Decimal {
	leg := calc.Leg{Out: count, In: r.Value}
	if restart := r.Restart(); restart != nil {
		leg.Restarts = []calc.Restart{*restart}
	}
	return leg.Counted()
}

// CountInput is what a meter shows, and why if that is less than before.
type CountInput struct {
	// MeterID may be left out where the unit has one meter.
	MeterID      *ID              `json:"meterId,omitzero"`
	Value        decimal.Decimal  `json:"value,omitzero"`
	Reason       *ReadingReason   `json:"reason,omitzero"`
	MeterOutEnd  *decimal.Decimal `json:"meterOutEnd,omitzero"`
	MeterInStart *decimal.Decimal `json:"meterInStart,omitzero"`
	Credit       decimal.Decimal  `json:"credit,omitzero"`
}

// ReadingInput records a reading. The meter is named by id, or by unit and name.
type ReadingInput struct {
	MeterID      *ID              `json:"meterId,omitzero"`
	UnitNumber   *string          `json:"unitNumber,omitzero"`
	Meter        *string          `json:"meter,omitzero"`
	Value        decimal.Decimal  `json:"value,omitzero"`
	ReadAt       *Time            `json:"readAt,omitzero"`
	Source       ReadingSource    `json:"source,omitzero"`
	Reason       *ReadingReason   `json:"reason,omitzero"`
	MeterOutEnd  *decimal.Decimal `json:"meterOutEnd,omitzero"`
	MeterInStart *decimal.Decimal `json:"meterInStart,omitzero"`
	Credit       decimal.Decimal  `json:"credit,omitzero"`
	Note         string           `json:"note,omitzero"`
	Confirm      bool             `json:"confirm,omitzero"`
	ConfirmLater bool             `json:"confirmLater,omitzero"`
	PreviewToken *string          `json:"previewToken,omitzero"`
}

// MeterReplacementInput records that a unit's dial was swapped.
type MeterReplacementInput struct {
	MeterID      ID              `json:"meterId,omitzero"`
	At           *Time           `json:"at,omitzero"`
	MeterOutEnd  decimal.Decimal `json:"meterOutEnd,omitzero"`
	MeterInStart decimal.Decimal `json:"meterInStart,omitzero"`
	// Digits is the new dial's, where it differs.
	Digits       *int    `json:"digits,omitzero"`
	Note         string  `json:"note,omitzero"`
	Confirm      bool    `json:"confirm,omitzero"`
	PreviewToken *string `json:"previewToken,omitzero"`
}

// ReadingEstimateInput estimates a missing reading.
type ReadingEstimateInput struct {
	MeterID ID               `json:"meterId,omitzero"`
	ReadAt  *Time            `json:"readAt,omitzero"`
	Value   *decimal.Decimal `json:"value,omitzero"`
}

// ReadingCorrectInput supersedes a reading with the right one, or with none.
type ReadingCorrectInput struct {
	ReadingID    ID               `json:"readingId,omitzero"`
	Value        *decimal.Decimal `json:"value,omitzero"`
	Void         bool             `json:"void,omitzero"`
	Reason       *ReadingReason   `json:"reason,omitzero"`
	MeterOutEnd  *decimal.Decimal `json:"meterOutEnd,omitzero"`
	MeterInStart *decimal.Decimal `json:"meterInStart,omitzero"`
	Credit       *decimal.Decimal `json:"credit,omitzero"`
	Note         string           `json:"note,omitzero"`
	Confirm      bool             `json:"confirm,omitzero"`
	PreviewToken *string          `json:"previewToken,omitzero"`
}
