package books

import (
	"slices"

	"meterbook/db/internal/engine"
	"meterbook/internal/rental"
)

type idRow struct{ ID rental.ID }

// find turns all that a book was asked for into contracts and units.
func (l *loader) find() {
	w := &l.want
	// These grow, and must not write into the caller's.
	w.Contracts, w.Meters, w.Equipment = slices.Clip(w.Contracts), slices.Clip(w.Meters), slices.Clip(w.Equipment)
	w.Accounts = slices.Clip(w.Accounts)

	l.findOwners()
	l.findAccounts()
	l.fetch()
	l.contracts.addAll(w.Contracts)
	if w.LineUnits {
		queryAmong(l, w.Contracts, "SELECT equipment_id FROM contract_lines WHERE equipment_id IS NOT NULL AND contract_id AMONG",
			func(unit *idRow) { w.Equipment = append(w.Equipment, unit.ID) })
		l.fetch()
	}
	findHolders(l, unitHolders+"e.unit_key AMONG OR e.serial_key AMONG", w.labels(), l.tx.TextList)
	findHolders(l, unitHolders+"e.id AMONG", w.Equipment, l.tx.List)
	findHolders(l, meterHolders+"m.id AMONG", w.Meters, l.tx.List)
	l.fetch()
}

// labels gives the keys of the units that are wanted by number or serial.
func (w Want) labels() (keys []string) {
	for _, label := range w.Units {
		if rental.Required("", label) == nil && rental.Fold(label) != "" {
			keys = append(keys, rental.Fold(label))
		}
	}
	return keys
}

// findOwners adds the contracts and meters that the rows asked for belong to.
func (l *loader) findOwners() {
	type datedOwner struct {
		ID rental.ID
		At rental.Time
	}
	w := &l.want
	addContract := func(c *idRow) { w.Contracts = append(w.Contracts, c.ID) }
	queryAmong(l, w.Lines, "SELECT contract_id FROM contract_lines WHERE id AMONG", addContract)
	queryAmong(l, w.ContractMeters, "SELECT contract_id FROM contract_meters WHERE id AMONG", addContract)
	queryAmong(l, w.Charges, "SELECT contract_id FROM charges WHERE id AMONG", addContract)
	queryAmong(l, w.Invoices, "SELECT contract_id FROM invoices WHERE id AMONG", addContract)
	queryAmong(l, w.Readings, "SELECT meter_id, read_at FROM readings WHERE id AMONG", func(o *datedOwner) {
		w.Meters = append(w.Meters, o.ID)
		w.Since = min(w.Since, o.At)
	})
}

// These select a unit, a contract that has had it since $2, and a contract that has had one of its meters.
const (
	// A new reading may strike out the one before it, so whoever counts on that one is needed too.
	// Written with OR, this makes SQLite scan the whole table.
	spansSince = `LEFT JOIN meter_spans s ON s.meter_id = m.id AND CASE WHEN s.ends_at IS NULL THEN TRUE
		ELSE CASE WHEN s.billed_until > s.ends_at THEN s.billed_until ELSE s.ends_at END >= coalesce(
			(SELECT read_at FROM readings WHERE meter_id = s.meter_id AND read_at < $2 AND ` + isRealReading + `
				ORDER BY read_at DESC LIMIT 1), $2) END`
	unitHolders = `SELECT e.id, p.contract_id, s.contract_id FROM equipment e
		LEFT JOIN placements p ON p.equipment_id = e.id AND coalesce(p.in_at, $2) >= $2
		LEFT JOIN meters m ON m.equipment_id = e.id ` + spansSince + ` WHERE `
	meterHolders = `SELECT m.equipment_id, s.contract_id, s.contract_id FROM meters m ` + spansSince + ` WHERE `
)

// findHolders notes some units, and the contracts that have had them or their meters.
func findHolders[K any](l *loader, sql string, keys []K, list func([]K) any) {
	type holders struct{ Unit, OfUnit, OfMeter *rental.ID }
	if len(keys) == 0 {
		return
	}
	sql, first := engine.ExpandAmong(l.tx, sql, keys, list)
	query(l, sql, []any{first, int64(l.want.Since)}, func(h *holders) {
		l.units.add(h.Unit)
		l.contracts.add(h.OfUnit, h.OfMeter)
	})
}
