package dbtest

import (
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"testing"
)

// Template is a database of each kind that is prepared once, and copied for each test.
type Template struct {
	sqliteFile   func() ([]byte, error)
	postgresName func() (string, error)
}

// NewTemplate calls prepare on an empty database when the first copy of that kind is needed.
// Prepare must close its connections: neither kind of database can be copied while it is open.
func NewTemplate(prepare func(target string) error) *Template {
	return &Template{
		sqliteFile:   sync.OnceValues(func() ([]byte, error) { return prepareSQLite(prepare) }),
		postgresName: sync.OnceValues(func() (string, error) { return preparePostgres(prepare) }),
	}
}

func prepareSQLite(prepare func(target string) error) ([]byte, error) {
	dir, err := os.MkdirTemp("", "meterbook-template-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	path := filepath.Join(dir, "template.db")
	if err := prepare(path); err != nil {
		return nil, err
	}
	if _, err := os.Stat(path + "-wal"); err == nil {
		return nil, fmt.Errorf("%s is still open", path)
	}
	return os.ReadFile(path)
}

func preparePostgres(prepare func(target string) error) (name string, err error) {
	server, err := shared()
	if err != nil {
		return "", err
	}
	name, err = server.copyDatabase("template1")
	if err != nil {
		return "", err
	}
	return name, prepare(server.url(name))
}

// Each runs a test on a copy of each kind.
func (p *Template) Each(t *testing.T, test func(t *testing.T, target string)) {
	t.Helper()
	t.Run("sqlite", func(t *testing.T) { test(t, p.sqlite(t)) })
	t.Run("postgres", func(t *testing.T) { test(t, p.postgres(t)) })
}

// EachIfThorough is Each, but leaves PostgreSQL to a thorough run.
func (p *Template) EachIfThorough(t *testing.T, test func(t *testing.T, target string)) {
	t.Helper()
	t.Run("sqlite", func(t *testing.T) { test(t, p.sqlite(t)) })
	t.Run("postgres", func(t *testing.T) {
		Thorough(t)
		test(t, p.postgres(t))
	})
}

func (p *Template) sqlite(t *testing.T) string {
	t.Helper()
	content, err := p.sqliteFile()
	if err != nil {
		t.Fatalf("preparing the template: %v", err)
	}
	path := SQLite(t)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatalf("copying the template: %v", err)
	}
	return path
}

func (p *Template) postgres(t *testing.T) string {
	t.Helper()
	server := sharedServer(t)
	original, err := p.postgresName()
	if err != nil {
		t.Fatalf("preparing the template: %v", err)
	}
	name, err := server.copyDatabase(original)
	if err != nil {
		t.Fatalf("copying the template: %v", err)
	}
	return server.url(name)
}
