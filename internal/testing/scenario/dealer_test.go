package scenario

import (
	"strings"
	"testing"
)

// What copier dealers and service businesses have in Jim2 and ServicePoint.

func TestUndersAndOversHaveTheirOwnAccounts(t *testing.T) {
	each(t, "", func(b *business) {
		c := b.copier(`leaveOpen: true, salesAccount: "STD", undersAccount: "UND", oversAccount: "OVR",
			price: {minimumVolume: {minimum: "1000", rate: "0.01", overRate: "0.02", clawback: OBC}}`, "")
		b.on("02-01")
		if message := b.refused("READING_MISSING", "contractBill", `contractId: %s`, c.Str("id")).Str("message"); strings.Contains(message, "estimate") {
			t.Errorf("a minimum volume is asked for an estimate: %s", message)
		}
		b.readAndBill(c, "02-01", "CP-1", "800").
			Want("invoices.0.lines.*.salesAccount", `["STD","UND"]`, "invoices.0.lines.*.detail", `["Standard volume","Unders, left open"]`)
		b.readAndBill(c, "03-01", "CP-1", "2100").
			Want("invoices.0.lines.*.salesAccount", `["STD","OVR","STD","UND","OVR"]`, "invoices.0.lines.*.amount", `["10.00","6.00","2.00","-2.00","-4.00"]`)

		// A restatement takes each amount off the account that it went to.
		b.do("readingRecord", `unitNumber: "CP-1", value: "2000", credit: "100", source: TECHNICIAN, readAt: "2025-02-25T08:00:00Z"`)
		b.bill(c).Want("invoices.0.total", "-2.00",
			"invoices.0.lines.*.salesAccount", `["STD","OVR","STD","UND","OVR","STD","OVR","STD","UND","OVR"]`)
	})
}

func TestADescriptionCanTellRealReadingsFromEstimates(t *testing.T) {
	each(t, "", func(b *business) {
		b.on("01-01")
		model := b.do("equipmentModelCreate", `make: "Quillex", name: "QX-70", meters: [{name: "Black", kind: USES}]`).Str("id")
		b.do("equipmentCreate", `unitNumber: "CP-1", serial: "QX7001", modelId: %s`, model)
		c := b.open(`kind: RECURRING, lines: [{unitNumber: "CP-1", meters: [{plan: {` + dime + `,
			descriptionTemplate: "{model}: real {lastRealReading} {lastRealDate}; estimate {lastEstimatedReading} {lastEstimatedDate}; {estimatedQuantity}"}}]}]`)
		b.readAndBill(c, "02-01", "CP-1", "100").Want("charges.0.description", "Quillex QX-70: real 100 1 Feb 2025; estimate ; 0")
		b.estimateAndBill(c, "03-01", "250")
		b.estimateAndBill(c, "04-01", "1400").Want("charges.0.description", "Quillex QX-70: real 100 1 Feb 2025; estimate 1,400 1 Apr 2025; 1,300")
		invoice := b.readAndBill(c, "05-01", "CP-1", "1500").
			Want("charges.0.description", "Quillex QX-70: real 1,500 1 May 2025; estimate 1,400 1 Apr 2025; 0").Str("invoices.0.id")

		b.do("equipmentModelUpdate", `equipmentModelId: %s, name: "Renamed"`, model)
		b.Do(`{ invoice(id: `+invoice+`) { charges { model serial } } }`).Want("invoice.charges", `[{"model":"Quillex QX-70","serial":"QX7001"}]`)
	})
}

func TestAServiceContractOfAnyCycleBillsItsModelsLabour(t *testing.T) {
	each(t, "", func(b *business) {
		b.on("01-31")
		plan := b.do("ratePlanCreate", `name: "Support", plan: {included: "2", price: {perUnit: "100"}}`).Str("id")
		b.refused("INVALID_INPUT", "equipmentModelCreate", `name: "Boiler", meters: [{kind: HOURS, labour: true}]`).Want("field", "meters.0.ratePlanId")
		model := b.do("equipmentModelCreate", `name: "Boiler", meters: [{kind: HOURS, labour: true, ratePlanId: %s}]`, plan).Str("id")
		b.do("equipmentCreate", `unitNumber: "B-1", modelId: %s`, model).Want("meters", "[]")
		const contract = `kind: RECURRING, details: {category: " Schools "}, lines: [{unitNumber: "B-1", baseCharge: "60"}], terms: {%s}`
		b.refused("INVALID_INPUT", "contractCreate", `customerId: %s, `+contract, b.customer, `cycle: YEARLY, cycleCount: 2`).Want("field", "terms.cycleCount")
		c := b.open(contract, `cycle: WEEKLY, cycleCount: 6, baseCycle: MONTHLY, baseCycleCount: 2`)

		b.on("02-10")
		entry := b.do("labourRecord", `contractMeterId: %s, workOrder: "WO-1", minutes: "200", hoursToBill: "3", technician: "T-7", task: "Descale"`, c.Str("meters.0.id"))
		b.do("labourRecord", `contractMeterId: %s, workOrder: "WO-2", minutes: "90", hoursToBill: "0"`, c.Str("meters.0.id"))
		b.Do(`{ reading(id: `+entry.Str("id")+`) { used job { technician task worked } } }`).
			Want("reading", `{"job":{"task":"Descale","technician":"T-7","worked":"3.33"},"used":"3"}`)
		b.on("03-31")
		b.bill(c).Want("invoices.*.total", `["60.00","100.00","60.00"]`, "invoices.1.charges.0.periodEnd", "2025-03-14T00:00:00Z", "contract.nextBillOn", "2025-04-25")

		b.open(`kind: RECURRING, lines: [{description: "Cover", baseCharge: "5"}]`)
		b.Do(`{ contractCategories contracts(filter: {category: "SCHOOLS"}) { nodes { category terms { cycle cycleCount baseCycle baseCycleCount } } } }`).
			Want("contractCategories", `["Schools"]`,
				"contracts.nodes", `[{"category":"Schools","terms":{"baseCycle":"MONTHLY","baseCycleCount":2,"cycle":"WEEKLY","cycleCount":6}}]`)
	})
}
