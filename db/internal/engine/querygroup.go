package engine

import (
	"context"
	"strconv"
	"strings"
)

// Query is a short SELECT whose rows are taken as plain values. Its text has no $ but those of its arguments.
type Query struct {
	SQL     string
	Args    []any
	Columns int
	// Use is given each row. It may keep the values, but not the slice.
	Use func(values []any) error
}

// Run runs queries one after the other.
func (tx *Tx) Run(queries ...Query) error {
	for _, q := range queries {
		tx.db.statements.Add(1)
		if err := tx.run(q); err != nil {
			return err
		}
	}
	return nil
}

// RunInOneTrip is Run for queries that give a few rows each, in any order. A round trip to PostgreSQL costs
// more than such a query does, so there they are put side by side in one statement:
//
//	SELECT * FROM (SELECT TRUE, q.* FROM (first) q) q0 FULL JOIN (SELECT TRUE, q.* FROM (second) q) q1 ON FALSE
//
// No two rows match, so each comes back by itself, after its TRUE, with nulls in the columns of the other queries.
func (tx *Tx) RunInOneTrip(queries ...Query) error {
	if !tx.db.postgres || len(queries) < 2 {
		return tx.Run(queries...)
	}
	tx.db.statements.Add(int64(len(queries)))
	var joined Query
	parts := make([]string, len(queries))
	for i, q := range queries {
		parts[i] = "(SELECT TRUE, q.* FROM (" + renumbered(q.SQL, len(joined.Args)) + ") q) q" + strconv.Itoa(i)
		if i > 0 {
			parts[i] += " ON FALSE"
		}
		joined.Args = append(joined.Args, q.Args...)
		joined.Columns += 1 + q.Columns
	}
	joined.SQL = "SELECT * FROM " + strings.Join(parts, " FULL JOIN ")
	joined.Use = func(values []any) error {
		for _, q := range queries {
			if values[0] != nil {
				return q.Use(values[1 : 1+q.Columns])
			}
			values = values[1+q.Columns:]
		}
		return nil
	}
	return tx.run(joined)
}

// renumbered adds to the number of each argument: by 2, $1 becomes $3.
func renumbered(query string, by int) string {
	pieces := strings.Split(query, "$")
	for i := 1; i < len(pieces); i++ {
		rest := strings.TrimLeft(pieces[i], "0123456789")
		number, _ := strconv.Atoi(strings.TrimSuffix(pieces[i], rest)) // they are digits
		pieces[i] = strconv.Itoa(number+by) + rest
	}
	return strings.Join(pieces, "$")
}

func (tx *Tx) run(q Query) error {
	// The query is short, so not even SQLite's readers need watch a context.
	return tx.each(context.WithoutCancel(tx.ctx), q.SQL, q.Args, asValues(q.Columns, q.Use))
}
