package history_test

import (
	"cmp"
	"maps"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"meterbook/internal/testing/apitest"
)

func num(j apitest.JSON) decimal.Decimal { return decimal.RequireFromString(j.String()) }

func whole(n int) decimal.Decimal { return decimal.NewFromInt(int64(n)) }

func sum(items []apitest.JSON) (total decimal.Decimal) {
	for _, item := range items {
		total = total.Add(num(item))
	}
	return total
}

func monthsLater(t time.Time, n int) time.Time {
	last := time.Date(t.Year(), t.Month()+time.Month(n)+1, 0, 0, 0, 0, 0, time.UTC)
	return time.Date(last.Year(), last.Month(), min(t.Day(), last.Day()), t.Hour(), 0, 0, 0, t.Location())
}

// boundary gives the start of a period of the cycle that the terms hold under this name.
func (c *contract) boundary(cycle string, n int) time.Time {
	switch c.terms[cycle] {
	case "MONTHLY":
		return monthsLater(c.anchor, n)
	case "WEEKLY":
		return c.anchor.AddDate(0, 0, 7*n)
	case "QUARTERLY":
		return monthsLater(c.anchor, 3*n)
	}
	return c.anchor.AddDate(0, 0, 28*n)
}

func (c *contract) period(cycle string, t time.Time) (n int) {
	for !c.boundary(cycle, n+1).After(t) {
		n++
	}
	return n
}

// share is how many periods lie between two times, counted in days.
func (c *contract) share(cycle string, from, to time.Time) *big.Rat {
	position := func(t time.Time) *big.Rat {
		dayOf := func(t time.Time) int64 {
			return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC).Unix() / 86400
		}
		n := c.period(cycle, t)
		start, days := dayOf(c.boundary(cycle, n)), dayOf(c.boundary(cycle, n+1))-dayOf(c.boundary(cycle, n))
		return big.NewRat(int64(n)*days+dayOf(t)-start, days)
	}
	return new(big.Rat).Sub(position(to), position(from))
}

const chargeFields = `charges(first: 200) { nodes { id kind periodStart periodEnd periodAmount restatedAt description used included
	readings { meter { id } outAt used credit estimated } } }`

// current leaves out the charges that were restated, and puts the oldest first.
func current(charges []apitest.JSON) []apitest.JSON {
	charges = only(charges, func(c apitest.JSON) bool { return !c.Get("restatedAt").Exists() })
	return slices.SortedFunc(slices.Values(charges), func(a, b apitest.JSON) int { return num(a.Get("id")).Cmp(num(b.Get("id"))) })
}

// charges gives those that a meter's periods now have.
func (h *history) charges(m *meter) []apitest.JSON {
	return current(h.askMeter(m, chargeFields).List("charges.nodes"))
}

func (h *history) check() {
	h.checkUsage()
	for _, c := range h.contracts {
		var charged decimal.Decimal
		for _, m := range only(h.meters, func(m *meter) bool { return m.contract == c }) {
			charged = charged.Add(h.checkMeter(m))
		}
		for _, l := range c.lines {
			charged = charged.Add(h.checkLine(l))
		}
		h.checkInvoices(c, charged)
		h.checkMoneyWentBackAsItCame(c.id)
	}
}

// checkUsage holds every dial's life-to-date and billed usage to the model's.
func (h *history) checkUsage() {
	billed, owed := map[string]decimal.Decimal{}, map[string]int{}
	for _, m := range h.meters {
		for _, s := range m.stays {
			counted, credit := s.dial.usage(s.from, s.to)
			owed[s.dial.id] += counted - credit
		}
		if m.work != nil {
			id := h.askMeter(m, "meter { id }").Str("meter.id")
			for _, w := range m.work {
				owed[id] += w.minutes
			}
		}
		for _, charge := range only(h.charges(m), func(apitest.JSON) bool { return !m.shortfall }) {
			for _, r := range charge.List("readings") {
				billed[r.Str("meter.id")] = billed[r.Str("meter.id")].Add(num(r.Get("used"))).Sub(num(r.Get("credit")))
			}
		}
	}
	for _, id := range slices.Concat(slices.Collect(maps.Keys(owed)), slices.Collect(maps.Keys(billed))) {
		if !billed[id].Equal(whole(owed[id])) {
			h.Fatalf("meter %s was billed for %s, want %d", id, billed[id], owed[id])
		}
	}
	for _, d := range h.dials {
		life, _ := d.usage(time.Time{}, h.now)
		h.client.Do(`query($id: ID!) { meter(id: $id) { ltd current } }`, vars{"id": d.id}).
			Want("meter.ltd", whole(life).String(), "meter.current", whole(d.countBefore(len(d.readings))).String())
	}
}

