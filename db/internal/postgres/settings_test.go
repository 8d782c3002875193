package postgres

import (
	"database/sql"
	"maps"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"meterbook/internal/testing/dbtest"
)

// ask connects and gives the one value that a query selects.
func ask(t *testing.T, address, query string, args ...any) (answer string, err error) {
	connector, err := NewConnector(address)
	if err != nil {
		return "", err
	}
	pool := sql.OpenDB(connector)
	defer func() { _ = pool.Close() }()
	err = pool.QueryRowContext(t.Context(), query, args...).Scan(&answer)
	return answer, err
}

func writeFile(t *testing.T, name string, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, content, 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestEachPartOfAURLIsRead(t *testing.T) {
	for address, want := range map[string]settings{
		"postgres://":                       {},
		"postgresql://u:p%40+s@h:1/d%20b":   {"user": "u", "password": "p@+s", "host": "h", "port": "1", "dbname": "d b"},
		"postgres://a:1,[::1]:2,[::2]/d":    {"host": "a,::1,::2", "port": "1,2,", "dbname": "d"},
		"postgres://%2Frun%2Fpg/d":          {"host": "/run/pg", "dbname": "d"},
		"postgres://h/d?host=x&database=y":  {"host": "x", "dbname": "y"},
		"postgres://?ssl=true&password=a+b": {"sslmode": "require", "password": "a+b"},
	} {
		if got, err := urlSettings(address); err != nil || !maps.Equal(got, want) {
			t.Errorf("%s gave %v, %v", address, got, err)
		}
	}
}

func TestSettingsReachTheServer(t *testing.T) {
	target := dbtest.Postgres(t)
	proxy := dbtest.StartProxy(t, target, nil)
	parsed, err := url.Parse(target)
	if err != nil {
		t.Fatal(err)
	}
	folder := parsed.Query().Get("host")
	services := writeFile(t, "services", []byte("[other]\nuser=nobody\n\n[ours]\n# a note\nhost = "+folder+
		"\nuser=meterbook\ndbname="+proxy.Database+"\napplication_name=from the file\nwork_mem=5MB\n"))

	for _, c := range []struct {
		name, address string
		variables     map[string]string
		setting, want string
	}{
		{"variables alone", "postgres://",
			map[string]string{"PGHOST": folder, "PGUSER": "meterbook", "PGDATABASE": proxy.Database, "PGAPPNAME": "desk"}, "application_name", "desk"},
		{"the URL over a variable", target + "&application_name=url", map[string]string{"PGAPPNAME": "desk"}, "application_name", "url"},
		{"a service over a variable", "postgres://?service=ours",
			map[string]string{"PGSERVICEFILE": services, "PGAPPNAME": "desk"}, "application_name", "from the file"},
		{"the URL over a service", "postgres://?work_mem=6MB", map[string]string{"PGSERVICEFILE": services, "PGSERVICE": "ours"}, "work_mem", "6MB"},
		{"options", target + "&options=-c%20work_mem%3D7MB", nil, "work_mem", "7MB"},
		{"a schema", target + "&search_path=books", nil, "search_path", "books"},
		{"a time zone", target, map[string]string{"PGTZ": "Asia/Tokyo"}, "TimeZone", "Asia/Tokyo"},
		{"another encoding", target + "&client_encoding=LATIN1&DateStyle=German", nil, "client_encoding", "UTF8"},
		{"variables that lib/pq refuses", target, map[string]string{
			"PGGSSENCMODE": "disable", "PGCHANNELBINDING": "prefer", "PGSSLCOMPRESSION": "0", "PGKRBSRVNAME": "postgres",
			"PGCLIENTENCODING": "LATIN1", "PGDATESTYLE": "German", "PGPORT": "", "PGSSLMODE": "", "PGCONNECT_TIMEOUT": "",
		}, "jit", "off"},
		{"a second host", "postgres://meterbook@" + url.PathEscape(t.TempDir()) + "," + proxy.Address + "/" + proxy.Database +
			"?target_session_attrs=read-write&connect_timeout=30&sslmode=disable", nil, "jit", "off"},
		{"no standby to prefer", target + "&target_session_attrs=prefer-standby", nil, "jit", "off"},
	} {
		t.Run(c.name, func(t *testing.T) {
			for name, value := range c.variables {
				t.Setenv(name, value)
			}
			if got, err := ask(t, c.address, `SELECT current_setting($1)`, c.setting); got != c.want {
				t.Errorf("%s is %q, want %q: %v", c.setting, got, c.want, err)
			}
		})
	}
}

func TestAURLCanTurnOffPreparedStatements(t *testing.T) {
	target := dbtest.Postgres(t)
	for query, want := range map[string]string{"": "1", "&default_query_exec_mode=exec": "0", "&statement_cache_capacity=0": "0"} {
		if got, err := ask(t, target+query, `SELECT count(*) FROM pg_prepared_statements WHERE $1`, true); got != want {
			t.Errorf("with %q there are %s: %v", query, got, err)
		}
	}
}

func TestABadURLDoesNotShowItsPassword(t *testing.T) {
	for _, address := range []string{
		"postgres://u:hunter2@127.0.0.1:x/db", "postgres://u:hunter2@127.0.0.1/db?sslmode=x", "postgres://u:hunter2/db",
		"postgres://127.0.0.1/db?password=hunter2&connect_timeout=x", "postgres://u:hunter2%@127.0.0.1/db",
	} {
		if _, err := NewConnector(address); err == nil || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%s gave %v", address, err)
		}
	}
}

func TestAPasswordFileIsReadEvenIfOthersCanReadIt(t *testing.T) {
	t.Setenv("PGPASSWORD", "")
	t.Setenv("PGPASSFILE", writeFile(t, "pgpass", []byte("# a note\na:1:d:u:first\n\\:\\:1:*:*:u:se\\:cond\nlocalhost:*:*:*:third\n")))
	for address, want := range map[string]string{
		"postgres://u@a:1/d": "first", "postgres://u@[::1]/d": "se:cond", "postgres://u@/d?host=/run/pg": "third",
		"postgres://u@a:2/d": "", "postgres://u:own@a:1/d": "own",
	} {
		made, err := NewConnector(address)
		if err != nil {
			t.Fatal(err)
		}
		if got := made.(*connector).attempts[0].Password; got != want {
			t.Errorf("%s has the password %q, want %q", address, got, want)
		}
	}
}
