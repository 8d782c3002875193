package rental

// EventKind says what happened.
type EventKind string

// The kinds of event.
const (
	ContractOpened     EventKind = "CONTRACT_OPENED"
	ContractChanged    EventKind = "CONTRACT_CHANGED"
	ContractRenewed    EventKind = "CONTRACT_RENEWED"
	ContractEnded      EventKind = "CONTRACT_ENDED"
	LineAdded          EventKind = "LINE_ADDED"
	LineReturned       EventKind = "LINE_RETURNED"
	ReturnUndone       EventKind = "RETURN_UNDONE"
	EquipmentExchanged EventKind = "EQUIPMENT_EXCHANGED"
	OffRentChanged     EventKind = "OFF_RENT_CHANGED"
	ReadingRecorded    EventKind = "READING_RECORDED"
	ReadingCorrected   EventKind = "READING_CORRECTED"
	ChargeAssessed     EventKind = "CHARGE_ASSESSED"
	ChargeReversed     EventKind = "CHARGE_REVERSED"
	PeriodsRestated    EventKind = "PERIODS_RESTATED"
	InvoicePosted      EventKind = "INVOICE_POSTED"
	InvoiceReversed    EventKind = "INVOICE_REVERSED"
	PaymentRecorded    EventKind = "PAYMENT_RECORDED"
)

// Event is one entry of the feed. Ids rise in the order of commits, so a cursor misses nothing.
type Event struct {
	ID   ID
	Kind EventKind
	// At is when it happened, RecordedAt when it was keyed in.
	At         Time
	RecordedAt Time
	RecordedBy string
	// Summary says what happened, in words for a timeline.
	Summary     string
	ContractID  *ID
	EquipmentID *ID
	ReadingID   *ID
	InvoiceID   *ID
}

// EventFeedPage is a stretch of the feed. Cursor is how far the feed was searched.
type EventFeedPage struct {
	Nodes   []*Event
	Cursor  ID
	HasMore bool
}
