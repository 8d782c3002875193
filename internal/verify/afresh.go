package verify

import (
	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// afresh works each family out again from its facts, and compares each contract's total.
// It changes the book, so it comes last.
func (f *families) afresh() error {
	charges := map[rental.ID][]*rental.Charge{}
	for _, c := range f.Charges {
		if family := f.Book.Contracts[c.ContractID].FamilyID(); c.Current() {
			charges[family] = append(charges[family], c)
		}
	}
	for _, master := range byID(f.Book.Contracts) {
		if len(charges[master.ID]) == 0 {
			continue
		}
		kind := verdict(charges[master.ID]...)
		differences, err := f.Book.Afresh(master)
		if refused := refusal.From(err); refused != nil {
			f.found(kind, f.contractName(master.ID), "it cannot be worked out afresh: %s", refused.Message)
		} else if err != nil {
			return err
		}
		for _, c := range f.Book.Family(master) {
			if difference := differences[c.ID]; difference != 0 {
				f.differs(kind, c, difference)
			}
		}
	}
	return nil
}

func (f *families) differs(kind rental.FindingKind, c *rental.Contract, difference calc.Amount) {
	way, size := "more", difference
	if difference < 0 {
		way, size = "less", difference.Neg()
	}
	found := finding(kind, f.contractName(c.ID), "worked out afresh from its facts, it comes to %s %s than was billed", f.money(size), way)
	found.Difference = f.money(difference)
	f.findings = append(f.findings, found)
}

// restatements checks that each charge takes off exactly what the charges that it restates invoiced.
func (f *families) restatements() {
	takenOff := map[rental.ID]calc.Amount{}
	for _, c := range f.Charges {
		if c.RestatedByID == nil {
			continue
		}
		if by := f.Book.Charges[*c.RestatedByID]; by == nil || !by.Current() || !c.Stands() {
			f.found(rental.Damage, f.chargeName(c), "it is said to be restated by charge %s, but one of the two does not count", c.RestatedByID)
		}
		takenOff[*c.RestatedByID] = calc.Sum(takenOff[*c.RestatedByID], c.Amount)
	}
	for _, c := range f.Charges {
		if c.Current() && takenOff[c.ID] != c.RestatedAmount {
			f.found(rental.Damage, f.chargeName(c), "it takes off %s, but the charges that it restates come to %s", f.money(c.RestatedAmount), f.money(takenOff[c.ID]))
		}
	}
}
