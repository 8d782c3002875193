package view

import (
	"strings"

	"meterbook/db"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// checkTyped lets through the line end that a scanner sends.
func checkTyped(field, text string) error { return rental.CheckName(field, strings.TrimSpace(text)) }

// find gives a row by its id, or by the number or name in the given field.
func find[T any](byID *Loader[*T], id *rental.ID, field string, text *string, byText func(*db.Tx, string) (*T, error)) (*T, error) {
	switch {
	case (id == nil) == (text == nil):
		return nil, refusal.Invalid("id", "Give either id or %s.", field)
	case id != nil:
		return byID.Get(*id)
	}
	if err := checkTyped(field, *text); err != nil || rental.Fold(*text) == "" {
		return nil, err
	}
	v := byID.view
	row, err := read(v, func(tx *db.Tx) (*T, error) { return byText(tx, *text) })
	if row != nil {
		v.mu.Lock()
		defer v.mu.Unlock()
		remember(v, []*T{row})
	}
	return row, err
}

// FindCustomer gives nil if there is none, as do the others below.
func (v *View) FindCustomer(id *rental.ID, number *string) (*rental.Customer, error) {
	return find(v.Customers(), id, "number", number, db.CustomerByNumber.Row)
}

// FindProductClass goes by id or code.
func (v *View) FindProductClass(id *rental.ID, code *string) (*rental.ProductClass, error) {
	return find(v.ProductClasses(), id, "code", code, db.ProductClassByCode.Row)
}

// FindRatePlan goes by id or name.
func (v *View) FindRatePlan(id *rental.ID, name *string) (*rental.RatePlan, error) {
	return find(v.RatePlans(), id, "name", name, db.RatePlanByName.Row)
}

// FindEquipmentModel goes by id or name.
func (v *View) FindEquipmentModel(id *rental.ID, name *string) (*rental.EquipmentModel, error) {
	return find(v.EquipmentModels(), id, "name", name, db.EquipmentModelByName.Row)
}

// FindEquipment goes by id, by number, or by a serial that only one unit has.
func (v *View) FindEquipment(id *rental.ID, number *string) (*rental.Equipment, error) {
	return find(v.Equipment(), id, "unitNumber", number, func(tx *db.Tx, text string) (*rental.Equipment, error) {
		if unit, err := db.EquipmentByNumber.Row(tx, text); unit != nil || err != nil {
			return unit, err
		}
		return db.EquipmentBySerial.Row(tx, text)
	})
}

// FindContract goes by id or number.
func (v *View) FindContract(id *rental.ID, number *string) (*rental.Contract, error) {
	return find(v.Contracts(), id, "number", number, db.ContractByNumber.Row)
}

// FindInvoice goes by id or number.
func (v *View) FindInvoice(id *rental.ID, number *string) (*rental.Invoice, error) {
	return find(v.Invoices(), id, "number", number, (*db.Tx).InvoiceByNumber)
}

// Search finds what is scanned or typed at the counter, best first.
func (v *View) Search(text string, limit int) ([]*rental.SearchResult, error) {
	if err := checkTyped("text", text); err != nil || rental.Fold(text) == "" {
		return nil, err
	}
	return read(v, func(tx *db.Tx) ([]*rental.SearchResult, error) { return tx.Search(text, limit) })
}
