package service

import (
	"fmt"
	"testing"

	"meterbook/db"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
	"meterbook/internal/testing/dbtest"
)

func TestBulkSetUpStoresTheGoodRowsInAFewStatements(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, target string) {
		database, err := db.Open(t.Context(), target)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = database.Close() })
		customers := []rental.CustomerInput{{Name: "First"}, {Name: ""}, {Name: "Own", Number: new("cu-000003")}, {Name: "Twice", Number: new("CU-000003")}}
		units := []rental.EquipmentInput{{UnitNumber: "A"}, {UnitNumber: "a"}, {UnitNumber: "B", ModelID: new(rental.ID(9999))}, {UnitNumber: "C\x00"}}
		for i := range 200 {
			customers = append(customers, rental.CustomerInput{Name: "Bulk"})
			units = append(units, rental.EquipmentInput{UnitNumber: fmt.Sprint(i), Meters: []rental.MeterInput{{Kind: rental.Hours}, {Kind: rental.Miles}}})
		}
		wantRefused := func(refused []error, want map[int]refusal.Code) {
			for i, err := range refused {
				if code, bad := want[i]; bad && !refusal.Is(err, code) || !bad && err != nil {
					t.Errorf("input %d gave %v, want %q", i, err, code)
				}
			}
		}
		s, before := New(database), database.Statements()
		last, err := write(t.Context(), s, "moveIn", nil, nil, func(w *work) (*newUnit, error) {
			_, refused, err := w.addCustomers(customers)
			if err != nil {
				return nil, err
			}
			wantRefused(refused, map[int]refusal.Code{1: refusal.InvalidInput, 3: refusal.Taken})
			added, refused, err := w.addEquipment(units)
			if err != nil {
				return nil, err
			}
			wantRefused(refused, map[int]refusal.Code{1: refusal.Taken, 2: refusal.NotFound, 3: refusal.InvalidInput})
			return added[len(added)-1], nil
		})
		if err != nil {
			t.Fatal(err)
		}
		if n := database.Statements() - before; n > 20 {
			t.Errorf("it took %d statements", n)
		}

		v := s.View(t.Context())
		meters, err := v.EquipmentMeters().Get(last.ID)
		if err != nil || len(meters) != 2 || meters[1].ID != last.meters[1].ID {
			t.Errorf("the last unit has the meters %v, %v", meters, err)
		}
		page, err := v.CustomerList(rental.CustomerFilter{}, rental.PageRequest{First: rental.MaxPageSize})
		if err != nil || len(page.Nodes) != 202 {
			t.Errorf("the customers are %v, %v", page, err)
		}
	})
}
