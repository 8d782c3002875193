package history_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"meterbook/internal/rental"
	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

func TestTheOrderOfKeyingDoesNotMatter(t *testing.T) {
	t.Parallel()
	apitest.EachIfThorough(t, func(t *testing.T, api *apitest.API) {
		outcomes := eachSeed(t, api, seeds((*histories+2)/3), func(h *history) { h.keyBothWays(h.drawStory(false)) })
		if outcomes["restated"] == 0 && *histories >= usualHistories {
			t.Error("nothing was restated")
		}
	})
}

func (h *history) keyBothWays(s *story) {
	onTime := h.begin(s, "A")
	onTime.key(onTime.onTime(s.facts))
	late := h.begin(s, "B")
	late.key(late.late(s.facts))
	if want, got := onTime.subtotals(), late.subtotals(); !slices.Equal(got, want) {
		h.Fatalf("keyed on time it came to %v, and keyed late to %v", want, got)
	}
	h.checkRefunds(onTime.contracts(), late.contracts())
}

func TestAContractThatMovesInBillsAsIfItHadStayed(t *testing.T) {
	t.Parallel()
	for name, empty := range map[string]func(testing.TB) string{"sqlite": dbtest.SQLite, "postgres": dbtest.Postgres} {
		t.Run(name, func(t *testing.T) {
			other := apitest.Start(t, empty(t))
			setUp(other)
			outcomes := eachSeed(t, apitest.Start(t, empty(t)), seeds((*histories+4)/5), func(h *history) { h.cutAndMove(other) })
			other.Verify()
			if outcomes["moved in"] == 0 && *histories >= usualHistories {
				t.Error("nothing moved in")
			}
		})
	}
}

func (h *history) cutAndMove(other *apitest.API) {
	s := h.drawStory(true)
	cut := s.billDate(s.cut)
	before := only(s.facts, func(f *fact) bool { return !f.at.After(cut) })
	after := only(s.facts, func(f *fact) bool { return f.at.After(cut) })
	stayed := h.begin(s, "A")
	steps := stayed.onTime(s.facts)
	first := slices.IndexFunc(steps, func(step step) bool { return step.at.After(cut.Add(runsAfter)) })
	stayed.play(steps[:first])
	balances, ok := stayed.balances()
	earlier, earlierTotals := stayed.invoices(), stayed.subtotals()
	stayed.key(steps[first:])
	if !ok {
		return
	}
	var want, wantTotals []string
	for i, invoices := range stayed.invoices() {
		want = append(want, fmt.Sprint(invoices[len(earlier[i]):]))
		wantTotals = append(wantTotals, decimal.RequireFromString(stayed.subtotals()[i]).Sub(decimal.RequireFromString(earlierTotals[i])).StringFixed(2))
	}

	h.api, h.client = other, other.For(h.T)
	offRent := only(before, func(f *fact) bool { return f.kind == "off-rent" })
	moved := h.moveIn(s, "B", balances)
	moved.key(moved.onTime(slices.Concat(offRent, after)))
	for i, invoices := range moved.invoices() {
		if got := fmt.Sprint(invoices); got != want[i] {
			h.Fatalf("after the cut it billed %s, and moved in it billed %s", want[i], got)
		}
	}
	late := h.moveIn(s, "C", balances)
	late.key(late.late(slices.Concat(offRent, after)))
	if got := late.subtotals(); !slices.Equal(got, wantTotals) {
		h.Fatalf("after the cut it came to %v, and moved in and keyed late to %v", wantTotals, got)
	}
	h.outcomes["moved in"]++
}

func (h *history) checkRefunds(contracts ...[]string) {
	for _, id := range slices.Concat(contracts...) {
		h.checkMoneyWentBackAsItCame(id)
	}
}

