package books

import (
	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// tables declares all that a book saves, in an order that the foreign keys allow. To add a table, give
// billing.Rows or billing.Additions a field for it and add a line here. Loading, copying, comparing and
// writing all follow from that line.
var tables = []table{
	changeable("equipment", func(r *billing.Rows) *byID[rental.Equipment] { return &r.Equipment }, ofUnits("id AMONG")),
	changeable("meters", func(r *billing.Rows) *byID[rental.Meter] { return &r.Meters }, ofUnits("equipment_id AMONG")),
	changeable("readings", func(r *billing.Rows) *byID[rental.Reading] { return &r.Readings }, loadedApart),
	changeable("contracts", func(r *billing.Rows) *byID[rental.Contract] { return &r.Contracts },
		ofContracts("id AMONG", "master_id AMONG")),
	changeable("contract_lines", func(r *billing.Rows) *byID[rental.ContractLine] { return &r.Lines }, ofContracts("contract_id AMONG")),
	changeable("placements", func(r *billing.Rows) *byID[rental.Placement] { return &r.Placements }, ofContracts("contract_id AMONG")),
	changeable("contract_meters", func(r *billing.Rows) *byID[rental.ContractMeter] { return &r.ContractMeters },
		ofContracts("contract_id AMONG")),
	changeable("meter_spans", func(r *billing.Rows) *byID[rental.MeterSpan] { return &r.Spans }, ofContracts("contract_id AMONG")),
	addOnly("invoices", func(a *billing.Additions) []*rental.Invoice { return a.Invoices }),
	changeable("charges", func(r *billing.Rows) *byID[rental.Charge] { return &r.Charges },
		ofContracts("contract_id AMONG AND invoice_id IS NULL AND reversed_at IS NULL")),
	addOnly("invoice_lines", newInvoiceLines),
	addOnly("receipts", func(a *billing.Additions) []*rental.Receipt { return a.Receipts }),
	addOnly("adjustments", func(a *billing.Additions) []*rental.Adjustment { return a.Adjustments }),
	addOnly("payments", func(a *billing.Additions) []*rental.Payment { return a.Payments }),
	addOnly("events", func(a *billing.Additions) []*rental.Event { return a.Events }),
}

func newInvoiceLines(added *billing.Additions) (lines []*rental.InvoiceLine) {
	for _, invoice := range added.Invoices {
		lines = append(lines, invoice.Lines...)
	}
	return lines
}
