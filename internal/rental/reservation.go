package rental

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

// ContractReserveInput reserves a draft's lines, or changes a reservation. Nil leaves a time as the draft has it.
type ContractReserveInput struct {
	ContractID ID                  `json:"contractId,omitzero"`
	OutAt      *Time               `json:"outAt,omitzero"`
	DueBackAt  *Time               `json:"dueBackAt,omitzero"`
	Quantities []LineQuantityInput `json:"quantities,omitzero"`
	Confirm    bool                `json:"confirm,omitzero"`
}

// LineQuantityInput changes how many of a class a draft's line is for.
type LineQuantityInput struct {
	LineID   ID              `json:"lineId,omitzero"`
	Quantity decimal.Decimal `json:"quantity,omitzero"`
}

// UnitAssignmentInput puts a unit, named by id or by number, on a draft as it goes out.
type UnitAssignmentInput struct {
	// LineID, when nil, is the first line that waits for a unit of this class.
	LineID      *ID     `json:"lineId,omitzero"`
	EquipmentID *ID     `json:"equipmentId,omitzero"`
	UnitNumber  *string `json:"unitNumber,omitzero"`
}

// DaySheet is one day's work in the yard.
type DaySheet struct {
	Date calc.Date
	// From and Until bound the times that it lists. On today's sheet From is 0, which takes in what is late.
	From, Until Time
}
