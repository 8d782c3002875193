package scenario

import (
	"fmt"
	"slices"
	"sync"
	"testing"
)

const oneMachine = `lines: [{unitNumber: "EX-1"}]`

func TestAReturnBillsRentMeterFuelWaiverFeesAndTax(t *testing.T) {
	each(t, salesTax, func(b *business) {
		b.machines(yardTerms, "1200")
		draft := b.do("contractCreate", `customerId: %s, terms: {damageWaiverPercent: "12"}, details: {poNumber: "PO-7", siteAddress: "Plot 4", paymentTermsDays: 14} %s`, b.customer, oneMachine)
		b.do("contractOpen", `contractId: %s, deposit: {amount: "500"}`, draft.Str("id")).Want("depositHeld", "500.00", "balanceDue", "0.00", "meters.0.meterOut", "1200")
		b.unit("EX-1").Want("status", "ON_RENT")

		b.at("2026-01-03T08:00")
		const input = `lines: [{unitNumber: "ex-1", meterIn: "1218", fuel: "10.5"}], fees: [{description: "Cleaning", price: "40", taxCode: "LOW"}]`
		preview := b.do("returnPreview", input)
		// 8.25% of 200 + 24 + 70 + 19.94 is 25.90, and 5% of 40 is 2.
		preview.Want("invoice.lines.*.amount", `["200.00","24.00","70.00","19.94","40.00"]`, "invoice.tax", "27.90", "invoice.total", "381.84",
			"depositApplied", "500.00", "amountDue", "-118.16", "lines.0.meters.0.ltd", "18", "charges.0.id", "null")
		b.says(preview.Get("charges.1"), "Meter out: 1,200.0 = 1200", "Meter in: 1,218.0 = 1218", "Used: 1,218.0 − 1,200.0 = 18",
			"Included: 2 × 8 (day) = 16", "Charged: 18.0 − 16.0 = 2", "Rate: 35.00 a unit = 35.00", "Charge: 2.0 × 35.00 = 70.00", "Net: 70.00 = 70.00")
		b.unit("EX-1").Want("status", "ON_RENT", "meters.0.current", "1200")

		posted := b.do("rentalReturn", input+`, previewToken: %q, payment: {method: "card"}`, preview.Str("token"))
		posted.Want("invoice.number", "INV-000001", "invoice.lines", preview.Str("invoice.lines"), "invoice.dueOn", "2026-01-17", "invoice.poNumber", "PO-7",
			"invoice.siteAddress", "Plot 4", "invoice.balanceDue", "0.00", "payment", `{"amount":"118.16","kind":"REFUND"}`,
			"contract.status", "ENDED", "contract.balanceDue", "0.00", "contract.nextBillOn", "null")
		b.unit("EX-1").Want("status", "AVAILABLE", "meters.0.current", "1218", "meters.0.ltd", "18")
	})
}

func TestStandardAndEnhancedOverTwoMonths(t *testing.T) {
	for _, c := range []struct{ mode, cycleReading, cycle, last, standard, enhanced string }{
		{"STANDARD", "1295", "647.71", "-204.54", "443.17", "647.71"},
		{"STANDARD", "1270", "0.00", "443.17", "443.17", "647.71"},
		{"ENHANCED", "1295", "647.71", "0.00", "443.17", "647.71"},
		{"ENHANCED", "1270", "0.00", "647.71", "443.17", "647.71"},
	} {
		t.Run(c.mode+c.cycleReading, func(t *testing.T) {
			each(t, "", func(b *business) {
				b.machines(monthlyTerms, "1100")
				contract := b.open(`terms: {meterBillingMode: %s, cycle: MONTHLY} %s`, c.mode, oneMachine).Want("nextBillOn", "2026-02-01")
				b.at("2026-02-01T08:00")
				b.read("EX-1", c.cycleReading)
				b.bill(contract).Want("invoices.0.charges.*.amount", `["4000.00","`+c.cycle+`"]`, "contract.nextBillOn", "2026-03-01")

				b.at("2026-03-01T08:00")
				const input = `lines: [{unitNumber: "EX-1", meterIn: "1465"}]`
				b.do("returnPreview", input).Want("modeComparison.standard", c.standard, "modeComparison.enhanced", c.enhanced)
				back := b.do("rentalReturn", input).Want("charges.*.amount", `["4000.00","`+c.last+`"]`)
				b.says(back.Get("charges.0"), "Invoice INV-000001: 4,000.00 = 4000.00", "Net: 8,000.00 − 4,000.00 = 4000.00")
				if c.mode == "STANDARD" {
					b.says(back.Get("charges.1"), "Used to date: 1,465.0 − 1,100.0 = 365", "Included to date: 2 × 176 (month) = 352", "Invoice INV-000001: "+c.cycle+" = "+c.cycle)
				}
				b.contract(contract).Want("modeComparison", `{"difference":"204.54","enhanced":"647.71","standard":"443.17"}`)
			})
		})
	}
}

