package billing

import (
	"cmp"
	"strings"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

const maxFees = 100

// AddFees bills goods and services on a contract that has gone out. They wait for its next invoice, if it will have one.
func (b *Book) AddFees(in rental.ContractFeeAddInput) error {
	c, err := b.Contract(in.ContractID)
	switch {
	case err != nil:
		return err
	case c.Status == rental.Draft:
		return refusal.New(refusal.WrongStatus, "contractId", "Contract %s is still a draft. Give it its fees with contractUpdate.", c.Number)
	case len(in.Fees) == 0:
		return refusal.Invalid("fees", "There is nothing to bill. Give at least one.")
	}
	if err := refusal.First(needStatus(c, "contractId", rental.Open, rental.Ended), b.addFees(c, in.Fees, b.Now)); err != nil {
		return err
	}
	if in.InvoiceNow || c.Status == rental.Ended {
		_, err := b.post(c, rental.ForCharges, "", filter(b.charges[c.ID], isWaitingFee))
		return err
	}
	for _, charge := range b.New.Charges {
		b.chargeEvent(rental.ChargeAssessed, charge, " assessed at ")
	}
	return nil
}

func isWaitingFee(c *rental.Charge) bool { return c.Kind == rental.FeeCharge && c.Waiting() }

// RemoveFee takes back goods or a service that no invoice has billed yet.
func (b *Book) RemoveFee(chargeID rental.ID) error {
	charge, err := find(b.Charges, "chargeId", "charge", chargeID)
	if err != nil {
		return err
	}
	if !isWaitingFee(charge) {
		return refusal.New(refusal.WrongStatus, "chargeId", "This is not a fee that waits for an invoice. Use chargeReverse on any other charge.")
	}
	return b.reverse("chargeId", []*rental.Charge{charge}, "")
}

// fees fills the inputs in from the price list, and checks them.
func (b *Book) fees(inputs []rental.FeeInput) (fees []rental.Fee, err error) {
	if len(inputs) > maxFees {
		return nil, refusal.Invalid("fees", "Give at most %d.", maxFees)
	}
	for i, in := range inputs {
		fee, err := b.fee(in)
		if err != nil {
			return nil, refusal.Within(err, "fees", i)
		}
		fees = append(fees, fee)
	}
	return fees, nil
}

func (b *Book) fee(in rental.FeeInput) (fee rental.Fee, err error) {
	item := &rental.SaleItem{}
	if in.SaleItemID != nil {
		item, err = find(b.SaleItems, "saleItemId", "entry of the price list", *in.SaleItemID)
	} else if in.Price == nil {
		err = refusal.Invalid("price", "The fee has no price. Give one, or name an entry of the price list.")
	}
	if err != nil {
		return fee, err
	}
	fee = rental.Fee{
		SaleItemID: in.SaleItemID, Description: or(in.Description, item.Name), Price: or(in.Price, item.Price), Quantity: in.Quantity,
		TaxCode: cmp.Or(in.TaxCode, item.TaxCode), SalesAccount: cmp.Or(strings.TrimSpace(in.SalesAccount), item.SalesAccount),
	}
	_, err = b.Company.Tax("taxCode", fee.TaxCode)
	if fee.Quantity.IsZero() {
		err = refusal.Invalid("quantity", "There is nothing to bill. Give more than 0.")
	}
	err = refusal.First(
		rental.Required("description", fee.Description), calc.CheckRate("price", fee.Price), calc.CheckQuantity("quantity", fee.Quantity),
		rental.CheckName("salesAccount", fee.SalesAccount), err,
	)
	if err == nil {
		b.weighFee(fee, item.Name, item.Price)
	}
	return fee, err
}

func (b *Book) addFees(c *rental.Contract, inputs []rental.FeeInput, at rental.Time) error {
	fees, err := b.fees(inputs)
	if err != nil {
		return err
	}
	return b.chargeFees(c, fees, at)
}

func (b *Book) chargeFees(c *rental.Contract, fees []rental.Fee, at rental.Time) error {
	for i, fee := range fees {
		if err := b.keepIf(b.assessFee(c, calc.LineFee, fee, at)); err != nil {
			return refusal.Within(err, "fees", i)
		}
	}
	return nil
}

// planFees gives a draft the goods and services that go out with it, at today's prices.
func (b *Book) planFees(c *rental.Contract, inputs []rental.FeeInput) (err error) {
	if c.Status != rental.Draft {
		return refusal.New(refusal.WrongStatus, "fees", "Contract %s has gone out. Use contractFeeAdd.", c.Number)
	}
	c.Terms.PlannedFees, err = b.fees(inputs)
	return err
}

// chargePlannedFees makes a draft's goods and services wait for its first invoice.
func (b *Book) chargePlannedFees(c *rental.Contract) error {
	fees := c.Terms.PlannedFees
	c.Terms.PlannedFees = nil
	return b.chargeFees(c, fees, *c.StartsAt)
}

func (b *Book) assessFee(c *rental.Contract, kind calc.ChargeLineKind, fee rental.Fee, at rental.Time) (assessment, error) {
	charge, _, err := b.newCharge(c, rental.FeeCharge, rental.ChargeInputs{Fixed: &calc.FixedInput{
		Currency: b.currency, Kind: kind, Description: fee.Description, Quantity: fee.Quantity, Price: fee.Price, Share: calc.Whole,
	}})
	if err != nil {
		return assessment{}, err
	}
	charge.Description, charge.PeriodStart, charge.PeriodEnd = fee.Description, at, at
	charge.TaxCode, charge.SalesAccount = taxCode(c, fee.TaxCode), fee.SalesAccount
	return assessment{charge: charge}, nil
}

func (b *Book) addFuel(l *rental.ContractLine, quantity, price *decimal.Decimal) error {
	if quantity == nil || quantity.IsZero() {
		return nil
	}
	if l.Terms.Rent != nil {
		price = cmp.Or(price, l.Terms.Rent.FuelPrice)
	}
	if price == nil {
		return refusal.Invalid("fuelPrice", "The class of %s has no fuel price. Give one.", b.lineName(l))
	}
	if err := refusal.First(calc.CheckQuantity("fuel", *quantity), calc.CheckRate("fuelPrice", *price)); err != nil {
		return err
	}
	fee := rental.Fee{Description: "Fuel", Quantity: *quantity, Price: *price, TaxCode: l.Terms.TaxCode, SalesAccount: l.Terms.SalesAccount}
	a, err := b.assessFee(b.Contracts[l.ContractID], calc.LineFuel, fee, *l.InAt)
	if err == nil {
		onLine(a.charge, l)
		a.charge.Description = b.lineName(l) + ", fuel"
	}
	return b.keepIf(a, err)
}
