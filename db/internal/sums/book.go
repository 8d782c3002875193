package sums

import (
	"maps"
	"slices"

	"github.com/jmoiron/sqlx"

	"meterbook/db/internal/accounts"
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
	// onAccount are the customers whose money on account has changed. All that they have open is worked out again.
	onAccount []rental.ID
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
	onAccount := changedOnAccount(book)
	return BookChanges{s, s.addPlainInvoices(book, onAccount), slices.Collect(maps.Keys(onAccount))}
}

// changedOnAccount finds the customers with a receipt that the book has not shared out whole, or has shared anew.
func changedOnAccount(book *billing.Book) map[rental.ID]bool {
	left, owner := map[rental.ID]calc.Amount{}, map[rental.ID]rental.ID{}
	for _, r := range book.New.Receipts {
		left[r.ID], owner[r.ID] = r.Amount, r.CustomerID
	}
	for _, p := range book.New.Payments {
		if id := p.ReceiptID; id != nil {
			left[*id], owner[*id] = left[*id]-p.Signed(), book.Contracts[p.ContractID].CustomerID
		}
	}
	customers := map[rental.ID]bool{}
	for id, amount := range left {
		if amount != 0 {
			customers[owner[id]] = true
		}
	}
	return customers
}

// Write comes after the book's own rows.
func (p BookChanges) Write(tx *engine.Tx) error {
	ofContracts, err := recountContracts(tx, p.sums, p.toRecount)
	if err != nil {
		return err
	}
	ofCustomers, err := recountCustomers(tx, p.sums, p.onAccount)
	if err != nil {
		return err
	}
	if err := p.sums.Write(tx); err != nil {
		return err
	}
	cleared := slices.Concat(ofContracts, ofCustomers)
	if len(cleared) == 0 {
		return nil
	}
	return tx.ExecEach(`DELETE FROM open_items WHERE customer_id = $1 AND contract_id = $2 AND amount = 0`, cleared)
}

// addPlainInvoices opens the invoices of the contracts where nothing else happened to the money, as
// in a billing run, without reading anything. It gives the other contracts whose money moved.
// It leaves out the customers who are recounted whole.
func (s Set) addPlainInvoices(book *billing.Book, recounted map[rental.ID]bool) (toRecount []*rental.Contract) {
	invoices, paid := map[rental.ID][]*rental.Invoice{}, map[rental.ID]bool{}
	for _, i := range book.New.Invoices {
		invoices[i.ContractID] = append(invoices[i.ContractID], i)
	}
	for _, p := range book.New.Payments {
		paid[p.ContractID] = true
	}
	for _, a := range book.New.Adjustments {
		paid[a.ContractID] = true
	}
	for id, c := range book.Contracts {
		if recounted[c.CustomerID] {
			continue
		}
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
			s.addOpen(Key{Customer: c.CustomerID, Contract: id, Invoice: i.ID, Day: i.DueOn}, i.Total)
		}
	}
	return toRecount
}

// recountContracts replaces all that some contracts have open. It gives the keys under which rows are left empty.
func recountContracts(tx *engine.Tx, s Set, contracts []*rental.Contract) (emptied [][]any, err error) {
	if len(contracts) == 0 {
		return nil, nil
	}
	account, err := accounts.OfContracts(tx, contracts)
	if err != nil {
		return nil, err
	}
	s.addAccount(account)
	ids := make([]rental.ID, len(contracts))
	for i, c := range contracts {
		ids[i] = c.ID
	}
	return takeOutStored(tx, s, `contracts k CROSS JOIN open_items o WHERE o.customer_id = k.customer_id AND o.contract_id = k.id AND k.id`, ids)
}

// recountCustomers is recountContracts for whole accounts.
func recountCustomers(tx *engine.Tx, s Set, customers []rental.ID) (emptied [][]any, err error) {
	if len(customers) == 0 {
		return nil, nil
	}
	if err := gatherAccounts(tx, s, customers); err != nil {
		return nil, err
	}
	return takeOutStored(tx, s, `open_items o WHERE o.customer_id`, customers)
}

// takeOutStored subtracts some rows of open_items o. From ends with the column that is tested against the ids.
// It gives the customer and contract of those that are left with nothing.
func takeOutStored(tx *engine.Tx, s Set, from string, ids []rental.ID) (emptied [][]any, err error) {
	seen := map[Key]bool{}
	query := `SELECT o.customer_id, o.contract_id, o.invoice_id, o.due_on, o.amount FROM ` + from + tx.Among(1)
	err = tx.Each(query, []any{tx.List(ids)}, func(rows *sqlx.Rows) error {
		var (
			key    Key
			amount calc.Amount
		)
		err := rows.Scan(&key.Customer, &key.Contract, &key.Invoice, &key.Day, &amount)
		_, staysOpen := s[openItems][key]
		s.addOpen(key, amount.Neg())
		if contract := (Key{Customer: key.Customer, Contract: key.Contract}); !staysOpen && !seen[contract] {
			emptied, seen[contract] = append(emptied, []any{key.Customer, key.Contract}), true
		}
		return err
	})
	return emptied, err
}
