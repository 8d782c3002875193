package billing

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// Offer copies a contract as a quote or an agreement prints it. The book needs its catalog and, unless the
// contract is a draft or has just opened in it, its history. A book that has offered a draft must not be saved.
func (b *Book) Offer(c *rental.Contract) (*rental.Offer, error) {
	customer := b.Customers[c.CustomerID]
	offer := &rental.Offer{
		CompanyVersion: b.Company.Version, ContractID: c.ID, Number: c.Number, Kind: c.Kind,
		Customer: rental.OfferedTo{
			Number: customer.Number, Name: customer.Name, Address: customer.Address,
			Contact: customer.Contact, Phone: customer.Phone, ExemptionCertificate: customer.PrintedCertificate(),
		},
		SiteAddress: c.SiteAddress, PONumber: c.PONumber,
		OutAt: cmp.Or(c.StartsAt, c.PlannedOutAt), DueBackAt: c.DueBackAt, EndsOn: c.EndsOn,
		Terms: c.Terms, Deposit: c.DepositHeld(),
	}
	for _, l := range b.lines[c.ID] {
		if c.Status == rental.Draft { // opening will take the class's rates of that day, not those of the draft's
			if err := b.takeClassTerms(c, l); err != nil {
				return nil, err
			}
		}
		offer.Lines = append(offer.Lines, b.offeredLine(c, l))
	}
	for _, pool := range filter(b.meters[c.ID], (*rental.ContractMeter).IsPool) {
		offer.Pools = append(offer.Pools, b.offeredMeter(pool))
	}
	if c.DueBackAt != nil && *c.DueBackAt >= or(offer.OutAt, b.Now) {
		estimate, err := b.estimateIfPossible(c, *c.DueBackAt)
		if err != nil {
			return nil, err
		}
		offer.Estimate = offeredEstimate(estimate)
	}
	if offer.Estimate != nil {
		return offer, nil
	}
	if err := b.chargeFees(c, c.Terms.PlannedFees, b.Now); err != nil { // only a draft has any
		return nil, err
	}
	offer.Fees = b.offeredFees(c)
	return offer, nil
}

func (b *Book) offeredLine(c *rental.Contract, l *rental.ContractLine) rental.OfferedLine {
	line := rental.OfferedLine{Name: b.lineName(l), Quantity: l.Quantity, InAt: l.InAt}
	if l.OutAt != nil && *l.OutAt != *c.StartsAt {
		line.OutAt = l.OutAt
	}
	if l.Terms.Rent != nil {
		agreed := l.Terms.RentAt(b.Now, b.currency)
		line.Rent, line.DiscountPercent = &agreed.Terms, agreed.DiscountPercent
	} else {
		line.BaseCharge = l.Terms.BaseChargeOn(b.Now.Date(c.Zone()), b.currency)
	}
	billed := filter(b.lineMeters(l), func(m *rental.ContractMeter) bool { return m.EndsAt == nil || l.InAt != nil })
	for _, m := range billed {
		line.Meters = append(line.Meters, b.offeredMeter(m))
	}
	if l.EquipmentID != nil {
		line.Serial = b.Equipment[*l.EquipmentID].Serial
	}
	if l.OutAt == nil {
		line.Meters = append(line.Meters, classMeters(line)...)
		return line
	}
	for _, meter := range b.metersOnLines(l) {
		isBilled := slices.ContainsFunc(billed, func(m *rental.ContractMeter) bool { return is(m.MeterID, meter.ID) })
		if out := b.countGivenOut(l, meter); out != nil && !isBilled {
			line.Meters = append(line.Meters, rental.OfferedMeter{Name: meter.Name, Kind: meter.Kind, MeterOut: out})
		}
	}
	return line
}

// classMeters gives the meters that a draft's line will bill by its rent, once it has gone out.
func classMeters(line rental.OfferedLine) (meters []rental.OfferedMeter) {
	if line.Rent == nil {
		return nil
	}
	for _, priced := range line.Rent.Meters {
		if !slices.ContainsFunc(line.Meters, func(m rental.OfferedMeter) bool { return m.Kind == priced.Kind }) {
			meters = append(meters, rental.OfferedMeter{Kind: priced.Kind, Plan: &calc.MeterPlan{Price: priced.Price}})
		}
	}
	return meters
}

func (b *Book) offeredMeter(m *rental.ContractMeter) rental.OfferedMeter {
	meter := rental.OfferedMeter{Name: m.Name, Kind: m.Kind}
	if spans := b.spans[m.ID]; len(spans) > 0 {
		if first := b.places[spans[len(spans)-1].FirstReading]; first != nil {
			meter.MeterOut = new(first.Value)
		}
	}
	if pool := b.pool(m); pool != nil {
		meter.Pool = pool.Name
	}
	if !b.absorbed(m) {
		meter.Plan = new(b.planOn(m, b.Now))
	}
	if !m.RentAllowance {
		meter.AllowancePer = m.Plan.AllowancePer
	}
	return meter
}

// countGivenOut gives the meter out that was keyed for a meter when its unit went out on a line, or nil.
func (b *Book) countGivenOut(l *rental.ContractLine, meter *rental.Meter) *decimal.Decimal {
	for _, r := range b.chains[meter.ID] {
		if r.Source == rental.FromCheckOut && r.ReadAt == b.placement(l).OutAt {
			return new(r.Value)
		}
	}
	return nil
}

func offeredEstimate(estimate *rental.ContractEstimate) *rental.OfferedEstimate {
	if estimate == nil {
		return nil
	}
	offered := &rental.OfferedEstimate{Subtotal: estimate.Subtotal, Total: estimate.Total, AfterDeposit: estimate.AfterDeposit}
	for _, line := range estimate.Lines {
		charge := rental.OfferedCharge{Description: line.Description}
		for _, c := range line.Charges {
			charge.Lines = append(charge.Lines, filter(c.Lines, saysSomething)...)
		}
		for _, a := range line.Allowances {
			if a.Included.Sign() > 0 {
				charge.Allowances = append(charge.Allowances, rental.RateAllowance{Kind: a.Kind, Included: a.Included})
			}
		}
		offered.Charges = append(offered.Charges, charge)
	}
	for _, fee := range estimate.Fees {
		charge := rental.OfferedCharge{Description: fee.Description, Lines: filter(fee.Lines, saysSomething)}
		offered.Charges = append(offered.Charges, charge)
	}
	for _, tax := range estimate.Taxes {
		offered.Taxes = append(offered.Taxes, rental.OfferedTax{Code: tax.Code, Percent: tax.Percent, Taxable: tax.Taxable, Tax: tax.Tax})
	}
	return offered
}

func (b *Book) offeredFees(c *rental.Contract) (fees []rental.OfferedCharge) {
	for _, charge := range b.charges[c.ID] {
		if charge.Kind == rental.FeeCharge && charge.Stands() {
			fees = append(fees, rental.OfferedCharge{Description: charge.Description, Lines: charge.Lines()})
		}
	}
	return fees
}

// NoteAgreement puts the signing or reissuing of an agreement on its contract's timeline.
func (b *Book) NoteAgreement(c *rental.Contract, summary string) { b.changed(c, summary) }
