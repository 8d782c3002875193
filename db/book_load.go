package db

import (
	"maps"
	"slices"

	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// bookLoader fills a book in rounds. Each asks all that it can on the answers so far, and is one round trip.
type bookLoader struct {
	tx   *Tx
	book *billing.Book
	want Want
	// These hold every id met so far, and whether its rows have been asked for.
	contracts, units wanted
}

type wanted map[rental.ID]bool

func (w wanted) add(ids ...*rental.ID) {
	for _, id := range ids {
		if id != nil && !w[*id] {
			w[*id] = false
		}
	}
}

func (w wanted) addAll(ids []rental.ID) {
	for _, id := range ids {
		w.add(&id)
	}
}

// take gives the ids that have not been asked for yet.
func (w wanted) take() (ids []rental.ID) {
	for id, asked := range w {
		if !asked {
			w[id], ids = true, append(ids, id)
		}
	}
	slices.Sort(ids)
	return ids
}

// askBook leaves its last round in the queue.
func (tx *Tx) askBook(book *billing.Book, want Want) error {
	if want.Since == 0 || want.Since > book.Now {
		want.Since = book.Now
	}
	l := &bookLoader{tx: tx, book: book, want: want, contracts: wanted{}, units: wanted{}}
	if err := l.find(); err != nil {
		return err
	}
	for {
		contracts, units := l.contracts.take(), l.units.take()
		if len(contracts)+len(units) == 0 {
			break
		}
		l.askContracts(contracts)
		askAmong(tx, book.Equipment, "equipment r WHERE id AMONG", units)
		askAmong(tx, book.Meters, "meters r WHERE equipment_id AMONG", units)
		if err := tx.send(); err != nil {
			return err
		}
		l.follow()
	}
	l.askLabour()
	l.askReadings()
	l.askHistory()
	l.askSetUp()
	return nil
}

func (l *bookLoader) askContracts(ids []rental.ID) {
	tx, b := l.tx, l.book
	askAmong(tx, b.Contracts, "contracts r WHERE id AMONG UNION ALL SELECT "+layoutOf[rental.Contract]().selected+" FROM contracts r WHERE master_id AMONG", ids)
	askAmong(tx, b.Lines, "contract_lines r WHERE contract_id AMONG", ids)
	askAmong(tx, b.Placements, "placements r WHERE contract_id AMONG", ids)
	askAmong(tx, b.ContractMeters, "contract_meters r WHERE contract_id AMONG", ids)
	askAmong(tx, b.Spans, "meter_spans r WHERE contract_id AMONG", ids)
	if l.want.History {
		askAmong(tx, b.Charges, "charges r WHERE contract_id AMONG", ids)
		askAmong(tx, b.Invoices, "invoices r WHERE contract_id AMONG", ids)
	} else {
		askAmong(tx, b.Charges, "charges r WHERE contract_id AMONG AND invoice_id IS NULL AND reversed_at IS NULL", ids)
	}
}

// follow notes the rest of each contract's family, and the units on its lines.
func (l *bookLoader) follow() {
	for _, c := range l.book.Contracts {
		l.contracts.add(&c.ID, c.MasterID)
	}
	for _, line := range l.book.Lines {
		l.units.add(line.EquipmentID)
	}
	for _, p := range l.book.Placements {
		l.units.add(&p.EquipmentID)
	}
}

// askLabour loads the meters that are on no unit.
func (l *bookLoader) askLabour() {
	meters := wanted{}
	meters.addAll(l.want.Meters)
	for _, m := range l.book.ContractMeters {
		meters.add(m.MeterID)
	}
	askAmong(l.tx, l.book.Meters, "meters r WHERE id AMONG", slices.DeleteFunc(meters.take(), func(id rental.ID) bool { return l.book.Meters[id] != nil }))
}

func (l *bookLoader) askHistory() {
	b := l.book
	if !l.want.History {
		askAmong(l.tx, b.Invoices, "invoices r WHERE id AMONG", l.want.Invoices)
		return
	}
	askOf(l.tx, "SELECT "+layoutOf[rental.InvoiceLine]().selected+" FROM invoice_lines r WHERE invoice_id AMONG ORDER BY invoice_id, position",
		slices.Collect(maps.Keys(b.Invoices)), func(line *rental.InvoiceLine) {
			b.Invoices[line.InvoiceID].Lines = append(b.Invoices[line.InvoiceID].Lines, line)
		})
}

// setUpRow is the counters with the company's settings, if any are stored.
type setUpRow struct {
	LastRow      rental.ID
	LastContract int64
	LastInvoice  rental.ID
	Version      *rental.ID
	Settings     *rental.Company
}

func (l *bookLoader) askSetUp() {
	tx, b, customers := l.tx, l.book, wanted{}
	customers.addAll(l.want.Customers)
	for _, c := range b.Contracts {
		customers.add(&c.CustomerID)
	}
	askAmong(tx, b.Customers, "customers r WHERE id AMONG", customers.take())
	ask(tx, `SELECT last_row, last_contract, last_invoice, v.id, v.settings FROM counters
		LEFT JOIN company_versions v ON v.id = (SELECT max(id) FROM company_versions)`, nil, func(row *setUpRow) {
		b.Counters = billing.Counters{LastRow: row.LastRow, LastContract: row.LastContract, LastInvoice: row.LastInvoice}
		if row.Settings != nil {
			b.Company, row.Settings.Version = row.Settings, *row.Version
		}
	})
	if !l.want.Catalog {
		return
	}
	classes, models := wanted{}, wanted{}
	for _, unit := range b.Equipment {
		classes.add(unit.ClassID)
		models.add(unit.ModelID)
	}
	askAmong(tx, b.Classes, "product_classes r WHERE id AMONG", classes.take())
	askAmong(tx, b.Models, "equipment_models r WHERE id AMONG", models.take())
	askRows(tx, b.Plans, "rate_plans r")
}
