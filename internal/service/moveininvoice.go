package service

import (
	"cmp"
	"fmt"

	"meterbook/db"
	"meterbook/internal/fileformat/fleetfile"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// oldInvoiceContract numbers the contract that holds an old invoice.
func oldInvoiceContract(i *fleetfile.Invoice) string { return "OLD-" + i.Number }

func (m mover) invoices(all []*fleetfile.Invoice) error {
	counts, customers := &m.result.Invoices, m.customerFinder()
	stored, err := storedByKey(m.tx, all, oldInvoiceContract, db.ContractByNumber, func(c *rental.Contract) string { return c.NumberKey })
	if err != nil {
		return err
	}
	seen, settled := map[string]bool{}, 0
	for _, record := range all {
		if !m.readable(record.Head, counts) {
			continue
		}
		key := rental.Fold(oldInvoiceContract(record))
		switch {
		case seen[key]:
			err = m.count(counts, record.Number, record.Origin, errInTwoLists)
		case stored[key] != nil:
			done, refused := m.mendInvoice(stored[key], record, customers)
			err = m.countKnown(counts, "Invoice", record.Head, done, refused)
		case record.Input.Amount.IsZero():
			settled++
		default:
			err = m.count(counts, record.Number, record.Origin, m.addInvoice(record, customers))
		}
		if err != nil {
			return err
		}
		seen[key] = true
	}
	if settled > 0 {
		m.result.AddNotes([]string{fmt.Sprintf("Invoices passed over because they are paid, void or drafts: %d.", settled)})
	}
	return nil
}

func (m mover) addInvoice(record *fleetfile.Invoice, customers customerFinder) error {
	customer, err := customers.find(record.Customer)
	if err != nil {
		return err
	}
	if err := m.checkNotInBalance(customer.ID); err != nil {
		return err
	}
	book, err := m.tx.LockBook(db.Want{Customers: []rental.ID{customer.ID}}, m.now, m.actor)
	if err != nil {
		return err
	}
	if err := book.MoveInvoiceIn(customer.ID, oldInvoiceContract(record), record.Input); err != nil {
		return err
	}
	return m.save(book)
}

// checkNotInBalance keeps a debt from coming in twice: as a contract's Balance, and as the invoices that make that up.
func (m mover) checkNotInBalance(customerID rental.ID) error {
	holder, err := m.tx.OpeningBalanceHolder(customerID, false)
	if holder == "" {
		return err
	}
	return refusal.Invalid("", "The customer's contract %s has a Balance, which may include this invoice. Make that 0, and list all that is owed as invoices.", holder)
}

func (m mover) mendInvoice(stored *rental.Contract, record *fleetfile.Invoice, customers customerFinder) (done mending, err error) {
	customer, err := customers.find(record.Customer)
	if err != nil {
		return done, err
	}
	old, in := stored.OldInvoice(), record.Input
	if old == nil || stored.CustomerID != customer.ID {
		return done, refusal.New(refusal.Taken, "", "%s is here already for another customer or purpose. Give this invoice another number.", stored.Number)
	}
	company, err := m.tx.Company()
	if err != nil {
		return done, err
	}
	sameAmount := stored.OpeningBalance.Money(company.Money()).Decimal().Equal(in.Amount)
	if sameAmount && old.IssuedOn == in.IssuedOn && old.DueOn == *cmp.Or(in.DueOn, &old.DueOn) {
		return done, nil
	}
	if done.usedBy, err = m.tx.ContractUserSinceMove(stored); done.usedBy != "" || err != nil {
		return done, err
	}
	if stored.OpeningBalance == 0 {
		if err := m.checkNotInBalance(customer.ID); err != nil {
			return done, err
		}
	}
	book, err := m.tx.LockBook(db.Want{Contracts: []rental.ID{stored.ID}}, m.now, m.actor)
	if err != nil {
		return done, err
	}
	if err := book.SetOldInvoice(stored.ID, in); err != nil {
		return done, err
	}
	return mending{changed: true}, m.save(book)
}
