package resolvers

import (
	"context"

	"meterbook/internal/calc"
)

func (queryResolver) MeterQuote(_ context.Context, input calc.MeterQuoteInput) ([]*calc.MeterCalculation, error) {
	return calc.QuoteMeter(input)
}

func (queryResolver) RentQuote(_ context.Context, input calc.RentQuoteInput) (*calc.RentCalculation, error) {
	return calc.QuoteRent(input)
}
