package scenario

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"meterbook/internal/access"
	"meterbook/internal/testing/apitest"
)

const accountFields = `customer { balanceDue credit openItems { amount invoice { id } } } receipt { id unapplied } payments { id } adjustments { id }`

// change runs an action on an account, and gives its whole payload.
func (b *business) change(name, fields string, args ...any) apitest.JSON {
	b.t.Helper()
	return b.Do(operation(name, fields, args...)).Get("answer")
}

// owes checks what is open, oldest first, after an action.
func owes(change apitest.JSON, amounts ...string) apitest.JSON {
	want := "[]"
	if len(amounts) > 0 {
		want = `["` + strings.Join(amounts, `","`) + `"]`
	}
	return change.Want("result.openItems.*.amount", want)
}

// invoiceFor opens a contract of its own, and invoices one month of it in advance.
func (b *business) invoiceFor(amount string) (contract, invoice string) {
	b.t.Helper()
	c := b.open(`kind: RECURRING, lines: [{description: "Cover", baseCharge: %q}]`, amount)
	return c.Str("id"), b.bill(c).Str("invoices.0.id")
}

func (b *business) ask(format string, args ...any) apitest.JSON {
	b.t.Helper()
	return b.Do(`{ it: ` + fmt.Sprintf(format, args...) + ` }`).Get("it")
}

func TestOneChequePaysThreeContractsAndBounces(t *testing.T) {
	each(t, "", func(b *business) {
		b.on("01-01")
		first, firstInvoice := b.invoiceFor("100")
		b.invoiceFor("200")
		_, third := b.invoiceFor("300")

		b.on("01-10")
		b.ask(`receiptRecordPreview(input: {customerId: %s, amount: "650"}) { preview { unapplied balanceDue payments { amount } } }`, b.customer).
			Want("preview.unapplied", "50.00", "preview.balanceDue", "-50.00", "preview.payments.*.amount", `["100.00","200.00","300.00"]`)
		cheque := b.change("receiptRecord", `customerId: %s, amount: "650", method: "Cheque", reference: "1042"`, b.customer)
		owes(cheque, "-50.00").Want("receipt.unapplied", "50.00", "result.balanceDue", "-50.00")
		b.ask(`contract(id: %s) { paid balanceDue payments { kind amount reference invoice { id } } }`, first).
			Want("paid", "100.00", "balanceDue", "0.00", "payments", `[{"amount":"100.00","invoice":{"id":"`+firstInvoice+`"},"kind":"PAYMENT","reference":"1042"}]`)
		b.ask(`invoices(filter: {unpaid: true}) { totalCount }`).Want("totalCount", "0")
		owes(b.change("creditRefund", `customerId: %s, amount: "20", method: "Cash"`, b.customer), "-30.00")

		b.on("02-15")
		id := cheque.Str("receipt.id")
		b.forbidsClerk("receiptVoid", `receiptId: %s, reason: "Bounced"`, id)
		b.refused("INVALID_INPUT", "receiptVoid", `receiptId: %s, reason: " "`, id)
		owes(b.change("receiptVoid", `receiptId: %s, reason: "Bounced"`, id), "100.00", "200.00", "300.00", "20.00").Want("receipt.unapplied", "0.00")
		b.refused("WRONG_STATUS", "receiptVoid", `receiptId: %s, reason: "Again"`, id)
		b.ask(`contract(id: %s) { paid payments { kind takesBack takenBack } }`, first).
			Want("paid", "0.00", "payments.*.kind", `["PAYMENT","REFUND"]`, "payments.*.takenBack", "[true,false]")
		b.ask(`invoices(filter: {overdue: true}) { totalCount }`).Want("totalCount", "3")

		// The refund that the bounce left uncovered comes off the next money first.
		const tick = `customerId: %s, amount: "150", allocations: [{invoiceId: %s, amount: %q}]`
		b.refused("INVALID_INPUT", "receiptRecord", tick, b.customer, third, "131").Want("field", "allocations.0.amount")
		b.refused("INVALID_INPUT", "receiptRecord", tick, b.customer, firstInvoice, "101")
		b.refused("NOT_FOUND", "receiptRecord", tick, b.customer, "999", "1")
		owes(b.change("receiptRecord", tick, b.customer, third, "130"), "100.00", "200.00", "170.00")

		// January still reads as it did.
		const statement = `statement(customerId: %s, %s) { openingBalance closingBalance lines { description amount } ageing { current days1To30 credit } }`
		b.ask(statement, b.customer, `from: "2025-01-02", to: "2025-01-31"`).
			Want("openingBalance", "600.00", "lines.*.amount", `["-650.00","20.00"]`, "closingBalance", "-30.00", "ageing.credit", "-30.00")
		b.ask(statement, b.customer, `from: "2025-02-01"`).
			Want("openingBalance", "-30.00", "lines.*.description", `["Payment voided","Payment"]`, "ageing.days1To30", "470.00")
		b.ask(`ageing(asOf: "2025-01-09") { total { current total } }`).Want("total.current", "600.00", "total.total", "600.00")
		b.ask(`receiptTotals(filter: {to: "2025-01-31"}) { method in out }`).
			Want("", `[{"in":"0.00","method":"Cash","out":"-20.00"},{"in":"650.00","method":"Cheque","out":"0.00"}]`)
		for path, want := range map[string]string{
			"/reports/receipts.csv":                   "Payment voided,Cheque,1042,-650.00",
			"/reports/ageing.csv?asOf=2025-01-09":     "600.00,0.00,0.00,0.00,0.00,0.00,600.00",
			"/reports/statements.csv?to=2025-01-31":   "Refund,Cash,,,20.00,-30.00",
			"/customers/" + b.customer + "/statement": "%PDF",
			"/customers/statements":                   "%PDF",
			"/receipts/" + id + "/pdf":                "%PDF",
		} {
			if got := string(b.Get(path).Body); !strings.Contains(got, want) {
				b.t.Errorf("%s has no %q in %.400q", path, want, got)
			}
		}
	})
}

