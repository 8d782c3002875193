package db

import "meterbook/internal/rental"

// mailIsDue takes the time as $1.
const mailIsDue = `status = 'QUEUED' AND next_attempt_at <= $1 AND claimed_until <= $1`

// HasDueMail reports whether any mail waits for a worker.
func (tx *Tx) HasDueMail(now rental.Time) (found bool, err error) {
	err = tx.sql.Get(&found, `SELECT EXISTS (SELECT 1 FROM mails WHERE `+mailIsDue+`)`, now)
	return found, err
}

// ClaimMail begins a try at the mail that has waited longest, or gives nil. Its Attempts then tells this claim from any later one.
func (tx *Tx) ClaimMail(now, until rental.Time) (*rental.Mail, error) {
	skipClaimed := ""
	if tx.sql.Postgres() {
		skipClaimed = ` FOR UPDATE SKIP LOCKED`
	}
	var claimed []*rental.Mail
	err := tx.sql.Select(&claimed, `UPDATE mails SET claimed_until = $2, attempts = attempts + 1
		WHERE id = (SELECT id FROM mails WHERE `+mailIsDue+` ORDER BY next_attempt_at, id LIMIT 1`+skipClaimed+`) RETURNING *`, now, until)
	if len(claimed) == 0 {
		return nil, err
	}
	return claimed[0], err
}

// ExtendMailClaim keeps a slow try's mail from other workers.
func (tx *Tx) ExtendMailClaim(id rental.ID, attempt int, until rental.Time) error {
	return tx.sql.Exec(`UPDATE mails SET claimed_until = $3 WHERE id = $1 AND attempts = $2`, id, attempt, until)
}

// SaveMailAttempt ends a claim with its outcome. A success is kept even if the claim has since passed to another worker.
func (tx *Tx) SaveMailAttempt(m *rental.Mail) error {
	return tx.sql.Exec(`UPDATE mails SET status = $3, next_attempt_at = $4, claimed_until = 0, sent_at = $5, fault = $6,
			subject = $7, body = $8, demo_link = $9, remind_at = $10
		WHERE id = $1 AND status = 'QUEUED' AND (attempts = $2 OR $11)`,
		m.ID, m.Attempts, m.Status, m.NextAttemptAt, m.SentAt, m.Fault, m.Subject, m.Body, m.DemoLink, m.RemindAt, m.Status == rental.MailSent)
}

// HurryMail makes a queued mail due at once.
func (tx *Tx) HurryMail(id rental.ID, now rental.Time) error {
	if err := tx.sql.Exec(`UPDATE mails SET next_attempt_at = $2 WHERE id = $1 AND status = 'QUEUED'`, id, now); err != nil {
		return err
	}
	return tx.addMailJob()
}
