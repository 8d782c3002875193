package db

import (
	"database/sql"
	"encoding/json"
	"errors"

	"github.com/jmoiron/sqlx"

	"meterbook/db/internal/engine"
	"meterbook/internal/rental"
)

// AddBatch stores a new batch and sets its id.
func (tx *Tx) AddBatch(b *rental.ReadingBatch) (err error) {
	b.ID, err = tx.sql.InsertID(`INSERT INTO reading_batches
		(name, format, status, file_hash, read_with, stale_after_days, notes, counts, version, created_at, created_by)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)`,
		b.Name, b.Format, b.Status, b.FileHash, b.ReadWith, b.StaleAfterDays, b.Notes, b.Counts, b.Version, b.CreatedAt, b.CreatedBy)
	return err
}

// SaveBatch stores a locked batch's progress as its next version.
func (tx *Tx) SaveBatch(b *rental.ReadingBatch) error {
	b.Version++
	return tx.sql.Exec(`UPDATE reading_batches
		SET status = $2, stale_after_days = $3, counts = $4, version = $5, posted_at = $6, posted_by = $7 WHERE id = $1`,
		b.ID, b.Status, b.StaleAfterDays, b.Counts, b.Version, b.PostedAt, b.PostedBy)
}

// Batch gives nil if there is none.
func (tx *Tx) Batch(id rental.ID) (*rental.ReadingBatch, error) { return tx.batch(id, "") }

// LockBatch must come before any book is locked.
func (tx *Tx) LockBatch(id rental.ID) (*rental.ReadingBatch, error) {
	return tx.batch(id, tx.sql.ForUpdate())
}

func (tx *Tx) batch(id rental.ID, lock string) (*rental.ReadingBatch, error) {
	b := &rental.ReadingBatch{}
	err := tx.sql.Get(b, `SELECT * FROM reading_batches WHERE id = $1`+lock, id)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, nil
	}
	return b, err
}

// Batches gives those before an id, newest first. No statuses means any.
func (tx *Tx) Batches(statuses []rental.ReadingBatchStatus, before rental.ID, most int) (batches []*rental.ReadingBatch, err error) {
	err = tx.sql.Select(&batches, `SELECT * FROM reading_batches WHERE id < $1 AND ($2 OR status`+tx.sql.Among(3)+`)
		ORDER BY id DESC LIMIT $4`,
		before, len(statuses) == 0, tx.sql.TextList(asTexts(statuses)), most)
	return batches, err
}

// BatchesOfFile gives the batches read from one file, newest first.
func (tx *Tx) BatchesOfFile(hash string) (batches []*rental.ReadingBatch, err error) {
	err = tx.sql.Select(&batches, `SELECT * FROM reading_batches WHERE file_hash = $1 ORDER BY id DESC`, hash)
	return batches, err
}

func asTexts[T ~string](values []T) []string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = string(v)
	}
	return texts
}

// RowFilter picks some of a batch's rows. A nil list does not filter.
type RowFilter struct {
	Statuses  []rental.BatchRowStatus
	Positions []int
	Meters    []rental.ID
	// After is a position. Most, unless 0, cuts the list short.
	After, Most int
}

// BatchRows gives rows in order of position.
func (tx *Tx) BatchRows(batchID rental.ID, filter RowFilter) (rows []*rental.BatchRow, err error) {
	err = tx.EachBatchRow(batchID, filter, func(row *rental.BatchRow) error {
		rows = append(rows, row)
		return nil
	})
	return rows, err
}

// EachBatchRow streams rows in order of position.
func (tx *Tx) EachBatchRow(batchID rental.ID, filter RowFilter, fn func(*rental.BatchRow) error) error {
	return tx.selectBatchRows("position, status, meter_id, detail", batchID, filter, func(found *sqlx.Rows) error {
		var detail sql.RawBytes
		row := &rental.BatchRow{}
		if err := found.Scan(&row.Position, &row.Status, &row.MeterID, &detail); err != nil {
			return err
		}
		if err := json.Unmarshal(detail, row); err != nil {
			return err
		}
		return fn(row)
	})
}

