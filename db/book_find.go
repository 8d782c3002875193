package db

import (
	"slices"

	"meterbook/internal/rental"
)

// find turns all that a book was asked for into contracts and units.
func (l *bookLoader) find() error {
	if err := l.findOwners(); err != nil {
		return err
	}
	tx, w := l.tx, &l.want
	l.contracts.addAll(w.Contracts)
	if w.LineUnits && len(w.Contracts) > 0 {
		w.Equipment = slices.Clone(w.Equipment)
		tx.askAmong(w.Contracts, question("SELECT equipment_id FROM contract_lines WHERE equipment_id IS NOT NULL AND contract_id AMONG",
			func(unit *idRow) { w.Equipment = append(w.Equipment, unit.ID) }))
		if err := tx.send(); err != nil {
			return err
		}
	}
	labels := w.labels()
	if len(labels)+len(w.Equipment)+len(w.Meters) == 0 {
		return nil
	}
	askHolders(l, labelHolders, labels, tx.textList)
	askHolders(l, unitHolders+"e.id AMONG", w.Equipment, tx.list)
	askHolders(l, "SELECT m.equipment_id, s.contract_id, s.contract_id FROM meters m "+spansSince+" WHERE m.id AMONG", w.Meters, tx.list)
	return tx.send()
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
func (l *bookLoader) findOwners() error {
	tx, w := l.tx, &l.want
	if len(w.Lines)+len(w.ContractMeters)+len(w.Charges)+len(w.Invoices)+len(w.Readings) == 0 {
		return nil
	}
	type owner struct {
		ID rental.ID
		At rental.Time
	}
	w.Contracts, w.Meters = slices.Clone(w.Contracts), slices.Clone(w.Meters)
	contract := func(c *idRow) { w.Contracts = append(w.Contracts, c.ID) }
	tx.askAmong(w.Lines, question("SELECT contract_id FROM contract_lines WHERE id AMONG", contract))
	tx.askAmong(w.ContractMeters, question("SELECT contract_id FROM contract_meters WHERE id AMONG", contract))
	tx.askAmong(w.Charges, question("SELECT contract_id FROM charges WHERE id AMONG", contract))
	tx.askAmong(w.Invoices, question("SELECT contract_id, period_start FROM invoices WHERE id AMONG", func(o *owner) {
		if w.Contracts = append(w.Contracts, o.ID); w.LineUnits {
			w.Since = min(w.Since, o.At)
		}
	}))
	tx.askAmong(w.Readings, question("SELECT meter_id, read_at FROM readings WHERE id AMONG", func(o *owner) {
		w.Meters, w.Since = append(w.Meters, o.ID), min(w.Since, o.At)
	}))
	return tx.send()
}

const (
	// A new reading may strike out the one before it, so whoever counts on that one is needed too.
	// Written with OR, this makes SQLite scan the whole table.
	spansSince = `LEFT JOIN meter_spans s ON s.meter_id = m.id AND CASE WHEN s.ends_at IS NULL THEN TRUE
		ELSE CASE WHEN s.billed_until > s.ends_at THEN s.billed_until ELSE s.ends_at END >= coalesce(
			(SELECT read_at FROM readings WHERE meter_id = s.meter_id AND read_at < $2 AND ` + counts + ` ORDER BY read_at DESC LIMIT 1), $2) END`
	unitHolders = `SELECT e.id, p.contract_id, s.contract_id FROM equipment e
		LEFT JOIN placements p ON p.equipment_id = e.id AND coalesce(p.in_at, $2) >= $2
		LEFT JOIN meters m ON m.equipment_id = e.id ` + spansSince + ` WHERE `
	labelHolders = unitHolders + "e.unit_key AMONG OR e.serial_key AMONG"
)

// askHolders notes some units, and the contracts that have had them or their meters.
func askHolders[K any](l *bookLoader, query string, keys []K, list func([]K) any) {
	type holders struct{ Unit, OfUnit, OfMeter *rental.ID }
	if len(keys) == 0 {
		return
	}
	query, first := narrow(l.tx, query, keys, list)
	l.tx.ask(question(query, func(h *holders) {
		l.units.add(h.Unit)
		l.contracts.add(h.OfUnit, h.OfMeter)
	}), first, int64(l.want.Since))
}