func TestANegativeReturnIsACreditNote(t *testing.T) {
	each(t, salesTax, func(b *business) {
		b.machines(monthlyTerms, "1100")
		contract := b.open(`terms: {cycle: MONTHLY} %s`, oneMachine)
		b.at("2026-02-01T08:00")
		b.read("EX-1", "1295")
		b.bill(contract)
		b.at("2026-03-01T08:00")
		b.read("EX-1", "1465")
		b.bill(contract).Want("invoices.0.charges.1.amount", "0.00", "invoices.0.lines.4.kind", "NO_CREDIT")
		b.do("rentalReturn", `lines: [{unitNumber: "EX-1", meterIn: "1465"}]`).
			Want("invoice.kind", "CREDIT_NOTE", "invoice.number", "CN-000003", "invoice.subtotal", "-204.54", "invoice.tax", "-16.87")
	})
}

func TestReplacementsAndExchangesAddUp(t *testing.T) {
	each(t, "", func(b *business) {
		b.machines(yardTerms, "4310.5", "9990")
		contract := b.open(oneMachine)
		b.at("2026-01-03T08:00")
		b.do("meterExchange", `meterId: %s, meterOutEnd: "4338.0", meterInStart: "2.0"`, contract.Str("meters.0.meter.id"))
		b.at("2026-01-05T08:00")
		b.refused("READING_MISSING", "equipmentExchange", `lineId: %s, unitNumber: "EX-2"`, contract.Str("lines.0.id"))
		b.do("equipmentExchange", `lineId: %s, unitNumber: "EX-2", metersIn: [{value: "31.2"}], needsRepair: true`, contract.Str("lines.0.id"))
		b.unit("EX-1").Want("status", "IN_REPAIR", "meters.0.ltd", "56.7")

		b.at("2026-01-08T08:00")
		b.refused("READING_TOO_LOW", "rentalReturn", `lines: [{unitNumber: "EX-2", meterIn: "5"}]`).Want("field", "lines.0.meterIn")
		back := b.do("rentalReturn", `lines: [{unitNumber: "EX-2", readings: [{value: "5", reason: ROLLOVER, credit: "1.7"}]}]`)
		back.Want("charges.*.amount", `["300.00","1050.00"]`)
		b.says(back.Get("charges.1"), "Used, EX-1: (4,338.0 − 4,310.5) + (31.2 − 2.0) = 56.7", "Used, EX-2: (10,000.0 − 9,990.0) + (5.0 − 0.0) = 15",
			"Used: 56.7 + 15.0 − 1.7 = 70", "Meter replaced: meter out end, EX-1: 4,338.0 = 4338")
		b.unit("EX-2").Want("meters.0.ltd", "15")
	})
}

func TestSomeLinesComeBackAndTheDepositWaitsForTheLast(t *testing.T) {
	each(t, "", func(b *business) {
		b.machines(yardTerms, "0", "0")
		contract := b.open(`lines: [{unitNumber: "EX-1"}, {unitNumber: "EX-2"}]`)
		b.do("paymentRecord", `contractId: %s, kind: DEPOSIT, amount: "250"`, contract.Str("id"))
		b.at("2026-01-02T08:00")
		b.do("rentalReturn", `lines: [{unitNumber: "EX-1", meterIn: "8"}]`).Want("amountDue", "100.00", "depositApplied", "0.00", "contract.status", "OPEN")
		b.do("paymentRecord", `contractId: %s, amount: "60"`, contract.Str("id"))
		b.at("2026-01-08T08:00")
		b.refused("READING_MISSING", "rentalReturn", `contractId: %s`, contract.Str("id"))
		b.do("returnPreview", `contractId: %s`, contract.Str("id")).Want("warnings.*.code", `["NOT_READ"]`, "invoice.total", "300.00")
		b.do("rentalReturn", `contractId: %s, lines: [{meterIn: "40"}]`, contract.Str("id")).
			Want("earlierBalance", "40.00", "depositApplied", "250.00", "amountDue", "90.00", "invoice.balanceDue", "90.00", "contract.status", "ENDED")
		b.refused("INVALID_INPUT", "paymentRecord", `contractId: %s, kind: REFUND, amount: "310.01"`, contract.Str("id"))
		b.refused("INVALID_INPUT", "paymentRecord", `contractId: %s, amount: "1.005"`, contract.Str("id")).Want("field", "amount")
	})
}

