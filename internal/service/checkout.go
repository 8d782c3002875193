package service

import (
	"context"
	"time"

	"meterbook/db"
	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// OpenContract sends a draft out, and stores its agreement.
func (s *Service) OpenContract(ctx context.Context, in rental.ContractOpenInput, key *string) (*rental.CheckedContract, error) {
	if in.MoveIn != nil {
		return s.moveContractIn(ctx, in, key)
	}
	want, warn := s.wantForOpening(in), openingChecks(0)
	opened, err := editWith(ctx, s, "contractOpen", key, in, want, func(w *work, b *billing.Book) (*rental.CheckedContract, error) {
		c, err := b.Open(in)
		if err != nil {
			return nil, err
		}
		warnings, err := w.heed(warn, b, c, in.Confirm)
		if err != nil {
			return nil, err
		}
		_, err = w.issueAgreement(b, c, 1)
		return &rental.CheckedContract{Contract: c, MoveInNotes: b.Notes, CheckOutWarnings: warnings}, err
	})
	return opened, s.withOtherDoubts(ctx, err, want, warn, func(b *billing.Book) (*rental.Contract, error) {
		in.Confirm = true
		return b.Open(in)
	})
}

// moveContractIn opens a contract that went out under another system. It is too late to warn of anything.
func (s *Service) moveContractIn(ctx context.Context, in rental.ContractOpenInput, key *string) (*rental.CheckedContract, error) {
	if err := needBilling(ctx, "moveIn", "Opening balances set what is billed"); err != nil {
		return nil, err
	}
	return edit(ctx, s, "contractOpen", key, in, s.wantForOpening(in), func(b *billing.Book) (*rental.CheckedContract, error) {
		c, err := b.Open(in)
		return &rental.CheckedContract{Contract: c, MoveInNotes: b.Notes}, err
	})
}

func (s *Service) wantForOpening(in rental.ContractOpenInput) db.Want {
	// A recurring contract starts at a midnight, which in any zone is within two days before this.
	start := s.Now()
	if in.StartsOn != nil {
		start = rental.TimeOf(in.StartsOn.Start(time.UTC))
	}
	want := db.Want{Contracts: ids{in.ContractID}, LineUnits: true, Catalog: true, Since: max(since(&start, in.OutAt)-2*rental.Day, 1)}
	return withUnits(want, in.Units)
}

// lineAction is one that may send a unit out on a line. Confirm accepts its doubtful readings.
type lineAction func(b *billing.Book, confirm bool) (*rental.ContractLine, error)

// editLine runs such an action under a check of its contract.
func (s *Service) editLine(
	ctx context.Context, action string, key *string, input any, want db.Want, warn check, confirm bool, act lineAction,
) (*rental.ContractLine, error) {
	line, err := editWith(ctx, s, action, key, input, want, func(w *work, b *billing.Book) (*rental.ContractLine, error) {
		l, err := act(b, confirm)
		if err == nil {
			_, err = w.heed(warn, b, b.Contracts[l.ContractID], confirm)
		}
		return l, err
	})
	return line, s.withOtherDoubts(ctx, err, want, warn, func(b *billing.Book) (*rental.Contract, error) {
		l, err := act(b, true)
		if err != nil {
			return nil, err
		}
		return b.Contracts[l.ContractID], nil
	})
}
