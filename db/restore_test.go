package db_test

import (
	"os/exec"
	"path/filepath"
	"testing"

	"meterbook/db"
	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

// restoredCopy backs a database up and restores it elsewhere, with none of our code.
func restoredCopy(t *testing.T, target string) string {
	t.Helper()
	if !db.IsPostgres(target) {
		restored := dbtest.SQLite(t)
		copyFiles(t, target, restored, "", "-wal")
		return restored
	}
	restored, dump := dbtest.Postgres(t), filepath.Join(t.TempDir(), "dump")
	must(exec.CommandContext(t.Context(), dbtest.Program("pg_dump"), "--format=custom", "--file", dump, target).Output())
	must(exec.CommandContext(t.Context(), dbtest.Program("pg_restore"), "--dbname", restored, dump).Output())
	return restored
}

func TestACursorFromAfterTheBackupIsAlwaysRefused(t *testing.T) {
	dbtest.Long(t)
	dbtest.Each(t, func(t *testing.T, target string) {
		const feed = `query($after: ID) { eventFeed(after: $after, first: 500) { nodes { id } cursor } }`
		after := func(cursor string) apitest.Vars { return apitest.Vars{"after": cursor} }
		pay := func(api *apitest.API) {
			api.SetTime("2025-06-17T15:00:00Z")
			id := api.Do(`{ invoices(first: 1) { nodes { contract { id } } } }`).Str("invoices.nodes.0.contract.id")
			api.Do(`mutation($id: ID!) { paymentRecord(input: {contractId: $id, amount: "1"}) { userErrors { message } } }`, apitest.Vars{"id": id})
		}
		loadReleased(t, target)
		original := apitest.Start(t, target)
		released := "0"
		for previous := ""; previous != released; {
			previous, released = released, original.Do(feed, after(released)).Str("eventFeed.cursor")
		}
		pay(original)
		atBackup := original.Do(feed, after(released)).Str("eventFeed.cursor")
		restored := apitest.Start(t, restoredCopy(t, target))

		pay(original)
		pay(original)
		page := original.Do(feed, after(atBackup))
		// The last is a cursor that the released version could have given out later.
		lost := []string{page.Str("eventFeed.nodes.0.id"), page.Str("eventFeed.cursor"), released + "0"}
		for range 4 { // the same work again, and then more
			for _, cursor := range lost {
				restored.Refused("INVALID_INPUT", feed, after(cursor)).Want("field", "after")
			}
			pay(restored)
		}
		since := restored.Do(feed, after(atBackup)).List("eventFeed.nodes")
		if all := restored.Do(feed, after(released)).List("eventFeed.nodes"); len(since) < 4 || len(all) <= len(since) {
			t.Errorf("%d events follow the backup, and %d the released version's cursor", len(since), len(all))
		}
	})
}
