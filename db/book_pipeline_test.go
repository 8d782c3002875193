package db

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"sync"
	"testing"
	"time"

	"meterbook/internal/access"
	"meterbook/internal/billing"
	"meterbook/internal/rental"
	"meterbook/internal/testing/dbtest"
)

func addMeters(t *testing.T, d *DB, count int) (ids []rental.ID) {
	t.Helper()
	mustWrite(t, d, func(tx *Tx) error {
		for range count {
			m := &rental.Meter{Name: "m", Kind: rental.Uses}
			if err := MeterTable.Add(tx, m); err != nil {
				return err
			}
			ids = append(ids, m.ID)
		}
		return nil
	})
	return ids
}

// renaming adds its number to the name of a meter, and takes an id.
func renaming(meters []rental.ID) PipelineStep {
	return func(i int, _ *Tx, load BookLoader) (*billing.Book, func() error, error) {
		book, err := load(Want{Meters: meters[i : i+1]})
		if err == nil {
			book.Meters[meters[i]].Name += fmt.Sprint(i)
			book.Counters.LastRow++
		}
		return book, func() error { return nil }, err
	}
}

func runPipeline(t *testing.T, d *DB, run func(*Pipeline, int, PipelineStep) (int, error), steps int, step PipelineStep) (done int, err error) {
	err = d.Write(t.Context(), func(tx *Tx) error {
		r, err := tx.StartPipeline(1, access.Actor{})
		if err == nil {
			done, err = run(r, steps, step)
		}
		return err
	})
	return done, err
}

func namesAndLastRow(t *testing.T, d *DB) string {
	t.Helper()
	var names []string
	var last int
	mustWrite(t, d, func(tx *Tx) error {
		return errors.Join(tx.sql.Select(&names, `SELECT name FROM meters ORDER BY id`), tx.sql.Get(&last, `SELECT last_row FROM counters`))
	})
	return fmt.Sprint(names, last)
}

func TestEachStepOfAPipelineBuildsOnThoseBefore(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, target string) {
		d := open(t, target)
		m := addMeters(t, d, 4)
		if done, err := runPipeline(t, d, (*Pipeline).RunAll, 7, renaming([]rental.ID{m[0], m[1], m[0], m[0], m[2], m[3], m[1]})); done != 7 || err != nil {
			t.Fatalf("%d steps: %v", done, err)
		}
		if got := namesAndLastRow(t, d); got != "[m023 m16 m4 m5] 11" {
			t.Error(got)
		}
	})
}

func TestAPipelineNamesTheStepAtFaultAndKeepsNothing(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, target string) {
		d := open(t, target)
		good := renaming(addMeters(t, d, 6))
		for want, spoil := range map[string]func(*billing.Book){
			"in the step": func(*billing.Book) { panic("in the step") },
			"foreign key": func(b *billing.Book) {
				b.Readings[99] = &rental.Reading{ID: 99, MeterID: 1000}
			},
		} {
			done, err := runPipeline(t, d, (*Pipeline).RunSome, 6, func(i int, reader *Tx, load BookLoader) (*billing.Book, func() error, error) {
				book, then, err := good(i, reader, load)
				if i == 2 {
					spoil(book)
				}
				return book, then, err
			})
			if done != 2 || err == nil || !strings.Contains(strings.ToLower(err.Error()), want) {
				t.Errorf("%s: step %d, %v", want, done, err)
			}
		}
		if got := namesAndLastRow(t, d); got != "[m m m m m m] 6" {
			t.Error(got)
		}
	})
}

func TestAPipelineGivesWayToAWriterOfAnyProcess(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, target string) {
		d := open(t, target)
		other, err := Open(t.Context(), target)
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = other.Close() }()
		for _, clerk := range []*DB{d, other} {
			var waiting sync.WaitGroup
			giveUp := time.Now().Add(time.Minute)
			_, err := runPipeline(t, d, (*Pipeline).RunSome, math.MaxInt, func(i int, _ *Tx, load BookLoader) (*billing.Book, func() error, error) {
				if i == 0 {
					waiting.Go(func() { addMeters(t, clerk, 1) })
				} else if time.Now().After(giveUp) {
					return nil, nil, errors.New("the pipeline never gave way")
				}
				book, err := load(Want{})
				return book, func() error { return nil }, err
			})
			if waiting.Wait(); err != nil {
				t.Fatal(err)
			}
		}
		if got := namesAndLastRow(t, d); got != "[m m] 2" {
			t.Error(got)
		}
	})
}
