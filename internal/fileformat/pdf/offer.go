package pdf

import (
	"fmt"
	"slices"
	"strings"

	"meterbook/internal/rental"
)

// offer has the parts that an agreement and a quote share.
type offer struct {
	*letter
	*rental.Offer
	issuedAt rental.Time
}

func newOffer(document *rental.OfferDocument, title string) *offer {
	d := &offer{Offer: &document.Offer, issuedAt: document.IssuedAt}
	d.letter = newLetter(document.Company, document.Paper, title, d.Number, d.issuedAt)
	d.zone = d.Terms.Zone()
	return d
}

// heading prints all that stands above the first section. The remark may be empty.
func (d *offer) heading(remark string) error {
	// The bar code stands under the number. A wide one would reach the company's address, and so goes below that.
	const barHeight, underNumber = 24.0, margin + 52
	code, err := newBarCode(rental.ContractBarCode(d.ContractID, d.Number))
	if err != nil {
		return err
	}
	d.letterhead()
	top := underNumber
	if code.width() > d.width/3 || d.file.PageCount() > 1 {
		d.need(barHeight)
		top = d.y
	}
	d.draw(code, top, barHeight)
	d.y = max(d.y-6, top+barHeight+8)
	if remark != "" {
		d.set(slices.Concat(d.rows(cell{d.left, d.width, strongStyle, remark, false}), gap(8)))
	}

	to := d.Customer
	d.address(addressee{"CUSTOMER", to.Name, joined("\n", to.Address, joined("  ·  ", to.Contact, to.Phone)), d.SiteAddress},
		fact{"Date", d.day(d.issuedAt)},
		fact{"Customer", to.Number},
		fact{"PO number", d.PONumber},
		fact{"Tax exempt", to.ExemptionCertificate})
	d.summary()
	return nil
}

func (d *offer) summary() {
	var total fact
	if d.Estimate != nil {
		total = fact{"ESTIMATE", d.money(d.Estimate.Total) + " " + d.currency.Code}
	}
	out, back := fact{"OUT", "Not set"}, fact{"DUE BACK", "Open-ended"}
	if d.OutAt != nil {
		out.value = d.when(*d.OutAt)
	}
	if d.DueBackAt != nil {
		back.value = d.when(*d.DueBackAt)
	}
	if d.Kind == rental.Recurring {
		out.label, back.label = "STARTS", "LAST DAY"
		if d.OutAt != nil {
			out.value = d.day(*d.OutAt)
		}
		if d.EndsOn != nil {
			back.value = d.company.Locale.Date(*d.EndsOn)
		}
	}
	deposit := fact{"DEPOSIT", "None"}
	if d.Deposit > 0 {
		deposit.value = d.money(d.Deposit)
	}
	d.band(total, out, back, deposit)
}

// equipment prints each line with its meters out and its prices.
func (d *offer) equipment() {
	d.section("Equipment and rates")
	for _, line := range d.Lines {
		d.item(d.lineName(line), d.lineFacts(line))
	}
	for _, pool := range d.Pools {
		d.item("Pool: "+pool.Name, []fact{{"Usage", d.usage(pool)}})
	}
	d.y += 10
}

// item prints a name over its facts, and a rule under them.
func (d *offer) item(name string, facts []fact) {
	rows := slices.Concat(gap(5), d.rows(cell{d.left, d.width, strongStyle, name, false}), d.factRows(indent, facts))
	d.keep(heightOf(rows) + 5)
	d.set(rows)
	d.y += 5
	d.rule(d.left, d.width, 0.5, hairline)
}

func (d *offer) factRows(inset float64, facts []fact) (rows []row) {
	const valuesAt = 96.0
	for _, f := range facts {
		if f.value != "" {
			rows = append(rows, d.rows(
				cell{d.left + inset, valuesAt - inset - 4, quietStyle, f.label, false},
				cell{d.left + valuesAt, d.width - valuesAt, bodyStyle, f.value, false})...)
		}
	}
	return rows
}

func (d *offer) lineName(line rental.OfferedLine) string {
	name := line.Name
	if quantity := d.units(line.Quantity); quantity != "1" {
		name = quantity + " × " + name
	}
	if line.Serial != "" {
		name += "  ·  serial " + line.Serial
	}
	return name
}

func (d *offer) lineFacts(line rental.OfferedLine) (facts []fact) {
	if line.OutAt != nil {
		facts = append(facts, fact{"Out", d.when(*line.OutAt)})
	}
	if line.InAt != nil {
		facts = append(facts, fact{"Back", d.when(*line.InAt)})
	}
	var metersOut []string
	for _, m := range line.Meters {
		switch {
		case m.MeterOut == nil:
		case rental.Fold(m.Name) == m.Kind.Word():
			metersOut = append(metersOut, d.counted(*m.MeterOut, m.Kind))
		default:
			metersOut = append(metersOut, m.Name+" "+d.units(*m.MeterOut))
		}
	}
	facts = append(facts, fact{"Meter out", strings.Join(metersOut, "  ·  ")})
	if line.Rent != nil {
		facts = append(facts, d.rentFacts(line)...)
	}
	if line.BaseCharge.Sign() > 0 {
		facts = append(facts, fact{"Base charge", d.rate(line.BaseCharge) + " " + d.Terms.BaseCycle.Every()})
	}
	for _, m := range line.Meters {
		label := "Overage"
		if m.AllowancePer != "" || m.Plan == nil {
			label = m.Name
		}
		facts = append(facts, fact{label, d.usage(m)})
	}
	if line.Rent != nil {
		facts = append(facts, d.extras(line.Rent)...)
	}
	return facts
}

// conditions prints the contract's own terms.
func (d *offer) conditions() {
	t := d.Terms
	var facts []fact
	if d.Kind == rental.Rental {
		waiver := "Declined"
		if t.DamageWaiverPercent.Sign() > 0 {
			waiver = "Taken, at " + t.DamageWaiverPercent.String() + "% of the rent"
		}
		facts = append(facts, fact{"Damage waiver", waiver}, fact{"Time", timeCharged(t)})
	}
	billing := "Invoiced " + t.Cycle.Every()
	if t.RentInAdvance {
		billing += ", with rent in advance,"
	}
	if d.Kind == rental.Rental {
		billing += " and at the return"
	}
	due := fmt.Sprintf("within %d days", t.PaymentTermsDays)
	if t.PaymentTermsDays == 0 {
		due = "at once"
	}
	facts = append(facts, fact{"Billing", billing + ". Payment is due " + due + "."})
	if t.RenewMonths > 0 {
		facts = append(facts, fact{"Renewal", fmt.Sprintf("It renews for %d months at a time.", t.RenewMonths)})
	}
	d.section("Conditions")
	d.set(slices.Concat(gap(5), d.factRows(0, facts)))
	d.y += 10
}

func timeCharged(t rental.ContractTerms) string {
	text := "Rent is the cheapest mix of the rates that covers the time out."
	switch t.DaysPerWeek {
	case 5:
		text += " Weekends are free."
	case 6:
		text += " Sundays are free."
	}
	if t.GraceMinutes > 0 {
		text += fmt.Sprintf(" There are %d minutes of grace.", t.GraceMinutes)
	}
	return text
}
