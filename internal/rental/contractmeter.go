package rental

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

// ContractMeter bills usage: that of one line's meter, or as a pool that of its members.
type ContractMeter struct {
	ID         ID
	ContractID ID
	// LineID and MeterID are nil for a pool. MeterID follows the unit now on the line.
	LineID  *ID
	MeterID *ID
	Name    string
	Kind    MeterKind
	// Precision is the decimals that quantities are rounded to.
	Precision int
	// RatePlanID is the named plan that Plan was copied from, if any.
	RatePlanID *ID
	Plan       Plan
	// RentAllowance takes the allowance from the rent rates charged instead of the plan.
	RentAllowance bool
	// PoolID is the pool that this meter is in. Each of its units counts Weight times there.
	PoolID *ID
	Weight decimal.Decimal
	// ShortfallOnly makes a pool bill only its unders, while its members bill their own usage.
	ShortfallOnly bool
	// WarningLevel is the usage in a period that is flagged. A reading that passes Maximum needs confirming.
	WarningLevel *decimal.Decimal
	Maximum      *decimal.Decimal
	// Choices are the service credits and "leave open" choices, each dated into its period.
	Choices  PeriodChoices
	StartsAt *Time
	EndsAt   *Time

	// BilledTo is where the next period starts.
	BilledTo *Time
	// WaitedTo is the end of the last period that passed with no reading.
	WaitedTo *Time
	// Settled means billed to the very end.
	Settled      bool
	Carried      Carried
	LastChargeID *ID

	// The rest is projected for reports. DueOn is the next bill date, and Unbilled the overage
	// that readings have earned since the last charge.
	DueOn    *calc.Date
	Unbilled calc.Amount
	ClassID  *ID
	// ReadAt is the running meter's latest real reading. ReadingDueOn is its next bill date, or
	// its pool's, while no reading in hand would close that period.
	ReadAt       *Time
	ReadingDueOn *calc.Date

	// PoolSince is set with the pool and the weight. They hold for the periods that end after it,
	// and each earlier period keeps those that it was billed with.
	PoolSince *Time
	// RestateFrom and RestateCause are as on a line.
	RestateFrom  *Time
	RestateCause string
}

// IsPool reports whether the meter is the contract's rather than a line's.
func (m *ContractMeter) IsPool() bool { return m.LineID == nil }

// Carried is what a meter's last charge handed on.
type Carried struct {
	calc.Carry
	// Allowance is how much of the rent rates' allowance earlier periods were given.
	Allowance decimal.Decimal `json:"allowance,omitzero"`
	// Grants counts the yearly or term allowances given so far.
	Grants int `json:"grants,omitempty"`
}

// PeriodChoices are kept for good, so that billing a period again makes the same choices.
type PeriodChoices []PeriodChoice

// PeriodChoice is a grant of service credits, or a choice of "leave open", for the period that At lies in.
type PeriodChoice struct {
	At        Time            `json:"at"`
	Credits   decimal.Decimal `json:"credits,omitzero"`
	LeaveOpen *bool           `json:"leaveOpen,omitempty"`
	Note      string          `json:"note,omitempty"`
	// Partner is set on credits that moved between a meter and its pool. It is the other of the two.
	Partner *ID `json:"partner,omitempty"`
	// PoolEnded marks credits that moved because the pool ended. They move back if that is undone.
	PoolEnded bool `json:"poolEnded,omitempty"`
}

// MeterSpan is one meter's stay under a contract meter. It points at readings by their place.
type MeterSpan struct {
	ID              ID
	ContractID      ID
	ContractMeterID ID
	MeterID         ID
	StartsAt        Time
	EndsAt          *Time
	// FirstReading is meter out. LastReading is meter in, and nil until the stay has one.
	FirstReading ID
	LastReading  *ID
	// BilledReading is shared by the meter and its pool, so no usage can be billed by both.
	// A shortfall-only pool prices no usage and counts from PooledReading.
	BilledReading ID
	PooledReading ID
	// UnbilledSince is the time of the earliest reading that billing still needs.
	UnbilledSince Time
	// BilledUntil is the time of the latest reading that a current charge counts to.
	BilledUntil Time
	// JoinedUntil is the end of the last charge that priced several periods as one for want of a
	// reading. A reading that turns up for an earlier time may part them.
	JoinedUntil Time
}

// Finished reports whether the span has ended and all its usage is billed.
func (s *MeterSpan) Finished() bool {
	return s.LastReading != nil && s.BilledReading == *s.LastReading && s.PooledReading == *s.LastReading
}

// RunningUsage is a meter's open period, priced on its latest readings.
type RunningUsage struct {
	PeriodStart, PeriodEnd Time
	// Used is the open period's own usage, whatever the mode.
	Used           decimal.Decimal
	Calculation    *calc.MeterCalculation
	OverWarning    bool
	OverMaximum    bool
	ServiceCredits decimal.Decimal
	// UndersAvailable and OversAvailable are what this period may claw back.
	UndersAvailable, OversAvailable decimal.Decimal
}
