package calc

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/refusal"
)

// The most decimals that a quantity and a rate may have, and the most digits before the point.
const (
	QuantityDecimals = 4
	RateDecimals     = 8
	MaxDigits        = 15
)

var (
	zero     = decimal.Zero
	one      = decimal.NewFromInt(1)
	hundred  = decimal.NewFromInt(100)
	tooLarge = dialTurn(MaxDigits)
)

// CheckQuantity accepts a reading or a count of units.
func CheckQuantity(field string, d decimal.Decimal) error {
	return checkNumber(field, d, QuantityDecimals)
}

// CheckRate accepts a price.
func CheckRate(field string, d decimal.Decimal) error { return checkNumber(field, d, RateDecimals) }

// CheckPercent accepts 0 to 100.
func CheckPercent(field string, d decimal.Decimal) error {
	if err := CheckQuantity(field, d); err != nil {
		return err
	}
	if d.GreaterThan(hundred) {
		return refusal.Invalid(field, "%s is more than 100. Give a percentage from 0 to 100.", d)
	}
	return nil
}

// CheckReading accepts what a dial with this many digits can show. Digits may be nil.
func CheckReading(field string, d decimal.Decimal, digits *int) error {
	if err := CheckQuantity(field, d); err != nil {
		return err
	}
	if digits != nil && !d.LessThan(dialTurn(*digits)) {
		return refusal.Invalid(field, "%s does not fit on a dial of %d digits. Check the reading, or the meter's digits.", Units(d), *digits)
	}
	return nil
}

// CheckDial accepts a meter's digits, which may be nil, and its precision.
func CheckDial(digits *int, precision int) error {
	if digits != nil && (*digits < 1 || *digits > MaxDigits) {
		return refusal.Invalid("digits", "A dial has 1 to %d digits before the point.", MaxDigits)
	}
	if precision < 0 || precision > QuantityDecimals {
		return refusal.Invalid("precision", "A dial has 0 to %d decimals.", QuantityDecimals)
	}
	return nil
}

// IfGiven runs a check on a value that may be absent.
func IfGiven(check func(string, decimal.Decimal) error, field string, d *decimal.Decimal) error {
	if d == nil {
		return nil
	}
	return check(field, *d)
}

func checkNumber(field string, d decimal.Decimal, decimals int32) error {
	// The exponent comes first: comparing 1e999999999 would build the whole number.
	const farthest = 100
	switch {
	case d.Sign() < 0:
		return refusal.Invalid(field, "It cannot be negative. Give 0 or more.")
	case d.Exponent() > farthest || d.Exponent() < -farthest:
		return refusal.Invalid(field, "It has too many digits. Give at most %d before the point and %d after it.", MaxDigits, decimals)
	case d.NumDigits()+int(d.Exponent()) >= MaxDigits && !d.LessThan(tooLarge): // counting is much the quicker
		return refusal.Invalid(field, "It is too large. Give at most 999,999,999,999,999.")
	case d.Exponent() < -decimals && !d.Truncate(decimals).Equal(d):
		return refusal.Invalid(field, "%s has too many decimals. Give at most %d.", d, decimals)
	}
	return nil
}

func dialTurn(digits int) decimal.Decimal { return decimal.New(1, int32(digits)) }

func atLeastZero(d decimal.Decimal) decimal.Decimal {
	if d.Sign() < 0 {
		return zero
	}
	return d
}

// ceilDiv counts the whole sizes needed to hold d.
func ceilDiv(d, size decimal.Decimal) decimal.Decimal {
	whole, rest := d.QuoRem(size, 0)
	if rest.Sign() > 0 {
		return whole.Add(one)
	}
	return whole
}

func percentOf(d, percent decimal.Decimal) decimal.Decimal { return d.Mul(percent).Shift(-2) }
