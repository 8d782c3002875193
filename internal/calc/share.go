package calc

import (
	"math/big"
	"strconv"

	"github.com/shopspring/decimal"

	"meterbook/internal/refusal"
)

// Share is how many whole periods some time counts as, kept as an exact fraction.
type Share struct {
	Numerator   int `json:"n"`
	Denominator int `json:"d"`
}

// Whole is one period.
var Whole = Share{1, 1}

// of multiplies before it divides, and rounds only what it had to divide.
func (s Share) of(d decimal.Decimal, decimals int32) decimal.Decimal {
	if s == Whole {
		return d
	}
	if s.Numerator%s.Denominator == 0 {
		return d.Mul(decimal.NewFromInt(int64(s.Numerator / s.Denominator)))
	}
	return d.Mul(decimal.NewFromInt(int64(s.Numerator))).DivRound(decimal.NewFromInt(int64(s.Denominator)), decimals)
}

func (s Share) plus(o Share) (Share, error) {
	switch {
	case s.Numerator == 0:
		return o, nil
	case s.Denominator == 1 && o.Denominator == 1:
		return Share{s.Numerator + o.Numerator, 1}, nil
	}
	sum := big.NewRat(int64(s.Numerator), int64(s.Denominator))
	sum.Add(sum, big.NewRat(int64(o.Numerator), int64(o.Denominator)))
	const bits = 62
	if sum.Num().BitLen() > bits || sum.Denom().BitLen() > bits {
		return Share{}, refusal.Invalid("share", "The shares have too many different denominators to add up exactly. Use days over the days of the period.")
	}
	return Share{int(sum.Num().Int64()), int(sum.Denom().Int64())}, nil
}

func (s Share) String() string {
	if s.Denominator == 1 {
		return strconv.Itoa(s.Numerator)
	}
	return strconv.Itoa(s.Numerator) + "/" + strconv.Itoa(s.Denominator)
}
