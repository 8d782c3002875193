package db

import (
	"strings"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// newestFirst sorts by id. SQLite would rather walk that order than use a filter's index, so
// filters that keep few rows are written as subqueries.
func newestFirst[T any](table string, id func(*T) rental.ID) Listing[T] {
	return Listing[T]{table: table, order: []string{"id"}, descending: true, position: func(row *T) []any { return []any{id(row)} }}
}

func inKeyOrder[T any](table, column string, key func(*T) string) Listing[T] {
	return Listing[T]{table: table, order: []string{column}, position: func(row *T) []any { return []any{key(row)} }}
}

// The lists that take no filter.
var (
	ProductClassList   = inKeyOrder("product_classes", "code_key", func(c *rental.ProductClass) string { return c.CodeKey })
	RatePlanList       = inKeyOrder("rate_plans", "name_key", func(p *rental.RatePlan) string { return p.NameKey })
	EquipmentModelList = inKeyOrder("equipment_models", "name_key", func(m *rental.EquipmentModel) string { return m.NameKey })
)

const (
	// like follows a folded column, and takes a pattern from containing.
	like = ` LIKE ? ESCAPE '\'`
	// contractHasBalance is calc.Account.BalanceDue() <> 0.
	contractHasBalance = `invoiced <> written_off + paid + deposit_refunded + deposit_applied`
)

var likeEscapes = strings.NewReplacer(`\`, `\\`, `%`, `\%`, `_`, `\_`)

func containing(folded string) string { return "%" + likeEscapes.Replace(folded) + "%" }

// foldASCII matches what lower() does to a PO number on both databases.
func foldASCII(text string) string {
	return strings.Map(func(r rune) rune {
		if r >= 'A' && r <= 'Z' {
			return r + 'a' - 'A'
		}
		return r
	}, strings.TrimSpace(text))
}

// CustomerList is by name.
func CustomerList(f rental.CustomerFilter) Listing[rental.Customer] {
	l := Listing[rental.Customer]{table: "customers", order: []string{"name_key", "id"},
		position: func(c *rental.Customer) []any { return []any{c.NameKey, c.ID} }}
	if f.Text != nil {
		part := containing(rental.Fold(*f.Text))
		if phone := phonePattern(*f.Text); phone != "" {
			return l.where(`(name_key`+like+` OR number_key`+like+` OR `+phoneDigits+like+`)`, part, part, phone)
		}
		l = l.where(`(name_key`+like+` OR number_key`+like+`)`, part, part)
	}
	return l
}

// EquipmentList is by unit number.
func EquipmentList(f rental.EquipmentFilter) Listing[rental.Equipment] {
	l := inKeyOrder("equipment", "unit_key", func(e *rental.Equipment) string { return e.UnitKey })
	if f.Text != nil {
		part := containing(rental.Fold(*f.Text))
		l = l.where(`(unit_key`+like+` OR serial_key`+like+` OR description_key`+like+`)`, part, part, part)
	}
	return l.when(f.Status != nil, `status = ?`, f.Status).
		when(f.ProductClassID != nil, `class_id = ?`, f.ProductClassID).
		when(f.ModelID != nil, `model_id = ?`, f.ModelID).
		when(f.CustomerID != nil, `id IN (SELECT equipment_id FROM placements WHERE in_at IS NULL
			AND contract_id IN (SELECT id FROM contracts WHERE customer_id = ?))`, f.CustomerID)
}

// ClassEquipment lists each class's units.
func ClassEquipment(status *rental.EquipmentStatus) Sublisting[rental.Equipment] {
	return EquipmentList(rental.EquipmentFilter{Status: status}).
		under(`class_id = parent.value`, func(e *rental.Equipment) rental.ID { return *e.ClassID })
}

// EquipmentPlacements lists each unit's stays, latest first.
func EquipmentPlacements() Sublisting[rental.Placement] {
	return Listing[rental.Placement]{table: "placements", order: []string{"out_at", "id"}, descending: true,
		position: func(p *rental.Placement) []any { return []any{int64(p.OutAt), p.ID} }}.
		under(`equipment_id = parent.value`, func(p *rental.Placement) rental.ID { return p.EquipmentID })
}

// ReadingList has the last recorded first.
func ReadingList(f rental.ReadingFilter) Listing[rental.Reading] {
	return newestFirst("readings", ReadingByID.Key).
		when(f.MeterID != nil, `meter_id = ?`, f.MeterID).
		when(f.EquipmentID != nil, `meter_id IN (SELECT id FROM meters WHERE equipment_id = ?)`, f.EquipmentID).
		when(f.Source != nil, `source = ?`, f.Source).
		when(f.From != nil, `read_at >= ?`, f.From).
		when(f.To != nil, `read_at < ?`, f.To).
		when(f.Unconfirmed, `id IN (SELECT id FROM readings WHERE warning <> '' AND confirmed_by = '' AND superseded_at IS NULL)`).
		when(!f.IncludeSuperseded, `superseded_at IS NULL`)
}

// MeterHistory lists each meter's readings, latest first.
func MeterHistory(f rental.ReadingFilter) Sublisting[rental.Reading] {
	l := ReadingList(f)
	l.order = []string{"read_at", "place", "id"}
	l.position = func(r *rental.Reading) []any { return []any{int64(r.ReadAt), r.Place, r.ID} }
	return l.under(`meter_id = parent.value`, func(r *rental.Reading) rental.ID { return r.MeterID })
}

// ContractList has the newest first.
func ContractList(f rental.ContractFilter, now rental.Time) Listing[rental.Contract] {
	l := newestFirst("contracts", ContractByID.Key)
	if f.Text != nil {
		part := containing(rental.Fold(*f.Text))
		l = l.where(`(number_key`+like+` OR lower(po_number)`+like+` OR customer_id IN (SELECT id FROM customers WHERE name_key`+like+`))`,
			part, containing(foldASCII(*f.Text)), part)
	}
	if f.Category != nil {
		l = l.where(`category_key = ?`, rental.Fold(*f.Category))
	}
	return l.when(f.Status != nil, `status = ?`, f.Status).
		when(f.Kind != nil, `kind = ?`, f.Kind).
		when(f.CustomerID != nil, `customer_id = ?`, f.CustomerID).
		when(f.EquipmentID != nil, `id IN (SELECT contract_id FROM placements WHERE equipment_id = ?
			UNION ALL SELECT contract_id FROM contract_lines WHERE equipment_id = ?)`, f.EquipmentID, f.EquipmentID).
		when(f.Overdue, `id IN (SELECT id FROM contracts k WHERE status = 'OPEN' AND due_back_at < ?
			AND EXISTS (SELECT 1 FROM contract_lines WHERE contract_id = k.id AND in_at IS NULL AND called_off_at IS NULL))`, now).
		when(f.Reserved, `id IN (SELECT id FROM contracts WHERE reserved)`).
		when(f.OnHold, `hold_reason IS NOT NULL`).
		when(f.BillDueBy != nil, `next_bill_on <= ?`, f.BillDueBy).
		when(f.WithBalance, contractHasBalance)
}

// CustomerContracts lists each customer's contracts.
func CustomerContracts(status *rental.ContractStatus) Sublisting[rental.Contract] {
	return ContractList(rental.ContractFilter{Status: status}, 0).
		under(`customer_id = parent.value`, func(c *rental.Contract) rental.ID { return c.CustomerID })
}

// SubContracts lists the contracts under each master.
func SubContracts() Sublisting[rental.Contract] {
	return newestFirst("contracts", ContractByID.Key).
		under(`master_id = parent.value`, func(c *rental.Contract) rental.ID { return *c.MasterID })
}

// ContractTimeline lists each contract's events, the last recorded first.
func ContractTimeline() Sublisting[rental.Event] {
	return newestFirst("events", func(e *rental.Event) rental.ID { return e.ID }).
		under(`contract_id = parent.value`, func(e *rental.Event) rental.ID { return *e.ContractID })
}

// LineCharges lists each line's rent or base charges.
func LineCharges(includeReversed bool) Sublisting[rental.Charge] {
	return subjectCharges("contract_lines", includeReversed)
}

// ContractMeterCharges lists each contract meter's charges.
func ContractMeterCharges(includeReversed bool) Sublisting[rental.Charge] {
	return subjectCharges("contract_meters", includeReversed)
}

// subjectCharges tests the contract for its index: that of the subject has no reversed charges.
func subjectCharges(table string, includeReversed bool) Sublisting[rental.Charge] {
	return newestFirst("charges", ChargeByID.Key).
		when(includeReversed, `contract_id = (SELECT contract_id FROM `+table+` WHERE id = parent.value)`).
		when(!includeReversed, `reversed_at IS NULL`).
		under(`subject_id = parent.value`, func(c *rental.Charge) rental.ID { return *c.SubjectID })
}

// InvoiceList has the newest first.
func InvoiceList(f rental.InvoiceFilter, today calc.Date) Listing[rental.Invoice] {
	l := newestFirst("invoices", InvoiceByID.Key)
	if f.Text != nil {
		prefix, id := rental.SplitInvoiceNumber(*f.Text)
		l = l.where(`(id = ? AND lower(number)`+like+` OR lower(po_number)`+like+`
			OR customer_id IN (SELECT id FROM customers WHERE name_key`+like+`))`,
			id, likeEscapes.Replace(prefix)+"%", containing(foldASCII(*f.Text)), containing(rental.Fold(*f.Text)))
	}
	return l.when(f.CustomerID != nil, `contract_id IN (SELECT id FROM contracts WHERE customer_id = ?)`, f.CustomerID).
		when(f.ContractID != nil, `contract_id = ?`, f.ContractID).
		when(f.Kind != nil, `kind = ?`, f.Kind).
		when(f.Reason != nil, `reason = ?`, f.Reason).
		when(f.From != nil, `issued_on >= ?`, f.From).
		when(f.Through != nil, `issued_on <= ?`, f.Through).
		when(f.Unpaid, `id IN (SELECT invoice_id FROM open_items WHERE amount > 0)`).
		when(f.Overdue, `id IN (SELECT invoice_id FROM open_items WHERE amount > 0 AND due_on < ?)`, today)
}

// ContractInvoices lists each contract's invoices.
func ContractInvoices() Sublisting[rental.Invoice] {
	return newestFirst("invoices", InvoiceByID.Key).
		under(`contract_id = parent.value`, func(i *rental.Invoice) rental.ID { return i.ContractID })
}

// CustomerInvoices lists each customer's invoices.
func CustomerInvoices() Sublisting[rental.Invoice] {
	return newestFirst("invoices", InvoiceByID.Key).
		under(`contract_id IN (SELECT id FROM contracts WHERE customer_id = parent.value)`,
			func(i *rental.Invoice) rental.ID { return i.CustomerID })
}

// PaymentList has the last recorded first.
func PaymentList(f rental.PaymentFilter) Listing[rental.Payment] {
	return newestFirst("payments", func(p *rental.Payment) rental.ID { return p.ID }).
		when(f.CustomerID != nil, `contract_id IN (SELECT id FROM contracts WHERE customer_id = ?)`, f.CustomerID).
		when(f.ContractID != nil, `contract_id = ?`, f.ContractID).
		when(f.Kind != nil, `kind = ?`, f.Kind).
		when(f.From != nil, `paid_at >= ?`, f.From).
		when(f.To != nil, `paid_at < ?`, f.To)
}

// PickUpList has the lines that are called off and not yet back, the longest waiting first.
func PickUpList() Listing[rental.ContractLine] {
	l := Listing[rental.ContractLine]{table: "contract_lines", order: []string{"called_off_at", "id"},
		position: func(l *rental.ContractLine) []any { return []any{int64(*l.CalledOffAt), l.ID} }}
	return l.where(`called_off_at IS NOT NULL AND in_at IS NULL`)
}

// ContractCategories gives each category that a contract has, in one of its spellings.
func (tx *Tx) ContractCategories() (categories []string, err error) {
	err = tx.sql.Select(&categories, `SELECT min(category) FROM contracts WHERE category_key <> '' GROUP BY category_key ORDER BY category_key LIMIT 500`)
	return categories, err
}
