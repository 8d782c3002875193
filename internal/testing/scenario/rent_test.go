package scenario

import (
	"testing"
)

// Rent while a line is out: weekly cycles, rent in advance, changes of rent and calling off.

func TestWeeklyCyclesStopAtTheFourWeekRate(t *testing.T) {
	each(t, "", func(b *business) {
		c := b.hire(hireTerms, `, terms: {cycle: WEEKLY}`)
		b.on("02-10")
		b.bill(c).Want("invoices.*.total", `["300.00","300.00","300.00","0.00","300.00"]`)
	})
}

func TestRentInAdvanceIsCreditedOnAnEarlyReturn(t *testing.T) {
	each(t, fivePercent, func(b *business) {
		c := b.hire(hireTerms, `, terms: {rentInAdvance: true, damageWaiverPercent: "10"}, fees: [{description: "Delivery", price: "50"}]`)
		c.Want("invoiced", "1092.00", "nextBillOn", "2025-02-03")
		b.readAndBill(c, "02-03", "EX-1", "170").Want("invoices.0.charges.*.amount", `["990.00","100.00"]`)
		b.raiseTax()
		b.on("02-10")
		// Five weeks cost 1,200, so 600 of rent and 60 of waiver go back, at the 5% that billed them.
		b.asClerk("rentalReturn", `lines: [{unitNumber: "EX-1", meterIn: "210"}]`).Want("invoice.kind", "CREDIT_NOTE", "invoice.total", "-693.00")
	})
}

func TestRatesChangeFromADateAndLeaveBilledTimeAlone(t *testing.T) {
	each(t, "", func(b *business) {
		c := b.hire(hireTerms, "")
		line := c.Str("lines.0.id")
		rentTo := func(day string) string {
			return b.do("returnPreview", `contractId: %s, inAt: "2025-%sT08:00:00Z"`, c.Str("id"), day).Str("charges.0.rent.rent")
		}
		b.do("rentChange", `lineId: %s, from: "2025-01-13", percent: "20"`, line).Want("rentChanges.0.startsAt", "2025-01-13T08:00:00Z")
		for day, want := range map[string]string{"01-13": "300.00", "01-14": "420.00", "01-20": "660.00", "02-03": "900.00", "02-04": "1020.00"} {
			if got := rentTo(day); got != want {
				t.Errorf("rent to %s is %s, want %s", day, got, want)
			}
		}
		b.readAndBill(c, "02-03", "EX-1", "100").Want("invoices.0.total", "900.00")
		b.refused("ALREADY_BILLED", "priceChangeCancel", `(lineId: %s, from: "2025-01-13")`, line)
		b.refused("INVALID_INPUT", "rentChange", `lineId: %s, rates: [{unit: MONTH, price: "5"}]`, line).Want("field", "rates.0.unit")

		b.Do(`mutation { rentChange(input: {lineId: `+line+`, from: "2025-01-20", rates: [{unit: WEEK, count: 4, price: "500"}]}) { notes } }`).
			Want("rentChange.notes", `["Contract C-000001 has billed EX-1 Excavator up to 3 Feb 2025. That time keeps its price, and the new one starts then."]`)
		b.do("priceChangeSchedule", `lineId: %s, change: {from: "2025-02-17", percent: "-50"}`, line)
		b.do("priceChangeCancel", `(lineId: %s, from: "2025-02-17")`, line)
		b.on("03-03")
		b.back("EX-1", "320", "").Want("invoice.total", "500.00", "invoice.lines.1.detail", "Rent, 1 × 4 weeks, at the rates from 3 Feb 2025")
	})
}

func TestCallingOffStopsTheRentUntilThePickUp(t *testing.T) {
	each(t, "", func(b *business) {
		c := b.hire(hireTerms, `, details: {dueBackAt: "2025-01-09T08:00:00Z"}`)
		state := func(want ...string) {
			b.t.Helper()
			b.Do(`{ contract(id: ` + c.Str("id") + `) { overdue offRent } contracts(filter: {overdue: true}) { totalCount }
				overdueReturns { totalCount } pickUpList { nodes { callOff { reference note } equipment { status } } } }`).Want(want...)
		}
		b.on("01-10")
		state("contract", `{"offRent":false,"overdue":true}`, "contracts.totalCount", "1", "overdueReturns.totalCount", "1", "pickUpList.nodes", "[]")
		const callOff = `contractId: %s, at: "2025-01-08T08:00:00Z", note: "By the gate"`
		b.asClerk("rentalCallOff", callOff, c.Str("id"))
		b.asClerk("rentalCallOffUndo", `contractId: %s`, c.Str("id"))
		state("contract.overdue", "true")
		reference := b.Do(operation("rentalCallOff", callOff, c.Str("id"))).Str("answer.result")
		b.refused("WRONG_STATUS", "rentalCallOff", callOff, c.Str("id"))
		state("contract", `{"offRent":true,"overdue":false}`, "contracts.totalCount", "0", "overdueReturns.totalCount", "0",
			"pickUpList.nodes", `[{"callOff":{"note":"By the gate","reference":"`+reference+`"},"equipment":{"status":"ON_RENT"}}]`)

		b.on("01-12")
		b.back("EX-1", "20", "").Want("invoice.total", "240.00", "invoice.lines.0.detail", "Rent, 2 × day",
			"invoice.lines.0.description", "EX-1 Excavator, 6 Jan 2025 to 12 Jan 2025, off rent from 8 Jan 2025 (call-off "+reference+")")
		state("pickUpList.nodes", "[]")

		// Once the line is billed, moving its call-off is the billing role's to do.
		lines := `contractId: ` + c.Str("id") + `, lineIds: [` + c.Str("lines.0.id") + `]`
		b.forbidsClerk("rentalCallOffUndo", "%s", lines)
		b.do("rentalCallOffUndo", "%s", lines)
		b.invoiced(c, "300.00")
	})
}
