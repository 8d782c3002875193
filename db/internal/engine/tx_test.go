package engine

import (
	"database/sql"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"sync"
	"testing"

	"github.com/jmoiron/sqlx"
	"github.com/shopspring/decimal"

	"meterbook/db/internal/rowmap"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
	"meterbook/internal/testing/dbtest"
)

func openWithSamples(t *testing.T, target string) *DB {
	t.Helper()
	d, err := Open(target)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = d.Close() })
	mustWrite(t, d, func(tx *Tx) error {
		return tx.Exec(`CREATE TABLE samples (id BIGINT PRIMARY KEY, po_number TEXT, day TEXT, rate TEXT, parent_id BIGINT, held BOOLEAN);
			CREATE TABLE counters (id BIGINT PRIMARY KEY REFERENCES samples)`)
	})
	return d
}

func mustWrite(t *testing.T, d *DB, fn func(*Tx) error) {
	t.Helper()
	if err := d.Write(t.Context(), fn); err != nil {
		t.Fatal(err)
	}
}

type sampleRow struct {
	ID       rental.ID
	PONumber string
	Day      calc.Date
	Rate     decimal.Decimal
	ParentID *rental.ID
	Held     bool
}

func writeSamples(tx *Tx, stored, present map[rental.ID]*sampleRow) error {
	c, err := rowmap.Compare(stored, present)
	return errors.Join(err, tx.UpdateRows("samples", c.Updated.Columns, c.Updated.Rows), tx.InsertRows("samples", c.Added.Columns, c.Added.Rows))
}

func TestBulkWritesKeepEveryValue(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, target string) {
		d := openWithSamples(t, target)
		for _, count := range []int{1, arraysFrom - 1, arraysFrom, copyFrom, 1001} {
			mustWrite(t, d, func(tx *Tx) error { return tx.Exec(`DELETE FROM samples`) })
			var stored map[rental.ID]*sampleRow
			// The last round leaves a column with no value at all.
			for round := range 3 {
				want, ids := map[rental.ID]*sampleRow{}, make([]rental.ID, count)
				for i := range ids {
					s := sampleRow{rental.ID(i + 1), fmt.Sprintf("Ж\t'\"\\N\n{NULL,}%d", round), "2026-01-31",
						decimal.RequireFromString(fmt.Sprint("-999999999999999.1234", round+1)), nil, i%2 == round}
					if s.Held {
						s.ParentID = new(rental.ID(1<<62 + 1))
					}
					want[s.ID], ids[i] = &s, s.ID
				}
				var scanned []*sampleRow
				asked := map[rental.ID]*sampleRow{}
				mustWrite(t, d, func(tx *Tx) error {
					if err := writeSamples(tx, stored, want); err != nil {
						return err
					}
					query, keys := ExpandAmong(tx, "SELECT "+rowmap.Columns[sampleRow]()+" FROM samples r WHERE id AMONG", ids, tx.List)
					if err := tx.Run(Query{query, []any{keys}, rowmap.Width[sampleRow](), rowmap.Reader(func(s *sampleRow) { asked[s.ID] = s })}); err != nil {
						return err
					}
					return tx.Select(&scanned, `SELECT * FROM samples WHERE po_number`+tx.Among(2)+`AND id`+tx.Among(1)+`ORDER BY id`+tx.ForUpdate(),
						tx.List(ids), tx.TextList([]string{want[1].PONumber}))
				})
				if !reflect.DeepEqual(asked, want) || len(scanned) != count || !reflect.DeepEqual(scanned[count-1], want[rental.ID(count)]) {
					t.Fatalf("%d rows, round %d: got %d and %d rows, starting %+v", count, round, len(asked), len(scanned), asked[1])
				}
				stored = want
			}
			if err := d.Write(t.Context(), func(tx *Tx) error { return writeSamples(tx, nil, stored) }); !IsUnique(err) {
				t.Errorf("%d rows twice: %v", count, err)
			}
		}
	})
}

func TestAWriteThatFailsCommitsNothing(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, target string) {
		d := openWithSamples(t, target)
		write := func(ids ...int) error {
			return d.Write(t.Context(), func(tx *Tx) error {
				for _, id := range ids {
					_ = tx.Exec(`INSERT INTO samples (id) VALUES ($1)`, id)
				}
				return nil
			})
		}
		if err := write(1, 2, 2, 3); !IsUnique(err) {
			t.Errorf("got %v", err)
		}
		if err := write(1, 2, 3); err != nil {
			t.Errorf("rows or a transaction were left behind: %v", err)
		}
	})
}

