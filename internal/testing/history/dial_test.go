package history_test

import (
	"fmt"
	"slices"
	"time"
)

// Four digits make a rollover common.
const digits, turn = 4, 10_000

// A dial is the model of a unit's one meter: nothing but its real readings, in order of time.
type dial struct {
	unit, id  string
	opening   int
	readings  []*reading
	estimates []string
}

type reading struct {
	at            time.Time
	value, credit int
	// After a rollover or a replacement, the old count stopped at end and the new one began at start.
	reason     string
	end, start int
}

func (r *reading) reached() int {
	if r.reason != "" {
		return r.end
	}
	return r.value
}

func (d *dial) countBefore(i int) int {
	if i == 0 {
		return d.opening
	}
	return d.readings[i-1].value
}

// usage adds up what was counted and credited after one time, up to and including another.
func (d *dial) usage(from, to time.Time) (counted, credit int) {
	for i, r := range d.readings {
		if r.at.After(from) && !r.at.After(to) {
			counted, credit = counted+r.reached()-d.countBefore(i), credit+r.credit
			if r.reason != "" {
				counted += r.value - r.start
			}
		}
	}
	return counted, credit
}

func (d *dial) place(at time.Time) (i int, taken bool) {
	return slices.BinarySearchFunc(d.readings, at, func(r *reading, at time.Time) int { return r.at.Compare(at) })
}

func (d *dial) add(r *reading) {
	i, _ := d.place(r.at)
	d.readings = slices.Insert(d.readings, i, r)
}

func (d *dial) strike(at time.Time) {
	d.readings = slices.DeleteFunc(d.readings, func(r *reading) bool { return r.at.Equal(at) })
}

func (h *history) newDial() *dial {
	d := &dial{unit: fmt.Sprintf("U%d-%d", h.seed, len(h.dials)), opening: pick(h, []int{0, 5000, 9500})}
	created := h.must("equipmentCreate", vars{"unitNumber": d.unit, "meters": []vars{{"kind": "USES", "digits": digits, "precision": 0, "original": d.opening}}})
	d.id, h.dials = created.Str("equipment.meters.0.id"), append(h.dials, d)
	return d
}

// between draws a count that fits before the reading at a place, and leaves its credit some usage to come off.
func (h *history) between(least int, d *dial, next int) (value int, ok bool) {
	most := min(least+400, turn-1)
	if next < len(d.readings) {
		r := d.readings[next]
		if most = min(most, r.reached()-r.credit); r.reason == "ROLLOVER" && least <= r.value {
			return 0, false
		}
	}
	if most < least {
		return 0, false
	}
	return least + h.IntN(most-least+1), true
}

// drawReading gives a reading that fits at a time, or nil.
func (h *history) drawReading(d *dial, at time.Time) *reading {
	i, taken := d.place(at)
	if taken {
		return nil
	}
	before := d.countBefore(i)
	if i < len(d.readings) {
		if value, ok := h.between(before, d, i); ok {
			return &reading{at: at, value: value}
		}
		return nil
	}
	used := h.IntN(pick(h, []int{1, 60, 400, 400, 900}))
	r := &reading{at: at, value: before + used}
	switch {
	case r.value >= turn:
		r.reason, r.end, r.value = "ROLLOVER", turn, r.value-turn
	case h.oneIn(12):
		r.reason, r.end, r.start = "NEW_METER", r.value, pick(h, []int{0, 7, 9000})
		r.value = r.start + h.IntN(50)
	case h.oneIn(8):
		r.credit = h.IntN(used/4 + 1)
	}
	return r
}

func (r *reading) input(d *dial) vars {
	in := vars{"meterId": d.id, "value": r.value}
	if r.credit > 0 {
		in["credit"] = r.credit
	}
	if r.reason != "" {
		in["reason"] = r.reason
	}
	if r.reason == "NEW_METER" {
		in["meterOutEnd"], in["meterInStart"] = r.end, r.start
	}
	return in
}

func (h *history) record(d *dial, at time.Time, source string) {
	if r := h.drawReading(d, at); r != nil {
		in := r.input(d)
		in["readAt"], in["source"], in["confirm"] = stamp(at), source, true
		if _, refusal := h.try("readingRecord", in); refusal == "" {
			d.add(r)
		} else {
			h.Fatal("the reading fits, and was refused")
		}
	}
}

func (h *history) read() {
	h.record(pick(h, h.dials), h.now, pick(h, []string{"CUSTOMER", "TECHNICIAN"}))
}

func (h *history) replaceDial() {
	d := pick(h, h.dials)
	r := &reading{at: h.now, reason: "NEW_METER", value: 3, start: 3}
	r.end, _ = h.between(d.countBefore(len(d.readings)), d, len(d.readings))
	if _, refusal := h.try("meterExchange", vars{"meterId": d.id, "meterOutEnd": r.end, "meterInStart": r.start, "confirm": true}); refusal == "" {
		d.add(r)
	}
}

