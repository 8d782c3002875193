package demo

import (
	"context"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
	"meterbook/internal/service"
)

// class is a product class in brief. Its prices and allowances are for a day, a week and its longest rate.
type class struct {
	code, name, account string
	longest             calc.RateUnit
	prices, included    [3]int
	kind                rental.MeterKind
	beyond              calc.MeterPrice
}

var classes = []class{
	{"EX", "Excavator, 8 t", "4010", calc.Month, [3]int{560, 1650, 4200}, [3]int{8, 40, 176}, rental.Hours, perUnit("34.09")},
	{"SK", "Skid steer loader", "4010", calc.Week, [3]int{290, 880, 2350}, [3]int{8, 40, 160}, rental.Hours, perUnit("22.00")},
	{"BL", "Boom lift, 45 ft", "4020", calc.Week, [3]int{340, 920, 2280}, [3]int{8, 40, 160}, rental.Hours, perUnit("21.50")},
	{"TR", "Dump truck, 5 yd", "4030", calc.Week, [3]int{380, 1190, 3100}, [3]int{100, 500, 2000}, rental.Miles, perUnit("0.45")},
	{"GN", "Generator, 56 kW", "4040", calc.Week, [3]int{260, 720, 1850}, [3]int{8, 40, 160}, rental.Hours,
		calc.MeterPrice{Shift: []decimal.Decimal{number("1.5"), number("2")}}},
}

func (c class) add(ctx context.Context, svc *service.Service) (*rental.ProductClass, error) {
	terms := rental.RentTerms{Meters: []rental.ClassMeter{{Kind: c.kind, Price: c.beyond}}, FuelPrice: new(number("6.50")), SalesAccount: c.account}
	for i, unit := range []calc.RateUnit{calc.Day, calc.Week, c.longest} {
		rate := rental.ClassRate{Unit: unit, Count: 1, Price: whole(c.prices[i]), Allowances: []rental.RateAllowance{{Kind: c.kind, Included: whole(c.included[i])}}}
		if i == 2 && unit == calc.Week {
			rate.Count = 4
		}
		terms.Rates = append(terms.Rates, rate)
	}
	return svc.CreateProductClass(ctx, rental.ProductClassInput{Code: c.code, Name: c.name, Terms: terms}, nil)
}

func perUnit(rate string) calc.MeterPrice { return calc.MeterPrice{PerUnit: new(number(rate))} }

// The names of the rate plans.
const (
	monoPlan    = "Mono, tiered"
	colourPlan  = "Colour, 500 included"
	poolPlan    = "Mono pool, 20,000 included"
	minimumPlan = "Mono, minimum 10,000 with clawback"
	supportPlan = "Support, 10 hours included"
)

var plans = []rental.RatePlanInput{
	{Name: monoPlan, Plan: rental.Plan{Included: whole(3000), SalesAccount: "4110", Price: calc.MeterPrice{Graduated: []calc.Tier{
		{UpTo: new(whole(8000)), Rate: number("0.012")}, {UpTo: new(whole(12000)), Rate: number("0.0105")}, {Rate: number("0.009")},
	}}}},
	{Name: colourPlan, Plan: rental.Plan{Included: whole(500), SalesAccount: "4120", Price: perUnit("0.065")}},
	{Name: poolPlan, Plan: rental.Plan{Included: whole(20000), SalesAccount: "4110", Price: perUnit("0.0095")}},
	{Name: minimumPlan, Plan: rental.Plan{SalesAccount: "4110", UndersAccount: "4115", Price: calc.MeterPrice{MinimumVolume: &calc.MinimumVolume{
		Minimum: whole(10000), Rate: number("0.011"), Clawback: new(calc.Clawback("AUC")),
	}}}},
	{Name: supportPlan, Plan: rental.Plan{Included: whole(10), SalesAccount: "4210", Price: perUnit("110")}},
}

// addCopier adds the rate plans, and a model of copier that has two of them by default.
func addCopier(ctx context.Context, svc *service.Service) (model rental.ID, planIDs map[string]*rental.ID, err error) {
	planIDs = map[string]*rental.ID{}
	for _, in := range plans {
		in.Plan.AllowancePer = rental.PerPeriod
		plan, err := svc.CreateRatePlan(ctx, in, nil)
		if err != nil {
			return 0, nil, err
		}
		planIDs[in.Name] = &plan.ID
	}
	copier, err := svc.CreateEquipmentModel(ctx, rental.EquipmentModelInput{Make: "Quillex", Name: "QX-70 copier", Meters: []rental.ModelMeterInput{
		{Name: new("Mono"), Code: new("0001"), Kind: rental.Uses, Digits: new(8), RatePlanID: planIDs[monoPlan]},
		{Name: new("Colour"), Code: new("0002"), Kind: rental.Uses, Digits: new(8), RatePlanID: planIDs[colourPlan]},
	}}, nil)
	if err != nil {
		return 0, nil, err
	}
	return copier.ID, planIDs, nil
}