func TestALongerRateCanBeatTheOverage(t *testing.T) {
	each(t, "", func(b *business) {
		b.machines(yardTerms, "0")
		b.open(oneMachine)
		b.at("2026-01-03T08:00")
		b.do("returnPreview", `lines: [{unitNumber: "EX-1", meterIn: "18"}]`).Want("invoice.total", "270.00", "lines.0.betterRate", "null")
		b.do("returnPreview", `lines: [{unitNumber: "EX-1", meterIn: "36"}]`).
			Want("invoice.total", "900.00", "lines.0.betterRate", `{"count":1,"name":"week","saving":"600.00","total":"300.00","unit":"WEEK"}`)
		// It is worked out only if it is asked for, in whichever way.
		b.Do(`{ returnPreview(input: {lines: [{unitNumber: "EX-1", meterIn: "36"}]}) { p: preview { lines { meters { ltd } } ...advice } } }
			fragment advice on ReturnPreview { again: lines { ... on ReturnedLine { best: betterRate { saving } } } }`).Want("returnPreview.p.again.0.best.saving", "600.00")
		b.do("rentalReturn", `lines: [{unitNumber: "EX-1", meterIn: "36", applyRate: {unit: WEEK}}]`).Want("invoice.total", "300.00", "charges.1.meter.included", "40")
	})
}

func TestAnAppliedRateDoesNotHideACheaperOne(t *testing.T) {
	each(t, "", func(b *business) {
		b.machines(yardRates+`, meters: [{price: {perUnit: "1"}}]`, "0")
		b.open(oneMachine)
		b.at("2026-01-03T08:00")
		// The week is 300 and 5 hours over; two days are 200 and 29 over.
		b.do("returnPreview", `lines: [{unitNumber: "EX-1", meterIn: "45", applyRate: {unit: WEEK}}]`).
			Want("invoice.total", "305.00", "lines.0.betterRate.name", "day", "lines.0.betterRate.total", "229.00")
	})
}

func TestShiftsAreJudgedPeriodByPeriod(t *testing.T) {
	each(t, "", func(b *business) {
		b.machines(yardRates+`, meters: [{price: {shift: ["1.5", "2"]}}]`, "0")
		contract := b.open(oneMachine)
		b.at("2026-01-29T08:00")
		b.read("EX-1", "100")
		b.bill(contract).Want("invoices.0.total", "800.00")
		b.at("2026-02-05T08:00")
		back := b.do("rentalReturn", `lines: [{unitNumber: "EX-1", meterIn: "145"}]`).Want("charges.*.amount", `["300.00","150.00"]`)
		b.says(back.Get("charges.1"), "Included: 1 × 40 (week) = 40", "Shifts: 45.0 ÷ 40.0, rounded up = 2", "Charge: 300.00 rent × (1.5 − 1) = 150.00")
	})
}

func TestOffRentAndGraceComeOffTheRent(t *testing.T) {
	each(t, "graceMinutes: 30", func(b *business) {
		b.machines(`rates: [{unit: DAY, price: "100"}]`, "0")
		line := b.open(oneMachine).Str("lines.0.id")
		b.at("2026-01-21T08:25")
		b.do("offRentSet", `lineId: %s, from: "2026-01-05T08:00:00Z", to: "2026-01-15T08:00:00Z", percent: "50"`, line)
		b.refused("INVALID_INPUT", "offRentSet", `lineId: %s, from: "2026-01-14T08:00:00Z"`, line).Want("field", "from")
		b.refused("INVALID_INPUT", "offRentSet", `lineId: %s, from: "2025-12-01T08:00:00Z", to: "2026-01-02T08:00:00Z"`, line)
		b.do("offRentSet", `lineId: %s, from: "2026-01-19T08:00:00Z"`, line)
		b.do("returnPreview", `lines: [{lineId: %s}]`, line).Want("invoice.total", "1300.00")
		b.do("offRentRemove", `(lineId: %s, from: "2026-01-19T08:00:00Z")`, line)
		b.do("rentalReturn", `lines: [{lineId: %s}]`, line).Want("invoice.total", "1500.00")
	})
}

