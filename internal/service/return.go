package service

import (
	"context"

	"meterbook/db"
	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

var endingActions = map[billing.Ending]string{
	billing.ByReturn: "rentalReturn", billing.ByTermination: "contractTerminate", billing.ByLineEnd: "contractLineEnd",
}

// Return brings lines back and bills them to their end.
func (s *Service) Return(ctx context.Context, how billing.Ending, in rental.ReturnInput, key *string) (*rental.RentalReturn, error) {
	return edit(ctx, s, endingActions[how], key, in, wantForReturn(in), func(b *billing.Book) (*rental.RentalReturn, error) { return b.Return(in, how) })
}

// PreviewReturn shows what Return would bill.
func (s *Service) PreviewReturn(ctx context.Context, in rental.ReturnInput) (*rental.RentalReturn, error) {
	return peek(ctx, s, wantForReturn(in), func(b *billing.Book) (*rental.RentalReturn, error) { return b.Return(in, billing.InPreview) })
}

func wantForReturn(in rental.ReturnInput) db.Want {
	want := db.Want{Contracts: given(in.ContractID), Since: since(in.InAt)}
	for _, l := range in.Lines {
		if l.LineID == nil {
			want.Units = append(want.Units, given(l.UnitNumber)...)
		} else if in.ContractID == nil {
			want.Lines = append(want.Lines, *l.LineID)
		}
	}
	return want
}
