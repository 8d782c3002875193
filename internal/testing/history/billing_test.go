package history_test

import (
	"slices"
	"time"

	"meterbook/internal/rental"
	"meterbook/internal/testing/apitest"
)

func (h *history) wait() { h.pass(time.Duration(1+h.IntN(12)) * day) }

// monthEnd moves on to a contract's next bill date, reads most meters and bills.
func (h *history) monthEnd() {
	c := pick(h, h.contracts)
	if end := c.boundary("cycle", c.period("cycle", h.now)+1); end.After(h.now) {
		h.pass(end.Sub(h.now) + time.Duration(1+h.IntN(60))*time.Hour)
	}
	for _, l := range h.linesOut() {
		switch draw := h.IntN(8); {
		case l.dial == nil:
			h.labour()
		case draw == 0:
			h.estimateOn(l.dial)
		case draw > 1:
			h.record(l.dial, h.now, "CUSTOMER")
		}
	}
	if h.oneIn(5) {
		h.billingRun()
	} else if !h.oneIn(6) {
		for _, c := range h.contracts {
			h.billContract(c, h.now)
		}
	}
}

func (h *history) bill() { h.billContract(pick(h, h.contracts), h.now) }

// billingRun bills as the schedule does, and must leave a held contract alone.
func (h *history) billingRun() {
	const billed = "invoices { totalCount }"
	held := pick(h, only(h.contracts, func(c *contract) bool { return c.held }))
	var before string
	if held != nil {
		before = h.ask(held, billed).String()
	}
	h.Log("billing run of", h.api.Bill(rental.BillingRunStartInput{}).InvoiceCount, "invoices")
	if held != nil && h.ask(held, billed).String() != before {
		h.Fatal("a held contract was billed")
	}
	for _, c := range h.contracts {
		h.noticeEnd(c)
	}
}

func (h *history) billContract(c *contract, through time.Time) (posting apitest.JSON, refusal string) {
	payload, refusal := h.try("contractBill", vars{"contractId": c.id, "through": through.In(h.zone).Format(time.DateOnly)})
	if c.held && refusal != "WRONG_STATUS" {
		h.Fatal("a held contract was billed")
	}
	h.noticeEnd(c)
	return payload.Get("posting"), refusal
}

// noticeEnd learns from the contract whether its term ran out, and on which readings.
func (h *history) noticeEnd(c *contract) {
	if !c.ended && h.ask(c, "status").Str("status") == "ENDED" {
		c.lastReturn = nil
		for _, m := range only(h.meters, func(m *meter) bool { return m.contract == c && !m.ended }) {
			if m.ended = true; len(m.stays) > 0 {
				m.stays[len(m.stays)-1].to = h.time(h.askMeter(m, "meterInReading { readAt }").Get("meterInReading.readAt"))
			}
		}
		for _, l := range c.lines {
			l.back = true
		}
		c.ended = true
	}
}

// billTwice reverses what it has just billed, and expects the same bill again.
func (h *history) billTwice() {
	h.wait()
	c := pick(h, h.contracts)
	if h.ask(c, "waitingCharges { id }").Get("waitingCharges.0").Exists() {
		return // those were cut into periods by hand
	}
	once, refusal := h.billContract(c, h.now)
	if refusal != "" || len(once.List("invoices")) == 0 {
		return
	}
	for _, invoice := range slices.Backward(once.List("invoices")) {
		credit := h.must("invoiceReverse", vars{"invoiceId": invoice.Str("id")}).Get("posting.invoices.0")
		if !num(credit.Get("total")).Neg().Equal(num(invoice.Get("total"))) {
			h.Fatalf("%s does not mirror %s", credit, invoice)
		}
	}
	again, _ := h.billContract(c, h.now)
	if !sum(again.List("invoices.*.subtotal")).Equal(sum(once.List("invoices.*.subtotal"))) {
		h.Fatal("billing again gave another sum")
	}
}

func (h *history) assess() {
	m := pick(h, h.meters)
	in := vars{"contractMeterId": m.id, "estimate": h.oneIn(3)}
	if h.oneIn(2) {
		in["periodEnd"] = h.now.In(h.zone).Format(time.DateOnly)
	}
	h.try("meterChargeAssess", in)
}

func (h *history) reverseInvoice() {
	invoices := h.ask(pick(h, h.contracts), "invoices(first: 3) { nodes { id } }").List("invoices.nodes.*.id")
	if len(invoices) > 0 {
		h.try("invoiceReverse", vars{"invoiceId": pick(h, invoices).String()})
	}
}

