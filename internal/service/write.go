package service

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"

	"meterbook/db"
	"meterbook/internal/access"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

const (
	maxKeyBytes = 200
	// maxAuditedBytes keeps a whole file of readings out of the audit trail.
	maxAuditedBytes = 16 << 10
)

// work is one action in progress.
type work struct {
	tx    *db.Tx
	now   rental.Time
	actor access.Actor
	// subject tells the audit trail what was acted on, such as "contract 12".
	subject string
	// overrides are the warnings that the actor confirmed.
	overrides []string
}

// write runs an action in one transaction, together with its audit entry and its idempotency key.
//
// A retry is given the first answer, which is kept as JSON, so T must survive that. Tag secrets
// `json:"-"`, in the input and in T. A refused action leaves nothing behind, not even its key.
// After a deadlock fn runs again, so it must not change the input.
func write[T any](ctx context.Context, s *Service, action string, key *string, input any, fn func(w *work) (T, error)) (T, error) {
	return writeBy(ctx, s, s.db.Write, action, key, input, fn)
}

func writeBy[T any](ctx context.Context, s *Service, transact func(context.Context, func(*db.Tx) error) error,
	action string, key *string, input any, fn func(w *work) (T, error),
) (T, error) {
	var answer, none T
	if key != nil && (*key == "" || len(*key) > maxKeyBytes) {
		return none, refusal.Invalid("idempotencyKey", "An idempotency key has 1 to %d characters. Use a new UUID for each action.",
			maxKeyBytes)
	}
	encoded, err := json.Marshal(input)
	if err != nil {
		return none, fmt.Errorf("encoding the input of %s: %w", action, err)
	}
	err = transact(ctx, func(tx *db.Tx) error {
		w := &work{tx: tx, now: s.Now(), actor: ActorOf(ctx)}
		if key != nil {
			replayed, err := w.replay(*key, action, encoded, &answer)
			if replayed || err != nil {
				return err
			}
		}
		var err error
		answer, err = fn(w)
		if err != nil {
			return err
		}
		if key != nil {
			if err := w.keepAnswer(*key, answer); err != nil {
				return err
			}
		}
		return w.audit(action, encoded)
	})
	if err != nil {
		return none, while(action, err)
	}
	return answer, nil
}

// replay claims the key, or fills in the answer that its first use was given.
func (w *work) replay(key, action string, input []byte, answer any) (bool, error) {
	sum := sha256.Sum256(append([]byte(action+"\n"), input...))
	hash := hex.EncodeToString(sum[:])
	use, err := w.tx.ClaimKey(w.actor.Name, key, hash, w.now)
	if use == nil || err != nil {
		return false, while("claiming the idempotency key", err)
	}
	if use.InputHash != hash {
		return false, refusal.New(refusal.KeyReused, "idempotencyKey",
			"This key was already used for a different request. Use a new key for each action.")
	}
	return true, while("reading the key's first answer", json.Unmarshal([]byte(use.Answer), answer))
}

func (w *work) keepAnswer(key string, answer any) error {
	encoded, err := json.Marshal(answer)
	if err != nil {
		return fmt.Errorf("encoding the answer for an idempotency key: %w", err)
	}
	return while("keeping the answer for retries", w.tx.SaveAnswer(w.actor.Name, key, string(encoded)))
}

func (w *work) audit(action string, input []byte) error {
	if len(input) > maxAuditedBytes {
		input = fmt.Appendf(nil, `{"omittedBytes":%d,"sha256":"%x"}`, len(input), sha256.Sum256(input))
	}
	err := w.tx.AddAuditEntry(access.AuditEntry{
		At: w.now, Actor: w.actor.Name, Action: action, Subject: w.subject, Input: string(input), Overrides: w.overrides,
	})
	return while("writing the audit trail", err)
}
