package demo

import (
	"fmt"
	"strings"

	"github.com/shopspring/decimal"

	"meterbook/internal/billing"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

var sites = []string{"Lot 14, Prairie View Estates", "Highway 9 overpass", "Millbrook water works", "220 Harbor Drive", "Old mill, Canal Street", "County fairground"}

// hire describes a rental of some units.
func (s *story) hire(customer int, dueBack rental.Time, units ...string) rental.ContractInput {
	in := rental.ContractInput{Kind: rental.Rental, CustomerID: s.customers[customer], Details: rental.ContractDetailsInput{
		SiteAddress: &sites[s.dice.IntN(len(sites))], PONumber: new(fmt.Sprint("PO-", 10000+s.dice.IntN(90000))), DueBackAt: &dueBack,
	}}
	for _, number := range units {
		in.Lines = append(in.Lines, rental.ContractLineInput{EquipmentID: new(s.units[number])})
	}
	return in
}

func (s *story) read(unit string, at rental.Time, used int) {
	s.at(at, func() error { return advance(s.book, s.meters[unit], whole(used), rental.FromTelematics) })
}

// inYardSince says for how many days a unit has been needed by openRentals. EX-1001 has no
// earlier rental, so that its meter out is a round number.
var inYardSince = map[string]int{
	"EX-1001": 400, "EX-1002": 57, "EX-1004": 33, "SK-2001": 18, "SK-2002": 22, "SK-2003": 14, "BL-3001": 8, "TR-0077": 11, "TR-0078": 6, "GN-4001": 8,
	"BL-3002": 37, "TR-0079": 64,
}

// pastRentals sends each machine out and back through the year.
func (s *story) pastRentals() {
	for _, m := range machines {
		for out := 365 - s.dice.IntN(20); ; {
			days := []int{2, 3, 5, 7, 10, 14, 14, 21, 26, 27}[s.dice.IntN(10)]
			if out-days <= inYardSince[m.number] {
				break
			}
			s.pastRental(m.number, out, days)
			out -= days + 2 + s.dice.IntN(14)
		}
	}
}

func (s *story) pastRental(unit string, daysAgo, days int) {
	customer, back := s.dice.IntN(builders), s.ago(daysAgo-days, 8)-rental.Time(s.dice.IntN(60))*60
	in := s.hire(customer, s.ago(daysAgo-days, 8), unit)
	if customer%3 == 0 {
		in.Terms.DamageWaiverPercent = new(whole(12))
	}
	d := s.open(s.ago(daysAgo, 8), in, nil)

	used := decimal.New(int64(days*(40+s.dice.IntN(45))), -1)
	if strings.HasPrefix(unit, "TR") {
		used = whole(days * (50 + s.dice.IntN(60)))
	}
	fuel := whole(max(s.dice.IntN(40)-22, 0))
	s.at(back, func() error {
		line := rental.ReturnLineInput{MeterIn: new(s.book.Meters[s.meters[unit]].Current.Add(used)), Fuel: &fuel}
		_, err := s.book.Return(rental.ReturnInput{ContractID: &d.ID, Lines: []rental.ReturnLineInput{line}}, billing.ByReturn)
		return err
	})
	wait := 3 + s.dice.IntN(30)
	if customer == ironwood {
		wait += 75 // so that the balances have some age
	}
	s.pay(d, back+rental.Time(wait)*rental.Day)
}

// openRentals are the cases that a clerk meets today.
func (s *story) openRentals() {
	s.secondMonth("EX-1001", bramble, calc.Standard)
	s.secondMonth("EX-1002", caprock, calc.Enhanced)

	// Due a cycle bill, and read for it.
	s.open(s.ago(30, 8), s.hire(granite, s.ago(-26, 8), "EX-1004"), nil)
	s.read("EX-1004", s.ago(16, 17), 96)
	s.read("EX-1004", s.ago(2, 8), 91)

	// Overdue.
	s.open(s.ago(9, 8), s.hire(ironwood, s.ago(2, 8), "TR-0077"), &rental.TenderInput{Amount: new(whole(500)), Method: "Card"})
	s.read("TR-0077", s.ago(4, 17), 540)
	s.open(s.ago(4, 9), s.hire(foxglove, s.ago(-3, 9), "TR-0078"), nil)

	// Its hour meter failed and was replaced.
	s.open(s.ago(16, 8), s.hire(dovetail, s.ago(-5, 8), "SK-2001"), nil)
	s.at(s.ago(9, 11), func() error {
		meter := s.book.Meters[s.meters["SK-2001"]]
		_, err := s.book.ReplaceMeter(rental.MeterReplacementInput{MeterID: meter.ID, MeterOutEnd: meter.Current.Add(whole(52)), Note: "The display had cracked."})
		return err
	})
	s.read("SK-2001", s.ago(2, 17), 61)

	s.exchanged()

	// The first one's difference waits for its next invoice. The second has had that invoice.
	s.lateOffRent("BL-3002", caprock, 35, 86)
	d := s.lateOffRent("TR-0079", granite, 62, 940)
	s.read("TR-0079", s.ago(6, 8), 1710)
	s.bill(d, s.ago(6, 12))

	// Two lines, one of them billed by shift.
	s.open(s.ago(6, 7), s.hire(kestrel, s.ago(-1, 7), "BL-3001", "GN-4001"), &rental.TenderInput{Amount: new(whole(750)), Method: "Card"})
	s.read("GN-4001", s.ago(1, 17), 70)

	s.at(s.now, func() error {
		_, err := s.book.Create(s.hire(bramble, s.ago(-8, 8), "EX-1005"))
		return err
	})
}

// secondMonth is the example of the billing rules: 195 hours in the first month, which is invoiced
// and paid. For some days more a return costs exactly two months' rent, whatever their lengths.
func (s *story) secondMonth(unit string, customer int, mode calc.MeterBillingMode) {
	out := s.day(54)
	in := s.hire(customer, s.on(out.AddMonths(2), 8), unit)
	in.Terms = rental.ContractTermsInput{MeterBillingMode: &mode, Cycle: new(rental.Monthly)}
	d := s.open(s.on(out, 8), in, &rental.TenderInput{Amount: new(whole(1000)), Method: "Card"})
	s.read(unit, s.on(out.AddDays(14), 17), 92)
	s.read(unit, s.on(out.AddMonths(1), 8), 103)
	s.bill(d, s.on(out.AddMonths(1), 12))
	s.pay(d, s.on(out.AddMonths(1).AddDays(12), 10))
}

// exchanged broke down, stood idle for a day, and was swapped for another unit.
func (s *story) exchanged() {
	d := s.open(s.ago(20, 8), s.hire(heron, s.ago(-7, 8), "SK-2002"), nil)
	s.at(s.ago(12, 10), func() error {
		line := s.book.LinesOf(d.ID)[0].ID
		if _, err := s.book.SetOffRent(rental.OffRentSetInput{
			LineID: line, From: s.ago(13, 10), To: new(s.book.Now), Percent: whole(100), Reason: "Hydraulic leak",
		}); err != nil {
			return err
		}
		_, err := s.book.Exchange(rental.EquipmentExchangeInput{
			LineID: line, EquipmentID: new(s.units["SK-2003"]), NeedsRepair: true,
			MetersIn: []rental.CountInput{{Value: s.book.Meters[s.meters["SK-2002"]].Current.Add(whole(44))}},
		})
		return err
	})
	s.read("SK-2003", s.ago(3, 17), 58)
}

// lateOffRent stood idle for 15 days of its first 28, and the call was keyed after they were billed.
// The 13 days that are left cost two weeks' rent, and include only two weeks' usage.
func (s *story) lateOffRent(unit string, customer, daysAgo, used int) *deal {
	billed := daysAgo - 28
	d := s.open(s.ago(daysAgo, 8), s.hire(customer, s.ago(-14, 8), unit), nil)
	s.read(unit, s.ago(billed, 8), used)
	s.bill(d, s.ago(billed, 12))
	s.at(s.ago(billed-4, 10), func() error {
		_, err := s.book.SetOffRent(rental.OffRentSetInput{
			LineID: s.book.LinesOf(d.ID)[0].ID, From: s.ago(billed+18, 8), To: new(s.ago(billed+3, 8)), Percent: whole(100), Reason: "Site closed",
		})
		return err
	})
	return d
}
