package engine

import (
	"context"
	"errors"
	"sync"
	"testing"
	"time"

	"github.com/jmoiron/sqlx"

	"meterbook/internal/testing/dbtest"
)

func openBehindProxy(t *testing.T) (*DB, *dbtest.Proxy) {
	proxy := dbtest.StartProxy(t, dbtest.Postgres(t), nil)
	return openWithSamples(t, proxy.URL("sslmode=disable")), proxy
}

// fillPool leaves as many idle readers as there can be.
func fillPool(t *testing.T, d *DB) {
	var begun, ended sync.WaitGroup
	begun.Add(postgresReaders)
	for range postgresReaders {
		ended.Go(func() {
			if err := d.Read(t.Context(), func(*Tx) error { begun.Done(); begun.Wait(); return nil }); err != nil {
				t.Error(err)
			}
		})
	}
	ended.Wait()
}

func TestConnectionsThatDiedWhileIdleArePassedOver(t *testing.T) {
	d, proxy := openBehindProxy(t)
	for name, use := range map[string]func() error{
		"a read": func() error { return d.Read(t.Context(), func(tx *Tx) error { return tx.Get(new(int), `SELECT 1`) }) },
		"a write": func() error {
			return d.Write(t.Context(), func(tx *Tx) error { return tx.Exec(`DELETE FROM samples`) })
		},
		"a query outside a transaction": func() error { return d.Get(t.Context(), new(int), `SELECT 1`) },
	} {
		fillPool(t, d)
		proxy.Cut()
		if err := use(); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAWriteThatLosesItsConnectionIsNotRunAgain(t *testing.T) {
	d, proxy := openBehindProxy(t)
	runs := 0
	err := d.Write(t.Context(), func(tx *Tx) error {
		runs++
		defer proxy.Cut()
		return tx.Exec(`INSERT INTO samples (id) VALUES (1)`)
	})
	if stored := samplesIn(t, d); err == nil || runs != 1 || stored != "[]" {
		t.Errorf("it ran %d times, stored %s and gave %v", runs, stored, err)
	}
}

// If this fails it does so by never ending.
func TestASilentNetworkDoesNotOutlastTheContext(t *testing.T) {
	for name, use := range map[string]func(context.Context, *DB, *dbtest.Proxy) error{
		"connecting": func(ctx context.Context, d *DB, proxy *dbtest.Proxy) error {
			proxy.FallSilent()
			return d.Get(ctx, new(int), `SELECT 1`) // there is no reader yet
		},
		"a query outside a transaction": func(ctx context.Context, d *DB, proxy *dbtest.Proxy) error {
			_ = d.Get(ctx, new(int), `SELECT 1`)
			proxy.FallSilent()
			return d.Get(ctx, new(int), `SELECT 1`)
		},
		"a prepared query": func(ctx context.Context, d *DB, proxy *dbtest.Proxy) error {
			return d.Read(ctx, func(tx *Tx) error {
				_ = tx.Get(new(int), `SELECT 1 + $1`, 1)
				proxy.FallSilent()
				return tx.Get(new(int), `SELECT 1 + $1`, 1)
			})
		},
		"halfway through rows": func(ctx context.Context, d *DB, proxy *dbtest.Proxy) error {
			return d.Read(ctx, func(tx *Tx) error {
				return tx.Each(`SELECT generate_series(1, 100000000)`, nil, func(*sqlx.Rows) error { proxy.FallSilent(); return nil })
			})
		},
		"a COPY": func(ctx context.Context, d *DB, proxy *dbtest.Proxy) error {
			return d.Write(ctx, func(tx *Tx) error {
				return tx.InsertEach("samples", []string{"id"}, 100, func(i int) ([]any, error) { proxy.FallSilent(); return []any{i}, nil })
			})
		},
		"a commit": func(ctx context.Context, d *DB, proxy *dbtest.Proxy) error {
			return d.Write(ctx, func(*Tx) error { proxy.FallSilent(); return nil })
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			d, proxy := openBehindProxy(t)
			ctx, cancel := context.WithTimeout(t.Context(), 500*time.Millisecond)
			defer cancel()
			if err := use(ctx, d, proxy); !errors.Is(err, context.DeadlineExceeded) {
				t.Errorf("got %v", err)
			}
		})
	}
}

// awaitLedgerWaiters waits until so many transactions are in line for an advisory lock.
func awaitLedgerWaiters(t *testing.T, d *DB, want int) {
	for got := -1; got != want; time.Sleep(time.Millisecond) {
		if err := d.Read(t.Context(), func(tx *Tx) error {
			return tx.Get(&got, `SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'`)
		}); err != nil {
			t.Fatal(err)
		}
	}
}

func TestAWriterThatWaitedForTheLedgerSeesTheWorkOfTheOneBefore(t *testing.T) {
	d := openWithSamples(t, dbtest.Postgres(t))
	seen, ended := 0, make(chan error)
	mustWrite(t, d, func(first *Tx) error {
		if err := first.LockLedger(); err != nil {
			return err
		}
		go func() {
			ended <- d.Write(t.Context(), func(second *Tx) error {
				err := second.LockLedger()
				return errors.Join(err, second.Get(&seen, `SELECT count(*) FROM samples`))
			})
		}()
		awaitLedgerWaiters(t, d, 1)
		return first.Exec(`INSERT INTO samples (id) VALUES (1)`)
	})
	if err := <-ended; err != nil || seen != 1 {
		t.Errorf("it saw %d rows: %v", seen, err)
	}
}

func TestAWriterThatGivesUpLeavesTheLineForTheLedger(t *testing.T) {
	d := openWithSamples(t, dbtest.Postgres(t))
	lock := (*Tx).LockLedger
	mustWrite(t, d, func(holder *Tx) error {
		if err := lock(holder); err != nil {
			return err
		}
		ctx, giveUp := context.WithCancel(t.Context())
		ended := make(chan error)
		go func() { ended <- d.Write(ctx, lock) }()
		awaitLedgerWaiters(t, d, 1)
		giveUp()
		if err := <-ended; !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
		awaitLedgerWaiters(t, d, 0)
		return nil
	})
}
