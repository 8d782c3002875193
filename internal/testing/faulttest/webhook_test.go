//go:build unix

package faulttest

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

func TestAKillBetweenPostingAndSendingLosesNoWebhook(t *testing.T) {
	t.Parallel()
	dbtest.Each(t, func(t *testing.T, target string) {
		var killed atomic.Bool
		taken := make(chan []byte, 10)
		receiver := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			if !killed.Load() { // should the first server be quick enough to send
				w.WriteHeader(http.StatusServiceUnavailable)
				return
			}
			taken <- body
		}))
		defer receiver.Close()

		first := serve(t, target, "--allow-private-destinations")
		client := apitest.NewClient(t, first.url, apitest.AdminKey)
		client.Do(`mutation { equipmentCreate(input: {unitNumber: "GN-1", meters: [{name: "Hours", kind: HOURS, current: "0"}]}) { userErrors { message } } }`)
		secret := client.Do(`mutation { webhookCreate(input: {url: "` + receiver.URL + `"}) { secret } }`).Str("webhookCreate.secret")
		reading := client.Do(`mutation { readingRecord(input: {unitNumber: "GN-1", value: "0.1", confirm: true}) { reading { id } userErrors { message } } }`).
			Str("readingRecord.reading.id")
		first.kill()
		killed.Store(true)

		second := serve(t, target, "--allow-private-destinations")
		select {
		case body := <-taken:
			apitest.Parse(t, body).Want("type", "reading.recorded", "data.readingId", reading)
		case <-time.After(time.Minute):
			t.Error("the event never came")
		}
		second.stop(t)
		if strings.Contains(first.log()+second.log(), secret) {
			t.Error("the secret is in the log")
		}
	})
}
