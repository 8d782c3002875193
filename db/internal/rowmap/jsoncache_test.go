package rowmap

import (
	"encoding/json"
	"reflect"
	"testing"

	"meterbook/internal/rental"
)

func TestContractsWithTheSameTermsShareNothing(t *testing.T) {
	const text = `{"rent":{"rates":[{"unit":"DAY","count":1,"price":"90","allowances":[{"kind":"HOURS","included":"8"}]}]},"taxCode":"TX"}`
	for range 3 {
		var terms rental.LineTerms
		if err := setField(reflect.ValueOf(&terms).Elem(), text); err != nil {
			t.Fatal(err)
		}
		if again, _ := json.Marshal(terms); string(again) != text {
			t.Fatalf("got %s", again)
		}
		*terms.TaxCode, terms.Rent.Prorate, terms.Rent.Rates[0].Allowances[0].Kind = "other", true, rental.Miles
	}
}

func TestKeptTermsHoldOnlyWhatUnshareCanCopy(t *testing.T) {
	var check func(reflect.Type)
	check = func(kept reflect.Type) {
		switch kind := kept.Kind(); kind {
		case reflect.Map, reflect.Interface, reflect.Array:
			t.Errorf("%s is of the kind %s", kept, kind)
		case reflect.Pointer, reflect.Slice:
			check(kept.Elem())
		case reflect.Struct:
			for field := range kept.Fields() {
				if field.IsExported() {
					check(field.Type)
				}
			}
		default:
		}
	}
	for kept := range jsonCaches {
		check(kept)
	}
}
