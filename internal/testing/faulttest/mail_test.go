//go:build unix

package faulttest

import (
	"strings"
	"testing"
	"time"

	"meterbook/db"
	"meterbook/internal/demo"
	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
	"meterbook/internal/testing/smtptest"
)

func TestAKillBetweenPostingAndSendingLosesNoMail(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, target string) {
		const invoices = 5
		direct := apitest.Start(t, target)
		if err := demo.Copiers(direct.Context(), direct.Service, invoices, 0, func(int) {}); err != nil {
			t.Fatal(err)
		}
		smtp := smtptest.Start(t, smtptest.Plain)
		smtp.OnData(func(smtptest.Message) error {
			<-t.Context().Done()
			return smtptest.Refusal(451, "Too late")
		})
		start := func() (*process, apitest.Client) {
			cmd := program(t, target, "serve", "--listen", "127.0.0.1:0", "--public-url", "https://billing.example")
			cmd.Env = append(cmd.Env, "METERBOOK_SMTP_URL="+smtp.URL(), "METERBOOK_MAIL_FROM=billing@dealer.example")
			p := launch(t, cmd)
			return p, apitest.NewClient(t, p.url, apitest.AdminKey)
		}
		await := func(api apitest.Client, query, path, want string) {
			t.Helper()
			for deadline := time.Now().Add(time.Minute); api.Do(query).Str(path) != want && time.Now().Before(deadline); {
				time.Sleep(20 * time.Millisecond)
			}
			api.Do(query).Want(path, want)
		}

		first, api := start()
		api.Do(`mutation($id: ID!) {
			customerUpdate(input: {customerId: $id, email: "accounts@customer.example"}) { userErrors { message } }
			mailSettingsUpdate(input: {onPosting: CYCLE}) { userErrors { message } }
			billingRunStart(input: {}) { userErrors { message } } }`,
			apitest.Vars{"id": api.Do(`{ customers { nodes { id } } }`).Str("customers.nodes.0.id")})
		// The run ends although the mail server hangs. By then the oldest mail is in hand, and the newest is not begun.
		await(api, `{ billingRuns { nodes { status } } }`, "billingRuns.nodes.0.status", "FINISHED")
		await(api, `{ mails { nodes { attempts } } }`, "mails.nodes.4.attempts", "1")
		first.kill()

		// This stands for the seconds in which the dead process's claims run out.
		if err := direct.DB.Write(t.Context(), func(tx *db.Tx) error {
			return tx.Script(`UPDATE mails SET claimed_until = claimed_until - 12`)
		}); err != nil {
			t.Fatal(err)
		}
		smtp.OnData(nil)
		second, api := start()
		await(api, `{ mails(filter: {status: SENT}) { totalCount } }`, "mails.totalCount", "5")
		subjects := map[string]bool{}
		for _, m := range smtp.Taken() {
			subjects[m.Subject] = true
			apitest.NewClient(t, second.url, m.Token()).Get("/customer/api/invoices/1").JSON().Want("number", "INV-000001")
			if strings.Contains(first.log()+second.log(), m.Token()) {
				t.Error("a link's token is in the log")
			}
		}
		if len(subjects) != invoices || len(smtp.Taken()) != invoices {
			t.Errorf("%d messages arrived, about %v", len(smtp.Taken()), subjects)
		}
		second.stop(t)
	})
}
