package history_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"
)

// A story is what really happened on a contract, and perhaps its master: a list of dated facts.
// It is drawn once and can then be keyed in any number of ways (keying_test.go).
//
// A billed period keeps its closing reading, so the totals can only be compared where each bill
// date has one reading at most to choose. The story is drawn that way.
type story struct {
	rental, master bool
	start, end     time.Time
	terms, details vars
	// schedule gives the bill dates.
	schedule *contract
	periods  int
	pool     vars
	lines    []*storyLine
	facts    []*fact
	// cut is the bill date at which the story can be moved in, or 0.
	cut int
}

type storyLine struct {
	// units go out one after the other. Each has a meter of every kind.
	units []*storyUnit
	input vars
	// meters are the inputs of a recurring line's, one for each kind.
	meters []vars
	kinds  []string
	// changes are the times of its exchanges and ends, whose readings may close a period.
	changes []time.Time
	end     time.Time
}

type storyUnit struct {
	name string
	from time.Time
	// counts holds, for each meter, its count at each midnight from the start.
	counts [][]int
}

type fact struct {
	kind  string
	at    time.Time
	line  *storyLine
	unit  *storyUnit
	meter int
	input vars
}

// Facts of these kinds change what is on the contract, and can only be keyed in the order in which they happened.
var ordered = []string{"exchange", "retire", "line end", "end", "term", "master's end"}

const storyDays = 1300

func (s *story) count(u *storyUnit, meter int, at time.Time) int {
	return u.counts[meter][int(at.Sub(s.start)/day)+1]
}

func (s *story) billDate(n int) time.Time { return s.schedule.boundary("cycle", n) }

func (h *history) sometime(from, to time.Time) time.Time {
	return from.Add(time.Duration(h.Int64N(int64(max(to.Sub(from), time.Minute)/time.Minute))) * time.Minute)
}

// drawStory keeps to what opening balances can say, if the story is to be cut.
func (h *history) drawStory(toCut bool) *story {
	s := &story{rental: h.oneIn(2), periods: 2 + h.IntN(4)}
	s.start = time.Date(2027, pick(h, []time.Month{1, 2, 8, 10}), pick(h, []int{1, 6, 15, 28}), 0, 0, 0, 0, h.zone)
	s.terms = vars{"meterBillingMode": pick(h, []string{"STANDARD", "ENHANCED", "ENHANCED"}), "refundAtReturn": !h.oneIn(4)}
	s.details = vars{"missingReading": pick(h, []string{"WAIT", "WAIT", "HOLD"})}
	if s.rental {
		s.start = s.start.Add(8 * time.Hour)
		s.terms["cycle"], s.terms["daysPerWeek"] = pick(h, []string{"MONTHLY", "EVERY_28_DAYS"}), 5+h.IntN(3)
		s.terms["graceMinutes"], s.terms["damageWaiverPercent"] = 120*h.IntN(2), 12*h.IntN(2)
	} else {
		s.terms["cycle"], s.terms["baseInAdvance"] = pick(h, []string{"MONTHLY", "QUARTERLY"}), h.oneIn(2)
		s.terms["baseCycle"] = pick(h, []string{"MONTHLY", "QUARTERLY"})
		s.periods += h.IntN(3)
	}
	s.schedule = &contract{anchor: s.start, terms: s.terms}
	if toCut {
		s.periods++
		s.cut = 1 + h.IntN(s.periods-2)
	}
	last := s.billDate(s.periods)
	s.end = pick(h, []time.Time{last, last.Add(time.Hour), h.sometime(last, last.Add(6*day)), h.sometime(s.billDate(s.periods-1).Add(day), last)})
	if !s.rental && h.oneIn(2) {
		plan := h.drawStoryPlan(s)
		s.pool, s.master = vars{"name": "P", "plan": plan, "shortfallOnly": plan["price"].(vars)["minimumVolume"] != nil && h.oneIn(2)}, h.oneIn(2)
	}
	byTerm := !s.rental && s.details["missingReading"] == "WAIT" && h.oneIn(3)
	if byTerm {
		s.end = time.Date(s.end.Year(), s.end.Month(), s.end.Day(), 0, 0, 0, 0, h.zone)
	}
	for n := range 1 + h.IntN(2) {
		h.drawStoryLine(s, n)
	}
	h.drawEnd(s, byTerm)
	for _, l := range s.lines {
		h.drawReadings(s, l, byTerm)
	}
	slices.SortStableFunc(s.facts, func(x, y *fact) int { return x.at.Compare(y.at) })
	return s
}

