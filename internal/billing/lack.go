package billing

import (
	"errors"
	"slices"

	"meterbook/internal/rental"
)

// Lack is what an action needed and its book did not hold. Ordinary billing only goes forward, so
// a book is loaded without its past. A book with a lack is unfit to save: load it again with what
// it lacked, and run the action again.
type Lack struct {
	// History lists the contracts whose charges, invoices and readings are needed.
	History []rental.ID
	// Units lists the units for which every contract that has had them since a time is needed.
	Units []rental.ID
	Since rental.Time
	// Accounts lists the customers whose accounts are needed, and Contracts those that their money is to reach.
	Accounts, Contracts []rental.ID
}

// ErrLack stops an action whose book has a Lack.
var ErrLack = errors.New("the book does not hold all that the action needs")

// Lacks reports whether the book must be loaded again.
func (b *Book) Lacks() bool {
	return len(b.Lack.History)+len(b.Lack.Units)+len(b.Lack.Accounts)+len(b.Lack.Contracts) > 0
}

func (b *Book) needHistory(contractID rental.ID) error {
	if b.HasHistory[contractID] {
		return nil
	}
	if !slices.Contains(b.Lack.History, contractID) {
		b.Lack.History = append(b.Lack.History, contractID)
	}
	return ErrLack
}

// needHolders asks for the contracts that have had the placements' units since they came back.
func (b *Book) needHolders(placements []*rental.Placement) error {
	since := b.Now
	for _, p := range placements {
		since = min(since, *p.InAt)
	}
	if len(placements) == 0 || b.HoldersSince != 0 && b.HoldersSince <= since {
		return nil
	}
	for _, p := range placements {
		b.Lack.Units = append(b.Lack.Units, p.EquipmentID)
	}
	b.Lack.Since = max(since, 1)
	return ErrLack
}

// RoleNeed is the part of a counter action that only the billing role may do.
type RoleNeed struct {
	Field, Why string
}

func (b *Book) needBillingRole(field, why string) {
	if b.NeedsBillingRole == nil {
		b.NeedsBillingRole = &RoleNeed{field, why}
	}
}

func (b *Book) roleNeeded() *string {
	if b.NeedsBillingRole == nil {
		return nil
	}
	return new(b.NeedsBillingRole.Why + ".")
}
