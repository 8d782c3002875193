package db_test

import (
	"database/sql"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"meterbook/internal/cli"
	"meterbook/internal/testing/dbtest"
)

// rowsRead is how many rows and index entries PostgreSQL has read of each table. A session reports its own when it ends.
func rowsRead(t *testing.T, pool *sql.DB) map[string]int {
	for others := 1; others > 0; time.Sleep(10 * time.Millisecond) {
		err := pool.QueryRow(`SELECT count(*) FROM pg_stat_activity
			WHERE datname = current_database() AND backend_type = 'client backend' AND pid <> pg_backend_pid()`).Scan(&others)
		if err != nil {
			t.Fatal(err)
		}
	}
	rows, err := pool.Query(`SELECT relname,
			seq_tup_read + coalesce((SELECT sum(idx_tup_read) FROM pg_stat_user_indexes i WHERE i.relid = t.relid), 0)
		FROM pg_stat_user_tables t`)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = rows.Close() }()
	read := map[string]int{}
	for rows.Next() {
		var table string
		var count int
		if err := rows.Scan(&table, &count); err != nil {
			t.Fatal(err)
		}
		read[table] = count
	}
	if err := rows.Err(); err != nil || len(read) == 0 {
		t.Fatalf("%d tables: %v", len(read), err)
	}
	return read
}

// PostgreSQL plans on what it last learned of a table. If that was that it is empty, it reads the whole table for each
// look-up, however large it has grown since. Counting the rows read shows that at a size where timing would not.
func TestWorkThatFillsEmptyTablesDoesNotReadThemOverAndOver(t *testing.T) {
	dbtest.Thorough(t)
	const contracts = 3000

	daysAgo := func(days int) string { return time.Now().UTC().AddDate(0, 0, -days).Format(time.DateOnly) }
	file := func(headings string, lines ...string) string {
		var text strings.Builder
		fmt.Fprintln(&text, headings)
		for n := range contracts {
			fmt.Fprintln(&text, strings.ReplaceAll(strings.Join(lines, "\n"), "#", fmt.Sprint(n)))
		}
		path := filepath.Join(t.TempDir(), "table.csv")
		if err := os.WriteFile(path, []byte(text.String()), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	customers := file("Customer Number,Name", "K#,Office #")
	units := file("Unit Number,Serial,Acquired,Meter,Meter Kind", "CP-#,QX#,"+daysAgo(14)+",Black,uses", "CP-#,,,Color,uses")
	running := file("Contract Number,Customer Number,Kind,Start Date,Billed Through,Cycle,Balance,Unit Number,Meter,Included,Rate,Meter Out",
		"M-#,K#,recurring,"+daysAgo(14)+","+daysAgo(15)+",monthly,10,CP-#,Black,4000,0.009,0", "M-#,,,,,,,CP-#,Color,0,0.065,0")
	readings := file("Serial Number,Meter,Reading,Date", "QX#,Black,900,"+daysAgo(1), "QX#,Color,90,"+daysAgo(1))

	moveInUnits := []string{"move-in", "--post", units}

	for name, c := range map[string]struct {
		setUp, work []string
		// most is how many rows may be read for each contract, of one table or else of any. Rereading a table
		// for each contract is over 1,000, and for each chunk of an import over 6. A small one is rightly read whole.
		table string
		most  int
	}{
		"month-end":             {[]string{"demo", "--contracts", fmt.Sprint(contracts)}, []string{"bill"}, "", 500},
		"move-in":               {[]string{"key", "create", "first", "--role", "viewer"}, []string{"move-in", "--post", customers, units, running}, "", 500},
		"import":                {moveInUnits, []string{"import", "--post", readings}, "readings", 3},
		"all-or-nothing import": {moveInUnits, []string{"import", "--post", "--all-or-nothing", readings}, "readings", 3},
	} {
		t.Run(name, func(t *testing.T) {
			target := dbtest.Postgres(t)
			run := func(args []string) {
				var said strings.Builder
				if cli.Main(append(args, "--db", target), nil, io.Discard, &said) != 0 {
					t.Fatalf("%s: %.500s", args[0], &said)
				}
			}
			run(c.setUp)
			pool := must(sql.Open("postgres", target))
			defer func() { _ = pool.Close() }()
			pool.SetMaxOpenConns(1)
			must(pool.Exec("ANALYZE"))

			before := rowsRead(t, pool)
			run(c.work)
			for table, read := range rowsRead(t, pool) {
				read -= before[table]
				if (c.table == "" || c.table == table) && read > c.most*contracts {
					t.Errorf("%d rows of %s were read, which is %d a contract", read, table, read/contracts)
				}
			}
		})
	}
}
