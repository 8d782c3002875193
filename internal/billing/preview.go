package billing

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// token stands for every figure that the book has made. It leaves out times and numbers,
// which move on between a preview and its posting without changing the bill.
func (b *Book) token(balance calc.Amount) string {
	hash := sha256.New()
	say := func(figures ...any) { _, _ = fmt.Fprintln(hash, figures...) } // a hash never fails
	say(balance)
	for _, c := range b.New.Charges {
		say(c.Kind, c.Amount, c.UsedWhole, c.UsedFraction, c.IncludedWhole, c.IncludedFraction)
	}
	for _, c := range b.Reversed {
		say(c.ID)
	}
	for _, i := range b.New.Invoices {
		for _, l := range i.Lines {
			say(i.ContractID, l.Position, l.Kind, l.Quantity, l.Rate, l.Amount, l.Tax)
		}
	}
	return hex.EncodeToString(hash.Sum(nil)[:16])
}

func checkToken(previewed *string, token string) error {
	if previewed != nil && *previewed != token {
		return refusal.New(refusal.PreviewOutdated, "previewToken", "The figures have changed since the preview. Preview again and check them.")
	}
	return nil
}

// unnumber takes the ids off what a preview made, because they will be given to other rows.
func (b *Book) unnumber() {
	for _, i := range b.New.Invoices {
		for _, c := range i.Charges {
			if i.Reason == rental.ForReversal {
				c.ReversedAt, c.ReversedBy, c.CreditNoteID = nil, nil, nil
			} else {
				c.InvoiceID = nil
			}
		}
		for _, l := range i.Lines {
			l.InvoiceID, l.ChargeID = 0, 0
		}
		i.ID, i.Number = 0, ""
	}
	for _, c := range b.New.Charges {
		c.ID, c.PreviousID = 0, nil
	}
}

// Posting sums up what the book has billed and reversed, and holds it to a preview's token.
func (b *Book) Posting(previewToken *string) (*rental.Posting, error) {
	made := filter(b.New.Charges, (*rental.Charge).Stands)
	p := &rental.Posting{Invoices: b.New.Invoices, Charges: made, Warnings: b.Warnings, Notes: b.Notes}
	p.Difference, p.Token = b.openingChange, b.token(b.openingChange)
	for _, e := range b.New.Events { // a term may end or renew with nothing to bill
		p.ContractID = cmp.Or(e.ContractID, p.ContractID)
	}
	for _, c := range b.Reversed {
		if p.ContractID = &c.ContractID; c.InvoiceID == nil && !slices.Contains(b.New.Charges, c) {
			p.Difference = calc.Sum(p.Difference, c.Amount.Neg())
		}
	}
	for _, c := range p.Charges {
		if p.ContractID = &c.ContractID; c.Waiting() {
			p.Difference = calc.Sum(p.Difference, c.Amount)
		}
	}
	for _, i := range p.Invoices {
		p.ContractID, p.Difference = &i.ContractID, calc.Sum(p.Difference, i.Total)
	}
	return p, checkToken(previewToken, p.Token)
}

// Preview is Posting for a book that will not be saved.
func (b *Book) Preview() *rental.Posting {
	p, _ := b.Posting(nil)
	p.BillingRoleNeeded = b.roleNeeded()
	b.unnumber()
	return p
}
