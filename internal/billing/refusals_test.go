package billing_test

import (
	"testing"

	"meterbook/internal/billing"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// The other tests would pass on a yard in which nothing could be done.
func TestTheYardsRentalCanComeBack(t *testing.T) {
	y := newYard(t)
	y.must(y.bringBack(1085, nil))
	const want = 1050_00 // ten days at 100, and 5 hours beyond 80 at 10
	if got := y.Contracts[y.contract].BalanceDue(); got != want {
		t.Errorf("%d cents are due, want %d", got, want)
	}
}

func TestRefusalsOfContracts(t *testing.T) {
	wantRefusals(t, []refusalCase{
		{"an unknown customer", refusal.NotFound, "customerId", func(y *yard) error {
			return errorOf(y.Create(rental.ContractInput{Kind: rental.Rental, CustomerID: unknown}))
		}},
		{"an unknown unit", refusal.NotFound, "lines.0.unitNumber", func(y *yard) error {
			lines := []rental.ContractLineInput{{UnitNumber: new("EX-9")}}
			return errorOf(y.Create(rental.ContractInput{Kind: rental.Rental, CustomerID: customer, Lines: lines}))
		}},
		{"a waiver with no rent", refusal.InvalidInput, "terms.damageWaiverPercent", func(y *yard) error {
			terms := rental.ContractTermsInput{DamageWaiverPercent: new(number(10))}
			return errorOf(y.Create(rental.ContractInput{Kind: rental.Recurring, CustomerID: customer, Terms: terms}))
		}},
		{"opening with no lines", refusal.InvalidInput, "contractId", func(y *yard) error { return y.open(y.draft()) }},
		{"opening twice", refusal.WrongStatus, "contractId", func(y *yard) error { return y.open(y.contract) }},
		{"a unit that is out", refusal.UnitUnavailable, "", func(y *yard) error { return y.open(y.draft("EX-1")) }},
		{"a unit in repair", refusal.UnitUnavailable, "", func(y *yard) error { return y.open(y.draft("EX-2")) }},
		{"new terms once open", refusal.WrongStatus, "terms", func(y *yard) error {
			return errorOf(y.Update(rental.ContractUpdateInput{ContractID: y.contract, Terms: &rental.ContractTermsInput{}}))
		}},
		{"due back before it went out", refusal.InvalidInput, "details.dueBackAt", func(y *yard) error {
			details := &rental.ContractDetailsInput{DueBackAt: day(-1)}
			return errorOf(y.Update(rental.ContractUpdateInput{ContractID: y.contract, Details: details}))
		}},
		{"cancelling once billed", refusal.AlreadyBilled, "contractId", func(y *yard) error {
			y.billCycle(1)
			return errorOf(y.Cancel(y.contract))
		}},
	})
}

func TestRefusalsOfReadings(t *testing.T) {
	wantRefusals(t, []refusalCase{
		{"below the one before", refusal.ReadingTooLow, "value", func(y *yard) error { return y.read(999, nil) }},
		{"above the one after", refusal.ReadingTooHigh, "value", func(y *yard) error {
			y.must(y.read(1020, day(8)))
			return y.read(1021, day(4))
		}},
		{"more hours than have passed", refusal.NeedsConfirmation, "value", func(y *yard) error { return y.read(1030, day(1)) }},
		{"in the future", refusal.InvalidInput, "readAt", func(y *yard) error { return y.read(1020, day(12)) }},
		{"a rollover with no size of dial", refusal.InvalidInput, "reason", func(y *yard) error {
			in := rental.ReadingInput{Value: number(5), Source: rental.FromCounter, Reason: new(rental.Rollover)}
			return errorOf(y.Record(hours, in))
		}},
		{"a retired meter", refusal.WrongStatus, "meterId", func(y *yard) error {
			y.Meters[hours].RetiredAt = day(9)
			return y.read(1020, nil)
		}},
	})
}

func TestRefusalsOfOffRentTime(t *testing.T) {
	wantRefusals(t, []refusalCase{
		{"before going out", refusal.InvalidInput, "from", func(y *yard) error { return y.standDown(day(-1), day(2)) }},
		{"ending as it starts", refusal.InvalidInput, "to", func(y *yard) error { return y.standDown(day(2), day(2)) }},
		{"overlapping", refusal.InvalidInput, "from", func(y *yard) error {
			y.must(y.standDown(day(2), day(4)))
			return y.standDown(day(3), nil)
		}},
		{"after coming back", refusal.InvalidInput, "to", func(y *yard) error {
			y.must(y.bringBack(1020, day(5)))
			return y.standDown(day(4), day(6))
		}},
		{"removing what is not there", refusal.NotFound, "from", func(y *yard) error { return errorOf(y.RemoveOffRent(y.line, *day(2))) }},
	})
}

func TestRefusalsOfReturns(t *testing.T) {
	wantRefusals(t, []refusalCase{
		{"nothing named", refusal.InvalidInput, "contractId", func(y *yard) error {
			return errorOf(y.Return(rental.ReturnInput{}, billing.ByReturn))
		}},
		{"before going out", refusal.InvalidInput, "inAt", func(y *yard) error { return y.bringBack(1000, day(-1)) }},
		{"meter in below meter out", refusal.ReadingTooLow, "lines.0.meterIn", func(y *yard) error { return y.bringBack(999, nil) }},
		{"twice", refusal.AlreadyReturned, "lines.0.lineId", func(y *yard) error {
			y.must(y.bringBack(1020, nil))
			return y.bringBack(1020, nil)
		}},
		{"terminating a rental", refusal.InvalidInput, "contractId", func(y *yard) error {
			return errorOf(y.Return(rental.ReturnInput{ContractID: &y.contract}, billing.ByTermination))
		}},
	})
}

func TestRefusalsOfMoney(t *testing.T) {
	wantRefusals(t, []refusalCase{
		{"billing before the cycle ends", refusal.NothingToBill, "through", func(y *yard) error {
			return y.Bill(rental.ContractBillInput{ContractID: y.contract})
		}},
		{"billing on hold", refusal.WrongStatus, "contractId", func(y *yard) error {
			y.must(errorOf(y.Hold(y.contract, new("in dispute"))))
			y.Now = *day(28)
			return y.Bill(rental.ContractBillInput{ContractID: y.contract})
		}},
		{"other figures than the preview's", refusal.PreviewOutdated, "previewToken", func(y *yard) error {
			token := y.Preview().Token
			y.billCycle(1)
			return errorOf(y.Posting(&token))
		}},
		{"reversing out of order", refusal.NotLatest, "chargeId", func(y *yard) error {
			y.billCycle(1)
			y.billCycle(2)
			return y.ReverseCharge(rental.ChargeReverseInput{ChargeID: y.New.Charges[0].ID})
		}},
		{"reversing twice", refusal.WrongStatus, "chargeId", func(y *yard) error {
			y.billCycle(1)
			in := rental.ChargeReverseInput{ChargeID: y.New.Charges[0].ID}
			y.must(y.ReverseCharge(in))
			return y.ReverseCharge(in)
		}},
		{"paying nothing", refusal.InvalidInput, "amount", func(y *yard) error { return y.pay(rental.Paid, 0) }},
		{"refunding more than was received", refusal.InvalidInput, "amount", func(y *yard) error {
			y.must(y.pay(rental.Paid, 100))
			return y.pay(rental.Refund, 101)
		}},
	})
}
