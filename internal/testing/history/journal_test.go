package history_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"meterbook/internal/testing/apitest"
)

// handOvers is a history of accounts in which days are closed as it goes.
type handOvers struct {
	*accounts
	// closings are oldest first, and files has the export of the days up to each.
	closings []string
	files    map[string]string
}

func TestRandomJournals(t *testing.T) {
	t.Parallel()
	apitest.EachIfThorough(t, func(t *testing.T, api *apitest.API) {
		outcomes := eachSeed(t, api, seeds((*histories+9)/10), func(h *history) {
			h.open()
			other := h.must("customerCreate", vars{"name": fmt.Sprint("Other ", h.seed)}).Str("customer.id")
			customers := []string{h.ask(h.contracts[0], "customer { id }").Str("customer.id"), other}
			j := &handOvers{accounts: &accounts{history: h, customers: customers, past: map[string]string{}}, files: map[string]string{}}
			defer j.reopenAll() // the next history starts in the past again
			h.monthEnd()
			for range 30 {
				j.actAtRandom()
				pick(h, []func(){j.close, j.receiveLate, j.receiveLate, j.rename, h.changeTax, j.checkJournal})()
			}
			h.finish()
			j.checkJournal()
		})
		for _, name := range []string{"journalClose", "dated back", "refused a closed day"} {
			if outcomes[name] == 0 && *histories >= usualHistories {
				t.Errorf("never saw: %s", name)
			}
		}
	})
}

func (j *handOvers) mutate(name, input string) {
	j.Log(name, input)
	j.client.Do(`mutation { ` + name + `(input: {` + input + `}) { userErrors { code message } } }`)
	j.outcomes[name]++
}

func (j *handOvers) isClosed(day string) bool {
	return len(j.closings) > 0 && day <= j.closings[len(j.closings)-1]
}

func (j *handOvers) export(through string) string {
	return string(j.client.Get("/reports/journal.csv?to=" + through).Body)
}

func (j *handOvers) close() {
	yesterday := j.now.In(j.zone).AddDate(0, 0, -1).Format(time.DateOnly)
	if j.isClosed(yesterday) {
		return
	}
	j.files[yesterday] = j.export(yesterday)
	j.mutate("journalClose", `through: "`+yesterday+`"`)
	j.closings = append(j.closings, yesterday)
}

func (j *handOvers) reopenAll() {
	for i := len(j.closings) - 1; i >= 0; i-- {
		j.mutate("journalReopen", `through: "`+j.closings[i]+`", reason: "The history is over"`)
	}
}

func (j *handOvers) receiveLate() {
	at := j.now.Add(-time.Duration(j.IntN(72)) * time.Hour).In(j.zone)
	input := fmt.Sprintf(`input: {customerId: %s, amount: %q, method: "Cash", paidAt: %q}`, j.customers[0], j.amount(), at.Format(time.RFC3339))
	receipt := j.change("receiptRecord", input)
	if receipt.Exists() == j.isClosed(at.Format(time.DateOnly)) {
		j.Fatalf("with the closings %v, a receipt for %s gave %s", j.closings, at, receipt)
	}
	j.count(receipt, 1)
	j.outcomes[map[bool]string{true: "dated back", false: "refused a closed day"}[receipt.Exists()]]++
}

func (j *handOvers) rename() {
	n := j.IntN(1000)
	j.mutate("customerUpdate", fmt.Sprintf(`customerId: %s, name: "Renamed %d"`, j.customers[0], n))
	j.mutate("chartOfAccountsUpdate", fmt.Sprintf(`accounts: [{purpose: PAYMENT_METHOD, key: "cash", account: "Assets:Till %d"}]`, n))
}

// checkJournal holds the journal of the whole business to its other reports, and each closed part to its first export.
func (j *handOvers) checkJournal() {
	const ever = `from: "2020-01-01", to: "2029-12-31"`
	reports := j.client.Do(`{ trialBalance { debits credits lines { account amount } } balancesByAge { total { total } }
		depositsHeld(asOf: "2029-12-31") { total } taxReport(filter: {` + ever + `}) { tax rows { tax } } revenue(filter: {` + ever + `}) { total { tax } } }`)
	balances := map[string]decimal.Decimal{}
	for _, line := range reports.List("trialBalance.lines") {
		balances[line.Str("account")] = num(line.Get("amount"))
	}
	tax := decimal.Sum(balances["Liabilities:Tax:TX"], balances["Liabilities:Tax:TX:State"], balances["Liabilities:Tax:TX:County"],
		balances["Liabilities:Tax:TX:City"]).Neg().StringFixed(2)
	reports.Want("trialBalance.debits", reports.Str("trialBalance.credits"),
		"balancesByAge.total.total", balances["Assets:Receivable"].StringFixed(2),
		"depositsHeld.total", balances["Liabilities:Deposits held"].Neg().StringFixed(2),
		"taxReport.tax", tax, "revenue.total.tax", tax)
	if rows := sum(reports.List("taxReport.rows.*.tax")).StringFixed(2); rows != tax {
		j.Fatalf("the components come to %s, but the tax to %s", rows, tax)
	}
	for through, then := range j.files {
		if now := j.export(through); now != then {
			j.Fatalf("the journal through %s was\n%s\nand is now\n%s", through, then, now)
		}
	}
}
