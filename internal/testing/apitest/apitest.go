// Package apitest runs the real HTTP handler on real databases, for tests.
package apitest

import (
	"context"
	"crypto/rand"
	"log/slog"
	"net/http/httptest"
	"testing"
	"time"

	"meterbook/db"
	"meterbook/internal/access"
	"meterbook/internal/service"
	"meterbook/internal/testing/dbtest"
	"meterbook/server"
)

// AdminKey is the key of the client that Start gives.
const AdminKey = "the admin key of the tests"

// API is a running server with a client for it.
type API struct {
	Client
	DB      *db.DB
	Service *service.Service
	Server  *server.Server
}

// migrated saves each test from running the migrations, which take longer than most tests.
var migrated = dbtest.NewTemplate(func(target string) error {
	database, err := db.Open(context.Background(), target)
	if err != nil {
		return err
	}
	return database.Close()
})

// Each runs a test against an empty business on each database.
func Each(t *testing.T, test func(t *testing.T, api *API)) {
	t.Helper()
	migrated.Each(t, func(t *testing.T, target string) { test(t, Start(t, target)) })
}

// EachIfThorough is Each for the broad suites, whose second pass, on PostgreSQL, takes minutes.
func EachIfThorough(t *testing.T, test func(t *testing.T, api *API)) {
	t.Helper()
	migrated.EachIfThorough(t, func(t *testing.T, target string) { test(t, Start(t, target)) })
}

// Start serves a database until the test ends. Masked errors appear in the test's log.
func Start(tb testing.TB, target string, changes ...func(*server.Options)) *API {
	tb.Helper()
	database, err := db.Open(tb.Context(), target)
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = database.Close() })
	database.DetectLostChanges()
	options := server.Options{AdminKey: AdminKey, Log: slog.New(slog.NewTextHandler(tb.Output(), &slog.HandlerOptions{Level: slog.LevelWarn}))}
	for _, change := range changes {
		change(&options)
	}
	api := &API{DB: database, Service: service.New(database)}
	if api.Server, err = server.New(api.Service, options); err != nil {
		tb.Fatal(err)
	}
	web := httptest.NewServer(api.Server)
	tb.Cleanup(func() {
		api.Server.EndStreams()
		web.Close()
	})
	api.Client = NewClient(tb, web.URL, AdminKey)
	return api
}

// SetTime stops the clock at an RFC 3339 time.
func (a *API) SetTime(text string) {
	a.tb.Helper()
	now, err := time.Parse(time.RFC3339, text)
	if err != nil {
		a.tb.Fatal(err)
	}
	a.Service.SetClock(func() time.Time { return now })
}

// Context is for calling the service directly, as an admin.
func (a *API) Context() context.Context {
	return service.WithActor(a.tb.Context(), access.Actor{Name: "test", Role: access.RoleAdmin})
}

// As gives a client with a new key of this role.
func (a *API) As(role access.Role) Client {
	a.tb.Helper()
	key, err := a.Service.CreateAPIKey(a.Context(), access.APIKeyCreateInput{Name: rand.Text(), Role: role}, nil)
	if err != nil {
		a.tb.Fatal(err)
	}
	client := a.Client
	client.Key = *key.Secret
	return client
}
