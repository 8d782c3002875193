package fleetfile

import (
	"cmp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/rental"
)

// Contract is the rows of the contracts' template that share a contract number: one row a meter,
// a line with no meter, or a pool.
type Contract struct {
	Head
	// Customer is a number or a name, and Master a number.
	Customer, Master string
	// Deposit is what is held for the contract, if anything.
	Deposit *decimal.Decimal `json:",omitzero"`
	// Input has no customer, master, pools or lines yet, and Open no contract, counts or balances.
	Input rental.ContractInput
	Open  rental.ContractOpenInput
	Pools []ContractMeter
	Lines []*ContractLine
}

// ContractLine is a unit, or a service with only a description.
type ContractLine struct {
	Origin
	// Input has no meters yet.
	Input        rental.ContractLineInput
	RentInvoiced *decimal.Decimal
	// Serial is set where the row gives it beside the unit number. Both must then name one unit.
	Serial string `json:"-"`
	Meters []ContractMeter
}

// ContractMeter is a line's meter or a pool, with its opening balances.
type ContractMeter struct {
	Origin
	Input rental.ContractMeterInput
	// RatePlan is a name.
	RatePlan string
	MeterOut *decimal.Decimal
	Balances rental.MoveInMeterInput
}

// Priced reports whether the row says how to price the meter, instead of leaving that to the unit's class or model.
func (m ContractMeter) Priced() bool {
	return m.RatePlan != "" || m.Input.Plan != nil || m.Input.Pool != nil
}

var (
	// contractColumns belong to a contract as a whole, and meterColumns to one of its meters.
	contractColumns = []string{"Customer Number", "Customer Name", "Master Contract", "Kind", "Status", "Start Date", "End Date", "Due Back",
		"Renew Months", "Cycle", "Base Cycle", "Base In Advance", "Billing Anchor", "Billing Mode", "Missing Reading", "Damage Waiver Percent",
		"PO Number", "Site Address", "Billed Through", "Base Billed Through", "Balance", "Deposit Held"}
	meterColumns = []string{"Meter", "Meter Kind", "Rate Plan", "Included", "Rate", "Pool", "Weight", "Meter Out", "Last Billed Reading", "Last Billed Date",
		"Meter Invoiced", "Used", "Service Credits", "Unders", "Overs"}

	contractKinds = map[string]rental.ContractKind{
		"rental|rent|hire": rental.Rental, "recurring|service|maintenance|lease|cpc|cost per copy": rental.Recurring,
	}
	cycles = map[string]rental.Cycle{
		"weekly|week|7 days": rental.Weekly, "28 days|every 28 days|4 weeks|4 weekly|28 day": rental.FourWeekly, "monthly|month|m": rental.Monthly,
		"quarterly|quarter|q|3 months": rental.Quarterly, "yearly|year|annual|annually|12 months": rental.Yearly,
	}
	billingModes    = map[string]calc.MeterBillingMode{"standard": calc.Standard, "enhanced": calc.Enhanced}
	missingReadings = map[string]rental.MissingReading{"estimate": rental.Estimate, "hold": rental.Hold, "wait": rental.Wait}
)

func (f *Fleet) readContracts(rows []*row) {
	if len(rows) > 0 && rows[0].index("Kind") < 0 {
		f.note("%s has no Kind. Its contracts are taken as %s.", rows[0].origin.File, strings.ToLower(string(rows[0].impliedKind())))
	}
	for _, group := range grouped(rows, byColumn("Contract Number")) {
		c := &Contract{}
		whole := begin(&c.Head, group, "Contract Number", contractColumns...)
		c.readTerms(whole)
		for _, r := range group {
			c.readPart(r)
		}
		c.checkPeriodsInHeadings(whole)
		holdForUnknownNumbers(group, "a price, an allowance or a reading", "base-charge", isLabel)
		f.Contracts = append(f.Contracts, c)
	}
}

// impliedKind is for a list with no Kind. Only a recurring contract has a base charge.
func (l *layout) impliedKind() rental.ContractKind {
	if l.has("Base Charge") {
		return rental.Recurring
	}
	return rental.Rental
}

func (c *Contract) readTerms(r *row) {
	r.require("Contract Number")
	c.Customer, c.Master = r.customer(), r.identifier("Master Contract")
	if r.index("Kind") >= 0 {
		r.require("Kind")
	}
	r.require("Start Date", "Billed Through")
	r.holdIfStatus("cancelled canceled terminated expired ended closed returned inactive void voided deleted draft quote", "is not running")
	if deposit := r.number("Deposit Held"); deposit != nil && !deposit.IsZero() {
		c.Deposit = deposit
	}
	c.Input = rental.ContractInput{
		Number: &c.Number, Kind: *cmp.Or(choice(r, "Kind", contractKinds), new(r.impliedKind())),
		Details: rental.ContractDetailsInput{
			SiteAddress: r.optional("Site Address"), PONumber: r.optional("PO Number"), DueBackAt: r.time("Due Back"), EndsOn: r.date("End Date", 0),
			RenewMonths: r.whole("Renew Months"), MissingReading: choice(r, "Missing Reading", missingReadings),
		},
		Terms: rental.ContractTermsInput{
			MeterBillingMode: choice(r, "Billing Mode", billingModes), Cycle: choice(r, "Cycle", cycles), BaseCycle: choice(r, "Base Cycle", cycles),
			BaseInAdvance: r.flag("Base In Advance"), BillingAnchor: r.date("Billing Anchor", 0), DamageWaiverPercent: r.number("Damage Waiver Percent"),
		},
	}
	c.Open = rental.ContractOpenInput{OutAt: r.time("Start Date"), Confirm: true, MoveIn: &rental.MoveInInput{
		BilledTo: *cmp.Or(r.date("Billed Through", 1), new(calc.Date)), BaseBilledTo: r.date("Base Billed Through", 1), Balance: r.numberOrZero("Balance"),
		Unattended: true,
	}}
}

