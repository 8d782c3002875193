package rental

import "github.com/shopspring/decimal"

// ContractRestateInput works a contract out afresh under today's rules.
type ContractRestateInput struct {
	ContractID   ID      `json:"contractId,omitzero"`
	PreviewToken *string `json:"previewToken,omitzero"`
}

// EndUndoInput names exactly one end to take back.
type EndUndoInput struct {
	ContractID      *ID `json:"contractId,omitzero"`
	LineID          *ID `json:"lineId,omitzero"`
	ContractMeterID *ID `json:"contractMeterId,omitzero"`
	// ExchangeOnLineID undoes the last exchange on a line.
	ExchangeOnLineID *ID     `json:"exchangeOnLineId,omitzero"`
	Note             string  `json:"note,omitzero"`
	PreviewToken     *string `json:"previewToken,omitzero"`
}

// MoveInCorrectInput changes opening balances. What is left out stays as it is.
type MoveInCorrectInput struct {
	ContractID   ID                           `json:"contractId,omitzero"`
	Balance      *decimal.Decimal             `json:"balance,omitzero"`
	Lines        []MoveInLineInput            `json:"lines,omitzero"`
	Meters       []MoveInMeterCorrectionInput `json:"meters,omitzero"`
	PreviewToken *string                      `json:"previewToken,omitzero"`
}

// MoveInMeterCorrectionInput changes a meter's opening balances, which are as in MoveInMeterInput.
type MoveInMeterCorrectionInput struct {
	ContractMeterID ID               `json:"contractMeterId,omitzero"`
	Invoiced        *decimal.Decimal `json:"invoiced,omitzero"`
	Used            *decimal.Decimal `json:"used,omitzero"`
	ServiceCredits  *decimal.Decimal `json:"serviceCredits,omitzero"`
	Unders          *decimal.Decimal `json:"unders,omitzero"`
	Overs           *decimal.Decimal `json:"overs,omitzero"`
}
