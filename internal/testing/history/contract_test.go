package history_test

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"meterbook/internal/testing/apitest"
)

type contract struct {
	id, mode       string
	rental, refund bool
	held, ended    bool
	start, anchor  time.Time
	terms          vars
	lines          []*line
	lastReturn     *comeback
	// raised is set once prices have risen from a date that may be billed, which the quotes cannot follow.
	raised bool
}

type line struct {
	id       string
	contract *contract
	meter    *meter
	dial     *dial
	base     int
	rent     vars
	offRent  []vars
	back     bool
}

// A meter is a contract meter or, with no line, a pool.
type meter struct {
	id       string
	contract *contract
	line     *line
	plan     vars
	weight   string
	// A pool that bills only the shortfall leaves its members to bill their own usage.
	shortfall, pooled, ended bool
	stays                    []*stay
	work                     []work
	prices                   []dated
}

// A stay is the time that a contract bills a dial for. Its end is zero while it runs.
type stay struct {
	dial     *dial
	from, to time.Time
}

type work struct {
	id      string
	minutes int
}

type dated struct {
	at    time.Time
	value any
}

var rates = []vars{
	{"unit": "DAY", "count": 1, "price": "100", "included": 8},
	{"unit": "WEEK", "count": 1, "price": "300", "included": 60},
	{"unit": "WEEK", "count": 4, "price": "800", "included": 300},
}

func (h *history) rate() string { return fmt.Sprintf("0.%05d", 1000+h.IntN(99_000)) }

func (h *history) drawPrice(kinds ...string) vars {
	kind := pick(h, kinds)
	tiers := []vars{{"upTo": 200, "rate": h.rate(), "flat": "5"}, {"upTo": 500, "rate": h.rate(), "flat": "7.5"}, {"rate": h.rate()}}
	return vars{kind: map[string]any{
		"perUnit": h.rate(), "graduated": tiers, "volume": tiers, "block": vars{"size": 50, "price": h.rate()}, "shift": []string{"1.5", "2"},
		"minimumVolume": vars{"minimum": 400, "rate": h.rate(), "underRate": h.rate(), "overRate": h.rate(),
			"clawback": pick(h, []string{"ABC", "ABH", "AUC", "AUH", "OBC", "OBH", "OUC", "OUH"})},
	}[kind]}
}

var unitPrices = []string{"perUnit", "perUnit", "graduated", "volume", "block"}

func (h *history) drawPlan() vars {
	if h.oneIn(5) {
		return vars{"price": h.drawPrice("minimumVolume"), "leaveOpen": !h.oneIn(3)}
	}
	plan := vars{"price": h.drawPrice(unitPrices...), "included": pick(h, []int{0, 100, 400})}
	if h.oneIn(4) {
		plan["minimumCharge"] = "25"
	}
	if h.oneIn(8) {
		plan["allowancePer"] = pick(h, []string{"TERM", "TERM", "YEAR"})
	}
	return plan
}

// open starts a rental or a recurring contract, often on a day that some months lack.
func (h *history) open() {
	h.now = time.Date(pick(h, []int{2027, 2028}), pick(h, []time.Month{1, 1, 8, 10, 12}), pick(h, []int{1, 15, 29, 30, 31}), 0, 0, 0, 0, h.zone)
	isRental := h.oneIn(3)
	if h.pass(0); isRental {
		h.pass(8 * time.Hour)
	}
	customer := h.must("customerCreate", vars{"name": fmt.Sprint("Invented customer ", h.seed)}).Str("customer.id")
	for range 4 {
		h.newDial()
	}
	in := vars{"customerId": customer}
	if !isRental && !h.oneIn(3) {
		pool := &meter{plan: h.drawPlan()}
		pool.shortfall = pool.price("minimumVolume") && h.oneIn(2)
		in["pools"], h.meters = []vars{{"name": "P", "plan": pool.plan, "shortfallOnly": pool.shortfall}}, []*meter{pool}
		if h.oneIn(3) {
			in = vars{"customerId": customer, "masterId": h.openContract(in, false, 0).id}
		}
	}
	h.openContract(in, isRental, 1+h.IntN(2))
}

