package fleetfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/rental"
)

// A price or an allowance may name its period.
const (
	periodic = "{,Weekly,Monthly,Quarterly,Annual,Yearly}"
	perCycle = "{,Per Month,/Month,/Mo,Per Quarter,Per Year}"
)

var contractTemplate = &template{
	noun: "contracts",
	columns: slices.Concat(
		holding(words,
			"Contract Number|Contract|{Contract,Agreement,Lease,Rental,Hire} "+numbered+"|Agreement",
			"Customer Number|Customer|"+customerNouns+" "+numbered, customerNames, "Master Contract|Master {,Contract Number}",
			"Kind|Contract {Kind,Type}", "Status|Contract Status",
			"Cycle|{Billing,Bill,Invoice,Meter} {Cycle,Frequency,Period}|Frequency", "Base Cycle|Base {Billing Cycle,Frequency}",
			"Base In Advance", "Billing Mode", "Missing Reading", "PO Number|PO|Purchase Order {,Number}|Customer PO", "Site Address|Site",
			"Unit Number|Unit|"+unitNouns+" "+numbered+"|Asset Tag", serials, "Description",
			"Meter|Meter Name", "Meter Kind", "Rate Plan", "Pool"),
		holding(day,
			"Start Date|Date Out|Start|{Contract Start,Effective,Commencement,Begin,On Hire,On Rent} {Date,}",
			"End Date|End|{Contract End,Expiry,Expiration} {Date,}|Expires", "Due Back", "Billing Anchor",
			"Billed Through|{Billed,Invoiced,Last Billed} {Through,Thru,To,Until} {,Date}", "Base Billed Through", "Last Billed Date"),
		holding(money,
			"Base Charge|"+periodic+" Base {Charge,,Fee,Amount,Rate,Price} "+perCycle+"|{Weekly,Monthly,Quarterly,Annual,Yearly} {Charge,Fee}",
			"Rate|{Overage,Excess,Click} {Rate,Charge,Price}|CPC|CPP|{Rate,Cost,Price} Per {Copy,Page,Click,Unit}",
			"Balance|{Open,Opening,Outstanding} Balance|Balance {Due,Owed}|Amount {Due,Owed}",
			"Deposit Held|{,Security,Damage} Deposit {,Amount,Paid}|Bond", "Rent Invoiced", "Meter Invoiced"),
		holding(count,
			"Included|"+periodic+" {Allowance,Included,Covered,Free} {,Copies,Pages,Clicks,Volume,Units} "+perCycle+"|{Copies,Pages} Included",
			"Last Billed Reading|Last Billed {Meter,Count,Meter Reading}", "Meter Out", "Quantity|Qty", "Renew Months|Renewal Months",
			"Weight", "Used", "Service Credits", "Unders", "Overs"),
		holding(percentage, "Damage Waiver Percent|Damage Waiver"),
	),
	fits: func(l *layout) bool {
		priced := l.has("Base Charge", "Rate", "Included", "Rate Plan", "Billed Through", "Last Billed Reading")
		hasCustomer := l.has("Customer Number", "Customer Name")
		if l.has("Contract Number") {
			return priced || l.has("Start Date") || hasCustomer && l.has("Kind", "End Date")
		}
		return priced && hasCustomer && l.has("Unit Number", "Serial")
	},
	required: []string{"Contract Number", "Customer Number|Customer Name", "Kind|Base Charge|Rent Invoiced|Due Back", "Start Date", "Billed Through"},
	ofMeter:  priceOfMeter,
	read:     (*Fleet).readContracts,
}

// meterPrices gives the column that the rest of a meter's heading names.
var meterPrices = map[string]string{
	"allowance": "Included", "included": "Included", "covered": "Included", "free": "Included",
	"rate": "Rate", "cpc": "Rate", "cpp": "Rate", "overage rate": "Rate", "excess rate": "Rate", "click rate": "Rate", "rate money": "Rate",
	"last billed": "Last Billed Reading", "out": "Meter Out",
}

// priceOfMeter takes "Color Rate" and "B/W Allowance" for those of one meter.
func priceOfMeter(rest []string, heading string) string {
	if strings.Contains(heading, "¢") {
		return ""
	}
	return meterPrices[strings.Join(rest, " ")]
}

var cyclesInHeadings = map[string]rental.Cycle{
	"weekly": rental.Weekly, "monthly": rental.Monthly, "month": rental.Monthly, "mo": rental.Monthly,
	"quarterly": rental.Quarterly, "quarter": rental.Quarterly, "annual": rental.Yearly, "yearly": rental.Yearly, "year": rental.Yearly,
}

func (r *row) cycleInHeading(column string) *rental.Cycle {
	for _, word := range tablefile.Words(r.header.Cell(r.index(column)).Text) {
		if cycle, named := cyclesInHeadings[word]; named {
			return &cycle
		}
	}
	return nil
}

// checkPeriodsInHeadings keeps a Monthly Base from being billed once a quarter. Where the row names no cycle, the heading does.
func (c *Contract) checkPeriodsInHeadings(r *row) {
	terms := &c.Input.Terms
	included, base := r.cycleInHeading("Included"), r.cycleInHeading("Base Charge")
	if terms.Cycle == nil && terms.BaseCycle == nil {
		terms.Cycle, terms.BaseCycle = included, base
	}
	check := func(column string, named, billed *rental.Cycle) {
		if named != nil && *named != *cmp.Or(billed, new(rental.Monthly)) {
			r.fault(column, &tablefile.Problem{
				Cause: fmt.Sprintf("%q names a period other than the contract's cycle.", r.nameOf(r.index(column))),
				Cure:  fmt.Sprintf("Head it %s, and give the figure for one whole cycle.", column),
			})
		}
	}
	check("Included", included, terms.Cycle)
	check("Base Charge", base, cmp.Or(terms.BaseCycle, terms.Cycle))
}
