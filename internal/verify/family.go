package verify

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"meterbook/db"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// families is the check of some whole families of contracts.
type families struct {
	*check
	*db.History
	// Charges and Invoices are the book's, oldest first.
	Charges  []*rental.Charge
	Invoices []*rental.Invoice
	// carries holds what each meter charge hands on, where today's rules agree with it.
	carries  map[rental.ID]calc.Carry
	findings []rental.Finding
}

func (c *check) families(ids []rental.ID) ([]rental.Finding, error) {
	history, err := c.tx.ReadHistory(ids, c.now)
	if err != nil {
		return nil, err
	}
	f := &families{check: c, History: history, carries: map[rental.ID]calc.Carry{}}
	f.Charges, f.Invoices = byID(f.Book.Charges), byID(f.Book.Invoices)
	lines := 0
	for _, invoice := range f.Invoices {
		lines += len(invoice.Lines)
	}
	for _, charge := range f.Charges {
		f.recalculate(charge)
		f.place(charge)
	}
	for _, invoice := range f.Invoices {
		if err := f.invoice(invoice); err != nil {
			return nil, err
		}
	}
	f.chains()
	f.stretches()
	f.balances()
	f.credits()
	f.restatements()
	f.projections()
	if err := f.afreshIfSound(len(ids)); err != nil {
		return nil, err
	}
	c.seen.Contracts, c.seen.Invoices, c.seen.InvoiceLines = c.seen.Contracts+len(f.Book.Contracts), c.seen.Invoices+len(f.Invoices), c.seen.InvoiceLines+lines
	c.seen.Charges, c.seen.Payments = c.seen.Charges+len(f.Charges), c.seen.Payments+len(f.Payments)
	return f.findings, nil
}

// afreshIfSound leaves out a family whose records contradict each other, since those have no one total.
// Damage among several families is passed on as an error, which has each checked by itself.
func (f *families) afreshIfSound(count int) error {
	switch damaged := slices.ContainsFunc(f.findings, func(found rental.Finding) bool { return found.Kind == rental.Damage }); {
	case !damaged:
		return f.afresh()
	case count > 1:
		return errors.New("one of several families is damaged")
	}
	return nil
}

func (f *families) found(kind rental.FindingKind, subject, format string, args ...any) {
	f.findings = append(f.findings, finding(kind, subject, format, args...))
}

func (f *families) contractName(id rental.ID) string {
	return "contract " + f.Book.Contracts[id].Number
}

// balances sets each contract's running totals against its invoices, payments and adjustments.
func (f *families) balances() {
	account := rental.Account{Contracts: byID(f.Book.Contracts), Invoices: f.Invoices, Payments: f.Payments, Adjustments: f.Adjustments}
	lastInvoice := map[rental.ID]*rental.ID{}
	for _, i := range f.Invoices {
		lastInvoice[i.ContractID] = &i.ID
	}
	for n, counted := range account.Recounted() {
		c := account.Contracts[n]
		differs := func(what string, stored, counted calc.Amount) {
			if stored != counted {
				f.found(rental.Damage, f.contractName(c.ID), "its %s come to %s, but it records %s", what, f.money(counted), f.money(stored))
			}
		}
		differs("opening balances", c.OpeningBalance, counted.OpeningBalance)
		differs("invoices", c.Invoiced, counted.Invoiced)
		differs("payments", c.Paid, counted.Paid)
		differs("write-offs", c.WrittenOff, counted.WrittenOff)
		differs("deposits", c.Deposits, counted.Deposits)
		differs("refunded deposits", c.DepositRefunded, counted.DepositRefunded)
		differs("applied deposits", c.DepositApplied, counted.DepositApplied)
		if wrong := counted.Account().DepositToApply(c.Over()); wrong != 0 {
			f.found(rental.Damage, f.contractName(c.ID), "it is %s, so %s more of its deposit should be applied", c.Status, f.money(wrong))
		}
		if last := lastInvoice[c.ID]; !same(c.LastInvoiceID, last) {
			f.found(rental.Damage, f.contractName(c.ID), "its last invoice is number %s, but it records %s", show(last), show(c.LastInvoiceID))
		}
	}
}

// projections works the next bill dates and the unbilled overage out again.
func (f *families) projections() {
	b := f.Book
	bills, meters := map[rental.ID]*calc.Date{}, map[rental.ID]rental.ContractMeter{}
	for id, c := range b.Contracts {
		bills[id] = c.NextBillOn
	}
	for id, m := range b.ContractMeters {
		meters[id] = *m
	}
	b.Project()
	for _, c := range byID(b.Contracts) {
		stale := func(what, stored, counted string) {
			f.found(rental.StaleProjection, f.contractName(c.ID), "%s is stored as %s, but the records give %s", what, stored, counted)
		}
		if !same(bills[c.ID], c.NextBillOn) {
			stale("the next bill date", show(bills[c.ID]), show(c.NextBillOn))
		}
		for _, m := range b.MetersOf(c.ID) {
			switch was := meters[m.ID]; {
			case was.Unbilled != m.Unbilled:
				stale("the unbilled overage of "+m.Name, f.money(was.Unbilled), f.money(m.Unbilled))
			case !same(was.DueOn, m.DueOn):
				stale("the next bill date of "+m.Name, show(was.DueOn), show(m.DueOn))
			case !same(was.ReadingDueOn, m.ReadingDueOn):
				stale("the day that "+m.Name+" must be read by", show(was.ReadingDueOn), show(m.ReadingDueOn))
			case !same(was.ReadAt, m.ReadAt):
				stale("the time that "+m.Name+" was last read", show(was.ReadAt), show(m.ReadAt))
			}
		}
	}
}

func byID[T any](rows map[rental.ID]*T) []*T {
	sorted := make([]*T, 0, len(rows))
	for _, id := range slices.Sorted(maps.Keys(rows)) {
		sorted = append(sorted, rows[id])
	}
	return sorted
}

func same[T comparable](a, b *T) bool { return a == b || a != nil && b != nil && *a == *b }

// sameJSON compares values as they are stored, where 1.50 and 1.5 units are one number.
func sameJSON(a, b any) bool {
	one, err := json.Marshal(a)
	other, otherErr := json.Marshal(b)
	return err == nil && otherErr == nil && string(one) == string(other)
}

func show[T any](value *T) string {
	if value == nil {
		return "none"
	}
	return fmt.Sprint(*value)
}