func TestTermsAreFixedOnOpening(t *testing.T) {
	each(t, "", func(b *business) {
		class := b.machines(yardTerms, "0", "0")
		b.open(oneMachine)
		draft := b.do("contractCreate", `customerId: %s, lines: [{unitNumber: "EX-2"}]`, b.customer)
		b.do("productClassUpdate", `productClassId: %s, terms: {rates: [{unit: DAY, price: "150"}], meters: [{price: {perUnit: "1"}}]}`, class)
		b.do("contractOpen", `contractId: %s`, draft.Str("id"))
		b.refused("WRONG_STATUS", "contractUpdate", `contractId: %s, terms: {meterBillingMode: ENHANCED}`, draft.Str("id"))
		b.at("2026-01-02T08:00")
		b.do("rentalReturn", `lines: [{unitNumber: "EX-1", meterIn: "9"}]`).Want("invoice.total", "135.00")
		b.do("rentalReturn", `lines: [{unitNumber: "EX-2", meterIn: "9"}]`).Want("invoice.total", "159.00")
	})
}

func TestAUnitIsNeverOutTwice(t *testing.T) {
	each(t, "", func(b *business) {
		b.machines(yardTerms, "0")
		var drafts []string
		for range 4 {
			drafts = append(drafts, b.do("contractCreate", `customerId: %s %s`, b.customer, oneMachine).Str("id"))
		}
		codes := b.atOnce(len(drafts), func(i int) string { return operation("contractOpen", `contractId: %s`, drafts[i]) })
		if want := []string{"UNIT_UNAVAILABLE", "UNIT_UNAVAILABLE", "UNIT_UNAVAILABLE", "null"}; !slices.Equal(codes, want) {
			b.t.Fatalf("four openings at once gave %v", codes)
		}
		b.at("2026-01-05T08:00")
		b.do("rentalReturn", `lines: [{unitNumber: "EX-1", meterIn: "9"}]`)
		next := b.do("contractCreate", `customerId: %s %s`, b.customer, oneMachine).Str("id")
		b.refused("UNIT_UNAVAILABLE", "contractOpen", `contractId: %s, outAt: "2026-01-04T08:00:00Z"`, next)
		b.do("contractOpen", `contractId: %s`, next).Want("meters.0.meterOut", "9")
		b.do("contractCancel", `(contractId: %s)`, next).Want("status", "CANCELLED", "nextBillOn", "null")
		b.unit("EX-1").Want("status", "AVAILABLE")
	})
}

// atOnce sends operations together and gives their refusal codes, sorted; "null" is a success.
func (b *business) atOnce(n int, query func(i int) string) []string {
	codes := make([]string, n)
	var wg sync.WaitGroup
	for i := range n {
		wg.Go(func() { codes[i] = b.Try(query(i)).Refusal().Str("code") })
	}
	wg.Wait()
	slices.Sort(codes)
	return codes
}

func TestOfTwoClerksOnePostsAndTheOtherIsTold(t *testing.T) {
	each(t, "", func(b *business) {
		b.machines(yardTerms, "0")
		contract := b.open(oneMachine)
		b.at("2026-01-02T08:00")
		names := []string{`unitNumber: "EX-1"`, "lineId: " + contract.Str("lines.0.id")}
		codes := b.atOnce(4, func(i int) string { return operation("rentalReturn", `lines: [{%s, meterIn: "%d"}]`, names[i%2], 4+i) })
		if want := []string{"ALREADY_RETURNED", "ALREADY_RETURNED", "ALREADY_RETURNED", "null"}; !slices.Equal(codes, want) {
			b.t.Fatalf("four returns at once gave %v", codes)
		}
		b.contract(contract).Want("invoiced", "100.00")
	})
}

