package history_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"meterbook/internal/testing/apitest"
)

var (
	first     = flag.Int("first", 1, "the seed of the first history")
	histories = flag.Int("histories", usualHistories, "how many histories to play on each database")
)

const (
	usualHistories = 30
	zoneName       = "America/Chicago"
	day            = 24 * time.Hour
)

type vars = apitest.Vars

// A history is one customer's contracts, with what the model knows of them.
type history struct {
	*testing.T
	*rand.Rand
	api      *apitest.API
	client   apitest.Client
	seed     int
	zone     *time.Location
	now      time.Time
	outcomes map[string]int

	// opened lists the contracts that have been opened, a master first.
	opened []string

	dials     []*dial
	contracts []*contract
	meters    []*meter
}

// Each action does nothing where the history gives it nothing to act on. Repeats weight the draw.
var actions = []func(*history){
	(*history).wait, (*history).wait, (*history).monthEnd, (*history).monthEnd, (*history).monthEnd,
	(*history).read, (*history).read, (*history).readLate, (*history).readAgain, (*history).replaceDial,
	(*history).estimate, (*history).labour, (*history).correct, (*history).correct,
	(*history).exchange, (*history).addLine, (*history).endLine, (*history).retire, (*history).changePool, (*history).changePool,
	(*history).grant, (*history).changePrice, (*history).offRent, (*history).hold,
	(*history).assess, (*history).bill, (*history).billTwice, (*history).reverseInvoice, (*history).reverseCharge, (*history).reassess,
	(*history).endEarly, (*history).undoReturn, (*history).undoEnd, (*history).changeTerm, (*history).changeTax, (*history).raisePrices,
}

func TestRandomHistories(t *testing.T) {
	t.Parallel()
	apitest.EachIfThorough(t, func(t *testing.T, api *apitest.API) {
		outcomes := play(t, api, seeds(*histories), (*history).actAtRandom)
		// The model allows most refusals, so it would pass if everything were refused.
		for _, name := range []string{
			"readingEstimate", "readingCorrect", "labourRecord", "equipmentExchange", "contractLineAdd", "contractLineEnd", "contractMeterUpdate", "contractMeterRetire",
			"serviceCreditGrant", "priceChangeSchedule", "offRentSet", "contractHold", "meterChargeAssess", "chargeReverse", "meterChargeReassess", "invoiceReverse",
			"meterExchange", "undoReturn", "endUndo", "contractUpdate", "quoted", "ended a copy",
		} {
			if outcomes[name] == 0 && *histories >= usualHistories {
				t.Errorf("%s never succeeded", name)
			}
		}
	})
}

func (h *history) actAtRandom() {
	for range 5 + h.IntN(55) {
		h.pass(time.Duration(1+h.IntN(20)) * time.Hour)
		pick(h, actions)(h)
	}
}

// These seeds reach corners, mostly of pools, that one history in several hundred does.
// They tell other stories once the actions or their dice change.
func TestRareHistories(t *testing.T) {
	t.Parallel()
	rare := []int{477, 1009, 1127, 1241, 20327, 21432, 21528, 23209, 24032, 24303, 24512, 25000, 29601, 40322, 41224, 41607}
	apitest.EachIfThorough(t, func(t *testing.T, api *apitest.API) { play(t, api, rare, (*history).actAtRandom) })
}

func TestContractsBillWhatTheQuoteSays(t *testing.T) {
	t.Parallel()
	apitest.EachIfThorough(t, func(t *testing.T, api *apitest.API) {
		outcomes := play(t, api, seeds((*histories+1)/2), func(h *history) {
			for range h.IntN(6) {
				pick(h, []func(*history){(*history).grant, (*history).changePrice, (*history).labour, (*history).offRent})(h)
				h.monthEnd()
			}
		})
		if outcomes["quoted"] == 0 && *histories >= usualHistories {
			t.Error("no meter was held to a quote")
		}
	})
}

// seeds counts on from the -first flag.
func seeds(count int) (list []int) {
	for n := range count {
		list = append(list, *first+n)
	}
	return list
}

// play opens, runs, ends and checks each history.
func play(t *testing.T, api *apitest.API, seeds []int, run func(*history)) map[string]int {
	return eachSeed(t, api, seeds, func(h *history) {
		h.open()
		run(h)
		h.finish()
		h.check()
	})
}

func setUp(api *apitest.API) {
	api.Do(`mutation($in: CompanyUpdateInput!) { companyUpdate(input: $in) { userErrors { field code message } } }`, vars{"in": vars{
		"name": "Invented Hire", "timeZone": zoneName, "taxCodes": []vars{taxRate("8.25", "6.25", "1.5", "0.5")}, "defaultTaxCode": "TX",
	}})
}

