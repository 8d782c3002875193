package service

import (
	"context"
	"slices"
	"strings"

	"meterbook/db"
	"meterbook/internal/billing"
	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// A book holds one customer's contract, but whether that may go out depends on the rest of the business: what is
// promised to others, and what the customer owes. A check reads those and gives the warnings. It runs after the
// action has changed the book and before that is saved, under the ledger's lock, so two clerks cannot both be
// told that the last unit is free.
type check func(*db.Tx, *billing.Book, *rental.Contract) ([]rental.CheckOutWarning, error)

func allChecks(checks ...check) check {
	return func(tx *db.Tx, b *billing.Book, c *rental.Contract) (warnings []rental.CheckOutWarning, err error) {
		for _, one := range checks {
			found, err := one(tx, b, c)
			if err != nil {
				return nil, err
			}
			warnings = append(warnings, found...)
		}
		return warnings, nil
	}
}

func checkAvailability(tx *db.Tx, b *billing.Book, c *rental.Contract) ([]rental.CheckOutWarning, error) {
	var classes, units []rental.ID
	hasQuantities := false
	for _, own := range b.CommitmentsOf(c) {
		if own.ClassID != 0 {
			classes = append(classes, own.ClassID)
		}
		if own.EquipmentID != 0 {
			units = append(units, own.EquipmentID)
		}
		hasQuantities = hasQuantities || own.EquipmentID == 0
	}
	if len(classes)+len(units) == 0 {
		return nil, nil
	}
	// A unit that has gone out was free, so only a reservation can stand against it. That spares reading the fleet.
	if !c.Reserved && !hasQuantities {
		reserved, err := tx.AnyReserved(classes, units, b.Now)
		if !reserved {
			return nil, while("looking for reservations", err)
		}
	}
	fleet, err := tx.Fleet(classes, units, b.Now)
	if err != nil {
		return nil, err
	}
	return b.AvailabilityWarnings(c, fleet), nil
}

// checkCredit takes a deposit that is not in the book yet.
func checkCredit(deposit calc.Amount) check {
	return func(tx *db.Tx, b *billing.Book, c *rental.Contract) ([]rental.CheckOutWarning, error) {
		standings, err := tx.CustomerStandings(ids{c.CustomerID}, b.Now.Date(b.Company.Zone()))
		if err != nil {
			return nil, while("reading what the customer owes", err)
		}
		return b.CreditWarnings(c, standings[c.CustomerID], deposit)
	}
}

// mentionCredit is for a reservation, which takes nothing yet. A hold or a limit is only told of.
func mentionCredit(tx *db.Tx, b *billing.Book, c *rental.Contract) ([]rental.CheckOutWarning, error) {
	warnings, err := checkCredit(0)(tx, b, c)
	for i := range warnings {
		warnings[i].NeedsConfirmation, warnings[i].NeedsBillingRole = false, false
	}
	return warnings, err
}

func checkServices(tx *db.Tx, b *billing.Book, c *rental.Contract) ([]rental.CheckOutWarning, error) {
	var meters []rental.ID
	for _, m := range b.MetersOnContract(c) {
		meters = append(meters, m.ID)
	}
	if len(meters) == 0 {
		return nil, nil
	}
	intervals, err := db.IntervalsOfMeter.Rows(tx, meters)
	return b.ServiceWarnings(intervals), while("reading the service intervals", err)
}

// checkNewLine leaves credit alone until the line goes out.
func checkNewLine(tx *db.Tx, b *billing.Book, c *rental.Contract) ([]rental.CheckOutWarning, error) {
	if c.Status == rental.Draft {
		return checkAvailability(tx, b, c)
	}
	return allChecks(checkCredit(0), checkAvailability)(tx, b, c)
}

var reservationChecks = allChecks(mentionCredit, checkAvailability, checkServices)

func openingChecks(deposit calc.Amount) check {
	return allChecks(checkCredit(deposit), checkAvailability, checkServices)
}

// heed runs a check, and refuses what needs confirming unless it is confirmed. The audit trail gets what was.
func (w *work) heed(warn check, b *billing.Book, c *rental.Contract, confirmed bool) ([]rental.CheckOutWarning, error) {
	warnings, err := warn(w.tx, b, c)
	if err != nil {
		return nil, err
	}
	doubts := toConfirm(warnings)
	if len(doubts) > 0 && !confirmed {
		return nil, refusal.New(refusal.NeedsConfirmation, "confirm", "%s %s", strings.Join(doubts, " "), cure(warnings))
	}
	if slices.ContainsFunc(warnings, isForBilling) {
		if err := needBilling(w.tx.Context(), "confirm", "This sends equipment to a customer who is on hold"); err != nil {
			return nil, err
		}
	}
	b.Concessions = append(b.Concessions, doubts...)
	return warnings, nil
}

func toConfirm(warnings []rental.CheckOutWarning) (messages []string) {
	for _, warning := range warnings {
		if warning.NeedsConfirmation {
			messages = append(messages, warning.Message)
		}
	}
	return messages
}

func isForBilling(w rental.CheckOutWarning) bool { return w.NeedsBillingRole }

func cure(warnings []rental.CheckOutWarning) string {
	if slices.ContainsFunc(warnings, isForBilling) {
		return "Someone with the BILLING role can lift the hold, or confirm this."
	}
	return "Change it, or confirm it."
}

// withOtherDoubts adds to the refusal of a doubtful reading all else that the same confirm would accept, so that
// nothing is confirmed unseen. The function confirmed runs the action as if its readings had been confirmed.
func (s *Service) withOtherDoubts(
	ctx context.Context, err error, want db.Want, warn check, confirmed func(*billing.Book) (*rental.Contract, error),
) error {
	refused := refusal.From(err)
	if refused == nil || refused.Code != refusal.NeedsConfirmation || refused.Field == "confirm" {
		return err
	}
	warnings, _ := s.tryCheck(ctx, want, warn, confirmed) // if this fails, so will the confirmed action, and say why
	message := strings.Join(append([]string{refused.Message}, toConfirm(warnings)...), " ")
	return refusal.New(refused.Code, refused.Field, "%s", message)
}

// tryCheck gives the warnings of an action on a book that is thrown away.
func (s *Service) tryCheck(
	ctx context.Context, want db.Want, warn check, act func(*billing.Book) (*rental.Contract, error),
) (warnings []rental.CheckOutWarning, err error) {
	err = s.read(ctx, func(tx *db.Tx) error {
		load := func(want db.Want) (*billing.Book, error) { return tx.ReadBook(want, s.Now(), ActorOf(ctx)) }
		book, c, err := runOnBook(want, load, act)
		if err != nil {
			return err
		}
		warnings, err = warn(tx, book, c)
		return err
	})
	return warnings, err
}

// CheckOutWarnings says what a clerk should know of a check-out or a reservation that is being typed.
func (s *Service) CheckOutWarnings(ctx context.Context, in rental.CheckOutWarningsInput) ([]rental.CheckOutWarning, error) {
	want := db.Want{Contracts: given(in.ContractID), LineUnits: true, Catalog: true}
	if in.Contract != nil {
		want = wantForNewContract(*in.Contract)
	}
	warn := func(tx *db.Tx, b *billing.Book, c *rental.Contract) ([]rental.CheckOutWarning, error) {
		switch {
		case in.Reserving:
			return reservationChecks(tx, b, c)
		case in.Deposit == nil:
			return openingChecks(0)(tx, b, c)
		}
		deposit, err := b.Company.Money().Amount("deposit", *in.Deposit)
		if err != nil {
			return nil, err
		}
		return openingChecks(deposit)(tx, b, c)
	}
	return s.tryCheck(ctx, withUnits(want, in.Units), warn, func(b *billing.Book) (*rental.Contract, error) { return b.DraftAsTyped(in) })
}

func withUnits(want db.Want, units []rental.UnitAssignmentInput) db.Want {
	for _, unit := range units {
		want.Equipment = append(want.Equipment, given(unit.EquipmentID)...)
		want.Units = append(want.Units, given(unit.UnitNumber)...)
	}
	return want
}
