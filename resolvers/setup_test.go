package resolvers_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"meterbook/internal/access"
	"meterbook/internal/testing/apitest"
)

// backOffice sends mutations written as a field with its arguments, such as `meterRetire(meterId: 4)`.
type backOffice struct {
	*apitest.API
	t *testing.T
}

func inBackOffice(t *testing.T, test func(*testing.T, backOffice)) {
	t.Parallel()
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		api.SetTime("2026-06-01T08:00:00Z")
		test(t, backOffice{api, t})
	})
}

func (backOffice) operation(field, selection string) string {
	return "mutation { done: " + field + " { " + selection + " userErrors { field code message } } }"
}

// run gives the one result that the selection names.
func (o backOffice) run(selection, field string, args ...any) apitest.JSON {
	o.t.Helper()
	return o.Do(o.operation(fmt.Sprintf(field, args...), "result: "+selection)).Get("done.result")
}

func (o backOffice) refuses(code, at, field string, args ...any) string {
	o.t.Helper()
	return o.Refused(code, o.operation(fmt.Sprintf(field, args...), "")).Want("field", at).Str("message")
}

func (o backOffice) says(message, part string) {
	o.t.Helper()
	if !strings.Contains(message, part) {
		o.t.Errorf("%q does not say %q", message, part)
	}
}

func (o backOffice) class(code, extra string) string {
	return o.run("productClass { id }", `productClassCreate(input: {code: %q, name: "Mini excavator", terms: { %s
		rates: [{unit: DAY, price: 350, allowances: [{included: 8}]}, {unit: WEEK, count: 4, price: 3000, allowances: [{included: 160}]}]
		meters: [{price: {perUnit: "34.09"}}]}})`, code, extra).Str("id")
}

func TestCompanySettings(t *testing.T) {
	inBackOffice(t, func(t *testing.T, o backOffice) {
		const all = `company { name currency currencyDigits timeZone nextInvoiceNumber defaultTaxCode dateOrder paperSize
			taxCodes { code name percent } readingWindow { daysBefore daysAfter latest } }`
		o.Do("{"+all+"}").Get("company").Want("name", "", "currency", "USD", "currencyDigits", "2", "nextInvoiceNumber", "1", "taxCodes", "[]")

		set := o.run(all, `companyUpdate(input: {name: " Løkke Maskin ", currency: "KWD", timeZone: "Asia/Kuwait", nextInvoiceNumber: 5001,
			taxCodes: [{code: "VAT", percent: "7.5"}], defaultTaxCode: "VAT", dateOrder: DMY, paperSize: A4, readingWindow: {daysBefore: 3}})`)
		set.Want("name", "Løkke Maskin", "currencyDigits", "3", "nextInvoiceNumber", "5001", "dateOrder", "DMY",
			"taxCodes", `[{"code":"VAT","name":"VAT","percent":"7.5"}]`, "readingWindow", `{"daysAfter":6,"daysBefore":3,"latest":false}`)

		for input, field := range map[string]string{
			`name: " "`: "name", `currency: "usd"`: "currency", `timeZone: "Local"`: "timeZone", `email: "nobody"`: "email",
			`graceMinutes: -1`: "graceMinutes", `daysPerWeek: 4`: "daysPerWeek", `paymentTermsDays: 366`: "paymentTermsDays",
			`readingWindow: {daysAfter: -1}`: "readingWindow.daysAfter", `invoicePrefix: "2026"`: "invoicePrefix",
			`creditNotePrefix: "a\nb"`: "creditNotePrefix", `nextInvoiceNumber: 0`: "nextInvoiceNumber",
			`descriptionTemplate: "{colour}"`: "descriptionTemplate", `dateOrder: MDY, clearDateOrder: true`: "clearDateOrder",
			`taxCodes: [{code: "VAT", percent: 101}]`:                          "taxCodes.0.percent",
			`taxCodes: [{code: "VAT", percent: 1}, {code: "vat", percent: 2}]`: "taxCodes.1.code",
		} {
			o.refuses("INVALID_INPUT", field, `companyUpdate(input: {paperSize: LETTER, %s})`, input)
		}
		o.refuses("NOT_FOUND", "defaultTaxCode", `companyUpdate(input: {taxCodes: []})`)
		o.Do("{"+all+"}").Want("company", set.String())

		o.run(all, `companyUpdate(input: {taxCodes: [], defaultTaxCode: "", clearDateOrder: true})`).
			Want("name", "Løkke Maskin", "taxCodes", "[]", "defaultTaxCode", "null", "dateOrder", "null", "paperSize", "A4")
	})
}

