package calc

import (
	"slices"

	"github.com/shopspring/decimal"
)

// TaxRate is how a line is taxed. The zero value is no tax.
type TaxRate struct {
	Code    string          `json:"code,omitempty"`
	Percent decimal.Decimal `json:"percent,omitzero"`
	// Components, if there are any, add up to Percent.
	Components []TaxComponent `json:"components,omitempty"`
}

// Equal compares the code and the components too, because each is reported by itself.
func (r TaxRate) Equal(o TaxRate) bool {
	return r.Code == o.Code && r.Percent.Equal(o.Percent) && slices.EqualFunc(r.Components, o.Components, TaxComponent.equal)
}

// Taxed is an amount with the rate that it was invoiced at.
type Taxed struct {
	Rate   TaxRate
	Amount Amount
}

// GiveBack shares a credit over what was invoiced, latest first, and gives the parts as negative
// amounts, one for each rate. Invoiced is oldest first, with earlier credits among it.
// What nothing here invoiced, such as a moved-in total, goes back at the rate for the rest.
func GiveBack(credit Amount, invoiced []Taxed, rest TaxRate) (parts []Taxed) {
	var left []Taxed
	for _, t := range invoiced {
		if t.Amount >= 0 {
			left = append(left, t)
			continue
		}
		_, unmet := takeLatest(left, -t.Amount, t.Rate.Equal)
		takeLatest(left, unmet, anyRate)
	}
	taken, unmet := takeLatest(left, -credit, anyRate)
	for _, t := range append(taken, Taxed{rest, unmet}) {
		parts = AddTaxed(parts, t.Rate, -t.Amount)
	}
	return parts
}

func anyRate(TaxRate) bool { return true }

// takeLatest takes an amount out of the entries at suitable rates.
func takeLatest(left []Taxed, amount Amount, suits func(TaxRate) bool) (taken []Taxed, unmet Amount) {
	for i := len(left) - 1; i >= 0 && amount > 0; i-- {
		if part := min(left[i].Amount, amount); suits(left[i].Rate) {
			taken = append(taken, Taxed{left[i].Rate, part})
			left[i].Amount, amount = left[i].Amount-part, amount-part
		}
	}
	return taken, amount
}

// AddTaxed adds an amount to the sum for its rate.
func AddTaxed(sums []Taxed, rate TaxRate, amount Amount) []Taxed {
	if i := slices.IndexFunc(sums, func(t Taxed) bool { return t.Rate.Equal(rate) }); i >= 0 {
		sums[i].Amount += amount
		return sums
	}
	if amount == 0 {
		return sums
	}
	return append(sums, Taxed{rate, amount})
}

// TaxAccount is what each line or meter of a contract has been invoiced at each rate, and the tax on it.
type TaxAccount map[taxHolder]taxHeld

type taxHolder struct {
	subject int64
	percent string
}

type taxHeld struct{ amount, tax Amount }

func (l Taxable) holder() taxHolder { return taxHolder{l.Subject, l.Percent.String()} }

// Add counts one line.
func (a TaxAccount) Add(l Taxable, tax Amount) {
	held := a[l.holder()]
	a[l.holder()] = taxHeld{held.amount + l.Amount, held.tax + tax}
}

// Overdrawn is the tax refunded to a line's subject, at its rate, beyond what was charged.
// It is 0 where the amounts themselves are below 0, as they may be after moving in or a clawback.
func (a TaxAccount) Overdrawn(l Taxable) Amount {
	if held := a[l.holder()]; held.amount >= 0 {
		return max(-held.tax, 0)
	}
	return 0
}

// TaxAfter is Tax for an invoice that follows those in the account, which it uses up. Rounding never
// refunds a subject more tax than it was charged. The cent comes from another line where one can
// spare it, so that the invoice's tax is still rounded once.
func (a TaxAccount) TaxAfter(lines []Taxable) []Amount {
	taxes := Tax(lines)
	if !slices.ContainsFunc(taxes, func(tax Amount) bool { return tax < 0 }) {
		return taxes
	}
	for i, l := range lines {
		a.Add(l, taxes[i])
	}
	move := func(i int, tax Amount) {
		taxes[i] += tax
		a.Add(Taxable{Subject: lines[i].Subject, Percent: lines[i].Percent}, tax)
	}
	for i, l := range lines {
		short := a.Overdrawn(l)
		if short == 0 || l.Amount >= 0 {
			continue
		}
		move(i, short)
		for j, other := range lines {
			if other.Subject != l.Subject && other.Amount != 0 && other.Percent.Equal(l.Percent) {
				spare := min(short, max(a[other.holder()].tax, 0))
				move(j, -spare)
				short -= spare
			}
		}
	}
	return taxes
}
