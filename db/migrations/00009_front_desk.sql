-- +goose Up
-- What the counter knows of a customer, reservations, and rental agreements. This changes no figure.

ALTER TABLE customers ADD COLUMN contact TEXT NOT NULL DEFAULT '';
ALTER TABLE customers ADD COLUMN notes TEXT NOT NULL DEFAULT '';
ALTER TABLE customers ADD COLUMN exemption_certificate TEXT NOT NULL DEFAULT '';
ALTER TABLE customers ADD COLUMN damage_waiver_percent TEXT NOT NULL DEFAULT '0';
ALTER TABLE customers ADD COLUMN discount_percent TEXT NOT NULL DEFAULT '0';
ALTER TABLE customers ADD COLUMN credit_limit BIGINT;
ALTER TABLE customers ADD COLUMN credit_hold TEXT;

ALTER TABLE invoices ADD COLUMN exemption_certificate TEXT NOT NULL DEFAULT '';

ALTER TABLE contracts ADD COLUMN planned_out_at BIGINT;
ALTER TABLE contracts ADD COLUMN reserved BOOLEAN NOT NULL DEFAULT FALSE;
CREATE INDEX contracts_reserved ON contracts (due_back_at) WHERE reserved;