func TestSettingsThatRecordsDependOn(t *testing.T) {
	inBackOffice(t, func(t *testing.T, o backOffice) {
		codes := func(without string) string {
			list := ""
			for _, code := range []string{"A", "B", `C"<%`, "D"} {
				if code != without {
					list += fmt.Sprintf("{code: %q, percent: 5}", code)
				}
			}
			return "companyUpdate(input: {taxCodes: [" + list + "]})"
		}
		o.run("company { name }", "%s", codes(""))
		o.run("customer { id }", `customerCreate(input: {name: "Acme", number: "ACME", taxCode: "A"})`)
		o.run("company { name }", `companyUpdate(input: {currency: "EUR"})`)
		o.class("EXC", `taxCode: "B", salesAccount: "\"taxCode\":\"D\""`)
		o.run("ratePlan { id }", `ratePlanCreate(input: {name: "Mono", plan: {price: {perUnit: 1}, taxCode: %q}})`, `C"<%`)

		for code, user := range map[string]string{"A": "customer ACME", "B": "product class EXC", `C"<%`: "rate plan Mono"} {
			o.says(o.refuses("WRONG_STATUS", "taxCodes", "%s", codes(code)), user)
		}
		o.run("company { taxCodes { code } }", "%s", codes("D")).Want("taxCodes.*.code", `["A","B","C\"<%"]`)
		o.says(o.refuses("WRONG_STATUS", "currency", `companyUpdate(input: {currency: "JPY"})`), "product class EXC")
		o.run("company { currency }", `companyUpdate(input: {currency: "EUR"})`).Want("currency", "EUR")
	})
}

func TestCustomerUpkeep(t *testing.T) {
	inBackOffice(t, func(t *testing.T, o backOffice) {
		const all = "customer { id number name email taxExempt paymentTermsDays balanceDue }"
		first := o.run(all, `customerCreate(input: {name: "Acme", paymentTermsDays: 0}, idempotencyKey: "k")`).
			Want("number", "CU-000001", "paymentTermsDays", "0", "balanceDue", "0.00")
		o.run(all, `customerCreate(input: {name: "Acme", paymentTermsDays: 0}, idempotencyKey: "k")`).Want("", first.String())
		o.refuses("IDEMPOTENCY_KEY_REUSED", "idempotencyKey", `customerCreate(input: {name: "Other"}, idempotencyKey: "k")`)

		o.run(all, `customerCreate(input: {name: "By hand", number: "cu-000002"})`)
		o.run(all, `customerCreate(input: {name: "Бета", number: "Ж-1"})`)
		o.run(all, `customerCreate(input: {name: "Next"})`).Want("number", "CU-000003")
		o.refuses("TAKEN", "number", `customerCreate(input: {name: "Again", number: " ж-1 "})`)
		o.refuses("INVALID_INPUT", "name", `customerCreate(input: {name: ""})`)
		o.refuses("INVALID_INPUT", "number", `customerCreate(input: {name: "X", number: "a\u0007"})`)
		o.refuses("INVALID_INPUT", "paymentTermsDays", `customerCreate(input: {name: "X", paymentTermsDays: -1})`)
		o.refuses("NOT_FOUND", "taxCode", `customerCreate(input: {name: "X", taxCode: "VAT"})`)

		id := first.Str("id")
		o.run(all, `customerUpdate(input: {customerId: %s, email: "a@example.com, b@example.com", clearPaymentTerms: true, number: "cu-000001"})`, id).
			Want("name", "Acme", "number", "cu-000001", "paymentTermsDays", "null", "email", "a@example.com, b@example.com")
		o.refuses("TAKEN", "number", `customerUpdate(input: {customerId: %s, number: "CU-000003"})`, id)
		o.refuses("NOT_FOUND", "customerId", `customerUpdate(input: {customerId: 999})`)

		o.run("deletedId", `customerDelete(customerId: %s)`, id).Want("", id)
		o.Do(`{ gone: customer(id: `+id+`) { id } customer(number: "ж-1") { name } customers { totalCount } }`).
			Want("gone", "null", "customer.name", "Бета", "customers.totalCount", "3")
		o.Refused("INVALID_INPUT", `{ customer { id } }`)
	})
}

