//go:build unix

package faulttest

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/db"
	"meterbook/internal/demo"
	"meterbook/internal/service"
	"meterbook/internal/testing/dbtest"
)

const (
	returns      = 30
	files        = 4
	unitsPerFile = 25
	daysPerFile  = 4
)

// business is the database that every round starts from, and the work that waits in it.
type business struct {
	path string
	// comingBack are on rent with two cycles due, so that the clerks and the run want the same contracts.
	comingBack []string
	inAt       string
	// files hold readings for other units.
	files []string
}

func newBusiness(t *testing.T) *business {
	t.Helper()
	now := time.Now().UTC()
	b := &business{path: dbtest.SQLite(t), inAt: now.Add(-time.Hour).Format(time.RFC3339)}
	database, err := db.Open(t.Context(), b.path)
	if err != nil {
		t.Fatal(err)
	}
	svc := service.New(database)
	if err := demo.Copiers(t.Context(), svc, *contracts, 0, func(int) {}); err != nil {
		t.Fatal(err)
	}
	working, err := demo.Rentals(t.Context(), svc, "TM", files*unitsPerFile)
	if err != nil {
		t.Fatal(err)
	}
	svc.SetClock(func() time.Time { return now.AddDate(0, 0, -50) })
	b.comingBack, err = demo.Rentals(t.Context(), svc, "RT", returns)
	if err := errors.Join(err, database.Close()); err != nil {
		t.Fatal(err)
	}
	for file := range files {
		var text strings.Builder
		text.WriteString("Unit,Meter,Reading,Date\n")
		for _, unit := range working[file*unitsPerFile:][:unitsPerFile] {
			for day := range daysPerFile {
				fmt.Fprintf(&text, "%s,HOURS,%d,%s\n", unit, 1010+6*day, now.AddDate(0, 0, day-7).Format(time.RFC3339))
			}
		}
		b.files = append(b.files, text.String())
	}
	return b
}

// onSQLite gives a copy of the business.
func (b *business) onSQLite(t *testing.T) string {
	target := dbtest.SQLite(t)
	command(t, b.path, "backup", target)
	return target
}

// onPostgres moves a copy of the business into an empty database.
func (b *business) onPostgres(t *testing.T, target string) string {
	command(t, b.path, "move", target)
	return target
}
