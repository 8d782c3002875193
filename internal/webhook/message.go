// Package webhook posts one event to one address, as the Standard Webhooks specification lays down.
// Which event is next, and what follows a failure, is decided by its caller.
package webhook

import (
	"encoding/json"
	"strings"

	"meterbook/internal/rental"
)

// message is the body of a request. Its JSON names are part of the API.
type message struct {
	Type      string    `json:"type"`
	Timestamp string    `json:"timestamp"`
	Data      eventData `json:"data"`
}

// eventData has the fields of the API's Event, with ids in place of links. An event never changes, so neither does its body.
type eventData struct {
	ID          string           `json:"id"`
	Kind        rental.EventKind `json:"kind"`
	At          string           `json:"at"`
	RecordedAt  string           `json:"recordedAt"`
	RecordedBy  string           `json:"recordedBy"`
	Summary     string           `json:"summary"`
	ContractID  *rental.ID       `json:"contractId,string"`
	EquipmentID *rental.ID       `json:"equipmentId,string"`
	ReadingID   *rental.ID       `json:"readingId,string"`
	InvoiceID   *rental.ID       `json:"invoiceId,string"`
}

// Body gives the JSON that is sent for an event.
func Body(e *rental.Event) ([]byte, error) {
	return json.Marshal(message{
		Type:      typeOf(e.Kind),
		Timestamp: e.At.String(),
		Data: eventData{
			ID: e.ID.String(), Kind: e.Kind, At: e.At.String(), RecordedAt: e.RecordedAt.String(), RecordedBy: e.RecordedBy,
			Summary: e.Summary, ContractID: e.ContractID, EquipmentID: e.EquipmentID, ReadingID: e.ReadingID, InvoiceID: e.InvoiceID,
		},
	})
}

// typeOf writes OFF_RENT_CHANGED as off_rent.changed.
func typeOf(kind rental.EventKind) string {
	name := strings.ToLower(string(kind))
	last := strings.LastIndexByte(name, '_')
	if last < 0 {
		return name
	}
	return name[:last] + "." + name[last+1:]
}
