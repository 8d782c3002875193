package billing_test

import (
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"meterbook/internal/access"
	"meterbook/internal/billing"
	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// The rows that a yard starts with.
const (
	customer rental.ID = iota + 1
	class
	excavator
	hours
	spare
	unknown rental.ID = 9999
)

var outAt = rental.TimeOf(time.Date(2026, time.January, 5, 8, 0, 0, 0, time.UTC))

// day gives the time some days after the rental went out.
func day(n int) *rental.Time { return new(outAt + rental.Time(n)*rental.Day) }

func number(n int64) decimal.Decimal { return decimal.NewFromInt(n) }

// yard is a book on the tenth day of a rental. EX-1 went out at 1,000 hours, for 100 a day with 8 hours
// included and 10 an hour beyond. EX-2 is in repair.
type yard struct {
	*billing.Book
	t        *testing.T
	contract rental.ID
	line     rental.ID
}

func newYard(t *testing.T) *yard {
	t.Helper()
	b := billing.NewBook(outAt, access.Actor{Name: "clerk", Role: access.RoleBilling})
	b.Counters.LastRow = spare
	b.Customers[customer] = &rental.Customer{ID: customer, Name: "Sample Groundworks"}
	b.Classes[class] = &rental.ProductClass{ID: class, Code: "EXC", Name: "Excavator", Terms: rental.RentTerms{
		Rates: []rental.ClassRate{{
			Unit: calc.Day, Count: 1, Price: number(100),
			Allowances: []rental.RateAllowance{{Kind: rental.Hours, Included: number(8)}},
		}},
		Meters: []rental.ClassMeter{{Kind: rental.Hours, Price: calc.MeterPrice{PerUnit: new(number(10))}}},
	}}
	b.Equipment[excavator] = &rental.Equipment{ID: excavator, UnitNumber: "EX-1", ClassID: new(class), Status: rental.Available}
	b.Equipment[spare] = &rental.Equipment{ID: spare, UnitNumber: "EX-2", ClassID: new(class), Status: rental.InRepair}
	b.Meters[hours] = &rental.Meter{
		ID: hours, EquipmentID: new(excavator), Name: "Hours", Kind: rental.Hours,
		Original: number(1000), Opening: number(1000), Current: number(1000),
	}
	b.Index()

	y := &yard{Book: b, t: t}
	y.contract = y.draft("EX-1")
	y.must(y.open(y.contract))
	y.line = b.LinesOf(y.contract)[0].ID
	b.Now = *day(10)
	return y
}

// must stops the test if a step that leads up to the refusal fails.
func (y *yard) must(err error) {
	y.t.Helper()
	if err != nil {
		y.t.Fatalf("setting the case up: %v", err)
	}
}

func (y *yard) draft(unitNumbers ...string) rental.ID {
	y.t.Helper()
	in := rental.ContractInput{Kind: rental.Rental, CustomerID: customer}
	for _, unit := range unitNumbers {
		in.Lines = append(in.Lines, rental.ContractLineInput{UnitNumber: &unit})
	}
	c, err := y.Create(in)
	y.must(err)
	return c.ID
}

func (y *yard) open(contract rental.ID) error {
	return errorOf(y.Open(rental.ContractOpenInput{ContractID: contract}))
}

func (y *yard) read(count int64, at *rental.Time) error {
	return errorOf(y.Record(hours, rental.ReadingInput{Value: number(count), ReadAt: at, Source: rental.FromCounter}))
}

func (y *yard) bringBack(meterIn int64, at *rental.Time) error {
	line := rental.ReturnLineInput{LineID: &y.line, MeterIn: new(number(meterIn))}
	return errorOf(y.Return(rental.ReturnInput{InAt: at, Lines: []rental.ReturnLineInput{line}}, billing.ByReturn))
}

func (y *yard) standDown(from, to *rental.Time) error {
	return errorOf(y.SetOffRent(rental.OffRentSetInput{LineID: y.line, From: *from, To: to, Percent: number(100)}))
}

func (y *yard) pay(kind rental.PaymentKind, amount int64) error {
	return errorOf(y.Pay(rental.PaymentInput{ContractID: y.contract, Kind: kind, Amount: number(amount)}))
}

// billCycle goes on to the end of a four-week cycle and bills it.
func (y *yard) billCycle(n int) {
	y.t.Helper()
	y.Now = *day(28 * n)
	y.must(y.Bill(rental.ContractBillInput{ContractID: y.contract}))
}

func errorOf[T any](_ T, err error) error { return err }

// refusalCase is an action on a new yard, with the code and the field of the refusal that it must get.
type refusalCase struct {
	name  string
	code  refusal.Code
	field string
	act   func(y *yard) error
}

func wantRefusals(t *testing.T, cases []refusalCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			err := c.act(newYard(t))
			got := refusal.From(err)
			if got == nil {
				t.Fatalf("got %v, want the refusal %s", err, c.code)
			}
			if got.Code != c.code || got.Field != c.field {
				t.Errorf("got %s of %q (%s), want %s of %q", got.Code, got.Field, got.Message, c.code, c.field)
			}
		})
	}
}
