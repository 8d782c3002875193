package demo

import (
	"context"

	"meterbook/internal/rental"
	"meterbook/internal/service"
)

// sampleWebhook leaves a paused webhook with an invented log: the last few invoices got through, but for the very last.
// Nothing is sent.
func sampleWebhook(ctx context.Context, svc *service.Service) error {
	const logged = 8
	kinds := []rental.EventKind{rental.InvoicePosted, rental.InvoiceReversed}
	feed, err := svc.EventFeed(ctx, 0, kinds, rental.MaxPageSize)
	if err != nil {
		return err
	}
	first, last := feed.Nodes[len(feed.Nodes)-logged], feed.Nodes[len(feed.Nodes)-1]
	hook, err := svc.CreateWebhook(ctx, rental.WebhookCreateInput{
		URL: "https://books.larkspur.example/meterbook", Description: "Accounting system (sample, with an invented log)", Kinds: kinds,
	}, nil)
	if err != nil {
		return err
	}
	if _, err := svc.ReplayWebhook(ctx, rental.WebhookReplayInput{WebhookID: hook.ID, EventID: first.ID, AndLater: true}, nil); err != nil {
		return err
	}
	invent := func(_ context.Context, to *rental.Webhook, event *rental.Event) *rental.WebhookDelivery {
		delivery := &rental.WebhookDelivery{WebhookID: to.ID, EventID: event.ID, At: svc.Now(), HTTPStatus: new(204), Milliseconds: 84}
		if event.ID == last.ID {
			delivery.HTTPStatus, delivery.Fault = new(503), new("the receiver answered 503 Service Unavailable")
		}
		return delivery
	}
	if _, err := svc.SendWebhookBatch(ctx, hook.ID, invent); err != nil {
		return err
	}
	_, err = svc.UpdateWebhook(ctx, rental.WebhookUpdateInput{WebhookID: hook.ID, Paused: new(true)}, nil)
	return err
}
