package calc

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"
)

// Gross is an amount with the tax on it.
type Gross struct {
	Amount Amount `json:"amount"`
	Tax    Amount `json:"tax,omitempty"`
}

// Plus adds amount to amount and tax to tax.
func (g Gross) Plus(o Gross) Gross { return Gross{g.Amount + o.Amount, g.Tax + o.Tax} }

// Neg mirrors both.
func (g Gross) Neg() Gross { return Gross{-g.Amount, -g.Tax} }

// Total is the amount with its tax.
func (g Gross) Total() Amount { return g.Amount + g.Tax }

// Beyond is how far g exceeds a limit. It is nothing unless the amount does.
func (g Gross) Beyond(limit Gross) Gross {
	if g.Amount <= limit.Amount {
		return Gross{}
	}
	return Gross{g.Amount - limit.Amount, max(g.Tax-limit.Tax, 0)}
}

// Part gives as much of a positive g as there is, up to an amount, with its share of the tax.
func (g Gross) Part(amount Amount) Gross {
	if amount >= g.Amount {
		return g
	}
	tax := g.Tax.decimal().Mul(amount.decimal()).DivRound(g.Amount.decimal(), 0)
	return Gross{amount, Amount(tax.IntPart())}
}

// Less takes a part off, and stops at nothing.
func (g Gross) Less(part Gross) Gross {
	if part.Amount >= g.Amount {
		return Gross{}
	}
	return Gross{g.Amount - part.Amount, max(g.Tax-part.Tax, 0)}
}

func (a Amount) decimal() decimal.Decimal { return decimal.NewFromInt(int64(a)) }

// Creditable is what is left to credit of one charge, and the rate that taxed it.
type Creditable struct {
	Left    Gross
	Percent decimal.Decimal
}

// ShareCredit shares a credit over charges in proportion to what is left of them, which must cover it. Its tax is
// rounded as an invoice's is, but never exceeds the tax that is left, and the last of a charge takes all of that.
func ShareCredit(credit Amount, charges []Creditable) []Gross {
	whole := SumOf(charges, func(c Creditable) Amount { return c.Left.Amount })
	lines, remainders, order := make([]Taxable, len(charges)), make([]Amount, len(charges)), make([]int, len(charges))
	unshared := credit
	for i, c := range charges {
		part, remainder := credit.decimal().Mul(c.Left.Amount.decimal()).QuoRem(whole.decimal(), 0)
		lines[i], remainders[i], order[i] = Taxable{Amount: Amount(part.IntPart()), Percent: c.Percent}, Amount(remainder.IntPart()), i
		unshared -= lines[i].Amount
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(remainders[b], remainders[a]) })
	for _, i := range order[:unshared] {
		lines[i].Amount++
	}
	shares := make([]Gross, len(charges))
	for i, tax := range Tax(lines) {
		left := charges[i].Left
		shares[i] = Gross{lines[i].Amount, min(tax, left.Tax)}
		if shares[i].Amount == left.Amount {
			shares[i] = left
		}
	}
	return shares
}

// CreditInput is a charge that credits part of another, or takes such a credit back. It is stored with the charge.
type CreditInput struct {
	Currency    Currency `json:"currency"`
	Description string   `json:"description"`
	// Gross is negative for a credit. Its tax was fixed by that of the charge which it credits.
	Gross
}

// PartialCredit gives the line and the step of a credit.
func PartialCredit(in CreditInput) (ChargeLine, CalculationStep) {
	amount := in.Amount.Money(in.Currency)
	line := ChargeLine{Kind: LineFee, Category: RevenueCredit, Description: in.Description, Amount: amount}
	return line, step(StepCharge, in.Description, "", amount.String())
}
