package billing

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Limits on one contract, set far above real use.
const (
	MaxLines          = 2_000
	MaxContractMeters = 10_000
	// maxMachinesWanted is for one line that names a class.
	maxMachinesWanted = 100
)

// Create drafts a contract.
func (b *Book) Create(in rental.ContractInput) (*rental.Contract, error) {
	customer, err := find(b.Customers, "customerId", "customer", in.CustomerID)
	if err != nil {
		return nil, err
	}
	c := &rental.Contract{
		ID: b.nextID(), Kind: in.Kind, Status: rental.Draft, CustomerID: customer.ID, MasterID: in.MasterID, CreatedAt: b.Now,
		Terms: b.defaultTerms(in.Kind, customer),
	}
	c.Number = b.contractNumber(in.Number)
	c.NumberKey = rental.Fold(c.Number)
	if err := refusal.First(
		rental.Required("number", c.Number), b.checkMaster(c),
		refusal.Within(b.setTerms(c, in.Terms), "terms"), refusal.Within(b.setDetails(c, in.Details), "details"),
	); err != nil {
		return nil, err
	}
	b.Contracts[c.ID] = c
	b.HasHistory[c.ID] = c.MasterID == nil || b.HasHistory[*c.MasterID]
	for i, pool := range in.Pools {
		if _, err := b.draftMeter(c, nil, pool); err != nil {
			return nil, refusal.Within(err, "pools", i)
		}
	}
	for i, line := range in.Lines {
		if _, err := b.draftLine(c, line); err != nil {
			return nil, refusal.Within(err, "lines", i)
		}
	}
	return c, b.planFees(c, in.Fees)
}

// contractNumber counts on from any given number that looks like one of ours, so the two never clash.
func (b *Book) contractNumber(given *string) string {
	if given == nil {
		b.Counters.LastContract++
		return fmt.Sprintf("C-%06d", b.Counters.LastContract)
	}
	if digits, ours := strings.CutPrefix(rental.Fold(*given), "c-"); ours && len(digits) >= 6 {
		if n, err := strconv.ParseInt(digits, 10, 48); err == nil {
			b.Counters.LastContract = max(b.Counters.LastContract, n)
		}
	}
	return strings.TrimSpace(*given)
}

func (b *Book) defaultTerms(kind rental.ContractKind, customer *rental.Customer) rental.ContractTerms {
	company := b.Company
	terms := rental.ContractTerms{
		TimeZone: company.TimeZone, MeterBillingMode: company.MeterBillingMode, RefundAtReturn: company.RefundAtReturn,
		GraceMinutes: company.GraceMinutes, DaysPerWeek: company.DaysPerWeek, ReadingWindow: company.ReadingWindow,
		PaymentTermsDays: or(customer.PaymentTermsDays, company.PaymentTermsDays), TaxCode: cmp.Or(customer.TaxCode, company.DefaultTaxCode),
		Cycle: rental.Monthly, BaseCycle: rental.Monthly, BaseInAdvance: true, ProrateFirstPeriod: true, MissingReading: rental.Hold,
	}
	if kind == rental.Rental {
		terms.Cycle, terms.BaseCycle, terms.MissingReading = rental.FourWeekly, rental.FourWeekly, rental.Wait
		terms.DamageWaiverPercent = customer.DamageWaiverPercent
	}
	return terms
}

func (b *Book) checkMaster(c *rental.Contract) error {
	if c.MasterID == nil {
		return nil
	}
	master, err := find(b.Contracts, "masterId", "contract", *c.MasterID)
	switch {
	case err != nil:
		return err
	case master.MasterID != nil:
		return refusal.Invalid("masterId", "Contract %s has a master itself. Name that one.", master.Number)
	}
	return needStatus(master, "masterId", rental.Draft, rental.Open)
}

// Update changes a contract's details, or a draft's terms.
func (b *Book) Update(in rental.ContractUpdateInput) (*rental.Contract, error) {
	c, err := b.Contract(in.ContractID, rental.Draft, rental.Open, rental.Ended)
	if err != nil {
		return nil, err
	}
	if in.Terms != nil {
		if c.Status != rental.Draft {
			return nil, refusal.New(refusal.WrongStatus, "terms", "The terms of %s were fixed when it opened. Schedule a price change, or end it and open another.", c.Number)
		}
		if err := b.setTerms(c, *in.Terms); err != nil {
			return nil, refusal.Within(err, "terms")
		}
	}
	if in.Fees != nil {
		if err := b.planFees(c, in.Fees); err != nil {
			return nil, err
		}
	}
	if in.Details == nil {
		return c, nil
	}
	if movesEnd(c, *in.Details) && ranOut(c) {
		b.needBillingRole("details.endsOn", "Contract "+c.Number+" has run out, so this reverses its last charges")
		if err := b.reopenContract(c, "details.endsOn", ""); err != nil {
			return nil, err
		}
	}
	before := *c
	if err := b.setDetails(c, *in.Details); err != nil {
		return nil, refusal.Within(err, "details")
	}
	b.changed(c, "Details changed")
	return c, b.changeTerm(c, before)
}

