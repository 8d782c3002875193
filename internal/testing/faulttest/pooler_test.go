//go:build unix

package faulttest

import (
	"strings"
	"testing"

	"meterbook/internal/testing/dbtest"
)

func TestADayBehindPgBouncer(t *testing.T) {
	b := newBusiness(t)
	workADay := func(t *testing.T, target string) books {
		d := b.open(t, target, 2)
		d.work()
		return d.close()
	}
	direct := workADay(t, b.onSQLite(t))
	for _, mode := range []string{"session", "transaction"} {
		t.Run(mode, func(t *testing.T) {
			target := b.onPostgres(t, dbtest.BehindPgBouncer(t, dbtest.Postgres(t), mode))
			workADay(t, target).mustEqual(t, direct)
		})
	}
	t.Run("statement", func(t *testing.T) {
		target := dbtest.BehindPgBouncer(t, dbtest.Postgres(t), "statement")
		for _, args := range [][]string{{"serve", "--listen", "127.0.0.1:0"}, {"bill"}, {"verify"}} {
			cmd := program(t, target, args...)
			said, _ := cmd.CombinedOutput()
			if cmd.ProcessState.ExitCode() != 1 || !strings.Contains(string(said), "Set its pool_mode to session or transaction") {
				t.Errorf("%s ended with %s, saying %s", args[0], cmd.ProcessState, said)
			}
		}
	})
}