func (h *history) drawStoryPlan(s *story) vars {
	plan := h.drawPlan()
	delete(plan, "allowancePer")
	volume, _ := plan["price"].(vars)["minimumVolume"].(vars)
	cumulative := volume == nil && s.terms["meterBillingMode"] == "STANDARD"
	if volume == nil && h.oneIn(3) {
		plan["allowancePer"], plan["included"], cumulative = "YEAR", 2000, true
		if s.cut > 0 { // only a flat price tells what earlier years' invoices have left over
			plan["price"] = h.drawPrice("perUnit")
			delete(plan, "minimumCharge")
		}
	}
	if volume != nil && s.cut > 0 { // opening unders and overs have today's rates, and are open
		volume["clawback"] = pick(h, []string{"ABC", "AUC"})
	}
	if h.oneIn(2) {
		first := 1
		if cumulative { // opening totals are those since the start, so none may have started afresh
			first = max(s.cut, 1)
		}
		plan["priceChanges"] = []vars{h.drawRise(s, first)}
	}
	return plan
}

func (h *history) drawRise(s *story, firstBillDate int) vars {
	from := s.billDate(firstBillDate+h.IntN(2)).AddDate(0, 0, -h.IntN(2)*10)
	return vars{"from": from.Format(time.DateOnly), "percent": pick(h, []string{"3.5", "10"}), "yearly": h.oneIn(2)}
}

func (h *history) drawStoryLine(s *story, n int) {
	l := &storyLine{kinds: []string{"USES", "MILES"}[:1+h.IntN(2)], end: s.end, input: vars{}}
	s.lines = append(s.lines, l)
	if s.rental {
		l.input["rent"] = h.drawStoryRent(l)
	} else {
		l.input["baseCharge"] = pick(h, []int{0, 100})
		if h.oneIn(3) {
			l.input["priceChanges"] = []vars{h.drawRise(s, 1)}
		}
		for _, kind := range l.kinds {
			m := vars{"kind": kind, "plan": h.drawStoryPlan(s)}
			if s.pool != nil && kind == "USES" && !h.oneIn(4) {
				m["pool"], m["weight"] = "P", pick(h, []string{"1", "1.5"})
			}
			l.meters = append(l.meters, m)
		}
	}
	h.addUnit(s, l, s.start)

	// Changes lie further apart than a reading window is long, and leave a cut alone.
	const apart = 18 * day
	retired := false
	for at := s.start.Add(day); ; at = at.Add(apart) {
		at = h.sometime(at, at.Add(time.Duration(s.periods)*20*day))
		if h.oneIn(3) {
			at = h.sometime(s.billDate(s.schedule.period("cycle", at)+1).Add(-2*day), s.billDate(s.schedule.period("cycle", at)+1).Add(2*day))
		}
		if s.cut > 0 && at.After(s.billDate(s.cut).Add(-11*day)) && at.Before(s.billDate(s.cut+1).Add(day)) {
			continue
		}
		if at.After(s.end.Add(-apart)) {
			break
		}
		f := &fact{at: at, line: l, unit: l.units[len(l.units)-1]}
		afterCut := at.After(s.billDate(s.cut))
		switch {
		case n > 0 && afterCut && h.oneIn(3):
			f.kind, l.end = "line end", at
		case !s.rental && !retired && afterCut && h.oneIn(4):
			f.kind, f.meter, retired = "retire", h.IntN(len(l.kinds)), true
		default:
			f.kind = "exchange"
			h.addUnit(s, l, at)
		}
		s.facts, l.changes = append(s.facts, f), append(l.changes, at)
		if f.kind == "line end" {
			break
		}
	}
	for from := s.start; s.rental && !h.oneIn(3); {
		from = h.sometime(from, from.Add(40*day))
		to := h.sometime(from.Add(time.Hour), from.Add(26*day))
		if to.After(l.end) {
			break
		}
		// A first period after the cut that is all off rent would share the allowance of one that did not move in.
		if s.cut == 0 || to.Before(s.billDate(s.cut)) || from.After(s.billDate(s.cut+1)) {
			s.facts = append(s.facts, &fact{kind: "off-rent", at: from, line: l, input: vars{"from": stamp(from), "to": stamp(to), "percent": pick(h, []string{"50", "100"})}})
		}
		from = to
	}
}

