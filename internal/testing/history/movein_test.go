package history_test

import (
	"time"

	"github.com/shopspring/decimal"

	"meterbook/internal/testing/apitest"
)

// balances are what the old system would report of a story at its cut, taken from the API.
type balances struct {
	pool vars
	// meters and rent are line by line.
	meters [][]vars
	rent   []string
	// baseBilledTo is empty where no line has a base charge.
	baseBilledTo string
}

const balanceFields = `billedTo pool { shortfallOnly } lastBilledReading { value } charges(first: 500) { nodes { amount } }
	lastCharge { meterCalculation { used creditsCarried undersAvailable oversAvailable } }`

// balances reports false unless everything is billed up to the cut.
func (k *keying) balances() (b *balances, ok bool) {
	b, ok = &balances{}, true
	cut := k.story.billDate(k.story.cut)
	of := func(id string) vars {
		m := k.askMeter(&meter{id: id}, balanceFields)
		in := vars{"lastBilledReading": m.Get("lastBilledReading.value").Value}
		if m.Str("pool.shortfallOnly") == "false" {
			return in
		}
		ok = ok && k.time(m.Get("billedTo")).Equal(cut)
		last := m.Get("lastCharge.meterCalculation")
		if ok {
			in["used"], in["invoiced"] = last.Str("used"), sum(m.List("charges.nodes.*.amount")).String()
			in["serviceCredits"], in["unders"], in["overs"] = last.Str("creditsCarried"), last.Str("undersAvailable"), last.Str("oversAvailable")
		}
		return in
	}
	if k.pool != "" {
		b.pool = of(k.pool)
	}
	for _, l := range k.story.lines {
		var meters []vars
		for _, m := range k.lines[l].List("meters") {
			meters = append(meters, of(m.Str("id")))
		}
		line := k.client.Do(`query($id: ID!) { contractLine(id: $id) { billedTo charges(first: 500) { nodes { rentCalculation { net } } } } }`, vars{"id": k.lines[l].Str("id")})
		if k.story.rental {
			// The old system may have billed less than these rates would. That is not ours to bill.
			invoiced := sum(line.List("contractLine.charges.nodes.*.rentCalculation.net"))
			leftUnbilled := decimal.Min(invoiced, decimal.NewFromInt(pick(k.history, []int64{0, 7})))
			b.rent = append(b.rent, invoiced.Sub(leftUnbilled).String())
		} else if l.input["baseCharge"] != 0 {
			b.baseBilledTo = k.time(line.Get("contractLine.billedTo")).Format(time.DateOnly)
		}
		b.meters = append(b.meters, meters)
	}
	return b, ok
}

func (k *keying) moveInInput(draft apitest.JSON, b *balances) vars {
	in, lines, meters := vars{"billedTo": k.story.billDate(k.story.cut).Format(time.DateOnly)}, []vars{}, []vars{}
	if draft.Get("pools.0").Exists() {
		b.pool["contractMeterId"] = k.pool
		meters = append(meters, b.pool)
	}
	for i, line := range draft.List("lines") {
		for n, m := range b.meters[i] {
			m["meterId"] = k.meterIDs[k.out[k.story.lines[i]]][n].String()
			meters = append(meters, m)
		}
		if k.story.rental {
			lines = append(lines, vars{"lineId": line.Str("id"), "rentInvoiced": b.rent[i]})
		} else if b.baseBilledTo != "" {
			in["baseBilledTo"] = b.baseBilledTo
		}
	}
	in["lines"], in["meters"] = lines, meters
	return in
}
