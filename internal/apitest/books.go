package apitest

import (
	"maps"
	"reflect"
	"slices"
	"strconv"

	"meterbook/db"
	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// compareBooks holds what a preview loads, which on PostgreSQL is one statement of its own, to what its posting would.
func (a *API) compareBooks() {
	a.tb.Helper()
	if !a.DB.Postgres() {
		return
	}
	now := a.Service.Now()
	for _, contract := range a.Do(`{ contracts(first: 12) { nodes { id } } }`).List("contracts.nodes") {
		id, err := strconv.ParseInt(contract.Str("id"), 10, 64)
		if err != nil {
			a.tb.Fatal(err)
		}
		for _, since := range []rental.Time{now, now - 100*rental.Day} {
			units := a.compareBook(db.Want{Contracts: []rental.ID{rental.ID(id)}, Since: since}).Equipment
			// Each unit loads the whole contract again, and some tests put a fleet on one.
			for _, unitID := range slices.Sorted(maps.Keys(units))[:min(len(units), 8)] {
				unit := units[unitID]
				a.compareBook(db.Want{Units: []string{unit.UnitNumber}, Since: since})
				a.compareBook(db.Want{Units: []string{unit.UnitNumber}, Contracts: []rental.ID{rental.ID(id)}, Since: since})
			}
		}
	}
}

func (a *API) compareBook(want db.Want) (posting *billing.Book) {
	a.tb.Helper()
	now := a.Service.Now()
	preview, err := a.DB.ReadBook(a.Context(), want, now, rental.Actor{})
	if err == nil {
		err = a.DB.Read(a.Context(), func(tx *db.Tx) (err error) {
			posting, err = tx.ReadBook(want, now, rental.Actor{})
			return err
		})
	}
	if err != nil {
		a.tb.Fatal(err)
	}
	if !reflect.DeepEqual(preview, posting) {
		a.tb.Errorf("a preview of %+v loads\n%+v\nand its posting\n%+v", want, preview.Rows, posting.Rows)
	}
	return posting
}
