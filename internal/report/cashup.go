package report

import (
	"cmp"
	"fmt"
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

// CashUp gives a day's takings and its counts of cash. Nil is today.
func (r *Reader) CashUp(day *calc.Date) (*reportrow.CashUp, error) {
	cashUp := &reportrow.CashUp{Day: *cmp.Or(day, new(r.scope.Today()))}
	taken, err := r.tx.TakingsOn(cashUp.Day)
	if err != nil {
		return nil, fmt.Errorf("reading the takings of %s: %w", cashUp.Day, err)
	}
	cashOfClerk := map[string]calc.Amount{}
	for _, row := range taken {
		method := new(r.methodName(*row.Method))
		cashUp.Rows = addTakings(cashUp.Rows, method, row.Clerk, row)
		cashUp.Methods = addTakings(cashUp.Methods, method, nil, row)
		cashUp.Clerks = addTakings(cashUp.Clerks, nil, row.Clerk, row)
		cashUp.Total = cashUp.Total.Plus(row.Takings)
		if rental.MethodKey(*row.Method) == rental.CashMethod {
			cashUp.Cash = calc.Sum(cashUp.Cash, row.Takings.Net())
			cashOfClerk[*row.Clerk] = calc.Sum(cashOfClerk[*row.Clerk], row.Takings.Net())
		}
	}

	counts, err := r.tx.CashCountsOn(cashUp.Day)
	if err != nil {
		return nil, fmt.Errorf("reading the counts of %s: %w", cashUp.Day, err)
	}
	for _, count := range counts {
		counted := &reportrow.CountedCash{
			Drawer: calc.Drawer{OpeningFloat: count.OpeningFloat, Taken: cashUp.Cash, Counted: count.Counted},
			Note:   count.Note, CountedAt: count.RecordedAt, CountedBy: count.RecordedBy,
		}
		if count.Clerk != "" {
			counted.Clerk, counted.Taken = &count.Clerk, cashOfClerk[count.Clerk]
		}
		cashUp.Counts = append(cashUp.Counts, counted)
	}
	return cashUp, nil
}

// addTakings adds to the row for a method and a clerk, and keeps the rows in the order of those.
func addTakings(rows []*reportrow.CashUpRow, method, clerk *string, more *reportrow.CashUpRow) []*reportrow.CashUpRow {
	text := func(name *string) string { return *cmp.Or(name, new("")) }
	row := &reportrow.CashUpRow{Method: method, Clerk: clerk}
	at, found := slices.BinarySearchFunc(rows, row, func(x, y *reportrow.CashUpRow) int {
		return cmp.Or(cmp.Compare(text(x.Method), text(y.Method)), cmp.Compare(text(x.Clerk), text(y.Clerk)))
	})
	if !found {
		rows = slices.Insert(rows, at, row)
	}
	rows[at].Receipts += more.Receipts
	rows[at].Takings = rows[at].Takings.Plus(more.Takings)
	return rows
}

const (
	cashUpColumns = "Day,Row,Method:16,Clerk:20,Receipts,Payments,Deposits,Refunds,Voids,Net," +
		"Opening float,Expected,Counted,Difference,Counted by:20,Note:30"
	mostCashUpDays = 366
)

// cashUp writes each day from the first to the last. Either alone is that one day, and neither is today.
func (t *table) cashUp(Options) error {
	if t.scope.Narrow() || t.scope.ClassID != nil {
		return refusal.Invalid("", "A cash-up is of all the money of a day. Give only from and to.")
	}
	from := *cmp.Or(t.scope.From, t.scope.To, new(t.scope.Today()))
	to := *cmp.Or(t.scope.To, &from)
	if from.DaysUntil(to) >= mostCashUpDays {
		return refusal.New(refusal.LimitExceeded, "to", "A download has at most %d days of cash-up. Choose fewer.", mostCashUpDays)
	}
	for day := from; day <= to; day = day.AddDays(1) {
		if err := t.cashUpOf(day); err != nil {
			return err
		}
	}
	return nil
}

func (t *table) cashUpOf(day calc.Date) error {
	cashUp, err := t.CashUp(&day)
	if err != nil {
		return err
	}
	err = each(cashUp.Rows, func(r *reportrow.CashUpRow) error {
		taken := r.Takings
		return t.row(day, "Takings", *r.Method, *r.Clerk, r.Receipts, taken.Payments, taken.Deposits, taken.Refunds, taken.Voids,
			taken.Net(), make([]any, 6))
	})
	if err != nil {
		return err
	}
	return each(cashUp.Counts, func(c *reportrow.CountedCash) error {
		return t.row(day, "Count", "Cash", given(c.Clerk), make([]any, 6),
			c.OpeningFloat, c.Expected(), c.Counted, c.Difference(), c.CountedBy, c.Note)
	})
}
