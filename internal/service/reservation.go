package service

import (
	"context"

	"meterbook/db"
	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// Reserve promises a draft's lines for a time, or changes that promise.
func (s *Service) Reserve(ctx context.Context, in rental.ContractReserveInput, key *string) (*rental.CheckedContract, error) {
	want := db.Want{Contracts: ids{in.ContractID}, Catalog: true}
	return editWith(ctx, s, "contractReserve", key, in, want, func(w *work, b *billing.Book) (*rental.CheckedContract, error) {
		c, err := b.Reserve(in)
		if err != nil {
			return nil, err
		}
		w.subject = "contract " + c.Number
		warnings, err := w.heed(reservationChecks, b, c, in.Confirm)
		return &rental.CheckedContract{Contract: c, CheckOutWarnings: warnings}, err
	})
}

// Unreserve makes a reservation a plain draft again.
func (s *Service) Unreserve(ctx context.Context, id rental.ID, key *string) (*rental.Contract, error) {
	input, want := map[string]any{"contractId": id}, db.Want{Contracts: ids{id}}
	return edit(ctx, s, "contractUnreserve", key, input, want, func(b *billing.Book) (*rental.Contract, error) { return b.Unreserve(id) })
}
