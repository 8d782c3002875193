package rental

// WebhookCreateInput is a new webhook.
type WebhookCreateInput struct {
	// URL is where events are posted.
	URL string
	// Description says what it is for.
	Description string
	// Kinds are the events to send. None is all.
	Kinds []EventKind
}

// WebhookUpdateInput changes a webhook. What is nil stays.
type WebhookUpdateInput struct {
	// WebhookID is the webhook.
	WebhookID ID
	// URL is a new address, which also gets the events that are waiting.
	URL *string
	// Description says what it is for.
	Description *string
	// Kinds are the events to send. An empty list is all.
	Kinds []EventKind
	// Paused stops the sending, or takes it up where it stopped.
	Paused *bool
}

// WebhookSecretRotateInput asks for a new secret.
type WebhookSecretRotateInput struct {
	// WebhookID is the webhook.
	WebhookID ID
	// KeepOld lets the old secret sign too, for a day.
	KeepOld bool
}

// WebhookReplayInput asks for events to be sent again.
type WebhookReplayInput struct {
	// WebhookID is the webhook.
	WebhookID ID
	// EventID is the event to send, or the first of them.
	EventID ID
	// AndLater sends every later event again too.
	AndLater bool
}

// WebhookSkipInput gives up on the event that is next in line.
type WebhookSkipInput struct {
	// WebhookID is the webhook.
	WebhookID ID
	// EventID names that event, so that a second click cannot skip another.
	EventID ID
}

// WebhookDeleteInput names a webhook to delete.
type WebhookDeleteInput struct {
	// WebhookID is the webhook.
	WebhookID ID
}
