package view

import (
	"meterbook/db"
	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// maxCalendarDays is a quarter of a year.
const maxCalendarDays = 92

// Fleets gives, by class, a fleet that holds at least that class.
func (v *View) Fleets() *Loader[*rental.Fleet] {
	return loader(v, "Fleets", func(tx *db.Tx, classes []rental.ID) (map[rental.ID]*rental.Fleet, error) {
		fleet, err := tx.Fleet(classes, nil, v.Now)
		byClass := make(map[rental.ID]*rental.Fleet, len(classes))
		for _, id := range classes {
			byClass[id] = fleet
		}
		return byClass, err
	})
}

// Availability gives a class at its busiest between two times. Both default to now, and the past counts as now.
func (v *View) Availability(fleet *rental.Fleet, classID rental.ID, outAt, dueBackAt *rental.Time) (*rental.Availability, error) {
	from := v.Now
	if outAt != nil {
		from = *outAt
	}
	until := from
	if dueBackAt != nil {
		until = *dueBackAt
	}
	if until < from {
		return nil, refusal.Invalid("dueBackAt", "It is due back before it goes out. Give a later time.")
	}
	return fleet.Busiest(classID, max(from, v.Now), until), nil
}

// Calendar gives a class on each of some days. The first defaults to today, of which only the rest counts.
func (v *View) Calendar(fleet *rental.Fleet, classID rental.ID, from *calc.Date, days int) ([]*rental.AvailabilityDay, error) {
	company, err := v.Company()
	if err != nil {
		return nil, err
	}
	zone := company.Zone()
	first, err := dayAhead("from", from, v.Now.Date(zone))
	if err := refusal.First(err, rental.CheckRange("days", days, 1, maxCalendarDays)); err != nil {
		return nil, err
	}
	calendar := make([]*rental.AvailabilityDay, days)
	for i := range calendar {
		day := first.AddDays(i)
		start, end := rental.TimeOf(day.Start(zone)), rental.TimeOf(day.AddDays(1).Start(zone))
		calendar[i] = &rental.AvailabilityDay{Date: day, Availability: fleet.Busiest(classID, max(start, v.Now), end)}
	}
	return calendar, nil
}

// dayAhead gives a day that defaults to today, and refuses an earlier one.
func dayAhead(field string, day *calc.Date, today calc.Date) (calc.Date, error) {
	switch {
	case day == nil:
		return today, nil
	case *day < today:
		return "", refusal.Invalid(field, "That day has passed, and this only looks ahead. Give today or a later day.")
	}
	return *day, nil
}
