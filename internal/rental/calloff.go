package rental

import (
	"slices"

	"github.com/shopspring/decimal"
)

// CallOff is a customer's word that they have finished with a line, which then waits to be picked up.
type CallOff struct {
	// Reference is what the customer is given as proof. Lines that are called off together share it.
	Reference string `json:"reference"`
	// Note is for the driver, such as where the machine stands.
	Note string `json:"note,omitempty"`
	// By is who took the call.
	By string `json:"by"`
}

// CallOffInput stops the rent on some or all of a rental's lines.
type CallOffInput struct {
	ContractID ID `json:"contractId"`
	// LineIDs, when empty, means all that are out and not yet called off.
	LineIDs []ID `json:"lineIds,omitempty"`
	// At is when the rent stops. It defaults to now.
	At           *Time   `json:"at,omitempty"`
	Note         string  `json:"note,omitempty"`
	PreviewToken *string `json:"previewToken,omitempty"`
}

// CallOffUndoInput puts lines back on rent, as if they had never been called off.
type CallOffUndoInput struct {
	ContractID ID `json:"contractId"`
	// LineIDs, when empty, means all that are out and called off.
	LineIDs      []ID    `json:"lineIds,omitempty"`
	PreviewToken *string `json:"previewToken,omitempty"`
}

// CalledOff is the answer to a call-off.
type CalledOff struct {
	ContractID ID
	// Reference is for the customer.
	Reference string
	Lines     []*ContractLine
}

// CallOff is nil unless the line was called off.
func (l *ContractLine) CallOff() *CallOff {
	if l.CalledOffAt == nil {
		return nil
	}
	return &l.Terms.CallOff
}

// OnRent reports whether the line is out and has not been called off. Only such a line can be overdue.
func (l *ContractLine) OnRent() bool { return l.Out() && l.CalledOffAt == nil }

// FreeTime gives the off-rent spans that rent goes by. A call-off takes the place of any that follow it.
func (l *ContractLine) FreeTime() []OffRentSpan {
	calledOff := l.CalledOffAt
	if calledOff == nil {
		return l.Terms.OffRent
	}
	var spans []OffRentSpan
	for _, span := range l.Terms.OffRent {
		if span.To == nil || *span.To > *calledOff {
			span.To = calledOff
		}
		if span.From < *span.To {
			spans = append(spans, span)
		}
	}
	return append(spans, OffRentSpan{From: *calledOff, Percent: decimal.NewFromInt(100), Reason: "call-off " + l.Terms.CallOff.Reference})
}

// OffRentAt reports whether the line is out, and called off or stood down at a time.
func (l *ContractLine) OffRentAt(t Time) bool {
	covers := func(span OffRentSpan) bool { return span.From <= t && (span.To == nil || t < *span.To) }
	return l.Out() && slices.ContainsFunc(l.FreeTime(), covers)
}