func TestClerksAddingAtOnceGetDifferentNumbers(t *testing.T) {
	inBackOffice(t, func(t *testing.T, o backOffice) {
		var clerks sync.WaitGroup
		for range 8 {
			clerks.Go(func() {
				o.Try(o.operation(`customerCreate(input: {name: "Walk-in"})`, "")).Want("data.done.userErrors", "[]")
				answer := o.Try(o.operation(`equipmentCreate(input: {unitNumber: "EX-1"})`, ""))
				if answer.Refusal().Exists() {
					answer.Refusal().Want("code", "TAKEN")
				}
			})
		}
		clerks.Wait()
		o.Do(`{ customers { totalCount nodes { number } } equipmentList { totalCount } }`).
			Want("customers.totalCount", "8", "customers.nodes.7.number", "CU-000008", "equipmentList.totalCount", "1")
	})
}

func TestALaterMutationSeesTheEarlierOne(t *testing.T) {
	inBackOffice(t, func(t *testing.T, o backOffice) {
		class := o.class("EXC", "")
		unit := o.run("equipment { id }", `equipmentCreate(input: {unitNumber: "EX-1", productClassId: %s})`, class).Str("id")
		o.Do(fmt.Sprintf(`mutation {
			a: equipmentUpdate(input: {equipmentId: %[1]s}) { equipment { productClass { name } meters { name } } }
			b: productClassUpdate(input: {productClassId: %[2]s, name: "Digger"}) { userErrors { code } }
			c: meterAdd(input: {equipmentId: %[1]s, meter: {kind: MILES}}) { userErrors { code } }
			d: equipmentUpdate(input: {equipmentId: %[1]s}) { equipment { productClass { name } meters { name } } } }`, unit, class)).
			Want("a.equipment.productClass.name", "Mini excavator", "a.equipment.meters.*.name", `["Hours"]`,
				"d.equipment.productClass.name", "Digger", "d.equipment.meters.*.name", `["Hours","Miles"]`)
	})
}

func TestClassesAndPlans(t *testing.T) {
	inBackOffice(t, func(t *testing.T, o backOffice) {
		class := o.class("EXC", `fuelPrice: "1.859"`)
		o.Do(`{ productClass(code: "exc") { terms { fuelPrice rates { name price allowances { kind included } } meters { billing price { perUnit shift } } } } }`).
			Get("productClass.terms").Want("rates.*.name", `["day","4 weeks"]`, "rates.0.price", "350.00", "fuelPrice", "1.859",
			"rates.1.allowances", `[{"included":"160","kind":"HOURS"}]`, "meters", `[{"billing":"BY_UNIT","price":{"perUnit":"34.09","shift":null}}]`)
		o.run("productClass { code terms { meters { billing } } }", `productClassUpdate(input: {productClassId: %s, terms: {
			rates: [{unit: DAY, price: 100, allowances: [{included: 8}]}], meters: [{price: {shift: ["1.5", "2"]}}]}})`, class).
			Want("code", "EXC", "terms.meters.0.billing", "BY_SHIFT")
		o.refuses("TAKEN", "code", `productClassCreate(input: {code: "Exc", name: "X", terms: {rates: [{unit: DAY, price: 1}]}})`)
		o.refuses("INVALID_INPUT", "terms.rates", `productClassCreate(input: {code: "A", name: "X", terms: {rates: []}})`)
		o.refuses("INVALID_INPUT", "terms.rates.0.price", `productClassCreate(input: {code: "A", name: "X", terms: {rates: [{unit: DAY, price: "1.001"}]}})`)

		plan := o.run("ratePlan { id plan { allowancePer minimumCharge price { graduated { upTo rate flat } } priceChanges { from percent yearly } } }",
			`ratePlanCreate(input: {name: "Mono", plan: {included: 3000, minimumCharge: 20, priceChanges: [{from: "2027-01-01", percent: 5, yearly: true}]
				price: {graduated: [{upTo: 8000, rate: "0.0009"}, {rate: "0.0006", flat: 2}]}}})`).
			Want("plan.minimumCharge", "20.00", "plan.allowancePer", "PERIOD", "plan.priceChanges.0.yearly", "true",
				"plan.price.graduated", `[{"flat":"0.00","rate":"0.0009","upTo":"8000"},{"flat":"2.00","rate":"0.0006","upTo":null}]`).Str("id")
		o.refuses("TAKEN", "name", `ratePlanCreate(input: {name: "MONO", plan: {price: {perUnit: 1}}})`)
		o.refuses("INVALID_INPUT", "plan.price.volume.1.upTo", `ratePlanUpdate(input: {ratePlanId: %s,
			plan: {price: {volume: [{upTo: 9, rate: 1}, {upTo: 8, rate: 1}, {rate: 1}]}}})`, plan)
		o.run("ratePlan { plan { included } }", `ratePlanUpdate(input: {ratePlanId: %s, name: "Black"})`, plan).Want("plan.included", "3000")
		o.As(access.RoleCounter).Refused("FORBIDDEN", o.operation(`ratePlanDelete(ratePlanId: `+plan+`)`, ""))

		o.run("deletedId", `ratePlanDelete(ratePlanId: %s)`, plan)
		o.run("deletedId", `productClassDelete(productClassId: %s)`, class)
		o.Do(`{ ratePlans { totalCount } productClasses { totalCount } }`).Want("ratePlans.totalCount", "0", "productClasses.totalCount", "0")
	})
}

