package service

import (
	"context"

	"meterbook/db"
	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// RestateContract works a contract out afresh under today's rules, and bills the difference.
func (s *Service) RestateContract(ctx context.Context, in rental.ContractRestateInput, key *string) (*rental.Posting, error) {
	want := db.Want{Contracts: ids{in.ContractID}, History: true}
	return posting(ctx, s, "contractRestate", key, in, in.PreviewToken, want, func(b *billing.Book) error {
		return b.Restate(in.ContractID)
	})
}

// PreviewRestatement shows what RestateContract would bill.
func (s *Service) PreviewRestatement(ctx context.Context, in rental.ContractRestateInput) (*rental.Posting, error) {
	want := db.Want{Contracts: ids{in.ContractID}, History: true}
	return preview(ctx, s, want, func(b *billing.Book) error { return b.Restate(in.ContractID) })
}

// UndoEnd takes back the end of a contract, a line or a meter, or an exchange.
func (s *Service) UndoEnd(ctx context.Context, in rental.EndUndoInput, key *string) (*rental.Posting, error) {
	return posting(ctx, s, "endUndo", key, in, in.PreviewToken, wantForUndo(in), func(b *billing.Book) error { return b.UndoEnd(in) })
}

// PreviewUndo shows what UndoEnd would credit and restate.
func (s *Service) PreviewUndo(ctx context.Context, in rental.EndUndoInput) (*rental.Posting, error) {
	return preview(ctx, s, wantForUndo(in), func(b *billing.Book) error { return b.UndoEnd(in) })
}

func wantForUndo(in rental.EndUndoInput) db.Want {
	return db.Want{
		Contracts:      given(in.ContractID),
		Lines:          given(in.LineID, in.ExchangeOnLineID),
		ContractMeters: given(in.ContractMeterID),
		History:        true,
	}
}

// CorrectMoveIn changes opening balances, and restates what was billed on them.
func (s *Service) CorrectMoveIn(ctx context.Context, in rental.MoveInCorrectInput, key *string) (*rental.Posting, error) {
	want := db.Want{Contracts: ids{in.ContractID}, History: true}
	return posting(ctx, s, "moveInCorrect", key, in, in.PreviewToken, want, func(b *billing.Book) error { return b.CorrectMoveIn(in) })
}

// PreviewMoveInCorrection shows what CorrectMoveIn would restate.
func (s *Service) PreviewMoveInCorrection(ctx context.Context, in rental.MoveInCorrectInput) (*rental.Posting, error) {
	want := db.Want{Contracts: ids{in.ContractID}, History: true}
	return preview(ctx, s, want, func(b *billing.Book) error { return b.CorrectMoveIn(in) })
}
