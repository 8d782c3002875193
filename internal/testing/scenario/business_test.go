package scenario

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"meterbook/internal/testing/apitest"
)

const (
	chargeFields = `id kind amount description used included periodStart periodEnd steps { kind label formula value } readings { unitNumber meterOut meterIn estimated }
		meter: meterCalculation { mode used included charged rate charge credit previouslyInvoiced net estimated creditsCarried undersAvailable }
		rent: rentCalculation { rent included previouslyInvoiced net }`
	documentFields = `kind reason dueOn subtotal tax total lines { kind category description detail quantity amount tax taxCode salesAccount } charges {` + chargeFields + `}`
	invoiceFields  = `id number issuedOn poNumber siteAddress balanceDue original { number } ` + documentFields
	meterFields    = `id name billedTo dueOn settled unbilled meterOut meter { id } lastCharge { id }
		running { used overWarning overMaximum serviceCredits undersAvailable calculation { net } }`
	contractFields = `id number status nextBillOn endsOn balanceDue depositHeld invoiced waitingCharges { amount }
		lines { id out } meters {` + meterFields + `}`
	returnFields = `earlierBalance depositApplied amountDue charges {` + chargeFields + `} lines { meters { meterIn ltd } betterRate { unit count name total saving } }`
)

// selections gives each operation's result field, and what to ask of it.
var selections = map[string]string{}

func init() {
	for selection, operations := range map[string]string{
		"contract {" + contractFields + "}":                      "contractCreate contractOpen contractUpdate contractCancel contractHold contractRelease contractLineRemove contractMeterDelete priceChangeCancel",
		"line { id meters { id } }":                              "contractLineAdd equipmentExchange offRentSet offRentRemove",
		"contractMeter {" + meterFields + "}":                    "contractMeterAdd contractMeterUpdate contractMeterRetire serviceCreditGrant meterLeaveOpen",
		"reading { id value estimated unconfirmed confirmedBy }": "readingRecord readingConfirm readingEstimate meterExchange labourRecord",
		"return { payment { kind amount } contract {" + contractFields + "} invoice {" + invoiceFields + "}" + returnFields + "}":                                         "rentalReturn contractTerminate contractLineEnd",
		"preview { token billingRoleNeeded warnings { code field } modeComparison { standard enhanced difference } invoice {" + documentFields + "}" + returnFields + "}": "returnPreview",
		"posting { difference reading { id } contract {" + contractFields + "} invoices {" + invoiceFields + "} charges {" + chargeFields + "} }":                         "contractBill meterChargeAssess chargeReverse meterChargeReassess invoiceReverse readingCorrect endUndo invoiceCredit moveInCorrect contractRestate contractFeeAdd contractFeeRemove saleRecord rentalCallOffUndo",
		"preview { token billingRoleNeeded difference invoices {" + documentFields + "} charges {" + chargeFields + "} }":                                                 "invoiceCreditPreview invoiceReversePreview contractBillPreview meterChargePreview meterChargeReassessPreview readingCorrectPreview offRentSetPreview contractMeterUpdatePreview moveInCorrectPreview contractFeeAddPreview saleRecordPreview",
		"company { name }":               "companyUpdate",
		"customer { id }":                "customerCreate customerUpdate",
		"productClass { id }":            "productClassCreate productClassUpdate",
		"ratePlan { id }":                "ratePlanCreate",
		"equipmentModel { id }":          "equipmentModelCreate equipmentModelUpdate",
		"equipment { id meters { id } }": "equipmentCreate",
		estimateFields:                   "contractEstimate checkOutEstimate",
		"line { discountPercent rentChanges { startsAt } }": "rentChange",
		"reference":       "rentalCallOff",
		"saleItem { id }": "saleItemCreate saleItemUpdate",
		"payment { id }":  "paymentRecord",
		accountFields:     "receiptRecord receiptVoid receiptMove creditApply creditRefund depositRefund paymentUnapply writeOffRecord writeOffUndo",
		"changed":         "priceChangeSchedule",
	} {
		for _, name := range strings.Fields(operations) {
			selections[name] = selection
		}
	}
}

// business is a company with one customer, both invented.
type business struct {
	*apitest.API
	t        *testing.T
	customer string
}

// parallel holds the tests that have called t.Parallel, which panics if a test that loops over each calls it again.
var parallel sync.Map

func each(t *testing.T, company string, test func(b *business)) {
	t.Helper()
	if _, already := parallel.LoadOrStore(t, true); !already {
		t.Parallel()
	}
	apitest.EachIfThorough(t, func(t *testing.T, api *apitest.API) {
		b := &business{API: api, t: t}
		b.at("2026-01-01T08:00")
		b.do("companyUpdate", `name: "Example Plant" %s`, company)
		b.customer = b.do("customerCreate", `name: "Sample Groundworks"`).Str("id")
		test(b)
		api.Verify()
	})
}

