package db

import (
	"context"
	"maps"
	"slices"
	"strings"

	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// Want says what a book must hold. A contract brings its master and its master's other contracts,
// because they share pools. A meter or unit brings the contracts that have had it since Since.
type Want struct {
	Contracts, Equipment, Meters, Customers []rental.ID
	// These bring the contract, or the meter, that they belong to.
	Lines, ContractMeters, Charges, Invoices, Readings []rental.ID
	// Units are unit numbers or serials.
	Units []string
	// LineUnits adds the units on the named contracts' lines, as sending them out needs.
	LineUnits bool
	// Since is the earliest time of a reading to be recorded. Zero means now.
	Since rental.Time
	// Catalog loads the classes, models and rate plans.
	Catalog bool
	// History loads every charge, invoice and reading of the contracts.
	History bool
	// Lean is for billing alone. It leaves out what only the guards on new readings need.
	Lean bool
}

// LockBook loads a book to be changed and saved. It locks contracts, then units, then meters,
// each in order of id, and last the counters.
func (tx *Tx) LockBook(want Want, now rental.Time, actor rental.Actor) (*billing.Book, error) {
	book, err := tx.loadBook(want, now, actor, tx.forUpdate())
	if err != nil {
		return nil, err
	}
	book.Stored = billing.Rows{
		Equipment: copies(book.Equipment), Meters: copies(book.Meters), Readings: copies(book.Readings),
		Contracts: copies(book.Contracts), Lines: copies(book.Lines), Placements: copies(book.Placements),
		ContractMeters: copies(book.ContractMeters), Spans: copies(book.Spans), Charges: copies(book.Charges),
	}
	return book, nil
}

// ReadBook loads a book for a preview.
func (tx *Tx) ReadBook(want Want, now rental.Time, actor rental.Actor) (*billing.Book, error) {
	// These statements are short and never wait, and watching a context costs a goroutine each.
	defer func(watched context.Context) { tx.running = watched }(tx.running)
	tx.running = context.WithoutCancel(tx.running)
	return tx.loadBook(want, now, actor, "")
}

func copies[T any](rows map[rental.ID]*T) map[rental.ID]*T {
	copied, backing := make(map[rental.ID]*T, len(rows)), make([]T, 0, len(rows))
	for id, row := range rows {
		backing = append(backing, *row)
		copied[id] = &backing[len(backing)-1]
	}
	return copied
}

// bookLoader fills a book step by step. After an error its steps do nothing.
type bookLoader struct {
	tx   *Tx
	book *billing.Book
	want Want
	lock string
	err  error
}

func (tx *Tx) loadBook(want Want, now rental.Time, actor rental.Actor, lock string) (*billing.Book, error) {
	if want.Since == 0 || want.Since > now {
		want.Since = now
	}
	l := &bookLoader{tx: tx, book: &billing.Book{Now: now, Actor: actor}, want: want, lock: lock}
	l.resolve()
	for contracts := l.contractIDs(); l.err == nil; {
		l.contracts(contracts)
		l.units()
		if lock == "" || !tx.postgres {
			break
		}
		// Another clerk may have sent a unit out while this one waited for its lock.
		contracts = l.contractIDs()
		if !slices.ContainsFunc(contracts, func(id rental.ID) bool { return l.book.Contracts[id] == nil && !slices.Contains(l.want.Contracts, id) }) {
			break
		}
	}
	l.readings()
	l.charges()
	l.setUp()
	if l.err != nil {
		return nil, l.err
	}
	l.book.Index()
	return l.book, nil
}

// ids runs a query for ids, unless there is nothing to look for.
func (l *bookLoader) ids(query string, among []rental.ID, more ...any) (found []rental.ID) {
	if l.err == nil && len(among) > 0 {
		query, list := l.tx.narrow(query, among)
		l.err = l.tx.all(&found, query, append([]any{list}, more...)...)
	}
	return found
}

// loadByID runs a query whose first argument is a list of ids, and keys the rows by their own.
func loadByID[T any](l *bookLoader, query string, among []rental.ID) map[rental.ID]*T {
	if l.err != nil || len(among) == 0 {
		return map[rental.ID]*T{}
	}
	query, list := l.tx.narrow(query, among)
	return loadRows[T](l, query, list)
}

// narrow gives a query on a list of ids its first argument. At the counter the list is mostly of one,
// and then a plain comparison spares SQLite a temporary table and PostgreSQL a new plan.
func (tx *Tx) narrow(query string, ids []rental.ID) (string, any) {
	if len(ids) == 1 {
		return strings.ReplaceAll(query, tx.among(1), " = $1 "), int64(ids[0])
	}
	return query, tx.list(ids)
}

func loadRows[T any](l *bookLoader, query string, args ...any) map[rental.ID]*T {
	var rows []*T
	if l.err == nil {
		l.err = l.tx.all(&rows, query, args...)
	}
	byID := make(map[rental.ID]*T, len(rows))
	for _, row := range rows {
		byID[idOf(row)] = row
	}
	return byID
}

// resolve turns everything that was asked for into contracts, units and meters.
func (l *bookLoader) resolve() {
	w, in := &l.want, l.tx.among(1)
	w.Contracts = slices.Concat(w.Contracts,
		l.ids("SELECT contract_id FROM contract_lines WHERE id"+in, w.Lines),
		l.ids("SELECT contract_id FROM contract_meters WHERE id"+in, w.ContractMeters),
		l.ids("SELECT contract_id FROM charges WHERE id"+in, w.Charges),
	)
	type owner struct {
		ID rental.ID
		At rental.Time
	}
	for _, o := range loadByID[owner](l, "SELECT contract_id AS id, min(period_start) AS at FROM invoices WHERE id"+in+"GROUP BY contract_id", w.Invoices) {
		if w.Contracts = append(w.Contracts, o.ID); w.LineUnits {
			w.Since = min(w.Since, o.At)
		}
	}
	w.Meters = slices.Clone(w.Meters)
	for _, o := range loadByID[owner](l, "SELECT meter_id AS id, min(read_at) AS at FROM readings WHERE id"+in+"GROUP BY meter_id", w.Readings) {
		w.Meters, w.Since = append(w.Meters, o.ID), min(w.Since, o.At)
	}
	w.Equipment = slices.Clone(w.Equipment)
	if w.LineUnits {
		w.Equipment = append(w.Equipment, l.ids("SELECT equipment_id FROM contract_lines WHERE equipment_id IS NOT NULL AND contract_id"+in, w.Contracts)...)
	}
	if len(w.Units) > 0 && l.err == nil {
		keys := make([]string, len(w.Units))
		for i, label := range w.Units {
			if rental.Required("", label) == nil {
				keys[i] = rental.Fold(label)
			}
		}
		var found []rental.ID
		list := l.tx.textList(keys)
		if len(keys) == 1 { // as in narrow
			in, list = " = $1 ", keys[0]
		}
		l.err = l.tx.all(&found, "SELECT id FROM equipment WHERE unit_key"+in+"UNION ALL SELECT id FROM equipment WHERE serial_key <> '' AND serial_key"+in, list)
		w.Equipment = append(w.Equipment, found...)
	}
}

// contractIDs gives the contracts asked for, and those that have had the units and meters.
func (l *bookLoader) contractIDs() []rental.ID {
	w, in := &l.want, l.tx.among(1)
	// A new reading may strike out the one before it, so whoever counts on that one is needed too.
	// Written with OR, these make SQLite scan the whole table.
	const since = `AND CASE WHEN ends_at IS NULL THEN TRUE ELSE CASE WHEN billed_until > ends_at THEN billed_until ELSE ends_at END >= coalesce(
		(SELECT r.read_at FROM readings r WHERE r.meter_id = meter_spans.meter_id AND r.read_at < $2
			AND r.superseded_at IS NULL AND r.source <> 'ESTIMATE' ORDER BY r.read_at DESC LIMIT 1), $2) END`
	ids := slices.Concat(w.Contracts,
		l.ids("SELECT contract_id FROM meter_spans WHERE meter_id"+in+since, w.Meters, w.Since),
		l.ids("SELECT contract_id FROM placements WHERE equipment_id"+in+"AND coalesce(in_at, $2) >= $2 "+
			"UNION ALL SELECT contract_id FROM meter_spans WHERE meter_id IN (SELECT id FROM meters WHERE equipment_id"+in+") "+since, w.Equipment, w.Since),
	)
	slices.Sort(ids)
	return slices.Compact(ids)
}

func (l *bookLoader) contracts(ids []rental.ID) {
	b, in := l.book, l.tx.among(1)
	b.Contracts = loadByID[rental.Contract](l, "WITH roots AS (SELECT coalesce(master_id, id) AS id FROM contracts WHERE id"+in+") "+
		"SELECT * FROM contracts WHERE id IN (SELECT id FROM roots UNION SELECT c.id FROM roots CROSS JOIN contracts c WHERE c.master_id = roots.id) ORDER BY id"+l.lock, ids)
	ids = slices.Collect(maps.Keys(b.Contracts))
	b.Lines = loadByID[rental.ContractLine](l, "SELECT * FROM contract_lines WHERE contract_id"+in, ids)
	b.Placements = loadByID[rental.Placement](l, "SELECT * FROM placements WHERE contract_id"+in, ids)
	b.ContractMeters = loadByID[rental.ContractMeter](l, "SELECT * FROM contract_meters WHERE contract_id"+in, ids)
	b.Spans = loadByID[rental.MeterSpan](l, "SELECT * FROM meter_spans WHERE contract_id"+in, ids)
}

func (l *bookLoader) units() {
	b, in := l.book, l.tx.among(1)
	units := slices.Concat(l.want.Equipment, l.ids("SELECT equipment_id FROM meters WHERE equipment_id IS NOT NULL AND id"+in, l.want.Meters))
	for _, line := range b.Lines {
		if line.EquipmentID != nil {
			units = append(units, *line.EquipmentID)
		}
	}
	for _, p := range b.Placements {
		units = append(units, p.EquipmentID)
	}
	slices.Sort(units)
	units = slices.Compact(units)
	b.Equipment = loadByID[rental.Equipment](l, "SELECT * FROM equipment WHERE id"+in+"ORDER BY id"+l.lock, units)
	b.Meters = loadByID[rental.Meter](l, "SELECT * FROM meters WHERE equipment_id"+in+"ORDER BY id"+l.lock, units)

	labour := slices.Clone(l.want.Meters)
	for _, m := range b.ContractMeters {
		if m.MeterID != nil {
			labour = append(labour, *m.MeterID)
		}
	}
	labour = slices.DeleteFunc(labour, func(id rental.ID) bool { return b.Meters[id] != nil })
	maps.Copy(b.Meters, loadByID[rental.Meter](l, "SELECT * FROM meters WHERE id"+in+"ORDER BY id"+l.lock, labour))
}

func (l *bookLoader) charges() {
	b, in := l.book, l.tx.among(1)
	ids := slices.Collect(maps.Keys(b.Contracts))
	if !l.want.History {
		b.Charges = loadByID[rental.Charge](l, "SELECT * FROM charges WHERE invoice_id IS NULL AND reversed_at IS NULL AND contract_id"+in, ids)
		b.Invoices = loadByID[rental.Invoice](l, "SELECT * FROM invoices WHERE id"+in, l.want.Invoices)
		return
	}
	b.Charges = loadByID[rental.Charge](l, "SELECT * FROM charges WHERE contract_id"+in, ids)
	b.Invoices = loadByID[rental.Invoice](l, "SELECT * FROM invoices WHERE contract_id"+in, ids)
	var lines []*rental.InvoiceLine
	if l.err == nil && len(b.Invoices) > 0 {
		l.err = l.tx.all(&lines, "SELECT * FROM invoice_lines WHERE invoice_id"+in+"ORDER BY invoice_id, position", l.tx.list(slices.Collect(maps.Keys(b.Invoices))))
	}
	for _, line := range lines {
		b.Invoices[line.InvoiceID].Lines = append(b.Invoices[line.InvoiceID].Lines, line)
	}
}

// setUp takes the counters before the company and the catalog, because changes to those wait on the counters too.
func (l *bookLoader) setUp() {
	b, in := l.book, l.tx.among(1)
	var customers []rental.ID
	for _, c := range b.Contracts {
		customers = append(customers, c.CustomerID)
	}
	b.Customers = loadByID[rental.Customer](l, "SELECT * FROM customers WHERE id"+in, customers)
	if l.err == nil {
		query := "SELECT last_row, last_contract, last_invoice FROM counters"
		if l.lock != "" {
			query += l.tx.inTurn()
		}
		l.err = l.tx.get(&b.Counters, query)
	}
	if l.err == nil {
		b.Company, l.err = l.tx.Company()
	}
	// One that has no contract yet could have been deleted until now.
	maps.Copy(b.Customers, loadByID[rental.Customer](l, "SELECT * FROM customers WHERE id"+in, l.want.Customers))
	if !l.want.Catalog {
		return
	}
	var classes, models []rental.ID
	for _, unit := range b.Equipment {
		if unit.ClassID != nil {
			classes = append(classes, *unit.ClassID)
		}
		if unit.ModelID != nil {
			models = append(models, *unit.ModelID)
		}
	}
	b.Classes = loadByID[rental.ProductClass](l, "SELECT * FROM product_classes WHERE id"+in, classes)
	b.Models = loadByID[rental.EquipmentModel](l, "SELECT * FROM equipment_models WHERE id"+in, models)
	b.Plans = loadRows[rental.RatePlan](l, "SELECT * FROM rate_plans")
}
