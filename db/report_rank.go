package db

import (
	"cmp"
	"math"
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/db/internal/sums"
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
// in the order of a column of their bounds, and stops when no bound left could beat the last place.
// Customers whose bound is below least are not tried at all.
func (tx *Tx) rankCustomers(
	s ReportScope, measure, bound string, least int64, places int, score func([]rental.ID) ([]rankedCustomer, error),
) ([]rental.ID, error) {
	const step = 200
	if places == 0 {
		return []rental.ID{}, nil
	}
	var best []rankedCustomer
	try := func(customers []rankedCustomer) error {
		scored, err := score(customersOf(customers))
		best = append(best, scored...)
		slices.SortFunc(best, rankedCustomer.compare)
		best = best[:min(len(best), places)]
		return err
	}
	beaten := func(c rankedCustomer) bool { return len(best) == places && best[places-1].compare(c) <= 0 }
	bounds := func(least int64, limit, offset int) (customers []rankedCustomer, err error) {
		err = tx.sql.Select(&customers, `SELECT customer_id, `+bound+` AS score FROM customer_bounds
			WHERE class_id = $1 AND measure = $2 AND `+bound+` >= $3
			ORDER BY score DESC, customer_id LIMIT $4 OFFSET $5`, sums.ClassOrNone(s.ClassID), measure, least, limit, offset)
		return customers, err
	}

	// The first few usually decide it, and otherwise give a score that the rest must reach.
	first, err := bounds(least, places+step, 0)
	if err == nil {
		err = try(first)
	}
	if err != nil || len(first) < places+step || beaten(first[len(first)-1]) {
		return customersOf(best), err
	}
	if len(best) == places {
		least = max(least, best[places-1].Score.IntPart())
	}
	rest, err := bounds(least, math.MaxInt32, len(first))
	for next := range slices.Chunk(rest, step) {
		if err != nil || beaten(next[0]) {
			break
		}
		err = try(next)
	}
	return customersOf(best), err
}

func customersOf(ranked []rankedCustomer) []rental.ID {
	ids := make([]rental.ID, len(ranked))
	for i, r := range ranked {
		ids[i] = r.CustomerID
	}
	return ids
}