func (m *meter) price(kind string) bool { return m.plan["price"].(vars)[kind] != nil }

func (h *history) openContract(in vars, isRental bool, lines int) *contract {
	c := &contract{rental: isRental, mode: pick(h, []string{"STANDARD", "ENHANCED"}), refund: !h.oneIn(4), start: h.now, anchor: h.now}
	c.terms = vars{"meterBillingMode": c.mode, "refundAtReturn": c.refund, "cycle": "MONTHLY", "daysPerWeek": 7, "graceMinutes": 0}
	details := vars{"missingReading": pick(h, []string{"ESTIMATE", "HOLD", "WAIT"}), "readingWindow": vars{"latest": h.oneIn(5)}}
	if isRental {
		in["kind"], c.terms["cycle"] = "RENTAL", pick(h, []string{"MONTHLY", "EVERY_28_DAYS"})
		c.terms["daysPerWeek"], c.terms["graceMinutes"] = 5+h.IntN(3), 30*h.IntN(2)
	} else {
		in["kind"], c.terms["baseInAdvance"], c.terms["baseCycle"] = "RECURRING", h.oneIn(2), pick(h, []string{"MONTHLY", "MONTHLY", "QUARTERLY"})
		if h.oneIn(3) {
			c.anchor = h.now.AddDate(0, 0, 1-h.now.Day())
			c.terms["billingAnchor"] = c.anchor.Format(time.DateOnly)
		}
		if h.oneIn(2) {
			details["endsOn"], details["renewMonths"] = monthsLater(c.anchor, 3).AddDate(0, 0, pick(h, []int{-1, -1, 9})).Format(time.DateOnly), h.IntN(3)
		}
	}
	inputs, counts := []vars{}, []vars{}
	var out []*reading
	for i := range lines {
		l, input := h.drawLine(c, h.dials[i])
		c.lines, inputs, out = append(c.lines, l), append(inputs, input), append(out, nil)
		if l.dial != nil {
			out[i] = &reading{at: h.now, value: l.dial.opening}
			counts = append(counts, out[i].input(l.dial))
		}
	}
	in["terms"], in["details"], in["lines"] = c.terms, details, inputs
	draft := h.must("contractCreate", in).Get("contract")
	c.id = draft.Str("id")
	h.must("contractOpen", vars{"contractId": c.id, "metersOut": counts})
	if draft.Get("pools.0").Exists() {
		h.meters[0].id, h.meters[0].contract = draft.Str("pools.0.id"), c
	}
	for i, opened := range h.ask(c, "lines { "+started+" }").List("lines") {
		h.wentOut(c.lines[i], opened, out[i])
	}
	h.contracts = append(h.contracts, c)
	return c
}

func (h *history) pool() *meter {
	if len(h.meters) > 0 && h.meters[0].line == nil {
		return h.meters[0]
	}
	return nil
}

func (h *history) drawLine(c *contract, d *dial) (*line, vars) {
	l := &line{contract: c, dial: d}
	m := &meter{contract: c, line: l, weight: "1"}
	l.meter = m
	if c.rental {
		m.plan = vars{"price": h.drawPrice(append([]string{"shift"}, unitPrices...)...)}
		var classRates []vars
		for _, r := range rates {
			classRates = append(classRates, vars{"unit": r["unit"], "count": r["count"], "price": r["price"], "allowances": []vars{{"kind": "USES", "included": r["included"]}}})
		}
		l.rent = vars{"rates": classRates, "prorate": h.oneIn(3), "meters": []vars{{"kind": "USES", "price": m.plan["price"]}}}
		return l, vars{"unitNumber": d.unit, "rent": l.rent}
	}
	l.base, m.plan = pick(h, []int{0, 100}), h.drawPlan()
	if h.oneIn(6) {
		l.dial, m.work = nil, []work{}
		return l, vars{"description": "Support", "baseCharge": l.base, "meters": []vars{{"labour": true, "kind": "MINUTES", "precision": 0, "plan": m.plan}}}
	}
	input := vars{"meterId": d.id, "plan": m.plan}
	if pool := h.pool(); pool != nil && !pool.ended && !h.oneIn(4) {
		m.weight, m.pooled = pick(h, []string{"1", "1.5"}), true
		input["pool"], input["weight"] = "P", m.weight
	}
	return l, vars{"unitNumber": d.unit, "baseCharge": l.base, "meters": []vars{input}}
}