func TestAnIgnoredFailureIsNotCommittedInPart(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, target string) {
		d := openWithSamples(t, target)
		failures := []func(*Tx) error{func(tx *Tx) error { return tx.Exec(`INSERT INTO samples (id) VALUES (1)`) }}
		if d.Postgres() { // where a failed query ends the transaction too
			failures = append(failures, func(tx *Tx) error { return tx.Get(new(int), `SELECT 1 / 0`) })
		}
		for i, fail := range failures {
			err := d.Write(t.Context(), func(tx *Tx) error {
				_ = tx.Exec(`INSERT INTO samples (id) VALUES (1)`)
				_ = fail(tx)
				return nil
			})
			if stored := samplesIn(t, d); err == nil || stored != "[]" {
				t.Errorf("failure %d gave %v and stored %s", i, err, stored)
			}
		}
	})
}

func TestAPanicLeavesNoTransactionOpen(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, target string) {
		d := openWithSamples(t, target)
		add := func(tx *Tx) error {
			if err := tx.LockLedger(); err != nil {
				return err
			}
			return tx.Exec(`INSERT INTO samples (id) VALUES (1)`)
		}
		for range 2 * postgresWriters {
			func() {
				defer func() { _ = recover() }()
				mustWrite(t, d, func(tx *Tx) error {
					if err := add(tx); err != nil {
						return err
					}
					panic("halfway")
				})
			}()
		}
		mustWrite(t, d, add)
	})
}

func TestReadSeesOneSnapshotAndCannotWrite(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, target string) {
		d := openWithSamples(t, target)
		err := d.Read(t.Context(), func(tx *Tx) error {
			for id := range 2 {
				var found rental.ID
				if err := tx.Get(&found, `SELECT id FROM samples`); !errors.Is(err, sql.ErrNoRows) {
					t.Errorf("look %d: got %d, %v", id, found, err)
				}
				mustWrite(t, d, func(tx *Tx) error { return tx.Exec(`INSERT INTO samples (id) VALUES ($1)`, id) })
			}
			return tx.Exec(`DELETE FROM samples`)
		})
		if err == nil {
			t.Error("a read transaction wrote")
		}
	})
}

func TestAQueryCanRunInsideItselfOnSQLite(t *testing.T) {
	d := openWithSamples(t, dbtest.SQLite(t))
	pairs := 0
	mustWrite(t, d, func(tx *Tx) error {
		const query = `SELECT id FROM samples`
		return errors.Join(tx.InsertRows("samples", []string{"id"}, [][]any{{1}, {2}, {3}}),
			tx.Each(query, nil, func(*sqlx.Rows) error {
				return tx.Each(query, nil, func(*sqlx.Rows) error { pairs++; return nil })
			}))
	})
	if pairs != 9 {
		t.Errorf("got %d pairs of 3 rows", pairs)
	}
}

func TestADeadlockIsRetried(t *testing.T) {
	d := openWithSamples(t, dbtest.Postgres(t))
	mustWrite(t, d, func(tx *Tx) error { return tx.Exec(`INSERT INTO samples (id, parent_id) VALUES (0, 0), (1, 0)`) })
	var bothLocked, done sync.WaitGroup
	bothLocked.Add(2)
	for first := range 2 {
		meet := sync.OnceFunc(func() { bothLocked.Done(); bothLocked.Wait() })
		done.Go(func() {
			if err := d.Write(t.Context(), func(tx *Tx) error {
				const add = `UPDATE samples SET parent_id = parent_id + 1 WHERE id = $1`
				err := tx.Exec(add, first)
				meet()
				return errors.Join(err, tx.Exec(add, 1-first))
			}); err != nil {
				t.Error(err)
			}
		})
	}
	done.Wait()
	var sum int
	mustWrite(t, d, func(tx *Tx) error { return tx.Get(&sum, `SELECT sum(parent_id) FROM samples`) })
	if sum != 4 {
		t.Errorf("the two writers added %d, want 4", sum)
	}
}

func TestQueriesInOneTripEachGetTheirOwnRows(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, target string) {
		got := make([][]string, 4)
		query := func(n, columns int, sql string, args ...any) Query {
			return Query{sql, args, columns, func(values []any) error {
				got[n] = append(got[n], fmt.Sprint(values))
				slices.Sort(got[n])
				return nil
			}}
		}
		mustWrite(t, openWithSamples(t, target), func(tx *Tx) error {
			return errors.Join(tx.Exec(`INSERT INTO samples (id, day) VALUES (1, 'a'), (2, NULL), (3, 'c')`), tx.RunInOneTrip(
				query(0, 2, `SELECT id, day FROM samples WHERE id > $1 AND id < $2`, 1, 9),
				query(1, 1, `SELECT id FROM samples WHERE day = $1`, "none"),
				query(2, 1, `SELECT day FROM samples WHERE id = 2`),
				query(3, 2, `SELECT id, id FROM samples WHERE id = $2 OR day = $1`, "a", 3),
			))
		})
		if want := "[[[2 <nil>] [3 c]] [] [[<nil>]] [[1 1] [3 3]]]"; fmt.Sprint(got) != want {
			t.Errorf("got %v, want %s", got, want)
		}
	})
}
