package mailer_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"meterbook/db"
	"meterbook/internal/rental"
	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/smtptest"
)

func TestDocumentsGoWithTheirPDFsAndFailuresCanBeSentAgain(t *testing.T) {
	t.Parallel()
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		api.Refused("WRONG_STATUS", sendInvoice, input(apitest.Vars{"invoiceId": 1}))
		d := newDealer(t, api)
		run := api.Bill(rental.BillingRunStartInput{})
		d.deliverNone()
		d.Refused("INVALID_INPUT", sendInvoice, input(apitest.Vars{"invoiceId": 1, "to": "a@b.example\r\nBcc: c@d.example"}))
		d.Refused("INVALID_INPUT", sendInvoice, input(apitest.Vars{"invoiceId": 6}))
		d.Refused("NOT_FOUND", sendInvoice, input(apitest.Vars{"invoiceId": 99}))

		for range 2 {
			d.Do(sendInvoice, apitest.Vars{"key": "once", "in": apitest.Vars{"invoiceId": 1, "to": "a@b.example, C <c@d.example>"}}).
				Want("invoiceSend.mail.status", "QUEUED")
		}
		got := d.deliverOne("Invoice INV-000001", "due on Jul 15, 2026", "https://billing.example/customer/#")
		if !slices.Equal(got.Recipients, []string{"a@b.example", "c@d.example"}) || !bytes.HasPrefix(got.Files["INV-000001.pdf"], []byte("%PDF")) {
			t.Errorf("it went to %v with %d files", got.Recipients, len(got.Files))
		}
		// Those addresses are not the customer's, so their link opens that invoice alone.
		d.holder(got.Token()).Get("/customer/api/account").JSON().Want("invoices.*.number", `["INV-000001"]`, "meters", "[]")

		const sendRun = `mutation($in: BillingRunSendInput!) { billingRunSend(input: $in) { round { queued noAddress alreadySent }` + refusals + `} }`
		ofRun := input(apitest.Vars{"billingRunId": run.ID})
		d.Do(sendRun, ofRun).Get("billingRunSend.round").Want("queued", "4", "noAddress", "1", "alreadySent", "1")
		d.deliver()
		const standing = `{ billingRuns { nodes { mail { sent failed } } } mails(filter: {needsAttention: true}) { totalCount } }`
		d.Do(standing).Want("billingRuns.nodes.0.mail.sent", "5", "billingRuns.nodes.0.mail.failed", "1", "mails.totalCount", "1")

		d.setAddress(d.last, "accounts@last.example")
		d.Do(sendRun, ofRun).Get("billingRunSend.round").Want("queued", "1", "alreadySent", "5")
		const latest = `{ mails(first: 1) { nodes { id status attempts fault } } }`
		d.smtp.OnData(func(smtptest.Message) error { return smtptest.Refusal(451, "Try later") })
		d.deliverNone()
		d.Do(latest).Get("mails.nodes.0").Want("status", "QUEUED", "attempts", "1")
		d.smtp.OnData(func(m smtptest.Message) error { return smtptest.Refusal(550, "Spam: "+m.Token()) })
		d.SetTime("2026-06-15T15:01:00Z")
		d.deliverNone()
		failed := d.Do(latest).Get("mails.nodes.0").Want("status", "FAILED", "attempts", "2")
		if !strings.Contains(failed.Str("fault"), "Spam: [hidden]") {
			t.Errorf("the fault is %q", failed.Str("fault"))
		}
		d.smtp.OnData(nil)
		d.Do(`mutation($in: MailResendInput!) { mailResend(input: $in) {`+refusals+`} }`, input(apitest.Vars{"mailId": failed.Str("id")}))
		d.deliverOne("INV-000006")
		d.Do(standing).Want("billingRuns.nodes.0.mail.sent", "6", "mails.totalCount", "0")

		receipt := d.Do(`mutation($id: ID!) { receiptRecord(input: {customerId: $id, amount: "25", method: "Card"}) { receipt { id }`+refusals+`} }`,
			apitest.Vars{"id": d.first}).Str("receiptRecord.receipt.id")
		contract := d.Do(`{ contract(number: "C-000001") { id } }`).Str("contract.id")
		for _, c := range []struct{ action, field, id, phrase string }{
			{"receiptSend", "receiptId", receipt, "your payment of"},
			{"agreementSend", "contractId", contract, "Agreement C-000001"},
			{"statementSend", "customerId", d.first, "Statement to Jun 15, 2026"},
		} {
			d.Do(fmt.Sprintf(`mutation { %s(input: {%s: %s}) {%s} }`, c.action, c.field, c.id, refusals))
			if got := d.deliverOne(c.phrase); len(got.Files) != 1 || !slices.Equal(got.Recipients, []string{ownAddress}) {
				t.Errorf("%s went to %v with %d files", c.action, got.Recipients, len(got.Files))
			}
		}
		d.Do(`mutation { statementsSend { round { queued alreadySent }`+refusals+`} }`).Get("statementsSend.round").Want("queued", "1", "alreadySent", "1")

		stored := d.Do(`{ mails { nodes { body fault demoLink } } auditTrail { nodes { input } } }`).String()
		for _, m := range d.smtp.Taken() {
			if m.Token() != "" && strings.Contains(stored, m.Token()) {
				t.Errorf("the token of %q can be read again", m.Subject)
			}
		}
	})
}

func TestAPostingAndItsMailStandOrFallTogether(t *testing.T) {
	t.Parallel()
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		d := newDealer(t, api)
		d.Do(setMail, input(apitest.Vars{"onPosting": "ALL"}))
		api.Bill(rental.BillingRunStartInput{DryRun: true})
		d.deliverNone()
		api.Bill(rental.BillingRunStartInput{})
		if got := d.deliver(); len(got) != 5 {
			t.Errorf("%d invoices arrived, want 5", len(got))
		}
		d.Do(`{ mails(filter: {status: FAILED}) { nodes { title } } }`).Want("mails.nodes.*.title", `["Invoice INV-000006"]`)

		// The audit entry is a posting's last write, so without its table the posting is rolled back after its mail is queued.
		rename := func(from, to string) {
			if err := api.DB.Write(t.Context(), func(tx *db.Tx) error { return tx.Script("ALTER TABLE " + from + " RENAME TO " + to) }); err != nil {
				t.Fatal(err)
			}
		}
		const reverse = `mutation { invoiceReverse(input: {invoiceId: 1, note: "Keyed twice"}) {` + refusals + `} }`
		rename("audit_entries", "out_of_reach")
		d.Try(reverse).Want("errors.0.extensions.code", "INTERNAL")
		rename("out_of_reach", "audit_entries")
		d.deliverNone()
		d.Do(reverse)
		d.deliverOne("Credit note CN-000007", "in your favor")
	})
}
