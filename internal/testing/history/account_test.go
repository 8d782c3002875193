package history_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"meterbook/internal/testing/apitest"
)

// accounts is a history in which money moves too: that of its customer, and of a second one who has no contracts.
type accounts struct {
	*history
	customers []string
	// cash is what the model has taken, less what it has paid back.
	cash decimal.Decimal
	// past holds each earlier day's statements as they read when it had just ended.
	past map[string]string
}

func TestRandomAccounts(t *testing.T) {
	t.Parallel()
	apitest.EachIfThorough(t, func(t *testing.T, api *apitest.API) {
		outcomes := eachSeed(t, api, seeds((*histories+2)/3), func(h *history) {
			h.open()
			other := h.must("customerCreate", vars{"name": fmt.Sprint("Other ", h.seed)}).Str("customer.id")
			a := &accounts{history: h, customers: []string{h.ask(h.contracts[0], "customer { id }").Str("customer.id"), other}, past: map[string]string{}}
			h.monthEnd()
			for range 45 {
				a.actAtRandom()
			}
			h.finish()
			a.check()
			for day, then := range a.past {
				if now := a.statements(day); now != then {
					h.Fatalf("the statements to %s were\n%s\nand are now\n%s", day, then, now)
				}
			}
		})
		for _, name := range []string{
			"receiptRecord", "receiptVoid", "receiptMove", "creditApply", "creditRefund", "depositRefund", "paymentUnapply",
			"paymentRecord", "invoiceCredit", "writeOffRecord", "writeOffUndo",
		} {
			if outcomes[name] == 0 && *histories >= usualHistories {
				t.Errorf("%s never succeeded", name)
			}
		}
	})
}

func (a *accounts) actAtRandom() {
	h := a.history
	h.pass(time.Duration(1+h.IntN(20)) * time.Hour)
	if h.oneIn(3) {
		pick(h, []func(){h.monthEnd, h.monthEnd, h.correct, h.offRent, h.reverseInvoice, h.endLine, h.undoEnd})()
	} else {
		pick(h, []func(){
			a.receive, a.receive, a.pay, a.pay, a.void, a.move, a.apply, a.apply, a.refund, a.refundDeposit, a.unapply,
			a.credit, a.credit, a.writeOff, a.undoWriteOff,
		})()
	}
	if h.oneIn(4) {
		a.check()
		yesterday := h.now.In(h.zone).AddDate(0, 0, -1).Format(time.DateOnly)
		a.past[yesterday] = a.statements(yesterday)
	}
}

func (a *accounts) amount() string {
	return decimal.New(int64(1+a.IntN(pick(a.history, []int{500, 30000, 200000}))), -2).String()
}

func (a *accounts) askCustomer(fields string) apitest.JSON {
	return a.client.Do(`{ customer(id: ` + a.customers[0] + `) { ` + fields + ` } }`).Get("customer")
}

// change runs an action that may be refused, and holds it to its preview.
func (a *accounts) change(name, arguments string) (receipt apitest.JSON) {
	const refusal = ` userErrors { code message } } }`
	foreseen := a.client.Try(`{ it: ` + name + `Preview(` + arguments + `) { preview { balanceDue payments { kind amount } }` + refusal)
	answer := a.client.Try(`mutation { it: ` + name + `(` + arguments + `) { receipt { amount } customer { balanceDue } payments { kind amount }` + refusal)
	a.Logf("%s %s %s\n\t%s", a.now.In(a.zone).Format(time.DateTime), name, arguments, answer)
	if answer.Get("errors").Exists() || foreseen.Refusal().String() != answer.Refusal().String() {
		a.Fatalf("the preview said %s", foreseen)
	}
	if refused := answer.Refusal(); refused.Exists() {
		a.outcomes[name+" "+refused.Str("code")]++
		return apitest.JSON{}
	}
	a.outcomes[name]++
	foreseen.Get("data.it.preview").Want("balanceDue", answer.Str("data.it.customer.balanceDue"), "payments", answer.Str("data.it.payments"))
	return answer.Get("data.it.receipt")
}

// count adds a receipt, if there is one, to the cash.
func (a *accounts) count(receipt apitest.JSON, sign int) {
	if receipt.Exists() {
		a.cash = a.cash.Add(num(receipt.Get("amount")).Mul(whole(sign)))
	}
}

func (a *accounts) anyOf(ids []apitest.JSON) string {
	if ids = only(ids, apitest.JSON.Exists); len(ids) > 0 {
		return pick(a.history, ids).String()
	}
	return "987654321"
}

func (a *accounts) openInvoice() string {
	return a.anyOf(a.askCustomer("openItems { invoice { id } }").List("openItems.*.invoice.id"))
}

func (a *accounts) anyReceipt() string {
	query := `{ receipts(filter: {customerId: ` + a.customers[a.IntN(5)/4] + `}, first: 8) { nodes { id } } }`
	return a.anyOf(a.client.Do(query).List("receipts.nodes.*.id"))
}

func (a *accounts) allocations() string {
	return pick(a.history, []string{"", "", "allocations: []", "allocations: [{invoiceId: " + a.openInvoice() + "}]"})
}

func (a *accounts) receive() {
	a.count(a.change("receiptRecord", fmt.Sprintf(`input: {customerId: %s, amount: %q, %s}`, a.customers[0], a.amount(), a.allocations())), 1)
}

func (a *accounts) pay() {
	kind, amount := pick(a.history, []string{"PAYMENT", "DEPOSIT", "DEPOSIT", "REFUND"}), a.amount()
	in := vars{"contractId": pick(a.history, a.contracts).id, "kind": kind, "amount": amount}
	payload, refused := a.send("mutation", "paymentRecord", "PaymentInput", "payment { receipt { amount } }", in)
	a.Log("paymentRecord", in, outcome(payload, refused))
	if !refused.Exists() {
		a.outcomes["paymentRecord"]++
		a.count(payload.Get("payment.receipt"), 1)
	}
}