// keying is one telling of a story, with its own customer, units and contracts.
type keying struct {
	*history
	story        *story
	name         string
	from         time.Time
	contract     string
	master, pool string
	lines        map[*storyLine]apitest.JSON
	// meterIDs are a unit's, and out is the unit that each line has as far as has been keyed.
	meterIDs map[*storyUnit][]apitest.JSON
	out      map[*storyLine]*storyUnit
	// postponed are the facts that had to wait for a reading.
	postponed []*fact
}

type step struct {
	at time.Time
	do func()
}

func (k *keying) unitNumber(u *storyUnit) string { return fmt.Sprint(k.name, k.seed, "-", u.name) }

func (k *keying) contracts() []string {
	return only([]string{k.master, k.contract}, func(id string) bool { return id != "" })
}

func (h *history) begin(s *story, name string) *keying { return h.moveIn(s, name, nil) }

// moveIn opens a story's contracts: at its start or, given opening balances, at its cut.
func (h *history) moveIn(s *story, name string, balances *balances) *keying {
	k := &keying{history: h, story: s, name: name, from: s.start,
		lines: map[*storyLine]apitest.JSON{}, meterIDs: map[*storyUnit][]apitest.JSON{}, out: map[*storyLine]*storyUnit{}}
	if balances != nil {
		k.from = s.billDate(s.cut).Add(runsAfter)
	}
	h.now, h.opened = k.from, nil
	h.pass(0)
	in := vars{"customerId": h.must("customerCreate", vars{"name": "Invented customer"}).Str("customer.id"), "kind": "RECURRING", "terms": s.terms, "details": s.details}
	if s.rental {
		in["kind"] = "RENTAL"
	}
	if s.pool != nil {
		in["pools"] = []vars{s.pool}
	}
	if s.master {
		k.master = k.openContract(in, balances)
		in["masterId"] = k.master
		delete(in, "pools")
	}
	var lines []vars
	for _, l := range s.lines {
		for _, u := range l.units {
			var meters []vars
			for i, kind := range l.kinds {
				meters = append(meters, vars{"kind": kind, "precision": 0, "original": s.count(u, i, s.start)})
			}
			k.meterIDs[u] = h.must("equipmentCreate", vars{"unitNumber": k.unitNumber(u), "meters": meters}).List("equipment.meters.*.id")
			if !u.from.After(k.from) {
				k.out[l] = u
			}
		}
		line := maps.Clone(l.input)
		line["unitNumber"], line["meters"] = k.unitNumber(k.out[l]), l.meters
		lines = append(lines, line)
	}
	in["lines"] = lines
	k.contract = k.openContract(in, balances)
	for i, line := range k.askOf(k.contract, "lines { "+started+" }").List("lines") {
		k.lines[s.lines[i]] = line
	}
	return k
}

func (k *keying) openContract(in vars, balances *balances) string {
	draft := k.must("contractCreate", in).Get("contract")
	if draft.Get("pools.0").Exists() {
		k.pool = draft.Str("pools.0.id")
	}
	open := vars{"contractId": draft.Str("id"), "outAt": stamp(k.story.start)}
	if balances != nil {
		open["moveIn"] = k.moveInInput(draft, balances)
	}
	k.must("contractOpen", open)
	return draft.Str("id")
}

func (k *keying) askOf(id, fields string) apitest.JSON { return k.ask(&contract{id: id}, fields) }

// A run comes this long after its bill date.
const runsAfter = 3 * time.Hour

// onTime keys each fact when it happens, and bills on every bill date.
func (k *keying) onTime(facts []*fact) (steps []step) {
	for _, f := range facts {
		steps = append(steps, step{f.at, func() { k.keyFact(f, 0) }})
	}
	return k.withRuns(steps, func() bool { return true })
}

