package mailer_test

import (
	"log/slog"
	"strings"
	"testing"

	"meterbook/internal/demo"
	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/smtptest"
)

const (
	refusals    = ` userErrors { field code message } `
	sendInvoice = `mutation($in: InvoiceSendInput!, $key: String) { invoiceSend(input: $in, idempotencyKey: $key) { mail { id status to }` + refusals + `} }`
	setMail     = `mutation($in: MailSettingsUpdateInput!) { mailSettingsUpdate(input: $in) {` + refusals + `} }`
	ownAddress  = "accounts@first.example"
)

// dealer has six copiers that are due on 15 June. The first customer has an address, and the last has none.
type dealer struct {
	*apitest.API
	t           *testing.T
	smtp        *smtptest.Server
	first, last string
}

func newDealer(t *testing.T, api *apitest.API) *dealer {
	t.Helper()
	api.SetTime("2026-06-15T15:00:00Z")
	if err := demo.Copiers(api.Context(), api.Service, 6, 0, func(int) {}); err != nil {
		t.Fatal(err)
	}
	d := &dealer{API: api, t: t, smtp: smtptest.Start(t, smtptest.Plain)}
	ends := api.Do(`{ first: contract(number: "C-000001") { customer { id } } last: contract(number: "C-000006") { customer { id } } }`)
	d.first, d.last = ends.Str("first.customer.id"), ends.Str("last.customer.id")
	d.setAddress(d.first, ownAddress)
	api.Service.SetMail(connect(t, d.smtp.URL()), "https://billing.example")
	return d
}

func (d *dealer) setAddress(customer, address string) {
	d.Do(`mutation($in: CustomerUpdateInput!) { customerUpdate(input: $in) {`+refusals+`} }`,
		apitest.Vars{"in": apitest.Vars{"customerId": customer, "email": address}})
}

func input(fields apitest.Vars) apitest.Vars { return apitest.Vars{"in": fields} }

// deliver does what the workers would do now, and gives the messages that arrive.
func (d *dealer) deliver() []smtptest.Message {
	d.t.Helper()
	before := len(d.smtp.Taken())
	err := d.Service.ChaseReadings(d.t.Context())
	for found := true; found && err == nil; {
		found, err = d.Service.DeliverNextMail(d.t.Context(), slog.New(slog.NewTextHandler(d.t.Output(), nil)))
	}
	if err != nil {
		d.t.Fatal(err)
	}
	return d.smtp.Taken()[before:]
}

// deliverOne wants exactly one message, whose subject and text between them hold some phrases.
func (d *dealer) deliverOne(phrases ...string) smtptest.Message {
	d.t.Helper()
	got := d.deliver()
	if len(got) != 1 {
		d.t.Fatalf("%d messages arrived, want 1", len(got))
	}
	for _, phrase := range phrases {
		if !strings.Contains(got[0].Subject+got[0].Text, phrase) {
			d.t.Errorf("no %q in %s\n%s", phrase, got[0].Subject, got[0].Text)
		}
	}
	return got[0]
}

func (d *dealer) deliverNone() {
	d.t.Helper()
	if got := d.deliver(); len(got) > 0 {
		d.t.Fatalf("%q arrived", got[0].Subject)
	}
}

// holder is a client with nothing but a link's token.
func (d *dealer) holder(token string) apitest.Client { return apitest.NewClient(d.t, d.URL, token) }
