package resolvers

import (
	"context"

	"meterbook/graph"
	"meterbook/graph/model"
	"meterbook/internal/rental"
	"meterbook/internal/webhook"
)

type (
	webhookResolver         struct{ *Resolver }
	webhookDeliveryResolver struct{ *Resolver }
)

// Webhook implements graph.ResolverRoot.
func (r *Resolver) Webhook() graph.WebhookResolver { return webhookResolver{r} }

// WebhookDelivery implements graph.ResolverRoot.
func (r *Resolver) WebhookDelivery() graph.WebhookDeliveryResolver { return webhookDeliveryResolver{r} }

func (queryResolver) Webhooks(ctx context.Context) ([]*rental.Webhook, error) {
	return viewOf(ctx).Webhooks()
}

func (queryResolver) Webhook(ctx context.Context, id rental.ID) (*rental.Webhook, error) {
	return viewOf(ctx).Webhook(id)
}

func (webhookResolver) Kinds(_ context.Context, w *rental.Webhook) ([]rental.EventKind, error) {
	return w.Kinds, nil
}

func (webhookResolver) WaitingCount(ctx context.Context, w *rental.Webhook) (int, error) {
	return viewOf(ctx).WaitingEvents(w)
}

func (r webhookResolver) NextEvent(ctx context.Context, w *rental.Webhook) (*rental.Event, error) {
	return r.svc.NextWebhookEvent(ctx, w)
}

func (webhookResolver) Deliveries(
	ctx context.Context, w *rental.Webhook, failedOnly bool, first int, after *string,
) (*rental.WebhookDeliveryConnection, error) {
	return viewOf(ctx).WebhookDeliveries(w.ID, failedOnly, pageOf(first, after))
}

func (webhookDeliveryResolver) Event(ctx context.Context, d *rental.WebhookDelivery) (*rental.Event, error) {
	return follow(ctx, viewOf(ctx).Events(), d, func(d *rental.WebhookDelivery) *rental.ID { return &d.EventID })
}

func (r webhookDeliveryResolver) Body(ctx context.Context, d *rental.WebhookDelivery) (string, error) {
	event, err := r.Event(ctx, d)
	if err != nil {
		return "", err
	}
	body, err := webhook.Body(event)
	return string(body), err
}

func (r mutationResolver) WebhookCreate(
	ctx context.Context, input rental.WebhookCreateInput, key *string,
) (*model.WebhookSecretPayload, error) {
	return webhookSecretPayload(r.svc.CreateWebhook(ctx, input, key))
}

func (r mutationResolver) WebhookSecretRotate(
	ctx context.Context, input rental.WebhookSecretRotateInput, key *string,
) (*model.WebhookSecretPayload, error) {
	return webhookSecretPayload(r.svc.RotateWebhookSecret(ctx, input, key))
}

func (r mutationResolver) WebhookUpdate(ctx context.Context, input rental.WebhookUpdateInput, key *string) (*model.WebhookPayload, error) {
	return webhookPayload(r.svc.UpdateWebhook(ctx, input, key))
}

func (r mutationResolver) WebhookReplay(ctx context.Context, input rental.WebhookReplayInput, key *string) (*model.WebhookPayload, error) {
	return webhookPayload(r.svc.ReplayWebhook(ctx, input, key))
}

func (r mutationResolver) WebhookSkip(ctx context.Context, input rental.WebhookSkipInput, key *string) (*model.WebhookPayload, error) {
	return webhookPayload(r.svc.SkipWebhookEvent(ctx, input, key))
}

func (r mutationResolver) WebhookDelete(ctx context.Context, input rental.WebhookDeleteInput, key *string) (*model.DeletePayload, error) {
	id, err := r.svc.DeleteWebhook(ctx, input, key)
	refused, err := userErrors(err)
	return &model.DeletePayload{DeletedID: id, UserErrors: refused}, err
}

func webhookPayload(hook *rental.Webhook, err error) (*model.WebhookPayload, error) {
	refused, err := userErrors(err)
	return &model.WebhookPayload{Webhook: hook, UserErrors: refused}, err
}

// webhookSecretPayload is only for the two actions that make a secret.
func webhookSecretPayload(hook *rental.Webhook, err error) (*model.WebhookSecretPayload, error) {
	refused, err := userErrors(err)
	payload := &model.WebhookSecretPayload{Webhook: hook, UserErrors: refused}
	if hook != nil && hook.Secret != "" {
		payload.Secret = &hook.Secret
	}
	return payload, err
}
