package history_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"
	"time"

	"meterbook/internal/testing/apitest"
)

// A diary is a yard's own record of one class: who has booked or taken what. It answers by counting hour after hour,
// where the product looks only at the instants when something changes.
type diary struct {
	*history
	customer, class string
	// units are the ids of the class's machines.
	units    []string
	inRepair map[string]bool
	bookings []*booking
}

// A booking is a reservation, or a rental once it is out. It has either units or a quantity of the class.
type booking struct {
	id          string
	units       []string
	quantity    int
	from, until time.Time
	out         bool
}

// diaryHours is further ahead than any booking reaches.
const diaryHours = 10 * 24

func init() {
	maps.Copy(operations, map[string]struct{ input, answer string }{
		"contractReserve":    {"ContractReserveInput", ""},
		"productClassCreate": {"ProductClassInput", "productClass { id }"},
		"equipmentUpdate":    {"EquipmentUpdateInput", ""},
	})
}

func TestNothingIsPromisedTwiceWithoutAWarning(t *testing.T) {
	t.Parallel()
	apitest.EachIfThorough(t, func(t *testing.T, api *apitest.API) {
		outcomes := eachSeed(t, api, seeds((*histories+7)/8), func(h *history) {
			d := h.newDiary()
			for range 30 {
				h.pass(time.Duration(h.IntN(9)) * time.Hour)
				pick(h, []func(){d.reserve, d.reserve, d.move, d.move, d.cancel, d.walkIn, d.walkIn, d.pickUp, d.pickUp, d.bringBack, d.repair})()
				d.checkCalendar()
			}
		})
		for _, name := range []string{"contractReserve", "contractOpen", "contractUpdate"} {
			if (outcomes[name] == 0 || outcomes[name+" NEEDS_CONFIRMATION"] == 0) && *histories >= usualHistories {
				t.Errorf("%s did not both succeed and warn", name)
			}
		}
	})
}

func (h *history) newDiary() *diary {
	h.now = time.Date(2027, time.March, 8, 8, 0, 0, 0, h.zone) // the clocks change on the 14th
	h.pass(0)
	d := &diary{history: h, inRepair: map[string]bool{}}
	d.customer = h.must("customerCreate", vars{"name": fmt.Sprint("Invented customer ", h.seed)}).Str("customer.id")
	terms := vars{"rates": []vars{{"unit": "DAY", "price": "100"}}}
	d.class = h.must("productClassCreate", vars{"code": fmt.Sprint("K", h.seed), "name": "Invented", "terms": terms}).Str("productClass.id")
	for n := range 3 {
		unit := h.must("equipmentCreate", vars{"unitNumber": fmt.Sprintf("K%d-%d", h.seed, n), "productClassId": d.class})
		d.units = append(d.units, unit.Str("equipment.id"))
	}
	return d
}

// holds gives how many machines a booking keeps at a time. What is overdue is kept for good.
func (d *diary) holds(b *booking, at time.Time) int {
	overdue := b.out && b.until.Before(d.now)
	dueThisInstant := b.out && at.Equal(d.now)
	if overdue || dueThisInstant || !at.Before(b.from) && at.Before(b.until) {
		return b.quantity + len(b.units)
	}
	return 0
}

func (d *diary) free(at time.Time) int {
	free := len(d.units) - len(d.inRepair)
	for _, b := range d.bookings {
		free -= d.holds(b, at)
	}
	return free
}

// clashes reports whether a booking, which takes the place of another, adds to a shortage or takes another's unit.
func (d *diary) clashes(was, wanted *booking) bool {
	for hour := range diaryHours {
		at := d.now.Add(time.Duration(hour) * time.Hour)
		if added := d.holds(wanted, at) - d.holds(was, at); added > 0 && added > d.free(at) {
			return true
		}
		for _, unit := range wanted.units {
			has := func(b *booking) bool { return d.holds(b, at) > 0 && slices.Contains(b.units, unit) }
			if has(wanted) && !has(was) && (d.inRepair[unit] || slices.ContainsFunc(d.bookings, has)) {
				return true
			}
		}
	}
	return false
}

// book runs an action that must warn if, and only if, the diary sees a clash. A warning is sometimes confirmed.
func (d *diary) book(was *booking, wanted booking, name string, in vars) {
	in["contractId"] = wanted.id
	want := ""
	if d.clashes(was, &wanted) {
		want = "NEEDS_CONFIRMATION"
	}
	if _, got := d.try(name, in); got != want {
		d.Fatalf("%s answered %q, want %q", name, got, want)
	}
	if want != "" {
		if !d.oneIn(3) {
			return
		}
		in["confirm"] = true
		d.must(name, in)
	}
	d.drop(was)
	d.bookings = append(d.bookings, &wanted)
}

