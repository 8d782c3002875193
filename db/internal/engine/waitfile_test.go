package engine

import (
	"os"
	"testing"
	"time"

	"meterbook/internal/testing/dbtest"
)

func TestAWaitFileLeftByACrashIsIgnored(t *testing.T) {
	file := waitFile(dbtest.SQLite(t))
	if err := os.WriteFile(string(file), nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if err := os.Chtimes(string(file), time.Time{}, time.Now().Add(-time.Minute)); err != nil || file.isAnnounced() {
		t.Errorf("it counts: %v", err)
	}
}