// customer gives the number or, failing that, the name.
func (r *row) customer() string {
	customer := cmp.Or(r.identifier("Customer Number"), r.text("Customer Name"))
	if customer == "" {
		r.require("Customer Number")
	}
	return customer
}

// readPart tells a pool's own row by its having a pool but no line.
func (c *Contract) readPart(r *row) {
	meters := r.meterRows()
	// Beside meters with columns of their own, a date alone is theirs.
	if r.has(slices.DeleteFunc(slices.Clone(meterColumns), func(c string) bool { return len(meters) > 0 && c == "Last Billed Date" })...) {
		meters = append(meters, r)
	}
	switch {
	case r.has("Unit Number", "Serial", "Description"):
		line := c.line(r)
		for _, part := range meters {
			m := readMeter(part)
			m.Input.Labour = line.Input.UnitNumber == nil
			line.Meters = append(line.Meters, m)
		}
	case r.has("Pool") && !r.has("Meter", "Quantity", "Base Charge", "Rent Invoiced"):
		pool := readMeter(r)
		pool.Input.Name, pool.Input.Pool = pool.Input.Pool, nil
		c.Pools = append(c.Pools, pool)
	case len(meters) > 0 || r.has("Quantity", "Base Charge", "Rent Invoiced"):
		r.fault("Unit Number", &tablefile.Problem{Cause: "It is blank.", Cure: "Fill it in on every row of the unit, or give a Description for a line with no unit."})
	}
}

// line finds the line that an earlier row began, or begins one.
func (c *Contract) line(r *row) *ContractLine {
	name := func(in rental.ContractLineInput) string { return rental.Fold(*cmp.Or(in.UnitNumber, in.Description)) }
	in := rental.ContractLineInput{Description: r.optional("Description")}
	if r.has("Unit Number", "Serial") {
		in.UnitNumber = new(r.identifier("Unit Number"))
	}
	if !r.has("Unit Number") && r.has("Serial") {
		in.UnitNumber = new(r.identifier("Serial"))
	}
	at := slices.IndexFunc(c.Lines, func(l *ContractLine) bool {
		return name(l.Input) == name(in) || l.Serial != "" && rental.Fold(l.Serial) == name(in)
	})
	if at < 0 {
		at, c.Lines = len(c.Lines), append(c.Lines, &ContractLine{Origin: r.origin, Input: in})
	}
	line := c.Lines[at]
	if serial := r.cell("Serial"); r.has("Unit Number") && serial.Text != "" && !serial.Ruined() {
		line.Serial = serial.Identifier()
	}
	var base *decimal.Decimal
	if !line.Input.BaseCharge.IsZero() {
		base = &line.Input.BaseCharge
	}
	line.Input.Quantity, line.RentInvoiced = r.once("Quantity", line.Input.Quantity), r.once("Rent Invoiced", line.RentInvoiced)
	line.Input.BaseCharge = *cmp.Or(r.once("Base Charge", base), &decimal.Decimal{})
	return line
}

// once reads a number that belongs to a line, and that the rows of its other meters may repeat.
func (r *row) once(column string, earlier *decimal.Decimal) *decimal.Decimal {
	n := r.number(column)
	if n != nil && earlier != nil && !n.Equal(*earlier) {
		r.fault(column, tablefile.Unreadable(r.text(column), "differs from "+earlier.String()+" on an earlier row of this line.", "Make them the same, or leave this one blank."))
	}
	return cmp.Or(earlier, n)
}

func readMeter(r *row) ContractMeter {
	m := ContractMeter{
		Origin: r.origin, RatePlan: r.text("Rate Plan"), MeterOut: r.number("Meter Out"),
		Input: rental.ContractMeterInput{Name: r.optional("Meter"), Kind: choice(r, "Meter Kind", meterKinds), Pool: r.optional("Pool"), Weight: r.number("Weight")},
		Balances: rental.MoveInMeterInput{
			LastBilledReading: r.number("Last Billed Reading"), LastBilledOn: r.date("Last Billed Date", 0), Invoiced: r.numberOrZero("Meter Invoiced"),
			Used: r.number("Used"), ServiceCredits: r.numberOrZero("Service Credits"), Unders: r.numberOrZero("Unders"), Overs: r.numberOrZero("Overs"),
		},
	}
	if r.has("Rate", "Included") {
		r.require("Rate")
		m.Input.Plan = &rental.Plan{AllowancePer: rental.PerPeriod, Included: r.numberOrZero("Included"), Price: calc.MeterPrice{PerUnit: r.number("Rate")}}
		if m.RatePlan != "" {
			r.fault("Rate Plan", tablefile.Unreadable(m.RatePlan, "is given beside a Rate.", "Keep the plan, or Included and Rate."))
		}
	}
	return m
}
