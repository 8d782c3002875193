package db

import "meterbook/internal/rental"

// KeyUse is what the first request with an idempotency key left behind.
type KeyUse struct {
	InputHash string
	Answer    string
}

// ClaimKey takes an idempotency key and gives nil, or gives its earlier use.
// While another transaction holds the key, the unique index makes this one wait.
func (tx *Tx) ClaimKey(actor, key, inputHash string, now rental.Time) (*KeyUse, error) {
	claimed, err := tx.sql.Affected(`INSERT INTO idempotency_keys (actor, name, input_hash, answer, created_at)
		VALUES ($1, $2, $3, '', $4) ON CONFLICT DO NOTHING`, actor, key, inputHash, now)
	if err != nil || claimed == 1 {
		return nil, err
	}
	var use KeyUse
	return &use, tx.sql.Get(&use, `SELECT input_hash, answer FROM idempotency_keys WHERE actor = $1 AND name = $2`, actor, key)
}

// SaveAnswer keeps the answer for retries of a claimed key.
func (tx *Tx) SaveAnswer(actor, key, answer string) error {
	return tx.sql.Exec(`UPDATE idempotency_keys SET answer = $3 WHERE actor = $1 AND name = $2`, actor, key, answer)
}

// KeyHolder is one actor's share of the idempotency keys.
type KeyHolder struct {
	Actor  string
	Keys   int
	Oldest rental.Time
}

// KeyHolders lists everyone who has idempotency keys.
func (tx *Tx) KeyHolders() (holders []KeyHolder, err error) {
	err = tx.sql.Select(&holders, `SELECT actor, count(*) AS keys, min(created_at) AS oldest FROM idempotency_keys GROUP BY actor`)
	return holders, err
}

// ForgetKeys removes an actor's oldest keys that were used before a time, up to a number, and tells how many there were.
func (tx *Tx) ForgetKeys(actor string, before rental.Time, most int) (int, error) {
	forgotten, err := tx.sql.Affected(`DELETE FROM idempotency_keys WHERE actor = $1 AND name IN
		(SELECT name FROM idempotency_keys WHERE actor = $1 AND created_at < $2 ORDER BY created_at LIMIT $3)`, actor, before, most)
	return int(forgotten), err
}
