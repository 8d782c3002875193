package demo

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"meterbook/internal/access"
	"meterbook/internal/billing"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
	"meterbook/internal/service"
)

// The customers, by their place in the list below. The builders come first.
const (
	bramble = iota
	caprock
	dovetail
	foxglove
	granite
	heron
	ironwood
	kestrel
	builders
	lawFirm = iota - 1
	school
	clinic
	realty
	freight
)

var customerNames = []string{
	"Bramble & Stone Builders", "Caprock Paving", "Dovetail Homes", "Foxglove Landscaping", "Granite Fork Utilities", "Heron Bay Marine Works",
	"Ironwood Demolition", "Peña Kestrel Roofing", "Quill & Larch Law", "Millbrook Day School", "Tamarack Family Clinic", "Sorrel Realty", "Waypost Freight",
}

// machines gives each rental unit's count a year ago. The part of a number before the dash is its class.
var machines = []struct {
	number string
	count  int
}{
	{"EX-1001", 1200}, {"EX-1002", 2310}, {"EX-1003", 640}, {"EX-1004", 3105}, {"EX-1005", 88},
	{"SK-2001", 1475}, {"SK-2002", 930}, {"SK-2003", 2210}, {"BL-3001", 715}, {"BL-3002", 1120},
	{"TR-0077", 48210}, {"TR-0078", 61455}, {"TR-0079", 22870}, {"GN-4001", 5230}, {"GN-4002", 3890},
}

const copiers = 7

// story is the sample business's past. Its steps are written by subject and played in order of time,
// so that invoice numbers follow their dates.
type story struct {
	book      *billing.Book
	now       rental.Time
	customers []rental.ID
	units     map[string]rental.ID
	meters    map[string]rental.ID
	plans     map[string]*rental.ID
	frames    *rental.ProductClass
	dice      *rand.Rand
	steps     []step
}

type step struct {
	at  rental.Time
	act func() error
}

// Business fills an empty database with a rental yard that also leases copiers and sells support, and a year of its trade.
func Business(ctx context.Context, svc *service.Service) error {
	ctx = service.WithActor(ctx, access.Actor{Name: "sample data"})
	company, err := start(ctx, svc, "America/Chicago")
	if err != nil {
		return err
	}
	if err := splitSalesTax(ctx, svc, company); err != nil {
		return err
	}
	s := &story{now: svc.Now(), units: map[string]rental.ID{}, meters: map[string]rental.ID{}, dice: rand.New(rand.NewPCG(1, 1))}
	units, err := s.fleet(ctx, svc)
	if err != nil {
		return err
	}
	compactor, err := s.smallTools(ctx, svc)
	if err != nil {
		return err
	}
	units = append(units, compactor)
	if err := svc.Seed(ctx, sampleCustomers(), units, func(b *billing.Book, customers, _ []rental.ID) error {
		s.book, s.customers = b, customers
		for _, m := range b.Meters {
			number := b.Equipment[*m.EquipmentID].UnitNumber
			if s.units[number] = *m.EquipmentID; m.Kind != rental.Uses {
				s.meters[number] = m.ID
			}
		}
		s.pastRentals()
		s.openRentals()
		s.copierContracts()
		s.supportContract()
		s.counterTrade()
		s.accounts()
		s.cashTaken()
		return s.play()
	}); err != nil {
		return err
	}
	for _, number := range []string{"EX-1002", "EX-1003", "SK-2001", "GN-4001"} {
		in := rental.ServiceIntervalInput{MeterID: s.meters[number], Name: "Oil and filters", Every: whole(250)}
		if number == "EX-1003" {
			in.DueAtLTD = new(s.book.Meters[in.MeterID].LTD.Sub(whole(12)))
		}
		if _, err := svc.SetServiceInterval(ctx, in, nil); err != nil {
			return err
		}
	}
	if err := s.frontDesk(ctx, svc); err != nil {
		return err
	}
	if err := sampleFeed(ctx, svc); err != nil {
		return err
	}
	if err := sampleWebhook(ctx, svc); err != nil {
		return err
	}
	if err := sampleMail(ctx, svc); err != nil {
		return err
	}
	return s.keepBooks(ctx, svc)
}

func sampleCustomers() []rental.CustomerInput {
	customers := make([]rental.CustomerInput, len(customerNames))
	for i, name := range customerNames {
		customers[i] = rental.CustomerInput{
			Name: name, Address: fmt.Sprintf("%d %s Street\nMillbrook, TX 75999", 120+i*37, places[i%len(places)]),
			Email: fmt.Sprintf("accounts@customer%d.example", i+1), Phone: fmt.Sprintf("(214) 555-01%02d", 10+i), TaxExempt: i == school,
		}
	}
	customers[school].ExemptionCertificate = new("SAMPLE-01-339")
	return customers
}

// fleet adds the price list, and describes the units that are priced by it.
func (s *story) fleet(ctx context.Context, svc *service.Service) (units []rental.EquipmentInput, err error) {
	acquired := s.now - 400*rental.Day
	for _, c := range classes {
		added, err := c.add(ctx, svc)
		if err != nil {
			return nil, err
		}
		for _, m := range machines {
			if code, serial, _ := strings.Cut(m.number, "-"); code == c.code {
				units = append(units, rental.EquipmentInput{
					UnitNumber: m.number, Serial: "LK" + code + "5" + serial, ProductClassID: &added.ID, AcquiredAt: &acquired,
					Meters: []rental.MeterInput{{Kind: c.kind, Digits: new(6), Current: new(whole(m.count))}},
				})
			}
		}
	}
	model, plans, err := addCopier(ctx, svc)
	s.plans = plans
	for n := 1; n <= copiers; n++ {
		units = append(units, rental.EquipmentInput{UnitNumber: fmt.Sprint("CP-700", n), Serial: fmt.Sprint("QX700", n), ModelID: &model, AcquiredAt: &acquired})
	}
	return units, err
}

// at adds a step, unless its time is still to come.
func (s *story) at(t rental.Time, act func() error) {
	if t <= s.now {
		s.steps = append(s.steps, step{t, act})
	}
}

func (s *story) play() error {
	slices.SortStableFunc(s.steps, func(a, b step) int { return cmp.Compare(a.at, b.at) })
	for _, step := range s.steps {
		s.book.Now = step.at
		if err := step.act(); err != nil {
			return fmt.Errorf("inventing the events of %s: %w", step.at, err)
		}
	}
	return nil
}

func (s *story) day(daysAgo int) calc.Date {
	return s.now.Date(s.book.Company.Zone()).AddDays(-daysAgo)
}

func (s *story) on(day calc.Date, hours int) rental.Time {
	return rental.TimeOf(day.Start(s.book.Company.Zone())) + rental.Time(hours)*hour
}

// ago gives an hour of an earlier day.
func (s *story) ago(days, hours int) rental.Time { return s.on(s.day(days), hours) }

// deal stands for a contract in the steps that are written before it opens.
type deal struct{ *rental.Contract }

func (s *story) open(at rental.Time, in rental.ContractInput, deposit *rental.TenderInput) *deal {
	d := &deal{}
	s.at(at, func() (err error) {
		d.Contract, err = open(s.book, in, deposit)
		return err
	})
	return d
}

func (s *story) bill(d *deal, at rental.Time) {
	s.at(at, func() error { return s.book.BillThrough(d.ID, today(s.book)) })
}

func (s *story) pay(d *deal, at rental.Time) {
	s.at(at, func() error { return pay(s.book, d.Contract, "Bank transfer") })
}
