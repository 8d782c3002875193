package resolvers

import (
	"context"

	"meterbook/graph/model"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

func (r mutationResolver) ContractCreate(ctx context.Context, in rental.ContractInput, key *string) (*model.ContractPayload, error) {
	return contractPayload(r.svc.CreateContract(ctx, in, key))
}

func (r mutationResolver) ContractUpdate(ctx context.Context, in rental.ContractUpdateInput, key *string) (*model.ContractPayload, error) {
	return contractPayload(r.svc.UpdateContract(ctx, in, key))
}

func (r mutationResolver) ContractOpen(ctx context.Context, in rental.ContractOpenInput, key *string) (*model.ContractPayload, error) {
	return checkedContractPayload(r.svc.OpenContract(ctx, in, key))
}

func (r mutationResolver) ContractCancel(ctx context.Context, id rental.ID, key *string) (*model.ContractPayload, error) {
	return contractPayload(r.svc.CancelContract(ctx, id, key))
}

func (r mutationResolver) ContractHold(ctx context.Context, id rental.ID, reason string, key *string) (*model.ContractPayload, error) {
	return contractPayload(r.svc.HoldContract(ctx, id, &reason, key))
}

func (r mutationResolver) ContractRelease(ctx context.Context, id rental.ID, key *string) (*model.ContractPayload, error) {
	return contractPayload(r.svc.HoldContract(ctx, id, nil, key))
}

func (r mutationResolver) ContractLineAdd(
	ctx context.Context, in rental.ContractLineAddInput, key *string,
) (*model.ContractLinePayload, error) {
	return contractLinePayload(r.svc.AddLine(ctx, in, key))
}

func (r mutationResolver) ContractLineRemove(ctx context.Context, id rental.ID, key *string) (*model.ContractPayload, error) {
	return contractPayload(r.svc.RemoveLine(ctx, id, key))
}

func (r mutationResolver) EquipmentExchange(
	ctx context.Context, in rental.EquipmentExchangeInput, key *string,
) (*model.ContractLinePayload, error) {
	return contractLinePayload(r.svc.ExchangeEquipment(ctx, in, key))
}

func (r mutationResolver) OffRentSet(ctx context.Context, in rental.OffRentSetInput, key *string) (*model.ContractLinePayload, error) {
	return contractLinePayload(r.svc.SetOffRent(ctx, in, key))
}

func (r mutationResolver) OffRentRemove(
	ctx context.Context, id rental.ID, from rental.Time, key *string,
) (*model.ContractLinePayload, error) {
	return contractLinePayload(r.svc.RemoveOffRent(ctx, id, from, key))
}

func (r mutationResolver) ContractMeterAdd(
	ctx context.Context, in rental.ContractMeterAddInput, key *string,
) (*model.ContractMeterPayload, error) {
	return contractMeterPayload(r.svc.AddContractMeter(ctx, in, key))
}

func (r mutationResolver) ContractMeterUpdate(
	ctx context.Context, in rental.ContractMeterUpdateInput, key *string,
) (*model.ContractMeterPayload, error) {
	return contractMeterPayload(r.svc.UpdateContractMeter(ctx, in, key))
}

func (r mutationResolver) ContractMeterRetire(
	ctx context.Context, in rental.ContractMeterRetireInput, key *string,
) (*model.ContractMeterPayload, error) {
	return contractMeterPayload(r.svc.RetireContractMeter(ctx, in, key))
}

func (r mutationResolver) ContractMeterDelete(ctx context.Context, id rental.ID, key *string) (*model.ContractPayload, error) {
	return contractPayload(r.svc.DeleteContractMeter(ctx, id, key))
}

func (r mutationResolver) PriceChangeSchedule(
	ctx context.Context, in rental.PriceChangeScheduleInput, key *string,
) (*model.PriceChangePayload, error) {
	return priceChangePayload(r.svc.SchedulePriceChange(ctx, in, key))
}

func (r mutationResolver) PriceChangeCancel(
	ctx context.Context, lineID, meterID *rental.ID, from calc.Date, key *string,
) (*model.ContractPayload, error) {
	return contractPayload(r.svc.CancelPriceChange(ctx, lineID, meterID, from, key))
}

func (r mutationResolver) PaymentRecord(ctx context.Context, in rental.PaymentInput, key *string) (*model.PaymentPayload, error) {
	return paymentPayload(r.svc.RecordPayment(ctx, in, key))
}

func contractPayload(result *rental.Contract, err error) (*model.ContractPayload, error) {
	refused, err := userErrors(err)
	return &model.ContractPayload{Contract: result, UserErrors: refused}, err
}

func contractLinePayload(result *rental.ContractLine, err error) (*model.ContractLinePayload, error) {
	refused, err := userErrors(err)
	return &model.ContractLinePayload{Line: result, UserErrors: refused}, err
}

func contractMeterPayload(result *rental.ContractMeter, err error) (*model.ContractMeterPayload, error) {
	refused, err := userErrors(err)
	return &model.ContractMeterPayload{ContractMeter: result, UserErrors: refused}, err
}

func priceChangePayload(result *rental.Repricing, err error) (*model.PriceChangePayload, error) {
	if err != nil {
		refused, err := userErrors(err)
		return &model.PriceChangePayload{UserErrors: refused}, err
	}
	return &model.PriceChangePayload{Changed: &result.Changed, Notes: result.Notes}, nil
}

func paymentPayload(result *rental.Payment, err error) (*model.PaymentPayload, error) {
	refused, err := userErrors(err)
	return &model.PaymentPayload{Payment: result, UserErrors: refused}, err
}
