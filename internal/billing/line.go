package billing

import (
	"cmp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// AddLine adds a line. On an open contract it goes out at once.
func (b *Book) AddLine(in rental.ContractLineAddInput) (*rental.ContractLine, error) {
	c, err := b.Contract(in.ContractID, rental.Draft, rental.Open)
	if err != nil {
		return nil, err
	}
	l, err := b.draftLine(c, in.Line)
	switch {
	case err != nil:
		return nil, refusal.Within(err, "line")
	case c.Status == rental.Draft && (in.OutAt != nil || len(in.MetersOut) > 0):
		return nil, refusal.Invalid("outAt", "A draft's lines go out when it opens. Give the time and meter out then.")
	case c.Status == rental.Draft:
		return l, nil
	}
	at, err := b.moment("outAt", in.OutAt)
	if err := refusal.First(err, b.inTerm("outAt", c, at)); err != nil {
		return nil, err
	}
	out, err := b.counts("metersOut", in.MetersOut, b.metersOnLines(l), entry{source: rental.FromCheckOut, confirm: in.Confirm})
	if err != nil {
		return nil, err
	}
	b.event(rental.Event{Kind: rental.LineAdded, At: at, ContractID: &c.ID, EquipmentID: l.EquipmentID, Summary: b.lineName(l) + " went out"})
	if err := b.sendOut(l, at, out); err != nil {
		return nil, err
	}
	b.markLateMembers(c, b.lineMeters(l))
	return l, b.restateAndPost(c)
}

func (b *Book) inTerm(field string, c *rental.Contract, at rental.Time) error {
	if at < *c.StartsAt {
		return refusal.Invalid(field, "It is before the contract starts, on %s. Give a later time.", b.when(*c.StartsAt))
	}
	if end := lastDayEnd(c); end != nil && at > *end {
		return refusal.Invalid(field, "It is after the contract's last day, %s. Give an earlier time, or extend the term.", c.EndsOn.Long())
	}
	return nil
}

// RemoveLine takes a line off a draft.
func (b *Book) RemoveLine(lineID rental.ID) (*rental.Contract, error) {
	l, c, err := b.line(lineID, rental.Draft)
	if err != nil {
		return nil, err
	}
	for _, m := range b.lineMeters(l) {
		delete(b.ContractMeters, m.ID)
	}
	delete(b.Lines, l.ID)
	b.indexContracts()
	return c, nil
}

func (b *Book) draftLine(c *rental.Contract, in rental.ContractLineInput) (*rental.ContractLine, error) {
	unit, err := b.unit(in.EquipmentID, in.UnitNumber)
	if err != nil {
		return nil, err
	}
	l := &rental.ContractLine{
		ID: b.nextID(), ContractID: c.ID, Quantity: or(in.Quantity, decimal.NewFromInt(1)),
		Terms: rental.LineTerms{
			Rent: in.Rent, OwnRent: in.Rent != nil, BaseCharge: in.BaseCharge, PriceChanges: in.PriceChanges, TaxCode: in.TaxCode, SalesAccount: in.SalesAccount,
		},
	}
	if unit != nil {
		l.EquipmentID, l.ClassID, l.Description = &unit.ID, unit.ClassID, b.unitDescription(unit)
	}
	if err := refusal.First(b.takeClass(c, l, in.ProductClassID), b.takeDiscount(c, l, in.DiscountPercent)); err != nil {
		return nil, err
	}
	l.Description = strings.TrimSpace(or(in.Description, l.Description))
	if err := refusal.First(b.checkLine(c, l), b.takeClassTerms(c, l)); err != nil {
		return nil, err
	}
	b.weighPrices(l)
	b.Lines[l.ID], b.lines[c.ID] = l, append(b.lines[c.ID], l)

	meters := in.Meters
	if meters == nil && c.Kind == rental.Recurring && unit != nil {
		meters = b.modelMeters(unit)
	}
	for i, m := range meters {
		if _, err := b.draftMeter(c, l, m); err != nil {
			return nil, refusal.Within(err, "meters", i)
		}
	}
	return l, nil
}

// takeClass is for a line with no unit: counted items, or machines that are not chosen yet.
// A rental line with its own rent and no class is counted if it has a quantity.
func (b *Book) takeClass(c *rental.Contract, l *rental.ContractLine, classID *rental.ID) error {
	if classID == nil {
		hasQuantity := calc.CheckQuantity("", l.Quantity) == nil && !l.Quantity.Equal(decimal.NewFromInt(1))
		l.Terms.Counted = c.Kind == rental.Rental && l.EquipmentID == nil && hasQuantity
		return nil
	}
	class, err := find(b.Classes, "productClassId", "product class", *classID)
	switch {
	case err != nil:
		return err
	case l.EquipmentID != nil:
		return refusal.Invalid("productClassId", "A unit brings its own class. Give the unit or the class.")
	case c.Kind != rental.Rental:
		return refusal.Invalid("productClassId", "A class gives rent rates, and a recurring contract has none. Name a unit instead.")
	}
	l.ClassID, l.Description, l.Terms.Counted = &class.ID, class.Name, class.Counted()
	return nil
}

// takeDiscount defaults to the customer's. A line's own rates are the price that was agreed, so they get none.
func (b *Book) takeDiscount(c *rental.Contract, l *rental.ContractLine, given *decimal.Decimal) error {
	if c.Kind == rental.Rental && !l.Terms.OwnRent {
		l.Terms.DiscountPercent = b.Customers[c.CustomerID].DiscountPercent
	}
	set(&l.Terms.DiscountPercent, given)
	if err := calc.CheckPercent("discountPercent", l.Terms.DiscountPercent); err != nil {
		return err
	}
	if c.Kind != rental.Rental && l.Terms.DiscountPercent.Sign() > 0 {
		return refusal.Invalid("discountPercent", "A discount comes off rent, and a recurring line has none. Lower its base charge instead.")
	}
	return nil
}

func (b *Book) unitDescription(unit *rental.Equipment) string {
	description := unit.Description
	if model := b.Models[or(unit.ModelID, 0)]; model != nil {
		description = cmp.Or(description, model.Name)
	}
	if class := b.Classes[or(unit.ClassID, 0)]; class != nil {
		description = cmp.Or(description, class.Name)
	}
	return cmp.Or(description, unit.UnitNumber)
}

func (b *Book) checkLine(c *rental.Contract, l *rental.ContractLine) error {
	_, err := b.Company.Tax("taxCode", l.Terms.TaxCode)
	if err := refusal.First(
		rental.Required("description", l.Description), calc.CheckQuantity("quantity", l.Quantity), calc.CheckRate("baseCharge", l.Terms.BaseCharge),
		rental.CheckPriceChanges(l.Terms.PriceChanges, true), rental.CheckName("salesAccount", l.Terms.SalesAccount), err,
	); err != nil {
		return err
	}
	sameUnit := func(o *rental.ContractLine) bool {
		return l.EquipmentID != nil && is(o.EquipmentID, *l.EquipmentID) && o.InAt == nil
	}
	switch isRental := c.Kind == rental.Rental; {
	case len(b.lines[c.ID]) >= MaxLines:
		return refusal.New(refusal.LimitExceeded, "", "A contract has at most %d lines. Use several under a master contract.", MaxLines)
	case slices.ContainsFunc(b.lines[c.ID], sameUnit):
		return refusal.New(refusal.UnitUnavailable, "", "%s is on this contract already. Choose another unit.", b.unitNumber(l.EquipmentID))
	case l.Quantity.IsZero():
		return refusal.Invalid("quantity", "There is nothing to bill. Give more than 0.")
	case isRental && b.checkRentalQuantity(l) != nil:
		return b.checkRentalQuantity(l)
	case isRental && (l.Terms.BaseCharge.Sign() > 0 || len(l.Terms.PriceChanges) > 0):
		return refusal.Invalid("baseCharge", "A rental line bills rent. Leave the base charge out, or make the contract RECURRING.")
	case !isRental && l.Terms.OwnRent:
		return refusal.Invalid("rent", "A recurring line bills a base charge. Leave the rent out, or make the contract a RENTAL.")
	case l.Terms.OwnRent:
		return refusal.Within(l.Terms.Rent.Check(b.Company), "rent")
	}
	return nil
}

func (b *Book) checkRentalQuantity(l *rental.ContractLine) error {
	most := int64(rental.MaxPieces)
	if l.WantsUnits() {
		most = maxMachinesWanted
	}
	switch {
	case l.EquipmentID != nil && !l.Quantity.Equal(decimal.NewFromInt(1)):
		return refusal.Invalid("quantity", "Each rental line is one machine. Add a line for each.")
	case !l.Quantity.IsInteger() || l.Quantity.GreaterThan(decimal.NewFromInt(most)):
		return refusal.Invalid("quantity", "Give a whole number from 1 to %d.", most)
	case l.Counted() && l.Terms.OwnRent && len(l.Terms.Rent.Meters) > 0:
		return refusal.Invalid("rent.meters", "Counted items have no meters. Leave them out.")
	}
	return nil
}

// takeClassTerms copies the rates that a rental line's class has now, unless the line has its own.
func (b *Book) takeClassTerms(c *rental.Contract, l *rental.ContractLine) error {
	if c.Kind != rental.Rental || l.Terms.OwnRent {
		return nil
	}
	if l.EquipmentID != nil {
		l.ClassID = b.Equipment[*l.EquipmentID].ClassID
	}
	class := b.Classes[or(l.ClassID, 0)]
	if class == nil {
		return refusal.Invalid("rent", "%s has no product class to take rates from. Give it one, or give the line its own rent.", b.lineName(l))
	}
	l.Terms.Rent = new(class.Terms)
	return nil
}
