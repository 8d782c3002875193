package scenario

import (
	"testing"
)

// Check-out: the estimate, discounts and their limit, and goods and services.

const (
	estimatedFields = `description amount lines { kind description amount } steps { kind label formula value }`
	estimateFields  = `estimate { subtotal tax total deposit afterDeposit taxes { code tax } billingRoleNeeded warnings { code field }
		fees {` + estimatedFields + `} lines { description quantity amount allowances { included price { perUnit } } charges {` + estimatedFields + `} } }`
)

func (b *business) saleItem(code, fields string) string {
	b.t.Helper()
	return b.do("saleItemCreate", `code: %q, %s`, code, fields).Str("id")
}

func TestComingBackOnTimeBillsTheEstimate(t *testing.T) {
	each(t, salesTax, func(b *business) {
		class := b.machines(`rates: [{unit: DAY, price: "325", allowances: [{included: "8"}]}, {unit: WEEK, price: "975", allowances: [{included: "40"}]}],
			meters: [{price: {perUnit: "35"}}]`, "410")
		delivery := b.saleItem("DEL", `name: "Delivery", price: "80", taxCode: "LOW", salesAccount: "4200"`)
		hire := `terms: {damageWaiverPercent: "12"}, lines: [{unitNumber: "EX-1", discountPercent: "10"}], fees: [{saleItemId: ` + delivery + `, quantity: "2"}]`
		const week = `dueBackAt: "2026-01-08T08:00:00Z"`

		typed := b.asClerk("checkOutEstimate", hire+` %s, deposit: "500", metersOut: [{value: "4100"}]`, week).Want(
			"lines.0.charges.0.lines.*.amount", `["975.00","-97.50","105.30"]`, "lines.0.charges.0.lines.*.kind", `["RENT","DISCOUNT","DAMAGE_WAIVER"]`,
			"lines.0.allowances", `[{"included":"40","price":{"perUnit":"35"}}]`, "fees.*.amount", `["160.00"]`,
			"subtotal", "1142.80", "tax", "89.08", "total", "1231.88", "afterDeposit", "731.88",
			"warnings", `[{"code":"FAR_FROM_FILE","field":"metersOut.0.value"}]`)
		b.says(typed.Get("lines.0.charges.0"), "Discount: 10% of 975.00 = -97.50", "Rent: 975.00 − 97.50 = 877.50")

		c := b.asClerk("contractCreate", `customerId: %s, `+hire, b.customer)
		b.refused("INVALID_INPUT", "contractEstimate", `contractId: %s`, c.Str("id")).Want("field", "dueBackAt")
		b.asClerk("contractEstimate", `contractId: %s, %s`, c.Str("id"), week).Want("total", "1231.88")
		b.do("saleItemUpdate", `saleItemId: %s, price: "95"`, delivery)
		b.asClerk("contractOpen", `contractId: %s`, c.Str("id")).Want("waitingCharges.*.amount", `["160.00"]`, "nextBillOn", "2026-01-29")
		b.asClerk("contractEstimate", `contractId: %s, %s`, c.Str("id"), week).Want("total", "1231.88")

		// The only unit is out, and a class can be priced all the same.
		b.asClerk("checkOutEstimate", `lines: [{unitNumber: "EX-1"}, {productClassId: %s, quantity: "2"}],
			outAt: "2026-03-02T08:00:00Z", dueBackAt: "2026-03-04T08:00:00Z"`, class).
			Want("lines.*.amount", `["650.00","650.00","650.00"]`, "lines.2.allowances.0.included", "16")

		b.at("2026-01-08T08:00")
		b.back("EX-1", "450", "").Want("invoice.total", "1231.88", "invoice.lines.*.salesAccount", `["","","","","4200"]`)
	})
}

