package history_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"meterbook/internal/testing/apitest"
)

// A hire is what really happened on a rental of one machine and some counted items: discounts, changes of rent,
// parts coming back, call-offs and goods. It is keyed once on time, and once late with mistakes that are undone.
type hire struct {
	start, end time.Time
	terms      vars
	schedule   *contract
	// lines are the machine's input and then the counted items'.
	lines   [2]vars
	changes []vars
	facts   []hireFact
}

type hireFact struct {
	at    time.Time
	name  string
	line  int
	input vars
}

const (
	machine = iota
	frames
	framesOut = 40
)

func init() {
	maps.Copy(operations, map[string]struct{ input, answer string }{
		"rentChange":        {"RentChangeInput", ""},
		"rentalCallOff":     {"CallOffInput", "reference"},
		"rentalCallOffUndo": {"CallOffUndoInput", posted},
		"contractFeeAdd":    {"ContractFeeAddInput", posted},
		"saleRecord":        {"SaleInput", "posting { invoices { id subtotal } }"},
	})
	for _, name := range []string{"rentalCallOff", "rentalCallOffUndo", "contractFeeAdd", "saleRecord"} {
		previews[name] = name + "Preview"
	}
}

func TestAHireCostsTheSameHoweverItIsKeyed(t *testing.T) {
	t.Parallel()
	apitest.EachIfThorough(t, func(t *testing.T, api *apitest.API) {
		outcomes := eachSeed(t, api, seeds((*histories+4)/5), func(h *history) {
			story := h.drawHire()
			h.checkEstimate(story)
			onTime := h.keyHire(story, "A", false)
			late := h.keyHire(story, "B", true)
			if !late.Equal(onTime) {
				h.Fatalf("keyed on time it came to %s, and keyed late to %s", onTime, late)
			}
		})
		for _, name := range []string{"rentChange", "rentalCallOff", "rentalCallOffUndo", "contractFeeAdd", "saleRecord", "endUndo", "held to the rates"} {
			if outcomes[name] == 0 && *histories >= usualHistories {
				t.Errorf("%s never succeeded", name)
			}
		}
	})
}

func (h *history) drawHire() *hire {
	s := &hire{start: time.Date(2027, pick(h, []time.Month{1, 2, 10}), pick(h, []int{1, 15, 28}), 8, 0, 0, 0, h.zone)}
	s.end = pick(h, []time.Time{s.start.AddDate(0, 0, 28), s.start.AddDate(0, 0, 56), h.sometime(s.start, s.start.Add(70*day))})
	s.terms = vars{
		"cycle": pick(h, []string{"WEEKLY", "EVERY_28_DAYS", "MONTHLY"}), "rentInAdvance": h.oneIn(2), "damageWaiverPercent": 12 * h.IntN(2),
		"daysPerWeek": 5 + h.IntN(3), "graceMinutes": 120 * h.IntN(2), "meterBillingMode": pick(h, []string{"STANDARD", "ENHANCED"}),
	}
	s.schedule = &contract{anchor: s.start, terms: s.terms}
	frameRates := []vars{{"unit": "WEEK", "count": 1, "price": "6.15"}, {"unit": "WEEK", "count": 4, "price": "18"}}
	s.lines[machine] = vars{"rent": h.drawStoryRent(&storyLine{kinds: []string{"USES"}})}
	s.lines[frames] = vars{"description": "Frame", "quantity": framesOut, "rent": vars{"rates": frameRates, "prorate": h.oneIn(3), "replacementPrice": "75"}}
	for line := range s.lines {
		s.lines[line]["discountPercent"] = pick(h, []string{"0", "10", "12.5"})
		h.drawLineFacts(s, line)
	}
	for range h.IntN(3) {
		fees := []vars{{"description": "Grease", "price": "12.35", "quantity": 1 + h.IntN(3)}}
		s.facts = append(s.facts, hireFact{h.sometime(s.start, s.end.Add(9*day)), "contractFeeAdd", machine, vars{"fees": fees, "invoiceNow": h.oneIn(3)}})
	}
	s.facts = append(s.facts, hireFact{s.end, "rentalReturn", machine, vars{"meterIn": 1000 + h.IntN(900)}})
	for left := framesOut; left > 0; {
		part := pick(h, []int{left, 1 + h.IntN(left), 1 + h.IntN(left)})
		at := pick(h, []time.Time{s.end, s.end, h.sometime(s.start, s.end), slices.MinFunc([]time.Time{s.schedule.boundary("cycle", 1), s.end}, time.Time.Compare)})
		lost := pick(h, []int{0, 0, h.IntN(part + 1)})
		s.facts = append(s.facts, hireFact{at, "rentalReturn", frames, vars{"returned": part - lost, "lost": lost}})
		left -= part
	}
	slices.SortStableFunc(s.facts, func(x, y hireFact) int { return x.at.Compare(y.at) })
	return s
}

