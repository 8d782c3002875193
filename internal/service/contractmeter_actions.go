package service

import (
	"context"
	"slices"

	"meterbook/db"
	"meterbook/internal/billing"
	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// AddContractMeter adds a meter to a line, or a pool to a contract.
func (s *Service) AddContractMeter(ctx context.Context, in rental.ContractMeterAddInput, key *string) (*rental.ContractMeter, error) {
	act := func(b *billing.Book) (*rental.ContractMeter, error) { return b.AddContractMeter(in) }
	return edit(ctx, s, "contractMeterAdd", key, in, wantForNewMeter(in), heldTo(in.PreviewToken, act))
}

// PreviewNewMeter shows what AddContractMeter would restate.
func (s *Service) PreviewNewMeter(ctx context.Context, in rental.ContractMeterAddInput) (*rental.Posting, error) {
	in.Confirm = true
	return previewOf(ctx, s, wantForNewMeter(in), func(b *billing.Book) (*rental.ContractMeter, error) { return b.AddContractMeter(in) })
}

func wantForNewMeter(in rental.ContractMeterAddInput) db.Want {
	return db.Want{Contracts: ids{in.ContractID}, Since: since(in.From), Catalog: true}
}

// UpdateContractMeter changes a meter's set-up.
func (s *Service) UpdateContractMeter(ctx context.Context, in rental.ContractMeterUpdateInput, key *string) (*rental.ContractMeter, error) {
	act := func(b *billing.Book) (*rental.ContractMeter, error) { return b.UpdateContractMeter(in) }
	return edit(ctx, s, "contractMeterUpdate", key, in, wantForMeterUpdate(in), heldTo(in.PreviewToken, act))
}

// PreviewMeterUpdate shows what UpdateContractMeter would restate.
func (s *Service) PreviewMeterUpdate(ctx context.Context, in rental.ContractMeterUpdateInput) (*rental.Posting, error) {
	return previewOf(ctx, s, wantForMeterUpdate(in), func(b *billing.Book) (*rental.ContractMeter, error) {
		return b.UpdateContractMeter(in)
	})
}

func wantForMeterUpdate(in rental.ContractMeterUpdateInput) db.Want {
	return db.Want{ContractMeters: ids{in.ContractMeterID}, Catalog: true}
}

// RetireContractMeter stops billing a meter.
func (s *Service) RetireContractMeter(ctx context.Context, in rental.ContractMeterRetireInput, key *string) (*rental.ContractMeter, error) {
	act := func(b *billing.Book) (*rental.ContractMeter, error) { return b.RetireContractMeter(in) }
	return edit(ctx, s, "contractMeterRetire", key, in, wantForRetirement(in), heldTo(in.PreviewToken, act))
}

// PreviewRetirement shows what RetireContractMeter would restate.
func (s *Service) PreviewRetirement(ctx context.Context, in rental.ContractMeterRetireInput) (*rental.Posting, error) {
	in.Confirm = true
	return previewOf(ctx, s, wantForRetirement(in), func(b *billing.Book) (*rental.ContractMeter, error) {
		return b.RetireContractMeter(in)
	})
}

func wantForRetirement(in rental.ContractMeterRetireInput) db.Want {
	return db.Want{ContractMeters: ids{in.ContractMeterID}, Since: since(in.At)}
}

// DeleteContractMeter deletes a meter that has never been charged.
func (s *Service) DeleteContractMeter(ctx context.Context, id rental.ID, key *string) (*rental.Contract, error) {
	input, want := map[string]any{"contractMeterId": id}, db.Want{ContractMeters: ids{id}, History: true}
	return edit(ctx, s, "contractMeterDelete", key, input, want, func(b *billing.Book) (*rental.Contract, error) {
		return b.DeleteContractMeter(id)
	})
}

// GrantServiceCredits grants credits from a meter's next charge on.
func (s *Service) GrantServiceCredits(ctx context.Context, in rental.ServiceCreditInput, key *string) (*rental.ContractMeter, error) {
	want := db.Want{ContractMeters: ids{in.ContractMeterID}}
	return edit(ctx, s, "serviceCreditGrant", key, in, want, func(b *billing.Book) (*rental.ContractMeter, error) { return b.Grant(in) })
}

// LeaveOpen chooses whether a meter's next charge keeps its unders and overs open.
func (s *Service) LeaveOpen(ctx context.Context, id rental.ID, open bool, key *string) (*rental.ContractMeter, error) {
	input, want := map[string]any{"contractMeterId": id, "leaveOpen": open}, db.Want{ContractMeters: ids{id}}
	return edit(ctx, s, "meterLeaveOpen", key, input, want, func(b *billing.Book) (*rental.ContractMeter, error) {
		return b.LeaveOpen(id, open)
	})
}

// SchedulePriceChange changes prices from a date, and counts the base charges and meters that it reaches.
func (s *Service) SchedulePriceChange(ctx context.Context, in rental.PriceChangeScheduleInput, key *string) (*rental.Repricing, error) {
	if len(given(in.ContractID, in.LineID, in.ContractMeterID, in.RatePlanID)) != 1 {
		return nil, refusal.Invalid("contractId", "Give exactly one of contractId, lineId, contractMeterId and ratePlanId.")
	}
	if in.RatePlanID != nil {
		return write(ctx, s, "priceChangeSchedule", key, in, func(w *work) (*rental.Repricing, error) { return w.repricePlan(in) })
	}
	want := db.Want{Contracts: given(in.ContractID), Lines: given(in.LineID), ContractMeters: given(in.ContractMeterID), Lean: true}
	return edit(ctx, s, "priceChangeSchedule", key, in, want, func(b *billing.Book) (*rental.Repricing, error) {
		repricing := &rental.Repricing{}
		changed, err := b.SchedulePriceChange(in)
		repricing.Add(changed, b.Notes)
		return repricing, err
	})
}

// repricePlan changes a named plan and its running meters, a book of contracts at a time.
func (w *work) repricePlan(in rental.PriceChangeScheduleInput) (*rental.Repricing, error) {
	// The plan comes first: its book holds the counters, so no contract opens on the old price meanwhile.
	book, err := w.tx.LockBook(db.Want{Catalog: true}, w.now, w.actor)
	if err != nil {
		return nil, err
	}
	plan, err := book.RepricePlan(*in.RatePlanID, in.Change)
	if err != nil {
		return nil, err
	}
	w.subject = "rate plan " + plan.Name
	contracts, err := w.tx.ContractsOnPlan(plan.ID)
	if err != nil {
		return nil, err
	}
	const perBook = 500
	repricing := &rental.Repricing{}
	for some := range slices.Chunk(contracts, perBook) {
		if book, err = w.tx.LockBook(db.Want{Contracts: some, Lean: true}, w.now, w.actor); err != nil {
			return nil, err
		}
		n, err := book.SchedulePriceChange(in)
		if err != nil {
			return nil, err
		}
		if err := w.save(book); err != nil {
			return nil, err
		}
		repricing.Add(n, book.Notes)
	}
	return repricing, w.tx.SavePlanPrices(plan)
}

// CancelPriceChange takes back the price changes of one date.
func (s *Service) CancelPriceChange(
	ctx context.Context, lineID, meterID *rental.ID, from calc.Date, key *string,
) (*rental.Contract, error) {
	input := map[string]any{"lineId": lineID, "contractMeterId": meterID, "from": from}
	want := db.Want{Lines: given(lineID), ContractMeters: given(meterID), History: true}
	return edit(ctx, s, "priceChangeCancel", key, input, want, func(b *billing.Book) (*rental.Contract, error) {
		return b.CancelPriceChange(lineID, meterID, from)
	})
}
