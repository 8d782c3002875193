package rental

import "github.com/shopspring/decimal"

// CheckOutWarningCode says what a clerk should know before something is promised or goes out.
type CheckOutWarningCode string

// The warnings of a check-out.
const (
	OnCreditHold    CheckOutWarningCode = "CREDIT_HOLD"
	OverCreditLimit CheckOutWarningCode = "CREDIT_LIMIT"
	UnitPromised    CheckOutWarningCode = "UNIT_NOT_FREE"
	Overbooked      CheckOutWarningCode = "OVERBOOKED"
	PastDue         CheckOutWarningCode = "PAST_DUE"
	ServiceIsDue    CheckOutWarningCode = "SERVICE_DUE"
)

// CheckOutWarning is one thing that a clerk should know.
type CheckOutWarning struct {
	Code    CheckOutWarningCode
	Message string
	// NeedsConfirmation says that the action is refused unless it is confirmed.
	NeedsConfirmation bool
	// NeedsBillingRole says that the counter role cannot confirm it.
	NeedsBillingRole bool
}

// CheckOutWarningsInput is a check-out or a reservation as far as it has been typed.
type CheckOutWarningsInput struct {
	// It starts from a stored draft, or from a form that has not been stored.
	ContractID *ID
	Contract   *ContractInput
	// OutAt and DueBackAt default to the draft's.
	OutAt, DueBackAt *Time
	Units            []UnitAssignmentInput
	Deposit          *decimal.Decimal
	// Reserving asks about contractReserve in place of contractOpen.
	Reserving bool
}
