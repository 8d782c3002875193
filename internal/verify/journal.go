package verify

import (
	"fmt"
	"maps"
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/journal"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

// journal checks that every entry balances, and that the receivable is what each customer is said to owe.
func (c *check) journal() error {
	if c.hasDamageOrStaleSums() {
		return nil // the journal would only show the same fault again
	}
	apart, err := c.tx.AllCustomerBalances()
	if err != nil {
		return fmt.Errorf("reading the customers' balances: %w", err)
	}
	j, err := journal.Open(c.tx, nil, nil)
	if err != nil {
		return err
	}
	err = j.Each(func(entry *reportrow.AccountingEntry) error {
		if sum := calc.SumOf(entry.Lines, func(l *reportrow.AccountingLine) calc.Amount { return l.Amount }); sum != 0 {
			c.damaged("journal", "the entry %s is out of balance by %s", entry.Reference, c.money(sum))
		}
		for _, line := range entry.Lines {
			if line.Receivable {
				apart[entry.CustomerID] = calc.Sum(apart[entry.CustomerID], line.Amount.Neg())
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	for _, id := range slices.Sorted(maps.Keys(apart)) {
		if apart[id] != 0 {
			c.damaged("customer "+id.String(), "the balance differs from the journal's receivable by %s", c.money(apart[id]))
		}
	}
	return nil
}

func (c *check) hasDamageOrStaleSums() bool {
	return slices.ContainsFunc(c.report.Findings, func(f rental.Finding) bool {
		return f.Kind == rental.Damage || f.Kind == rental.StaleProjection
	})
}

// closings checks that nothing has entered or left the days that were handed over.
func (c *check) closings(company *rental.Company) error {
	closings, err := c.tx.JournalClosings()
	if err != nil {
		return fmt.Errorf("reading the journal's closings: %w", err)
	}
	var after calc.Date
	for _, closing := range closings {
		facts, err := c.tx.CountJournalFacts(after, closing.Through)
		if err != nil {
			return fmt.Errorf("counting the days closed through %s: %w", closing.Through, err)
		}
		if facts != closing.Facts {
			c.damaged("journal", "the days closed through %s had %d records, and now have %d", closing.Through, closing.Facts, facts)
		}
		after = closing.Through
	}
	if after != "" && !company.IsClosed(after) {
		c.damaged("journal", "it was closed through %s, but the settings leave that day open", after)
	}
	return nil
}
