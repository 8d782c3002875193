package scalar

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"strconv"

	"github.com/99designs/gqlgen/graphql"
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
)

// The longest decimal and the largest exponent that are parsed. Each field has closer bounds of its own.
const (
	maxDecimalLength = 50
	maxExponent      = 50
)

var decimalSyntax = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,4})?$`)

// MarshalDecimal writes a quantity or a rate. In a field marked @goMoney it keeps the currency's decimals.
func MarshalDecimal(d decimal.Decimal) graphql.ContextMarshaler {
	return graphql.ContextWriterFunc(func(ctx context.Context, w io.Writer) error {
		text := d.String()
		if field := graphql.GetFieldContext(ctx).Field.Field; field != nil && field.Definition.Directives.ForName("goMoney") != nil {
			currency, err := currencyOf(ctx)
			if err != nil {
				return err
			}
			if d.Equal(d.Truncate(currency.Digits)) {
				text = d.StringFixed(currency.Digits)
			}
		}
		_, err := io.WriteString(w, `"`+text+`"`)
		return err
	})
}

// UnmarshalDecimal takes a string or a number, and never a float64: the server turns literals into strings.
func UnmarshalDecimal(_ context.Context, v any) (decimal.Decimal, error) {
	var text string
	switch v := v.(type) {
	case string:
		text = v
	case json.Number:
		text = string(v)
	case int:
		text = strconv.Itoa(v)
	case int64:
		text = strconv.FormatInt(v, 10)
	default:
		return decimal.Zero, refusal.Invalid("", `This must be a decimal, such as "1295.5".`)
	}
	if len(text) > maxDecimalLength {
		return decimal.Zero, refusal.Invalid("", "This number is too long. Give at most %d digits before the point and %d after it.", calc.MaxDigits, calc.RateDecimals)
	}
	d, err := decimal.NewFromString(text)
	if err != nil || !decimalSyntax.MatchString(text) {
		return decimal.Zero, refusal.Invalid("", `%q is not a decimal. Write digits with a point and no separators, such as "1295.5".`, text)
	}
	if d.Exponent() > maxExponent || d.Exponent() < -maxExponent {
		return decimal.Zero, refusal.Invalid("", "The exponent of %s is out of range. Give at most %d digits before the point and %d after it.", text, calc.MaxDigits, calc.RateDecimals)
	}
	return d, nil
}

var errOutputOnly = errors.New("an input field is bound to a result type: use decimal.Decimal")

// MarshalMoney writes every decimal of the currency.
func MarshalMoney(m calc.Money) graphql.Marshaler { return graphql.MarshalString(m.String()) }

// UnmarshalMoney completes the pair that gqlgen looks for.
func UnmarshalMoney(any) (calc.Money, error) { return calc.Money{}, errOutputOnly }

// MarshalFigure writes a step's result as the calculation printed it.
func MarshalFigure(f calc.Figure) graphql.Marshaler { return graphql.MarshalString(string(f)) }

// UnmarshalFigure completes the pair that gqlgen looks for.
func UnmarshalFigure(any) (calc.Figure, error) { return "", errOutputOnly }

type currencyKey struct{}

// WithCurrency tells amounts where to find the company's currency. It is asked once an amount.
func WithCurrency(ctx context.Context, currency func() (calc.Currency, error)) context.Context {
	return context.WithValue(ctx, currencyKey{}, currency)
}

func currencyOf(ctx context.Context) (calc.Currency, error) {
	find, ok := ctx.Value(currencyKey{}).(func() (calc.Currency, error))
	if !ok {
		return calc.Currency{}, errors.New("the request has no currency")
	}
	return find()
}

// MarshalAmount writes stored money with the decimals of the company's currency.
func MarshalAmount(a calc.Amount) graphql.ContextMarshaler {
	return graphql.ContextWriterFunc(func(ctx context.Context, w io.Writer) error {
		currency, err := currencyOf(ctx)
		if err == nil {
			_, err = io.WriteString(w, `"`+a.Format(currency)+`"`)
		}
		return err
	})
}

// UnmarshalAmount completes the pair that gqlgen looks for.
func UnmarshalAmount(context.Context, any) (calc.Amount, error) { return 0, errOutputOnly }
