package cli_test

import (
	"net/http"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"meterbook/internal/cli"
	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

// typed runs a command line with some input, checks its exit status, and gives both its outputs.
func typed(t *testing.T, want int, input string, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	if got := cli.Main(args, strings.NewReader(input), &out, &errs); got != want {
		t.Fatalf("%v: status %d, want %d\n%s%s", args, got, want, &out, &errs)
	}
	return out.String(), errs.String()
}

func TestUsersAndKeysAreManagedWhileTheServerRuns(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, target string) {
		t.Setenv("METERBOOK_DB", target)
		api := apitest.Start(t, target)
		signsIn := func(password string) bool {
			return api.Send(http.MethodPost, "/auth/sign-in", `{"username":"yard","password":"`+password+`"}`).Status == http.StatusOK
		}
		typed(t, 1, "short\n", "user", "create", "yard", "--role", "counter")
		typed(t, 1, "a first password\n", "user", "create", "yard", "--role", "boss")
		typed(t, 0, "a first password\n", "user", "create", "yard", "--role", "counter")
		typed(t, 0, "a second password\r\n", "user", "update", "Yard", "--password", "--role", "billing")
		if signsIn("a first password") || !signsIn("a second password") {
			t.Error("the password did not change")
		}
		typed(t, 0, "", "user", "update", "yard", "--disable")
		if list, _ := typed(t, 0, "", "user", "list"); !regexp.MustCompile(`yard +BILLING +disabled`).MatchString(list) || signsIn("a second password") {
			t.Errorf("the user is not disabled:\n%s", list)
		}

		secret, _ := typed(t, 0, "", "key", "create", "Telematics feed", "--role", "counter")
		feed := apitest.NewClient(t, api.URL, strings.TrimSpace(secret))
		feed.Do(`{ me { name role } }`).Want("me.name", "key:telematics feed", "me.role", "COUNTER")
		if list, _ := typed(t, 0, "", "key", "list"); !strings.Contains(list, secret[:9]) || strings.Contains(list, feed.Key) {
			t.Errorf("the list is:\n%s", list)
		}
		typed(t, 0, "", "key", "revoke", "telematics feed")
		feed.Refused("UNAUTHENTICATED", `{ me { name } }`)
		api.Do(`{ auditTrail(first: 1) { nodes { actor action } } }`).Want("auditTrail.nodes", `[{"action":"apiKeyRevoke","actor":"command line"}]`)
	})
}

func TestMistakesAreExplainedAndLeaveNoDatabase(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	t.Setenv("METERBOOK_DB", "mistyped.db")
	for _, c := range []struct {
		status     int
		line, says string
	}{
		{2, "srve", `did you mean one of "serve"`},
		{1, "user list", "there is no database at mistyped.db"},
		{1, "backup copy.db", "there is no database at mistyped.db"},
		{1, "backup copy.db --db postgres:///x", "pg_dump"},
		{1, "move other.db", "from a SQLite file to PostgreSQL"},
		{1, "serve --demo --listen 0.0.0.0:0", "loopback only"},
		{1, "key create k --role admin --db mysql://x", "a file path or a postgres:// URL"},
		{1, "key list --db postgres://me:hunter%zz@/x", "percent-encoded"},
	} {
		if _, said := typed(t, c.status, "", strings.Fields(c.line)...); !strings.Contains(said, c.says) || strings.Contains(said, "hunter") {
			t.Errorf("%s: %s", c.line, said)
		}
	}
	if left, _ := filepath.Glob(filepath.Join(dir, "*")); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestEveryCommandHasHelpWithExamples(t *testing.T) {
	overview, _ := typed(t, 0, "")
	_, list, _ := strings.Cut(overview, "Commands:")
	commands := regexp.MustCompile(`(?m)^  ([a-z]+)`).FindAllStringSubmatch(list, -1)
	if len(commands) < 6 {
		t.Fatalf("the help is:\n%s", overview)
	}
	for _, command := range commands {
		help, _ := typed(t, 0, "", command[1], "--help")
		if command[1] != "version" && strings.Count(help, "meterbook "+command[1]) < 2 {
			t.Errorf("%s has no example:\n%s", command[1], help)
		}
	}
	if version, _ := typed(t, 0, "", "version"); !strings.HasPrefix(version, "meterbook development (go") {
		t.Errorf("the version is %s", version)
	}
}
