package service

import (
	"context"

	"meterbook/db"
	"meterbook/internal/access"
	"meterbook/internal/billing"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

type ids = []rental.ID

// CreateContract drafts a contract.
func (s *Service) CreateContract(ctx context.Context, in rental.ContractInput, key *string) (*rental.Contract, error) {
	act := func(b *billing.Book) (*rental.Contract, error) { return b.Create(in) }
	return edit(ctx, s, "contractCreate", key, in, wantForNewContract(in), act)
}

func wantForNewContract(in rental.ContractInput) db.Want {
	want := wantForDraft(in.Lines, in.Fees)
	want.Customers, want.Contracts = ids{in.CustomerID}, given(in.MasterID)
	return want
}

func wantForDraft(lines []rental.ContractLineInput, fees []rental.FeeInput) db.Want {
	want := db.Want{Catalog: true, SaleItems: saleItemsOf(fees)}
	for _, l := range lines {
		want.Equipment = append(want.Equipment, given(l.EquipmentID)...)
		want.Units = append(want.Units, given(l.UnitNumber)...)
		want.Classes = append(want.Classes, given(l.ProductClassID)...)
	}
	return want
}

// UpdateContract changes a contract's details, or a draft's terms.
func (s *Service) UpdateContract(ctx context.Context, in rental.ContractUpdateInput, key *string) (*rental.Contract, error) {
	act := heldTo(in.PreviewToken, func(b *billing.Book) (*rental.Contract, error) { return b.Update(in) })
	return editWith(ctx, s, "contractUpdate", key, in, wantForContractUpdate(in), func(w *work, b *billing.Book) (*rental.Contract, error) {
		c, err := act(b)
		if err == nil && in.Details.MovesTimes() {
			_, err = w.heed(checkAvailability, b, c, in.Confirm)
		}
		return c, err
	})
}

// PreviewContractUpdate shows what UpdateContract would restate.
func (s *Service) PreviewContractUpdate(ctx context.Context, in rental.ContractUpdateInput) (*rental.Posting, error) {
	return previewOf(ctx, s, wantForContractUpdate(in), func(b *billing.Book) (*rental.Contract, error) { return b.Update(in) })
}

func wantForContractUpdate(in rental.ContractUpdateInput) db.Want {
	return db.Want{Contracts: ids{in.ContractID}, SaleItems: saleItemsOf(in.Fees)}
}

// needBilling guards the part of a counter action that changes what was billed.
// Meterbook's own work has no role and is not held back.
func needBilling(ctx context.Context, field, why string) error {
	if role := ActorOf(ctx).Role; role != "" && !role.Includes(access.RoleBilling) {
		return refusal.New(refusal.Forbidden, field, "%s, which needs the BILLING role. Ask someone who has it.", why)
	}
	return nil
}

// CancelContract undoes a contract that has billed nothing.
func (s *Service) CancelContract(ctx context.Context, id rental.ID, key *string) (*rental.Contract, error) {
	want := db.Want{Contracts: ids{id}, History: true}
	return edit(ctx, s, "contractCancel", key, map[string]any{"contractId": id}, want, func(b *billing.Book) (*rental.Contract, error) {
		return b.Cancel(id)
	})
}

// HoldContract keeps a contract out of billing runs; with no reason it releases it.
func (s *Service) HoldContract(ctx context.Context, id rental.ID, reason, key *string) (*rental.Contract, error) {
	action, input := "contractHold", map[string]any{"contractId": id, "reason": reason}
	if reason == nil {
		action = "contractRelease"
	}
	want := db.Want{Contracts: ids{id}}
	return edit(ctx, s, action, key, input, want, func(b *billing.Book) (*rental.Contract, error) { return b.Hold(id, reason) })
}

// AddLine adds a line to a contract.
func (s *Service) AddLine(ctx context.Context, in rental.ContractLineAddInput, key *string) (*rental.ContractLine, error) {
	act := func(b *billing.Book, confirm bool) (*rental.ContractLine, error) {
		in.Confirm = confirm
		return heldTo(in.PreviewToken, func(b *billing.Book) (*rental.ContractLine, error) { return b.AddLine(in) })(b)
	}
	return s.editLine(ctx, "contractLineAdd", key, in, wantForNewLine(in), checkNewLine, in.Confirm, act)
}

// PreviewNewLine shows what AddLine would restate.
func (s *Service) PreviewNewLine(ctx context.Context, in rental.ContractLineAddInput) (*rental.Posting, error) {
	in.Confirm = true
	return previewOf(ctx, s, wantForNewLine(in), func(b *billing.Book) (*rental.ContractLine, error) { return b.AddLine(in) })
}

func wantForNewLine(in rental.ContractLineAddInput) db.Want {
	return db.Want{
		Contracts: ids{in.ContractID},
		Equipment: given(in.Line.EquipmentID),
		Units:     given(in.Line.UnitNumber),
		Classes:   given(in.Line.ProductClassID),
		Since:     since(in.OutAt),
		Catalog:   true,
	}
}

// RemoveLine takes a line off a draft.
func (s *Service) RemoveLine(ctx context.Context, id rental.ID, key *string) (*rental.Contract, error) {
	want := db.Want{Lines: ids{id}}
	return edit(ctx, s, "contractLineRemove", key, map[string]any{"lineId": id}, want, func(b *billing.Book) (*rental.Contract, error) {
		return b.RemoveLine(id)
	})
}

// ExchangeEquipment sends another unit out on a line.
func (s *Service) ExchangeEquipment(ctx context.Context, in rental.EquipmentExchangeInput, key *string) (*rental.ContractLine, error) {
	act := func(b *billing.Book, confirm bool) (*rental.ContractLine, error) {
		in.Confirm = confirm
		return heldTo(in.PreviewToken, func(b *billing.Book) (*rental.ContractLine, error) { return b.Exchange(in) })(b)
	}
	return s.editLine(ctx, "equipmentExchange", key, in, wantForExchange(in), checkAvailability, in.Confirm, act)
}

// PreviewExchange shows what ExchangeEquipment would restate.
func (s *Service) PreviewExchange(ctx context.Context, in rental.EquipmentExchangeInput) (*rental.Posting, error) {
	in.Confirm = true
	return previewOf(ctx, s, wantForExchange(in), func(b *billing.Book) (*rental.ContractLine, error) { return b.Exchange(in) })
}

func wantForExchange(in rental.EquipmentExchangeInput) db.Want {
	return db.Want{Lines: ids{in.LineID}, Equipment: given(in.EquipmentID), Units: given(in.UnitNumber), Since: since(in.At)}
}

// SetOffRent adds or replaces an off-rent span.
func (s *Service) SetOffRent(ctx context.Context, in rental.OffRentSetInput, key *string) (*rental.ContractLine, error) {
	act := func(b *billing.Book) (*rental.ContractLine, error) { return b.SetOffRent(in) }
	return edit(ctx, s, "offRentSet", key, in, wantForOffRent(in), heldTo(in.PreviewToken, act))
}

// PreviewOffRent shows what SetOffRent would restate.
func (s *Service) PreviewOffRent(ctx context.Context, in rental.OffRentSetInput) (*rental.Posting, error) {
	return previewOf(ctx, s, wantForOffRent(in), func(b *billing.Book) (*rental.ContractLine, error) { return b.SetOffRent(in) })
}

func wantForOffRent(in rental.OffRentSetInput) db.Want {
	return db.Want{Lines: ids{in.LineID}}
}

// RemoveOffRent removes an off-rent span.
func (s *Service) RemoveOffRent(ctx context.Context, lineID rental.ID, from rental.Time, key *string) (*rental.ContractLine, error) {
	input, want := map[string]any{"lineId": lineID, "from": from}, db.Want{Lines: ids{lineID}}
	return edit(ctx, s, "offRentRemove", key, input, want, func(b *billing.Book) (*rental.ContractLine, error) {
		return b.RemoveOffRent(lineID, from)
	})
}

// PreviewOffRentRemoval shows what RemoveOffRent would restate.
func (s *Service) PreviewOffRentRemoval(ctx context.Context, lineID rental.ID, from rental.Time) (*rental.Posting, error) {
	want := db.Want{Lines: ids{lineID}}
	return previewOf(ctx, s, want, func(b *billing.Book) (*rental.ContractLine, error) { return b.RemoveOffRent(lineID, from) })
}

// RecordPayment records a deposit, a payment or a refund.
func (s *Service) RecordPayment(ctx context.Context, in rental.PaymentInput, key *string) (*rental.Payment, error) {
	want := db.Want{Contracts: ids{in.ContractID}, Invoices: given(in.InvoiceID), Lean: true}
	return edit(ctx, s, "paymentRecord", key, in, want, func(b *billing.Book) (*rental.Payment, error) { return b.Pay(in) })
}