func TestARetryGivesTheFirstAnswer(t *testing.T) {
	each(t, salesTax, func(b *business) {
		b.machines(yardTerms, "0")
		contract := b.open(oneMachine)
		b.at("2026-01-02T08:00")
		const keyed = `(idempotencyKey: "k", input: {lines: [{unitNumber: "EX-1", meterIn: %q}], payment: {}})`
		first := b.do("rentalReturn", keyed, "9.5")
		b.at("2026-01-09T08:00")
		b.do("rentalReturn", keyed, "9.5").Want("invoice", first.Str("invoice"), "charges", first.Str("charges"), "payment", first.Str("payment"), "lines", first.Str("lines"))
		b.Do(`mutation { rentalReturn`+fmt.Sprintf(keyed, "9.5")+` { return { lines { charges { kind } } } userErrors { message } } }`).
			Want("rentalReturn.return.lines.0.charges.*.kind", `["RENT","METER"]`)
		b.refused("IDEMPOTENCY_KEY_REUSED", "rentalReturn", keyed, "9.6")
		b.contract(contract).Want("invoiced", "165.08", "balanceDue", "0.00")
	})
}

func TestAPostingIsHeldToItsPreview(t *testing.T) {
	each(t, "", func(b *business) {
		b.machines(yardTerms, "0")
		b.open(oneMachine)
		b.at("2026-01-02T07:50")
		const input = `lines: [{unitNumber: "EX-1", meterIn: "8"}]`
		token := fmt.Sprintf("previewToken: %q", b.do("returnPreview", input).Str("token"))
		b.at("2026-01-02T08:01")
		b.refused("PREVIEW_OUTDATED", "rentalReturn", "%s %s", input, token)
		b.do("rentalReturn", `%s %s inAt: "2026-01-02T07:59:00Z"`, input, token).Want("invoice.total", "100.00")
	})
}

func TestAReturnDatedBeforeTheLastCycle(t *testing.T) {
	each(t, "", func(b *business) {
		b.machines(yardTerms, "0")
		contract := b.open(oneMachine)
		b.at("2026-01-29T08:00")
		b.read("EX-1", "170")
		b.bill(contract).Want("invoices.0.total", "1150.00")
		// Two weeks: 600 with 80 hours, and 10 over.
		b.do("rentalReturn", `inAt: "2026-01-15T08:00:00Z", lines: [{unitNumber: "EX-1", meterIn: "90"}]`).
			Want("charges.*.amount", `["-200.00","0.00"]`, "contract.invoiced", "950.00")
		b.unit("EX-1").Want("meters.0.current", "170", "meters.0.ltd", "170")
	})
}

func TestAMeterWithNoReadingWaitsForTheReturn(t *testing.T) {
	each(t, "meterBillingMode: ENHANCED", func(b *business) {
		b.machines(yardTerms, "0")
		contract := b.open(oneMachine)
		b.at("2026-02-26T09:00")
		b.bill(contract).Want("invoices.*.total", `["800.00","800.00"]`, "contract.nextBillOn", "2026-03-26")
		b.at("2026-02-27T08:00")
		b.do("rentalReturn", `lines: [{unitNumber: "EX-1", meterIn: "330"}]`).Want("charges.1.meter.included", "328", "invoice.total", "170.00")
	})
}

func TestAReturnCanBeUndoneAndKeyedAgain(t *testing.T) {
	each(t, salesTax, func(b *business) {
		b.machines(yardTerms, "0")
		b.open(oneMachine)
		b.at("2026-01-05T08:00")
		wrong := b.do("rentalReturn", `lines: [{unitNumber: "EX-1", meterIn: "61", fuel: "3"}]`).Want("invoice.total", "1126.56")
		b.do("invoiceReverse", `invoiceId: %s, undoReturn: true`, wrong.Str("invoice.id")).
			Want("invoices.*.total", `["-1126.56"]`, "contract.status", "OPEN", "contract.lines.0.out", "true", "contract.invoiced", "0.00")
		b.unit("EX-1").Want("status", "ON_RENT", "meters.0.ltd", "0")
		right := b.do("rentalReturn", `inAt: "2026-01-03T08:00:00Z", lines: [{unitNumber: "EX-1", meterIn: "16"}]`).Want("invoice.subtotal", "200.00")

		b.open(oneMachine)
		b.refused("UNIT_UNAVAILABLE", "invoiceReverse", `invoiceId: %s, undoReturn: true`, right.Str("invoice.id"))
	})
}
