package mailer_test

import (
	"slices"
	"strings"
	"testing"

	"meterbook/internal/mailer"
	"meterbook/internal/testing/smtptest"
)

func connect(t *testing.T, url string) *mailer.Server {
	t.Helper()
	server, err := mailer.ParseServer(url, "billing@dealer.example")
	if err != nil {
		t.Fatal(err)
	}
	return server
}

func TestABadURLIsRefusedWithoutBeingRepeated(t *testing.T) {
	for url, want := range map[string]string{
		"smtp://u:hunter2@mail.example?tls=off":  "loopback only",
		"smtps://u:hunter2@127.0.0.1?tls=off":    "only with smtp://",
		"smtp://u:hunter2@127.0.0.1?tls=maybe":   "only be off",
		"smtp://u:hunter2@127.0.0.1?verify=no":   "only options",
		"smtp://u:hunter2@127.0.0.1:99999":       "port",
		"smtp://u:hunter2@127.0.0.1?timeout=-1s": "timeout",
		"smtp://u:hunter2/@127.0.0.1":            "percent-encoded",
		"http://u:hunter2@127.0.0.1":             "must look like",
	} {
		_, err := mailer.ParseServer(url, "billing@dealer.example")
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%s: %v", url, err)
		}
	}
	if _, err := mailer.ParseServer("smtp://127.0.0.1", ""); err == nil {
		t.Error("it took a blank sender")
	}
}

func TestMailNeedsTLSThatItTrustsAndTheRightPassword(t *testing.T) {
	plain, upgrading, implicit := smtptest.Start(t, smtptest.Plain), smtptest.Start(t, smtptest.StartTLS), smtptest.Start(t, smtptest.ImplicitTLS)
	const account = smtptest.User + ":" + smtptest.Password + "@"
	for url, want := range map[string]string{
		"smtp://" + account + upgrading.Address + "?ca=" + upgrading.CAFile: "",
		"smtps://" + account + implicit.Address + "?ca=" + implicit.CAFile:  "",
		"smtp://" + plain.Address:                                                 "STARTTLS",
		"smtp://" + account + upgrading.Address:                                   "certificate",
		"smtps://" + account + implicit.Address:                                   "certificate",
		"smtp://billing:hunter2@" + upgrading.Address + "?ca=" + upgrading.CAFile: "The password [hidden] is wrong",
	} {
		fault := connect(t, url).Send(t.Context(), &mailer.Message{ID: "1", To: "a@customer.example", Subject: "Hello", Body: "Hello"})
		if (fault == nil) != (want == "") || fault != nil && !strings.Contains(fault.Message, want) {
			t.Errorf("%s: %+v, want %q", url, fault, want)
		}
	}
	if got := []int{len(plain.Taken()), len(upgrading.Taken()), len(implicit.Taken())}; !slices.Equal(got, []int{0, 1, 1}) {
		t.Errorf("the servers took %v", got)
	}
}

func TestASlowServerIsGivenUpOnForNow(t *testing.T) {
	server := smtptest.Start(t, smtptest.Plain)
	server.OnData(func(smtptest.Message) error {
		<-t.Context().Done()
		return nil
	})
	fault := connect(t, server.URL()+"&timeout=100ms").Send(t.Context(), &mailer.Message{ID: "1", To: "a@customer.example", Body: "Hello"})
	if fault == nil || fault.Lasting || !strings.Contains(fault.Message, "in time") {
		t.Errorf("the fault is %+v", fault)
	}
}

func TestALineBreakInANameStaysOutOfTheHeaders(t *testing.T) {
	const name = "Acme\r\nBcc: other@elsewhere.example\r\n\r\nX"
	server := smtptest.Start(t, smtptest.Plain)
	fault := connect(t, server.URL()).Send(t.Context(), &mailer.Message{
		ID: "1", To: "=?utf-8?q?Acme=0D=0ABcc=3A_other?= <a@customer.example>", ReplyTo: "=?utf-8?q?a=0D=0Ab?= <office@dealer.example>",
		Sender: name, Subject: "Invoice from " + name, Body: "To " + name, PDF: []byte("%PDF"), PDFName: "INV\r\n\"1",
	})
	if fault != nil {
		t.Fatal(fault)
	}
	got := server.Taken()[0]
	from, err := got.Header.AddressList("From")
	if err != nil || from[0].Name != "Acme Bcc: other@elsewhere.example X" || got.Subject != "Invoice from "+from[0].Name {
		t.Errorf("from %v (%v), about %q", from, err, got.Subject)
	}
	if got.Header.Get("Bcc") != "" || got.Header.Get("To") != "<a@customer.example>" || got.Header.Get("Reply-To") != "<office@dealer.example>" {
		t.Errorf("the headers are %v", got.Header)
	}
	if !slices.Equal(got.Recipients, []string{"a@customer.example"}) || string(got.Files["INV---1.pdf"]) != "%PDF" {
		t.Errorf("it went to %v with %q", got.Recipients, got.Files)
	}
}
