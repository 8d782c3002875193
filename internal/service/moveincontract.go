package service

import (
	"cmp"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/db"
	"meterbook/internal/billing"
	"meterbook/internal/fileformat/fleetfile"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// contractMover opens running contracts, a book each, since a refusal leaves a book unfit to save.
type contractMover struct {
	mover
	customers named[rental.Customer]
	masters   named[rental.Contract]
	plans     named[rental.RatePlan]
}

func (m mover) contracts(all []*fleetfile.Contract, progress Progress) error {
	counts := &m.result.Contracts
	records, err := unknown(m, all, func(c *fleetfile.Contract) fleetfile.Head { return c.Head },
		db.ContractByNumber, func(c *rental.Contract) string { return c.NumberKey }, counts)
	if err != nil {
		return err
	}
	slices.SortStableFunc(records, func(a, b *fleetfile.Contract) int { return min(len(a.Master), 1) - min(len(b.Master), 1) })
	c := &contractMover{mover: m,
		customers: named[rental.Customer]{by: db.CustomerByNumber, field: "customerId", noun: "customer", id: db.CustomerTable.ID},
		masters: named[rental.Contract]{
			by:    db.ContractByNumber,
			field: "masterId",
			noun:  "contract",
			id:    func(c *rental.Contract) rental.ID { return c.ID },
		},
		plans: named[rental.RatePlan]{by: db.RatePlanByName, field: "ratePlanId", noun: "rate plan", id: db.RatePlanTable.ID},
	}
	opened := map[string]bool{}
	for i, record := range records {
		// On PostgreSQL a number that the database refuses would end the transaction.
		err := refusal.New(refusal.Taken, "number", "It is in two files or sheets. Keep all its rows in one.")
		if key := rental.Fold(record.Number); !opened[key] {
			err = c.open(record)
			opened[key] = err == nil
		}
		if err := m.count(counts, record.Number, record.Origin, err); err != nil {
			return err
		}
		if progress != nil {
			progress(i+1, len(records))
		}
	}
	return nil
}

func (c *contractMover) open(record *fleetfile.Contract) error {
	in := record.Input
	customer, err := c.customers.find(c.tx, record.Customer)
	if err != nil {
		return err
	}
	in.CustomerID = *customer
	in.MasterID, err = c.masters.find(c.tx, record.Master)
	if err != nil {
		return err
	}
	want := db.Want{Customers: []rental.ID{in.CustomerID}, Contracts: given(in.MasterID), Catalog: true, Since: since(record.Open.OutAt)}
	for _, line := range record.Lines {
		want.Units = append(want.Units, given(line.Input.UnitNumber)...)
	}
	book, err := c.tx.LockBook(want, c.now, c.actor)
	if err != nil {
		return err
	}
	current := map[rental.ID]decimal.Decimal{}
	for id, m := range book.Meters {
		if m.ReadAt == nil && !m.Labour {
			current[id] = m.Current
		}
	}
	contract, err := c.draft(book, in, record)
	if err != nil {
		return err
	}
	if err := openRunning(book, contract, record); err != nil {
		return err
	}
	// Opening took each meter back to its billed count. The count that it was entered with is still its latest.
	for _, id := range slices.Sorted(maps.Keys(current)) {
		if current[id].GreaterThan(book.Meters[id].Current) {
			reading := rental.ReadingInput{Value: current[id], Source: rental.FromImport, ConfirmLater: true}
			if _, err := book.Record(id, reading); err != nil {
				return err
			}
		}
	}
	c.result.AddNotes(book.Notes)
	return c.save(book)
}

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
		for _, m := range l.Meters {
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
			meter, err := book.UnitMeter(*line.EquipmentID, cmp.Or(m.Input.Name, (*string)(m.Input.Kind)))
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
