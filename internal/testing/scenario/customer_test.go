package scenario

import (
	"fmt"
	"strings"
	"testing"

	"meterbook/internal/access"
	"meterbook/internal/testing/apitest"
)

func init() { selections["customerUpdate"] = "customer { discountPercent creditLimit creditHold }" }

func TestCheckOutKnowsTheCustomer(t *testing.T) {
	each(t, "", func(b *business) {
		b.machines(yardTerms, "100", "200", "300")
		clerk := b.As(access.RoleCounter)
		change := func(fields string) string {
			return operation("customerUpdate", "customerId: %s, %s", b.customer, fields)
		}
		for _, fields := range []string{`discountPercent: "5"`, `creditLimit: "0"`, `creditHold: "Unpaid"`} {
			field, _, _ := strings.Cut(fields, ":")
			clerk.Refused("FORBIDDEN", change(fields)).Want("field", field)
			clerk.Refused("FORBIDDEN", operation("customerCreate", `name: "Another", %s`, fields))
		}
		for _, fields := range []string{`discountPercent: "101"`, `creditLimit: "-1"`, `creditLimit: "1.001"`, `damageWaiverPercent: "-1"`} {
			b.Refused("INVALID_INPUT", change(fields))
		}
		clerk.Do(change(`damageWaiverPercent: "10", paymentTermsDays: 0, taxExempt: true, exemptionCertificate: "EX-77"`))

		// A week with the waiver is 330, which is past due by the next day.
		b.open(`lines: [{unitNumber: "EX-1"}]`)
		b.at("2026-01-08T08:00")
		invoice := b.do("rentalReturn", `lines: [{unitNumber: "EX-1", meterIn: "130"}]`).Want("invoice.total", "330.00").Str("invoice.id")
		clerk.Do(change(`exemptionCertificate: "EX-78"`))
		b.Do(`{ invoice(id: `+invoice+`) { exemptionCertificate } }`).Want("invoice.exemptionCertificate", "EX-77")
		b.Do(`mutation { serviceIntervalSet(input: {meterId: ` + b.unit("EX-1").Str("meters.0.id") + `, name: "Oil", every: "250", dueAtLtd: "10"}) {
			userErrors { message } } }`)
		b.at("2026-01-09T08:00")

		form := func(unit string) string {
			return fmt.Sprintf(`customerId: %s, lines: [{unitNumber: %q}], details: {dueBackAt: %s}`, b.customer, unit, jan(10))
		}
		warnings := func(input string) apitest.JSON {
			return clerk.Do(`{ w: checkOutWarnings(input: {` + input + `}) { warnings { code message needsConfirmation } userErrors { message } } }`).Get("w.warnings")
		}
		open := func(unit, more string) string {
			draft := b.do("contractCreate", "%s", form(unit)).Str("id")
			return `mutation { contractOpen(input: {contractId: ` + draft + more + `}) { checkOutWarnings { code } userErrors { code field message } } }`
		}
		warnings(`contract: {customerId: `+b.customer+`}`).Want("*.message", `["Sample Groundworks has 330.00 past due."]`)
		clerk.Do(open("EX-1", "")).Want("contractOpen.checkOutWarnings.*.code", `["PAST_DUE","SERVICE_DUE"]`)

		b.Do(change(`creditLimit: "400"`))
		clerk.Do(change(`creditLimit: "400.00", notes: "Sent back unchanged"`))
		warnings(`contract: {`+form("EX-2")+`}`).Want("0.message", "With this, Sample Groundworks would owe 440.00, over its credit limit of 400.00.")
		warnings(`contract: {`+form("EX-2")+`}, deposit: "40"`).Want("*.code", `["PAST_DUE"]`)
		warnings(`contract: {`+form("EX-2")+`}, reserving: true`).Want("*.needsConfirmation", "[false,false]")
		clerk.Refused("NEEDS_CONFIRMATION", open("EX-2", `, deposit: {amount: "39.99"}`))
		clerk.Do(open("EX-2", `, deposit: {amount: "40"}`))

		// One confirm accepts a doubtful reading and the limit, so the refusal must name both.
		b.read("EX-3", "300")
		both := clerk.Refused("NEEDS_CONFIRMATION", open("EX-3", `, metersOut: [{value: "900"}]`)).Str("message")
		if !strings.Contains(both, "counted 600") || !strings.Contains(both, "credit limit") {
			t.Errorf("the refusal hides one of its reasons: %s", both)
		}

		b.Do(change(`clearCreditLimit: true, creditHold: "Cheque returned"`))
		clerk.Refused("NEEDS_CONFIRMATION", open("EX-3", ""))
		clerk.Refused("FORBIDDEN", open("EX-3", ", confirm: true"))
		clerk.Refused("FORBIDDEN", change(`creditHold: ""`))
		b.As(access.RoleBilling).Do(open("EX-3", ", confirm: true"))
		b.Do(`{ auditTrail(first: 1) { nodes { overrides } } }`).Want("auditTrail.nodes.0.overrides", `["Sample Groundworks is on hold (Cheque returned)."]`)

		b.Do(`mutation { receiptRecord(input: {customerId: ` + b.customer + `, amount: "400"}) { userErrors { message } } }`)
		b.Do(`{ customer(id: `+b.customer+`) { balanceDue pastDue } }`).Want("customer.balanceDue", "-70.00", "customer.pastDue", "0.00")
		b.Do(change(`creditLimit: "40", creditHold: ""`))
		frames := `{description: "Frame", rent: {rates: [{unit: DAY, price: "100"}]}}`
		warnings(`contract: {customerId: `+b.customer+`, lines: [`+frames+`]}`).Want("", "[]") // 110 less the 70 on account
	})
}

func TestSearchFindsPhonesClassesAndDescriptions(t *testing.T) {
	each(t, "", func(b *business) {
		b.machines(yardTerms, "100", "200")
		b.open(`lines: [{unitNumber: "EX-1"}]`)
		b.copiers(1)
		b.do("productClassCreate", `code: "FR", name: "Échafaudage frame", owned: 100, terms: {rates: [{unit: WEEK, price: "6"}]}`)
		b.do("customerUpdate", `customerId: %s, phone: "(480) 555-0142"`, b.customer)
		search := func(text string) apitest.JSON {
			return b.Do(`query($text: String!) { search(text: $text) { kind matched exact customer { id } equipment { unitNumber } productClass { code } }
				customers(filter: {text: $text}) { totalCount } }`, apitest.Vars{"text": text})
		}
		for _, text := range []string{"4805550142", "480.555.0142", "+1 480 555 0142", "555-0142", "(480) 555-0142"} {
			search(text).Want("search.*.matched", `["PHONE"]`, "search.0.customer.id", b.customer, "customers.totalCount", "1")
		}
		search("555-0143").Want("search", "[]", "customers.totalCount", "0")
		search("%%%").Want("search", "[]")
		search("excavator").Want("search.*.equipment.unitNumber", `["EX-2","EX-1"]`, "search.*.exact", "[false,false]")
		search("opie").Want("search.0.equipment.unitNumber", "CP-1", "search.0.matched", "DESCRIPTION")
		search("échafaud").Want("search.0.kind", "PRODUCT_CLASS", "search.0.productClass.code", "FR")
	})
}