// eachSeed gives each seed a history, and then verifies the database. It counts the actions by their outcome.
func eachSeed(t *testing.T, api *apitest.API, seeds []int, run func(*history)) map[string]int {
	zone, err := time.LoadLocation(zoneName)
	if err != nil {
		t.Fatal(err)
	}
	setUp(api)
	outcomes := map[string]int{}
	for _, seed := range seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			h := &history{T: t, Rand: rand.New(rand.NewPCG(uint64(seed), 0)), api: api, client: api.For(t), seed: seed, zone: zone, outcomes: outcomes}
			run(h)
		})
	}
	api.Verify()
	for _, outcome := range slices.Sorted(maps.Keys(outcomes)) {
		t.Logf("%6d %s", outcomes[outcome], outcome)
	}
	return outcomes
}

func pick[T any](h *history, items []T) (item T) {
	if len(items) > 0 {
		item = items[h.IntN(len(items))]
	}
	return item
}

func only[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}

func (h *history) oneIn(n int) bool { return h.IntN(n) == 0 }

func (h *history) pass(d time.Duration) {
	h.now = h.now.Add(d)
	h.api.SetTime(stamp(h.now))
}

func stamp(t time.Time) string { return t.Format(time.RFC3339) }

func (h *history) time(j apitest.JSON) time.Time {
	t, err := time.Parse(time.RFC3339, j.String())
	if err != nil {
		h.Fatal(err)
	}
	return t.In(h.zone)
}

// The input type of each operation, and what is asked of its payload.
const (
	figures = `difference charges { kind amount used included } invoices { total tax }`
	posted  = `posting { ` + figures + ` invoices { id subtotal } reading { id } }`
	bill    = `amountDue charges { kind amount used included } invoice { total tax }`
	back    = `return { ` + bill + ` invoice { id } }`
	started = `id meters { id }`
)

var operations = map[string]struct{ input, answer string }{
	"customerCreate":      {"CustomerInput", "customer { id }"},
	"equipmentCreate":     {"EquipmentInput", "equipment { " + started + " }"},
	"contractCreate":      {"ContractInput", "contract { id pools { id } lines { " + started + " } }"},
	"contractOpen":        {"ContractOpenInput", "contract { startsAt }"},
	"contractLineAdd":     {"ContractLineAddInput", "line { " + started + " }"},
	"contractMeterUpdate": {"ContractMeterUpdateInput", ""},
	"contractMeterRetire": {"ContractMeterRetireInput", ""},
	"equipmentExchange":   {"EquipmentExchangeInput", ""},
	"offRentSet":          {"OffRentSetInput", ""},
	"priceChangeSchedule": {"PriceChangeScheduleInput", ""},
	"serviceCreditGrant":  {"ServiceCreditInput", ""},
	"readingRecord":       {"ReadingInput", "reading { id }"},
	"contractUpdate":      {"ContractUpdateInput", ""},
	"endUndo":             {"EndUndoInput", posted},
	"meterExchange":       {"MeterReplacementInput", ""},
	"readingEstimate":     {"ReadingEstimateInput", "reading { id }"},
	"labourRecord":        {"LabourInput", "reading { id }"},
	"readingCorrect":      {"ReadingCorrectInput", posted},
	"contractBill":        {"ContractBillInput", posted},
	"meterChargeAssess":   {"MeterChargeInput", posted},
	"meterChargeReassess": {"MeterChargeReassessInput", posted},
	"chargeReverse":       {"ChargeReverseInput", posted},
	"invoiceReverse":      {"InvoiceReverseInput", posted},
	"invoiceCredit":       {"InvoiceCreditInput", posted},
	"rentalReturn":        {"ReturnInput", back},
	"contractTerminate":   {"ReturnInput", back},
	"contractLineEnd":     {"ReturnInput", back},
}

var previews = map[string]string{
	"readingCorrect": "readingCorrectPreview", "contractBill": "contractBillPreview",
	"meterChargeAssess": "meterChargePreview", "meterChargeReassess": "meterChargeReassessPreview",
	"rentalReturn": "returnPreview", "contractLineEnd": "returnPreview", "contractTerminate": "returnPreview",
	"invoiceCredit": "invoiceCreditPreview", "invoiceReverse": "invoiceReversePreview", "chargeReverse": "chargeReversePreview",
	"endUndo": "endUndoPreview", "offRentSet": "offRentSetPreview", "equipmentExchange": "equipmentExchangePreview",
	"contractMeterRetire": "contractMeterRetirePreview", "contractMeterUpdate": "contractMeterUpdatePreview", "contractUpdate": "contractUpdatePreview",
}

