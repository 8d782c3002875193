package sums

import (
	"github.com/jmoiron/sqlx"

	"meterbook/db/internal/engine"
	"meterbook/internal/billing"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// BookChanges is what a book adds to the reports' running sums.
type BookChanges struct {
	sums Set
	// toRecount are the contracts whose open items must be worked out again from their whole account.
	toRecount []*rental.Contract
}

// OfBook needs no database.
func OfBook(book *billing.Book) BookChanges {
	s := Set{}
	for _, i := range book.New.Invoices {
		for _, l := range i.Lines {
			s.AddInvoiceLine(i.CustomerID, i.IssuedOn, l)
		}
	}
	for id, c := range book.Charges {
		stored := book.Stored.Charges[id]
		if counted := stored != nil && stored.Current(); c.Kind != rental.MeterCharge || counted == c.Current() {
			continue
		}
		sign := int64(-1)
		if c.Current() {
			sign = 1
		}
		contract := book.Contracts[c.ContractID]
		s.AddMeterCharge(contract.CustomerID, contract.Zone(), book.ContractMeters[*c.SubjectID], c, sign)
	}
	s.AddBounds()
	return BookChanges{s, s.addPlainInvoices(book)}
}

// Write comes after the book's own rows.
func (p BookChanges) Write(tx *engine.Tx) error {
	if len(p.toRecount) == 0 {
		return p.sums.Write(tx)
	}
	cleared, err := recountOpenItems(tx, p.sums, p.toRecount)
	if err != nil {
		return err
	}
	if err := p.sums.Write(tx); err != nil {
		return err
	}
	return tx.ExecEach(`DELETE FROM open_items WHERE customer_id = $1 AND contract_id = $2 AND amount = 0`, cleared)
}

// addPlainInvoices opens the invoices of the contracts where nothing else happened to the money, as
// in a billing run, without reading anything. It gives the other contracts whose money moved.
func (s Set) addPlainInvoices(book *billing.Book) (toRecount []*rental.Contract) {
	invoices, paid := map[rental.ID][]*rental.Invoice{}, map[rental.ID]bool{}
	for _, i := range book.New.Invoices {
		invoices[i.ContractID] = append(invoices[i.ContractID], i)
	}
	for _, p := range book.New.Payments {
		paid[p.ContractID] = true
	}
	for id, c := range book.Contracts {
		var before calc.Amount
		if stored := book.Stored.Contracts[id]; stored != nil {
			before = stored.BalanceDue()
		}
		plain, after := !paid[id], before
		for _, i := range invoices[id] {
			isCredit := i.Total < 0 || i.Reason == rental.ForReversal
			if isCredit || before < 0 {
				plain = false
			}
			after += i.Total
		}
		if !plain || after != c.BalanceDue() {
			toRecount = append(toRecount, c)
			continue
		}
		for _, i := range invoices[id] {
			s.addOpen(c.CustomerID, id, i.DueOn, i.Total)
		}
	}
	return toRecount
}

// recountOpenItems replaces all that some contracts have open. It gives the keys of those that had anything.
func recountOpenItems(tx *engine.Tx, s Set, contracts []*rental.Contract) (had [][]any, err error) {
	if err := gatherAccounts(tx, s, contracts); err != nil {
		return nil, err
	}
	ids := make([]rental.ID, len(contracts))
	for i, c := range contracts {
		ids[i] = c.ID
	}
	var last rental.ID
	err = tx.Each(`SELECT o.customer_id, o.contract_id, o.due_on, o.amount FROM contracts k CROSS JOIN open_items o
		WHERE o.customer_id = k.customer_id AND o.contract_id = k.id
		AND k.id`+tx.Among(1), []any{tx.List(ids)}, func(rows *sqlx.Rows) error {
		var (
			key    Key
			amount calc.Amount
		)
		err := rows.Scan(&key.Customer, &key.Contract, &key.Day, &amount)
		s.addOpen(key.Customer, key.Contract, key.Day, amount.Neg())
		if key.Contract != last {
			had = append(had, []any{key.Customer, key.Contract})
			last = key.Contract
		}
		return err
	})
	return had, err
}
