package journal_test

import (
	"fmt"
	"testing"

	"meterbook/internal/testing/apitest"
)

// business is an invented one, with a January that has every kind of entry.
type business struct {
	*apitest.API
	t                                *testing.T
	customer, other, contract, check string
}

func operation(mutation, selection, input string, args ...any) string {
	return fmt.Sprintf(`mutation { x: %s(input: {%s}) { %s userErrors { field code message } } }`, mutation, fmt.Sprintf(input, args...), selection)
}

func (b *business) do(mutation, selection, input string, args ...any) apitest.JSON {
	b.t.Helper()
	return b.Do(operation(mutation, selection, input, args...)).Get("x")
}

func (b *business) refused(code, mutation, input string, args ...any) apitest.JSON {
	b.t.Helper()
	return b.Refused(code, operation(mutation, "", input, args...))
}

func (b *business) on(day string) { b.SetTime("2026-" + day + "T15:00:00Z") }

func (b *business) file(path string) string {
	b.t.Helper()
	got := b.Get(path)
	if got.Status != 200 {
		b.t.Fatalf("%s: %d %s", path, got.Status, got.Body)
	}
	return string(got.Body)
}

func (b *business) receive(fields string) string {
	b.t.Helper()
	return b.do("receiptRecord", "receipt { id }", `customerId: %s, %s`, b.customer, fields).Str("receipt.id")
}

func january(t *testing.T, api *apitest.API) *business {
	b := &business{API: api, t: t}
	b.on("01-01")
	b.do("companyUpdate", "", `name: "Invented Hire", timeZone: "America/Chicago", defaultTaxCode: "TX", taxCodes: [{code: "TX", percent: "6.75",
		components: [{name: "State", percent: "6.25"}, {name: "County", percent: "0.5"}]}]`)
	b.customer = b.do("customerCreate", "customer { id }", `name: "=Alder; Paving: North | Yard"`).Str("customer.id")
	b.other = b.do("customerCreate", "customer { id }", `name: "Birch Homes"`).Str("customer.id")
	b.contract = b.do("contractCreate", "contract { id }", `customerId: %s, kind: RECURRING, lines: [
		{description: "Cover", baseCharge: "1000"}, {description: "Toner", baseCharge: "200", salesAccount: "(Supplies;  toner : )"}]`,
		b.customer).Str("contract.id")
	b.do("contractOpen", "", `contractId: %s, deposit: {amount: "500", method: "card"}`, b.contract)
	invoice := b.do("contractBill", "posting { invoices { id } }", `contractId: %s`, b.contract).Str("posting.invoices.0.id")

	b.on("01-10")
	bounced := b.receive(`amount: "300", method: "Cheque", reference: "41; date:2020-01-01"`)
	b.check = b.receive(`amount: "400", method: "check"`)
	b.on("01-12")
	b.do("receiptVoid", "", `receiptId: %s, reason: "Bounced"`, bounced)
	b.do("receiptMove", "", `receiptId: %s, customerId: %s`, b.receive(`amount: "50", method: "Cash"`), b.other)
	b.do("invoiceCredit", "", `invoiceId: %s, amount: "120", reason: "Goodwill"`, invoice)
	b.do("depositRefund", "", `contractId: %s, amount: "100", method: "Card"`, b.contract)
	b.on("01-20")
	b.do("writeOffRecord", "", `invoiceId: %s, amount: "25", reason: "Disputed"`, invoice)
	return b
}

// trialBalance gives each account's balance, positive for a debit.
func (b *business) trialBalance() map[string]string {
	b.t.Helper()
	balances := map[string]string{}
	for _, line := range b.Do(`{ trialBalance { lines { account amount } } }`).List("trialBalance.lines") {
		balances[line.Str("account")] = line.Str("amount")
	}
	return balances
}
