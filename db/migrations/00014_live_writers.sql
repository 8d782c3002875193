-- +goose Up
-- Lets processes that share a PostgreSQL database tell a busy one from a stalled one. It holds no business data.

-- postgres: CREATE TABLE live_writers (process BIGINT PRIMARY KEY, alive_at TIMESTAMPTZ NOT NULL);
-- sqlite: SELECT 1;
