package view

import (
	"meterbook/db"
	"meterbook/internal/rental"
)

// Webhooks is oldest first.
func (v *View) Webhooks() ([]*rental.Webhook, error) { return read(v, (*db.Tx).Webhooks) }

// Webhook gives nil if there is none.
func (v *View) Webhook(id rental.ID) (*rental.Webhook, error) {
	return read(v, func(tx *db.Tx) (*rental.Webhook, error) { return tx.Webhook(id) })
}

// WaitingEvents counts what a webhook has still to send.
func (v *View) WaitingEvents(w *rental.Webhook) (int, error) {
	return read(v, func(tx *db.Tx) (int, error) { return tx.CountWaitingEvents(w) })
}

// WebhookDeliveries is newest first.
func (v *View) WebhookDeliveries(id rental.ID, failedOnly bool, page rental.PageRequest) (*rental.WebhookDeliveryConnection, error) {
	return list(v, db.WebhookDeliveries(id, failedOnly), page)
}

// Events is by id.
func (v *View) Events() *Loader[*rental.Event] { return single(v, "Events", db.EventByID) }
