package server_test

import (
	"bytes"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/cookiejar"
	"os"
	"strings"
	"sync"
	"testing"

	"meterbook/internal/access"
	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
	"meterbook/server"
)

const (
	password = "correct horse battery"
	me       = `{ me { name role } }`
)

func browser(t *testing.T, api *apitest.API) apitest.Client {
	client := apitest.NewClient(t, api.URL, "")
	client.HTTP.Jar, _ = cookiejar.New(nil)
	return client
}

func signIn(client apitest.Client, username, password string, headers ...string) apitest.Response {
	return client.Send(http.MethodPost, "/auth/sign-in", fmt.Sprintf(`{"username":%q,"password":%q}`, username, password), headers...)
}

func addUser(api *apitest.API, username, role string) string {
	return api.Do(`mutation($in: UserCreateInput!) { userCreate(input: $in) { user { id } userErrors { code message } } }`,
		apitest.Vars{"in": apitest.Vars{"username": username, "password": password, "role": role}}).Str("userCreate.user.id")
}

func wantStatus(t *testing.T, got apitest.Response, want int) apitest.Response {
	t.Helper()
	if got.Status != want {
		t.Fatalf("got %d %.300s, want %d", got.Status, got.Body, want)
	}
	return got
}

func TestFirstSetUpNeedsAnAdminKeyAndHappensOnce(t *testing.T) {
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		b := browser(t, api)
		setUp := func(key, username string) apitest.Response {
			return b.Send(http.MethodPost, "/auth/set-up", fmt.Sprintf(`{"adminKey":%q,"username":%q,"password":%q}`, key, username, password))
		}
		b.Get("/auth/status").JSON().Want("needsSetUp", "true", "signedIn", "false")
		for _, key := range []string{"", "wrong", api.As(access.RoleBilling).Key} {
			wantStatus(t, setUp(key, "owner"), http.StatusUnauthorized).JSON().Refusal().Want("field", "adminKey")
		}
		wantStatus(t, setUp(apitest.AdminKey, "key:ADMIN"), http.StatusBadRequest).JSON().Refusal().Want("field", "username")
		wantStatus(t, setUp(apitest.AdminKey, " Owner "), http.StatusOK)
		b.Do(me).Want("me.name", "owner", "me.role", "ADMIN")
		b.Get("/auth/status").JSON().Want("needsSetUp", "false", "signedIn", "true")
		setUp(apitest.AdminKey, "second").JSON().Refusal().Want("code", "WRONG_STATUS")
	})
}

func TestASignInEnds(t *testing.T) {
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		api.SetTime("2026-06-01T08:00:00Z")
		id := addUser(api, "yard", "COUNTER")
		update := func(change string) {
			api.Do(`mutation { userUpdate(input: {id: ` + id + `, ` + change + `}) { userErrors { code } } }`)
		}
		for _, end := range []struct {
			why string
			do  func(apitest.Client)
		}{
			{"signing out", func(b apitest.Client) { b.Send(http.MethodPost, "/auth/sign-out", "") }},
			{"twelve hours", func(apitest.Client) { api.SetTime("2026-06-01T20:00:00Z") }},
			{"a password reset", func(apitest.Client) { update(`password: "` + password + `"`) }},
			{"disabling, though enabled again", func(apitest.Client) { update("disabled: true"); update("disabled: false") }},
		} {
			b := browser(t, api)
			cookie := wantStatus(t, signIn(b, "YARD", password), http.StatusOK).Header.Get("Set-Cookie")
			if !strings.Contains(cookie, "Max-Age=43200; HttpOnly; SameSite=Lax") {
				t.Errorf("the cookie is %s", cookie)
			}
			b.Do(me).Want("me.role", "COUNTER")
			end.do(b)
			kept, _, _ := strings.Cut(cookie, ";")
			if got := browser(t, api).Send(http.MethodGet, "/graphql?query={__typename}", "", "Cookie", kept); got.Status != http.StatusUnauthorized {
				t.Errorf("after %s the cookie gives %d", end.why, got.Status)
			}
		}
		update("disabled: true")
		wantStatus(t, signIn(browser(t, api), "yard", password), http.StatusUnauthorized)
	})
}

func TestAPasswordChangeSignsOutOnlyTheOtherBrowsers(t *testing.T) {
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		id := addUser(api, "owner", "ADMIN")
		here, there := browser(t, api), browser(t, api)
		signIn(here, "owner", password)
		signIn(there, "owner", password)
		const change = `mutation($old: String!, $new: String!) {
			passwordChange(input: {currentPassword: $old, newPassword: $new}, idempotencyKey: "k") { userErrors { field code } } }`
		here.Refused("INVALID_INPUT", change, apitest.Vars{"old": "wrong", "new": "another good one"}).Want("field", "currentPassword")
		here.Refused("INVALID_INPUT", change, apitest.Vars{"old": password, "new": "short"}).Want("field", "newPassword")
		there.Do(me)
		for range 2 { // the second is a retry
			here.Do(change, apitest.Vars{"old": password, "new": "another good one"})
		}
		there.Refused("UNAUTHENTICATED", me)
		wantStatus(t, signIn(there, "owner", password), http.StatusUnauthorized)
		wantStatus(t, signIn(there, "owner", "another good one"), http.StatusOK)
		here.Refused("FORBIDDEN", `mutation { userUpdate(input: {id: `+id+`, role: VIEWER}) { userErrors { code } } }`)
	})
}

