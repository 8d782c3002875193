package rental

import "github.com/shopspring/decimal"

// FeedSignIn is how a feed proves who is asking.
type FeedSignIn string

// The ways of signing in to a provider.
const (
	BasicSignIn  FeedSignIn = "BASIC"
	BearerSignIn FeedSignIn = "BEARER"
	OAuthSignIn  FeedSignIn = "OAUTH2"
)

// FeedQuietMinutes is the least time between two polls. One provider allows no more for each address.
const FeedQuietMinutes = 15

// TelematicsFeed is a provider's ISO 15143-3 fleet, which is polled for readings.
type TelematicsFeed struct {
	ID ID
	// Name is what the business calls it.
	Name string
	// URL is the fleet's address. A page's number takes the place of {page}, or else ends the path.
	URL string `db:"url"`
	// SignIn says what Username and Secret are.
	SignIn FeedSignIn
	// Username is Basic's user or OAuth's client id.
	Username string
	// Secret is the password, token or client secret. JSON leaves it out, so no stored answer has it.
	Secret string `json:"-"`
	// TokenURL and Scope are OAuth's.
	TokenURL string `db:"token_url"`
	Scope    string
	// FirstPage is 0 or 1. Nil tries both.
	FirstPage *int
	// EveryMinutes is the time from one poll to the next.
	EveryMinutes int
	// PostClean posts the readings that pass every check. Otherwise all wait in their batch.
	PostClean bool
	// Paused stops the polling.
	Paused bool
	// NextPollAt is when the next poll is due. It is never before QuietUntil.
	NextPollAt Time
	// QuietUntil is the earliest that the provider may be asked again.
	QuietUntil Time
	// ResumePage is where the next poll starts, after one that was told to slow down.
	ResumePage *int
	// LastSuccessAt is when a poll last reached the fleet's end.
	LastSuccessAt *Time
	// Fault says why the last poll failed, at FaultAt. Both are nil if it did not.
	Fault   *string
	FaultAt *Time
	// LastBatchID is the batch of the last poll that brought anything new.
	LastBatchID *ID
}

// TelematicsFeedInput adds a feed or changes one. Nil leaves a field as it is.
type TelematicsFeedInput struct {
	// FeedID is nil for a new feed.
	FeedID   *ID         `json:"feedId,omitzero"`
	Name     *string     `json:"name,omitzero"`
	URL      *string     `json:"url,omitzero"`
	SignIn   *FeedSignIn `json:"signIn,omitzero"`
	Username *string     `json:"username,omitzero"`
	// Secret has no JSON, which keeps it out of the audit trail.
	Secret       *string `json:"-"`
	TokenURL     *string `json:"tokenUrl,omitzero"`
	Scope        *string `json:"scope,omitzero"`
	FirstPage    *int    `json:"firstPage,omitzero"`
	EveryMinutes *int    `json:"everyMinutes,omitzero"`
	PostClean    *bool   `json:"postClean,omitzero"`
	Paused       *bool   `json:"paused,omitzero"`
}

// FeedCounter is the last that a feed said of one counter of one machine.
type FeedCounter struct {
	FeedID ID
	// Counter is the machine's identifiers and the counter's name, as the provider gives them.
	Counter string
	// MeterID is nil unless the counter is surely that meter's.
	MeterID *ID
	// Given is the tracker's own count, in Measure, at ReadAt.
	Given   decimal.Decimal
	Measure string
	ReadAt  Time
	// BatchedAt is the time of the last count that went into a batch.
	BatchedAt Time
}

// FeedCount is a tracker's latest count, as the meter's dial would show it. It need not have been posted.
type FeedCount struct {
	Value  decimal.Decimal
	ReadAt Time
}
