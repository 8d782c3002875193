package postgres

import (
	"strings"
	"testing"

	"meterbook/internal/testing/dbtest"
)

func TestTheServerIsHeldToTheSignInRules(t *testing.T) {
	self := newIdentity(t)
	address := dbtest.StartPasswordPostgres(t, self.cert, self.key)
	t.Setenv("PGSSLMODE", "")
	t.Setenv("HOME", t.TempDir())

	for _, c := range []struct{ account, query, want string }{
		{"scram:sesame", "channel_binding=require", "encrypted"},
		{"scram:sesame", "channel_binding=require&require_auth=scram-sha-256", "encrypted"},
		{"scram:wrong", "channel_binding=require", "password authentication failed"},
		{"scram:sesame", "channel_binding=require&sslmode=disable", "no TLS to bind to"},
		{"clear:sesame", "channel_binding=require", "does not offer SCRAM-SHA-256-PLUS"},
		{"trusted", "channel_binding=require", "does not offer SCRAM-SHA-256-PLUS"},
		{"scram:sesame", "channel_binding=always", "channel_binding cannot be"},
		{"scram:sesame", "require_auth=scram-sha-256", "encrypted"},
		{"scram:sesame", "require_auth=md5,scram-sha-256&sslmode=disable", "in plain text"},
		{"scram:wrong", "require_auth=scram-sha-256", "password authentication failed"},
		{"clear:sesame", "require_auth=password", "encrypted"},
		{"clear:sesame", "require_auth=scram-sha-256", `"password", which require_auth rules out`},
		{"clear:sesame", "require_auth=!password,!md5", `"password", which require_auth rules out`},
		{"trusted", "require_auth=scram-sha-256", `"none", which require_auth rules out`},
		{"trusted", "require_auth=!password", "encrypted"},
		{"trusted", "require_auth=none,!md5", "before every method"},
		{"trusted", "require_auth=scram", "no method"},
	} {
		got, err := ask(t, "postgres://"+c.account+"@"+address+"/postgres?"+c.query,
			`SELECT CASE WHEN ssl THEN 'encrypted' ELSE 'in plain text' END FROM pg_stat_ssl WHERE pid = pg_backend_pid()`)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s with %s: got %q, want %q", c.account, c.query, got, c.want)
		}
	}
}
