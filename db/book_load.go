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

func newLoader(tx *Tx, book *billing.Book, want Want) *bookLoader {
	if want.Since == 0 || want.Since > book.Now {
		want.Since = book.Now
	}
	return &bookLoader{tx: tx, book: book, want: want, contracts: wanted{}, units: wanted{}}
}

// askBook leaves its last round in the queue.
func (tx *Tx) askBook(book *billing.Book, want Want) error {
	l := newLoader(tx, book, want)
	if err := l.find(); err != nil {
		return err
	}
	for {
		contracts, units := l.contracts.take(), l.units.take()
		if len(contracts)+len(units) == 0 {
			break
		}
		tx.askAmong(contracts, l.ofContracts()...)
		tx.askAmong(units, l.ofUnits()...)
		if err := tx.send(); err != nil {
			return err
		}
		l.follow()
	}
	tx.askAmong(l.labour(), rowsOf(book.Meters, "meters r WHERE id AMONG"))
	l.askReadings()
	l.askHistory()
	l.askSetUp()
	return nil
}

func (l *bookLoader) ofContracts() []statement {
	b := l.book
	questions := []statement{
		rowsOf(b.Contracts, "contracts r WHERE id AMONG UNION ALL SELECT "+layoutOf[rental.Contract]().selected+" FROM contracts r WHERE master_id AMONG"),
		rowsOf(b.Lines, "contract_lines r WHERE contract_id AMONG"),
		rowsOf(b.Placements, "placements r WHERE contract_id AMONG"),
		rowsOf(b.ContractMeters, "contract_meters r WHERE contract_id AMONG"),
		rowsOf(b.Spans, "meter_spans r WHERE contract_id AMONG"),
	}
	if l.want.History {
		return append(questions, rowsOf(b.Charges, "charges r WHERE contract_id AMONG"), rowsOf(b.Invoices, "invoices r WHERE contract_id AMONG"))
	}
	return append(questions, rowsOf(b.Charges, "charges r WHERE contract_id AMONG AND invoice_id IS NULL AND reversed_at IS NULL"))
}

func (l *bookLoader) ofUnits() []statement {
	return []statement{rowsOf(l.book.Equipment, "equipment r WHERE id AMONG"), rowsOf(l.book.Meters, "meters r WHERE equipment_id AMONG")}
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

// labour gives the meters that are still to be loaded, because they are on no unit.
func (l *bookLoader) labour() []rental.ID {
	meters := wanted{}
	meters.addAll(l.want.Meters)
	for _, m := range l.book.ContractMeters {
		meters.add(m.MeterID)
	}
	return slices.DeleteFunc(meters.take(), func(id rental.ID) bool { return l.book.Meters[id] != nil })
}

func (l *bookLoader) askHistory() {
	b := l.book
	if !l.want.History {
		l.tx.askAmong(l.want.Invoices, rowsOf(b.Invoices, "invoices r WHERE id AMONG"))
		return
	}
	l.tx.askAmong(slices.Collect(maps.Keys(b.Invoices)), question(
		"SELECT "+layoutOf[rental.InvoiceLine]().selected+" FROM invoice_lines r WHERE invoice_id AMONG ORDER BY invoice_id, position",
		func(line *rental.InvoiceLine) {
			b.Invoices[line.InvoiceID].Lines = append(b.Invoices[line.InvoiceID].Lines, line)
		}))
}

// setUpRow is the counters with the company's settings, if any are stored.
type setUpRow struct {
	LastRow      rental.ID
	LastContract int64
	LastInvoice  rental.ID
	Version      *rental.ID
	Settings     *rental.Company
}

func (l *bookLoader) ofCompany() statement {
	return question(`SELECT last_row, last_contract, last_invoice, v.id, v.settings FROM counters
		LEFT JOIN company_versions v ON v.id = (SELECT max(id) FROM company_versions)`, func(row *setUpRow) {
		l.book.Counters = billing.Counters{LastRow: row.LastRow, LastContract: row.LastContract, LastInvoice: row.LastInvoice}
		if row.Settings != nil {
			l.book.Company, row.Settings.Version = row.Settings, *row.Version
		}
	})
}

func (l *bookLoader) askSetUp() {
	tx, b, customers := l.tx, l.book, wanted{}
	customers.addAll(l.want.Customers)
	for _, c := range b.Contracts {
		customers.add(&c.CustomerID)
	}
	tx.askAmong(customers.take(), rowsOf(b.Customers, "customers r WHERE id AMONG"))
	tx.ask(l.ofCompany())
	if !l.want.Catalog {
		return
	}
	classes, models := wanted{}, wanted{}
	for _, unit := range b.Equipment {
		classes.add(unit.ClassID)
		models.add(unit.ModelID)
	}
	tx.askAmong(classes.take(), rowsOf(b.Classes, "product_classes r WHERE id AMONG"))
	tx.askAmong(models.take(), rowsOf(b.Models, "equipment_models r WHERE id AMONG"))
	tx.ask(rowsOf(b.Plans, "rate_plans r"))
}