// late keys many facts weeks late and some readings wrong at first, and leaves runs out.
func (k *keying) late(facts []*fact) (steps []step) {
	var lastOrdered time.Time
	for _, f := range facts {
		at := slices.MaxFunc([]time.Time{f.at, k.from}, time.Time.Compare)
		if f.kind != "reading" && !k.oneIn(4) || k.oneIn(3) {
			at = k.sometime(at, at.Add(pick(k.history, []time.Duration{10, 40, 100})*day))
		}
		if slices.Contains(ordered, f.kind) {
			at = slices.MaxFunc([]time.Time{at, lastOrdered.Add(time.Minute)}, time.Time.Compare)
			lastOrdered = at
		}
		if f.kind == "reading" && k.oneIn(10) {
			steps = append(steps, k.mistype(f, at)...)
		} else {
			steps = append(steps, step{at, func() { k.keyFact(f, 0) }})
		}
	}
	return k.withRuns(steps, func() bool { return !k.oneIn(4) })
}

// mistype keys a reading one too low, which fits unless the meter was read twice that day, and corrects it later.
func (k *keying) mistype(f *fact, at time.Time) []step {
	sameDay := func(o *fact) bool {
		return o != f && o.at.Sub(f.at).Abs() < day && (o.kind != "reading" || o.unit == f.unit && o.meter == f.meter)
	}
	if slices.ContainsFunc(k.story.facts, sameDay) {
		return []step{{at, func() { k.keyFact(f, 0) }}}
	}
	var id string
	return []step{
		{at, func() { id = k.keyFact(f, -1).Str("reading.id") }},
		{k.sometime(at.Add(time.Hour), at.Add(70*day)), func() {
			k.must("readingCorrect", vars{"readingId": id, "value": k.story.count(f.unit, f.meter, f.at), "confirm": true})
		}},
	}
}

func (k *keying) withRuns(steps []step, runs func() bool) []step {
	last := slices.MaxFunc(steps, func(x, y step) int { return x.at.Compare(y.at) }).at
	for n := 0; k.story.billDate(n).Before(last); n++ {
		if at := k.story.billDate(n).Add(runsAfter); !at.Before(k.from) && runs() {
			steps = append(steps, step{at, k.run})
		}
	}
	slices.SortStableFunc(steps, func(x, y step) int { return x.at.Compare(y.at) })
	return steps
}

func (k *keying) run() {
	if k.oneIn(3) {
		k.changeTax()
	}
	if k.oneIn(4) { // a run loads less than a clerk's action does
		k.Log("billing run of", k.api.Bill(rental.BillingRunStartInput{}).InvoiceCount, "invoices")
		return
	}
	for _, id := range k.contracts() {
		// Each bill date by itself, because a refusal of one would take back those before it.
		for through := ""; through != k.now.Format(time.DateOnly); {
			due := k.askOf(id, "nextBillOn").Get("nextBillOn")
			if !due.Exists() || due.String() > k.now.Format(time.DateOnly) {
				break
			}
			if through == due.String() { // a base charge of 0 is due, but bills nothing by itself
				due.Value = k.now.Format(time.DateOnly)
			}
			through = due.String()
			if _, refusal := k.try("contractBill", vars{"contractId": id, "through": through}); refusal == "READING_MISSING" {
				break
			} else if refusal != "" && refusal != "NOTHING_TO_BILL" {
				k.Fatal("the contract cannot be billed")
			}
		}
	}
}

func (k *keying) play(steps []step) {
	for _, step := range steps {
		k.pass(max(step.at.Sub(k.now), 0))
		step.do()
	}
}

// key plays the steps, and then bills what is left.
func (k *keying) key(steps []step) {
	k.play(steps)
	k.pass(max(k.story.end.Add(day).Sub(k.now), time.Hour))
	k.run()
	for _, f := range k.postponed {
		k.keyFact(f, 0)
	}
	k.run()
	for _, id := range k.contracts() {
		state := k.askOf(id, "status nextBillOn timeline(first: 500) { nodes { kind } }").Want("status", "ENDED", "nextBillOn", "null")
		k.outcomes["restated"] += len(only(state.List("timeline.nodes.*.kind"), func(j apitest.JSON) bool { return j.String() == "PERIODS_RESTATED" }))
	}
}

