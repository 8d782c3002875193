package verify

import (
	"meterbook/internal/rental"
)

// checkCreditLines checks the tax of the lines that credit part of a charge, which follows that charge's.
// It gives the invoice without them, since the rest of its tax is worked out as if they were not there.
func (f *families) checkCreditLines(i *rental.Invoice) *rental.Invoice {
	rest, credits := *i, *i
	rest.Lines, credits.Lines = nil, nil
	for _, l := range i.Lines {
		c := f.Book.Charges[l.ChargeID]
		if c == nil || c.Inputs.Credit == nil {
			rest.Lines = append(rest.Lines, l)
			continue
		}
		credits.Lines = append(credits.Lines, l)
		of := f.Book.Charges[c.Inputs.Credit.OfID]
		original := linesByCharge(f.Book.Invoices[*of.InvoiceID])[of.ID][0]
		if l.Tax != c.Inputs.Credit.Tax || !l.TaxRate().Equal(original.TaxRate()) {
			f.found(rental.Damage, "invoice "+i.Number, "line %d is not taxed like the charge that it credits", l.Position)
		}
	}
	f.taxParts(&credits)
	return &rest
}

// credits checks that no charge has had more back than it invoiced.
func (f *families) credits() {
	for _, contract := range byID(f.Book.Contracts) {
		for _, c := range f.Book.Overcredited(contract.ID) {
			f.found(rental.Damage, f.chargeName(c), "more of it has been credited than it invoiced")
		}
	}
}