// reverseCharge reverses a meter's last few charges, and may assess them again at once.
func (h *history) reverseCharge() {
	m := pick(h, h.meters)
	charges := h.charges(m)
	if len(charges) == 0 {
		return
	}
	reversed := charges[max(len(charges)-1-h.IntN(3), 0):]
	if _, refusal := h.try("chargeReverse", vars{"chargeId": reversed[0].Str("id"), "withLater": true}); refusal == "WRONG_STATUS" && h.pool() != nil {
		return
	} else if refusal != "" {
		h.Fatal("a charge cannot be reversed with those after it")
	}
	if h.oneIn(3) {
		return
	}
	method := pick(h, methods)
	_, refusal := h.try("meterChargeReassess", vars{"contractMeterId": m.id, "method": method})
	// An estimate is made afresh, a pool's members may have changed, and a price that has risen since now holds.
	if h.pool() != nil || slices.ContainsFunc(charges, estimated) || m.contract.raised {
		return
	}
	if refusal != "" {
		h.Fatal("what was just reversed cannot be assessed again")
	}
	if again := h.charges(m); method != "COMBINED" && (len(again) < len(charges) || !slices.EqualFunc(charges, again[:len(charges)], sameCharge)) {
		h.Fatalf("%s\nwas assessed again as\n%s", charges, again)
	}
}

func estimated(charge apitest.JSON) bool {
	return slices.ContainsFunc(charge.List("readings.*.estimated"), func(j apitest.JSON) bool { return j.String() == "true" })
}

func sameCharge(a, b apitest.JSON) bool {
	return a.Str("periodAmount") == b.Str("periodAmount") && a.Str("used") == b.Str("used") && a.Str("periodEnd") == b.Str("periodEnd")
}

var methods = []string{"COMBINED", "REPLACE_INVOICES", "NEXT_INVOICE"}

func (h *history) reassess() {
	h.try("meterChargeReassess", vars{"contractMeterId": pick(h, h.meters).id, "method": pick(h, methods)})
}

// A comeback is a return that may yet be undone.
type comeback struct {
	invoice string
}

func (h *history) endLine() {
	if l := pick(h, h.linesOut()); l != nil && len(h.linesOut()) > 1 {
		h.bringBack(l.contract, "contractLineEnd", []*line{l}, pick(h, []time.Time{h.now, h.earlier()}))
	}
}

func (h *history) endEarly() {
	if c := pick(h, h.contracts); !c.ended && h.oneIn(2) {
		h.end(c, pick(h, []time.Time{h.now, h.earlier()}))
		if h.oneIn(2) {
			h.undoReturn()
		}
	}
}

func (h *history) end(c *contract, at time.Time) (refusal string) {
	return h.bringBack(c, "contractTerminate", only(c.lines, func(l *line) bool { return !l.back }), at)
}

func (h *history) bringBack(c *contract, name string, lines []*line, at time.Time) (refusal string) {
	inputs, counts := []vars{}, map[*line]*reading{}
	for _, l := range lines {
		input := vars{"lineId": l.id}
		if l.dial != nil && !l.meter.ended {
			if counts[l] = h.drawReading(l.dial, at); counts[l] == nil {
				return "no count fits"
			}
			input["readings"] = []vars{counts[l].input(l.dial)}
		}
		inputs = append(inputs, input)
	}
	if c.rental {
		name = "rentalReturn"
	}
	payload, refusal := h.try(name, vars{"contractId": c.id, "lines": inputs, "inAt": stamp(at), "confirm": true})
	if refusal != "" {
		return refusal
	}
	r := &comeback{invoice: payload.Str("return.invoice.id")}
	for _, l := range lines {
		if l.back = true; counts[l] != nil {
			l.dial.add(counts[l])
			l.meter.stays[len(l.meter.stays)-1].to = at
		}
	}
	c.ended, c.lastReturn = h.ask(c, "status").Str("status") == "ENDED", r
	for _, m := range only(h.meters, func(m *meter) bool { return m.contract == c && (c.ended || m.line != nil && m.line.back) }) {
		m.ended = true
	}
	return ""
}

func (h *history) undoReturn() {
	c := pick(h, h.contracts)
	r := c.lastReturn
	if r == nil || r.invoice == "null" {
		return
	}
	if _, refusal := h.try("invoiceReverse", vars{"invoiceId": r.invoice, "undoReturn": true}); refusal != "" {
		return
	}
	h.outcomes["undoReturn"]++
	h.noticeUndo(c)
}

