package db

import (
	"meterbook/db/internal/engine"
	"meterbook/internal/rental"
)

// webhookColumns leaves out the claim, which only webhookqueue.go touches.
const webhookColumns = `id, url, description, kinds, secret, old_secret, old_secret_until, paused_because, created_at,
	sent_through, last_success_at, failures, fault, failing_since, next_attempt_at`

// Webhooks lists them, oldest first.
func (tx *Tx) Webhooks() ([]*rental.Webhook, error) {
	return engine.SelectRows[rental.Webhook](tx.sql, `SELECT `+webhookColumns+` FROM webhooks ORDER BY id`)
}

// Webhook gives nil if there is none.
func (tx *Tx) Webhook(id rental.ID) (*rental.Webhook, error) { return tx.findWebhook(id, "") }

// LockWebhook is Webhook for one that is to be saved.
func (tx *Tx) LockWebhook(id rental.ID) (*rental.Webhook, error) {
	return tx.findWebhook(id, tx.sql.ForUpdate())
}

func (tx *Tx) findWebhook(id rental.ID, lock string) (*rental.Webhook, error) {
	found, err := engine.SelectRows[rental.Webhook](tx.sql, `SELECT `+webhookColumns+` FROM webhooks WHERE id = $1`+lock, id)
	if len(found) == 0 {
		return nil, err
	}
	return found[0], err
}

// AddWebhook sets the webhook's id.
func (tx *Tx) AddWebhook(w *rental.Webhook) (err error) {
	w.ID, err = tx.sql.InsertID(`INSERT INTO webhooks (url, description, kinds, secret, old_secret, created_at, sent_through, failures)
		VALUES ($1, $2, $3, $4, '', $5, $6, 0)`, w.URL, w.Description, w.Kinds, w.Secret, w.CreatedAt, w.SentThrough)
	return err
}

// SaveWebhook writes back one that LockWebhook gave.
func (tx *Tx) SaveWebhook(w *rental.Webhook) error {
	return tx.sql.Exec(`UPDATE webhooks SET url = $2, description = $3, kinds = $4, secret = $5, old_secret = $6,
			old_secret_until = $7, paused_because = $8, sent_through = $9, last_success_at = $10, failures = $11,
			fault = $12, failing_since = $13, next_attempt_at = $14
		WHERE id = $1`,
		w.ID, w.URL, w.Description, w.Kinds, w.Secret, w.OldSecret,
		w.OldSecretUntil, w.PausedBecause, w.SentThrough, w.LastSuccessAt, w.Failures,
		w.Fault, w.FailingSince, w.NextAttemptAt)
}

// DeleteWebhook takes its log and its replays with it.
func (tx *Tx) DeleteWebhook(id rental.ID) error {
	for _, rows := range []string{`webhook_deliveries WHERE webhook_id`, `webhook_replays WHERE webhook_id`, `webhooks WHERE id`} {
		if err := tx.sql.Exec(`DELETE FROM `+rows+` = $1`, id); err != nil {
			return err
		}
	}
	return nil
}
