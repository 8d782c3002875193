package rowmap

import "testing"

func TestColumnNames(t *testing.T) {
	for field, want := range map[string]string{
		"ID": "id", "CustomerID": "customer_id", "PONumber": "po_number", "MeterIDs": "meter_ids", "UsageLTD": "usage_ltd", "Line2Total": "line2_total",
	} {
		if got := snakeCase(field); got != want {
			t.Errorf("%s is %s, want %s", field, got, want)
		}
	}
}
