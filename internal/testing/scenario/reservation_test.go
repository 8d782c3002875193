package scenario

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"meterbook/internal/testing/apitest"
)

func init() {
	selections["contractReserve"] = "contract { id number status reserved plannedOutAt dueBackAt lines { id quantity } }"
	selections["contractUnreserve"] = selections["contractReserve"]
}

// jan is 08:00 on a day of January 2026, as a GraphQL string.
func jan(day int) string { return fmt.Sprintf(`"2026-01-%02dT08:00:00Z"`, day) }

func (b *business) draft(lines string, args ...any) string {
	b.t.Helper()
	return b.do("contractCreate", "customerId: %s, lines: [%s]", b.customer, fmt.Sprintf(lines, args...)).Str("id")
}

func between(contract string, from, to int) string {
	return fmt.Sprintf("contractId: %s, outAt: %s, dueBackAt: %s", contract, jan(from), jan(to))
}

// warns checks that an action needs confirming, for a reason that has these words.
func (b *business) warns(words, name, fields string, args ...any) {
	b.t.Helper()
	if message := b.refused("NEEDS_CONFIRMATION", name, fields, args...).Str("message"); !strings.Contains(message, words) {
		b.t.Errorf("want %q in: %s", words, message)
	}
}

// calendar gives one of a class's figures for each of some days from today.
func (b *business) calendar(class, figure string, days int) string {
	b.t.Helper()
	answer := b.Do(fmt.Sprintf(`{ productClass(id: %s) { calendar(days: %d) { availability { %s } } } }`, class, days, figure))
	return answer.Str("productClass.calendar.*.availability." + figure)
}

func (b *business) wantCalendar(class, figure, want string) {
	b.t.Helper()
	if got := b.calendar(class, figure, strings.Count(want, ",")+1); got != want {
		b.t.Errorf("%s is %s, want %s", figure, got, want)
	}
}

func TestAReservedUnitIsPromised(t *testing.T) {
	each(t, "", func(b *business) {
		b.machines(yardTerms, "100", "200")
		first, second := b.draft(`{unitNumber: "EX-1"}`), b.draft(`{unitNumber: "EX-1"}`)
		b.refused("INVALID_INPUT", "contractReserve", "contractId: %s, outAt: %s", first, jan(5)).Want("field", "dueBackAt")
		b.refused("INVALID_INPUT", "contractReserve", "%s", between(first, 5, 5)).Want("field", "dueBackAt")
		b.refused("INVALID_INPUT", "contractReserve", `contractId: %s, outAt: "2025-01-05T08:00:00Z", dueBackAt: %s`, first, jan(8)).Want("field", "outAt")
		b.do("contractReserve", "%s", between(first, 5, 8)).Want("status", "DRAFT", "reserved", "true", "plannedOutAt", "2026-01-05T08:00:00Z")

		b.warns("EX-1 is reserved for Sample Groundworks (C-000001) from 5 Jan 2026 08:00", "contractReserve", "%s", between(second, 7, 9))
		b.do("contractReserve", "%s", between(second, 8, 9)) // it starts as the other ends
		b.warns("C-000002", "contractUpdate", "contractId: %s, details: {dueBackAt: %s}", first, jan(9))
		b.refused("INVALID_INPUT", "contractUpdate", "contractId: %s, details: {openEnded: true}", first)
		b.do("contractUnreserve", "(contractId: %s)", second).Want("reserved", "false", "plannedOutAt", "2026-01-08T08:00:00Z")
		b.do("contractReserve", "contractId: %s, dueBackAt: %s", first, jan(9))

		// A walk-in may have it until then, but not for longer, for no set time, or by a side door.
		walkIn := b.draft(`{unitNumber: "EX-1"}`)
		b.warns("EX-1 is reserved", "contractOpen", "contractId: %s", walkIn)
		other := b.open(`lines: [{unitNumber: "EX-2"}], details: {dueBackAt: %s}`, jan(6))
		b.warns("EX-1 is reserved", "contractLineAdd", `contractId: %s, line: {unitNumber: "EX-1"}`, other.Str("id"))
		b.warns("EX-1 is reserved", "equipmentExchange", `lineId: %s, unitNumber: "EX-1", metersIn: [{value: "200"}]`, other.Str("lines.0.id"))
		b.do("contractUpdate", "contractId: %s, details: {dueBackAt: %s}", walkIn, jan(5))
		b.do("contractOpen", "contractId: %s", walkIn)
		b.warns("EX-1 is reserved", "contractUpdate", "contractId: %s, details: {dueBackAt: %s}", walkIn, jan(6))
		b.do("contractUpdate", "contractId: %s, details: {dueBackAt: %s}, confirm: true", walkIn, jan(6))
		entry := b.Do(`{ auditTrail(first: 1) { nodes { action overrides } } }`).Get("auditTrail.nodes.0").Want("action", "contractUpdate")
		if !strings.Contains(entry.Str("overrides"), "EX-1 is reserved") {
			t.Errorf("the override is not audited: %s", entry)
		}

		b.do("contractCancel", "(contractId: %s)", first)
		b.Do(`{ reservations { totalCount } }`).Want("reservations.totalCount", "0")
		b.warns("EX-1 is out with Sample Groundworks (C-000003) until 6 Jan", "contractReserve", "%s", between(second, 5, 9))
		b.do("contractReserve", "%s", between(second, 6, 9))
		b.at("2026-01-06T09:00")
		b.warns("EX-1 is overdue", "contractReserve", "%s", between(second, 20, 21))
	})
}

