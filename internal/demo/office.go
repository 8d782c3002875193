package demo

import (
	"fmt"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// year is a recurring contract whose twelfth month ended some days ago, and is not billed yet.
type year struct {
	*deal
	end calc.Date
}

// billDate gives the day after a month of the year. Month 0 is its start.
func (y year) billDate(month int) calc.Date { return y.end.AddMonths(month - 12) }

func (s *story) recurring(customer, endedDaysAgo int, in rental.ContractInput) year {
	y := year{end: s.day(endedDaysAgo)}
	in.Kind, in.CustomerID = rental.Recurring, s.customers[customer]
	in.Terms = rental.ContractTermsInput{MeterBillingMode: new(calc.Enhanced), BillingAnchor: &y.end}
	in.Details.EndsOn, in.Details.RenewMonths = new(y.billDate(24).AddDays(-1)), new(12)
	y.deal = s.open(s.on(y.billDate(0), 9), in, nil)
	for month := range 12 {
		s.bill(y.deal, s.on(y.billDate(month), 10))
		s.pay(y.deal, s.on(y.billDate(month).AddDays(18+s.dice.IntN(9)), 10))
	}
	return y
}

func (s *story) copier(n, base int, meters ...rental.ContractMeterInput) rental.ContractLineInput {
	return rental.ContractLineInput{EquipmentID: new(s.units[fmt.Sprint("CP-700", n)]), BaseCharge: whole(base), SalesAccount: "4100", Meters: meters}
}

// readMonthly reads each mono and colour meter of a contract for its first months, at about their usual usage.
func (s *story) readMonthly(y year, months, mono, colour int) {
	for month := 1; month <= months; month++ {
		s.at(s.on(y.billDate(month), -8), func() error {
			for _, m := range s.book.MetersOf(y.ID) {
				if m.IsPool() {
					continue
				}
				usual := map[string]int{"Mono": mono, "Colour": colour}[m.Name]
				if err := advance(s.book, *m.MeterID, whole(usual*(70+s.dice.IntN(61))/100), rental.FromCustomer); err != nil {
					return err
				}
			}
			return nil
		})
	}
}

func (s *story) copierContracts() {
	colour := rental.ContractMeterInput{Name: new("Colour"), RatePlanID: s.plans[colourPlan]}

	tiered := s.recurring(lawFirm, 1, rental.ContractInput{Lines: []rental.ContractLineInput{s.copier(1, 189)}})
	s.readMonthly(tiered, 12, 12500, 1400)
	s.at(s.on(tiered.billDate(5).AddDays(9), 14), func() error {
		_, err := s.book.Grant(rental.ServiceCreditInput{ContractMeterID: s.book.MetersOf(tiered.ID)[0].ID, Units: whole(1500), Note: "Test prints after a repair"})
		return err
	})

	member := rental.ContractMeterInput{Name: new("Mono"), Pool: new("All mono")}
	largeFormat := member
	largeFormat.Weight = new(number("1.5"))
	s.readMonthly(s.recurring(school, 1, rental.ContractInput{
		Details: rental.ContractDetailsInput{Category: new("Schools")},
		Pools:   []rental.ContractMeterInput{{Name: member.Pool, RatePlanID: s.plans[poolPlan]}},
		Lines:   []rental.ContractLineInput{s.copier(2, 149, member, colour), s.copier(3, 149, member, colour), s.copier(5, 219, largeFormat, colour)},
	}), 12, 7000, 600)

	minimum := rental.ContractMeterInput{Name: new("Mono"), RatePlanID: s.plans[minimumPlan]}
	s.readMonthly(s.recurring(clinic, 2, rental.ContractInput{Lines: []rental.ContractLineInput{s.copier(4, 129, minimum, colour)}}), 12, 9800, 450)

	// The last reading has not come in, so the billing run lists this one as an exception.
	s.readMonthly(s.recurring(realty, 3, rental.ContractInput{Lines: []rental.ContractLineInput{s.copier(6, 169)}}), 11, 5200, 2100)

	corrected := s.recurring(freight, 2, rental.ContractInput{Lines: []rental.ContractLineInput{s.copier(7, 139)}})
	s.readMonthly(corrected, 12, 6400, 300)
	s.at(s.on(corrected.billDate(10).AddDays(4), 11), func() error {
		wrong := s.book.ReadingAt(*s.book.MetersOf(corrected.ID)[0].MeterID, s.book.Now)
		_, err := s.book.Correct(rental.ReadingCorrectInput{ReadingID: wrong.ID, Value: new(wrong.Value.Sub(whole(900))), Note: "Two digits were swapped."})
		return err
	})
}

var supportTasks = []string{"Clear a paper jam", "Set up a new workstation", "Restore a shared folder"}

func (s *story) supportContract() {
	details := rental.ContractDetailsInput{Category: new("Support")}
	y := s.recurring(freight, 1, rental.ContractInput{Details: details, Lines: []rental.ContractLineInput{{
		Description: new("Help desk and on-site support"), BaseCharge: whole(850), SalesAccount: "4200",
		Meters: []rental.ContractMeterInput{{Name: new("Support time"), Labour: true, RatePlanID: s.plans[supportPlan]}},
	}}})
	for n, day := 1, y.billDate(0).AddDays(2); day < s.day(0); n, day = n+1, day.AddDays(3+s.dice.IntN(8)) {
		minutes := whole(15 * (3 + s.dice.IntN(16)))
		s.at(s.on(day, 16), func() error {
			_, err := s.book.RecordLabour(rental.LabourInput{
				ContractMeterID: s.book.MetersOf(y.ID)[0].ID, WorkOrder: fmt.Sprint("WO-", 5000+n), Minutes: &minutes,
				Technician: fmt.Sprint("Technician ", 1+n%2), Task: supportTasks[n%len(supportTasks)],
			})
			return err
		})
	}
}
