package db_test

import (
	"os"
	"strings"
	"testing"

	"meterbook/db"
	"meterbook/internal/rental"
	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

// These are the contracts of testdata/first-rules.sql that were billed wrongly: what they were billed, the difference, and what is right.
var billedWrongly = map[string][3]string{
	"LATE-OFF-RENT": {"2440.00", "-1340.00", "1100.00"},
	"LATE-RETURN":   {"300.00", "1100.00", "1400.00"},
	"NO-RUN":        {"1800.00", "1000.00", "2800.00"},
	"BASE-TAX":      {"-176.05", "179.50", "3.45"},
	"QUIET-TAX":     {"1875.00", "150.00", "2025.00"},
	"CORRECTED-TAX": {"1188.00", "-148.50", "1039.50"},
	"BASE-PRICE":    {"-83.84", "116.72", "32.88"},
	"CLOSED-EARLY":  {"90.00", "-90.00", "0.00"},
	"INTO-POOL":     {"1000.00", "-700.00", "300.00"},
	"NO-REFUND":     {"900.00", "-700.00", "200.00"},
	"MOVED-IN":      {"230.00", "-120.00", "110.00"},
}

func upgraded(t *testing.T, target string) (api *apitest.API, contract func(number string) apitest.JSON) {
	if err := db.Load(t.Context(), target, string(must(os.ReadFile("testdata/first-rules.sql")))); err != nil {
		t.Fatal(err)
	}
	api = apitest.Start(t, target)
	api.SetTime("2025-04-01T08:00:00Z")
	return api, func(number string) apitest.JSON {
		return api.Do(`query($n: String) { contract(number: $n) { id invoiced waitingCharges { id } meters { meterInReading { id } } } }`, apitest.Vars{"n": number}).Get("contract")
	}
}

func act(api *apitest.API, name, input string) {
	api.Do(`mutation { ` + name + `(input: {` + input + `}) { userErrors { code message } } }`)
}

func TestWhatTheFirstRulesBilledWronglyIsListedAndRestated(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, target string) {
		api, contract := upgraded(t, target)
		said := meterbook(t, 0, target, "verify")
		if !strings.Contains(said, "contract LATE-OFF-RENT: worked out afresh from its facts, it comes to 1340.00 less than was billed") {
			t.Error(said)
		}
		report := must(api.Service.Verify(api.Context()))
		if report.Differences != 0 || report.OtherRules != len(billedWrongly) {
			t.Errorf("%d differences, and %d findings on earlier rules: %v", report.Differences, report.OtherRules, report.Findings)
		}
		for _, f := range report.Findings {
			if want := billedWrongly[strings.TrimPrefix(f.Subject, "contract ")][1]; f.Kind != rental.OtherRules || f.Difference != want {
				t.Errorf("%s %s, want a difference of %s", f.Kind, f, want)
			}
		}

		for number, amounts := range billedWrongly {
			id := contract(number).Want("invoiced", amounts[0], "waitingCharges", "[]").Str("id")
			act(api, "contractRestate", "contractId: "+id)
			if contract(number).Get("waitingCharges.0").Exists() { // it is still open, and would bill the difference next time
				act(api, "contractBill", `through: "2025-02-01", contractId: `+id)
			}
			contract(number).Want("invoiced", amounts[2])
		}
		api.Refused("NOTHING_TO_BILL", `mutation { contractRestate(input: {contractId: `+contract("IN-ORDER").Str("id")+`}) { userErrors { code } } }`)
		api.Verify()
	})
}

func TestContractsThatTheFirstRulesLeftRunningEndRightly(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, target string) {
		api, contract := upgraded(t, target)
		act(api, "contractBill", "contractId: "+contract("STUCK").Str("id"))
		contract("STUCK").Want("invoiced", "60.00")

		act(api, "contractTerminate", `inAt: "2025-02-10T08:00:00Z", lines: [{unitNumber: "OPEN-ESTIMATE", meterIn: "2000"}]`)
		contract("OPEN-ESTIMATE").Want("invoiced", "200.00")

		act(api, "contractTerminate", `inAt: "2025-01-20T08:00:00Z", lines: [{unitNumber: "OPEN-MOVED-IN", meterIn: "130000"}]`)
		contract("OPEN-MOVED-IN").Want("invoiced", "110.00")

		act(api, "readingCorrect", `value: "30", readingId: `+contract("OUT-AGAIN").Str("meters.0.meterInReading.id"))
		act(api, "rentalReturn", `inAt: "2025-01-21T08:00:00Z", lines: [{unitNumber: "OUT-AGAIN", meterIn: "150"}]`)
		contract("OUT-AGAIN-2").Want("invoiced", "1100.00")
		meterbook(t, 0, target, "verify")
	})
}