func TestAClassIsReservedByQuantity(t *testing.T) {
	each(t, "", func(b *business) {
		class := b.machines(yardTerms, "100", "200", "300", "400", "500")
		unit := func(n string) string {
			return b.Do(`{ equipment(unitNumber: "` + n + `") { id } }`).Str("equipment.id")
		}
		setStatus := func(n, status string) {
			b.Do(`mutation { equipmentUpdate(input: {equipmentId: ` + unit(n) + `, status: ` + status + `}) { userErrors { message } } }`)
		}
		setStatus("EX-5", "IN_REPAIR")
		out := b.open(`lines: [{unitNumber: "EX-4"}], details: {dueBackAt: %s}`, jan(4))
		booked := b.draft(`{productClassId: %s, quantity: "4", discountPercent: "10"}`, class)
		b.warns("Excavator is 1 short on 3 Jan 2026 08:00: 5 owned, 1 out, 1 in repair and 4 wanted here.", "contractReserve", "%s", between(booked, 3, 5))
		line := b.contract(apitest.Parse(t, []byte(`{"id": `+booked+`}`))).Str("lines.0.id")
		b.refused("INVALID_INPUT", "contractReserve", `%s, quantities: [{lineId: %s, quantity: "2.5"}]`, between(booked, 3, 5), line)
		b.do("contractReserve", `%s, quantities: [{lineId: %s, quantity: "3"}]`, between(booked, 3, 5), line)
		b.wantCalendar(class, "free", "[3,3,0,0,1,4]")
		b.wantCalendar(class, "reserved", "[0,0,3,3,3,0]")
		b.warns("1 short", "contractLineAdd", `contractId: %s, line: {productClassId: %s}`, booked, class)

		// No unit is promised by name, yet the class has none to spare.
		walkIn := b.do("contractCreate", `customerId: %s, lines: [{unitNumber: "EX-1"}], details: {dueBackAt: %s}`, b.customer, jan(4)).Str("id")
		b.warns("3 reserved (C-000002)", "contractOpen", "contractId: %s", walkIn)
		swap := `lineId: %s, unitNumber: "EX-1", metersIn: [{value: "400"}], needsRepair: %t`
		b.warns("2 in repair", "equipmentExchange", swap, out.Str("lines.0.id"), true)
		b.do("equipmentExchange", swap, out.Str("lines.0.id"), false)

		b.at("2026-01-03T09:00")
		b.Do(`{ daySheet { goingOut { nodes { id } } dueBack { totalCount } } later: daySheet(date: "2026-01-05") { dueBack { nodes { id } } }
			equipment(unitNumber: "EX-2") { reservations { id } } }`).
			Want("daySheet.goingOut.nodes.0.id", booked, "daySheet.dueBack.totalCount", "0", "later.dueBack.nodes.0.id", booked,
				"equipment.reservations.0.id", booked)
		b.refused("INVALID_INPUT", "contractOpen", `contractId: %s, units: [{unitNumber: "EX-2"}]`, booked)
		b.refused("INVALID_INPUT", "contractOpen", `contractId: %s, units: [{unitNumber: "EX-2"}, {unitNumber: "sn2"}]`, booked).Want("field", "units.1.unitNumber")
		b.refused("UNIT_UNAVAILABLE", "contractOpen", `contractId: %s, units: [{unitNumber: "EX-1"}, {unitNumber: "EX-2"}, {unitNumber: "EX-3"}]`, booked)
		b.do("contractOpen", `contractId: %s, units: [{unitNumber: "EX-2"}, {unitNumber: "EX-3"}, {unitNumber: "EX-4"}]`, booked)
		b.Do(`{ contract(id: `+booked+`) { reserved lines { quantity equipment { unitNumber } meters { meterOut } } } }`).Get("contract").
			Want("reserved", "false", "lines.*.quantity", `["1","1","1"]`, "lines.*.equipment.unitNumber", `["EX-4","EX-2","EX-3"]`,
				"lines.*.meters.0.meterOut", `["400","200","300"]`)
		b.Do(`{ contractEstimate(input: {contractId: `+booked+`}) { estimate { total } } }`).Want("contractEstimate.estimate.total", "540.00")

		// What is overdue counts on every day ahead, and what is called off is out but not overdue.
		b.at("2026-01-04T09:00")
		b.wantCalendar(class, "overdue", "[1,1,1]")
		b.wantCalendar(class, "out", "[3,3,0]")
		b.Do(`mutation { rentalCallOff(input: {contractId: ` + out.Str("id") + `}) { userErrors { message } } }`)
		setStatus("EX-5", "RETIRED")
		b.wantCalendar(class, "overdue", "[0,0,0]")
		b.wantCalendar(class, "free", "[0,0,3]")
		b.Refused("INVALID_INPUT", `{ productClass(id: `+class+`) { calendar(from: "2026-01-01") { date } } }`)
	})
}