func TestTheCountersLimitHoldsForEveryWayOfLoweringAPrice(t *testing.T) {
	each(t, `counterDiscountPercent: "10"`, func(b *business) {
		b.machines(yardTerms, "0")
		delivery := b.saleItem("DEL", `name: "Delivery", price: "80"`)
		own := func(price, overage string) string {
			return `rent: {rates: [{unit: DAY, price: "` + price + `", allowances: [{included: "8"}]}], meters: [{price: {perUnit: "` + overage + `"}}]}`
		}
		const draft = `customerId: %s, lines: [{unitNumber: "EX-1", %s}]`
		for _, within := range []string{`discountPercent: "10"`, own("90", "31.5"), own("95", "35") + ` discountPercent: "5"`} {
			b.asClerk("contractCreate", draft, b.customer, within)
		}
		for _, beyond := range []string{`discountPercent: "10.01"`, own("89.99", "35"), own("100", "31"), own("95", "35") + ` discountPercent: "6"`} {
			b.forbidsClerk("contractCreate", draft, b.customer, beyond)
		}
		b.forbidsClerk("saleRecord", `customerId: %s, fees: [{saleItemId: %s, price: "71"}]`, b.customer, delivery)
		b.asClerk("checkOutEstimate", `lines: [{unitNumber: "EX-1", discountPercent: "11"}], dueBackAt: "2026-01-02T08:00:00Z"`).
			Want("total", "89.00", "billingRoleNeeded", "The price of EX-1 Excavator gives away more than the counter's limit of 10%.")

		// A standing discount is the billing role's to give, and the counter's to use.
		b.do("customerUpdate", `customerId: %s, discountPercent: "15"`, b.customer)
		c := b.asClerk("contractCreate", draft, b.customer, "")
		b.Do(`{ auditTrail(first: 1) { nodes { overrides } } }`).Want("auditTrail.nodes.0.overrides", `["EX-1 Excavator has a discount of 15%."]`)
		line := b.asClerk("contractOpen", `contractId: %s`, c.Str("id")).Str("lines.0.id")
		b.forbidsClerk("rentChange", `lineId: %s, percent: "-1"`, line)
		b.do("rentChange", `lineId: %s, discountPercent: "40"`, line)
		b.asClerk("rentChange", `lineId: %s, discountPercent: "30"`, line).Want("discountPercent", "30")
		b.at("2026-01-02T08:00")
		b.back("EX-1", "8", "").Want("invoice.total", "70.00")
	})
}

func TestGoodsAreBilledDuringAHireAfterItAndWithNone(t *testing.T) {
	each(t, fivePercent, func(b *business) {
		c := b.hire(hireTerms, "")
		grease := b.saleItem("GR", `name: "Grease", price: "12.5"`)
		cleaning := b.saleItem("CL", `name: "Cleaning", price: "60", taxCode: ""`)
		add := `contractId: ` + c.Str("id") + `, fees: [{saleItemId: %s}] %s`

		b.asClerk("contractFeeAdd", add, grease, "").Want("invoices", "[]", "difference", "12.50")
		mistake := b.asClerk("contractFeeAdd", add, cleaning, "").Str("charges.0.id")
		b.asClerk("contractFeeRemove", `(chargeId: %s)`, mistake).Want("difference", "-60.00")
		b.refused("WRONG_STATUS", "contractFeeRemove", `(chargeId: %s)`, mistake)
		b.refused("INVALID_INPUT", "contractFeeAdd", `contractId: %s, fees: [{description: "Rags"}]`, c.Str("id")).Want("field", "fees.0.price")
		b.on("01-07")
		b.back("EX-1", "8", `fees: [{saleItemId: `+grease+`, quantity: "2"}]`).Want("invoice.subtotal", "137.50", "invoice.tax", "6.88")
		token := b.asClerk("contractFeeAddPreview", add, cleaning, "").Str("token")
		b.asClerk("contractFeeAdd", add, cleaning, `previewToken: "`+token+`"`).Want("invoices.*.total", `["60.00"]`)

		sell := `customerId: ` + b.customer + `, fees: [{saleItemId: ` + grease + `, quantity: "4"}], payment: {method: "cash"} %s`
		token = b.asClerk("saleRecordPreview", sell, "").Want("invoices.0.total", "52.50").Str("token")
		sale := b.asClerk("saleRecord", sell, `previewToken: "`+token+`"`).
			Want("invoices.0.total", "52.50", "contract.status", "ENDED", "contract.balanceDue", "0.00", "contract.lines", "[]")
		b.refused("WRONG_STATUS", "endUndo", `contractId: %s`, sale.Str("contract.id"))
		b.do("invoiceReverse", `invoiceId: %s`, sale.Str("invoices.0.id")).Want("contract.balanceDue", "-52.50")

		// Goods that went out with a contract go when it is cancelled.
		again := b.open(oneMachine+`, fees: [{saleItemId: %s}]`, grease)
		b.asClerk("contractCancel", `(contractId: %s)`, again.Str("id")).Want("waitingCharges", "[]")
	})
}
