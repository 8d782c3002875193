-- +goose Up

-- Events take their ids from the clock from now on, so that a restored database never gives one out again.
ALTER TABLE counters ADD COLUMN last_event BIGINT NOT NULL DEFAULT 0;
UPDATE counters SET last_event = last_row;

-- For forgetting old keys.
CREATE INDEX idempotency_keys_by_age ON idempotency_keys (actor, created_at);
