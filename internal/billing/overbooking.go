package billing

import (
	"fmt"
	"slices"
	"strings"

	"meterbook/internal/rental"
)

// CommitmentsOf gives what a contract keeps from being rented, as the book now has it.
func (b *Book) CommitmentsOf(c *rental.Contract) (commitments rental.Commitments) {
	for _, l := range b.lines[c.ID] {
		var one rental.Commitment
		switch {
		case l.Out():
			one = rental.OutCommitment(c.DueBackAt, l.CalledOffAt != nil, b.Now)
		case c.Reserved:
			one = rental.Commitment{Kind: rental.CommittedReserved, From: *c.PlannedOutAt, Until: or(c.DueBackAt, rental.Forever)}
		default:
			continue
		}
		one.ContractID = c.ID
		switch {
		case l.EquipmentID != nil:
			one.EquipmentID, one.ClassID, one.Quantity = *l.EquipmentID, or(b.Equipment[*l.EquipmentID].ClassID, 0), 1
		case l.ClassID == nil:
			continue
		case l.Out():
			one.ClassID, one.Quantity = *l.ClassID, l.PiecesOut()
		default:
			one.ClassID, one.Quantity = *l.ClassID, wholeQuantity(l.Quantity)
		}
		commitments = append(commitments, one)
	}
	return commitments
}

// booking sets what one contract commits after an action beside the fleet as it stood before.
//
// Only what the action adds is warned of. A reservation that was overbooked on purpose can therefore
// be shortened, or go out, with no second warning.
type booking struct {
	*Book
	fleet *rental.Fleet
	// before and after are the contract's own commitments, and others all the rest.
	before, after, others rental.Commitments
}

// AvailabilityWarnings says where a contract, as the book now has it, takes what is not free.
// The fleet is as it is stored, without the book's changes.
func (b *Book) AvailabilityWarnings(c *rental.Contract, fleet *rental.Fleet) (warnings []rental.CheckOutWarning) {
	k := booking{
		Book: b, fleet: fleet, after: b.CommitmentsOf(c),
		before: fleet.Commitments.Where(func(o rental.Commitment) bool { return o.ContractID == c.ID }),
		others: fleet.Commitments.Where(func(o rental.Commitment) bool { return o.ContractID != c.ID }),
	}
	k.after = append(k.after, k.sentToRepair()...)

	var classes []rental.ID
	unitsWarnedOf := map[rental.ID]int{}
	for _, own := range k.after {
		if own.ClassID != 0 && !slices.Contains(classes, own.ClassID) {
			classes = append(classes, own.ClassID)
		}
		if message := k.unitClash(own); message != "" {
			warnings = append(warnings, rental.CheckOutWarning{Code: rental.UnitPromised, Message: message, NeedsConfirmation: true})
			unitsWarnedOf[own.ClassID]++
		}
	}
	for _, classID := range classes {
		if short, at := k.worstShortage(classID); short > unitsWarnedOf[classID] {
			message := k.shortage(classID, at)
			warnings = append(warnings, rental.CheckOutWarning{Code: rental.Overbooked, Message: message, NeedsConfirmation: true})
		}
	}
	return warnings
}

// sentToRepair gives the units that an exchange has taken back broken. They are no freer than they were.
func (k booking) sentToRepair() (broken rental.Commitments) {
	for _, was := range k.before {
		unit := k.Equipment[was.EquipmentID]
		if was.Kind != rental.CommittedReserved && unit != nil && unit.Status == rental.InRepair {
			repair := rental.Commitment{Kind: rental.CommittedInRepair, ClassID: was.ClassID, Quantity: 1, Until: rental.Forever}
			broken = append(broken, repair)
		}
	}
	return broken
}

// unitClash says who else has a commitment's unit at the time, or gives "".
func (k booking) unitClash(own rental.Commitment) string {
	if own.EquipmentID == 0 {
		return ""
	}
	var clashes []string
	for _, other := range k.others {
		from, until := max(own.From, other.From, k.Now), min(own.Until, other.Until)
		heldAlready := func(was rental.Commitment) bool {
			return was.EquipmentID == own.EquipmentID && was.From <= from && until <= was.Until
		}
		if other.EquipmentID == own.EquipmentID && from < until && !slices.ContainsFunc(k.before, heldAlready) {
			clashes = append(clashes, k.describe(other))
		}
	}
	if len(clashes) == 0 {
		return ""
	}
	return k.unitNumber(&own.EquipmentID) + " is " + firstFew(clashes, ", and ") + "."
}

func (k booking) describe(c rental.Commitment) string {
	who := c.CustomerName + " (" + c.ContractNumber + ")"
	switch {
	case c.Kind == rental.CommittedInRepair:
		return "in repair"
	case c.Kind == rental.CommittedReserved:
		return "reserved for " + who + " from " + k.when(c.From) + " to " + k.when(c.Until)
	case c.Kind == rental.CommittedOverdue:
		return "overdue from " + who
	case c.Until == rental.Forever:
		return "out with " + who + ", with no time set for its return"
	}
	return "out with " + who + " until " + k.when(c.Until)
}

// worstShortage gives the most that a class is short by while the contract takes more of it than before, and when.
func (k booking) worstShortage(classID rental.ID) (worst int, worstAt rental.Time) {
	before, after, others := k.before.OfClass(classID), k.after.OfClass(classID), k.others.OfClass(classID)
	times := slices.Concat(after, others).Rises(k.Now, rental.Forever)
	for _, was := range before {
		times = append(times, max(was.Until, k.Now)) // an extension starts where the old time ends
	}
	slices.Sort(times)
	for _, at := range times {
		taken := after.At(at).Committed()
		if taken <= before.At(at).Committed() {
			continue
		}
		if short := taken + others.At(at).Committed() - k.fleet.Owned[classID]; short > worst {
			worst, worstAt = short, at
		}
	}
	return worst, worstAt
}

// shortage reads "Mini excavator is 1 short on 5 Jan 2026 08:00: 3 owned, 1 out, 2 reserved (C-000007) and 1 wanted here."
func (k booking) shortage(classID rental.ID, at rental.Time) string {
	others := k.others.OfClass(classID)
	then, own := others.At(at), k.after.OfClass(classID).At(at)
	then.Owned = k.fleet.Owned[classID]
	then.InRepair += own.InRepair
	wanted := own.Committed() - own.InRepair

	var reservations []string
	for _, o := range others {
		if o.Kind == rental.CommittedReserved && o.Covers(at) && !slices.Contains(reservations, o.ContractNumber) {
			reservations = append(reservations, o.ContractNumber)
		}
	}
	counts := []string{fmt.Sprintf("%d owned", then.Owned)}
	count := func(n int, what string) {
		if n > 0 {
			counts = append(counts, fmt.Sprintf("%d %s", n, what))
		}
	}
	count(then.Out, "out")
	count(then.Overdue, "overdue")
	count(then.InRepair, "in repair")
	count(then.Reserved, "reserved ("+firstFew(reservations, ", ")+")")
	return fmt.Sprintf("%s is %d short on %s: %s and %d wanted here.",
		k.fleet.Names[classID], wanted-then.Free(), k.when(at), strings.Join(counts, ", "), wanted)
}

// firstFew keeps a warning short enough to read.
func firstFew(items []string, between string) string {
	const few = 3
	if len(items) > few {
		items = append(items[:few:few], fmt.Sprintf("%d more", len(items)-few))
	}
	return strings.Join(items, between)
}
