package fleetfile

import (
	"cmp"

	"meterbook/internal/rental"
)

// Customer is one row of the customers' template.
type Customer struct {
	Head
	Input rental.CustomerInput
}

var customerTemplate = template{
	required: []string{"Customer Number", "Name"},
	columns: headings("Customer Number|Customer ID|Account Number|Number", "Name|Customer Name", "Address|Billing Address", "Email|Email Address",
		"Phone|Telephone|Phone Number", "Tax Code", "Tax Exempt", "Payment Terms Days|Payment Terms"),
	read: (*Fleet).readCustomers,
}

func (f *Fleet) readCustomers(rows []*row) {
	for _, group := range grouped(rows, "Customer Number") {
		c := &Customer{}
		r := begin(&c.Head, group, "Customer Number", "Name", "Address", "Email", "Phone", "Tax Code", "Tax Exempt", "Payment Terms Days")
		r.require("Name")
		c.Input = rental.CustomerInput{Number: &c.Number, Name: r.text("Name"), Address: r.text("Address"), Email: r.text("Email"), Phone: r.text("Phone"),
			TaxCode: r.optional("Tax Code"), TaxExempt: *cmp.Or(r.flag("Tax Exempt"), new(false)), PaymentTermsDays: r.whole("Payment Terms Days")}
		f.Customers = append(f.Customers, c)
	}
}
