package cli_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

func mustSay(t *testing.T, output string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(strings.Join(strings.Fields(output), " "), phrase) {
			t.Errorf("the output lacks %q:\n%s", phrase, output)
		}
	}
}

func TestParseOnlyNeedsNoDatabase(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	const file = "Serial,Hours,Date\nEX-1,5,03/04/2026 08:00\n"
	out, _ := typed(t, 1, file, "import", "-", "--parse-only", "--json")
	apitest.Parse(t, []byte(out)).Want("readings", "[]", "errors.0.line", "2")
	mustSay(t, out, "--date-order")
	out, _ = typed(t, 0, file, "import", "-", "--parse-only", "--json", "--date-order", "dmy", "--time-zone", "Europe/Berlin")
	apitest.Parse(t, []byte(out)).Want("errors", "[]", "readings.0.equipment", "EX-1", "readings.0.meter", "HOURS", "readings.0.value", "5",
		"readings.0.readAt", "2026-04-03T08:00:00+02:00")
	out, _ = typed(t, 1, "", "import", "-", "--parse-only", "--json")
	apitest.Parse(t, []byte(out)).Want("errors.*.message", `["The file is empty. Export it again."]`)
	typed(t, 2, file, "import", "-", "--parse-only", "--date-order", "sideways")
	typed(t, 2, file, "import", "-", "--parse-only", "--post")
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("it left %v behind", left)
	}
}

func TestMovingInAndImportingByCommand(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, target string) {
		t.Setenv("METERBOOK_DB", target)
		templates, _ := filepath.Glob("../../examples/moving-in/*.csv")
		out, _ := typed(t, 0, "", append([]string{"move-in"}, templates...)...)
		mustSay(t, out, "Contracts 2 0 0", "Nothing was stored.")
		out, _ = typed(t, 0, "", append([]string{"move-in", "--post", "--json"}, templates...)...)
		apitest.Parse(t, []byte(out)).Want("posted", "true", "equipment.added", "4")

		const file = "Kennung;Z1;Wann\nQX7001;120400;15.03.2026\nQX9999;5;15.03.2026\n"
		out, _ = typed(t, 1, file, "import", "-", "--stale-days=0", "--map", "Kennung=serial", "--map", "Z1=reading:Mono", "--map", "Wann=date", "--save-mapping", "acme")
		mustSay(t, out, "2 QX7001 Mono 2026-03-15 120400 6400 17.10 ready", `Line 3, QX9999 Mono 5 (exception): No unit has the number or serial "QX9999".`,
			"Batch 1: 1 ready, 1 refused.", "--post")
		out, _ = typed(t, 1, file, "import", "-", "--stale-days=0", "--mapping", "acme", "--post", "--all-or-nothing")
		mustSay(t, out, "Nothing was posted")

		held := filepath.Join(t.TempDir(), "held.csv")
		for _, posted := range []string{"1", "0"} {
			out, _ = typed(t, 1, file, "import", "-", "--stale-days=0", "--mapping", "acme", "--post", "--json", "--exceptions", held)
			apitest.Parse(t, []byte(out)).Want("batch", "1", "posted", posted, "status", "PARTLY_POSTED", "errors.*.problem", `["UNKNOWN_EQUIPMENT"]`)
		}
		report, err := os.ReadFile(held)
		if err != nil {
			t.Fatal(err)
		}
		mustSay(t, string(report), "2,,3,QX9999,Mono,5,2026-03-15,EXCEPTION,UNKNOWN_EQUIPMENT")

		const old = "Serial,Hours,Date\nEX-1001,1200,2025-01-01\n"
		out, _ = typed(t, 1, old, "import", "-", "--post")
		mustSay(t, out, "1 to confirm", "--confirm")
		out, _ = typed(t, 0, old, "import", "-", "--post", "--confirm")
		mustSay(t, out, "Batch 2: 1 posted.")
	})
}
