package webhook

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"meterbook/internal/outbound"
	"meterbook/internal/rental"
)

// maxFault cuts an error that quotes what a receiver sent.
const maxFault = 300

var limits = outbound.Limits{Time: 15 * time.Second, Bytes: 64 << 10}

// Send makes one attempt, and says how it went.
func Send(ctx context.Context, client *outbound.Client, to *rental.Webhook, event *rental.Event, now rental.Time) *rental.WebhookDelivery {
	delivery := &rental.WebhookDelivery{WebhookID: to.ID, EventID: event.ID, At: now}
	started := time.Now()
	status, header, err := post(ctx, client, to.URL, event, to.SigningSecrets(now))
	delivery.Milliseconds = int(time.Since(started).Milliseconds())
	if err != nil {
		fault := outbound.Describe(err)
		delivery.Fault = new(strings.ToValidUTF8(fault[:min(len(fault), maxFault)], ""))
		return delivery
	}
	delivery.HTTPStatus = &status
	delivery.Fault = faultOf(status)
	delivery.RetryAfter = rental.Time(outbound.RetryAfter(header) / time.Second)
	return delivery
}

func post(ctx context.Context, client *outbound.Client, url string, event *rental.Event, secrets []string) (int, http.Header, error) {
	body, err := Body(event)
	if err != nil {
		return 0, nil, fmt.Errorf("encoding the event: %w", err)
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, url, bytes.NewReader(body))
	if err != nil {
		return 0, nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "Meterbook")
	if err := sign(request.Header, "evt_"+event.ID.String(), body, secrets); err != nil {
		return 0, nil, err
	}
	response, err := client.HTTP(limits).Do(request)
	if err != nil {
		return 0, nil, err
	}
	// The status alone decides. The body is read so that the connection can be used again, and is never kept.
	_, _ = io.Copy(io.Discard, response.Body)
	_ = response.Body.Close()
	return response.StatusCode, response.Header, nil
}

func faultOf(status int) *string {
	if status/100 == 2 {
		return nil
	}
	fault := strings.TrimSpace(fmt.Sprintf("the receiver answered %d %s", status, http.StatusText(status)))
	if status/100 == 3 {
		fault += ". Redirects are not followed: give the final address"
	}
	return &fault
}