func (h *history) wentOut(l *line, opened apitest.JSON, out *reading) {
	l.id, l.meter.id, h.meters = opened.Str("id"), opened.Str("meters.0.id"), append(h.meters, l.meter)
	if out != nil {
		l.dial.add(out)
		l.meter.stays = []*stay{{dial: l.dial, from: out.at}}
	}
}

func (h *history) linesOut() (lines []*line) {
	for _, c := range h.contracts {
		lines = append(lines, only(c.lines, func(l *line) bool { return !l.back })...)
	}
	return lines
}

func (h *history) spare() *dial {
	return pick(h, only(h.dials, func(d *dial) bool {
		return !slices.ContainsFunc(h.linesOut(), func(l *line) bool { return l.dial == d })
	}))
}

func (h *history) addLine() {
	c, d := h.contracts[len(h.contracts)-1], h.spare()
	if d == nil || c.ended || h.oneIn(2) {
		return
	}
	l, input := h.drawLine(c, d)
	in := vars{"contractId": c.id, "line": input, "confirm": true}
	var out *reading
	if l.dial != nil {
		out = h.drawReading(d, h.now)
		in["metersOut"] = []vars{out.input(d)}
	}
	if payload, refusal := h.try("contractLineAdd", in); refusal == "" {
		c.lines = append(c.lines, l)
		h.wentOut(l, payload.Get("line"), out)
	}
}

func (h *history) exchange() {
	l, next := pick(h, h.linesOut()), h.spare()
	if l == nil || l.dial == nil || next == nil {
		return
	}
	at := pick(h, []time.Time{h.now, h.now, h.earlier()})
	in, out := h.drawReading(l.dial, at), h.drawReading(next, at)
	if in == nil || out == nil {
		return
	}
	input := vars{"lineId": l.id, "at": stamp(at), "unitNumber": next.unit, "metersIn": []vars{in.input(l.dial)}, "metersOut": []vars{out.input(next)}, "confirm": true}
	if _, refusal := h.try("equipmentExchange", input); refusal != "" {
		return
	}
	l.dial.add(in)
	next.add(out)
	if m := l.meter; !m.ended {
		m.stays[len(m.stays)-1].to = at
		m.stays = append(m.stays, &stay{dial: next, from: at})
	}
	l.dial = next
}

func (h *history) running() *meter {
	return pick(h, only(h.meters, func(m *meter) bool { return !m.ended }))
}

func (h *history) retire() {
	m := h.running()
	if m == nil || !h.oneIn(3) {
		return
	}
	at := pick(h, []time.Time{h.now, h.earlier()})
	in := vars{"contractMeterId": m.id, "at": stamp(at), "confirm": true}
	var last *reading
	if len(m.stays) > 0 {
		if last = h.drawReading(m.line.dial, at); last == nil {
			return
		}
		in["reading"] = last.input(m.line.dial)
	}
	if _, refusal := h.try("contractMeterRetire", in); refusal == "" {
		if m.ended = true; last != nil {
			m.line.dial.add(last)
			m.stays[len(m.stays)-1].to = at
		}
	}
}

