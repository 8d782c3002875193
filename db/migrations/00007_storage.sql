-- +goose Up
-- How PostgreSQL stores rows. None of this rewrites the rows that are there.

-- A run or an import changes every row of a page at once. With room on the page, no index has to change.
-- postgres: ALTER TABLE contracts SET (fillfactor = 48);
-- postgres: ALTER TABLE contract_lines SET (fillfactor = 48);
-- postgres: ALTER TABLE meter_spans SET (fillfactor = 48);
-- postgres: ALTER TABLE meters SET (fillfactor = 48);

-- Checking this took longer than writing the row, and a batch is never deleted.
-- postgres: ALTER TABLE batch_rows DROP CONSTRAINT batch_rows_batch_id_fkey;

-- The default compression takes longer than all the rest of writing a charge. Not every server has LZ4.
-- +goose StatementBegin
-- postgres: DO $$ BEGIN
-- postgres:     EXECUTE 'ALTER TABLE charges ALTER inputs SET COMPRESSION lz4, ALTER result SET COMPRESSION lz4';
-- postgres:     EXECUTE 'ALTER TABLE idempotency_keys ALTER answer SET COMPRESSION lz4';
-- postgres: EXCEPTION WHEN feature_not_supported OR syntax_error THEN NULL;
-- postgres: END $$;
-- sqlite: SELECT 1;
-- +goose StatementEnd
