package resolvers

import (
	"context"

	"meterbook/graph/model"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
	"meterbook/internal/report"
	"meterbook/internal/reportrow"
)

func (r queryResolver) CashUp(ctx context.Context, day *calc.Date) (*reportrow.CashUp, error) {
	return readReport(ctx, r, nil, func(reader *report.Reader) (*reportrow.CashUp, error) { return reader.CashUp(day) })
}

func (r mutationResolver) CashCountRecord(ctx context.Context, input rental.CashCountInput, key *string) (*model.CashUpPayload, error) {
	cashUp, err := r.svc.RecordCashCount(ctx, input, key)
	refused, err := userErrors(err)
	return &model.CashUpPayload{CashUp: cashUp, UserErrors: refused}, err
}