func TestCountedItemsAreReserved(t *testing.T) {
	each(t, "", func(b *business) {
		frames := b.do("productClassCreate", `code: "FR", name: "Frame", owned: 100, terms: {rates: [{unit: WEEK, price: "6"}]}`).Str("id")
		out := b.open(`lines: [{productClassId: %s, quantity: "40"}], details: {dueBackAt: %s}`, frames, jan(4))
		booked := b.draft(`{productClassId: %s, quantity: "70"}`, frames)
		b.warns("Frame is 10 short", "contractReserve", "%s", between(booked, 2, 3))
		b.do("rentalReturn", `lines: [{lineId: %s, returned: 25}]`, out.Str("lines.0.id"))
		b.do("contractReserve", "%s", between(booked, 2, 3))
		b.wantCalendar(frames, "free", "[85,15,15,85,100]")
		b.warns("Frame is 1 short", "contractOpen", "contractId: %s", b.draft(`{productClassId: %s, quantity: "16"}`, frames))

		// Nobody came for it, so it holds nothing more.
		b.at("2026-01-03T09:00")
		b.wantCalendar(frames, "reserved", "[0,0]")
	})
}

func TestTwoClerksReserveTheLastUnitAtOnce(t *testing.T) {
	each(t, "", func(b *business) {
		class := b.machines(yardTerms, "100")
		lines := []string{`{productClassId: ` + class + `}`, `{unitNumber: "EX-1"}`}
		for day := 2; day < 10; day++ {
			drafts, codes := []string{b.draft("%s", lines[day%2]), b.draft("%s", lines[day/2%2])}, make([]string, 2)
			var clerks sync.WaitGroup
			for i, draft := range drafts {
				clerks.Go(func() {
					codes[i] = b.Try(operation("contractReserve", "%s", between(draft, day, day+1))).Refusal().Str("code")
				})
			}
			clerks.Wait()
			slices.Sort(codes)
			if !slices.Equal(codes, []string{"NEEDS_CONFIRMATION", "null"}) {
				t.Errorf("on day %d the clerks got %v, want one warning and one reservation", day, codes)
			}
		}
		b.Do(`{ reservations { totalCount } }`).Want("reservations.totalCount", "8")
	})
}
