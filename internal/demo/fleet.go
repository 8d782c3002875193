package demo

import (
	"context"
	"fmt"
	"math/rand/v2"

	"meterbook/internal/billing"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
	"meterbook/internal/service"
)

const (
	// chunk is how many contracts a transaction adds, which bounds the memory.
	chunk                = 250
	contractsPerCustomer = 5
	copierClasses        = 8
)

var (
	places = []string{"Alder", "Birch", "Cedar", "Elm", "Hazel", "Juniper", "Linden", "Maple", "Rowan", "Spruce", "Willow"}
	trades = []string{"Dental", "Law", "Realty", "Academy", "Clinic", "Freight", "Insurance"}
)

// Copiers fills an empty database with monthly two-meter contracts. Each has some months of paid
// invoices behind it, and one period that is read and falls due today. A contract's usage follows from
// its number alone, so the bill is the same on any day. Progress is told how many contracts are stored.
func Copiers(ctx context.Context, svc *service.Service, contracts, months int, progress func(done int)) error {
	if _, err := start(ctx, svc, "UTC"); err != nil {
		return err
	}
	model, _, err := addCopier(ctx, svc)
	if err != nil {
		return err
	}
	classIDs := make([]rental.ID, copierClasses)
	for i := range classIDs {
		speed := fmt.Sprint(20 + 10*i)
		class, err := svc.CreateProductClass(ctx, rental.ProductClassInput{Code: "CP" + speed, Name: "Copier, " + speed + " pages a minute",
			Terms: rental.RentTerms{Rates: []rental.ClassRate{{Unit: calc.Month, Count: 1, Price: whole(200 + 40*i)}}}}, nil)
		if err != nil {
			return err
		}
		classIDs[i] = class.ID
	}
	due := svc.Now().Date(rental.NewCompany().Zone())
	acquired := midnight(due.AddMonths(-months - 1))
	for first := 0; first < contracts; first += chunk {
		var units []rental.EquipmentInput
		for n := first; n < min(first+chunk, contracts); n++ {
			units = append(units, rental.EquipmentInput{
				UnitNumber: fmt.Sprintf("CP-%06d", n+1), Serial: fmt.Sprintf("QX%07d", n+1), ModelID: &model, AcquiredAt: &acquired,
				ProductClassID: &classIDs[n/3%copierClasses],
			})
		}
		if err := svc.Seed(ctx, offices(first, len(units)), units, func(b *billing.Book, customers, units []rental.ID) error {
			return copierHistory(b, customers, units, first, due, months)
		}); err != nil {
			return err
		}
		progress(first + len(units))
	}
	return svc.Analyze(ctx)
}

func midnight(day calc.Date) rental.Time { return rental.TimeOf(day.Start(rental.NewCompany().Zone())) }

// offices invents the customers of some contracts.
func offices(firstContract, contracts int) (customers []rental.CustomerInput) {
	for n := firstContract / contractsPerCustomer; n*contractsPerCustomer < firstContract+contracts; n++ {
		place := places[n%len(places)]
		customers = append(customers, rental.CustomerInput{
			Name: fmt.Sprintf("%s %s %d", place, trades[n%len(trades)], n+1), Address: fmt.Sprintf("%d %s Street\nMillbrook, TX 75999", 1+n%900, place),
		})
	}
	return customers
}

func copierHistory(b *billing.Book, customers, units []rental.ID, first int, due calc.Date, months int) (err error) {
	b.Now = midnight(due.AddMonths(-months - 1))
	contracts := make([]*rental.Contract, len(units))
	for i := range units {
		mode := calc.Enhanced
		if (first+i)%4 == 3 {
			mode = calc.Standard
		}
		// The anchor keeps today a bill date even when earlier months are too short to have its day.
		if contracts[i], err = open(b, rental.ContractInput{
			Kind: rental.Recurring, CustomerID: customers[i/contractsPerCustomer],
			Terms: rental.ContractTermsInput{MeterBillingMode: &mode, BaseInAdvance: new(false), BillingAnchor: &due},
			Lines: []rental.ContractLineInput{{EquipmentID: &units[i], BaseCharge: whole(89 + (first+i)%5*30), SalesAccount: "4100"}},
		}, nil); err != nil {
			return err
		}
	}
	for ago := months; ago >= 0; ago-- {
		day := due.AddMonths(-ago)
		b.Now = midnight(day)
		for i, c := range contracts {
			if err := copierMonth(b, c, first+i, ago); err != nil {
				return err
			}
			if ago > 0 {
				if err := b.BillThrough(c.ID, day); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// copierMonth pays the last invoice and reads both meters. One contract in twenty is a month behind.
func copierMonth(b *billing.Book, c *rental.Contract, n, ago int) error {
	if ago > 0 || n%20 != 0 {
		if err := pay(b, c, "Bank transfer"); err != nil {
			return err
		}
	}
	habit, month := rand.New(rand.NewPCG(uint64(n), 0)), rand.New(rand.NewPCG(uint64(n), uint64(ago)+1))
	for i, usual := range []int{2000 + habit.IntN(11000), 300 + habit.IntN(1700)} {
		if err := advance(b, *b.MetersOf(c.ID)[i].MeterID, whole(usual*(75+month.IntN(51))/100), rental.FromImport); err != nil {
			return err
		}
	}
	return nil
}

// Rentals adds excavators that went out ten days ago at 1,000 hours, each on a contract of its own,
// to a database that Copiers has filled. It gives their unit numbers, which start with the prefix.
func Rentals(ctx context.Context, svc *service.Service, prefix string, count int) (numbers []string, err error) {
	excavator := classes[0]
	excavator.code = prefix
	class, err := excavator.add(ctx, svc)
	if err != nil {
		return nil, err
	}
	out := svc.Now() - 10*rental.Day
	for first := 0; first < count; first += chunk {
		var units []rental.EquipmentInput
		for n := first; n < min(first+chunk, count); n++ {
			numbers = append(numbers, fmt.Sprintf("%s-%06d", prefix, n+1))
			units = append(units, rental.EquipmentInput{
				UnitNumber: numbers[n], ProductClassID: &class.ID, AcquiredAt: &out, Meters: []rental.MeterInput{{Kind: rental.Hours, Original: whole(1000)}},
			})
		}
		if err := svc.Seed(ctx, offices(first, len(units)), units, func(b *billing.Book, customers, units []rental.ID) (err error) {
			b.Now = out
			for i := 0; i < len(units) && err == nil; i++ {
				_, err = open(b, rental.ContractInput{
					Kind: rental.Rental, CustomerID: customers[i/contractsPerCustomer], Lines: []rental.ContractLineInput{{EquipmentID: &units[i]}},
				}, nil)
			}
			return err
		}); err != nil {
			return nil, err
		}
	}
	return numbers, nil
}
