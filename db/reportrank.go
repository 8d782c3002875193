package db

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/rental"
)

// rankedCustomer is a customer's figure in a ranking, or the bound on it.
type rankedCustomer struct {
	CustomerID rental.ID
	Score      decimal.Decimal
}

func (a rankedCustomer) compare(b rankedCustomer) int {
	return cmp.Or(b.Score.Cmp(a.Score), cmp.Compare(a.CustomerID, b.CustomerID))
}

// rankCustomers finds the highest scores without reading every customer's days. It tries customers
// in the order of their bounds, and stops when no bound left could beat the last place.
// The query selects customer_id and the bound as score.
func (q *reportQuery) rankCustomers(bounds string, places int, score func([]rental.ID) ([]rankedCustomer, error)) ([]rental.ID, error) {
	const longestStep = 20_000
	bounds += " ORDER BY score DESC, customer_id LIMIT " + q.arg(0) + " OFFSET " + q.arg(0)
	var best []rankedCustomer
	for tried, step := 0, 2*places+200; places > 0; tried, step = tried+step, min(6*step, longestStep) {
		var next []rankedCustomer
		copy(q.args[len(q.args)-2:], []any{step, tried})
		if err := q.tx.all(&next, bounds, q.args...); err != nil {
			return nil, err
		}
		scored, err := score(customersOf(next))
		if err != nil {
			return nil, err
		}
		best = append(best, scored...)
		slices.SortFunc(best, rankedCustomer.compare)
		best = best[:min(len(best), places)]
		if len(next) < step || len(best) == places && best[places-1].compare(next[step-1]) <= 0 {
			break
		}
	}
	return customersOf(best), nil
}

func customersOf(ranked []rankedCustomer) []rental.ID {
	ids := make([]rental.ID, len(ranked))
	for i, r := range ranked {
		ids[i] = r.CustomerID
	}
	return ids
}
