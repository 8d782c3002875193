-- +goose Up
-- Running sums for reports, added to by each billing transaction. They can be rebuilt from the
-- invoices, charges and payments. A class_id of 0 is no class.

-- Invoice lines, by the invoice's date.
CREATE TABLE revenue_days (
    day           TEXT NOT NULL,
    class_id      BIGINT NOT NULL,
    sales_account TEXT NOT NULL,
    rent          BIGINT NOT NULL,
    base          BIGINT NOT NULL,
    overage       BIGINT NOT NULL,
    minimums      BIGINT NOT NULL,
    credits       BIGINT NOT NULL,
    fees          BIGINT NOT NULL,
    tax           BIGINT NOT NULL,
    PRIMARY KEY (day, class_id, sales_account)
)
-- sqlite: WITHOUT ROWID
;

CREATE TABLE customer_revenue_days (
    customer_id BIGINT NOT NULL,
    day         TEXT NOT NULL,
    class_id    BIGINT NOT NULL,
    rent        BIGINT NOT NULL,
    base        BIGINT NOT NULL,
    overage     BIGINT NOT NULL,
    minimums    BIGINT NOT NULL,
    credits     BIGINT NOT NULL,
    fees        BIGINT NOT NULL,
    tax         BIGINT NOT NULL,
    PRIMARY KEY (customer_id, day, class_id)
)
-- sqlite: WITHOUT ROWID
;

-- Meter charges that stand, by the last day of their period. A fraction is in ten-thousandths.
CREATE TABLE usage_days (
    day               TEXT NOT NULL,
    class_id          BIGINT NOT NULL,
    kind              TEXT NOT NULL,
    used_whole        BIGINT NOT NULL,
    used_fraction     BIGINT NOT NULL,
    included_whole    BIGINT NOT NULL,
    included_fraction BIGINT NOT NULL,
    amount            BIGINT NOT NULL,
    charges           BIGINT NOT NULL,
    PRIMARY KEY (day, class_id, kind)
)
-- sqlite: WITHOUT ROWID
;

CREATE TABLE customer_usage_days (
    customer_id       BIGINT NOT NULL,
    day               TEXT NOT NULL,
    class_id          BIGINT NOT NULL,
    kind              TEXT NOT NULL,
    used_whole        BIGINT NOT NULL,
    used_fraction     BIGINT NOT NULL,
    included_whole    BIGINT NOT NULL,
    included_fraction BIGINT NOT NULL,
    amount            BIGINT NOT NULL,
    charges           BIGINT NOT NULL,
    PRIMARY KEY (customer_id, day, class_id, kind)
)
-- sqlite: WITHOUT ROWID
;

-- What is unpaid, by due date. Money owed to a customer is negative and has an empty date.
CREATE TABLE open_days (
    due_on TEXT NOT NULL PRIMARY KEY,
    amount BIGINT NOT NULL
)
-- sqlite: WITHOUT ROWID
;

CREATE TABLE open_items (
    customer_id BIGINT NOT NULL,
    contract_id BIGINT NOT NULL,
    due_on      TEXT NOT NULL,
    amount      BIGINT NOT NULL,
    PRIMARY KEY (customer_id, contract_id, due_on)
)
-- sqlite: WITHOUT ROWID
;

CREATE TABLE customer_balances (
    customer_id BIGINT NOT NULL PRIMARY KEY,
    owed        BIGINT NOT NULL,
    credit      BIGINT NOT NULL
)
-- sqlite: WITHOUT ROWID
-- postgres: WITH (fillfactor = 70)
;

-- No range of days takes a customer's figure above high_bound, or below minus low_bound. Rankings
-- try customers in the order of their bounds, and so seldom read many. The measure is REVENUE, or a
-- kind of meter for usage less allowance. Here a class_id of 0 is all classes.
CREATE TABLE customer_bounds (
    class_id    BIGINT NOT NULL,
    customer_id BIGINT NOT NULL,
    measure     TEXT NOT NULL,
    high_bound  BIGINT NOT NULL,
    low_bound   BIGINT NOT NULL,
    PRIMARY KEY (class_id, customer_id, measure)
)
-- sqlite: WITHOUT ROWID
-- postgres: WITH (fillfactor = 70)
;

CREATE INDEX meters_unbilled ON contract_meters (unbilled, id, class_id, due_on) WHERE unbilled > 0;
CREATE INDEX meters_unread ON contract_meters (read_at, id, class_id, reading_due_on) WHERE read_at IS NOT NULL;
CREATE INDEX charges_waiting ON charges (amount, id) WHERE kind = 'METER' AND invoice_id IS NULL AND reversed_at IS NULL;
CREATE INDEX journal_assessments ON charges (assessed_at, id) WHERE kind = 'METER';
CREATE INDEX journal_by_class ON charges (class_id, assessed_at, id) WHERE kind = 'METER' AND class_id IS NOT NULL;
CREATE INDEX journal_reversals ON charges (reversed_at, id) WHERE kind = 'METER' AND reversed_at IS NOT NULL;

CREATE INDEX placements_by_start ON placements (out_at, class_id);
CREATE INDEX placements_by_end ON placements (in_at, class_id) WHERE in_at IS NOT NULL;
CREATE INDEX placements_by_class ON placements (class_id, out_at, in_at);
CREATE INDEX fleet_by_start ON equipment (acquired_at, class_id);
CREATE INDEX fleet_by_end ON equipment (retired_at, class_id) WHERE retired_at IS NOT NULL;
CREATE INDEX fleet_by_class ON equipment (class_id, acquired_at, retired_at);
