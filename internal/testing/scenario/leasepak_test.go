package scenario

import (
	"testing"

	"meterbook/internal/testing/apitest"
)

// What LeasePak's cost-per-use module does, on stored contracts.

const costPerUse = `mode: ENHANCED, included: "3000", price: {graduated: [
	{upTo: "8000", rate: "0.0009"}, {upTo: "12000", rate: "0.0008"}, {upTo: "20000", rate: "0.0007"}, {rate: "0.0006"}]}`

// batchFile posts a LeasePak file and gives its rows.
func (b *business) batchFile(text string) apitest.JSON {
	b.t.Helper()
	return b.Do(`mutation($text: String) { readingBatchImport(input: {file: {text: $text}, post: true, staleAfterDays: 0}) {
		batch { rows { nodes { status amount } } } userErrors { message } } }`, apitest.Vars{"text": text}).Get("readingBatchImport.batch.rows")
}

func TestAnEndOnTheBillDateOrTheLastDayClosesThatPeriod(t *testing.T) {
	each(t, "", func(b *business) {
		b.on("03-15")
		c := b.lease(costPerUse, "")
		b.on("06-20")
		b.batchFile("A,UCP-1,MBlack,V24000,E250415\nA,UCP-1,MBlack,V48000,E250514\nA,UCP-1,MBlack,V72000,E250615").
			Want("nodes.*.amount", `["15.70","15.70","15.70"]`)
		b.contract(c).Want("meters.0.billedTo", "2025-06-15T00:00:00Z")
		b.batchFile("A,UCP-1,MBlack,V72000,E250615").Want("nodes.*.status", `["REPEAT"]`)
	})
}

func TestWholeBoundsAreNotScaledByDays(t *testing.T) {
	each(t, "", func(b *business) {
		b.on("01-01")
		b.copiers(2)
		onPlan := func(unit, plan string) apitest.JSON {
			return b.open(`kind: RECURRING, lines: [{unitNumber: %q, meters: [{plan: {wholeBounds: true, %s}}]}]`, unit, plan)
		}
		// Ten days, and then seventy, each with the allowance and the tiers of one period.
		onPlan("CP-1", costPerUse)
		yearly := onPlan("CP-2", `allowancePer: YEAR, price: {graduated: [{upTo: "75000", rate: "1.34", flat: "10"}, {rate: "1.22"}]}`)
		b.readAndBill(yearly, "02-01", "CP-2", "75500").Want("invoices.0.total", "101120.00")
		b.readAndBill(yearly, "03-01", "CP-2", "80500").Want("invoices.0.total", "6100.00")
		b.on("03-25")
		b.batchFile("A,UCP-1,MBlack,V24000,E250110\nA,UCP-1,MBlack,V48000,E250321").Want("nodes.*.amount", `["15.70","15.70"]`)

		// A new price finds the year's bound used up, and its flat fee paid. A new year has both again.
		b.do("priceChangeSchedule", `contractId: %s, change: {from: "2025-03-01", percent: "100"}`, yearly.Str("id"))
		b.readAndBill(yearly, "04-01", "CP-2", "80600").Want("invoices.0.total", "244.00")
		b.do("contractUpdate", `contractId: %s, details: {missingReading: WAIT}`, yearly.Str("id"))
		b.month2026(yearly, "01-01", "80600")
		b.month2026(yearly, "02-01", "80700").Want("invoices.0.total", "288.00")

		// Three days of a 28-day cycle cost a week, which includes 40 hours, and the bound of 50 stands whole.
		b.machines(hireRates+`, meters: [{wholeBounds: true, price: {graduated: [{upTo: "50", rate: "10"}, {rate: "20"}]}}]`, "0")
		b.open(oneMachine)
		b.at("2026-02-04T08:00")
		b.back("EX-1", "55", "").Want("charges.*.amount", `["300.00","200.00"]`)
	})
}

func (b *business) month2026(c apitest.JSON, day, value string) apitest.JSON {
	b.t.Helper()
	b.at("2026-" + day + "T08:00")
	b.read("CP-2", value)
	return b.bill(c)
}

func TestABatchAssessesAndReversesAPool(t *testing.T) {
	each(t, "", func(b *business) {
		b.on("01-01")
		b.copiers(3)
		master := b.open(`kind: RECURRING, pools: [{name: "All", plan: {mode: ENHANCED, ` + dime + `}}]`)
		b.open(`kind: RECURRING, masterId: %s, lines: [{unitNumber: "CP-1", meters: [{pool: "All"}]}, {unitNumber: "CP-2", meters: [{pool: "All"}]}]`, master.Str("id"))
		b.on("03-05")
		b.batchFile("A,UCP-1,MBlack,V100,E250201,C30\nA,UCP-1,MBlack,V300,E250301\nA,UCP-2,MBlack,V50,E250201\nA,UCP-2,MBlack,V200,E250301,C5").
			Want("nodes.*.amount", `[null,null,"12.00","34.50"]`)
		// A line for each meter reverses the pool once, so February's lower count can be assessed.
		b.batchFile("R,UCP-1,MBlack\nR,UCP-2,MBlack\nA,UCP-1,MBlack,V300,E250301\nA,UCP-2,MBlack,V90,E250301").
			Want("nodes.*.amount", `["-34.50",null,null,"24.00"]`)
		b.contract(master).Want("waitingCharges.*.amount", `["12.00","24.00"]`)

		for unit, entries := range map[string]string{"CP-1": `["ASSESSMENT","ASSESSMENT","REVERSAL","ASSESSMENT"]`, "CP-3": "[]"} {
			id := b.Do(`query($n: String) { equipment(unitNumber: $n) { id } }`, apitest.Vars{"n": unit}).Str("equipment.id")
			b.Do(`{ meterJournal(filter: {equipmentId: `+id+`}) { nodes { action } } }`).Want("meterJournal.nodes.*.action", entries)
		}
	})
}

func TestUsageAfterTheTermIsBilledOffLease(t *testing.T) {
	for _, from := range []string{"the start", "after it ran out"} {
		each(t, "", func(b *business) {
			b.on("01-01")
			b.copiers(1)
			c := b.open(`kind: RECURRING, details: {endsOn: "2025-02-14", offLeaseBilling: %t},
				lines: [{unitNumber: "CP-1", baseCharge: "280", meters: [{plan: {`+dime+`}}]}]`, from == "the start")
			b.readAndBill(c, "02-01", "CP-1", "100").Want("contract.invoiced", "430.00")
			if from == "after it ran out" {
				b.readAndBill(c, "02-15", "CP-1", "150").Want("contract.status", "ENDED")
				b.do("contractUpdate", `contractId: %s, details: {offLeaseBilling: true}`, c.Str("id"))
			}
			b.refused("ALREADY_BILLED", "contractUpdate", `contractId: %s, details: {endsOn: "2025-01-31"}`, c.Str("id"))
			b.readAndBill(c, "03-01", "CP-1", "300").Want("contract.status", "OPEN", "contract.invoiced", "450.00")
			b.unit("CP-1").Want("status", "ON_RENT")
			b.on("03-20")
			b.terminate("350", "")
			b.invoiced(c, "455.00")
		})
	}
}
