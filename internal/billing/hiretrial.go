package billing

import (
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// An estimate is the return itself. A copy of the contract goes out in an empty book, on stand-ins for
// its units, and comes back unused at its due time. The stand-ins let it be priced while the real units
// are still out with someone else, or not chosen yet.

// hireOnTrial gives a book in which a copy of a contract has gone out, come back and been invoiced.
// With inAdvance its first period is invoiced as it goes out.
func (b *Book) hireOnTrial(c *rental.Contract, out, due rental.Time, inAdvance bool) (*Book, error) {
	trial := NewBook(due, b.Actor)
	trial.Company, trial.Counters = b.Company, b.Counters
	trial.Customers, trial.Classes, trial.Plans = b.Customers, b.Classes, b.Plans
	copied := &rental.Contract{
		ID: c.ID, Number: c.Number, Kind: c.Kind, Status: rental.Open, CustomerID: c.CustomerID, Terms: c.Terms, StartsAt: &out,
	}
	trial.Contracts[c.ID], trial.HasHistory[c.ID] = copied, true
	for _, pool := range filter(b.meters[c.ID], (*rental.ContractMeter).IsPool) {
		trial.addUnstarted(pool)
	}
	for _, l := range b.lines[c.ID] {
		for range machinesWanted(l) {
			trial.addStandIn(b, l)
		}
	}
	trial.Index()
	for _, charge := range filter(b.charges[c.ID], (*rental.Charge).Stands) {
		if charge.Kind == rental.FeeCharge {
			fee := *charge
			fee.LineID, fee.InvoiceID = nil, nil
			trial.addCharge(&fee)
		}
	}
	if err := trial.chargePlannedFees(copied); err != nil {
		return nil, err
	}
	ends, err := trial.sendAllOut(copied, due)
	if err != nil {
		return nil, err
	}
	if inAdvance {
		if err := trial.billFirstRent(copied); err != nil {
			return nil, err
		}
	}
	return trial, trial.bringAllBack(copied, ends)
}

// machinesWanted is more than 1 only for a draft's line that names a class in place of units.
func machinesWanted(l *rental.ContractLine) int {
	if l.Counted() {
		return 1
	}
	return int(l.Quantity.IntPart())
}

// addUnstarted adds a copy of a meter or a pool as it was on the draft.
func (b *Book) addUnstarted(m *rental.ContractMeter) *rental.ContractMeter {
	copied := &rental.ContractMeter{
		ID: m.ID, ContractID: m.ContractID, Name: m.Name, Kind: m.Kind, Precision: m.Precision, Plan: m.Plan,
		RentAllowance: m.RentAllowance, PoolID: m.PoolID, Weight: m.Weight, ShortfallOnly: m.ShortfallOnly,
	}
	if m.StartsAt == nil {
		copied.RatePlanID = m.RatePlanID
	}
	b.ContractMeters[m.ID] = copied
	return copied
}

// addStandIn adds a copy of another book's line, on a unit that is free and whose meters have never been read.
func (b *Book) addStandIn(from *Book, stored *rental.ContractLine) {
	l := &rental.ContractLine{
		ID: b.nextID(), ContractID: stored.ContractID, Description: stored.Description, ClassID: stored.ClassID, Quantity: stored.Quantity,
		Terms: stored.Terms, OutAt: stored.OutAt, InAt: stored.InAt, CalledOffAt: stored.CalledOffAt,
	}
	l.Terms.OwnRent = l.Terms.OwnRent || stored.OutAt != nil // a line that is out keeps the rates that it went out on
	b.Lines[l.ID] = l
	switch {
	case stored.EquipmentID != nil:
		unit := from.Equipment[*stored.EquipmentID]
		b.addStandInUnit(l, rental.Equipment{UnitNumber: unit.UnitNumber, ClassID: unit.ClassID})
		for _, m := range from.liveMeters(unit.ID) {
			b.Meters[m.ID] = &rental.Meter{ID: m.ID, EquipmentID: l.EquipmentID, Name: m.Name, Kind: m.Kind, Precision: m.Precision}
		}
	case stored.WantsUnits():
		b.addStandInUnit(l, rental.Equipment{ClassID: l.ClassID})
		priced := l.Terms.Rent
		if !l.Terms.OwnRent {
			priced = &b.Classes[*l.ClassID].Terms
		}
		for _, m := range priced.Meters {
			id := b.nextID()
			b.Meters[id] = &rental.Meter{ID: id, EquipmentID: l.EquipmentID, Name: m.Kind.Word(), Kind: m.Kind, Precision: calc.QuantityDecimals}
		}
	}
	for _, m := range from.lineMeters(stored) {
		meter := from.Meters[*m.MeterID]
		if meter.Labour {
			b.Meters[meter.ID] = &rental.Meter{ID: meter.ID, Name: meter.Name, Kind: meter.Kind, Precision: meter.Precision, Labour: true}
		}
		billedByMaster := m.PoolID != nil && b.ContractMeters[*m.PoolID] == nil
		if own := b.Meters[meter.ID]; own != nil && !billedByMaster && (own.Labour || is(own.EquipmentID, *l.EquipmentID)) {
			copied := b.addUnstarted(m)
			copied.LineID, copied.MeterID = &l.ID, &own.ID
		}
	}
}

func (b *Book) addStandInUnit(l *rental.ContractLine, unit rental.Equipment) {
	unit.ID, unit.Status = b.nextID(), rental.Available
	b.Equipment[unit.ID] = &unit
	l.EquipmentID, l.Quantity = &unit.ID, decimal.NewFromInt(1)
}

// sendAllOut gives the time at which each line is to come back: the due time, unless it is back already.
func (b *Book) sendAllOut(c *rental.Contract, due rental.Time) (ends []rental.Time, err error) {
	for _, pool := range filter(b.meters[c.ID], (*rental.ContractMeter).IsPool) {
		b.startMeter(pool, *c.StartsAt)
	}
	noCounts, _ := b.counts("", nil, nil, entry{source: rental.FromCheckOut})
	for _, l := range b.lines[c.ID] {
		out := or(l.OutAt, *c.StartsAt)
		ends = append(ends, or(l.InAt, max(due, out)))
		l.InAt = nil
		if err := b.sendOut(l, out, noCounts); err != nil {
			return nil, err
		}
	}
	return ends, nil
}

// bringAllBack returns each line unused, and posts the invoice.
func (b *Book) bringAllBack(c *rental.Contract, ends []rental.Time) error {
	for i, l := range b.lines[c.ID] {
		if l.Counted() && l.PiecesOut() == 0 {
			b.endLine(l, ends[i], rental.Available)
			continue
		}
		if _, err := b.bringBack(returning{line: l, index: -1}, ends[i], rental.ReturnInput{Confirm: true}, InPreview); err != nil {
			return err
		}
	}
	return b.billReturn(c, rental.ReturnInput{}, &rental.RentalReturn{InAt: slices.Min(ends)}, true)
}