// at sets the clock to a UTC minute.
func (b *business) at(minute string) { b.SetTime(minute + ":00Z") }

// operation wraps the fields in an input, unless they start with a parenthesis of their own.
func operation(name, fields string, args ...any) string {
	arguments := fmt.Sprintf(fields, args...)
	if !strings.HasPrefix(arguments, "(") {
		arguments = "(input: {" + arguments + "})"
	}
	kind := "mutation"
	if strings.HasSuffix(name, "Preview") || selections[name] == estimateFields {
		kind = "query"
	}
	return kind + " { answer: " + name + arguments + " { result: " + selections[name] + " userErrors { field code message } } }"
}

func (b *business) do(name, fields string, args ...any) apitest.JSON {
	b.t.Helper()
	return b.Do(operation(name, fields, args...)).Get("answer.result")
}

func (b *business) refused(code, name, fields string, args ...any) apitest.JSON {
	b.t.Helper()
	return b.Refused(code, operation(name, fields, args...))
}

func (b *business) contract(c apitest.JSON) apitest.JSON {
	b.t.Helper()
	return b.Do(`{ contract(id: ` + c.Str("id") + `) {` + contractFields + ` modeComparison { standard enhanced difference } } }`).Get("contract")
}

func (b *business) unit(number string) apitest.JSON {
	b.t.Helper()
	return b.Do(`{ equipment(unitNumber: "` + number + `") { status meters { id current ltd } } }`).Get("equipment")
}

// open drafts a contract for the customer and opens it now.
func (b *business) open(fields string, args ...any) apitest.JSON {
	b.t.Helper()
	draft := b.do("contractCreate", "customerId: "+b.customer+" "+fields, args...)
	return b.do("contractOpen", `contractId: %s`, draft.Str("id"))
}

func (b *business) read(unit, value string) apitest.JSON {
	b.t.Helper()
	return b.do("readingRecord", `unitNumber: %q, value: %q`, unit, value)
}

func (b *business) bill(c apitest.JSON) apitest.JSON {
	b.t.Helper()
	return b.do("contractBill", `contractId: %s`, c.Str("id"))
}

// says checks that a charge's steps include these, each written as "label: formula = value".
func (b *business) says(charge apitest.JSON, want ...string) {
	b.t.Helper()
	var script string
	for _, step := range charge.List("steps") {
		script += step.Str("label") + ": " + step.Str("formula") + " = " + step.Str("value") + "\n"
	}
	for _, step := range want {
		if !strings.Contains("\n"+script, "\n"+step+"\n") {
			b.t.Errorf("no step %q in:\n%s", step, script)
		}
	}
}

const (
	yardRates = `rates: [{unit: DAY, price: "100", allowances: [{included: "8"}]}, {unit: WEEK, price: "300", allowances: [{included: "40"}]},
		{unit: WEEK, count: 4, price: "800", allowances: [{included: "160"}]}]`
	yardTerms    = yardRates + `, meters: [{price: {perUnit: "35"}}], fuelPrice: "1.899"`
	monthlyTerms = `rates: [{unit: MONTH, price: "4000", allowances: [{included: "176"}]}], meters: [{price: {perUnit: "34.09"}}]`
	salesTax     = `taxCodes: [{code: "STATE", percent: "8.25"}, {code: "LOW", percent: "5"}], defaultTaxCode: "STATE"`
)

// machines makes a class with these terms, and units EX-1, EX-2, … with an hour meter at each count.
func (b *business) machines(terms string, counts ...string) (class string) {
	b.t.Helper()
	class = b.do("productClassCreate", `code: "EX", name: "Excavator", terms: {%s}`, terms).Str("id")
	for i, count := range counts {
		b.do("equipmentCreate", `unitNumber: "EX-%d", serial: "SN%d", productClassId: %s, meters: [{kind: HOURS, digits: 4, original: %q}]`, i+1, i+1, class, count)
	}
	return class
}

// copiers makes units CP-1, CP-2, … with one page meter at 0.
func (b *business) copiers(n int) {
	b.t.Helper()
	for i := range n {
		b.do("equipmentCreate", `unitNumber: "CP-%d", description: "Copier", meters: [{name: "Black", kind: USES}]`, i+1)
	}
}

// lease opens a recurring contract for CP-1 on a plan.
func (b *business) lease(plan, more string) apitest.JSON {
	b.t.Helper()
	b.copiers(1)
	return b.open(`kind: RECURRING, lines: [{unitNumber: "CP-1", meters: [{plan: {%s}}]}] %s`, plan, more)
}

// month moves to the first of a month of 2026, reads CP-1 and bills the contract.
func (b *business) month(c apitest.JSON, month int, reading string) apitest.JSON {
	b.t.Helper()
	b.at(fmt.Sprintf("%d-%02d-01T08:00", 2026+(month-1)/12, (month-1)%12+1))
	b.read("CP-1", reading)
	return b.bill(c).Get("invoices.0")
}
