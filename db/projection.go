package db

import (
	"github.com/jmoiron/sqlx"

	"meterbook/internal/billing"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// projection is what a book adds to the reports' running sums.
type projection struct {
	sums sums
	// unsettled are the contracts whose open items must be worked out again from their whole account.
	unsettled []*rental.Contract
}

func projectionOf(book *billing.Book) projection {
	s := sums{}
	for _, i := range book.New.Invoices {
		for _, l := range i.Lines {
			s.addInvoiceLine(i.CustomerID, i.IssuedOn, l)
		}
	}
	for sign, charges := range map[int64][]*rental.Charge{1: book.New.Charges, -1: book.Reversed} {
		for _, c := range charges {
			if contract := book.Contracts[c.ContractID]; c.Kind == rental.MeterCharge {
				s.addMeterCharge(contract.CustomerID, contract.Zone(), book.ContractMeters[*c.SubjectID], c, sign)
			}
		}
	}
	s.addBounds()
	return projection{s, s.addPlainInvoices(book)}
}

// project comes after the book's own rows.
func (tx *Tx) project(p projection) error {
	if len(p.unsettled) == 0 {
		return tx.addSums(p.sums, sumTables)
	}
	cleared, err := tx.settleAgain(p.sums, p.unsettled)
	if err != nil {
		return err
	}
	if err := tx.addSums(p.sums, sumTables); err != nil {
		return err
	}
	return tx.repeat(`DELETE FROM open_items WHERE customer_id = $1 AND contract_id = $2 AND amount = 0`, cleared)
}

// addPlainInvoices opens the invoices of the contracts where nothing else happened to the money, as
// in a billing run, without reading anything. It gives the other contracts whose money moved.
func (s sums) addPlainInvoices(book *billing.Book) (unsettled []*rental.Contract) {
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
			plain, after = plain && before >= 0 && i.Total >= 0 && i.Reason != rental.ForReversal, after+i.Total
		}
		if !plain || after != c.BalanceDue() {
			unsettled = append(unsettled, c)
			continue
		}
		for _, i := range invoices[id] {
			s.addOpen(c.CustomerID, id, i.DueOn, i.Total)
		}
	}
	return unsettled
}

// settleAgain replaces all that some contracts have open. It gives the keys of those that had anything.
func (tx *Tx) settleAgain(s sums, contracts []*rental.Contract) (had [][]any, err error) {
	if err := tx.sumAccounts(s, contracts); err != nil {
		return nil, err
	}
	ids := make([]rental.ID, len(contracts))
	for i, c := range contracts {
		ids[i] = c.ID
	}
	var last rental.ID
	err = tx.each(`SELECT o.customer_id, o.contract_id, o.due_on, o.amount FROM contracts k CROSS JOIN open_items o
		WHERE o.customer_id = k.customer_id AND o.contract_id = k.id AND k.id`+tx.among(1), []any{tx.list(ids)}, func(rows *sqlx.Rows) error {
		var (
			key    sumKey
			amount calc.Amount
		)
		err := rows.Scan(&key.customer, &key.contract, &key.day, &amount)
		s.addOpen(key.customer, key.contract, key.day, amount.Neg())
		if key.contract != last {
			had, last = append(had, []any{key.customer, key.contract}), key.contract
		}
		return err
	})
	return had, err
}
