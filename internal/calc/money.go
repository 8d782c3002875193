// Package calc turns facts into charges and their explanation. It does no I/O,
// reads no clock, and is the only place where money is calculated.
package calc

import (
	"github.com/bojanz/currency"
	"github.com/shopspring/decimal"

	"meterbook/internal/refusal"
)

// RulesVersion is stored with every charge. Raise it when a fix changes any figure.
const RulesVersion = 2

// Currency knows how many decimals its amounts have.
type Currency struct {
	Code   string `json:"code"`
	Digits int32  `json:"digits"`
}

// CurrencyOf looks up an ISO 4217 code.
func CurrencyOf(code string) (Currency, error) {
	digits, ok := currency.GetDigits(code)
	if !ok || code == "" {
		return Currency{}, refusal.Invalid("currency", "%.10q is not a currency. Use an ISO 4217 code in capitals, such as USD.", code)
	}
	return Currency{Code: code, Digits: int32(digits)}, nil
}

// Money is an amount rounded to its currency's minor unit. It prints every one of those decimals.
type Money struct{ value decimal.Decimal }

// Round rounds half away from zero.
func (c Currency) Round(d decimal.Decimal) Money {
	return Money{d.Round(c.Digits)}
}

// product rounds quantity × rate once.
func (c Currency) product(quantity, rate decimal.Decimal) Money {
	return c.Round(quantity.Mul(rate))
}

// Zero is no money.
func (c Currency) Zero() Money { return Money{decimal.New(0, -c.Digits)} }

// part rounds d × share once.
func (c Currency) part(d decimal.Decimal, share Share) Money {
	return c.Round(share.of(d, c.Digits))
}

func (m Money) add(o Money) Money { return Money{m.value.Add(o.value)} }
func (m Money) sub(o Money) Money { return Money{m.value.Sub(o.value)} }
func (m Money) neg() Money        { return Money{m.value.Neg()} }

// Sign is -1, 0 or 1.
func (m Money) Sign() int { return m.value.Sign() }

// Decimal gives the exact value.
func (m Money) Decimal() decimal.Decimal { return m.value }

func (m Money) String() string { return padded(m.value, max(-m.value.Exponent(), 0)) }

// MarshalText keeps trailing zeros, and with them the currency's decimals.
func (m Money) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText reads what MarshalText wrote.
func (m *Money) UnmarshalText(text []byte) error { return m.value.UnmarshalText(text) }

// Amount is stored money, in minor units.
type Amount int64

// MaxAmount is the largest line or payment that is stored. It leaves SQL room to sum in 64 bits.
const MaxAmount Amount = 99_999_999_999_999

var maxAmount = decimal.NewFromInt(int64(MaxAmount))

// Amount converts to minor units for storage.
func (m Money) Amount() (Amount, error) {
	minor := m.value.Shift(-m.value.Exponent())
	if minor.Abs().GreaterThan(maxAmount) {
		return 0, refusal.New(refusal.LimitExceeded, "", "%s is more than one line of an invoice can hold. Check the readings and the price.", grouped(m.String()))
	}
	return Amount(minor.IntPart()), nil
}

// Amount accepts money that a person typed: not negative, and with no fraction of the minor unit.
func (c Currency) Amount(field string, d decimal.Decimal) (Amount, error) {
	if err := checkNumber(field, d, c.Digits); err != nil {
		return 0, err
	}
	amount, err := c.Round(d).Amount()
	return amount, refusal.Within(err, field)
}

// Money restates minor units in a currency.
func (a Amount) Money(c Currency) Money { return Money{decimal.New(int64(a), -c.Digits)} }

// Format prints the amount with the currency's decimals: 1234.50.
func (a Amount) Format(c Currency) string { return a.Money(c).String() }

// Neg mirrors the amount.
func (a Amount) Neg() Amount { return -a }

// Times repeats the amount.
func (a Amount) Times(count int) Amount { return a * Amount(count) }

// Sum adds amounts.
func Sum(amounts ...Amount) Amount {
	var total Amount
	for _, a := range amounts {
		total += a
	}
	return total
}

// SumOf adds one amount of each item.
func SumOf[T any](items []T, amount func(T) Amount) Amount {
	var total Amount
	for _, item := range items {
		total += amount(item)
	}
	return total
}