func (h *history) drawStoryRent(l *storyLine) vars {
	var classRates, meters []vars
	for _, r := range pick(h, [][]vars{rates, rates, {rates[0], {"unit": "MONTH", "count": 1, "price": "900", "included": 330}}}) {
		var allowances []vars
		for _, kind := range l.kinds {
			allowances = append(allowances, vars{"kind": kind, "included": r["included"]})
		}
		classRates = append(classRates, vars{"unit": r["unit"], "count": r["count"], "price": r["price"], "allowances": allowances})
	}
	for _, kind := range l.kinds {
		meters = append(meters, vars{"kind": kind, "price": h.drawPrice(append([]string{"shift"}, unitPrices...)...)})
	}
	return vars{"rates": classRates, "meters": meters, "prorate": h.oneIn(3)}
}

func (h *history) addUnit(s *story, l *storyLine, from time.Time) {
	u := &storyUnit{name: fmt.Sprint(len(s.lines), "-", len(l.units)), from: from}
	for range l.kinds {
		dice, counts, pace := rand.New(rand.NewPCG(h.Uint64(), 0)), []int{1000}, 0
		for d := range storyDays {
			if d%14 == 0 {
				pace = []int{0, 5, 15, 40}[dice.IntN(4)]
			}
			counts = append(counts, counts[d]+2+dice.IntN(pace+1))
		}
		u.counts = append(u.counts, counts)
	}
	l.units = append(l.units, u)
}

func (h *history) drawEnd(s *story, byTerm bool) {
	end := &fact{kind: "end", at: s.end, input: vars{"keepBase": h.oneIn(4)}}
	if byTerm { // it is known a while before it comes
		end = &fact{kind: "term", at: s.end.Add(-2 * day)}
	}
	s.facts = append(s.facts, end)
	for _, l := range s.lines {
		if l.end.Equal(s.end) && (byTerm || s.master) {
			l.changes = append(l.changes, s.end)
		}
		if l.end.Equal(s.end) && byTerm {
			h.addReadings(s, l, l.units[len(l.units)-1], h.sometime(s.end.Add(-day), s.end.Add(day)))
		}
	}
	if s.master {
		s.facts = append(s.facts, &fact{kind: "master's end", at: h.sometime(s.end.Add(8*day), s.end.Add(50*day))})
	}
}

// drawReadings reads every unit of a line at most bill dates, whether it is out or not, and for a while after the end.
func (h *history) drawReadings(s *story, l *storyLine, byTerm bool) {
	for n := 1; n <= s.periods+2; n++ {
		date := s.billDate(n)
		inWindow := func(t time.Time) bool { return t.After(date.Add(-12*day)) && t.Before(date.Add(8*day)) }
		at := pick(h, []time.Time{date, h.sometime(date.Add(-9*day), date), h.sometime(date, date.Add(5*day))})
		nearTermEnd := byTerm && at.After(s.end.Add(-11*day)) && at.Before(s.end.Add(8*day))
		if n == s.cut {
			at = date
		} else if slices.ContainsFunc(l.changes, inWindow) || nearTermEnd || h.oneIn(5) && n > s.cut+1 {
			continue
		}
		for _, u := range l.units {
			h.addReadings(s, l, u, at)
		}
	}
	if u := pick(h, l.units); s.cut == 0 && h.oneIn(3) {
		at := h.sometime(s.start.Add(day), s.end)
		s.facts = append(s.facts, &fact{kind: "reading", at: at, line: l, unit: u, input: vars{"source": "TECHNICIAN", "credit": 1 + h.IntN(9)}})
	}
}

func (h *history) addReadings(s *story, l *storyLine, u *storyUnit, at time.Time) {
	for meter := range l.kinds {
		s.facts = append(s.facts, &fact{kind: "reading", at: at, line: l, unit: u, meter: meter, input: vars{"source": "CUSTOMER"}})
	}
}