func (h *history) send(kind, name, input, answer string, in vars) (payload, refusal apitest.JSON) {
	whole := h.client.Try(fmt.Sprintf(`%s($in: %s!) { it: %s(input: $in) { %s userErrors { field code message } } }`, kind, input, name, answer), vars{"in": in})
	if whole.Get("errors").Exists() {
		h.Fatalf("%s %v failed: %s", name, in, whole)
	}
	return whole.Get("data.it"), whole.Refusal()
}

// try runs a mutation that may be refused. It must agree with its preview, and change nothing if refused.
func (h *history) try(name string, in vars) (payload apitest.JSON, refusal string) {
	op := operations[name]
	text, _ := json.Marshal(in)
	var before string
	if h.oneIn(4) {
		before = h.snapshot()
	}
	var preview, foreseen apitest.JSON
	shown := map[string]string{posted: figures, back: bill}[op.answer]
	if previews[name] != "" {
		preview, foreseen = h.send("query", previews[name], op.input, "preview { token "+shown+" }", in)
		in = maps.Clone(in)
		in["previewToken"] = preview.Get("preview.token").Value
	}
	payload, refused := h.send("mutation", name, op.input, op.answer, in)
	h.Logf("%s %s %s\n\t%s", h.now.In(h.zone).Format(time.DateTime), name, text, outcome(payload, refused))
	overbooks := refused.Str("field") == "confirm" && !foreseen.Exists() // a preview prices the action as if that were confirmed
	if previews[name] != "" && foreseen.Str("code") != refused.Str("code") && !overbooks {
		h.Fatalf("the preview said %s", foreseen)
	}
	if shown != "" && previews[name] != "" { // the other actions are held to their previews by the token alone
		h.sameAsPreview(preview.Get("preview"), payload)
	}
	if !refused.Exists() {
		h.outcomes[name]++
		if name == "contractOpen" {
			h.opened = append(h.opened, in["contractId"].(string))
		}
		h.checkNoDeadEnd()
		return payload, ""
	}
	h.outcomes[name+" "+refused.Str("code")]++
	if refused.Str("code") == "READING_TOO_LOW" && (name == "contractBill" || strings.HasPrefix(name, "meterCharge")) {
		h.Fatal("readings that were accepted cannot be billed")
	}
	if before != "" && h.snapshot() != before {
		h.Fatalf("the refusal changed\n%s\nto\n%s", before, h.snapshot())
	}
	return payload, refused.Str("code")
}

func outcome(payload, refused apitest.JSON) string {
	if refused.Exists() {
		return refused.String()
	}
	return strings.NewReplacer(`"`, "", `,"userErrors":[]`, "", `,"used":null`, "", `,"included":null`, "").Replace(payload.String())
}

func (h *history) sameAsPreview(preview, payload apitest.JSON) {
	result := payload.Get("posting")
	if !result.Exists() {
		result = payload.Get("return")
	}
	for _, path := range []string{"difference", "amountDue", "charges", "invoices.*.total", "invoices.*.tax", "invoice.total", "invoice.tax"} {
		if preview.Str(path) != result.Str(path) {
			h.Fatalf("%s was previewed as %s", path, preview.Str(path))
		}
	}
}

// must runs a mutation that the model knows no reason to refuse.
func (h *history) must(name string, in vars) apitest.JSON {
	payload, refusal := h.try(name, in)
	if refusal != "" {
		h.Fatalf("%s was refused", name)
	}
	return payload
}

func (h *history) snapshot() string {
	var b strings.Builder
	for _, c := range h.contracts {
		b.WriteString(h.ask(c, `status invoiced nextBillOn endsOn timeline { totalCount } waitingCharges { id }
			lines { inAt billedTo equipment { status } } meters { billedTo endsAt unbilled pool { id } meter { current ltd } }`).String())
	}
	return b.String()
}

func (h *history) ask(c *contract, fields string) apitest.JSON {
	return h.client.Do(`query($id: ID!) { contract(id: $id) { `+fields+` } }`, vars{"id": c.id}).Get("contract")
}

func (h *history) askMeter(m *meter, fields string) apitest.JSON {
	return h.client.Do(`query($id: ID!) { contractMeter(id: $id) { `+fields+` } }`, vars{"id": m.id}).Get("contractMeter")
}