func (d *diary) drop(b *booking) {
	d.bookings = only(d.bookings, func(other *booking) bool { return other != b })
}

func (d *diary) later(than time.Time) time.Time {
	return than.Add(time.Duration(1+d.IntN(8)) * 8 * time.Hour)
}

func (d *diary) draft(line vars, until time.Time) string {
	in := vars{"customerId": d.customer, "lines": []vars{line}, "details": vars{"dueBackAt": stamp(until)}}
	return d.must("contractCreate", in).Str("contract.id")
}

func (d *diary) reserve() {
	b := booking{from: d.later(d.now), quantity: 1 + d.IntN(2)}
	b.until = d.later(b.from)
	line := vars{"productClassId": d.class, "quantity": b.quantity}
	if d.oneIn(2) {
		b.quantity, b.units = 0, []string{pick(d.history, d.units)}
		line = vars{"equipmentId": b.units[0]}
	}
	b.id = d.draft(line, b.until)
	d.book(&booking{}, b, "contractReserve", vars{"outAt": stamp(b.from)})
}

// move gives a reservation other times, or a rental another due time.
func (d *diary) move() {
	was := pick(d.history, d.bookings)
	if was == nil {
		return
	}
	b := *was
	if b.out {
		b.until = d.later(d.now)
		d.book(was, b, "contractUpdate", vars{"details": vars{"dueBackAt": stamp(b.until)}})
		return
	}
	b.from = d.later(d.now)
	b.until = d.later(b.from)
	d.book(was, b, "contractReserve", vars{"outAt": stamp(b.from), "dueBackAt": stamp(b.until)})
}

func (d *diary) cancel() {
	if b := pick(d.history, only(d.bookings, func(b *booking) bool { return !b.out })); b != nil {
		d.client.Do(`mutation { contractCancel(contractId: ` + b.id + `) { userErrors { message } } }`)
		d.drop(b)
	}
}

// inYard gives the units that could go out now, in a random order.
func (d *diary) inYard() []string {
	units := only(d.units, func(unit string) bool {
		return !d.inRepair[unit] && !slices.ContainsFunc(d.bookings, func(b *booking) bool { return b.out && slices.Contains(b.units, unit) })
	})
	d.Shuffle(len(units), func(i, j int) { units[i], units[j] = units[j], units[i] })
	return units
}

func (d *diary) walkIn() {
	if units := d.inYard(); len(units) > 0 {
		b := booking{units: units[:1], from: d.now, until: d.later(d.now), out: true}
		b.id = d.draft(vars{"equipmentId": units[0]}, b.until)
		d.book(&booking{}, b, "contractOpen", vars{})
	}
}

// pickUp sends a reservation out now, which may be early or late.
func (d *diary) pickUp() {
	free := d.inYard()
	was := pick(d.history, only(d.bookings, func(b *booking) bool {
		return !b.out && b.until.After(d.now) && b.quantity <= len(free) && (b.units == nil || slices.Contains(free, b.units[0]))
	}))
	if was == nil {
		return
	}
	b := booking{id: was.id, units: slices.Concat(was.units, free[:was.quantity]), from: d.now, until: was.until, out: true}
	var scanned []vars
	for _, unit := range b.units {
		scanned = append(scanned, vars{"equipmentId": unit})
	}
	d.book(was, b, "contractOpen", vars{"units": scanned})
}

func (d *diary) bringBack() {
	if b := pick(d.history, only(d.bookings, func(b *booking) bool { return b.out })); b != nil {
		d.must("rentalReturn", vars{"contractId": b.id})
		d.drop(b)
	}
}

// repair mends the unit that is broken, or breaks one.
func (d *diary) repair() {
	for unit := range d.inRepair {
		d.must("equipmentUpdate", vars{"equipmentId": unit, "status": "AVAILABLE"})
		delete(d.inRepair, unit)
		return
	}
	if units := d.inYard(); len(units) > 0 {
		d.must("equipmentUpdate", vars{"equipmentId": units[0], "status": "IN_REPAIR"})
		d.inRepair[units[0]] = true
	}
}

func (d *diary) checkCalendar() {
	fewest := map[string]int{}
	for hour := range diaryHours {
		at := d.now.Add(time.Duration(hour) * time.Hour)
		date := at.In(d.zone).Format(time.DateOnly)
		if before, seen := fewest[date]; !seen || d.free(at) < before {
			fewest[date] = d.free(at)
		}
	}
	calendar := d.client.Do(`query($id: ID!) { productClass(id: $id) { calendar(days: 8) { date availability { free } } } }`, vars{"id": d.class})
	for _, day := range calendar.List("productClass.calendar") {
		if want := fmt.Sprint(fewest[day.Str("date")]); day.Str("availability.free") != want {
			d.Fatalf("the calendar has %s, want %s free", day, want)
		}
	}
}