func (a *accounts) void() {
	a.count(a.change("receiptVoid", `input: {receiptId: `+a.anyReceipt()+`, reason: "Bounced"}`), -1)
}

func (a *accounts) move() {
	a.change("receiptMove", fmt.Sprintf(`input: {receiptId: %s, customerId: %s, %s}`, a.anyReceipt(), pick(a.history, a.customers), a.allocations()))
}

func (a *accounts) apply() { a.change("creditApply", `input: {customerId: `+a.customers[0]+`}`) }

func (a *accounts) refund() {
	amount := pick(a.history, []string{"", `amount: "` + a.amount() + `"`})
	a.count(a.change("creditRefund", `input: {customerId: `+pick(a.history, a.customers)+`, `+amount+`}`), 1)
}

func (a *accounts) refundDeposit() {
	a.count(a.change("depositRefund", `input: {contractId: `+pick(a.history, a.contracts).id+`}`), 1)
}

func (a *accounts) unapply() {
	a.change("paymentUnapply", "paymentId: "+a.anyOf(a.ask(pick(a.history, a.contracts), "payments { id }").List("payments.*.id")))
}

func (a *accounts) credit() {
	in := vars{"invoiceId": a.anyOf(a.askCustomer("invoices(first: 3) { nodes { id } }").List("invoices.nodes.*.id")), "reason": "Goodwill"}
	if !a.oneIn(3) {
		in["amount"] = a.amount()
	}
	a.try("invoiceCredit", in)
}

func (a *accounts) writeOff() {
	a.change("writeOffRecord", `input: {invoiceId: `+a.openInvoice()+`, reason: "Bad debt"}`)
}

func (a *accounts) undoWriteOff() {
	a.change("writeOffUndo", "adjustmentId: "+a.anyOf(a.ask(pick(a.history, a.contracts), "adjustments { id }").List("adjustments.*.id")))
}

func (a *accounts) statements(to string) (text string) {
	for _, id := range a.customers {
		text += a.client.Do(`query($id: ID!, $to: Date) {
			statement(customerId: $id, to: $to) { lines { day amount } closingBalance depositsHeld ageing { `+aged+` } }
			depositsHeld(customerId: $id, asOf: $to) { total } }`, vars{"id": id, "to": to}).String()
	}
	return text
}

const aged = "current days1To30 days31To60 days61To90 over90 credit total"

// check holds the balances, the ageing and the statements to each other, and to the model's cash.
func (a *accounts) check() {
	var balances, held, owed decimal.Decimal
	for _, id := range a.customers {
		j := a.client.Do(`query($id: ID!) {
			customer(id: $id) { balanceDue openItems { amount } }
			statement(customerId: $id) { closingBalance depositsHeld lines { amount } ageing { `+aged+` } }
			balancesByAge(filter: {customerId: $id}) { total { `+aged+` } }
			ageing(customerId: $id) { total { `+aged+` } }
			depositsHeld(customerId: $id) { total } }`, vars{"id": id})
		balance, ageing := j.Get("customer.balanceDue"), j.Str("statement.ageing")
		j.Want("statement.closingBalance", balance.String(), "statement.ageing.total", balance.String(),
			"balancesByAge.total", ageing, "ageing.total", ageing, "depositsHeld.total", j.Str("statement.depositsHeld"))
		if !sum(j.List("customer.openItems.*.amount")).Equal(num(balance)) || !sum(j.List("statement.lines.*.amount")).Equal(num(balance)) {
			a.Fatalf("the items or the lines do not add up to the balance: %s", j)
		}
		balances, held = balances.Add(num(balance)), held.Add(num(j.Get("depositsHeld.total")))
	}
	for _, c := range a.contracts {
		j := a.ask(c, "invoiced writtenOff depositHeld invoices(first: 500) { nodes { number total credited writtenOff lines { kind amount } } }")
		owed = owed.Add(num(j.Get("invoiced"))).Sub(num(j.Get("writtenOff")))
		if num(j.Get("depositHeld")).Sign() < 0 || num(j.Get("writtenOff")).Sign() < 0 {
			a.Fatalf("less than nothing is held or written off: %s", j)
		}
		a.checkNoMoreWentBack(j)
	}
	if want := owed.Sub(a.cash).Add(held); !balances.Equal(want) {
		a.Fatalf("the balances come to %s, but invoices, cash and deposits to %s", balances, want)
	}
}

// checkNoMoreWentBack is law 2 for credits. A clawback may give back what another contract's meter was billed.
func (a *accounts) checkNoMoreWentBack(contract apitest.JSON) {
	clawedBack := false
	for _, invoice := range contract.List("invoices.nodes") {
		clawedBack = clawedBack || slices.ContainsFunc(invoice.List("lines.*.kind"), func(kind apitest.JSON) bool { return kind.String() == "CLAWBACK" })
		if total := num(invoice.Get("total")); total.Sign() > 0 && num(invoice.Get("credited")).GreaterThan(total) && !hasCreditLine(invoice) {
			a.Fatalf("more than its total went back: %s", invoice)
		}
	}
	if !clawedBack && num(contract.Get("invoiced")).Sign() < 0 {
		a.Fatalf("the contract has had more back than it invoiced: %s", contract)
	}
}

// hasCreditLine finds the invoices on which one charge's reversal can exceed the total, because another is negative.
func hasCreditLine(invoice apitest.JSON) bool {
	return slices.ContainsFunc(invoice.List("lines.*.amount"), func(amount apitest.JSON) bool { return num(amount).Sign() < 0 })
}
