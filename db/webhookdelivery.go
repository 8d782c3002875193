package db

import "meterbook/internal/rental"

// WebhookDeliveries is a webhook's log, newest first.
func WebhookDeliveries(webhook rental.ID, failedOnly bool) Listing[rental.WebhookDelivery] {
	return newestFirst("webhook_deliveries", func(d *rental.WebhookDelivery) rental.ID { return d.ID }).
		where(`webhook_id = ?`, webhook).
		when(failedOnly, `fault IS NOT NULL`)
}

// AddWebhookDelivery puts an attempt in the log.
func (tx *Tx) AddWebhookDelivery(d *rental.WebhookDelivery) error {
	return tx.sql.Exec(`INSERT INTO webhook_deliveries (webhook_id, event_id, at, attempt, http_status, fault, milliseconds)
		VALUES ($1, $2, $3, $4, $5, $6, $7)`, d.WebhookID, d.EventID, d.At, d.Attempt, d.HTTPStatus, d.Fault, d.Milliseconds)
}

// DeleteWebhookDeliveriesBefore shortens a webhook's log.
func (tx *Tx) DeleteWebhookDeliveriesBefore(webhook rental.ID, at rental.Time) error {
	return tx.sql.Exec(`DELETE FROM webhook_deliveries WHERE webhook_id = $1 AND at < $2`, webhook, at)
}
