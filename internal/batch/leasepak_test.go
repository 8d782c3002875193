package batch_test

import (
	"testing"

	"meterbook/internal/access"
)

func TestLeasePakAssessesCreditsAndReverses(t *testing.T) {
	eachOffice(t, func(o office) {
		// 6,400 used, less 4,000 included and 500 + 900 credits, at 0.009; and 410 at 0.065, for the period after the last.
		const assess = "A,UCP-101,M0001,C900,V120400,E260314\nA,SQX7001,M0002,V8310\n"
		shown := o.imports(assess).Get("batch").Want("rows.nodes.*.amount", `["9.00","26.65"]`, "rows.nodes.1.readAt", "2026-03-14T23:59:59Z")
		o.contract("M-2041").Want("waitingCharges", "[]")
		o.As(access.RoleCounter).Do(action("readingBatchPost", "batchId: "+shown.Str("id"))).Want("it.batch.counts.exceptions", "2")
		o.act("readingBatchPost", "batchId: "+shown.Str("id")).Want("status", "POSTED")
		o.contract("M-2041").Want("waitingCharges.*.amount", `["9.00","26.65"]`)
		o.same("the invoice", o.bill("M-2041"), `["130.65"]`)
		o.imports("A,UCP-101,M1,V120400,E260314", "post", true).Want("batch.rows.nodes.*.status", `["REPEAT"]`)

		// The colour reading was too high: 100 at 0.065 takes the place of 410.
		const mend = "R,SQX7001,M0002\nA,SQX7001,M0002,V8000,E260314\n"
		o.imports(mend, "post", true).Want("batch.rows.nodes.*.amount", `["-26.65","6.50"]`, "batch.status", "POSTED")
		mended := func() {
			o.t.Helper()
			o.contract("M-2041").Want("balanceDue", "316.40", "waitingCharges.*.amount", `["6.50"]`)
			o.unit("CP-101").Want("meters.1.readings.nodes.*.value", `["8000","7900"]`)
		}
		mended()
		o.imports("\ufeffR,SQX7001,M0002\r\nA,SQX7001,M0002,V8000,E260314", "post", true).Want("known", "true")
		o.imports(mend, "post", true, "readOn", "2026-03-01").Want("batch.rows.nodes.*.status", `["REPEAT","REPEAT"]`)
		mended()
		o.imports("A,UCP-101,M0002,V8100,E260414", "post", true).Want("batch.rows.nodes.0.amount", "6.50", "batch.rows.nodes.0.readAt", "2026-03-20T12:00:00Z")
	})
}

func TestARefusedAssessmentLeavesNoReading(t *testing.T) {
	eachOffice(t, func(o office) {
		o.imports("A,UCP-101,M0001,V114000,E260210\nA,UCP-101,M0002,V8310,E260314\nR,UCP-101,M0001\nA,UEX-1001,MHours,V1200\n"+
			"A,UCP-102,M0001,V55020,E260314\nR,UCP-102,M0001\nA,UQX7005,M0001,V33000", "post", true).
			Want("batch.rows.nodes.*.status", `["EXCEPTION","POSTED","EXCEPTION","EXCEPTION","POSTED","EXCEPTION","EXCEPTION"]`,
				"batch.rows.nodes.*.amount", `[null,"26.65",null,null,null,null,null]`)
		o.unit("CP-101").Want("meters.0.readings.nodes.*.value", `["114000"]`, "meters.1.current", "8310")
		o.unit("CP-102").Want("meters.0.current", "55020")
		o.unit("EX-1001").Want("meters.0.current", "1180.5")
	})
}
