package db

import (
	"time"

	"github.com/jmoiron/sqlx"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

func classOrNone(id *rental.ID) rental.ID {
	if id == nil {
		return 0
	}
	return *id
}

func (s sums) addInvoiceLine(customer rental.ID, day calc.Date, l *rental.InvoiceLine) {
	var r calc.Revenue
	r.AddLine(l.Category, l.Amount, l.Tax)
	values := sumValues{int64(r.Rent), int64(r.Base), int64(r.Overage), int64(r.Minimums), int64(r.Credits), int64(r.Fees), int64(r.Tax)}
	class := classOrNone(l.ClassID)
	s.add(revenueDays, sumKey{day: day, class: class, text: l.SalesAccount}, values)
	s.add(customerRevenueDays, sumKey{customer: customer, day: day, class: class}, values)
}

// addMeterCharge counts a charge with a sign of 1, and takes a reversed one out with -1.
func (s sums) addMeterCharge(customer rental.ID, zone *time.Location, m *rental.ContractMeter, c *rental.Charge, sign int64) {
	values := sumValues{c.UsedWhole, c.UsedFraction, c.IncludedWhole, c.IncludedFraction, int64(c.Amount), 1}
	if m.ShortfallOnly { // its members' own charges count the usage
		values[0], values[1] = 0, 0
	}
	for i := range values {
		values[i] *= sign
	}
	key := sumKey{day: (c.PeriodEnd - 1).Date(zone), class: classOrNone(c.ClassID), text: string(m.Kind)}
	s.add(usageDays, key, values)
	key.customer = customer
	s.add(customerUsageDays, key, values)
}

// addOpen changes what a contract has open on a due date. Credit has no date.
func (s sums) addOpen(customer, contract rental.ID, due calc.Date, amount calc.Amount) {
	s.add(openDays, sumKey{day: due}, sumValues{int64(amount)})
	s.add(openItems, sumKey{customer: customer, contract: contract, day: due}, sumValues{int64(amount)})
	if due == "" {
		s.add(customerBalances, sumKey{customer: customer}, sumValues{1: int64(amount)})
	} else {
		s.add(customerBalances, sumKey{customer: customer}, sumValues{0: int64(amount)})
	}
}

// addAccount counts all that a contract has open. It needs every invoice, oldest first.
func (s sums) addAccount(c *rental.Contract, invoices []*rental.Invoice, payments []*rental.Payment) {
	open, rest := c.Settle(invoices, payments), c.BalanceDue()
	for _, i := range invoices {
		s.addOpen(c.CustomerID, c.ID, i.DueOn, open[i.ID])
		rest -= open[i.ID]
	}
	// What no invoice accounts for is credit, or a balance that the contract moved in with.
	var due calc.Date
	if rest > 0 {
		due = c.CreatedAt.Date(c.Zone())
	}
	s.addOpen(c.CustomerID, c.ID, due, rest)
}

// revenueMeasure stands beside the kinds of meter in customer_bounds.
const revenueMeasure = "REVENUE"

// addBounds widens each customer's bounds by the rows gathered. Call it once, last.
func (s sums) addBounds() {
	widen := func(row sumKey, measure string, up, down int64) {
		bounds := sumValues{max(up, 0), max(down, 0)}
		s.add(customerBounds, sumKey{customer: row.customer, text: measure}, bounds)
		if row.class != 0 {
			s.add(customerBounds, sumKey{customer: row.customer, class: row.class, text: measure}, bounds)
		}
	}
	for key, v := range s[customerRevenueDays] {
		net := v[0] + v[1] + v[2] + v[3] + v[4] + v[5]
		widen(key, revenueMeasure, net, -net)
	}
	for key, v := range s[customerUsageDays] {
		// The division rounds towards zero, so a remainder is one more unit on its own side.
		const unit = 10_000
		whole, rest := v[0]-v[2]+(v[1]-v[3])/unit, (v[1]-v[3])%unit
		widen(key, key.text, whole+min(max(rest, 0), 1), -whole+min(max(-rest, 0), 1))
	}
}

// The functions below gather sums from the stored facts of the contracts that a condition on
// contracts k selects.

func (tx *Tx) sumInvoiceLines(s sums, where string, args ...any) error {
	return tx.each(`SELECT i.customer_id, i.issued_on, l.category, l.amount, l.tax, l.class_id, l.sales_account
		FROM contracts k CROSS JOIN invoices i CROSS JOIN invoice_lines l
		WHERE i.contract_id = k.id AND l.invoice_id = i.id AND `+where, args, func(rows *sqlx.Rows) error {
		var (
			i rental.Invoice
			l rental.InvoiceLine
		)
		err := rows.Scan(&i.CustomerID, &i.IssuedOn, &l.Category, &l.Amount, &l.Tax, &l.ClassID, &l.SalesAccount)
		s.addInvoiceLine(i.CustomerID, i.IssuedOn, &l)
		return err
	})
}

// sumMeterCharges also lets the condition name charges c.
func (tx *Tx) sumMeterCharges(s sums, where string, args ...any) error {
	zone := `k.terms ->> 'zone'`
	if tx.postgres {
		zone = `CAST(k.terms AS JSON) ->> 'zone'`
	}
	return tx.each(`SELECT k.customer_id, `+zone+`, m.kind, m.shortfall_only, c.class_id, c.period_end,
			c.used_whole, c.used_fraction, c.included_whole, c.included_fraction, c.amount
		FROM contracts k CROSS JOIN charges c CROSS JOIN contract_meters m
		WHERE c.contract_id = k.id AND m.id = c.subject_id AND c.kind = 'METER' AND c.reversed_at IS NULL AND `+where, args,
		func(rows *sqlx.Rows) error {
			var (
				k rental.Contract
				m rental.ContractMeter
				c rental.Charge
			)
			if err := rows.Scan(&k.CustomerID, &k.Terms.TimeZone, &m.Kind, &m.ShortfallOnly, &c.ClassID, &c.PeriodEnd,
				&c.UsedWhole, &c.UsedFraction, &c.IncludedWhole, &c.IncludedFraction, &c.Amount); err != nil {
				return err
			}
			s.addMeterCharge(k.CustomerID, k.Zone(), &m, &c, 1)
			return nil
		})
}

func (tx *Tx) sumAccounts(s sums, contracts []*rental.Contract) error {
	ids := make([]rental.ID, len(contracts))
	for i, c := range contracts {
		ids[i] = c.ID
	}
	invoices, payments, err := tx.accountsOf(ids)
	for _, c := range contracts {
		s.addAccount(c, invoices[c.ID], payments[c.ID])
	}
	return err
}

// accountsOf gives, by contract, as much of its invoices and payments as settling needs.
func (tx *Tx) accountsOf(contracts []rental.ID) (map[rental.ID][]*rental.Invoice, map[rental.ID][]*rental.Payment, error) {
	invoices, payments := map[rental.ID][]*rental.Invoice{}, map[rental.ID][]*rental.Payment{}
	args := []any{tx.list(contracts)}
	err := tx.each(`SELECT id, contract_id, reason, original_id, due_on, total FROM invoices
		WHERE contract_id`+tx.among(1)+`ORDER BY contract_id, id`, args, func(rows *sqlx.Rows) error {
		var i rental.Invoice
		err := rows.Scan(&i.ID, &i.ContractID, &i.Reason, &i.OriginalID, &i.DueOn, &i.Total)
		invoices[i.ContractID] = append(invoices[i.ContractID], &i)
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	err = tx.each(`SELECT contract_id, invoice_id, kind, amount FROM payments WHERE contract_id`+tx.among(1), args, func(rows *sqlx.Rows) error {
		var p rental.Payment
		err := rows.Scan(&p.ContractID, &p.InvoiceID, &p.Kind, &p.Amount)
		payments[p.ContractID] = append(payments[p.ContractID], &p)
		return err
	})
	return invoices, payments, err
}