// drawLineFacts keeps changes of rent out of the first period, which a rental in advance bills as it opens.
func (h *history) drawLineFacts(s *hire, line int) {
	for range pick(h, []int{0, 0, 1, 2}) {
		change := pick(h, []vars{{"percent": "20"}, {"percent": "-30"}, {"discountPercent": "25"}})
		change["from"], change["lineId"] = s.schedule.boundary("cycle", 1).AddDate(0, 0, h.IntN(2)*h.IntN(20)).Format(time.DateOnly), line
		s.changes = append(s.changes, change)
	}
	if line == frames { // they may all be back before any given time
		return
	}
	if at := h.sometime(s.start, s.end); h.oneIn(2) {
		s.facts = append(s.facts, hireFact{at, "rentalCallOff", line, vars{"at": stamp(at)}})
	}
	if from := h.sometime(s.start, s.end); h.oneIn(2) && s.end.Sub(from) > time.Hour {
		span := vars{"from": stamp(from), "to": stamp(h.sometime(from.Add(time.Minute), s.end)), "percent": "50"}
		s.facts = append(s.facts, hireFact{from, "offRentSet", line, span})
	}
}

// hiring is one telling of a hire, with its own customer and unit.
type hiring struct {
	*keying
	hire     *hire
	customer string
	lineIDs  []apitest.JSON
}

func (h *history) draftHire(s *hire, name string) *hiring {
	h.now, h.opened = s.start, nil
	h.pass(0)
	k := &hiring{keying: &keying{history: h}, hire: s, customer: h.must("customerCreate", vars{"name": "Invented customer"}).Str("customer.id")}
	onUnit := maps.Clone(s.lines[machine])
	onUnit["unitNumber"] = fmt.Sprint(name, h.seed)
	h.must("equipmentCreate", vars{"unitNumber": onUnit["unitNumber"], "meters": []vars{{"kind": "USES", "precision": 0, "original": 1000}}})
	draft := h.must("contractCreate", vars{
		"customerId": k.customer, "terms": s.terms, "lines": []vars{onUnit, s.lines[frames]}, "fees": []vars{{"description": "Delivery", "price": "80"}},
	})
	k.contract, k.lineIDs = draft.Str("contract.id"), draft.List("contract.lines.*.id")
	return k
}

// checkEstimate brings everything back on time and unused, and holds the bill to the estimate and the rent to the rates.
func (h *history) checkEstimate(s *hire) {
	k := h.draftHire(s, "E")
	estimate, _ := h.send("query", "contractEstimate", "ContractEstimateInput", "estimate { subtotal total lines { charges { amount } } }",
		vars{"contractId": k.contract, "dueBackAt": stamp(s.end)})
	h.must("contractOpen", vars{"contractId": k.contract})
	h.pass(s.end.Sub(h.now))
	h.must("rentalReturn", vars{"lines": []vars{{"lineId": k.lineIDs[machine].String(), "meterIn": 1000}, {"lineId": k.lineIDs[frames].String()}}})
	estimate.Want("estimate.subtotal", k.subtotals()[0], "estimate.total", k.askOf(k.contract, "invoiced").Str("invoiced"))
	if rent := s.lines[frames]["rent"].(vars); rent["prorate"] == false {
		quote := h.client.Do(`query($in: RentQuoteInput!) { rentQuote(input: $in) { rent } }`, vars{"in": vars{
			"rates": rent["rates"], "outAt": s.start, "inAt": s.end, "timeZone": zoneName,
			"daysPerWeek": s.terms["daysPerWeek"], "graceMinutes": s.terms["graceMinutes"],
		}})
		percent := func(d decimal.Decimal, p any) decimal.Decimal {
			return d.Mul(decimal.RequireFromString(fmt.Sprint(p))).Shift(-2).Round(2)
		}
		want := num(quote.Get("rentQuote.rent")).Mul(whole(framesOut))
		want = want.Sub(percent(want, s.lines[frames]["discountPercent"]))
		estimate.Want("estimate.lines.1.charges.0.amount", want.Add(percent(want, s.terms["damageWaiverPercent"])).StringFixed(2))
		h.outcomes["held to the rates"]++
	}
}

