package sums

import (
	"time"

	"github.com/jmoiron/sqlx"

	"meterbook/db/internal/accounts"
	"meterbook/db/internal/engine"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// ClassOrNone gives the key of a class, which is 0 for none.
func ClassOrNone(id *rental.ID) rental.ID {
	if id == nil {
		return 0
	}
	return *id
}

// AddInvoiceLine counts a line as revenue on the day of its invoice.
func (s Set) AddInvoiceLine(customer rental.ID, day calc.Date, l *rental.InvoiceLine) {
	var r calc.Revenue
	r.AddLine(l.Category, l.Amount, l.Tax)
	values := Values{int64(r.Rent), int64(r.Base), int64(r.Overage), int64(r.Minimums), int64(r.Credits), int64(r.Fees), int64(r.Tax)}
	class := ClassOrNone(l.ClassID)
	s.add(revenueDays, Key{Day: day, Class: class, Text: l.SalesAccount}, values)
	s.add(customerRevenueDays, Key{Customer: customer, Day: day, Class: class}, values)
}

// AddMeterCharge counts a charge with a sign of 1, and takes a reversed or restated one out with -1.
func (s Set) AddMeterCharge(customer rental.ID, zone *time.Location, m *rental.ContractMeter, c *rental.Charge, sign int64) {
	values := Values{c.UsedWhole, c.UsedFraction, c.IncludedWhole, c.IncludedFraction, int64(c.PeriodAmount()), 1}
	if m.ShortfallOnly { // its members' own charges count the usage
		values[0], values[1] = 0, 0
	}
	for i := range values {
		values[i] *= sign
	}
	key := Key{Day: (c.PeriodEnd - 1).Date(zone), Class: ClassOrNone(c.ClassID), Text: string(m.Kind)}
	s.add(UsageDays, key, values)
	key.Customer = customer
	s.add(CustomerUsageDays, key, values)
}

// addOpen changes what is open under a key of open_items. Credit has no due date.
func (s Set) addOpen(item Key, amount calc.Amount) {
	s.add(openDays, Key{Day: item.Day}, Values{int64(amount)})
	s.add(openItems, item, Values{int64(amount)})
	if item.Day == "" {
		s.add(customerBalances, Key{Customer: item.Customer}, Values{1: int64(amount)})
	} else {
		s.add(customerBalances, Key{Customer: item.Customer}, Values{0: int64(amount)})
	}
}

// addAccount counts all that an account has open.
func (s Set) addAccount(account *rental.Account) {
	for _, item := range account.OpenItems() {
		key := Key{Customer: item.CustomerID, Day: item.DueOn}
		if item.ContractID != nil {
			key.Contract = *item.ContractID
		}
		if item.InvoiceID != nil {
			key.Invoice = *item.InvoiceID
		}
		s.addOpen(key, item.Amount)
	}
}

// RevenueMeasure stands beside the kinds of meter in customer_bounds.
const RevenueMeasure = "REVENUE"

// AddBounds widens each customer's bounds by the rows gathered. Call it once, last.
func (s Set) AddBounds() {
	widen := func(row Key, measure string, up, down int64) {
		bounds := Values{max(up, 0), max(down, 0)}
		s.add(customerBounds, Key{Customer: row.Customer, Text: measure}, bounds)
		if row.Class != 0 {
			s.add(customerBounds, Key{Customer: row.Customer, Class: row.Class, Text: measure}, bounds)
		}
	}
	for key, v := range s[customerRevenueDays] {
		net := v[0] + v[1] + v[2] + v[3] + v[4] + v[5]
		widen(key, RevenueMeasure, net, -net)
	}
	for key, v := range s[CustomerUsageDays] {
		// The division rounds towards zero, so a remainder is one more unit on its own side.
		const unit = 10_000
		whole, rest := v[0]-v[2]+(v[1]-v[3])/unit, (v[1]-v[3])%unit
		widen(key, key.Text, whole+min(max(rest, 0), 1), -whole+min(max(-rest, 0), 1))
	}
}

// The functions below gather sums from the stored facts of the contracts that a condition on
// contracts k selects.

func gatherInvoiceLines(tx *engine.Tx, s Set, where string, args ...any) error {
	return tx.Each(`SELECT i.customer_id, i.issued_on, l.category, l.amount, l.tax, l.class_id, l.sales_account
		FROM contracts k CROSS JOIN invoices i CROSS JOIN invoice_lines l
		WHERE i.contract_id = k.id AND l.invoice_id = i.id AND `+where, args, func(rows *sqlx.Rows) error {
		var (
			i rental.Invoice
			l rental.InvoiceLine
		)
		err := rows.Scan(&i.CustomerID, &i.IssuedOn, &l.Category, &l.Amount, &l.Tax, &l.ClassID, &l.SalesAccount)
		s.AddInvoiceLine(i.CustomerID, i.IssuedOn, &l)
		return err
	})
}

// GatherMeterCharges also lets the condition name charges c.
func GatherMeterCharges(tx *engine.Tx, s Set, where string, args ...any) error {
	zone := `k.terms ->> 'zone'`
	if tx.Postgres() {
		zone = `CAST(k.terms AS JSON) ->> 'zone'`
	}
	return tx.Each(`SELECT k.customer_id, `+zone+`, m.kind, m.shortfall_only, c.class_id, c.period_end,
			c.used_whole, c.used_fraction, c.included_whole, c.included_fraction, c.amount, c.restated_amount
		FROM contracts k CROSS JOIN charges c CROSS JOIN contract_meters m
		WHERE c.contract_id = k.id AND m.id = c.subject_id AND c.kind = 'METER'
			AND c.reversed_at IS NULL AND c.restated_at IS NULL AND `+where, args,
		func(rows *sqlx.Rows) error {
			var (
				k rental.Contract
				m rental.ContractMeter
				c rental.Charge
			)
			if err := rows.Scan(&k.CustomerID, &k.Terms.TimeZone, &m.Kind, &m.ShortfallOnly, &c.ClassID, &c.PeriodEnd,
				&c.UsedWhole, &c.UsedFraction, &c.IncludedWhole, &c.IncludedFraction, &c.Amount, &c.RestatedAmount); err != nil {
				return err
			}
			s.AddMeterCharge(k.CustomerID, k.Zone(), &m, &c, 1)
			return nil
		})
}

// gatherAccounts counts all that some customers have open.
func gatherAccounts(tx *engine.Tx, s Set, customers []rental.ID) error {
	found, err := accounts.OfCustomers(tx, customers)
	for _, account := range found {
		s.addAccount(account)
	}
	return err
}