// undoEnd takes back whichever end it draws, or a line's last exchange.
func (h *history) undoEnd() {
	m := pick(h, h.meters)
	switch c, l := m.contract, m.line; {
	case l != nil && !l.back && len(m.stays) > 1 && !m.ended:
		if _, refusal := h.try("endUndo", vars{"exchangeOnLineId": l.id}); refusal == "" {
			m.stays = m.stays[:len(m.stays)-1]
			l.dial = m.stays[len(m.stays)-1].dial
			h.resume(m)
		}
	case m.ended:
		in := vars{"contractMeterId": m.id}
		if l != nil && l.back {
			in = vars{"lineId": l.id}
		}
		if c.ended && (l == nil || h.oneIn(2)) {
			in = vars{"contractId": c.id}
		}
		if _, refusal := h.try("endUndo", in); refusal == "" {
			h.noticeUndo(c)
		}
	}
}

// noticeUndo learns from the contract which of its lines and meters run again.
func (h *history) noticeUndo(c *contract) {
	c.ended, c.lastReturn = false, nil
	for i, out := range h.ask(c, "lines { out }").List("lines.*.out") {
		c.lines[i].back = out.String() == "false"
	}
	for _, m := range only(h.meters, func(m *meter) bool { return m.contract == c && m.ended }) {
		if !h.askMeter(m, "endsAt").Get("endsAt").Exists() {
			m.ended = false
			h.resume(m)
		}
	}
}

// resume opens a meter's last stay again. The reading that was taken to end it is struck out.
func (h *history) resume(m *meter) {
	if len(m.stays) == 0 {
		return
	}
	s := m.stays[len(m.stays)-1]
	if h.readingAt(s.dial, s.to) == "" {
		s.dial.strike(s.to)
	}
	s.to = time.Time{}
}

// finish ends every contract and bills all that is left. No history may make that impossible.
func (h *history) finish() {
	for _, c := range h.contracts {
		if c.held {
			h.setHold(c, false)
		}
	}
	for _, c := range slices.Backward(h.contracts) {
		h.pass(time.Hour)
		// Meters may be billed ahead, and a term may have run out.
		for _, billed := range h.ask(c, "meters { billedTo } pools { billedTo }").List("meters.*.billedTo") {
			h.pass(max(h.time(billed).Sub(h.now), 0))
		}
		if pool := h.pool(); pool != nil {
			h.pass(max(h.time(h.askMeter(pool, "billedTo").Get("billedTo")).Sub(h.now), 0))
		}
		if !c.ended && h.end(c, h.now) != "" {
			h.runOut(c)
		}
	}
	for _, c := range slices.Concat(h.contracts, h.contracts) {
		for tries := 0; h.ask(c, "nextBillOn").Get("nextBillOn").Exists(); tries++ {
			if _, refusal := h.billContract(c, h.now.AddDate(0, 2, 0)); refusal != "" && tries > 0 || tries > 2 {
				h.Fatal("an ended contract cannot be billed to its end")
			} else if refusal != "" {
				h.readAround(c)
			}
		}
	}
}

// runOut lets a term that is over end by itself.
func (h *history) runOut(c *contract) {
	h.readAround(c)
	if h.billContract(c, h.now); !c.ended && h.end(c, h.now) != "" {
		h.Fatal("the contract cannot be ended")
	}
}

// readAround gives every dial a reading at each bill date that the contract has had, and at its end.
func (h *history) readAround(c *contract) {
	var dates []time.Time
	for n := range c.period("cycle", h.now) {
		dates = append(dates, c.boundary("cycle", n+1))
	}
	if end, err := time.ParseInLocation(time.DateOnly, h.ask(c, "endsOn").Str("endsOn"), h.zone); err == nil && end.Before(h.now) {
		dates = append(dates, end, end.AddDate(0, 0, 1))
	}
	if pool := h.pool(); pool != nil {
		if end := h.askMeter(pool, "endsAt").Get("endsAt"); end.Exists() && h.time(end).Before(h.now) {
			dates = append(dates, h.time(end))
		}
	}
	h.pass(time.Hour)
	for _, d := range only(h.dials, func(d *dial) bool { return len(d.readings) > 0 }) {
		for _, at := range dates {
			h.record(d, at.Add(time.Second), "CUSTOMER")
		}
	}
}
