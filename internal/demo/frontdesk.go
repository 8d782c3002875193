package demo

import (
	"context"
	"fmt"

	"meterbook/internal/rental"
	"meterbook/internal/service"
)

const sampleTerms = `These terms are a sample, and are not legal advice. Replace them with your own under Settings.
1. Rent runs from the time out until the equipment is back in our yard, or you have a call-off reference from us.
2. Check oil, coolant and tire pressure daily. Stop using anything that seems unsafe, and call us.
3. You are responsible for loss and damage. If you took the damage waiver, we waive accidental damage, but not theft or misuse.
4. Return the equipment clean and with a full tank, or we bill the cleaning and the fuel.`

// frontDesk adds what the counter knows of some customers, the week's reservations, and the open rentals' agreements.
func (s *story) frontDesk(ctx context.Context, svc *service.Service) error {
	if _, err := svc.UpdateCompany(ctx, rental.CompanyUpdateInput{AgreementTerms: new(sampleTerms)}, nil); err != nil {
		return fmt.Errorf("inventing the terms of hire: %w", err)
	}
	for _, change := range s.customerDetails() {
		if _, err := svc.UpdateCustomer(ctx, change, nil); err != nil {
			return fmt.Errorf("inventing a customer's details: %w", err)
		}
	}
	if err := s.reservations(ctx, svc); err != nil {
		return fmt.Errorf("inventing a reservation: %w", err)
	}
	if err := s.agreements(ctx, svc); err != nil {
		return fmt.Errorf("inventing an agreement: %w", err)
	}
	return nil
}

func (s *story) customerDetails() []rental.CustomerUpdateInput {
	return []rental.CustomerUpdateInput{
		{
			CustomerID: s.customers[bramble], Contact: new("Site office"),
			DamageWaiverPercent: new(whole(12)), Notes: new("Every hire needs a PO number."),
		},
		{CustomerID: s.customers[granite], Contact: new("Fleet desk"), DiscountPercent: new(whole(5))},
		{CustomerID: s.customers[heron], Contact: new("Yard foreman"), CreditLimit: new(whole(15000))},
		{CustomerID: s.customers[ironwood], Contact: new("Accounts payable"), CreditHold: new("Late invoices, and a truck overdue")},
	}
}

func (s *story) reservations(ctx context.Context, svc *service.Service) error {
	class := func(id *rental.ID, quantity int) rental.ContractLineInput {
		return rental.ContractLineInput{ProductClassID: id, Quantity: new(whole(quantity))}
	}
	classOf := func(unit string) *rental.ID { return s.book.Equipment[s.units[unit]].ClassID }
	for _, r := range []struct {
		customer, inDays, days int
		line                   rental.ContractLineInput
	}{
		{caprock, 0, 3, rental.ContractLineInput{UnitNumber: new("GN-4002")}},
		{dovetail, 2, 14, class(&s.frames.ID, 120)},
		{foxglove, 4, 5, class(classOf("GN-4001"), 2)},
	} {
		out := s.ago(-r.inDays, 14)
		in := s.hire(r.customer, out+rental.Time(r.days)*rental.Day)
		in.Lines = []rental.ContractLineInput{r.line}
		draft, err := svc.CreateContract(ctx, in, nil)
		if err != nil {
			return err
		}
		if _, err := svc.Reserve(ctx, rental.ContractReserveInput{ContractID: draft.ID, OutAt: &out}, nil); err != nil {
			return err
		}
	}
	return nil
}

// agreements signs one on the screen, and leaves another for ink.
func (s *story) agreements(ctx context.Context, svc *service.Service) error {
	contractOf := func(unit string) rental.ID {
		for _, p := range s.book.Placements {
			if p.EquipmentID == s.units[unit] && p.InAt == nil {
				return p.ContractID
			}
		}
		return 0
	}
	scrawl := [][]int{{40, 150, 70, 50, 95, 145, 130, 90, 160, 140, 200, 95, 235, 135, 330, 110}, {60, 165, 340, 150}}
	signing := rental.AgreementSignInput{ContractID: contractOf("EX-1001"), SignerName: "Sample signature", Strokes: scrawl}
	if _, err := svc.SignAgreement(ctx, signing, nil); err != nil {
		return err
	}
	_, err := svc.ReissueAgreement(ctx, contractOf("BL-3001"), nil)
	return err
}