func TestUnitsTakeTheirMetersFromModelOrClass(t *testing.T) {
	inBackOffice(t, func(t *testing.T, o backOffice) {
		const all = "equipment { id description status retiredAt productClass { code } model { name } meters { name code precision current ltd } }"
		class := o.class("EXC", "")
		plan := o.run("ratePlan { id }", `ratePlanCreate(input: {name: "Mono", plan: {price: {perUnit: "0.01"}}})`).Str("id")
		model := o.run("equipmentModel { id meters { name ratePlan { name } } }", `equipmentModelCreate(input: {name: "C300", make: "Copyco",
			meters: [{name: "Black", code: "0001", kind: USES, ratePlanId: %s}, {name: "Colour", kind: USES}]})`, plan).
			Want("meters.*.ratePlan.name", `["Mono",null]`).Str("id")
		o.refuses("NOT_FOUND", "meters.0.ratePlanId", `equipmentModelCreate(input: {name: "X", meters: [{kind: USES, ratePlanId: 999}]})`)
		o.refuses("TAKEN", "meters.1.name", `equipmentModelCreate(input: {name: "X", meters: [{kind: USES}, {kind: USES}]})`)
		o.run("equipmentModel { meters { name } }", `equipmentModelUpdate(input: {equipmentModelId: %s, name: "C310"})`, model).Want("meters.*.name", `["Black","Colour"]`)

		copier := o.run(all, `equipmentCreate(input: {unitNumber: "CP-1", modelId: %s, productClassId: %s})`, model, class).
			Want("description", "Copyco C310", "meters.*.name", `["Black","Colour"]`, "meters.0.code", "0001").Str("id")
		o.run(all, `equipmentCreate(input: {unitNumber: "EX-1", productClassId: %s})`, class).
			Want("description", "Mini excavator", "meters", `[{"code":"","current":"0","ltd":"0","name":"Hours","precision":1}]`)
		o.run(all, `equipmentCreate(input: {unitNumber: "EX-2", productClassId: %s, meters: []})`, class).Want("meters", "[]")
		o.run(all, `equipmentCreate(input: {unitNumber: "EX-3", serial: "S3", meters: [{original: 100, current: "1100.5"}]})`).Want("meters.0.ltd", "1000.5")

		o.refuses("TAKEN", "unitNumber", `equipmentCreate(input: {unitNumber: "ex-1"})`)
		o.refuses("NOT_FOUND", "modelId", `equipmentCreate(input: {unitNumber: "N", modelId: 999})`)
		o.refuses("INVALID_INPUT", "status", `equipmentCreate(input: {unitNumber: "N", status: ON_RENT})`)
		o.refuses("INVALID_INPUT", "meters.1.current", `equipmentCreate(input: {unitNumber: "N", meters: [{}, {kind: MILES, digits: 3, current: 1000}]})`)
		o.refuses("READING_TOO_LOW", "meters.0.current", `equipmentCreate(input: {unitNumber: "N", meters: [{original: 5, current: 4}]})`)
		o.Do(`{ equipmentList { totalCount } equipment(unitNumber: "s3") { unitNumber } }`).Want("equipmentList.totalCount", "4", "equipment.unitNumber", "EX-3")

		o.says(o.refuses("WRONG_STATUS", "ratePlanId", `ratePlanDelete(ratePlanId: %s)`, plan), "model C310")
		o.says(o.refuses("WRONG_STATUS", "equipmentModelId", `equipmentModelDelete(equipmentModelId: %s)`, model), "unit CP-1")
		o.refuses("WRONG_STATUS", "productClassId", `productClassDelete(productClassId: %s)`, class)
		o.refuses("TAKEN", "unitNumber", `equipmentUpdate(input: {equipmentId: %s, unitNumber: "EX-1"})`, copier)
		o.refuses("NOT_FOUND", "productClassId", `equipmentUpdate(input: {equipmentId: %s, productClassId: 999})`, copier)
		o.run(all, `equipmentUpdate(input: {equipmentId: %s, status: RETIRED, clearProductClass: true})`, copier).
			Want("retiredAt", "2026-06-01T08:00:00Z", "productClass", "null", "model.name", "C310")
		o.run(all, `equipmentUpdate(input: {equipmentId: %s, status: IN_REPAIR})`, copier).Want("retiredAt", "null", "status", "IN_REPAIR")
		o.run("deletedId", `equipmentDelete(equipmentId: %s)`, copier)
		o.run("deletedId", `equipmentModelDelete(equipmentModelId: %s)`, model)
	})
}

