package scenario

import (
	"testing"

	"meterbook/internal/testing/apitest"
)

// Law 4: nothing owed to the customer is dropped.

func TestAnEstimatesExcessComesBackWhenAMeterJoinsAPool(t *testing.T) {
	each(t, enhanced, func(b *business) {
		c := b.copier(dime, aPoolAtADime)
		b.estimateAndBill(c, "02-01", "9000")
		b.readAndBill(c, "03-01", "CP-1", "2000")
		b.do("contractMeterUpdate", `contractMeterId: %s, pool: "All"`, member(b, c))
		b.on("03-20")
		b.terminate("3000", "")
		b.invoiced(c, "300.00")
	})
}

func TestServiceCreditsFollowAMeterIntoAndOutOfAPool(t *testing.T) {
	each(t, enhanced, func(b *business) {
		c := b.copier(dime, aPoolAtADime)
		b.do("serviceCreditGrant", `contractMeterId: %s, units: "1500"`, member(b, c))
		b.do("contractMeterUpdate", `contractMeterId: %s, pool: "All", weight: "2"`, member(b, c))
		b.readAndBill(c, "02-01", "CP-1", "1000").Want("difference", "0.00")
		b.do("contractMeterUpdate", `contractMeterId: %s, pool: ""`, member(b, c)).Want("running.serviceCredits", "500")
		b.readAndBill(c, "03-01", "CP-1", "2000")
		b.invoiced(c, "50.00")
	})
}

func TestAnEstimatesExcessComesBackWithRefundsOff(t *testing.T) {
	each(t, "refundAtReturn: false", func(b *business) {
		c := b.copier(dime, "")
		b.estimateAndBill(c, "02-01", "9000")
		b.on("02-10")
		b.terminate("2000", "")
		b.invoiced(c, "200.00")
	})
}

func TestOnlyTheEstimatesExcessComesBackWithRefundsOff(t *testing.T) {
	each(t, "refundAtReturn: false", func(b *business) {
		c := b.copier(`included: "1000", `+dime, "")
		b.readAndBill(c, "02-01", "CP-1", "3000")
		b.estimateAndBill(c, "03-01", "9000")
		b.at("2025-04-01T00:00")
		b.terminate("3500", "")
		b.invoiced(c, "200.00")
	})
}

// moveIn brings in a copier that began on the first day of a year.
func (b *business) moveIn(year int, plan, billedTo, balances string) (code string, c apitest.JSON) {
	b.t.Helper()
	b.on(billedTo)
	b.copiers(1)
	draft := b.do("contractCreate", `customerId: %s, kind: RECURRING, lines: [{unitNumber: "CP-1", meters: [{plan: {%s}}]}]`, b.customer, plan)
	opening := operation("contractOpen", `contractId: %s, startsOn: "%d-01-01", metersOut: [{value: "0"}],
		moveIn: {billedTo: "2025-%s", balance: "9000", meters: [{contractMeterId: %s, %s}]}`, draft.Str("id"), year, billedTo, draft.Str("meters.0.id"), balances)
	return b.Try(opening).Refusal().Str("code"), draft
}

func TestMovingInRepricesNothing(t *testing.T) {
	each(t, "", func(b *business) {
		_, c := b.moveIn(2024, cent+`, priceChanges: [{from: "2025-01-01", percent: "10"}]`, "01-01", `lastBilledReading: "120000", invoiced: "1200"`)
		b.readAndBill(c, "02-01", "CP-1", "130000").Want("difference", "110.00")
	})
}

func TestMovingInReportsWhatTheOldSystemLeftUnbilled(t *testing.T) {
	each(t, "", func(b *business) {
		_, c := b.moveIn(2024, cent, "01-01", `lastBilledReading: "120000", invoiced: "1000"`)
		b.Do(`{ contract(id: `+c.Str("id")+`) { timeline(first: 1) { nodes { summary } } } }`).Want("contract.timeline.nodes.0.summary",
			"Black was invoiced 1,000.00 before moving in, which is 200.00 less than its prices come to. That is left as it was.")
		b.readAndBill(c, "02-01", "CP-1", "130000").Want("difference", "100.00")
	})
}

const sixtyThousandAYear = cent + `, included: "60000", allowancePer: YEAR`

func TestEarlierYearsInvoicesDoNotPayForThisYear(t *testing.T) {
	each(t, "", func(b *business) {
		_, c := b.moveIn(2023, sixtyThousandAYear, "11-01", `lastBilledReading: "215000", used: "55000", invoiced: "400"`)
		b.readAndBill(c, "12-01", "CP-1", "235000").Want("difference", "150.00")

		b.do("moveInCorrect", `contractId: %s, meters: [{contractMeterId: %s, used: "45000"}]`, c.Str("id"), c.Str("meters.0.id")).Want("difference", "-100.00")
	})
}

func TestMovingInAsksForThisYearsUsage(t *testing.T) {
	each(t, "", func(b *business) {
		if code, _ := b.moveIn(2023, sixtyThousandAYear, "11-01", `lastBilledReading: "130000"`); code != "NEEDS_CONFIRMATION" {
			t.Errorf("moving in with no usage for the year gave %s", code)
		}
	})
}

func TestRentBeforeTheMoveIsLeftAsItWasInvoiced(t *testing.T) {
	for _, c := range []struct{ invoiced, offRent, next string }{
		{"800", "", "900.00"}, {"1000", "", "900.00"}, {"200", "02-03", "900.00"}, {"900", "02-03", "200.00"},
	} {
		each(t, enhanced, func(b *business) {
			b.on("02-10")
			b.machines(hireTerms, "0")
			draft := b.do("contractCreate", `customerId: %s %s`, b.customer, oneMachine)
			line := draft.Str("lines.0.id")
			b.do("contractOpen", `contractId: %s, outAt: "2025-01-06T08:00:00Z", moveIn: {billedTo: "2025-02-03", lines: [{lineId: %s, rentInvoiced: %q}]}`,
				draft.Str("id"), line, c.invoiced)
			if c.offRent != "" {
				b.do("offRentSet", `lineId: %s, from: "2025-01-08T08:00:00Z", to: "2025-%sT08:00:00Z"`, line, c.offRent)
			}
			b.readAndBill(draft, "03-03", "EX-1", "160").Want("difference", c.next)
		})
	}
}
