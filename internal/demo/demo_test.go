package demo_test

import (
	"testing"

	"meterbook/internal/demo"
	"meterbook/internal/rental"
	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

// awkwardTimes put month ends, leap days, clock changes and midnights at the start, middle and end of the sample's periods.
var awkwardTimes = []string{
	"2026-03-08T08:30:00Z", "2026-03-26T05:00:01Z", "2026-03-31T23:59:59Z", "2026-11-01T06:30:00Z", "2027-01-01T06:00:00Z", "2028-02-29T12:00:00Z", "2028-04-02T04:59:00Z",
}

func TestTheBusinessIsTheSameOnAnyDay(t *testing.T) {
	dbtest.Long(t)
	for _, now := range awkwardTimes {
		t.Run(now, func(t *testing.T) { checkBusiness(t, apitest.Start(t, dbtest.SQLite(t)), now) })
	}
	t.Run("postgres", func(t *testing.T) { checkBusiness(t, apitest.Start(t, dbtest.Postgres(t)), awkwardTimes[0]) })
}

func checkBusiness(t *testing.T, api *apitest.API, now string) {
	api.SetTime(now)
	if err := demo.Business(api.Context(), api.Service); err != nil {
		t.Fatal(err)
	}
	const preview = `query($unit: String!, $in: Decimal) { returnPreview(input: {lines: [{unitNumber: $unit, meterIn: $in}]}) {
		userErrors { message } preview { warnings { message } amountDue charges { amount } } } }`
	api.Do(preview, apitest.Vars{"unit": "EX-1001", "in": "1565"}).Get("returnPreview.preview").
		Want("warnings", "[]", "charges.*.amount", `["4200.00","-204.54"]`, "amountDue", "3325.09")
	api.Do(`{ overdueReturns { nodes { equipment { unitNumber } } } serviceDue { totalCount } }`).
		Want("overdueReturns.nodes.*.equipment.unitNumber", `["TR-0077"]`, "serviceDue.totalCount", "1")
	api.Do(`{ pickUpList { nodes { equipment { unitNumber } } } }`).Want("pickUpList.nodes.*.equipment.unitNumber", `["PC-5001"]`)
	api.Do(`{ reservations { totalCount } daySheet { goingOut { totalCount } } }`).
		Want("reservations.totalCount", "3", "daySheet.goingOut.totalCount", "1")
	checkLateOffRent(api)
	if run := api.Bill(rental.BillingRunStartInput{}); run.InvoiceCount != 6 || run.ExceptionCount != 1 {
		t.Errorf("the run posts %d invoices with %d exceptions", run.InvoiceCount, run.ExceptionCount)
	}
	api.Verify()
}

func checkLateOffRent(api *apitest.API) {
	const rentalOf = `query($unit: String!) { search(text: $unit, first: 1) { contract {
		waitingCharges { amount restatedAmount } lastInvoice { charges { amount restatedAmount } } } } }`
	// Two weeks at 920 in place of four for 2,280, and so 6 hours over at 21.50.
	api.Do(rentalOf, apitest.Vars{"unit": "BL-3002"}).Get("search.0.contract").
		Want("waitingCharges.*.amount", `["-440.00","129.00"]`, "waitingCharges.0.restatedAmount", "2280.00")
	// Two weeks at 1,190 in place of four for 3,100.
	api.Do(rentalOf, apitest.Vars{"unit": "TR-0079"}).Get("search.0.contract").
		Want("waitingCharges", "[]", "lastInvoice.charges.0.amount", "-720.00", "lastInvoice.charges.0.restatedAmount", "3100.00")
}

func TestTheCopiersBillTheSameOnAnyDay(t *testing.T) {
	dbtest.Long(t)
	var first *rental.BillingRun
	for _, now := range awkwardTimes {
		api := apitest.Start(t, dbtest.SQLite(t))
		api.SetTime(now)
		if err := demo.Copiers(api.Context(), api.Service, 12, 2, func(int) {}); err != nil {
			t.Fatal(err)
		}
		run := api.Bill(rental.BillingRunStartInput{})
		if first == nil {
			first = run
		}
		if all := api.Verify().Invoices; run.InvoiceCount != 12 || run.ExceptionCount != 0 || run.Total != first.Total || all != 36 {
			t.Errorf("on %s: %+v, making %d invoices in all; the first total was %d", now, run, all, first.Total)
		}
	}
}