// keyHire gives what was invoiced, before tax.
func (h *history) keyHire(s *hire, name string, late bool) decimal.Decimal {
	k := h.draftHire(s, name)
	h.must("contractOpen", vars{"contractId": k.contract})
	for _, change := range s.changes {
		in := maps.Clone(change)
		in["lineId"] = k.lineIDs[change["lineId"].(int)].String()
		h.must("rentChange", in)
	}
	var steps []step
	for _, f := range s.facts {
		at := f.at
		if late && !h.oneIn(3) {
			at = h.sometime(at, at.Add(40*day))
		}
		steps = append(steps, step{at, func() { k.keyHireFact(f) }})
		if late {
			steps = append(steps, step{h.sometime(s.start, at), k.slipAndMend})
		}
	}
	for n := 1; s.schedule.boundary("cycle", n).Before(s.end.Add(30 * day)); n++ {
		if !late || !h.oneIn(3) {
			steps = append(steps, step{s.schedule.boundary("cycle", n).Add(runsAfter), k.run})
		}
	}
	slices.SortStableFunc(steps, func(x, y step) int { return x.at.Compare(y.at) })
	k.play(steps)
	k.run()
	k.askOf(k.contract, "status nextBillOn waitingCharges { id }").Want("status", "ENDED", "nextBillOn", "null", "waitingCharges", "[]")
	h.checkMoneyWentBackAsItCame(k.contract)
	return decimal.RequireFromString(k.subtotals()[0])
}

func (k *hiring) keyHireFact(f hireFact) {
	in, line := maps.Clone(f.input), k.lineIDs[f.line].String()
	switch f.name {
	case "rentalReturn":
		in["lineId"] = line
		in = vars{"inAt": stamp(f.at), "lines": []vars{in}, "confirm": true}
	case "offRentSet":
		in["lineId"] = line
	case "rentalCallOff":
		in["contractId"], in["lineIds"] = k.contract, []string{line}
	default:
		in["contractId"] = k.contract
	}
	k.must(f.name, in)
}

// slipAndMend keys something that never happened, perhaps bills it, and takes it back.
func (k *hiring) slipAndMend() {
	line, at := pick(k.history, k.lineIDs).String(), stamp(k.sometime(k.hire.start, k.now).Add(-time.Minute))
	counted := k.lineIDs[frames].String()
	switch k.IntN(4) {
	case 0:
		lines := vars{"contractId": k.contract, "lineIds": []string{line}}
		if _, refusal := k.try("rentalCallOff", vars{"contractId": k.contract, "lineIds": []string{line}, "at": at}); refusal == "" {
			k.run()
			k.must("rentalCallOffUndo", lines)
		}
	case 1:
		part := vars{"lineId": counted, "lost": k.IntN(2), "returned": pick(k.history, []any{nil, 1})}
		if _, refusal := k.try("rentalReturn", vars{"inAt": at, "lines": []vars{part}}); refusal == "" {
			k.run()
			k.must("endUndo", vars{"lineId": counted})
		}
	case 2:
		fees := []vars{{"description": "Rags", "price": "3"}}
		if added := k.must("contractFeeAdd", vars{"contractId": k.contract, "fees": fees}); added.Get("posting.invoices.0").Exists() {
			k.must("invoiceReverse", vars{"invoiceId": added.Str("posting.invoices.0.id")})
			return
		}
		waiting := k.askOf(k.contract, "waitingCharges { id }").List("waitingCharges.*.id")
		k.client.Do(`mutation($id: ID!) { contractFeeRemove(chargeId: $id) { userErrors { field code message } } }`, vars{"id": waiting[len(waiting)-1].String()})
	default:
		sale := k.must("saleRecord", vars{"customerId": k.customer, "fees": []vars{{"description": "Rags", "price": "3"}}})
		k.must("invoiceReverse", vars{"invoiceId": sale.Want("posting.invoices.0.subtotal", "3.00").Str("posting.invoices.0.id")})
	}
}
