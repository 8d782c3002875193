package db_test

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"meterbook/db"
	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

func loadReleased(t *testing.T, target string) {
	t.Helper()
	if err := db.Load(t.Context(), target, string(must(os.ReadFile("testdata/formats/00007.sql")))); err != nil {
		t.Fatal(err)
	}
}

// stateOf sums up every file in a SQLite database's folder, or all that a PostgreSQL database holds.
func stateOf(t *testing.T, target string) (state string) {
	t.Helper()
	if db.IsPostgres(target) {
		sum := sha256.New()
		for line := range strings.Lines(string(must(exec.CommandContext(t.Context(), dbtest.Program("pg_dump"), target).Output()))) {
			if !strings.Contains(line, "restrict ") { // a key that differs in every dump
				sum.Write([]byte(line))
			}
		}
		return fmt.Sprintf("%x", sum.Sum(nil))
	}
	for _, file := range must(os.ReadDir(filepath.Dir(target))) {
		content := must(os.ReadFile(filepath.Join(filepath.Dir(target), file.Name())))
		state += fmt.Sprintf("%s %x %v\n", file.Name(), sha256.Sum256(content), must(file.Info()).ModTime())
	}
	return state
}

func mustVerifyUntouched(t *testing.T, status int, target string, phrases ...string) {
	t.Helper()
	before := stateOf(t, target)
	said := meterbook(t, status, target, "verify")
	for _, phrase := range phrases {
		if !strings.Contains(said, phrase) {
			t.Errorf("want %q in %s", phrase, said)
		}
	}
	if after := stateOf(t, target); after != before {
		t.Errorf("verify changed\n%s\nto\n%s", before, after)
	}
}

func copyFiles(t *testing.T, from, to string, suffixes ...string) {
	t.Helper()
	for _, suffix := range suffixes {
		if err := os.WriteFile(to+suffix, must(os.ReadFile(from+suffix)), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func TestVerifyLeavesAnOlderBackupAloneAndAnUpgradeKeepsACopy(t *testing.T) {
	dbtest.Long(t)
	dbtest.Each(t, func(t *testing.T, target string) {
		loadReleased(t, target)
		mustVerifyUntouched(t, 0, target, "has format 7", "no differences")
		onTheCopy := meterbook(t, 0, target, "verify", "--json")

		if db.IsPostgres(target) {
			meterbook(t, 0, target, "user", "list")
		} else {
			taken, kept := target+".format-7", target+".format-7-2"
			if err := os.WriteFile(taken, []byte("someone's own"), 0o600); err != nil {
				t.Fatal(err)
			}
			if said := meterbook(t, 0, target, "user", "list"); !strings.Contains(said, "is kept in "+kept) {
				t.Errorf("the upgrade said %s", said)
			}
			if string(must(os.ReadFile(taken))) != "someone's own" {
				t.Error("the copy took the place of another file")
			}
			if ofKept := meterbook(t, 0, kept, "verify", "--json"); ofKept != onTheCopy {
				t.Errorf("the kept copy verifies as %s, and the original did as %s", ofKept, onTheCopy)
			}
		}
		if upgraded := meterbook(t, 0, target, "verify", "--json"); !strings.HasSuffix(onTheCopy, "\n"+upgraded) {
			t.Errorf("upgraded, it verifies as %s, and its temporary copy did as %s", upgraded, onTheCopy)
		}
		mustVerifyUntouched(t, 0, target, "no differences")
	})
}

func TestVerifyReadsTheLogThatACrashLeaves(t *testing.T) {
	live := dbtest.SQLite(t)
	apitest.Start(t, live)
	meterbook(t, 0, live, "demo", "--contracts", "3")
	for _, suffixes := range [][]string{{"", "-wal"}, {"", "-wal", "-shm"}} {
		crashed := dbtest.SQLite(t)
		copyFiles(t, live, crashed, suffixes...)
		mustVerifyUntouched(t, 0, crashed, "3 contracts")
	}
}

func TestVerifyRefusesWhatIsNoBusiness(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, target string) {
		if !db.IsPostgres(target) {
			for content, phrase := range map[string]string{"Dear Sir, this is no database.": "not a database", "": "no Meterbook business"} {
				if err := os.WriteFile(target, []byte(content), 0o600); err != nil {
					t.Fatal(err)
				}
				mustVerifyUntouched(t, 1, target, phrase)
			}
			if err := os.Truncate(target, 0); err != nil {
				t.Fatal(err)
			}
		}
		meterbook(t, 1, target, "verify", "--rebuild")
		mustVerifyUntouched(t, 1, target, "no Meterbook business")
		meterbook(t, 0, target, "user", "list") // which makes the tables
		mustVerifyUntouched(t, 1, target, "no Meterbook business")
	})
}
