package billing

import (
	"cmp"

	"github.com/shopspring/decimal"

	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Reserve promises a draft's lines for a time, or changes that promise. Whether there is enough to promise
// depends on other contracts, and is for AvailabilityWarnings to say.
func (b *Book) Reserve(in rental.ContractReserveInput) (*rental.Contract, error) {
	c, err := b.Contract(in.ContractID, rental.Draft)
	if err != nil {
		return nil, err
	}
	if c.Kind != rental.Rental {
		return nil, refusal.Invalid("contractId",
			"Contract %s is recurring, and only a rental can be reserved. Leave it as a draft.", c.Number)
	}
	if len(b.lines[c.ID]) == 0 {
		return nil, refusal.Invalid("contractId", "Contract %s has nothing to reserve. Add a line first.", c.Number)
	}
	if err := b.checkNewTimeOut(c, "outAt", in.OutAt); err != nil {
		return nil, err
	}
	c.Reserved = true
	c.PlannedOutAt = cmp.Or(in.OutAt, c.PlannedOutAt)
	c.DueBackAt = cmp.Or(in.DueBackAt, c.DueBackAt)
	if err := b.checkReservedTimes(c, "outAt"); err != nil {
		return nil, err
	}
	for i, change := range in.Quantities {
		if err := b.changeQuantity(c, change); err != nil {
			return nil, refusal.Within(err, "quantities", i)
		}
	}
	return c, b.checkNotRetired(c)
}

// Unreserve makes a reservation a plain draft again, which keeps its times and promises nothing.
func (b *Book) Unreserve(contractID rental.ID) (*rental.Contract, error) {
	c, err := b.Contract(contractID, rental.Draft)
	if err != nil {
		return nil, err
	}
	if !c.Reserved {
		return nil, refusal.New(refusal.WrongStatus, "contractId", "Contract %s is not reserved. There is nothing to release.", c.Number)
	}
	c.Reserved = false
	return c, nil
}

// planTimeOut keeps the time out that a draft is saved with, and keeps a reservation's times in order.
func (b *Book) planTimeOut(c *rental.Contract, in rental.ContractDetailsInput) error {
	if in.PlannedOutAt != nil && (c.Status != rental.Draft || c.Kind != rental.Rental) {
		return refusal.Invalid("plannedOutAt", "Only a draft rental has a planned time out. Leave it out.")
	}
	if c.Reserved {
		if err := b.checkNewTimeOut(c, "plannedOutAt", in.PlannedOutAt); err != nil {
			return err
		}
	}
	c.PlannedOutAt = cmp.Or(in.PlannedOutAt, c.PlannedOutAt)
	if c.Reserved && in.MovesTimes() {
		return b.checkReservedTimes(c, "plannedOutAt")
	}
	return nil
}

// checkNewTimeOut catches a mistyped date. A reservation whose customer is late may keep the time that it has.
func (b *Book) checkNewTimeOut(c *rental.Contract, field string, at *rental.Time) error {
	if at == nil || is(c.PlannedOutAt, *at) || *at >= b.Now-rental.Day {
		return nil
	}
	return refusal.Invalid(field, "%s has passed. Check the date, or check the rental out from then.", b.when(*at))
}

func (b *Book) checkReservedTimes(c *rental.Contract, outField string) error {
	switch {
	case c.PlannedOutAt == nil:
		return refusal.Invalid(outField, "A reservation needs a time out. Say when it goes out.")
	case c.DueBackAt == nil:
		return refusal.Invalid("dueBackAt", "A reservation needs an end. Say when it is due back.")
	case *c.DueBackAt <= *c.PlannedOutAt:
		return refusal.Invalid("dueBackAt", "It must be due back after it goes out, on %s. Give a later time.", b.when(*c.PlannedOutAt))
	case *c.DueBackAt <= b.Now:
		return refusal.Invalid("dueBackAt", "%s has passed. Give a later time.", b.when(*c.DueBackAt))
	}
	return nil
}

func (b *Book) checkNotRetired(c *rental.Contract) error {
	for _, l := range b.lines[c.ID] {
		if unit := b.Equipment[or(l.EquipmentID, 0)]; unit != nil && unit.Status == rental.Retired {
			return refusal.New(refusal.UnitUnavailable, "",
				"%s is retired. Take it off the contract, and choose another unit.", unit.UnitNumber)
		}
	}
	return nil
}

func (b *Book) changeQuantity(c *rental.Contract, in rental.LineQuantityInput) error {
	l, err := b.ownLine(c, in.LineID)
	if err != nil {
		return err
	}
	if l.EquipmentID != nil || l.ClassID == nil {
		return refusal.Invalid("lineId", "%s is not a line for a class, so it has no quantity to change. Add another line.", b.lineName(l))
	}
	l.Quantity = in.Quantity
	return b.checkLine(c, l)
}

func (b *Book) ownLine(c *rental.Contract, id rental.ID) (*rental.ContractLine, error) {
	if l := b.Lines[id]; l != nil && l.ContractID == c.ID {
		return l, nil
	}
	return nil, refusal.New(refusal.NotFound, "lineId", "Contract %s has no line %d. Choose one of its own.", c.Number, id)
}

// DraftAsTyped gives a draft that stands as a check-out form does, for its warnings. The book must not be saved.
func (b *Book) DraftAsTyped(in rental.CheckOutWarningsInput) (c *rental.Contract, err error) {
	switch {
	case (in.ContractID == nil) == (in.Contract == nil):
		return nil, refusal.Invalid("contractId", "Give either contractId or contract.")
	case in.Contract != nil:
		c, err = b.Create(*in.Contract)
		err = refusal.Within(err, "contract")
	default:
		c, err = b.Contract(*in.ContractID, rental.Draft)
	}
	if err != nil {
		return nil, err
	}
	if !in.Reserving {
		c.PlannedOutAt = nil // contractOpen goes out now unless it is told otherwise
	}
	c.Reserved = true
	c.PlannedOutAt = cmp.Or(in.OutAt, c.PlannedOutAt, new(b.Now))
	c.DueBackAt = cmp.Or(in.DueBackAt, c.DueBackAt)
	return c, b.assignUnits(c, in.Units)
}

// wholeQuantity is how many machines or pieces a rental line is for.
func wholeQuantity(quantity decimal.Decimal) int { return int(quantity.IntPart()) }