// EachBatchRowsMeter gives only the position and the meter of rows. The meter of an unmatched row is 0.
func (tx *Tx) EachBatchRowsMeter(batchID rental.ID, filter RowFilter, fn func(position int, meter rental.ID)) error {
	return tx.selectBatchRows("position, coalesce(meter_id, 0)", batchID, filter, func(found *sqlx.Rows) error {
		var position int
		var meter rental.ID
		if err := found.Scan(&position, &meter); err != nil {
			return err
		}
		fn(position, meter)
		return nil
	})
}

func (tx *Tx) selectBatchRows(columns string, batchID rental.ID, filter RowFilter, scan func(*sqlx.Rows) error) error {
	const noLimit = 1 << 30
	if filter.Most == 0 {
		filter.Most = noLimit
	}
	where, args := "", []any{batchID, filter.After, filter.Most}
	test := func(column string, list any) {
		args = append(args, list)
		where += " AND " + column + tx.sql.Among(len(args))
	}
	if filter.Statuses != nil {
		test("status", tx.sql.TextList(asTexts(filter.Statuses)))
	}
	if filter.Positions != nil {
		test("position", engine.NumberList(tx.sql, filter.Positions))
	}
	if filter.Meters != nil {
		test("meter_id", tx.sql.List(filter.Meters))
	}
	return tx.sql.Each(`SELECT `+columns+` FROM batch_rows
		WHERE batch_id = $1 AND position > $2`+where+` ORDER BY position LIMIT $3`, args, scan)
}

// AddBatchRows stores new rows.
func (tx *Tx) AddBatchRows(batchID rental.ID, rows []*rental.BatchRow) error {
	return tx.sql.InsertEach("batch_rows", []string{"batch_id", "position", "status", "meter_id", "detail"}, len(rows),
		func(i int) ([]any, error) {
			detail, err := json.Marshal(rows[i])
			return []any{int64(batchID), int64(rows[i].Position), string(rows[i].Status), rows[i].MeterID, string(detail)}, err
		})
}

// SaveBatchRows replaces rows, which is quicker in bulk than updating them.
func (tx *Tx) SaveBatchRows(batchID rental.ID, rows []*rental.BatchRow) error {
	positions := make([]int, len(rows))
	for i, row := range rows {
		positions[i] = row.Position
	}
	err := tx.sql.Exec(`DELETE FROM batch_rows
		WHERE batch_id = $1 AND position`+tx.sql.Among(2), batchID, engine.NumberList(tx.sql, positions))
	if err != nil {
		return err
	}
	return tx.AddBatchRows(batchID, rows)
}

// DropBatchRows drops every row that has one of the statuses.
func (tx *Tx) DropBatchRows(batchID rental.ID, statuses []rental.BatchRowStatus) error {
	return tx.sql.Exec(`UPDATE batch_rows SET status = $2
		WHERE batch_id = $1 AND status`+tx.sql.Among(3), batchID, rental.RowDropped, tx.sql.TextList(asTexts(statuses)))
}

// MeterLabels lists the live meters of the units with any of these folded numbers or serials, unit by unit.
func (tx *Tx) MeterLabels(keys []string) (labels []rental.MeterLabel, err error) {
	labels = make([]rental.MeterLabel, 0, 2*len(keys))
	err = tx.sql.Each(`SELECT e.id, e.unit_number, e.serial, m.id, coalesce(m.name, ''), coalesce(m.code, ''), coalesce(m.kind, '')
		FROM equipment e LEFT JOIN meters m ON m.equipment_id = e.id AND m.retired_at IS NULL
		WHERE e.unit_key`+tx.sql.Among(1)+`OR e.serial_key`+tx.sql.Among(1)+`ORDER BY e.id`,
		[]any{tx.sql.TextList(keys)}, func(found *sqlx.Rows) error {
			var l rental.MeterLabel
			err := found.Scan(&l.EquipmentID, &l.UnitNumber, &l.Serial, &l.MeterID, &l.Name, &l.Code, &l.Kind)
			labels = append(labels, l)
			return err
		})
	return labels, err
}
