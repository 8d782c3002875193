//go:build unix

package faulttest

import (
	"fmt"
	"time"

	"meterbook/internal/testing/apitest"
)

const walkIns = 4

// act runs a mutation that must succeed, once, under a key of its own.
func (d *day) act(key, name, inputType, answer string, input apitest.Vars) apitest.JSON {
	query := fmt.Sprintf(`mutation($input: %s!, $key: String) { it: %s(input: $input, idempotencyKey: $key) { %s userErrors { code message } } }`,
		inputType, name, answer)
	result := d.write(key+" "+name, query, input)
	if result.Refusal().Exists() {
		d.t.Errorf("%s was refused: %s", name, result)
	}
	return result.Get("data.it")
}

// serveWalkIns takes each from a reservation to a settled account. Whatever befalls the day, each ends owing 50.00.
func (d *day) serveWalkIns() {
	class := d.act("frames", "productClassCreate", "ProductClassInput", "productClass { id }", apitest.Vars{
		"code": "FR", "name": "Frame", "owned": 1000, "terms": apitest.Vars{"rates": []apitest.Vars{{"unit": "WEEK", "price": "6"}}, "taxCode": ""},
	}).Str("productClass.id")
	for n := range walkIns {
		act := func(name, inputType, answer string, input apitest.Vars) apitest.JSON {
			return d.act(fmt.Sprint("walk-in ", n), name, inputType, answer, input)
		}
		customer := act("customerCreate", "CustomerInput", "customer { id }", apitest.Vars{"name": fmt.Sprint("Invented walk-in ", n)}).Str("customer.id")
		draft := act("contractCreate", "ContractInput", "contract { id }", apitest.Vars{
			"number": fmt.Sprint("W-", n), "customerId": customer, "lines": []apitest.Vars{{"productClassId": class, "quantity": 20, "discountPercent": 10}},
		}).Str("contract.id")
		now := time.Now()
		act("contractReserve", "ContractReserveInput", "", apitest.Vars{"contractId": draft, "outAt": now.Add(time.Hour), "dueBackAt": now.Add(48 * time.Hour)})
		act("contractOpen", "ContractOpenInput", "", apitest.Vars{"contractId": draft, "deposit": apitest.Vars{"amount": "30", "method": "Cash"}})
		act("contractFeeAdd", "ContractFeeAddInput", "", apitest.Vars{"contractId": draft, "fees": []apitest.Vars{{"description": "Delivery", "price": "40", "taxCode": ""}}})
		act("rentalCallOff", "CallOffInput", "reference", apitest.Vars{"contractId": draft})
		invoice := act("rentalReturn", "ReturnInput", "return { invoice { id } }", apitest.Vars{"contractId": draft}).Str("return.invoice.id")

		bounced := d.act(fmt.Sprint("first cheque ", n), "receiptRecord", "ReceiptInput", "receipt { id }", apitest.Vars{"customerId": customer, "amount": "118"})
		act("receiptVoid", "ReceiptVoidInput", "", apitest.Vars{"receiptId": bounced.Str("receipt.id"), "reason": "Bounced"})
		act("receiptRecord", "ReceiptInput", "receipt { id }", apitest.Vars{"customerId": customer, "amount": "60"})
		act("invoiceCredit", "InvoiceCreditInput", "", apitest.Vars{"invoiceId": invoice, "amount": "8", "reason": "Late delivery"})
		d.call(`query($id: ID!) { customer(id: $id) { balanceDue } }`, apitest.Vars{"id": customer}).Want("data.customer.balanceDue", "50.00")
	}
}