func TestWrongPasswordsAreThrottled(t *testing.T) {
	api := apitest.Start(t, dbtest.SQLite(t), func(o *server.Options) { o.BehindProxy = true })
	api.SetTime("2026-06-01T08:00:00Z")
	addUser(api, "yard", "COUNTER")
	b := browser(t, api)
	for range 6 { // right ones do not count
		wantStatus(t, signIn(b, "yard", password), http.StatusOK)
	}
	var guesses sync.WaitGroup
	statuses := make(chan int, 12)
	for range cap(statuses) {
		guesses.Go(func() { statuses <- signIn(b, "yard", "a wrong guess").Status })
	}
	guesses.Wait()
	close(statuses)
	counts := map[int]int{}
	for status := range statuses {
		counts[status]++
	}
	if counts[http.StatusUnauthorized] != 5 || counts[http.StatusTooManyRequests] != 7 {
		t.Errorf("12 guesses at once got %v", counts)
	}
	wantStatus(t, signIn(b, "yard", password, "X-Forwarded-For", "192.0.2.1, 127.0.0.1"), http.StatusTooManyRequests)
	for _, withPort := range []string{"192.0.2.7:51000", "[2001:db8::7]:51000", "[2001:db8::8]", "2001:db8::9"} {
		wantStatus(t, signIn(b, "yard", password, "X-Forwarded-For", withPort), http.StatusOK)
	}
	wantStatus(t, signIn(b, "yard", password, "X-Forwarded-For", "127.0.0.1:51000"), http.StatusTooManyRequests)
	elsewhere := wantStatus(t, signIn(b, "yard", password, "X-Forwarded-For", "192.0.2.1", "X-Forwarded-Proto", "https"), http.StatusOK)
	if cookie := elsewhere.Header.Get("Set-Cookie"); !strings.Contains(cookie, "; Secure") {
		t.Errorf("behind a TLS proxy the cookie is %s", cookie)
	}
	api.SetTime("2026-06-01T08:01:00Z")
	wantStatus(t, signIn(b, "yard", password), http.StatusOK)
}

func TestOnlyAllowedOriginsCanWrite(t *testing.T) {
	const app = "https://app.example.com"
	api := apitest.Start(t, dbtest.SQLite(t), func(o *server.Options) { o.Origins = []string{app} })
	addUser(api, "owner", "ADMIN")
	b := browser(t, api)
	signIn(b, "owner", password)
	const write = `{"query":"mutation { apiKeyCreate(input: {name: \"k\", role: ADMIN}) { secret } }"}`

	wantStatus(t, b.Send(http.MethodPost, "/graphql", write, "Origin", "https://other.example"), http.StatusForbidden)
	wantStatus(t, b.Send(http.MethodPost, "/graphql", write, "Sec-Fetch-Site", "same-site"), http.StatusForbidden)
	wantStatus(t, b.Send(http.MethodPost, "/graphql", write, "Content-Type", "text/plain"), http.StatusUnsupportedMediaType)
	wantStatus(t, b.Get(`/graphql?query=mutation{apiKeyRevoke(input:{id:1}){secret}}`), http.StatusMethodNotAllowed)
	wantStatus(t, signIn(b, "owner", password, "Origin", "https://other.example"), http.StatusForbidden)
	b.Do(`{ apiKeys { id } }`).Want("apiKeys", "[]")

	for origin, want := range map[string]string{app: app, "https://other.example": ""} {
		if got := browser(t, api).Send(http.MethodOptions, "/graphql", "", "Origin", origin).Header.Get("Access-Control-Allow-Origin"); got != want {
			t.Errorf("the preflight of %s allows %q", origin, got)
		}
	}
	wantStatus(t, b.Send(http.MethodPost, "/graphql", write, "Origin", app, "Sec-Fetch-Site", "cross-site"), http.StatusOK)
	b.Do(`{ apiKeys { name } }`).Want("apiKeys.*.name", `["k"]`)
}

func TestTheDemoLinkSignsInOnlyToTheDemo(t *testing.T) {
	for _, demo := range []bool{true, false} {
		b := browser(t, apitest.Start(t, dbtest.SQLite(t), func(o *server.Options) { o.Demo = demo }))
		b.Get("/auth/demo")
		b.Get("/auth/status").JSON().Want("signedIn", fmt.Sprint(demo), "demo", fmt.Sprint(demo))
	}
}

// logBuffer can be read while the server writes.
type logBuffer struct {
	mu   sync.Mutex
	text strings.Builder
}

func (l *logBuffer) Write(line []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(line)
}

func (l *logBuffer) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

func (l *logBuffer) capture(o *server.Options) { o.Log = slog.New(slog.NewJSONHandler(l, nil)) }

func TestNoSecretIsStoredOrLogged(t *testing.T) {
	var log logBuffer
	path := dbtest.SQLite(t)
	api := apitest.Start(t, path, log.capture)
	addUser(api, "owner", "ADMIN")
	cookie, err := http.ParseSetCookie(signIn(browser(t, api), "owner", password).Header.Get("Set-Cookie"))
	if err != nil {
		t.Fatal(err)
	}
	key := api.Do(`mutation { apiKeyCreate(input: {name: "feed", role: COUNTER}, idempotencyKey: "k") { secret } }`).Str("apiKeyCreate.secret")
	apitest.NewClient(t, api.URL, key).Do(me).Want("me.name", "key:feed")

	written := []byte(log.String())
	for _, file := range []string{path, path + "-wal"} {
		content, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		written = append(written, content...)
	}
	for text, want := range map[string]bool{password: false, key: false, cookie.Value: false, apitest.AdminKey: false, "$argon2id$": true, `"/auth/sign-in"`: true} {
		if bytes.Contains(written, []byte(text)) != want {
			t.Errorf("%q is in the database or the log: %t", text, !want)
		}
	}
}
