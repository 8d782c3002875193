package scenario

import (
	"fmt"
	"strings"
	"testing"

	"meterbook/internal/access"
	"meterbook/internal/testing/apitest"
)

func TestTheCashUpFollowsEachDrawer(t *testing.T) {
	each(t, `timeZone: "America/Chicago"`, func(b *business) {
		change := func(who apitest.Client, name, input string, args ...any) string {
			query := `mutation { it: ` + name + `(input: {` + fmt.Sprintf(input, args...) + `}) { receipt { id } userErrors { code message } } }`
			return who.Do(query).Str("it.receipt.id")
		}
		take := func(who apitest.Client, amount, method string) string {
			return change(who, "receiptRecord", `customerId: %s, amount: %q, method: %q`, b.customer, amount, method)
		}
		clerk := b.As(access.RoleCounter)
		name := clerk.Do(`{ me { name } }`).Str("me.name")
		b.at("2026-03-02T05:59") // the last minute of 1 March there
		yesterdays := take(clerk, "80", "Cheque")
		b.at("2026-03-02T16:00")
		take(clerk, "100", "cash")
		mistyped := take(clerk, "500", "Cash")
		take(b.Client, "30", " CASH")
		moved := take(b.Client, "45", "check")
		change(b.Client, "receiptVoid", `receiptId: %s, reason: "Mistyped"`, mistyped)
		change(b.Client, "receiptVoid", `receiptId: %s, reason: "Bounced"`, yesterdays)
		change(b.Client, "receiptMove", `receiptId: %s, customerId: %s`, moved, b.do("customerCreate", `name: "Other"`).Str("id"))
		change(b.Client, "creditRefund", `customerId: %s, amount: "12.50", method: "Cash"`, b.customer)
		c := b.open(`kind: RECURRING, lines: [{description: "Cover", baseCharge: "10"}]`)
		b.do("paymentRecord", `contractId: %s, kind: DEPOSIT, amount: "200", method: "Cash"`, c.Str("id"))

		count := func(input string) string {
			return `mutation { it: cashCountRecord(input: {` + input + `}) { userErrors { field code message } } }`
		}
		clerk.Do(count(`clerk: "` + name + `", counted: "15"`))
		clerk.Do(count(`clerk: "` + name + `", openingFloat: "50", counted: "149.25", note: "Counted again"`))
		clerk.Do(count(`counted: "317.50"`))
		clerk.Refused("NOT_FOUND", count(`clerk: "nobody", counted: "1"`)).Want("field", "clerk")
		clerk.Refused("INVALID_INPUT", count(`counted: "1.005"`)).Want("field", "counted")
		clerk.Refused("INVALID_INPUT", count(`day: "2026-03-03", counted: "1"`)).Want("field", "day")

		const fields = `{ cash total { net } methods { method takings { payments deposits refunds voids } } counts { expected difference } }`
		b.Do(`{ cashUp `+fields+` }`).Get("cashUp").Want("cash", "317.50", "total.net", "282.50", "methods.*.method", `["Cash","Cheque"]`,
			"methods.0.takings", `{"deposits":"200.00","payments":"630.00","refunds":"-12.50","voids":"-500.00"}`,
			"methods.1.takings.payments", "45.00", "methods.1.takings.voids", "-80.00",
			"counts.*.expected", `["150.00","317.50"]`, "counts.*.difference", `["-0.75","0.00"]`)
		b.Do(`{ cashUp(day: "2026-03-01") `+fields+` }`).Want("cashUp.total.net", "80.00", "cashUp.counts", "[]")

		file := string(b.Get("/reports/cash-up.csv?from=2026-03-01&to=2026-03-02").Body)
		for _, row := range []string{
			"2026-03-01,Takings,Cheque," + name + ",1,80.00,", "2026-03-02,Count,Cash," + name + ",,,,,,,50.00,150.00,149.25,-0.75,",
		} {
			if !strings.Contains(file, row) {
				b.t.Errorf("no %q in\n%s", row, file)
			}
		}
	})
}