func (h *history) earlier() time.Time {
	return h.now.Add(-time.Duration(1+h.IntN(40*24*60)) * time.Minute)
}

func (h *history) readLate() {
	if d, at := pick(h, h.dials), h.earlier(); len(d.readings) > 0 && at.After(d.readings[0].at) {
		h.record(d, at, "CUSTOMER")
	}
}

// readAgain replaces the last reading, which only a contract that counts on it may prevent.
func (h *history) readAgain() {
	d := pick(h, h.dials)
	n := len(d.readings)
	if n == 0 || !d.readings[n-1].at.Before(h.now) {
		return
	}
	last := d.readings[n-1]
	r := &reading{at: h.now}
	r.value, _ = h.between(d.countBefore(n-1), d, n)
	if _, refusal := h.try("readingRecord", vars{"meterId": d.id, "value": r.value, "reason": "CORRECTION", "confirm": true}); refusal != "" {
		return
	}
	for _, m := range h.meters {
		if slices.ContainsFunc(m.stays, func(s *stay) bool { return s.dial == d && (s.from.Equal(last.at) || s.to.Equal(last.at)) }) {
			h.Fatal("a meter out or a meter in was struck out")
		}
	}
	d.readings[n-1] = r
}

func (h *history) estimate() { h.estimateOn(pick(h, h.dials)) }

func (h *history) estimateOn(d *dial) {
	in := vars{"meterId": d.id}
	if !h.oneIn(3) {
		in["value"] = d.countBefore(len(d.readings)) + h.IntN(900)
	}
	if payload, refusal := h.try("readingEstimate", in); refusal == "" {
		d.estimates = append(d.estimates, payload.Str("reading.id"))
	}
}

// readingAt gives the id of the real reading that a dial has at a time, or nothing.
func (h *history) readingAt(d *dial, at time.Time) (id string) {
	found := h.client.Do(`query($id: ID!, $from: DateTime, $to: DateTime) { meter(id: $id) { readings(from: $from, to: $to) { nodes { id estimated } } } }`,
		vars{"id": d.id, "from": stamp(at), "to": stamp(at.Add(time.Second))})
	for _, node := range found.List("meter.readings.nodes") {
		if node.Str("estimated") == "false" {
			id = node.Str("id")
		}
	}
	return id
}

func (h *history) correct() {
	d := pick(h, h.dials)
	if m := pick(h, h.meters); m != nil && len(m.work) > 0 {
		h.correctLabour(m)
		return
	}
	if n := len(d.estimates); n > 0 && h.oneIn(3) {
		h.try("readingCorrect", pick(h, []vars{{"readingId": d.estimates[n-1], "void": true}, {"readingId": d.estimates[n-1], "value": d.countBefore(len(d.readings)) + 9}}))
		d.estimates = d.estimates[:n-1]
		return
	}
	r := pick(h, d.readings)
	if r == nil || r.reason == "ROLLOVER" {
		return
	}
	i, _ := d.place(r.at)
	in := vars{"readingId": h.readingAt(d, r.at), "confirm": true}
	if r.reason == "NEW_METER" {
		r.end, _ = h.between(d.countBefore(i), d, len(d.readings))
		in["meterOutEnd"] = r.end
		h.must("readingCorrect", in)
	} else if h.oneIn(4) {
		in["void"] = true
		if _, refusal := h.try("readingCorrect", in); refusal == "" {
			d.strike(r.at)
		}
	} else if value, ok := h.between(d.countBefore(i)+r.credit, d, i+1); ok {
		in["value"] = value
		credit := pick(h, []int{r.credit, r.credit, 0, (value - d.countBefore(i)) / 5})
		in["credit"] = credit
		h.must("readingCorrect", in)
		r.value, r.credit = value, credit
	}
}

func (h *history) labour() {
	if m := pick(h, only(h.meters, func(m *meter) bool { return m.work != nil && !m.ended })); m != nil {
		minutes := 1 + h.IntN(300)
		in := vars{"contractMeterId": m.id, "workOrder": "WO", "minutes": minutes, "stoppedAt": stamp(pick(h, []time.Time{h.now, h.earlier()}))}
		if payload, refusal := h.try("labourRecord", in); refusal == "" {
			m.work = append(m.work, work{payload.Str("reading.id"), minutes})
		}
	}
}

func (h *history) correctLabour(m *meter) {
	i := h.IntN(len(m.work))
	if h.oneIn(2) {
		h.must("readingCorrect", vars{"readingId": m.work[i].id, "void": true})
		m.work = slices.Delete(m.work, i, i+1)
		return
	}
	minutes := 1 + h.IntN(300)
	m.work[i] = work{h.must("readingCorrect", vars{"readingId": m.work[i].id, "value": minutes}).Str("posting.reading.id"), minutes}
}