// checkMeter prices the periods that stand as one quote, which knows nothing of reversals.
func (h *history) checkMeter(m *meter) (charged decimal.Decimal) {
	c, charges, state := m.contract, h.charges(m), h.askMeter(m, "startsAt endsAt settled serviceCreditGrants { at units }")
	plan := vars{"mode": c.mode, "refundAtReturn": c.refund, "price": m.priceAt(time.Time{}), "included": cmp.Or(m.plan["included"], any(0)), "minimumCharge": m.plan["minimumCharge"]}
	if m.price("minimumVolume") {
		plan["mode"] = "ENHANCED"
	}
	var periods []vars
	var count, proved, allowed decimal.Decimal
	quotable := !c.raised
	billedTo, price := h.time(state.Get("startsAt")), 0
	for i, charge := range charges {
		start, end := h.time(charge.Get("periodStart")), h.time(charge.Get("periodEnd"))
		// A pool bills the gaps of its members.
		if start.Before(billedTo) || start.After(billedTo) && (h.pool() == nil || m == h.pool()) {
			h.Fatalf("meter %s is billed to %s, and then from %s", m.id, billedTo, start)
		}
		billedTo, count, charged = end, count.Add(num(charge.Get("used"))), charged.Add(num(charge.Get("periodAmount")))
		if end.Before(start) || count.LessThan(proved) {
			h.Fatalf("meter %s has a charge that runs backwards: %s", m.id, charge)
		}
		if !estimated(charge) {
			proved = count
		}
		// A quote knows no pool, which is what such a charge hands over to.
		quotable = quotable && !strings.Contains(charge.Str("description"), "given back")
		final := i == len(charges)-1 && state.Str("settled") == "true"
		p := vars{"meterIn": count, "estimated": estimated(charge), "isReturn": final, "leaveOpen": m.plan["leaveOpen"] == true, "share": fraction(c.share("cycle", start, end))}
		if n := len(only(m.prices, func(d dated) bool { return !d.at.After(start) })); n != price {
			price, p["price"] = n, m.priceAt(start)
		}
		var credits decimal.Decimal
		for _, grant := range state.List("serviceCreditGrants") {
			if at := h.time(grant.Get("at")); at.Equal(start) || at.After(start) && (at.Before(end) || final) {
				credits = credits.Add(num(grant.Get("units")))
			}
		}
		p["serviceCredits"], quotable = credits, quotable && credits.Sign() >= 0
		if c.rental {
			allowed = h.allowance(m, p, start, end, allowed)
		}
		if i > 0 && plan["mode"] == "ENHANCED" && !m.price("shift") && h.sharesAllowance(m, charges[i-1], charge, p) {
			// It is priced as after an estimate, which a minimum volume never has.
			periods[i-1]["estimated"], quotable = true, quotable && !m.price("minimumVolume")
		}
		periods = append(periods, p)
	}
	if (h.pool() == nil || m == h.pool()) && (state.Str("settled") != "true" || !billedTo.Equal(h.time(state.Get("endsAt")))) {
		h.Fatalf("meter %s is billed to %s: %s", m.id, billedTo, state)
	}
	if m.plan["allowancePer"] != nil {
		h.checkTermAllowance(m, charges)
		return charged
	}
	if len(charges) == 0 || !quotable {
		return charged
	}
	in := vars{"plan": plan, "meterOut": 0, "precision": 0, "periods": periods}
	quote := h.client.Do(`query($in: MeterQuoteInput!) { meterQuote(input: $in) { net } }`, vars{"in": in})
	for i, net := range quote.List("meterQuote.*.net") {
		if net.String() != charges[i].Str("periodAmount") {
			h.Fatalf("meter %s billed %s\nthe quote says %s for %v", m.id, charges, quote, in)
		}
	}
	h.outcomes["quoted"]++
	return charged
}

