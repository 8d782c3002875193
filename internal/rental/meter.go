package rental

import (
	"strings"

	"github.com/shopspring/decimal"
)

// MeterKind is what a meter counts.
type MeterKind string

// The kinds of meter. Uses are pages, copies, cycles and the like.
const (
	Hours      MeterKind = "HOURS"
	Minutes    MeterKind = "MINUTES"
	Miles      MeterKind = "MILES"
	Kilometres MeterKind = "KILOMETRES"
	Uses       MeterKind = "USES"
)

// Seconds gives the length of one unit of a time meter, and 0 for any other.
func (k MeterKind) Seconds() int64 {
	switch k {
	case Hours:
		return 3600
	case Minutes:
		return 60
	default:
		return 0
	}
}

// Word reads "hours" or "miles".
func (k MeterKind) Word() string { return strings.ToLower(string(k)) }

// Meter is one counter of a unit, through all replacements of its dial.
type Meter struct {
	ID ID
	// EquipmentID is nil for a meter fed by labour time.
	EquipmentID *ID
	Name        string
	// Code is the meter's id in reading files, such as 0001.
	Code string
	Kind MeterKind
	// Digits is the size of the dial, which a rollover needs.
	Digits *int
	// Precision is the decimals that the dial shows.
	Precision int
	// Labour marks a meter that work orders add to, and nobody reads.
	Labour bool
	// Original is the count when the unit was new to the business, Opening the count when it was
	// entered here. Opening has no date, so any first reading may follow it.
	Original decimal.Decimal
	Opening  decimal.Decimal
	// OpeningLTD is the life-to-date usage at the opening count.
	OpeningLTD decimal.Decimal `db:"opening_ltd"`
	// Current is the latest real count, read at ReadAt. LTD is all usage to then, through every dial.
	Current   decimal.Decimal `db:"current_count"`
	LTD       decimal.Decimal `db:"ltd"`
	ReadAt    *Time
	RetiredAt *Time
	// TrackerOffset is added to a tracker's count to give the dial's.
	TrackerOffset *decimal.Decimal
}

// MeterInput adds a meter to a unit.
type MeterInput struct {
	Name      *string         `json:"name,omitzero"`
	Code      *string         `json:"code,omitzero"`
	Kind      MeterKind       `json:"kind,omitzero"`
	Digits    *int            `json:"digits,omitzero"`
	Precision *int            `json:"precision,omitzero"`
	Original  decimal.Decimal `json:"original,omitzero"`
	// Current defaults to Original, and LTD to the difference.
	Current *decimal.Decimal `json:"current,omitzero"`
	LTD     *decimal.Decimal `json:"ltd,omitzero"`
}
