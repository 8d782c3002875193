package calc

import "github.com/shopspring/decimal"

// FixedInput is a charge that no meter or clock measures: a base charge, fuel or a fee.
// It is stored with the charge.
type FixedInput struct {
	Currency    Currency        `json:"currency"`
	Kind        ChargeLineKind  `json:"kind"`
	Description string          `json:"description"`
	Quantity    decimal.Decimal `json:"quantity"`
	Price       decimal.Decimal `json:"price"`
	Share       Share           `json:"share"`
}

// Fixed prices quantity × price × share, rounded once.
func Fixed(in FixedInput) (ChargeLine, CalculationStep) {
	line := ChargeLine{
		Kind: in.Kind, Category: RevenueFee, Description: in.Description, Quantity: &in.Quantity, Rate: &in.Price,
		Amount: in.Currency.part(in.Quantity.Mul(in.Price), in.Share),
	}
	if in.Kind == LineBase {
		line.Category = RevenueBase
	}
	if in.Share != Whole {
		line.Description += " (× " + in.Share.String() + ")"
	}
	formula := timesShare(Units(in.Quantity)+" × "+in.Currency.Rate(in.Price), in.Share)
	return line, step(StepCharge, in.Description, formula, line.Amount.String())
}
