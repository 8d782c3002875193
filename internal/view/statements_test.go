package view_test

import (
	"fmt"
	"strings"
	"testing"
)

func TestAPageTakesTheSameStatementsWhateverItsSize(t *testing.T) {
	inYard(t, func(t *testing.T, y yard) {
		var contracts []string
		for i := range 100 {
			contracts = append(contracts, y.rent(y.customer(fmt.Sprint("Customer ", i)), fmt.Sprint("EX-", i), ""))
		}
		y.SetTime("2026-06-29T09:00:00Z")
		for i, id := range contracts {
			y.read(fmt.Sprint("EX-", i), fmt.Sprint(1161+i))
			y.bill(id)
		}

		const page = `number customer { name } lines { description meters { name } } meters { meter { current } } lastInvoice { total }`
		for _, c := range []struct {
			query      string
			statements int64
			// path leads to a value of the last item of a page of 100.
			path, want string
		}{
			{`contracts(first: N) { nodes {` + page + `} }`, 6, "nodes.99.lastInvoice.total", "1111.00"},
			{`contracts(first: N) { totalCount edges { cursor node {` + page + `} } }`, 7, "edges.99.node.meters.0.meter.current", "1161"},
			{`contracts(first: N) { edges { node { lines { equipment { productClass { code } meters { lastReading { used } } } contract { number } } } } }`,
				7, "edges.99.node.lines.0.equipment.meters.0.lastReading.used", "161"},
			{`contracts(first: N) { nodes { meters { meterOut charges(first: 2) { totalCount nodes { readings { meter { ltd } } } } } } }`,
				7, "nodes.99.meters.0.charges.nodes.0.readings.0.meter.ltd", "1161"},
			{`customers(first: N) { edges { node { balanceDue contracts(first: 3) { edges { node { timeline(first: 2) { totalCount } } } } } } }`,
				5, "edges.99.node.balanceDue", "2200.00"},
			{`invoices(first: N) { edges { node { balanceDue taxes { tax } charges { kind } lines { equipment { serial } } } } }`,
				5, "edges.99.node.lines.0.equipment.serial", "SNEX-0"},
			{`equipmentList(first: N) { nodes { currentLine { contract { customer { name } } } meters { readings(first: 2) { nodes { value } } } } }`,
				6, "nodes.99.meters.0.readings.nodes.0.value", "1260"},
			{`search(text: "ex-", first: N) { equipment { serial } line { out } customer { name } }`, 6, "99.customer.name", "Customer 99"},
		} {
			for _, size := range []string{"1", "10", "100"} {
				before := y.DB.Statements()
				answer := y.ask("%s", strings.Replace(c.query, "first: N", "first: "+size, 1))
				if n := y.DB.Statements() - before; n != c.statements {
					t.Errorf("%s\ntook %d statements with N = %s, want %d", c.query, n, size, c.statements)
				}
				if size == "100" {
					answer.Want(c.path, c.want)
				}
			}
		}
	})
}

func TestAPreviewRunsOnlyTheStatementsThatLoadItsBook(t *testing.T) {
	inYard(t, func(t *testing.T, y yard) {
		contract := y.rent(y.customer("Customer"), "EX-1", "")
		y.SetTime("2026-06-29T09:00:00Z")
		y.ask("contract(id: %s) { balanceDue }", contract) // the currency is read once
		const want = 12
		for _, input := range []string{`lines: [{unitNumber: "ex-1", meterIn: "1161"}]`, `contractId: ` + contract + `, lines: [{unitNumber: "SNEX-1", meterIn: "1161"}]`} {
			before := y.DB.Statements()
			y.ask(`returnPreview(input: {%s}) { preview { amountDue lines { line { out } meters { ltd meter { current } } } charges { contractMeter { endsAt } } } }`, input).
				Want("preview.amountDue", "910.00"). // 4 weeks and a day, with tax, less the deposit
				Want("preview.lines.0.meters.0.ltd", "1161").
				// What the preview points at is as it is stored.
				Want("preview.lines.0.line.out", "true", "preview.lines.0.meters.0.meter.current", "1000", "preview.charges.1.contractMeter", `{"endsAt":null}`)
			if n := y.DB.Statements() - before; n != want {
				t.Errorf("a preview of %s took %d statements, want %d", input, n, want)
			}
		}
	})
}
