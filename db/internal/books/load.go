package books

import (
	"fmt"
	"maps"
	"slices"

	"meterbook/db/internal/engine"
	"meterbook/db/internal/rowmap"
	"meterbook/internal/access"
	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// loader fills one book, in rounds. Each round gathers the queries that the rows so far allow, and then fetches
// them. The number of queries does not grow with the number of contracts.
type loader struct {
	tx               *engine.Tx
	book             *billing.Book
	want             Want
	contracts, units idSet
	pending          []engine.Query
	// err is the first failure. Nothing is fetched after it, so the steps need not check it.
	err error
}

// Load gives a book that will not be saved.
func Load(tx *engine.Tx, want Want, now rental.Time, actor access.Actor) (*billing.Book, error) {
	if want.Since == 0 || want.Since > now {
		want.Since = now
	}
	l := &loader{tx: tx, book: billing.NewBook(now, actor), want: want, contracts: idSet{}, units: idSet{}}
	l.find()
	l.loadContractsAndUnits()
	l.loadLabourMeters()
	l.loadInvoicedCharges()
	l.loadReadings()
	l.loadInvoices()
	l.loadAccounts()
	l.loadCustomers()
	l.loadCompany()
	l.loadCatalog()
	l.fetch()
	if l.err != nil {
		return nil, fmt.Errorf("loading a book: %w", l.err)
	}
	if len(want.Equipment) > 0 {
		l.book.HoldersSince = want.Since
	}
	l.book.Index()
	return l.book, nil
}

// loadContractsAndUnits goes round until the rows that it has loaded lead to no more.
func (l *loader) loadContractsAndUnits() {
	for l.err == nil {
		contracts, units := l.contracts.takeNew(), l.units.takeNew()
		if len(contracts)+len(units) == 0 {
			return
		}
		for _, t := range tables {
			switch t.owner {
			case contractOwner:
				t.load(l, contracts)
			case unitOwner:
				t.load(l, units)
			}
		}
		l.fetch()
		l.follow()
	}
}

// follow notes the rest of each contract's family, and the units on its lines.
func (l *loader) follow() {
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

// loadLabourMeters loads the meters that no unit has brought, because they are on none.
func (l *loader) loadLabourMeters() {
	meters := idSet{}
	meters.addAll(l.want.Meters)
	for _, m := range l.book.ContractMeters {
		meters.add(m.MeterID)
	}
	missing := slices.DeleteFunc(meters.takeNew(), func(id rental.ID) bool { return l.book.Meters[id] != nil })
	loadAmong(l, missing, l.book.Meters, "meters r WHERE id AMONG")
}

// loadInvoicedCharges finds the contracts whose history is wanted, and adds the charges that no longer wait.
func (l *loader) loadInvoicedCharges() {
	b, masters := l.book, map[rental.ID]bool{}
	for _, id := range l.want.HistoryOf {
		if c := b.Contracts[id]; c != nil {
			masters[c.FamilyID()] = true
		}
	}
	for _, c := range b.Contracts {
		if l.want.History || masters[c.FamilyID()] {
			b.HasHistory[c.ID] = true
		}
	}
	past := "charges r WHERE contract_id AMONG AND (invoice_id IS NOT NULL OR reversed_at IS NOT NULL)"
	loadAmong(l, slices.Collect(maps.Keys(b.HasHistory)), b.Charges, past)
}

func (l *loader) loadInvoices() {
	b := l.book
	if len(b.HasHistory) == 0 {
		loadAmong(l, l.want.Invoices, b.Invoices, "invoices r WHERE id AMONG")
		return
	}
	loadAmong(l, slices.Collect(maps.Keys(b.HasHistory)), b.Invoices, "invoices r WHERE contract_id AMONG")
	l.fetch()
	lines := "SELECT " + rowmap.Columns[rental.InvoiceLine]() + " FROM invoice_lines r WHERE invoice_id AMONG ORDER BY invoice_id, position"
	queryAmong(l, slices.Collect(maps.Keys(b.Invoices)), lines, func(line *rental.InvoiceLine) {
		invoice := b.Invoices[line.InvoiceID]
		invoice.Lines = append(invoice.Lines, line)
	})
}

func (l *loader) loadCustomers() {
	customers := idSet{}
	customers.addAll(l.want.Customers)
	customers.addAll(l.want.Accounts)
	for _, c := range l.book.Contracts {
		customers.add(&c.CustomerID)
	}
	loadAmong(l, customers.takeNew(), l.book.Customers, "customers r WHERE id AMONG")
}

// loadCompany loads the counters, and the company's settings if any are stored.
func (l *loader) loadCompany() {
	type companyRow struct {
		LastRow      rental.ID
		LastContract int64
		LastInvoice  rental.ID
		LastEvent    rental.ID
		Version      *rental.ID
		Settings     *rental.Company
	}
	query(l, `SELECT last_row, last_contract, last_invoice, last_event, v.id, v.settings FROM counters
		LEFT JOIN company_versions v ON v.id = (SELECT max(id) FROM company_versions)`, nil, func(row *companyRow) {
		l.book.Counters = billing.Counters{
			LastRow: row.LastRow, LastContract: row.LastContract, LastInvoice: row.LastInvoice, LastEvent: row.LastEvent,
		}
		if row.Settings != nil {
			row.Settings.Version = *row.Version
			l.book.Company = row.Settings
		}
	})
}

func (l *loader) loadCatalog() {
	b := l.book
	loadAmong(l, l.want.SaleItems, b.SaleItems, "sale_items r WHERE id AMONG")
	models := idSet{} // every charge names its unit's
	for _, unit := range b.Equipment {
		models.add(unit.ModelID)
	}
	loadAmong(l, models.takeNew(), b.Models, "equipment_models r WHERE id AMONG")
	if !l.want.Catalog {
		return
	}
	classes := idSet{}
	classes.addAll(l.want.Classes)
	for _, line := range b.Lines {
		classes.add(line.ClassID)
	}
	for _, unit := range b.Equipment {
		classes.add(unit.ClassID)
	}
	loadAmong(l, classes.takeNew(), b.Classes, "product_classes r WHERE id AMONG")
	query(l, "SELECT "+rowmap.Columns[rental.RatePlan]()+" FROM rate_plans r", nil, into(b.Plans))
}
