package scenario

import (
	"testing"

	"meterbook/internal/testing/apitest"
)

// frames sends 40 counted frames out on 6 January 2025.
func (b *business) frames(more string) apitest.JSON {
	b.t.Helper()
	b.on("01-06")
	class := b.do("productClassCreate", `code: "FR", name: "Frame", owned: 100,
		terms: {rates: [{unit: WEEK, price: "6"}, {unit: WEEK, count: 4, price: "18"}], replacementPrice: "75"}`).Str("id")
	return b.open(`lines: [{productClassId: %s, quantity: "40"}] %s`, class, more)
}

func (b *business) piecesBack(c apitest.JSON, day, fields string) apitest.JSON {
	b.t.Helper()
	return b.asClerk("rentalReturn", `inAt: "2025-%sT08:00:00Z", lines: [{lineId: %s, %s}]`, day, c.Str("lines.0.id"), fields)
}

func TestCountedItemsComeBackInParts(t *testing.T) {
	each(t, "", func(b *business) {
		c := b.frames("")
		b.on("01-13")
		b.refused("INVALID_INPUT", "rentalReturn", `lines: [{lineId: %s, returned: 41}]`, c.Str("lines.0.id")).Want("field", "lines.0.returned")
		first := b.piecesBack(c, "01-13", "returned: 25").
			Want("invoice.total", "150.00", "invoice.lines.0.detail", "Rent, 25 pieces for 1 × week", "contract.status", "OPEN")
		b.says(first.Get("charges.0"), "Rent, 25 pieces for 1 × week: 25 × 1 × 6.00 = 150.00")
		b.on("02-03")
		b.piecesBack(c, "02-03", "").Want("invoice.total", "270.00", "contract.status", "ENDED")
		b.invoiced(c, "420.00")

		// Three of the last fifteen never came. Undoing goes back one part at a time.
		b.do("endUndo", `contractId: %s`, c.Str("id")).Want("contract.invoiced", "150.00")
		b.piecesBack(c, "02-03", "lost: 3").Want("invoice.lines.*.amount", `["150.00","270.00","-150.00","225.00"]`)
		b.do("endUndo", `lineId: %s`, c.Str("lines.0.id"))
		b.do("invoiceReverse", `invoiceId: %s, undoReturn: true`, first.Str("invoice.id"))
		b.invoiced(c, "0.00")
		b.piecesBack(c, "02-03", "")
		b.invoiced(c, "720.00")
	})
}

func TestPartsCostTheSameInAnyOrderAndOnAnyTerms(t *testing.T) {
	for _, terms := range []string{"", `, terms: {cycle: WEEKLY}`, `, terms: {rentInAdvance: true}`} {
		each(t, "", func(b *business) {
			c := b.frames(terms)
			b.on("02-20")
			b.bill(c)
			b.piecesBack(c, "02-03", "returned: 15")
			b.piecesBack(c, "01-13", "returned: 25").Want("contract.status", "ENDED")
			b.invoiced(c, "420.00")
		})
	}
}