func (h *history) changePool() {
	if m := h.running(); h.pool() != nil && m != nil && len(m.stays) > 0 {
		in := vars{"contractMeterId": m.id, "pool": map[bool]string{false: "P"}[m.pooled], "weight": pick(h, []string{"1", "1.5"})}
		if h.oneIn(3) {
			in["poolFrom"] = h.earlier().Format(time.DateOnly)
		}
		if _, refusal := h.try("contractMeterUpdate", in); refusal == "" {
			m.pooled = !m.pooled
		}
	}
}

func (h *history) grant() {
	if m := h.running(); m != nil {
		h.try("serviceCreditGrant", vars{"contractMeterId": m.id, "units": 1 + h.IntN(300)})
	}
}

// raisePrices dates a rise or a cut into time that may be billed.
func (h *history) raisePrices() {
	if c := pick(h, h.contracts); h.oneIn(2) {
		change := vars{"from": h.earlier().Format(time.DateOnly), "percent": pick(h, []string{"10", "-20", "50"})}
		_, refusal := h.try("priceChangeSchedule", vars{"contractId": c.id, "change": change})
		c.raised = c.raised || refusal == ""
	}
}

// changeTerm moves a running contract's last day, perhaps into billed time.
func (h *history) changeTerm() {
	if c := pick(h, h.contracts); !c.rental && !c.ended && h.oneIn(2) {
		last := pick(h, []time.Time{h.earlier(), h.now.AddDate(0, 0, h.IntN(60))})
		h.try("contractUpdate", vars{"contractId": c.id, "details": vars{"endsOn": last.Format(time.DateOnly), "renewMonths": pick(h, []int{0, 0, 2})}})
		h.noticeEnd(c)
	}
}

// changePrice changes only periods that have not been billed.
func (h *history) changePrice() {
	m := h.running()
	if m == nil || m.price("shift") {
		return
	}
	price, from := h.drawPrice(unitPrices...), h.time(h.askMeter(m, "billedTo").Get("billedTo"))
	if m.price("minimumVolume") {
		price = h.drawPrice("minimumVolume")
	}
	if n := len(m.prices); n > 0 && m.prices[n-1].at.After(from) {
		from = m.prices[n-1].at
	}
	from = time.Date(from.Year(), from.Month(), from.Day()+1+h.IntN(20), 0, 0, 0, 0, h.zone)
	if _, refusal := h.try("priceChangeSchedule", vars{"contractMeterId": m.id, "change": vars{"from": from.Format(time.DateOnly), "price": price}}); refusal == "" {
		m.prices = append(m.prices, dated{from, price})
	}
}

// offRent stands a line down, often in time that is billed.
func (h *history) offRent() {
	l := pick(h, h.linesOut())
	if l == nil || l.rent == nil {
		return
	}
	out := h.time(h.askMeter(l.meter, "startsAt").Get("startsAt"))
	from := slices.MaxFunc([]time.Time{pick(h, []time.Time{h.now, h.earlier()}), out}, time.Time.Compare)
	span := vars{"from": from, "to": from.Add(time.Duration(1+h.IntN(29)) * day), "percent": pick(h, []string{"50", "100"})}
	in := maps.Clone(span)
	in["lineId"] = l.id
	if slices.ContainsFunc(l.offRent, func(o vars) bool { return o["to"].(time.Time).After(from) }) {
		return
	}
	h.must("offRentSet", in)
	l.offRent = append(l.offRent, span)
}

func (h *history) hold() {
	if c := pick(h, h.contracts); c.held || h.oneIn(4) {
		h.setHold(c, !c.held)
	}
}

func (h *history) setHold(c *contract, held bool) {
	name, arguments := "contractRelease", ""
	if c.held = held; held {
		name, arguments = "contractHold", `, reason: "Disputed"`
	}
	h.Log(name, c.id)
	h.client.Do(`mutation($id: ID!) { `+name+`(contractId: $id`+arguments+`) { userErrors { field code message } } }`, vars{"id": c.id})
	h.outcomes[name]++
}
