package rental

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

// ReadingBatchCreateInput starts a batch keyed by hand.
type ReadingBatchCreateInput struct {
	Name string          `json:"name"`
	Rows []BatchRowInput `json:"rows"`
}

// BatchRowInput is a keyed reading.
type BatchRowInput struct {
	MeterID        *ID              `json:"meterId,omitempty"`
	UnitNumber     *string          `json:"unitNumber,omitempty"`
	Meter          *string          `json:"meter,omitempty"`
	Value          decimal.Decimal  `json:"value"`
	ReadAt         *Time            `json:"readAt,omitempty"`
	ReadOn         *calc.Date       `json:"readOn,omitempty"`
	Reason         *ReadingReason   `json:"reason,omitempty"`
	MeterOutEnd    *decimal.Decimal `json:"meterOutEnd,omitempty"`
	MeterInStart   *decimal.Decimal `json:"meterInStart,omitempty"`
	Credit         decimal.Decimal  `json:"credit,omitzero"`
	ServiceCredits decimal.Decimal  `json:"serviceCredits,omitzero"`
	Confirm        bool             `json:"confirm,omitempty"`
}

// ReadingBatchEditInput changes rows that are not yet posted.
type ReadingBatchEditInput struct {
	BatchID    ID                    `json:"batchId"`
	Add        []BatchRowInput       `json:"add,omitempty"`
	Change     []BatchRowChangeInput `json:"change,omitempty"`
	Confirm    []int                 `json:"confirm,omitempty"`
	ConfirmAll bool                  `json:"confirmAll,omitempty"`
	Drop       []int                 `json:"drop,omitempty"`
}

// BatchRowChangeInput changes one row. Nil leaves a field as it is.
type BatchRowChangeInput struct {
	Position       int              `json:"position"`
	MeterID        *ID              `json:"meterId,omitempty"`
	UnitNumber     *string          `json:"unitNumber,omitempty"`
	Meter          *string          `json:"meter,omitempty"`
	Value          *decimal.Decimal `json:"value,omitempty"`
	ReadAt         *Time            `json:"readAt,omitempty"`
	ReadOn         *calc.Date       `json:"readOn,omitempty"`
	Reason         *ReadingReason   `json:"reason,omitempty"`
	ClearReason    bool             `json:"clearReason,omitempty"`
	MeterOutEnd    *decimal.Decimal `json:"meterOutEnd,omitempty"`
	MeterInStart   *decimal.Decimal `json:"meterInStart,omitempty"`
	Credit         *decimal.Decimal `json:"credit,omitempty"`
	ServiceCredits *decimal.Decimal `json:"serviceCredits,omitempty"`
}

// ReadingBatchPostInput posts a batch.
type ReadingBatchPostInput struct {
	BatchID      ID   `json:"batchId"`
	AllOrNothing bool `json:"allOrNothing"`
}

// ReadingBatchDiscardInput closes a batch.
type ReadingBatchDiscardInput struct {
	BatchID ID `json:"batchId"`
}
