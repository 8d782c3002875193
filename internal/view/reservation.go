package view

import (
	"meterbook/db"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// ReservationList has the soonest first.
func (v *View) ReservationList(f rental.ContractFilter, page rental.PageRequest) (*rental.ContractConnection, error) {
	return filtered(v, f.Text, db.ReservationList(f, v.Now), page)
}

// UnitReservations gives the reservations that a unit could go out on.
func (v *View) UnitReservations() *Loader[[]*rental.Contract] {
	return loader(v, "UnitReservations", func(tx *db.Tx, units []rental.ID) (map[rental.ID][]*rental.Contract, error) {
		byUnit, err := tx.UnitReservations(units, v.Now)
		var all []*rental.Contract
		for _, contracts := range byUnit {
			all = append(all, contracts...)
		}
		remember(v, all)
		return byUnit, err
	})
}

// DaySheet gives the sheet of a day, which defaults to today.
func (v *View) DaySheet(date *calc.Date) (*rental.DaySheet, error) {
	company, err := v.Company()
	if err != nil {
		return nil, err
	}
	zone := company.Zone()
	today := v.Now.Date(zone)
	day, err := dayAhead("date", date, today)
	if err != nil {
		return nil, err
	}
	sheet := &rental.DaySheet{Date: day, Until: rental.TimeOf(day.AddDays(1).Start(zone))}
	if day != today {
		sheet.From = rental.TimeOf(day.Start(zone))
	}
	return sheet, nil
}

// GoingOut lists a sheet's reservations.
func (v *View) GoingOut(sheet *rental.DaySheet, page rental.PageRequest) (*rental.ContractConnection, error) {
	return list(v, db.GoingOutList(sheet, v.Now), page)
}

// DueBack lists what a sheet expects back.
func (v *View) DueBack(sheet *rental.DaySheet, page rental.PageRequest) (*rental.ContractConnection, error) {
	return list(v, db.DueBackList(sheet, v.Now), page)
}
