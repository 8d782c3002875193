package db

import (
	"context"
	"fmt"
	"time"

	"meterbook/db/internal/sums"
	"meterbook/internal/rental"
)

// upgrades are what a migration can ask for, by a row in unfinished_upgrades. They run after the last
// migration, on today's tables. The row goes in the same transaction, so an interrupted upgrade starts again.
var upgrades = map[string]func(*Tx) error{"accounts": upgradeAccounts}

func (d *DB) finishUpgrades(ctx context.Context) error {
	var names []string
	err := d.Read(ctx, func(tx *Tx) error { return tx.sql.Select(&names, `SELECT name FROM unfinished_upgrades ORDER BY name`) })
	if err != nil {
		return fmt.Errorf("looking for unfinished upgrades: %w", err)
	}
	for _, name := range names {
		err := d.Write(ctx, func(tx *Tx) error {
			if err := upgrades[name](tx); err != nil {
				return err
			}
			return tx.sql.Exec(`DELETE FROM unfinished_upgrades WHERE name = $1`, name)
		})
		if err != nil {
			return fmt.Errorf("upgrading the %s: %w", name, err)
		}
	}
	return nil
}

// upgradeAccounts gives older payments their business days, and counts what is open by invoice.
func upgradeAccounts(tx *Tx) error {
	company, err := tx.Company()
	if err != nil {
		return err
	}
	for table, instant := range map[string]string{"payments": "paid_at", "receipts": "paid_at", "adjustments": "recorded_at"} {
		if err := fillDays(tx, table, instant, company.Zone()); err != nil {
			return fmt.Errorf("dating the %s: %w", table, err)
		}
	}
	return sums.Rebuild(tx.sql)
}

// fillDays sets each empty day from an instant. SQLite knows no time zones, so it takes one
// statement for each stretch of time in which the zone keeps one offset.
func fillDays(tx *Tx, table, instant string, zone *time.Location) error {
	day := `date(` + instant + ` + $1, 'unixepoch')`
	if tx.sql.Postgres() {
		day = `to_char(to_timestamp(` + instant + ` + $1) AT TIME ZONE 'UTC', 'YYYY-MM-DD')`
	}
	for {
		var earliest *rental.Time
		err := tx.sql.Get(&earliest, `SELECT min(`+instant+`) FROM `+table+` WHERE day = ''`)
		if earliest == nil || err != nil {
			return err
		}
		_, offset := earliest.In(zone).Zone()
		_, change := earliest.In(zone).ZoneBounds()
		if change.IsZero() {
			return tx.sql.Exec(`UPDATE `+table+` SET day = `+day+` WHERE day = ''`, offset)
		}
		if err := tx.sql.Exec(`UPDATE `+table+` SET day = `+day+` WHERE day = '' AND `+instant+` < $2`, offset, change.Unix()); err != nil {
			return err
		}
	}
}
