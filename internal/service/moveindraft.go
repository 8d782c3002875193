package service

import (
	"cmp"
	"slices"

	"meterbook/internal/billing"
	"meterbook/internal/fileformat/fleetfile"
	"meterbook/internal/fileformat/readingfile"
	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

func (c *contractMover) priced(m fleetfile.ContractMeter) (in rental.ContractMeterInput, err error) {
	in = m.Input
	in.RatePlanID, err = c.plans.find(c.tx, m.RatePlan)
	return in, placed(m.Origin, err)
}

// draft adds the parts one by one, so that a refusal can name its row.
func (c *contractMover) draft(book *billing.Book, in rental.ContractInput, record *fleetfile.Contract) (*rental.Contract, error) {
	contract, err := book.Create(in)
	if err != nil {
		return nil, err
	}
	add := func(lineID *rental.ID, m fleetfile.ContractMeter) error {
		meter, err := c.priced(m)
		if err == nil {
			_, err = book.AddContractMeter(rental.ContractMeterAddInput{ContractID: contract.ID, LineID: lineID, Meter: meter})
		}
		return placed(m.Origin, err)
	}
	for _, pool := range record.Pools {
		if err := add(nil, pool); err != nil {
			return nil, err
		}
	}
	for _, l := range record.Lines {
		lineInput := l.Input
		if len(l.Meters) > 0 {
			lineInput.Meters = []rental.ContractMeterInput{}
		}
		line, err := book.AddLine(rental.ContractLineAddInput{ContractID: contract.ID, Line: lineInput})
		if err != nil {
			return nil, placed(l.Origin, err)
		}
		if err := checkSerial(book, line, l.Serial); err != nil {
			return nil, placed(l.Origin, err)
		}
		for _, m := range l.Meters {
			m.Input.Name = ownMeterName(book, line, m.Input.Name)
			// A rental's class prices its meters when it opens.
			if contract.Kind == rental.Rental && !m.Priced() {
				continue
			}
			if err := add(&line.ID, m); err != nil {
				return nil, err
			}
		}
	}
	return contract, nil
}

// checkSerial needs a serial that stands beside a unit number to be that unit's.
func checkSerial(book *billing.Book, line *rental.ContractLine, serial string) error {
	if serial == "" || line.EquipmentID == nil {
		return nil
	}
	unit := book.Equipment[*line.EquipmentID]
	if unit.Serial != "" && tablefile.Key(unit.Serial) != tablefile.Key(serial) {
		return refusal.Invalid("serial", "%s has the serial %s, not %.60s. Correct the unit number or the serial.", unit.UnitNumber, unit.Serial, serial)
	}
	return nil
}

// ownMeterName gives what a line's unit calls a meter, so that a row's B/W finds its Black.
func ownMeterName(book *billing.Book, line *rental.ContractLine, name *string) *string {
	if name == nil || line.EquipmentID == nil {
		return name
	}
	if _, err := book.UnitMeter(*line.EquipmentID, name); err == nil {
		return name
	}
	key, alike := readingfile.MeterKey(*name), []*rental.Meter{}
	for _, m := range book.Meters {
		if m.EquipmentID != nil && *m.EquipmentID == *line.EquipmentID && readingfile.MeterKey(m.Name) == key {
			alike = append(alike, m)
		}
	}
	if key == "" || len(alike) != 1 {
		return name
	}
	return &alike[0].Name
}

// openRunning opens a draft with its opening balances.
func openRunning(book *billing.Book, contract *rental.Contract, record *fleetfile.Contract) error {
	in, move := record.Open, *record.Open.MoveIn
	in.ContractID, in.MoveIn = contract.ID, &move
	var balanceRows, countRows []fleetfile.Origin
	for i, pool := range record.Pools {
		pool.Balances.ContractMeterID = &book.MetersOf(contract.ID)[i].ID
		move.Meters = append(move.Meters, pool.Balances)
		balanceRows = append(balanceRows, pool.Origin)
	}
	for i, line := range book.LinesOf(contract.ID) {
		l := record.Lines[i]
		if l.RentInvoiced != nil {
			move.Lines = append(move.Lines, rental.MoveInLineInput{LineID: line.ID, RentInvoiced: *l.RentInvoiced})
		}
		for k, m := range l.Meters {
			if line.EquipmentID == nil {
				labour := slices.DeleteFunc(slices.Clone(book.MetersOf(contract.ID)), func(m *rental.ContractMeter) bool {
					return m.IsPool() || *m.LineID != line.ID
				})
				if k >= len(labour) {
					return placed(m.Origin, refusal.Invalid("ratePlanId", "The meter has no price. Give a Rate Plan or a Rate."))
				}
				m.Balances.ContractMeterID = &labour[k].ID
				move.Meters = append(move.Meters, m.Balances)
				balanceRows = append(balanceRows, m.Origin)
				continue
			}
			meter, err := book.UnitMeter(*line.EquipmentID, cmp.Or(ownMeterName(book, line, m.Input.Name), (*string)(m.Input.Kind)))
			if err != nil {
				return placed(m.Origin, err)
			}
			if m.Balances.LastBilledReading == nil && m.MeterOut == nil {
				return placed(m.Origin, refusal.Invalid("lastBilledReading",
					"It is blank, so usage up to today would never be billed. Fill it in."))
			}
			m.Balances.MeterID = &meter.ID
			move.Meters = append(move.Meters, m.Balances)
			balanceRows = append(balanceRows, m.Origin)
			if m.MeterOut != nil {
				in.MetersOut = append(in.MetersOut, rental.CountInput{MeterID: &meter.ID, Value: *m.MeterOut})
				countRows = append(countRows, m.Origin)
			}
		}
	}
	_, err := book.Open(in)
	if i, ok := indexAfter(err, "meters", len(balanceRows)); ok {
		return placed(balanceRows[i], err)
	}
	if i, ok := indexAfter(err, "metersOut", len(countRows)); ok {
		return placed(countRows[i], err)
	}
	if err != nil {
		return err
	}
	return everyMeterHasBalances(book, contract, move.Meters)
}

// everyMeterHasBalances refuses a contract whose class or model bills a meter that no row is for.
func everyMeterHasBalances(book *billing.Book, contract *rental.Contract, balances []rental.MoveInMeterInput) error {
	listed := map[rental.ID]bool{}
	for _, b := range balances {
		listed[*cmp.Or(b.MeterID, b.ContractMeterID)] = true
	}
	for _, m := range book.MetersOf(contract.ID) {
		if !m.IsPool() && !book.Meters[*m.MeterID].Labour && !listed[*m.MeterID] {
			unit := book.Equipment[*book.Meters[*m.MeterID].EquipmentID]
			return refusal.Invalid("lastBilledReading",
				"The contract bills %s of %s, but no row is for it. Add one with its last billed reading.", m.Name, unit.UnitNumber)
		}
	}
	return nil
}
