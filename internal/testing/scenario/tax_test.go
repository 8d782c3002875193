package scenario

import (
	"strings"
	"testing"

	"meterbook/internal/testing/apitest"
)

const stateAndCounty = `taxCodes: [{code: "TX", name: "Sales tax", percent: "6.75",
	components: [{name: "State", percent: "6.25"}, {name: "County", percent: "0.5"}]}], defaultTaxCode: "TX"`

func (b *business) taxOf(invoice apitest.JSON) apitest.JSON {
	b.t.Helper()
	return b.Do(`{ invoice(id: ` + invoice.Str("id") + `) { tax taxes { components { name tax } } } }`).Get("invoice")
}

func TestTaxInPartsAddsUpAndGoesBackAsItCame(t *testing.T) {
	each(t, stateAndCounty, func(b *business) {
		b.on("01-01")
		const twoLines = `kind: RECURRING, lines: [{description: "Cover", baseCharge: "50.52"}, {description: "Toner", baseCharge: "50.52"}]`
		c := b.open(twoLines)
		// 6.315 and 0.5052 would round to 6.83, and line by line to 6.32 and 0.50.
		january := b.bill(c).Get("invoices.0")
		b.taxOf(january).Want("tax", "6.82", "taxes.0.components.*.tax", `["6.31","0.51"]`)

		b.customer = b.do("customerCreate", `name: "Sample School", taxExempt: true`).Str("id")
		b.bill(b.open(twoLines))
		const report = `{ taxReport { taxable exempt untaxed tax rows { component taxable exempt tax } } }`
		b.Do(report).Get("taxReport").Want("taxable", "101.04", "exempt", "101.04", "untaxed", "0.00", "tax", "6.82",
			"rows.*.component", `["State","County"]`, "rows.*.exempt", `["101.04","101.04"]`, "rows.*.tax", `["6.31","0.51"]`)
		if file := string(b.Get("/reports/tax.csv").Body); !strings.Contains(file, "TX,County,0.5,101.04,101.04,0.51") {
			b.t.Errorf("the download is\n%s", file)
		}

		b.refused("INVALID_INPUT", "companyUpdate", `taxCodes: [{code: "TX", percent: "7"}]`).Want("field", "taxCodes.0.percent")
		b.do("companyUpdate", `taxCodes: [{code: "TX", percent: "6.75"}]`)
		b.Do(`{ company { taxCodes { components { name } } } }`).Want("company.taxCodes.0.components.*.name", `["State","County"]`)
		b.do("companyUpdate", `taxCodes: [{code: "TX", percent: "6.75", components: [{name: "State", percent: "5"}, {name: "City", percent: "1.75"}]}]`)
		b.taxOf(january).Want("taxes.0.components.*.tax", `["6.31","0.51"]`)

		b.on("01-11")
		refund := b.do("contractTerminate", `contractId: %s`, c.Str("id")).Get("invoice")
		b.taxOf(refund).Want("tax", "-4.62", "taxes.0.components.*.name", `["State","County"]`, "taxes.0.components.*.tax", `["-4.28","-0.34"]`)
		b.do("invoiceReverse", `invoiceId: %s, undoReturn: true`, refund.Str("id"))
		reversal := b.do("invoiceReverse", `invoiceId: %s`, january.Str("id")).Get("invoices.0")
		b.taxOf(reversal).Want("taxes.0.components.*.tax", `["-6.31","-0.51"]`)
		b.Do(report).Get("taxReport").Want("taxable", "0.00", "rows.*.tax", `["0.00","0.00"]`)
	})
}

func TestCreditsInStepsGiveBackEachComponentExactly(t *testing.T) {
	each(t, stateAndCounty, func(b *business) {
		b.on("01-01")
		invoice := b.bill(b.open(`kind: RECURRING, lines: [{description: "Cover", baseCharge: "101.04"}]`)).Get("invoices.0")
		// Rounded each by itself, these would give the county back less than its 0.51.
		for _, amount := range []string{"0.90", "0.90", "0.90", "31.10", "33.10", "34.14"} {
			b.Do(`mutation { invoiceCredit(input: {invoiceId: ` + invoice.Str("id") + `, amount: "` + amount + `", reason: "Goodwill"}) {
				userErrors { code message } } }`)
		}
		b.Do(`{ taxReport { taxable rows { tax } } }`).Want("taxReport.taxable", "0.00", "taxReport.rows.*.tax", `["0.00","0.00"]`)
	})
}
