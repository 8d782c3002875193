package scenario

import "testing"

// Law 3: usage meets the allowance that was paid for it.

func TestUsageInTheGraceMeetsTheCyclesAllowance(t *testing.T) {
	each(t, enhanced+" graceMinutes: 120", func(b *business) {
		c := b.hire(hireTerms, "")
		b.on("01-25")
		b.read("EX-1", "100")
		b.at("2025-02-03T09:00")
		b.back("EX-1", "150", "")
		b.invoiced(c, "900.00")
	})
}

func TestDaysThatARateAlreadyCoversMeetItsAllowance(t *testing.T) {
	each(t, enhanced, func(b *business) {
		c := b.hire(`rates: [{unit: MONTH, price: "900", allowances: [{included: "176"}]}], meters: [{price: {perUnit: "10"}}]`, "")
		b.readAndBill(c, "02-03", "EX-1", "150")
		b.on("02-06")
		b.says(b.back("EX-1", "170", "").Get("charges.1"), "Included to date: 1 × 176 (month), shared with the period before = 176")
		b.invoiced(c, "900.00")
		b.contract(c).Want("modeComparison.enhanced", "0.00")
	})
}

func TestALastPeriodJoinsOneThatClosedEarly(t *testing.T) {
	for _, end := range []string{"2025-02-01T00:00", "2025-02-01T08:00", "2025-02-03T08:00"} {
		each(t, enhanced, func(b *business) {
			c := b.copier(`included: "3000", `+dime, "")
			b.on("01-23")
			b.read("CP-1", "2000")
			b.at("2025-02-01T00:00")
			b.bill(c)
			b.at(end)
			b.terminate("2900", "")
			b.invoiced(c, "0.00")
		})
	}
}

func TestAYearsAllowanceServesThatYearAlone(t *testing.T) {
	each(t, "", func(b *business) {
		b.at("2024-01-01T08:00")
		c := b.lease(`included: "10000", allowancePer: YEAR, `+dime, `terms: {cycle: QUARTERLY}, details: {missingReading: WAIT}`)
		b.at("2024-10-01T08:00")
		b.read("CP-1", "15000")
		b.bill(c)
		b.on("01-01")
		b.bill(c)
		b.readAndBill(c, "04-01", "CP-1", "16000")
		b.terminate("16000", "")
		b.invoiced(c, "500.00")
	})
}
