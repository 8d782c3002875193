package speed_test

import (
	"cmp"
	"database/sql"
	"fmt"
	"io"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"testing"
	"time"

	"meterbook/db"
	"meterbook/internal/demo"
	"meterbook/internal/service"
	"meterbook/internal/testing/dbtest"
)

// store keeps databases of one kind. They are named by what db.Open takes.
type store interface {
	// kept gives a database that fill has filled, now or in an earlier run.
	kept(b *testing.B, name string, fill func(target string)) string
	copy(b *testing.B, from, name string) string
	drop(b *testing.B, target string)
	// settle lets the disk catch up, so that one measurement does not pay for the step before it.
	settle(b *testing.B)
}

// rentals is how many excavators are out in each business, besides its contracts.
const rentals = 3000

func unitNumber(n int) string { return fmt.Sprintf("EX-%06d", n+1) }

// prepare names the day, because that is when the business falls due.
func prepare(b *testing.B, s store, contracts int) string {
	name := fmt.Sprintf("%d_%d_%s", contracts, *months, time.Now().UTC().Format("20060102"))
	return s.kept(b, name, func(target string) {
		database := must(db.Open(b.Context(), target))(b)
		svc := service.New(database)
		check(b, demo.Copiers(b.Context(), svc, contracts, *months, func(int) {}))
		must(demo.Rentals(b.Context(), svc, "EX", rentals))(b)
		check(b, svc.Analyze(b.Context()))
		check(b, database.Close())
	})
}

// files is SQLite's store.
type files struct{ lasting, passing string }

func newFiles(b *testing.B) files {
	f := files{cmp.Or(*keep, b.TempDir()), b.TempDir()}
	check(b, os.MkdirAll(f.lasting, 0o700))
	return f
}

func (f files) kept(b *testing.B, name string, fill func(string)) string {
	target := filepath.Join(f.lasting, name+".db")
	if _, err := os.Stat(target); err != nil {
		partial := must(os.MkdirTemp(f.lasting, "partial-"))(b) //nolint:usetesting // it is renamed into place, so it must be on that disk
		defer func() { check(b, os.RemoveAll(partial)) }()
		fill(filepath.Join(partial, "meterbook.db"))
		check(b, os.Rename(filepath.Join(partial, "meterbook.db"), target))
	}
	return target
}

func (f files) copy(b *testing.B, from, name string) string {
	source, target := must(os.Open(from))(b), must(os.Create(filepath.Join(f.passing, name+".db")))(b)
	must(io.Copy(target, source))(b)
	check(b, cmp.Or(target.Sync(), target.Close(), source.Close()))
	return target.Name()
}

func (files) drop(b *testing.B, target string) { check(b, os.Remove(target)) }

// settle has nothing to do: closing a SQLite file writes it through.
func (files) settle(*testing.B) {}

// cluster is PostgreSQL's store.
type cluster struct {
	address url.URL
	admin   *sql.DB
}

func newCluster(b *testing.B) cluster {
	address := *postgres
	if address == "" {
		address = dbtest.StartPostgres(b).Database(b)
	}
	c := cluster{*must(url.Parse(address))(b), must(sql.Open("postgres", address))(b)}
	b.Cleanup(func() { _ = c.admin.Close() })
	return c
}

const databasePrefix = "meterbook_speed_"

func (c cluster) target(name string) string {
	c.address.Path = "/" + databasePrefix + name
	return c.address.String()
}

func databaseOf(b *testing.B, target string) string {
	return path.Base(must(url.Parse(target))(b).Path)
}

func (c cluster) kept(b *testing.B, name string, fill func(string)) string {
	var exists bool
	check(b, c.admin.QueryRow(`SELECT EXISTS (SELECT FROM pg_database WHERE datname = $1)`, databasePrefix+name).Scan(&exists))
	if !exists {
		partial := c.target("partial")
		c.drop(b, partial)
		must(c.admin.Exec("CREATE DATABASE " + databaseOf(b, partial)))(b)
		fill(partial)
		// A year's autovacuum would have done this.
		own := must(sql.Open("postgres", partial))(b)
		must(own.Exec("VACUUM"))(b)
		check(b, own.Close())
		must(c.admin.Exec("ALTER DATABASE " + databaseOf(b, partial) + " RENAME TO " + databasePrefix + name))(b)
	}
	return c.target(name)
}

func (c cluster) copy(b *testing.B, from, name string) string {
	target := c.target(name)
	c.drop(b, target)
	must(c.admin.Exec("CREATE DATABASE " + databaseOf(b, target) + " TEMPLATE " + databaseOf(b, from) + " STRATEGY FILE_COPY"))(b)
	b.Cleanup(func() { c.drop(b, target) })
	return target
}

func (c cluster) drop(b *testing.B, target string) {
	must(c.admin.Exec("DROP DATABASE IF EXISTS " + databaseOf(b, target) + " WITH (FORCE)"))(b)
}

func (c cluster) settle(b *testing.B) { must(c.admin.Exec("CHECKPOINT"))(b) }
