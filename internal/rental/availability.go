package rental

import (
	"math"
	"slices"

	"meterbook/internal/calc"
)

// Forever ends a commitment whose end nobody knows.
const Forever Time = math.MaxInt64

// CommitmentKind says why something is not free to rent.
type CommitmentKind int

// The kinds of commitment.
const (
	CommittedOut CommitmentKind = iota
	CommittedOverdue
	CommittedReserved
	CommittedInRepair
)

// Commitment keeps a unit, or a quantity of a class, from being rented for a time.
type Commitment struct {
	Kind CommitmentKind
	// ClassID is 0 for a unit with no class, and EquipmentID for a quantity.
	ClassID, EquipmentID ID
	Quantity             int
	// The time runs from From up to, but not including, Until. From is 0 for what is out or in repair now.
	From, Until Time
	// ContractID, ContractNumber and CustomerName say who has it. They are empty for a unit in repair.
	ContractID     ID
	ContractNumber string
	CustomerName   string
}

// OutCommitment is that of something which is out now. Once it is past its due time, nobody knows when it will be back.
// What has been called off is still out, but it is the yard that is late.
func OutCommitment(dueBackAt *Time, calledOff bool, now Time) Commitment {
	switch {
	case dueBackAt != nil && *dueBackAt >= now:
		return Commitment{Kind: CommittedOut, Until: max(*dueBackAt, now+1)}
	case dueBackAt == nil || calledOff:
		return Commitment{Kind: CommittedOut, Until: Forever}
	}
	return Commitment{Kind: CommittedOverdue, Until: Forever}
}

// Covers reports whether the commitment holds at an instant.
func (c Commitment) Covers(at Time) bool { return c.From <= at && at < c.Until }

// Commitments are some of a fleet's, in any order.
type Commitments []Commitment

// Where keeps those that pass a test.
func (all Commitments) Where(keep func(Commitment) bool) (kept Commitments) {
	for _, c := range all {
		if keep(c) {
			kept = append(kept, c)
		}
	}
	return kept
}

// OfClass keeps those of one class.
func (all Commitments) OfClass(classID ID) Commitments {
	return all.Where(func(c Commitment) bool { return c.ClassID == classID })
}

// At adds up the commitments that hold at an instant.
func (all Commitments) At(at Time) (sum Availability) {
	for _, c := range all {
		if !c.Covers(at) {
			continue
		}
		switch c.Kind {
		case CommittedOut:
			sum.Out += c.Quantity
		case CommittedOverdue:
			sum.Overdue += c.Quantity
		case CommittedReserved:
			sum.Reserved += c.Quantity
		case CommittedInRepair:
			sum.InRepair += c.Quantity
		}
	}
	return sum
}

// Rises gives, in order, the start of a period and each later instant in it at which a commitment begins.
// The period's busiest instant is one of these.
func (all Commitments) Rises(from, until Time) []Time {
	times := []Time{from}
	for _, c := range all {
		if from < c.From && c.From < until {
			times = append(times, c.From)
		}
	}
	slices.Sort(times)
	return slices.Compact(times)
}

// Fleet is what the yard owns of some classes, and all that is committed of them.
type Fleet struct {
	// Owned is by class: its units that are not retired, or its number of counted items.
	Owned map[ID]int
	// Names are the classes', for warnings.
	Names       map[ID]string
	Commitments Commitments
}

// Busiest gives a class as it stands at the instant in a period when the fewest are free.
func (f *Fleet) Busiest(classID ID, from, until Time) *Availability {
	commitments := f.Commitments.OfClass(classID)
	var busiest Availability
	for _, at := range commitments.Rises(from, until) {
		if then := commitments.At(at); then.Committed() > busiest.Committed() {
			busiest = then
		}
	}
	busiest.Owned = f.Owned[classID]
	return &busiest
}

// Availability is how a class stands at one instant.
type Availability struct {
	Owned int
	// Out leaves out what is Overdue.
	Out, Overdue       int
	Reserved, InRepair int
}

// Committed is all that is not free.
func (a Availability) Committed() int { return a.Out + a.Overdue + a.Reserved + a.InRepair }

// Free is negative when the class is overbooked.
func (a Availability) Free() int { return a.Owned - a.Committed() }

// AvailabilityDay is a class at the busiest instant of a day.
type AvailabilityDay struct {
	Date         calc.Date
	Availability *Availability
}
