-- +goose Up
-- A category for contracts, and the details of labour. This changes no figure.

ALTER TABLE contracts ADD COLUMN category TEXT NOT NULL DEFAULT '';
ALTER TABLE contracts ADD COLUMN category_key TEXT NOT NULL DEFAULT '';
-- postgres: ALTER TABLE contracts ALTER category_key TYPE TEXT COLLATE "C";
CREATE INDEX contracts_by_category ON contracts (category_key, id) WHERE category_key <> '';

ALTER TABLE readings ADD COLUMN job TEXT;