func TestMoneyMovesBetweenInvoicesContractsAndCustomers(t *testing.T) {
	each(t, "", func(b *business) {
		b.on("01-01")
		first, firstInvoice := b.invoiceFor("100")
		_, second := b.invoiceFor("200")
		receipt := b.change("receiptRecord", `customerId: %s, amount: "100"`, b.customer).Str("receipt.id")
		owes(b.change("receiptMove", `receiptId: %s, allocations: []`, receipt), "-100.00", "100.00", "200.00")
		owes(b.change("receiptMove", `receiptId: %s, allocations: [{invoiceId: %s}]`, receipt, second), "100.00", "100.00")

		other := b.do("customerCreate", `name: "Sample Roofing"`).Str("id")
		moved := owes(b.change("receiptMove", `receiptId: %s, customerId: %s`, receipt, other), "-100.00")
		b.ask(`customer(id: %s) { balanceDue }`, b.customer).Want("balanceDue", "300.00")
		b.ask(`receiptTotals { net }`).Want("0.net", "100.00")
		b.Refused("WRONG_STATUS", `mutation { customerDelete(customerId: `+other+`) { userErrors { code } } }`)
		owes(b.change("receiptMove", `receiptId: %s, customerId: %s`, moved.Str("receipt.id"), b.customer), "200.00")

		// A credit note on the paid contract pays the other one, once, however many clerks try.
		b.do("invoiceCredit", `invoiceId: %s, amount: "40", reason: "Goodwill"`, firstInvoice)
		var clerks sync.WaitGroup
		answers := make([]apitest.JSON, 4)
		for n := range answers {
			clerk := b.As(access.RoleCounter)
			clerks.Go(func() { answers[n] = clerk.Try(operation("creditApply", `customerId: %s`, b.customer)) })
		}
		clerks.Wait()
		var applied []apitest.JSON
		for _, answer := range answers {
			if !answer.Refusal().Exists() {
				applied = append(applied, answer.Get("data.answer"))
			} else {
				answer.Refusal().Want("code", "WRONG_STATUS")
			}
		}
		if len(applied) != 1 {
			b.t.Fatalf("the credit was applied %d times", len(applied))
		}
		owes(applied[0], "160.00")
		b.ask(`contract(id: %s) { balanceDue }`, first).Want("balanceDue", "0.00")
		owes(b.change("paymentUnapply", `(paymentId: %s)`, applied[0].Str("payments.1.id")), "-40.00", "200.00")
	})
}

func TestADepositIsPlainToSee(t *testing.T) {
	each(t, "", func(b *business) {
		const figures = `contract(id: %s) { balanceDue depositHeld paidWithoutDeposits deposit { taken applied refunded held refundDue } }`
		deposit := func(taken, applied, refunded, held, due string) string {
			return fmt.Sprintf(`{"applied":%q,"held":%q,"refundDue":%q,"refunded":%q,"taken":%q}`, applied, held, due, refunded, taken)
		}
		c := b.hire(hireTerms, "")
		id := c.Str("id")
		b.do("paymentRecord", `contractId: %s, kind: DEPOSIT, amount: "1000"`, id)
		b.readAndBill(c, "02-03", "EX-1", "100")
		b.do("paymentRecord", `contractId: %s, amount: "900"`, id)

		b.on("02-04")
		b.do("paymentRecord", `contractId: %s, kind: REFUND, amount: "400"`, id)
		b.ask(figures, id).Want("balanceDue", "0.00", "depositHeld", "600.00", "deposit", deposit("1000.00", "0.00", "400.00", "600.00", "0.00"))

		b.on("02-05")
		invoice := b.back("EX-1", "100", "").Want("amountDue", "-400.00").Str("invoice.id")
		b.ask(figures, id).Want("deposit", deposit("1000.00", "200.00", "400.00", "0.00", "400.00"))
		b.refused("INVALID_INPUT", "depositRefund", `contractId: %s, amount: "400.01"`, id)
		b.change("depositRefund", `contractId: %s`, id)
		b.ask(figures, id).Want("balanceDue", "0.00", "paidWithoutDeposits", "900.00", "deposit", deposit("1000.00", "200.00", "800.00", "0.00", "0.00"))

		b.on("02-06")
		b.do("invoiceReverse", `invoiceId: %s, undoReturn: true`, invoice)
		for day, held := range map[string]string{"01-05": "0.00", "02-03": "1000.00", "02-04": "600.00", "02-05": "0.00", "02-06": "200.00"} {
			b.ask(`depositsHeld(asOf: "2025-%s") { total }`, day).Want("total", held)
		}

		// It bounces after most of it was handed back.
		b.change("receiptVoid", `receiptId: %s, reason: "Bounced"`, b.ask(`receipts(filter: {kind: DEPOSIT}) { nodes { id } }`).Str("nodes.0.id"))
		b.ask(figures, id).Want("balanceDue", "800.00", "depositHeld", "0.00")
	})
}
