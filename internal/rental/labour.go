package rental

import (
	"database/sql/driver"

	"github.com/shopspring/decimal"
)

// LabourJob is the details of a labour entry.
type LabourJob struct {
	// Technician did the work, and Task says what it was.
	Technician string `json:"technician,omitempty"`
	Task       string `json:"task,omitempty"`
	// Worked is the time spent, in the meter's units. The entry's Added is the time that is billed.
	Worked decimal.Decimal `json:"worked"`
}

// Value implements driver.Valuer.
func (j LabourJob) Value() (driver.Value, error) { return toColumn(j) }

// Scan implements sql.Scanner.
func (j *LabourJob) Scan(column any) error { return fromColumn(column, j) }

// LabourInput adds a work order's time to a meter.
type LabourInput struct {
	ContractMeterID ID     `json:"contractMeterId,omitzero"`
	WorkOrder       string `json:"workOrder,omitzero"`
	// The time worked is from StartedAt to StoppedAt, or else Minutes.
	StartedAt *Time            `json:"startedAt,omitzero"`
	StoppedAt *Time            `json:"stoppedAt,omitzero"`
	Minutes   *decimal.Decimal `json:"minutes,omitzero"`
	Note      string           `json:"note,omitzero"`
	Confirm   bool             `json:"confirm,omitzero"`
	// HoursToBill, where given, are billed in place of the time worked.
	HoursToBill *decimal.Decimal `json:"hoursToBill,omitzero"`
	Technician  string           `json:"technician,omitzero"`
	Task        string           `json:"task,omitzero"`
}