// sharesAllowance is the third law: a period adds no allowance, or is a last part period after an early reading.
func (h *history) sharesAllowance(m *meter, before, charge apitest.JSON, period vars) bool {
	c, start, end := m.contract, h.time(charge.Get("periodStart")), h.time(charge.Get("periodEnd"))
	if !h.time(before.Get("periodEnd")).Equal(start) {
		return false
	}
	addsNone := c.share("cycle", start, end).Sign() == 0
	if c.rental {
		addsNone = period["included"].(decimal.Decimal).IsZero()
	}
	part := period["isReturn"] == true && end.Before(c.boundary("cycle", c.period("cycle", start)+1))
	early := slices.ContainsFunc(charge.List("readings.*.outAt"), func(at apitest.JSON) bool { return !h.time(at).After(start.Add(-day)) })
	return addsNone || part && early && m.work == nil
}

// checkTermAllowance expects one allowance for each term or year in which a period of the meter started.
func (h *history) checkTermAllowance(m *meter, charges []apitest.JSON) {
	if len(charges) == 0 || h.pool() != nil && m != h.pool() {
		return
	}
	c, last := m.contract, charges[len(charges)-1]
	from := h.time(charges[0].Get("periodStart"))
	to := slices.MaxFunc([]time.Time{h.time(last.Get("periodStart")), c.boundary("cycle", c.period("cycle", h.time(last.Get("periodEnd")).Add(-time.Second)))}, time.Time.Compare)
	terms, given := 1, decimal.Zero
	for _, renewal := range h.ask(m.contract, "terms { renewals }").List("terms.renewals") {
		if day, _ := time.ParseInLocation(time.DateOnly, renewal.String(), h.zone); day.After(from) && !day.After(to) {
			terms++
		}
	}
	if m.plan["allowancePer"] == "YEAR" {
		terms = 1
		for year := 1; !monthsLater(c.start, 12*year).After(to); year++ {
			if monthsLater(c.start, 12*year).After(from) {
				terms++
			}
		}
	}
	for _, charge := range charges {
		given = given.Add(num(charge.Get("included")))
	}
	if !given.Equal(whole(terms * m.plan["included"].(int))) {
		h.Fatalf("meter %s was given %s in %d terms", m.id, given, terms)
	}
}

// fraction stands a tiny share in for none, which a quote refuses.
func fraction(share *big.Rat) vars {
	if share.Sign() <= 0 {
		return vars{"numerator": 1, "denominator": 1_000_000_000}
	}
	return vars{"numerator": share.Num().Int64(), "denominator": share.Denom().Int64()}
}

func (m *meter) priceAt(start time.Time) vars {
	price := m.plan["price"].(vars)
	for _, d := range only(m.prices, func(d dated) bool { return !d.at.After(start) }) {
		price = d.value.(vars)
	}
	if m.shortfall {
		v := price["minimumVolume"].(vars)
		return vars{"minimumVolume": vars{"minimum": v["minimum"], "rate": 0, "underRate": v["underRate"], "clawback": v["clawback"]}}
	}
	return price
}

// allowance gives a rental's period what its rates include, and returns how much has then been given.
func (h *history) allowance(m *meter, period vars, start, end time.Time, given decimal.Decimal) decimal.Decimal {
	out := h.time(h.askMeter(m, "startsAt").Get("startsAt"))
	rent, included := h.rent(m.line, out, end)
	if m.price("shift") {
		var earlier decimal.Decimal
		if start.After(out) {
			earlier, _ = h.rent(m.line, out, start)
		}
		_, period["included"] = h.rent(m.line, slices.MinFunc([]time.Time{start, end}, time.Time.Compare), end)
		period["rent"] = decimal.Max(rent.Sub(earlier), decimal.Zero)
		return included
	}
	period["included"] = decimal.Max(included.Sub(given), decimal.Zero)
	return decimal.Max(included, given)
}

func (h *history) rent(l *line, out, in time.Time) (rent, included decimal.Decimal) {
	spans := []vars{}
	for _, span := range l.offRent {
		from := slices.MaxFunc([]time.Time{span["from"].(time.Time), out}, time.Time.Compare)
		if to := slices.MinFunc([]time.Time{span["to"].(time.Time), in}, time.Time.Compare); to.After(from) {
			spans = append(spans, vars{"from": from, "to": to, "percent": span["percent"]})
		}
	}
	quote := h.client.Do(`query($in: RentQuoteInput!) { rentQuote(input: $in) { rent included } }`, vars{"in": vars{
		"rates": rates, "outAt": out, "inAt": in, "timeZone": zoneName, "offRent": spans, "prorate": l.rent["prorate"],
		"daysPerWeek": l.contract.terms["daysPerWeek"], "graceMinutes": l.contract.terms["graceMinutes"],
	}})
	return num(quote.Get("rentQuote.rent")), num(quote.Get("rentQuote.included")).Round(0)
}

