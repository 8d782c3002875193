package view

import (
	"meterbook/db"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// Customers is by id.
func (v *View) Customers() *Loader[*rental.Customer] { return single(v, "Customers", db.CustomerByID) }

// ProductClasses is by id.
func (v *View) ProductClasses() *Loader[*rental.ProductClass] {
	return single(v, "ProductClasses", db.ProductClassByID)
}

// RatePlans is by id.
func (v *View) RatePlans() *Loader[*rental.RatePlan] { return single(v, "RatePlans", db.RatePlanByID) }

// EquipmentModels is by id.
func (v *View) EquipmentModels() *Loader[*rental.EquipmentModel] {
	return single(v, "EquipmentModels", db.EquipmentModelByID)
}

// Equipment is by id.
func (v *View) Equipment() *Loader[*rental.Equipment] {
	return single(v, "Equipment", db.EquipmentByID)
}

// Meters is by id.
func (v *View) Meters() *Loader[*rental.Meter] { return single(v, "Meters", db.MeterByID) }

// Readings is by id.
func (v *View) Readings() *Loader[*rental.Reading] { return single(v, "Readings", db.ReadingByID) }

// Contracts is by id.
func (v *View) Contracts() *Loader[*rental.Contract] { return single(v, "Contracts", db.ContractByID) }

// Lines is by id.
func (v *View) Lines() *Loader[*rental.ContractLine] { return single(v, "Lines", db.LineByID) }

// ContractMeters is by id.
func (v *View) ContractMeters() *Loader[*rental.ContractMeter] {
	return single(v, "ContractMeters", db.ContractMeterByID)
}

// Invoices is by id.
func (v *View) Invoices() *Loader[*rental.Invoice] { return single(v, "Invoices", db.InvoiceByID) }

// Charges is by id.
func (v *View) Charges() *Loader[*rental.Charge] { return single(v, "Charges", db.ChargeByID) }

// EquipmentMeters is by unit, retired meters included.
func (v *View) EquipmentMeters() *Loader[[]*rental.Meter] {
	return several(v, "EquipmentMeters", db.MetersOfEquipment)
}

// OpenLine gives the line that a unit is out on.
func (v *View) OpenLine() *Loader[*rental.ContractLine] {
	return single(v, "OpenLine", db.OpenLineOfEquipment)
}

// ServiceIntervals is by meter.
func (v *View) ServiceIntervals() *Loader[[]*rental.ServiceInterval] {
	return several(v, "ServiceIntervals", db.IntervalsOfMeter)
}

// Billing gives what bills a meter now.
func (v *View) Billing() *Loader[*rental.ContractMeter] {
	return single(v, "Billing", db.BillingOfMeter)
}

// LastReading gives a meter's latest real reading.
func (v *View) LastReading() *Loader[*rental.Reading] {
	return single(v, "LastReading", db.LastReadingOfMeter)
}

// ReadingInPlace gives the version of a reading that counts.
func (v *View) ReadingInPlace() *Loader[*rental.Reading] {
	return single(v, "ReadingInPlace", db.ReadingByPlace)
}

// CountBefore gives the last real count before a reading.
func (v *View) CountBefore() *Loader[*db.CountBefore] {
	return single(v, "CountBefore", db.CountBeforeReading)
}

// LinesOf is by contract.
func (v *View) LinesOf() *Loader[[]*rental.ContractLine] {
	return several(v, "LinesOf", db.LinesOfContract)
}

// MetersOf is by contract.
func (v *View) MetersOf() *Loader[[]*rental.ContractMeter] {
	return several(v, "MetersOf", db.MetersOfContract)
}

// PlacementsOf is by contract.
func (v *View) PlacementsOf() *Loader[[]*rental.Placement] {
	return several(v, "PlacementsOf", db.PlacementsOfContract)
}

// WaitingCharges is by contract.
func (v *View) WaitingCharges() *Loader[[]*rental.Charge] {
	return several(v, "WaitingCharges", db.WaitingChargesOfContract)
}

// PaymentsOf is by contract.
func (v *View) PaymentsOf() *Loader[[]*rental.Payment] {
	return several(v, "PaymentsOf", db.PaymentsOfContract)
}

// Revisions gives a contract's invoices that reverse or replace another.
func (v *View) Revisions() *Loader[[]*rental.Invoice] {
	return several(v, "Revisions", db.RevisionsOfContract)
}

// Members is by pool.
func (v *View) Members() *Loader[[]*rental.ContractMeter] {
	return several(v, "Members", db.MembersOfPool)
}

// LastSpan is by contract meter.
func (v *View) LastSpan() *Loader[*rental.MeterSpan] {
	return single(v, "LastSpan", db.SpansOfContractMeter)
}

// InvoiceLines is by invoice.
func (v *View) InvoiceLines() *Loader[[]*rental.InvoiceLine] {
	return several(v, "InvoiceLines", db.LinesOfInvoice)
}

// InvoiceCharges is by invoice.
func (v *View) InvoiceCharges() *Loader[[]*rental.Charge] {
	return several(v, "InvoiceCharges", db.ChargesOfInvoice)
}

// CreditedCharges is by credit note.
func (v *View) CreditedCharges() *Loader[[]*rental.Charge] {
	return several(v, "CreditedCharges", db.ChargesOfCreditNote)
}

// OpenAmounts gives, for a contract, what is still to be paid of each invoice.
func (v *View) OpenAmounts() *Loader[map[rental.ID]calc.Amount] {
	return loader(v, "OpenAmounts", (*db.Tx).OpenAmounts)
}

// Balances is by customer.
func (v *View) Balances() *Loader[calc.Amount] {
	return loader(v, "Balances", (*db.Tx).CustomerBalances)
}
