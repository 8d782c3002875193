package db

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"meterbook/internal/rental"
)

// Finder finds rows by a folded number or name.
type Finder[T any] struct{ table, column string }

// The numbers and names that people know rows by. All but a serial are unique.
var (
	CustomerByNumber     = Finder[rental.Customer]{"customers", "number_key"}
	CustomerByName       = Finder[rental.Customer]{"customers", "name_key"}
	ProductClassByCode   = Finder[rental.ProductClass]{"product_classes", "code_key"}
	RatePlanByName       = Finder[rental.RatePlan]{"rate_plans", "name_key"}
	EquipmentModelByName = Finder[rental.EquipmentModel]{"equipment_models", "name_key"}
	EquipmentByNumber    = Finder[rental.Equipment]{"equipment", "unit_key"}
	EquipmentBySerial    = Finder[rental.Equipment]{"equipment", "serial_key"}
	ContractByNumber     = Finder[rental.Contract]{"contracts", "number_key"}
)

// Rows finds those with any of these numbers or names.
func (f Finder[T]) Rows(tx *Tx, texts []string) ([]*T, error) {
	keys := make([]string, 0, len(texts))
	for _, text := range texts {
		// No row has text that fails the check, and PostgreSQL would not take some of it.
		if key := rental.Fold(text); rental.CheckText("", key) == nil {
			keys = append(keys, key)
		}
	}
	var rows []*T
	err := tx.sql.Select(&rows, `SELECT * FROM `+f.table+` WHERE `+f.column+tx.sql.Among(1), tx.sql.TextList(keys))
	return rows, err
}

// Row finds the one row with this number or name. It is nil if there are none or several.
func (f Finder[T]) Row(tx *Tx, text string) (*T, error) {
	var rows []*T
	err := tx.sql.Select(&rows, `SELECT * FROM `+f.table+` WHERE `+f.column+` = $1 LIMIT 2`, rental.Fold(text))
	if len(rows) != 1 {
		return nil, err
	}
	return rows[0], err
}

// InvoiceByNumber finds an invoice by its number as typed, or gives nil.
func (tx *Tx) InvoiceByNumber(text string) (*rental.Invoice, error) {
	_, id := rental.SplitInvoiceNumber(text)
	if id == 0 {
		return nil, nil
	}
	invoice, err := InvoiceByID.Row(tx, id)
	if invoice == nil || !invoice.AnswersTo(text) {
		return nil, err
	}
	return invoice, nil
}

// searchFields are in the order in which equally good matches are listed.
var searchFields = []rental.SearchField{"UNIT_NUMBER", "SERIAL", "CONTRACT_NUMBER", "INVOICE_NUMBER", "CUSTOMER_NUMBER",
	"CUSTOMER_NAME", "PO_NUMBER"}

// Each part reads a short range of one index, in which an exact match sorts first.
const searchByPrefix = `
	SELECT * FROM (SELECT 'EQUIPMENT' AS kind, 'UNIT_NUMBER' AS matched, id, unit_key AS found FROM equipment
		WHERE unit_key >= $2 AND unit_key < $3 ORDER BY unit_key LIMIT $1) AS a
	UNION ALL SELECT * FROM (SELECT 'EQUIPMENT', 'SERIAL', id, serial_key FROM equipment
		WHERE serial_key >= $2 AND serial_key < $3 ORDER BY serial_key, id LIMIT $1) AS b
	UNION ALL SELECT * FROM (SELECT 'CONTRACT', 'CONTRACT_NUMBER', id, number_key FROM contracts
		WHERE number_key >= $2 AND number_key < $3 ORDER BY number_key LIMIT $1) AS c
	UNION ALL SELECT * FROM (SELECT 'CUSTOMER', 'CUSTOMER_NUMBER', id, number_key FROM customers
		WHERE number_key >= $2 AND number_key < $3 ORDER BY number_key LIMIT $1) AS d
	UNION ALL SELECT * FROM (SELECT 'CUSTOMER', 'CUSTOMER_NAME', id, name_key FROM customers
		WHERE name_key >= $2 AND name_key < $3 ORDER BY name_key, id LIMIT $1) AS e
	UNION ALL SELECT * FROM (SELECT 'CONTRACT', 'PO_NUMBER', id, lower(po_number) FROM contracts
		WHERE po_number <> '' AND lower(po_number) >= $4 AND lower(po_number) < $5 ORDER BY lower(po_number), id DESC LIMIT $1) AS f`

// These read whole tables, and none counts as exact, so that a scan never acts on one.
// A class's name leads to its units, the free ones first, or to the class if it has none.
var searchInside = `
	SELECT * FROM (SELECT 'CUSTOMER' AS kind, 'CUSTOMER_NAME' AS matched, id FROM customers
		WHERE name_key LIKE $2 ESCAPE '\' ORDER BY name_key, id LIMIT $1) AS a
	UNION ALL SELECT * FROM (SELECT 'CUSTOMER', 'PHONE', id FROM customers
		WHERE $3 <> '' AND phone <> '' AND ` + phoneDigits + ` LIKE $3 ORDER BY name_key, id LIMIT $1) AS b
	UNION ALL SELECT * FROM (SELECT 'PRODUCT_CLASS', 'CLASS_NAME', id FROM product_classes c
		WHERE id CLASSES AND NOT EXISTS (SELECT 1 FROM equipment WHERE class_id = c.id AND status <> 'RETIRED')
		ORDER BY code_key LIMIT $1) AS c
	UNION ALL SELECT * FROM (SELECT 'EQUIPMENT', 'CLASS_NAME', id FROM equipment
		WHERE class_id CLASSES AND status <> 'RETIRED' ORDER BY status <> 'AVAILABLE', unit_key LIMIT $1) AS d
	UNION ALL SELECT * FROM (SELECT 'EQUIPMENT', 'DESCRIPTION', id FROM equipment
		WHERE description_key LIKE $2 ESCAPE '\' ORDER BY status <> 'AVAILABLE', unit_key LIMIT $1) AS e`

