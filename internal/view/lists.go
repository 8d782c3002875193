package view

import (
	"encoding/json"
	"sync"

	"meterbook/db"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

func list[T any](v *View, l db.Listing[T], page rental.PageRequest) (*rental.Connection[T], error) {
	c, err := read(v, func(tx *db.Tx) (*rental.Connection[T], error) { return l.Page(tx, page) })
	if err != nil {
		return nil, err
	}
	c.Count = sync.OnceValues(func() (int, error) { return read(v, l.Count) })
	v.mu.Lock()
	defer v.mu.Unlock()
	remember(v, c.Nodes)
	return c, nil
}

// filtered is list for a filter that has text.
func filtered[T any](v *View, text *string, l db.Listing[T], page rental.PageRequest) (*rental.Connection[T], error) {
	if text != nil {
		if err := checkTyped("filter.text", *text); err != nil {
			return nil, err
		}
	}
	return list(v, l, page)
}

// sublist is a loader of one page for each parent. Fields with other arguments get another loader.
func sublist[T any](v *View, s db.Sublisting[T], page rental.PageRequest, nameAndArguments ...any) *Loader[*rental.Connection[T]] {
	name, _ := json.Marshal(append(nameAndArguments, page)) // plain values always encode
	return loader(v, string(name), func(tx *db.Tx, parents []rental.ID) (map[rental.ID]*rental.Connection[T], error) {
		pages, err := s.Pages(tx, parents, page)
		if err != nil {
			return nil, err
		}
		counts := sync.OnceValues(func() (map[rental.ID]int, error) {
			return read(v, func(tx *db.Tx) (map[rental.ID]int, error) { return s.Counts(tx, parents) })
		})
		var rows []*T
		for _, id := range parents {
			rows = append(rows, pages[id].Nodes...)
			pages[id].Count = func() (int, error) {
				all, err := counts()
				return all[id], err
			}
		}
		remember(v, rows)
		return pages, nil
	})
}

// CustomerList is by name.
func (v *View) CustomerList(f rental.CustomerFilter, page rental.PageRequest) (*rental.CustomerConnection, error) {
	return filtered(v, f.Text, db.CustomerList(f), page)
}

// ProductClassList is by code.
func (v *View) ProductClassList(page rental.PageRequest) (*rental.ProductClassConnection, error) {
	return list(v, db.ProductClassList, page)
}

// RatePlanList is by name.
func (v *View) RatePlanList(page rental.PageRequest) (*rental.RatePlanConnection, error) {
	return list(v, db.RatePlanList, page)
}

// EquipmentModelList is by name.
func (v *View) EquipmentModelList(page rental.PageRequest) (*rental.EquipmentModelConnection, error) {
	return list(v, db.EquipmentModelList, page)
}

// EquipmentList is by unit number.
func (v *View) EquipmentList(f rental.EquipmentFilter, page rental.PageRequest) (*rental.EquipmentConnection, error) {
	return filtered(v, f.Text, db.EquipmentList(f), page)
}

// ReadingList has the last recorded first.
func (v *View) ReadingList(f rental.ReadingFilter, page rental.PageRequest) (*rental.ReadingConnection, error) {
	return list(v, db.ReadingList(f), page)
}

// ContractList has the newest first.
func (v *View) ContractList(f rental.ContractFilter, page rental.PageRequest) (*rental.ContractConnection, error) {
	if f.Category != nil {
		if err := rental.CheckName("filter.category", *f.Category); err != nil {
			return nil, err
		}
	}
	return filtered(v, f.Text, db.ContractList(f, v.Now), page)
}

// InvoiceList has the newest first.
func (v *View) InvoiceList(f rental.InvoiceFilter, page rental.PageRequest) (*rental.InvoiceConnection, error) {
	var today calc.Date
	if f.Overdue {
		company, err := v.Company()
		if err != nil {
			return nil, err
		}
		today = v.Now.Date(company.Zone())
	}
	return filtered(v, f.Text, db.InvoiceList(f, today), page)
}

// PaymentList has the last recorded first.
func (v *View) PaymentList(f rental.PaymentFilter, page rental.PageRequest) (*rental.PaymentConnection, error) {
	return list(v, db.PaymentList(f), page)
}

// CustomerContracts is by customer.
func (v *View) CustomerContracts(status *rental.ContractStatus, page rental.PageRequest) *Loader[*rental.ContractConnection] {
	return sublist(v, db.CustomerContracts(status), page, "CustomerContracts", status)
}

// CustomerInvoices is by customer.
func (v *View) CustomerInvoices(page rental.PageRequest) *Loader[*rental.InvoiceConnection] {
	return sublist(v, db.CustomerInvoices(), page, "CustomerInvoices")
}

// ClassEquipment is by product class.
func (v *View) ClassEquipment(status *rental.EquipmentStatus, page rental.PageRequest) *Loader[*rental.EquipmentConnection] {
	return sublist(v, db.ClassEquipment(status), page, "ClassEquipment", status)
}

// EquipmentPlacements is by unit.
func (v *View) EquipmentPlacements(page rental.PageRequest) *Loader[*rental.PlacementConnection] {
	return sublist(v, db.EquipmentPlacements(), page, "EquipmentPlacements")
}

// MeterHistory is by meter.
func (v *View) MeterHistory(f rental.ReadingFilter, page rental.PageRequest) *Loader[*rental.ReadingConnection] {
	return sublist(v, db.MeterHistory(f), page, "MeterHistory", f)
}

// SubContracts is by master.
func (v *View) SubContracts(page rental.PageRequest) *Loader[*rental.ContractConnection] {
	return sublist(v, db.SubContracts(), page, "SubContracts")
}

// ContractInvoices is by contract.
func (v *View) ContractInvoices(page rental.PageRequest) *Loader[*rental.InvoiceConnection] {
	return sublist(v, db.ContractInvoices(), page, "ContractInvoices")
}

// ContractTimeline is by contract.
func (v *View) ContractTimeline(page rental.PageRequest) *Loader[*rental.EventConnection] {
	return sublist(v, db.ContractTimeline(), page, "ContractTimeline")
}

// LineCharges is by line.
func (v *View) LineCharges(includeReversed bool, page rental.PageRequest) *Loader[*rental.ChargeConnection] {
	return sublist(v, db.LineCharges(includeReversed), page, "LineCharges", includeReversed)
}

// ContractMeterCharges is by contract meter.
func (v *View) ContractMeterCharges(includeReversed bool, page rental.PageRequest) *Loader[*rental.ChargeConnection] {
	return sublist(v, db.ContractMeterCharges(includeReversed), page, "ContractMeterCharges", includeReversed)
}

// ContractCategories is in alphabetical order.
func (v *View) ContractCategories() ([]string, error) { return read(v, (*db.Tx).ContractCategories) }