func movesEnd(c *rental.Contract, in rental.ContractDetailsInput) bool {
	runsOn := in.OpenEnded || or(in.RenewMonths, 0) != 0 || is(in.OffLeaseBilling, true) && !c.Terms.OffLeaseBilling
	return runsOn || in.EndsOn != nil && !is(c.EndsOn, *in.EndsOn)
}

// ranOut reports whether a contract ended with its term.
func ranOut(c *rental.Contract) bool {
	end := lastDayEnd(c)
	return c.Status == rental.Ended && end != nil && is(c.EndedAt, *end)
}

func set[T any](field *T, value *T) { *field = or(value, *field) }

func (b *Book) setTerms(c *rental.Contract, in rental.ContractTermsInput) error {
	t := &c.Terms
	if err := setCycles(t, in); err != nil {
		return err
	}
	set(&t.MeterBillingMode, in.MeterBillingMode)
	set(&t.RefundAtReturn, in.RefundAtReturn)
	set(&t.GraceMinutes, in.GraceMinutes)
	set(&t.DaysPerWeek, in.DaysPerWeek)
	set(&t.DamageWaiverPercent, in.DamageWaiverPercent)
	set(&t.BaseInAdvance, in.BaseInAdvance)
	set(&t.ProrateFirstPeriod, in.ProrateFirstPeriod)
	set(&t.RentInAdvance, in.RentInAdvance)
	t.BillingAnchor = cmp.Or(in.BillingAnchor, t.BillingAnchor)
	const aWeek = 7 * 24 * 60
	if err := refusal.First(
		rental.CheckRange("graceMinutes", t.GraceMinutes, 0, aWeek), calc.CheckDaysPerWeek(t.DaysPerWeek), calc.CheckPercent("damageWaiverPercent", t.DamageWaiverPercent),
	); err != nil {
		return err
	}
	if c.Kind == rental.Recurring && t.DamageWaiverPercent.Sign() > 0 {
		return refusal.Invalid("damageWaiverPercent", "The waiver is charged on rent, and a recurring contract has none. Leave it out.")
	}
	if c.Kind == rental.Recurring && t.RentInAdvance {
		return refusal.Invalid("rentInAdvance", "A recurring contract has no rent. Give baseInAdvance instead.")
	}
	return nil
}

// setCycles lets the base cycle follow the meters' while the two are the same.
func setCycles(t *rental.ContractTerms, in rental.ContractTermsInput) error {
	changed := func(cycle rental.Cycle, unit *rental.Cycle, field string, count *int) (rental.Cycle, error) {
		if count == nil {
			return or(unit, cycle), nil
		}
		return or(unit, cycle).Times(field, *count)
	}
	cycle, err := changed(t.Cycle, in.Cycle, "cycleCount", in.CycleCount)
	if err != nil {
		return err
	}
	if t.BaseCycle == t.Cycle {
		t.BaseCycle = cycle
	}
	if half := cycle.HalfInDays(); half > 0 && cycle != t.Cycle { // a wider window would close a period on the next one's reading
		t.ReadingWindow.DaysBefore = min(t.ReadingWindow.DaysBefore, half)
		t.ReadingWindow.DaysAfter = min(t.ReadingWindow.DaysAfter, half)
	}
	t.Cycle = cycle
	t.BaseCycle, err = changed(t.BaseCycle, in.BaseCycle, "baseCycleCount", in.BaseCycleCount)
	return err
}

