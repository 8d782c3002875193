package service

import (
	"context"

	"meterbook/db"
	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// EstimateContract prices a stored rental up to its due time.
func (s *Service) EstimateContract(ctx context.Context, in rental.ContractEstimateInput) (*rental.ContractEstimate, error) {
	want := db.Want{Contracts: ids{in.ContractID}, Catalog: true}
	return peek(ctx, s, want, func(b *billing.Book) (*rental.ContractEstimate, error) { return b.EstimateHire(in) })
}

// EstimateCheckOut prices a rental that is still being typed.
func (s *Service) EstimateCheckOut(ctx context.Context, in rental.CheckOutEstimateInput) (*rental.ContractEstimate, error) {
	want := wantForDraft(in.Lines, in.Fees)
	want.Customers = given(in.CustomerID)
	return peek(ctx, s, want, func(b *billing.Book) (*rental.ContractEstimate, error) { return b.EstimateCheckOut(in) })
}

// ChangeRent gives a line that is out other rates, or another discount.
func (s *Service) ChangeRent(ctx context.Context, in rental.RentChangeInput, key *string) (*rental.ChangedRent, error) {
	want := db.Want{Lines: ids{in.LineID}, Catalog: true}
	return edit(ctx, s, "rentChange", key, in, want, func(b *billing.Book) (*rental.ChangedRent, error) {
		line, err := b.ChangeRent(in)
		return &rental.ChangedRent{Line: line, Notes: b.Notes}, err
	})
}

// CallOff stops the rent on some or all of a rental's lines.
func (s *Service) CallOff(ctx context.Context, in rental.CallOffInput, key *string) (*rental.CalledOff, error) {
	act := func(b *billing.Book) (*rental.CalledOff, error) { return b.CallOff(in) }
	return edit(ctx, s, "rentalCallOff", key, in, db.Want{Contracts: ids{in.ContractID}}, heldTo(in.PreviewToken, act))
}

// PreviewCallOff shows what CallOff would restate.
func (s *Service) PreviewCallOff(ctx context.Context, in rental.CallOffInput) (*rental.Posting, error) {
	want := db.Want{Contracts: ids{in.ContractID}}
	return previewOf(ctx, s, want, func(b *billing.Book) (*rental.CalledOff, error) { return b.CallOff(in) })
}

// UndoCallOff puts lines back on rent.
func (s *Service) UndoCallOff(ctx context.Context, in rental.CallOffUndoInput, key *string) (*rental.Posting, error) {
	want := db.Want{Contracts: ids{in.ContractID}}
	return posting(ctx, s, "rentalCallOffUndo", key, in, in.PreviewToken, want, func(b *billing.Book) error { return b.UndoCallOff(in) })
}

// PreviewCallOffUndo shows what UndoCallOff would restate.
func (s *Service) PreviewCallOffUndo(ctx context.Context, in rental.CallOffUndoInput) (*rental.Posting, error) {
	return preview(ctx, s, db.Want{Contracts: ids{in.ContractID}}, func(b *billing.Book) error { return b.UndoCallOff(in) })
}