// checkLine holds a line's rent to the quote, and its base charges to the days that it was out.
func (h *history) checkLine(l *line) (charged decimal.Decimal) {
	state := h.client.Do(`query($id: ID!) { contractLine(id: $id) { outAt inAt `+chargeFields+` } }`, vars{"id": l.id}).Get("contractLine")
	out, in := h.time(state.Get("outAt")), h.time(state.Get("inAt"))
	shares := new(big.Rat)
	for _, charge := range only(current(state.List("charges.nodes")), func(j apitest.JSON) bool { return j.Str("kind") != "METER" }) {
		charged = charged.Add(num(charge.Get("periodAmount")))
		if l.rent == nil {
			share := l.contract.share("baseCycle", h.time(charge.Get("periodStart")), h.time(charge.Get("periodEnd")))
			if !l.contract.raised {
				charge.Want("periodAmount", decimal.NewFromBigRat(new(big.Rat).Mul(share, big.NewRat(int64(l.base), 1)), 2).StringFixed(2))
			}
			shares.Add(shares, share)
		}
	}
	if l.rent != nil {
		if rent, _ := h.rent(l, out, in); !charged.Equal(rent) {
			h.Fatalf("line %s was billed %s of rent, want %s", l.id, charged, rent)
		}
	} else if want := l.contract.share("baseCycle", out, in); l.base > 0 && shares.Cmp(want) != 0 {
		h.Fatalf("line %s was billed for %s periods, want %s", l.id, shares, want)
	}
	return charged
}

// checkInvoices expects the invoices to add up to the charges that stand, and every reversed line to be mirrored, tax and all.
func (h *history) checkInvoices(c *contract, charged decimal.Decimal) {
	state := h.ask(c, `invoiced invoices(first: 200) { nodes { reason subtotal tax total taxes { percent taxable tax components { tax } } lines { amount tax charge { id reversedAt } } } }`)
	reversed := map[string]int{}
	for _, invoice := range state.List("invoices.nodes") {
		subtotal, tax := sum(invoice.List("lines.*.amount")), sum(invoice.List("lines.*.tax"))
		invoice.Want("subtotal", subtotal.StringFixed(2), "tax", tax.StringFixed(2), "total", subtotal.Add(tax).StringFixed(2))
		side := -1
		if invoice.Str("reason") != "REVERSAL" {
			side = 1
			h.checkTax(invoice)
		}
		for _, l := range only(invoice.List("lines"), func(l apitest.JSON) bool { return l.Get("charge.reversedAt").Exists() }) {
			reversed[l.Str("charge.id")+" "+num(l.Get("amount")).Mul(whole(side)).String()+" "+num(l.Get("tax")).Mul(whole(side)).String()] += side
		}
	}
	for l, balance := range reversed {
		if balance != 0 {
			h.Errorf("the line of charge, amount and tax %s is not mirrored", l)
		}
	}
	if subtotal := sum(state.List("invoices.nodes.*.subtotal")); !subtotal.Equal(charged) {
		h.Errorf("contract %s has %s invoiced and %s charged", c.id, subtotal, charged)
	}
	state.Want("invoiced", sum(state.List("invoices.nodes.*.total")).StringFixed(2))
}

// checkTax expects it rounded once for each rate. A refund may be less, where no more than that was charged.
func (h *history) checkTax(invoice apitest.JSON) {
	credits := only(invoice.List("lines.*.amount"), func(amount apitest.JSON) bool { return num(amount).Sign() < 0 })
	for _, rate := range invoice.List("taxes") {
		if parts := rate.List("components.*.tax"); len(parts) > 0 && !sum(parts).Equal(num(rate.Get("tax"))) {
			h.Errorf("the components of %s do not add up", invoice)
		}
		kept := num(rate.Get("tax")).Sub(num(rate.Get("taxable")).Mul(num(rate.Get("percent"))).Shift(-2).Round(2))
		if kept.Sign() < 0 || kept.Shift(2).GreaterThan(whole(len(credits))) {
			h.Errorf("the tax of %s is not rounded once", invoice)
		}
	}
}