// shortestPart keeps a letter or two from matching half of the customers.
const shortestPart = 3

type searchMatch struct {
	Kind    rental.SearchResultKind
	Matched rental.SearchField
	ID      rental.ID
	Found   string
}

// Search finds what the counter's one box may be given, best first.
func (tx *Tx) Search(text string, limit int) ([]*rental.SearchResult, error) {
	key, po := rental.Fold(text), foldASCII(text)
	var matches []searchMatch
	if err := tx.sql.Select(&matches, searchByPrefix, limit, key, key+string(unicode.MaxRune), po, po+string(unicode.MaxRune)); err != nil {
		return nil, err
	}
	invoice, err := tx.InvoiceByNumber(text)
	if err != nil {
		return nil, err
	}
	if invoice != nil {
		matches = append(matches, searchMatch{rental.FoundInvoice, "INVOICE_NUMBER", invoice.ID, key})
	}
	if id := rental.ContractOfBarCode(text); id != 0 {
		contract, err := ContractByID.Row(tx, id)
		if err != nil {
			return nil, err
		}
		if contract != nil {
			matches = append(matches, searchMatch{rental.FoundContract, "CONTRACT_NUMBER", id, key})
		}
	}
	exact := func(m searchMatch) bool { return rental.Fold(m.Found) == key }
	rank := func(m searchMatch) int {
		if exact(m) {
			return slices.Index(searchFields, m.Matched) - len(searchFields)
		}
		return slices.Index(searchFields, m.Matched)
	}
	slices.SortStableFunc(matches, func(a, b searchMatch) int { return cmp.Compare(rank(a), rank(b)) })

	// A scanned tag is exact, and so never waits for this.
	if len(matches) < limit && !slices.ContainsFunc(matches, exact) && utf8.RuneCountInString(key) >= shortestPart {
		inside, err := tx.searchInside(key, limit)
		if err != nil {
			return nil, err
		}
		matches = append(matches, inside...)
	}

	var results []*rental.SearchResult
	listed := map[searchMatch]bool{}
	for _, m := range matches {
		if row := (searchMatch{Kind: m.Kind, ID: m.ID}); !listed[row] && len(results) < limit {
			listed[row] = true
			results = append(results, m.result(exact(m), invoice))
		}
	}
	return results, tx.followResults(results)
}

func (tx *Tx) searchInside(key string, limit int) (matches []searchMatch, err error) {
	// A class's name is not stored folded, and there are few of them.
	var classes []rental.ProductClass
	if err := tx.sql.Select(&classes, `SELECT id, name FROM product_classes`); err != nil {
		return nil, err
	}
	var named []rental.ID
	for _, class := range classes {
		if strings.Contains(rental.Fold(class.Name), key) {
			named = append(named, class.ID)
		}
	}
	query := strings.ReplaceAll(searchInside, "CLASSES", tx.sql.Among(4))
	err = tx.sql.Select(&matches, query, limit, containing(key), phonePattern(key), tx.sql.List(named))
	return matches, err
}

func (m searchMatch) result(exact bool, invoice *rental.Invoice) *rental.SearchResult {
	r := &rental.SearchResult{Kind: m.Kind, Matched: m.Matched, Exact: exact}
	switch m.Kind {
	case rental.FoundEquipment:
		r.EquipmentID = &m.ID
	case rental.FoundContract:
		r.ContractID = &m.ID
	case rental.FoundInvoice:
		r.InvoiceID, r.ContractID = &m.ID, &invoice.ContractID
	case rental.FoundCustomer:
		r.CustomerID = &m.ID
	case rental.FoundClass:
		r.ClassID = &m.ID
	}
	return r
}

// followResults leads each unit to the line that it is out on.
func (tx *Tx) followResults(results []*rental.SearchResult) error {
	var units []rental.ID
	for _, r := range results {
		if r.EquipmentID != nil {
			units = append(units, *r.EquipmentID)
		}
	}
	if len(units) == 0 {
		return nil
	}
	stays, err := Lookup[rental.Placement]{`SELECT * FROM placements WHERE equipment_id AMONG AND in_at IS NULL`,
		func(p *rental.Placement) rental.ID { return p.EquipmentID }}.Grouped(tx, units)
	for _, r := range results {
		if r.EquipmentID != nil && stays[*r.EquipmentID] != nil {
			stay := stays[*r.EquipmentID][0]
			r.LineID, r.ContractID = &stay.LineID, &stay.ContractID
		}
	}
	return err
}
