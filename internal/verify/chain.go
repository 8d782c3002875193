package verify

import (
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// link is where a line or a meter stands before a charge, or now.
type link struct {
	name     string
	previous *rental.ID
	from     *rental.Time
	carry    calc.Carry
	priors   []calc.Prior
}

// chains checks that each line's and meter's current charges follow on from one another, up to where it stands now.
func (f *families) chains() {
	last := map[rental.ID]*rental.Charge{} // lines and meters, whose ids never clash
	pooling := map[rental.ID]bool{}
	for _, m := range f.Book.ContractMeters {
		pooling[m.ContractID] = pooling[m.ContractID] || m.IsPool()
	}
	for _, c := range f.Charges {
		if !c.Current() || c.SubjectID == nil {
			continue
		}
		next := link{name: f.chargeName(c), previous: c.PreviousID, from: &c.PeriodStart}
		if in := c.Inputs.Meter; in != nil {
			next.carry = in.Carry
		}
		if in := c.Inputs.Rent; in != nil {
			next.priors = in.Priors
		}
		f.follows(last[*c.SubjectID], next, pooling)
		last[*c.SubjectID] = c
	}
	for _, l := range byID(f.Book.Lines) {
		f.follows(last[l.ID], link{name: f.contractName(l.ContractID) + ", " + l.Description, previous: l.LastChargeID, from: l.BilledTo, priors: l.RentPriors}, pooling)
	}
	for _, m := range byID(f.Book.ContractMeters) {
		f.follows(last[m.ID], link{name: f.contractName(m.ContractID) + ", " + m.Name, previous: m.LastChargeID, from: m.BilledTo, carry: m.Carried.Carry}, pooling)
	}
}

func (f *families) follows(c *rental.Charge, next link, pooling map[rental.ID]bool) {
	if c == nil {
		if next.previous != nil {
			f.found(rental.Damage, next.name, "it follows charge %s, which is missing or reversed", next.previous)
		}
		return
	}
	carry, known := f.carries[c.ID]
	switch {
	case !same(next.previous, &c.ID):
		f.found(rental.Damage, next.name, "it follows charge %s, but the one before it is %s", show(next.previous), c.ID)
	case next.from == nil || !f.joins(c, *next.from, pooling):
		f.found(rental.Damage, next.name, "it goes on from %s, but charge %s ended at %s", show(next.from), c.ID, c.PeriodEnd)
	case known && !sameJSON(carry.Figures(), next.carry.Figures()):
		f.found(rental.Damage, next.name, "its totals to date, credits, unders or overs are not those that charge %s left", c.ID)
	case c.Kind == rental.RentCharge && !sameJSON(calc.Unlabelled(next.priors), rentInvoicedAfter(c)):
		f.found(rental.Damage, next.name, "its rent already invoiced is not what charge %s left", c.ID)
	}
}

// rentInvoicedAfter lists what the next rent charge must take off: this one's priors, and its own net.
func rentInvoicedAfter(c *rental.Charge) []calc.Prior {
	return append(calc.Unlabelled(c.Inputs.Rent.Priors), calc.Prior{Amount: c.Result.Rent.Net})
}

// joins allows a gap only where time may have passed with no charge of the subject's own.
func (f *families) joins(c *rental.Charge, next rental.Time, pooling map[rental.ID]bool) bool {
	if next == c.PeriodEnd {
		return true
	}
	switch contract := f.Book.Contracts[c.ContractID]; c.Kind {
	case rental.BaseCharge: // billed by whole days, and not at all while its price is 0
		return next.Date(contract.Zone()) == c.PeriodEnd.Date(contract.Zone()) || len(f.Book.Lines[*c.SubjectID].Terms.PriceChanges) > 0
	case rental.MeterCharge: // a pool may have billed it
		pooled := pooling[contract.ID] || contract.MasterID != nil && pooling[*contract.MasterID]
		return next > c.PeriodEnd && pooled && !f.Book.ContractMeters[*c.SubjectID].IsPool()
	default:
		return false
	}
}