func (b *Book) setDetails(c *rental.Contract, in rental.ContractDetailsInput) error {
	switch term := in.EndsOn != nil || or(in.RenewMonths, 0) != 0; {
	case c.Kind == rental.Rental && term:
		return refusal.Invalid("endsOn", "A rental ends when it comes back. Give dueBackAt instead.")
	case c.Kind == rental.Recurring && in.DueBackAt != nil:
		return refusal.Invalid("dueBackAt", "A recurring contract has a term. Give endsOn instead.")
	case c.Status == rental.Ended && movesEnd(c, in):
		return refusal.New(refusal.WrongStatus, "endsOn", "Contract %s has ended. Undo that with endUndo, or open a new one.", c.Number)
	case in.OpenEnded && (term || in.DueBackAt != nil):
		return refusal.Invalid("openEnded", "An open-ended contract has no end. Give one or the other.")
	case in.OpenEnded:
		c.EndsOn, c.DueBackAt, c.Terms.RenewMonths, c.Terms.OffLeaseBilling = nil, nil, 0, false
	}
	t := &c.Terms
	set(&c.SiteAddress, in.SiteAddress)
	set(&c.PONumber, in.PONumber)
	set(&c.Notes, in.Notes)
	c.Category = strings.TrimSpace(or(in.Category, c.Category))
	c.CategoryKey = rental.Fold(c.Category)
	set(&t.OffLeaseBilling, in.OffLeaseBilling)
	set(&t.RenewMonths, in.RenewMonths)
	set(&t.PaymentTermsDays, in.PaymentTermsDays)
	set(&t.MissingReading, in.MissingReading)
	set(&t.ReadingWindow, in.ReadingWindow)
	c.DueBackAt, c.EndsOn, t.TaxCode = cmp.Or(in.DueBackAt, c.DueBackAt), cmp.Or(in.EndsOn, c.EndsOn), cmp.Or(in.TaxCode, t.TaxCode)
	if is(t.TaxCode, "") {
		t.TaxCode = nil
	}
	_, err := b.Company.Tax("taxCode", t.TaxCode)
	if t.RenewMonths > 0 && c.EndsOn == nil {
		err = refusal.Invalid("renewMonths", "Only a term can renew. Give endsOn too.")
	}
	changesEnd := in.EndsOn != nil || in.OffLeaseBilling != nil
	if c.Status != rental.Ended && changesEnd || in.DueBackAt != nil {
		err = refusal.First(err, b.checkEnd(c))
	}
	return refusal.First(
		rental.CheckName("category", c.Category), b.checkOffLease(c),
		rental.CheckText("siteAddress", c.SiteAddress), rental.CheckName("poNumber", c.PONumber), rental.CheckText("notes", c.Notes),
		rental.CheckRange("renewMonths", t.RenewMonths, 0, 120), rental.CheckRange("paymentTermsDays", t.PaymentTermsDays, 0, 366),
		refusal.Within(t.ReadingWindow.Check(), "readingWindow"), err, b.planTimeOut(c, in),
	)
}

// checkEnd refuses an end before the start, or before something else that has happened on the contract.
func (b *Book) checkEnd(c *rental.Contract) error {
	if c.StartsAt == nil {
		return nil
	}
	if c.DueBackAt != nil && *c.DueBackAt < *c.StartsAt {
		return refusal.Invalid("dueBackAt", "It is due back before it goes out, on %s. Give a later time.", b.when(*c.StartsAt))
	}
	reached := *c.StartsAt + 1
	for _, m := range b.meters[c.ID] {
		reached = max(reached, or(m.StartsAt, 0), or(m.EndsAt, 0))
		if s := b.openSpan(m); s != nil && b.Meters[s.MeterID].Labour {
			reached = max(reached, or(b.Meters[s.MeterID].ReadAt, 0))
		}
	}
	for _, l := range b.lines[c.ID] {
		for _, p := range b.linePlaces[l.ID] {
			reached = max(reached, p.OutAt)
		}
		reached = max(reached, or(l.OutAt, 0), or(l.InAt, 0))
	}
	if end := c.TermEnd(); end != nil && *end < reached {
		return refusal.Invalid("endsOn", "Something began, ended or was worked on this contract on %s. Give a later day, or undo that with endUndo.", b.when(reached))
	}
	return nil
}

// Hold keeps a contract out of billing runs; with no reason it releases it.
func (b *Book) Hold(contractID rental.ID, reason *string) (*rental.Contract, error) {
	c, err := b.Contract(contractID, rental.Draft, rental.Open, rental.Ended)
	if err != nil {
		return nil, err
	}
	if c.HoldReason = reason; reason == nil {
		b.changed(c, "Billing released")
		return c, nil
	}
	b.changed(c, "Billing held: "+*reason)
	return c, rental.Required("reason", *reason)
}
