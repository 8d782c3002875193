package history_test

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"
)

func (h *history) changeTax() {
	rate := pick(h, []vars{
		taxRate("0"), taxRate("5", "4", "1"), taxRate("8.25", "6.25", "1.5", "0.5"), taxRate("20"),
	})
	h.Log("tax is now", rate)
	h.client.Do(`mutation($in: CompanyUpdateInput!) { companyUpdate(input: $in) { userErrors { field code message } } }`,
		vars{"in": vars{"taxCodes": []vars{rate}}})
}

func taxRate(percent string, parts ...string) vars {
	components := []vars{}
	for i, part := range parts {
		components = append(components, vars{"name": []string{"State", "County", "City"}[i], "percent": part})
	}
	return vars{"code": "TX", "percent": percent, "components": components}
}

// checkMoneyWentBackAsItCame goes through a contract's invoices in order. After each action, no line or meter may
// stand at less than 0 at any rate of tax, nor have been refunded more tax at it than it was charged.
// A clawback may take a meter below 0, and so may a total that moved in, which this is not given.
func (h *history) checkMoneyWentBackAsItCame(contractID string) {
	invoices := h.client.Do(`query($id: ID!) { contract(id: $id) { invoices(first: 500) { nodes { number postedAt
		lines { kind amount taxPercent tax charge { kind line { id } contractMeter { id } } } } } } }`, vars{"id": contractID}).List("contract.invoices.nodes")
	slices.Reverse(invoices)
	type account struct{ subject, percent string }
	amounts, taxes, clawedBack := map[account]decimal.Decimal{}, map[account]decimal.Decimal{}, map[string]bool{}
	for i, invoice := range invoices {
		for _, l := range invoice.List("lines") {
			subject := cmp.Or(l.Get("charge.contractMeter.id").Value, l.Get("charge.line.id").Value)
			a := account{fmt.Sprint(subject), l.Str("taxPercent")}
			amounts[a], taxes[a] = amounts[a].Add(num(l.Get("amount"))), taxes[a].Add(num(l.Get("tax")))
			clawedBack[a.subject] = clawedBack[a.subject] || l.Str("kind") == "CLAWBACK"
		}
		if i+1 < len(invoices) && invoices[i+1].Str("postedAt") == invoice.Str("postedAt") {
			continue
		}
		for a, amount := range amounts {
			if !clawedBack[a.subject] && (amount.Sign() < 0 || taxes[a].Sign() < 0) {
				h.Fatalf("after %s, %s stands at %s with %s of tax at %s%%", invoice.Str("number"), a.subject, amount, taxes[a], a.percent)
			}
		}
	}
}
