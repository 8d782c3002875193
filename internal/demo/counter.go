package demo

import (
	"context"

	"meterbook/internal/billing"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
	"meterbook/internal/service"
)

// The counter's trade beyond plain machine hires: counted items, goods and services, discounts and a call-off.

const calledOffUnit = "PC-5001"

var saleItems = []rental.SaleItemInput{
	{Code: "DEL", Name: "Delivery", Price: whole(95), SalesAccount: "4310"},
	{Code: "PICK", Name: "Pick-up", Price: whole(95), SalesAccount: "4310"},
	{Code: "CLEAN", Name: "Cleaning, an hour", Price: whole(60), SalesAccount: "4320"},
	{Code: "GREASE", Name: "Grease, 14 oz tube", Price: number("8.75"), SalesAccount: "4330"},
}

// smallTools adds the price list and two more classes, and describes the one unit that they have.
func (s *story) smallTools(ctx context.Context, svc *service.Service) (unit rental.EquipmentInput, err error) {
	for _, item := range saleItems {
		if _, err := svc.CreateSaleItem(ctx, item, nil); err != nil {
			return unit, err
		}
	}
	rate := func(unit calc.RateUnit, count, price int) rental.ClassRate {
		return rental.ClassRate{Unit: unit, Count: count, Price: whole(price)}
	}
	s.frames, err = svc.CreateProductClass(ctx, rental.ProductClassInput{
		Code: "FR", Name: "Scaffold frame, 5 ft", Owned: new(240),
		Terms: rental.RentTerms{Rates: []rental.ClassRate{rate(calc.Week, 1, 6), rate(calc.Week, 4, 18)}, ReplacementPrice: new(whole(85)), SalesAccount: "4050"},
	}, nil)
	if err != nil {
		return unit, err
	}
	compactors, err := svc.CreateProductClass(ctx, rental.ProductClassInput{
		Code: "PC", Name: "Plate compactor",
		Terms: rental.RentTerms{Rates: []rental.ClassRate{rate(calc.Day, 1, 85), rate(calc.Week, 1, 260), rate(calc.Week, 4, 690)}, SalesAccount: "4050"},
	}, nil)
	if err != nil {
		return unit, err
	}
	return rental.EquipmentInput{UnitNumber: calledOffUnit, ProductClassID: &compactors.ID}, nil
}

func sold(item rental.SaleItemInput, quantity int) []rental.FeeInput {
	return []rental.FeeInput{{Description: &item.Name, Price: &item.Price, Quantity: whole(quantity), SalesAccount: item.SalesAccount}}
}

func (s *story) counterTrade() {
	s.book.Classes[s.frames.ID] = s.frames
	delivery, grease := saleItems[0], saleItems[3]

	// Forty frames, of which 25 came back after a week.
	in := s.hire(dovetail, s.ago(-16, 8))
	in.Lines, in.Fees = []rental.ContractLineInput{{ProductClassID: &s.frames.ID, Quantity: new(whole(40))}}, sold(delivery, 1)
	frames := s.open(s.ago(12, 8), in, nil)
	s.at(s.ago(5, 8), func() error {
		part := rental.ReturnLineInput{LineID: &s.book.LinesOf(frames.ID)[0].ID, Returned: new(25)}
		_, err := s.book.Return(rental.ReturnInput{Lines: []rental.ReturnLineInput{part}}, billing.ByReturn)
		return err
	})

	// Past its due time, but called off after two days and waiting to be picked up.
	in = s.hire(foxglove, s.ago(1, 8))
	in.Lines = []rental.ContractLineInput{{UnitNumber: new(calledOffUnit), DiscountPercent: new(whole(10))}}
	compactor := s.open(s.ago(4, 8), in, nil)
	s.at(s.ago(2, 8), func() error {
		_, err := s.book.CallOff(rental.CallOffInput{ContractID: compactor.ID, Note: "Inside the north gate."})
		return err
	})

	s.at(s.ago(1, 10), func() error {
		return s.book.Sell(rental.SaleInput{CustomerID: s.customers[caprock], Fees: sold(grease, 6), Payment: &rental.TenderInput{Method: "Cash"}})
	})
}
