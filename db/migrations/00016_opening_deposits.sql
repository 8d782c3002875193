-- +goose Up
-- A deposit that a business already held when it moved in is not money taken on that day.
ALTER TABLE receipts ADD COLUMN opening BOOLEAN NOT NULL DEFAULT FALSE;
