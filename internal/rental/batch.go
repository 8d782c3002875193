package rental

import (
	"database/sql/driver"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

// ReadingBatchFormat is where a batch's rows came from: Keyed, or a file's format.
type ReadingBatchFormat string

// Keyed is the format of a batch that no file was read for.
const Keyed ReadingBatchFormat = "KEYED"

// ReadingBatchStatus is how much of a batch is posted.
type ReadingBatchStatus string

// The statuses of a batch.
const (
	BatchPending      ReadingBatchStatus = "PENDING"
	BatchPartlyPosted ReadingBatchStatus = "PARTLY_POSTED"
	BatchPosted       ReadingBatchStatus = "POSTED"
	BatchDiscarded    ReadingBatchStatus = "DISCARDED"
)

// ReadingBatch is readings that are reviewed together and then posted.
type ReadingBatch struct {
	ID     ID
	Name   string
	Format ReadingBatchFormat
	Status ReadingBatchStatus
	// FileHash and ReadWith know a file that is imported again, and the options that it was read with.
	FileHash string
	ReadWith string
	// FromCustomers marks a batch that collects the readings given through customers' links.
	FromCustomers bool
	// StaleAfterDays is the age beyond which a reading needs confirming.
	StaleAfterDays int
	Notes          BatchNotes
	Counts         BatchCounts
	// Version rises with every change, so that work on an older copy can be noticed.
	Version   int64
	CreatedAt Time
	CreatedBy string
	PostedAt  *Time
	PostedBy  *string
}

// Closed reports whether nothing more can happen to the batch.
func (b *ReadingBatch) Closed() bool { return b.Status == BatchPosted || b.Status == BatchDiscarded }

// AuditURL is the path of the audit report.
func (b *ReadingBatch) AuditURL() string { return "/reading-batches/" + b.ID.String() + "/audit.csv" }

// ExceptionsURL is the path of the exception report.
func (b *ReadingBatch) ExceptionsURL() string {
	return "/reading-batches/" + b.ID.String() + "/exceptions.csv"
}

// BatchNotes are what the reader of a file passed over or assumed.
type BatchNotes []string

// Value implements driver.Valuer.
func (n BatchNotes) Value() (driver.Value, error) { return toColumn(n) }

// Scan implements sql.Scanner.
func (n *BatchNotes) Scan(column any) error { return fromColumn(column, n) }

// BatchCounts is how many of a batch's rows have each status.
type BatchCounts struct {
	Total      int `json:"total"`
	Unchecked  int `json:"unchecked"`
	Ready      int `json:"ready"`
	Warnings   int `json:"warnings"`
	Exceptions int `json:"exceptions"`
	Repeats    int `json:"repeats"`
	PassedOver int `json:"passedOver"`
	Posted     int `json:"posted"`
	Dropped    int `json:"dropped"`
}

// Move counts a row under another status. A new row comes from the empty one.
func (c *BatchCounts) Move(from, to BatchRowStatus) {
	if from == "" {
		c.Total++
	} else {
		*c.of(from)--
	}
	*c.of(to)++
}

func (c *BatchCounts) of(status BatchRowStatus) *int {
	switch status {
	case RowReady:
		return &c.Ready
	case RowWarning:
		return &c.Warnings
	case RowException:
		return &c.Exceptions
	case RowRepeat:
		return &c.Repeats
	case RowPassedOver:
		return &c.PassedOver
	case RowPosted:
		return &c.Posted
	case RowDropped:
		return &c.Dropped
	default:
		return &c.Unchecked
	}
}

// Has reports whether any row has a status.
func (c BatchCounts) Has(status BatchRowStatus) bool { return *c.of(status) > 0 }

// HeldBack counts the rows that need a person.
func (c BatchCounts) HeldBack() int { return c.Warnings + c.Exceptions }

// Value implements driver.Valuer.
func (c BatchCounts) Value() (driver.Value, error) { return toColumn(c) }

// Scan implements sql.Scanner.
func (c *BatchCounts) Scan(column any) error { return fromColumn(column, c) }

// BatchRowStatus is where a row stands.
type BatchRowStatus string

// The statuses of a row.
const (
	RowUnchecked  BatchRowStatus = "UNCHECKED"
	RowReady      BatchRowStatus = "READY"
	RowWarning    BatchRowStatus = "WARNING"
	RowException  BatchRowStatus = "EXCEPTION"
	RowRepeat     BatchRowStatus = "REPEAT"
	RowPassedOver BatchRowStatus = "PASSED_OVER"
	RowPosted     BatchRowStatus = "POSTED"
	RowDropped    BatchRowStatus = "DROPPED"
)

// BatchRowAction is what a row asks for.
type BatchRowAction string

// The actions of a row.
const (
	RecordRow  BatchRowAction = "RECORD"
	AssessRow  BatchRowAction = "ASSESS"
	ReverseRow BatchRowAction = "REVERSE"
)

// BatchRow is one reading, assessment or reversal. Its JSON is a stored format.
type BatchRow struct {
	// Position numbers the row within its batch.
	Position int            `json:"-"`
	Status   BatchRowStatus `json:"-"`
	// MeterID is nil until the row is matched to a meter.
	MeterID *ID `json:"-"`

	// Sheet and Line say where in the file the row was. A keyed row has neither.
	Sheet  string         `json:"sheet,omitempty"`
	Line   *int           `json:"line,omitempty"`
	Action BatchRowAction `json:"action"`

	UnitNumber string `json:"unitNumber,omitempty"`
	Serial     string `json:"serial,omitempty"`
	// Identifiers may each be a unit number or a serial.
	Identifiers []string `json:"identifiers,omitempty"`
	// MeterText is what the file or the clerk called the meter.
	MeterText string `json:"meter,omitempty"`
	// MeterKey is set only where it is not the key of MeterText.
	MeterKey string `json:"meterKey,omitempty"`
	// Siblings is set when the file reads other meters of the same unit.
	Siblings bool `json:"siblings,omitempty"`
	// OtherSerial is the unit's own serial, when the file gives another.
	OtherSerial string `json:"otherSerial,omitempty"`

	// Given is the reading in Measure, or in the meter's own unit if that is empty.
	Given   *decimal.Decimal `json:"given,omitempty"`
	Measure string           `json:"measure,omitempty"`
	// Unread marks a row that the file's reader refused. Text is the value at fault.
	Unread bool   `json:"unread,omitempty"`
	Text   string `json:"text,omitempty"`
	// At most one of At and On is set. An assessment may have neither.
	At *Time      `json:"at,omitempty"`
	On *calc.Date `json:"on,omitempty"`

	Estimated bool `json:"estimated,omitempty"`
	// Reason, MeterOutEnd, MeterInStart and Credit are as on a Reading.
	Reason       *ReadingReason   `json:"reason,omitempty"`
	MeterOutEnd  *decimal.Decimal `json:"meterOutEnd,omitempty"`
	MeterInStart *decimal.Decimal `json:"meterInStart,omitempty"`
	Credit       decimal.Decimal  `json:"credit,omitzero"`
	// ServiceCredits are granted to the contract meter when the row posts.
	ServiceCredits decimal.Decimal `json:"serviceCredits,omitzero"`
	// Confirmed lets the row post despite a warning.
	Confirmed bool `json:"confirmed,omitempty"`

	RowOutcome
	Running *RunningUsage `json:"-"`
}

// RowOutcome is what a row's last check or posting found.
type RowOutcome struct {
	// Converted is the reading in the meter's own unit, where it was given in another.
	Converted *decimal.Decimal `json:"converted,omitempty"`
	// PlacedAt is the instant chosen for a row that gives no time of day.
	PlacedAt *Time `json:"placedAt,omitempty"`
	// Previous is the count before this one, and Usage what was used since.
	Previous *decimal.Decimal `json:"previous,omitempty"`
	Usage    *decimal.Decimal `json:"usage,omitempty"`
	Amount   *calc.Amount     `json:"amount,omitempty"`
	Problem  *ImportProblem   `json:"problem,omitempty"`
	// Cause says why the row is held back, and Cure what to do about it.
	Cause string `json:"cause,omitempty"`
	Cure  string `json:"cure,omitempty"`
}

// EquipmentText is the identifier to show.
func (r *BatchRow) EquipmentText() string {
	switch {
	case r.UnitNumber != "":
		return r.UnitNumber
	case r.Serial != "" || len(r.Identifiers) == 0:
		return r.Serial
	}
	return r.Identifiers[0]
}

// Value is the reading in the meter's own unit.
func (r *BatchRow) Value() *decimal.Decimal {
	if r.Converted != nil {
		return r.Converted
	}
	return r.Given
}

// ValueText is the value as the file gave it.
func (r *BatchRow) ValueText() string {
	switch {
	case r.Given == nil:
		return r.Text
	case r.Converted != nil:
		return r.Given.String() + " " + MeterKind(r.Measure).Word()
	}
	return r.Given.String()
}

// ReadAt is nil until a row with no time has been checked.
func (r *BatchRow) ReadAt() *Time {
	if r.At != nil {
		return r.At
	}
	return r.PlacedAt
}

// DateOnly reports whether only a day was given.
func (r *BatchRow) DateOnly() bool { return r.On != nil }

// BatchRowConnection is a page of an edit list.
type BatchRowConnection = Connection[BatchRow]

// ReadingBatchConnection is a page of batches.
type ReadingBatchConnection = Connection[ReadingBatch]
