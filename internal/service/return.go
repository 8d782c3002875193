package service

import (
	"context"

	"meterbook/db"
	"meterbook/internal/billing"
	"meterbook/internal/rental"
	"meterbook/internal/view"
)

// ReturnRental brings a rental's lines back and bills them to their end.
func (s *Service) ReturnRental(ctx context.Context, in rental.ReturnInput, key *string) (*rental.RentalReturn, error) {
	return s.end(ctx, "rentalReturn", billing.ByReturn, in, key)
}

// TerminateContract ends a recurring contract early.
func (s *Service) TerminateContract(ctx context.Context, in rental.ReturnInput, key *string) (*rental.RentalReturn, error) {
	return s.end(ctx, "contractTerminate", billing.ByTermination, in, key)
}

// EndLines ends some lines of a recurring contract.
func (s *Service) EndLines(ctx context.Context, in rental.ReturnInput, key *string) (*rental.RentalReturn, error) {
	return s.end(ctx, "contractLineEnd", billing.ByLineEnd, in, key)
}

func (s *Service) end(
	ctx context.Context, action string, how billing.Ending, in rental.ReturnInput, key *string,
) (*rental.RentalReturn, error) {
	return edit(ctx, s, action, key, in, wantForReturn(in), func(b *billing.Book) (*rental.RentalReturn, error) {
		return b.Return(in, how)
	})
}

// PreviewReturn shows what a return, a termination or the end of some lines would bill.
// The answer's view is given the rows that it loads.
func (s *Service) PreviewReturn(ctx context.Context, v *view.View, in rental.ReturnInput, betterRates bool) (*rental.RentalReturn, error) {
	how := billing.InPreview
	if betterRates {
		how = billing.InAdvisedPreview
	}
	return peek(ctx, s, wantForReturn(in), func(b *billing.Book) (*rental.RentalReturn, error) {
		v.Borrow(b)
		return b.Return(in, how)
	})
}

func wantForReturn(in rental.ReturnInput) db.Want {
	want := db.Want{Contracts: given(in.ContractID), Since: since(in.InAt), SaleItems: saleItemsOf(in.Fees)}
	for _, l := range in.Lines {
		if l.LineID == nil {
			want.Units = append(want.Units, given(l.UnitNumber)...)
		} else if in.ContractID == nil {
			want.Lines = append(want.Lines, *l.LineID)
		}
	}
	return want
}