func TestMeterUpkeepAndServiceIntervals(t *testing.T) {
	inBackOffice(t, func(t *testing.T, o backOffice) {
		const meterFields, intervalFields = "meter { id name kind original current ltd retiredAt }", "serviceInterval { id dueAtLtd remaining due lastDoneAt }"
		unit := o.run("equipment { id meters { id } }", `equipmentCreate(input: {unitNumber: "EX-1", meters: [{current: 100, code: "1"}]})`)
		id, hours := unit.Str("id"), unit.Str("meters.0.id")
		o.refuses("TAKEN", "meter.name", `meterAdd(input: {equipmentId: %s, meter: {name: "hours"}})`, id)
		o.refuses("TAKEN", "meter.code", `meterAdd(input: {equipmentId: %s, meter: {kind: MILES, code: "1"}})`, id)
		miles := o.run(meterFields, `meterAdd(input: {equipmentId: %s, meter: {kind: MILES, current: 50, ltd: 900}})`, id).Str("id")
		o.run(meterFields, `meterUpdate(input: {meterId: %s, name: "Odometer", kind: KILOMETRES})`, miles).Want("ltd", "900", "kind", "KILOMETRES")
		o.run(meterFields, `meterUpdate(input: {meterId: %s, original: 10, current: 80})`, miles).Want("ltd", "70")
		o.refuses("INVALID_INPUT", "current", `meterUpdate(input: {meterId: %s, digits: 1})`, miles)
		o.run(meterFields, `meterRetire(meterId: %s)`, miles).Want("retiredAt", "2026-06-01T08:00:00Z")
		o.refuses("WRONG_STATUS", "meterId", `meterUpdate(input: {meterId: %s, name: "X"})`, miles)
		o.run(meterFields, `meterAdd(input: {equipmentId: %s, meter: {name: "Odometer", kind: MILES}})`, id)
		o.Do(`{ equipment(id: `+id+`) { meters { name } all: meters(includeRetired: true) { name } } }`).
			Want("equipment.meters.*.name", `["Hours","Odometer"]`, "equipment.all.*.name", `["Hours","Odometer","Odometer"]`)

		oil := o.run(intervalFields, `serviceIntervalSet(input: {meterId: %s, name: "Oil", every: 250})`, hours).Want("dueAtLtd", "350", "remaining", "250", "due", "false").Str("id")
		o.run(meterFields, `meterUpdate(input: {meterId: %s, current: 310})`, hours)
		o.run(intervalFields, `serviceIntervalSet(input: {meterId: %s, name: "oil", every: 200})`, hours).Want("id", oil, "remaining", "-10", "due", "true")
		o.refuses("INVALID_INPUT", "every", `serviceIntervalSet(input: {meterId: %s, name: "Oil", every: 0})`, hours)
		o.refuses("INVALID_INPUT", "ltd", `serviceIntervalComplete(input: {serviceIntervalId: %s, ltd: 311})`, oil)
		o.run(intervalFields, `serviceIntervalComplete(input: {serviceIntervalId: %s, ltd: 305})`, oil).
			Want("dueAtLtd", "505", "remaining", "195", "due", "false", "lastDoneAt", "2026-06-01T08:00:00Z")
		o.run("deletedId", `serviceIntervalRemove(serviceIntervalId: %s)`, oil)
		o.Do(`{ meter(id: `+hours+`) { serviceIntervals { id } } }`).Want("meter.serviceIntervals", "[]")
	})
}
