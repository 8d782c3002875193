-- +goose Up
-- A fact that is dated into billed time restates the periods from there on. This changes no figure.

ALTER TABLE charges ADD COLUMN restated_at BIGINT;
ALTER TABLE charges ADD COLUMN restated_by_id BIGINT;
ALTER TABLE charges ADD COLUMN restated_amount BIGINT NOT NULL DEFAULT 0;

-- A restated charge makes way for the one that takes it off. A charge of no length bills no period.
DROP INDEX a_period_is_billed_once;
CREATE UNIQUE INDEX a_period_is_billed_once ON charges (subject_id, period_start)
    WHERE reversed_at IS NULL AND restated_at IS NULL AND period_end <> period_start;

ALTER TABLE contract_lines ADD COLUMN restate_from BIGINT;
ALTER TABLE contract_lines ADD COLUMN restate_cause TEXT NOT NULL DEFAULT '';

ALTER TABLE contract_meters ADD COLUMN pool_since BIGINT;
ALTER TABLE contract_meters ADD COLUMN restate_from BIGINT;
ALTER TABLE contract_meters ADD COLUMN restate_cause TEXT NOT NULL DEFAULT '';

ALTER TABLE meter_spans ADD COLUMN joined_until BIGINT NOT NULL DEFAULT 0;

-- Format 7 did not record whether a meter out was read or taken from the count before it.
-- One that equals that count is taken to repeat it.
ALTER TABLE readings ADD COLUMN repeated BOOLEAN NOT NULL DEFAULT FALSE;
UPDATE readings SET repeated = TRUE
WHERE source = 'CHECK_OUT' AND superseded_at IS NULL AND id = place AND reason IS NULL AND credit = '0'
    AND meter_id IN (SELECT id FROM meters WHERE NOT labour)
    AND value = coalesce(
        (SELECT b.value FROM readings b
            WHERE b.meter_id = readings.meter_id AND b.superseded_at IS NULL AND b.source <> 'ESTIMATE'
                AND b.read_at <= readings.read_at AND (b.read_at < readings.read_at OR b.place < readings.place)
            ORDER BY b.read_at DESC, b.place DESC LIMIT 1),
        (SELECT opening FROM meters WHERE id = readings.meter_id));