func (k *keying) counts(u *storyUnit, at time.Time) (counts []vars) {
	for i, id := range k.meterIDs[u] {
		counts = append(counts, vars{"meterId": id.String(), "value": k.story.count(u, i, at)})
	}
	return counts
}

// keyFact adds a slip to a reading's value.
func (k *keying) keyFact(f *fact, slip int) apitest.JSON {
	in, at, line := vars{}, stamp(f.at), k.lines[f.line]
	maps.Copy(in, f.input)
	end := map[bool]string{true: "rentalReturn", false: "contractTerminate"}[k.story.rental]
	switch f.kind {
	case "reading":
		in["meterId"], in["value"], in["readAt"], in["confirm"] = k.meterIDs[f.unit][f.meter].String(), k.story.count(f.unit, f.meter, f.at)+slip, at, true
		return k.must("readingRecord", in)
	case "off-rent":
		in["lineId"] = line.Str("id")
		return k.must("offRentSet", in)
	case "exchange":
		next := f.line.units[slices.Index(f.line.units, f.unit)+1]
		k.out[f.line] = next
		return k.must("equipmentExchange", vars{"lineId": line.Str("id"), "at": at, "unitNumber": k.unitNumber(next),
			"metersIn": k.counts(f.unit, f.at), "metersOut": k.counts(next, f.at), "confirm": true})
	case "retire":
		return k.must("contractMeterRetire", vars{"contractMeterId": line.List("meters")[f.meter].Str("id"), "at": at, "reading": k.counts(f.unit, f.at)[f.meter], "confirm": true})
	case "line end":
		if !k.story.rental {
			end = "contractLineEnd"
		}
		return k.must(end, vars{"inAt": at, "lines": []vars{{"lineId": line.Str("id"), "readings": k.counts(f.unit, f.at)}}, "confirm": true})
	case "term":
		return k.must("contractUpdate", vars{"contractId": k.contract, "details": vars{"endsOn": k.story.end.AddDate(0, 0, -1).Format(time.DateOnly)}})
	case "master's end":
		return k.endMaster(f)
	}
	var lines []vars
	for _, l := range only(k.story.lines, func(l *storyLine) bool { return l.end.Equal(f.at) }) {
		lines = append(lines, vars{"lineId": k.lines[l].Str("id"), "readings": k.counts(k.out[l], f.at)})
	}
	in["contractId"], in["inAt"], in["lines"], in["confirm"] = k.contract, at, lines, true
	return k.must(end, in)
}

// endMaster comes again later if the member's final readings are not in yet.
func (k *keying) endMaster(f *fact) apitest.JSON {
	payload, refusal := k.try("contractTerminate", vars{"contractId": k.master, "inAt": stamp(f.at)})
	if refusal == "READING_MISSING" {
		k.postponed = append(k.postponed, f)
	} else if refusal != "" {
		k.Fatal("the master cannot be ended")
	}
	return payload
}

// invoices gives each contract's, oldest first, as the amounts of their charges.
func (k *keying) invoices() (all [][]string) {
	for _, id := range k.contracts() {
		var invoices []string
		for _, amounts := range slices.Backward(k.askOf(id, "invoices(first: 500) { nodes { charges { amount } } }").List("invoices.nodes.*.charges.*.amount")) {
			invoices = append(invoices, amounts.String())
		}
		all = append(all, invoices)
	}
	return all
}

// subtotals leave tax out, which changes at random and is rounded invoice by invoice.
func (k *keying) subtotals() (totals []string) {
	for _, id := range k.contracts() {
		totals = append(totals, sum(k.askOf(id, "invoices(first: 500) { nodes { subtotal } }").List("invoices.nodes.*.subtotal")).StringFixed(2))
	}
	return totals
}
