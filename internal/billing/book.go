// Package billing holds the rules of stored contracts. It works on a Book in memory and does
// no I/O, so a preview is simply the posting on a book that is not saved.
package billing

import (
	"cmp"
	"maps"
	"slices"

	"meterbook/internal/access"
	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Rows are the rows that a book may add to, change or delete.
type Rows struct {
	Equipment      map[rental.ID]*rental.Equipment
	Meters         map[rental.ID]*rental.Meter
	Readings       map[rental.ID]*rental.Reading
	Contracts      map[rental.ID]*rental.Contract
	Lines          map[rental.ID]*rental.ContractLine
	Placements     map[rental.ID]*rental.Placement
	ContractMeters map[rental.ID]*rental.ContractMeter
	Spans          map[rental.ID]*rental.MeterSpan
	Charges        map[rental.ID]*rental.Charge
}

// Counters are the last numbers given out.
type Counters struct {
	LastRow      rental.ID
	LastContract int64
	LastInvoice  rental.ID
	// LastEvent is apart from LastRow because it jumps ahead to the clock whenever a book is loaded to be saved.
	LastEvent rental.ID
}

// Additions are the facts that a book has added, in order.
type Additions struct {
	Readings    []*rental.Reading
	Charges     []*rental.Charge
	Invoices    []*rental.Invoice
	Receipts    []*rental.Receipt
	Payments    []*rental.Payment
	Adjustments []*rental.Adjustment
	Events      []*rental.Event
}

// Book is some contracts and units with all that billing them needs.
type Book struct {
	Company  *rental.Company
	Now      rental.Time
	Actor    access.Actor
	Counters Counters

	Rows
	Customers map[rental.ID]*rental.Customer
	Classes   map[rental.ID]*rental.ProductClass
	Models    map[rental.ID]*rental.EquipmentModel
	Plans     map[rental.ID]*rental.RatePlan
	SaleItems map[rental.ID]*rental.SaleItem
	Invoices  map[rental.ID]*rental.Invoice
	// Accounts are those of the customers whose money an action asked for, as they were stored.
	Accounts map[rental.ID]*rental.Account
	// Stored copies the rows as they were loaded, so that saving writes only what changed.
	// The copies are shallow: replace a row's slices and pointers, never write through them.
	Stored Rows
	// HasHistory marks the contracts whose charges, invoices and readings are all here.
	HasHistory map[rental.ID]bool
	// HoldersSince is 0, or the time since which the book has every contract that had the units asked for.
	HoldersSince rental.Time
	Lack         Lack

	New      Additions
	Reversed []*rental.Charge
	// Warnings are those that were confirmed, or in a preview would have to be.
	Warnings []rental.Warning
	// Concessions are the prices given below the list and the check-out warnings overridden, for the audit trail.
	Concessions []string
	// Notes tell the user what the action left alone, and why.
	Notes            []string
	NeedsBillingRole *RoleNeed

	// pass is the restating in progress, and billedBefore the charges that it rewound, by subject, latest first.
	pass         *restating
	billedBefore map[rental.ID][]*rental.Charge
	// restated lists the contracts that restating has made charges for.
	restated []rental.ID
	// unreadAgain are the meters whose first readings were struck out with the contract that moved them in.
	unreadAgain []rental.ID
	// openingChange is what the action has added to opening balances.
	openingChange calc.Amount

	currency   calc.Currency
	unitMeters map[rental.ID][]*rental.Meter
	chains     map[rental.ID][]*rental.Reading
	places     map[rental.ID]*rental.Reading
	lines      map[rental.ID][]*rental.ContractLine
	linePlaces map[rental.ID][]*rental.Placement
	unitPlaces map[rental.ID][]*rental.Placement
	meters     map[rental.ID][]*rental.ContractMeter
	members    map[rental.ID][]*rental.ContractMeter
	spans      map[rental.ID][]*rental.MeterSpan
	meterSpans map[rental.ID][]*rental.MeterSpan
	charges    map[rental.ID][]*rental.Charge
	// bySubject holds the charges of each line and meter.
	bySubject    map[rental.ID][]*rental.Charge
	unitsByLabel map[string][]*rental.Equipment
}

// NewBook gives an empty book to load rows into.
func NewBook(now rental.Time, actor access.Actor) *Book {
	return &Book{
		Company: rental.NewCompany(), Now: now, Actor: actor,
		Rows: Rows{
			Equipment: map[rental.ID]*rental.Equipment{}, Meters: map[rental.ID]*rental.Meter{}, Readings: map[rental.ID]*rental.Reading{},
			Contracts: map[rental.ID]*rental.Contract{}, Lines: map[rental.ID]*rental.ContractLine{}, Placements: map[rental.ID]*rental.Placement{},
			ContractMeters: map[rental.ID]*rental.ContractMeter{}, Spans: map[rental.ID]*rental.MeterSpan{}, Charges: map[rental.ID]*rental.Charge{},
		},
		Customers: map[rental.ID]*rental.Customer{}, Classes: map[rental.ID]*rental.ProductClass{}, Models: map[rental.ID]*rental.EquipmentModel{},
		Plans: map[rental.ID]*rental.RatePlan{}, Invoices: map[rental.ID]*rental.Invoice{}, HasHistory: map[rental.ID]bool{},
		SaleItems: map[rental.ID]*rental.SaleItem{},
	}
}

// Index links the loaded rows. Call it once, after loading.
func (b *Book) Index() {
	b.currency = b.Company.Money()
	b.unitMeters = group(b.Meters, func(m *rental.Meter) *rental.ID { return m.EquipmentID })
	b.chains = group(b.Readings, func(r *rental.Reading) *rental.ID { return &r.MeterID })
	b.places = make(map[rental.ID]*rental.Reading, len(b.Readings))
	for _, chain := range b.chains {
		slices.SortFunc(chain, (*rental.Reading).Compare)
		for _, r := range chain {
			b.places[r.Place] = r
		}
	}
	b.charges = group(b.Charges, func(c *rental.Charge) *rental.ID { return &c.ContractID })
	b.bySubject = group(b.Charges, func(c *rental.Charge) *rental.ID { return c.SubjectID })
	b.indexContracts()
}

// Copy gives a book with the same rows, to try something on and throw away.
func (b *Book) Copy() *Book {
	copied := NewBook(b.Now, b.Actor)
	copied.Company, copied.Counters, copied.HasHistory, copied.HoldersSince = b.Company, b.Counters, maps.Clone(b.HasHistory), b.HoldersSince
	copied.Customers, copied.Classes, copied.Models, copied.Plans, copied.Invoices = b.Customers, b.Classes, b.Models, b.Plans, maps.Clone(b.Invoices)
	copied.Accounts = b.Accounts
	copied.Rows = Rows{
		Equipment: copyRows(b.Equipment), Meters: copyRows(b.Meters), Readings: copyRows(b.Readings),
		Contracts: copyRows(b.Contracts), Lines: copyRows(b.Lines), Placements: copyRows(b.Placements),
		ContractMeters: copyRows(b.ContractMeters), Spans: copyRows(b.Spans), Charges: copyRows(b.Charges),
	}
	maps.DeleteFunc(copied.Readings, func(_ rental.ID, r *rental.Reading) bool { return r.SupersededAt != nil })
	copied.Index()
	return copied
}

func copyRows[T any](rows map[rental.ID]*T) map[rental.ID]*T {
	copied := make(map[rental.ID]*T, len(rows))
	for id, row := range rows {
		copied[id] = new(*row)
	}
	return copied
}

// indexContracts is also called after rows are deleted or change pools.
func (b *Book) indexContracts() {
	b.lines = group(b.Lines, func(l *rental.ContractLine) *rental.ID { return &l.ContractID })
	b.linePlaces = group(b.Placements, func(p *rental.Placement) *rental.ID { return &p.LineID })
	b.unitPlaces = group(b.Placements, func(p *rental.Placement) *rental.ID { return &p.EquipmentID })
	b.meters = group(b.ContractMeters, func(m *rental.ContractMeter) *rental.ID { return &m.ContractID })
	b.members = group(b.ContractMeters, func(m *rental.ContractMeter) *rental.ID { return m.PoolID })
	b.spans = group(b.Spans, func(s *rental.MeterSpan) *rental.ID { return &s.ContractMeterID })
	b.meterSpans = group(b.Spans, func(s *rental.MeterSpan) *rental.ID { return &s.MeterID })
}

// group keeps each group in order of id, so that a book always bills in the same order.
func group[T any](rows map[rental.ID]*T, parent func(*T) *rental.ID) map[rental.ID][]*T {
	groups := make(map[rental.ID][]*T, len(rows))
	for _, id := range slices.Sorted(maps.Keys(rows)) {
		if p := parent(rows[id]); p != nil {
			groups[*p] = append(groups[*p], rows[id])
		}
	}
	return groups
}

// LinesOf gives a contract's lines in order.
func (b *Book) LinesOf(contractID rental.ID) []*rental.ContractLine { return b.lines[contractID] }

// MetersOf gives a contract's meters and pools in order.
func (b *Book) MetersOf(contractID rental.ID) []*rental.ContractMeter { return b.meters[contractID] }

func (b *Book) lineMeters(l *rental.ContractLine) []*rental.ContractMeter {
	return filter(b.meters[l.ContractID], func(m *rental.ContractMeter) bool { return is(m.LineID, l.ID) })
}

func (b *Book) nextID() rental.ID {
	b.Counters.LastRow++
	return b.Counters.LastRow
}

func (b *Book) event(e rental.Event) {
	b.Counters.LastEvent++
	e.ID, e.RecordedAt, e.RecordedBy, e.At = b.Counters.LastEvent, b.Now, b.Actor.Name, cmp.Or(e.At, b.Now)
	b.New.Events = append(b.New.Events, &e)
}

func (b *Book) changed(c *rental.Contract, summary string) {
	if c.Status != rental.Draft {
		b.event(rental.Event{Kind: rental.ContractChanged, ContractID: &c.ID, Summary: summary})
	}
}

// within puts a path before the fields of fn's refusal and of its warnings.
func (b *Book) within(fn func() error, path ...any) error {
	from := len(b.Warnings)
	err := fn()
	for i := from; i < len(b.Warnings); i++ {
		b.Warnings[i].Field = fieldWithin(b.Warnings[i].Field, path...)
	}
	return refusal.Within(err, path...)
}

// fieldWithin puts a path before a field, in the way that refusals do.
func fieldWithin(field string, path ...any) string {
	return refusal.From(refusal.Within(refusal.Invalid(field, "warning"), path...)).Field
}

// moment gives the time of an action, which defaults to now. A day's leeway allows for wrong clocks.
func (b *Book) moment(field string, at *rental.Time) (rental.Time, error) {
	const earliest = 0 // 1970
	switch {
	case at == nil:
		return b.Now, nil
	case *at > b.Now+rental.Day:
		return 0, refusal.Invalid(field, "%s is in the future. Check the date, or wait until then.", b.when(*at))
	case *at < earliest:
		return 0, refusal.Invalid(field, "%s is too long ago. Check the year.", b.when(*at))
	}
	return *at, nil
}

func (b *Book) when(t rental.Time) string { return t.In(b.Company.Zone()).Format("2 Jan 2006 15:04") }

func filter[T any](items []T, keep func(T) bool) []T {
	var kept []T
	for _, item := range items {
		if keep(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

func is[T comparable](p *T, v T) bool { return p != nil && *p == v }

func or[T any](p *T, fallback T) T {
	if p == nil {
		return fallback
	}
	return *p
}

// Subject names what the book's action was about, for the audit trail.
func (b *Book) Subject() string {
	if len(b.New.Receipts) > 0 && len(b.Accounts) > 0 {
		return "customer " + b.Customers[b.New.Receipts[0].CustomerID].Number
	}
	for _, e := range b.New.Events {
		if e.ContractID != nil {
			return "contract " + b.Contracts[*e.ContractID].Number
		}
		if e.EquipmentID != nil {
			return "unit " + b.unitNumber(e.EquipmentID)
		}
	}
	if len(b.Contracts) == 0 {
		return ""
	}
	return "contract " + b.Contracts[slices.Max(slices.Collect(maps.Keys(b.Contracts)))].Number
}
