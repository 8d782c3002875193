package engine

import (
	"encoding/json"
	"strconv"
	"strings"

	"github.com/lib/pq"

	"meterbook/internal/rental"
)

// Among tests the column before it against argument n, which comes from List or TextList.
// The list is one argument, so that the statement is the same whatever its length.
func (tx *Tx) Among(n int) string {
	if tx.db.postgres {
		return " = ANY($" + strconv.Itoa(n) + ") "
	}
	return " IN (SELECT value FROM json_each($" + strconv.Itoa(n) + ")) "
}

// List gives ids as one argument: an array on PostgreSQL, and JSON on SQLite.
func (tx *Tx) List(ids []rental.ID) any { return NumberList(tx, ids) }

// NumberList is List for any kind of integer.
func NumberList[T ~int | ~int64](tx *Tx, numbers []T) any {
	text := make([]byte, 0, 8*len(numbers))
	for i, n := range numbers {
		if i > 0 {
			text = append(text, ',')
		}
		text = strconv.AppendInt(text, int64(n), 10)
	}
	if tx.db.postgres {
		return "{" + string(text) + "}"
	}
	return "[" + string(text) + "]"
}

// TextList gives texts as one argument.
func (tx *Tx) TextList(texts []string) any {
	if texts == nil {
		texts = []string{}
	}
	if tx.db.postgres {
		return pq.StringArray(texts)
	}
	encoded, _ := json.Marshal(texts) // strings always encode
	return string(encoded)
}

// ExpandAmong turns each AMONG in a query into a test against some keys, and gives the argument $1 that holds them.
// At the counter there is mostly one key, and a plain comparison spares SQLite a temporary table and PostgreSQL a new plan.
func ExpandAmong[K any](tx *Tx, query string, keys []K, list func([]K) any) (expanded string, first any) {
	if len(keys) != 1 {
		return strings.ReplaceAll(query, "AMONG", tx.Among(1)), list(keys)
	}
	test := "= $1"
	if _, isText := any(keys[0]).(string); isText && tx.db.postgres {
		// Many rows may share a text, such as a blank serial. If PostgreSQL can see that the key is not that
		// one, it prefers to plan afresh each time, which takes ten times as long as the query.
		test = "= (SELECT CAST($1 AS TEXT))"
	}
	return strings.ReplaceAll(query, "AMONG", test), keys[0]
}

// TimesByID makes a table p(id, since) to select from, and gives the first arguments of that query.
func (tx *Tx) TimesByID(since map[rental.ID]rental.Time) (table string, args []any) {
	var (
		ids   []rental.ID
		times []rental.Time
	)
	for id, at := range since {
		ids = append(ids, id)
		times = append(times, at)
	}
	switch {
	case len(ids) == 1: // as in ExpandAmong
		return "(SELECT CAST($1 AS BIGINT) AS id, CAST($2 AS BIGINT) AS since) AS p", []any{int64(ids[0]), int64(times[0])}
	case tx.db.postgres:
		return "unnest(CAST($1 AS BIGINT[]), CAST($2 AS BIGINT[])) AS p(id, since)", []any{tx.List(ids), NumberList(tx, times)}
	}
	members := make([]string, len(ids))
	for i, id := range ids {
		members[i] = `"` + id.String() + `":` + strconv.FormatInt(int64(times[i]), 10)
	}
	return "(SELECT CAST(key AS INTEGER) AS id, value AS since FROM json_each($1)) AS p", []any{"{" + strings.Join(members, ",") + "}"}
}
