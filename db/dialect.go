package db

import (
	"encoding/json"
	"errors"
	"strconv"
	"strings"

	"github.com/lib/pq"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"meterbook/db/internal/postgres"
	"meterbook/internal/rental"
)

// among tests the column before it against argument n, which comes from list or textList.
func (tx *Tx) among(n int) string {
	if tx.postgres {
		return " = ANY($" + strconv.Itoa(n) + ") "
	}
	return " IN (SELECT value FROM json_each($" + strconv.Itoa(n) + ")) "
}

func (tx *Tx) list(ids []rental.ID) any {
	brackets := "[]"
	if tx.postgres {
		brackets = "{}"
	}
	text := append(make([]byte, 0, 2+8*len(ids)), brackets[0])
	for i, id := range ids {
		if i > 0 {
			text = append(text, ',')
		}
		text = strconv.AppendInt(text, int64(id), 10)
	}
	return string(append(text, brackets[1]))
}

func (tx *Tx) textList(texts []string) any {
	if texts == nil {
		texts = []string{}
	}
	if tx.postgres {
		return pq.StringArray(texts)
	}
	encoded, _ := json.Marshal(texts) // strings always encode
	return string(encoded)
}

// narrow turns a query's AMONG into a test against its first argument. At the counter the list is
// mostly of one, and then a plain comparison spares SQLite a temporary table and PostgreSQL a new plan.
func narrow[K any](tx *Tx, query string, keys []K, list func([]K) any) (string, any) {
	if len(keys) == 1 {
		return among(query, "= $1"), keys[0]
	}
	return among(query, tx.among(1)), list(keys)
}

func among(query, test string) string { return strings.ReplaceAll(query, "AMONG", test) }

// pairs makes a table p(id, since) of two lists.
func (tx *Tx) pairs(ids, times []rental.ID) (table string, args []any) {
	if len(ids) == 1 { // as in narrow
		return "(SELECT CAST($1 AS BIGINT) AS id, CAST($2 AS BIGINT) AS since) AS p", []any{int64(ids[0]), int64(times[0])}
	}
	if tx.postgres {
		return "unnest(CAST($1 AS BIGINT[]), CAST($2 AS BIGINT[])) AS p(id, since)", []any{tx.list(ids), tx.list(times)}
	}
	object := []byte{'{'}
	for i, id := range ids {
		object = append(strconv.AppendInt(append(object, '"'), int64(id), 10), '"', ':')
		object = append(strconv.AppendInt(object, int64(times[i]), 10), ',')
	}
	object[len(object)-1] = '}'
	return "(SELECT CAST(key AS INTEGER) AS id, value AS since FROM json_each($1)) AS p", []any{string(object)}
}

// forUpdate locks the selected rows until the commit. SQLite's one writer needs no lock.
func (tx *Tx) forUpdate() string {
	if tx.postgres {
		return " FOR NO KEY UPDATE"
	}
	return ""
}

// isUnique reports a broken unique index. On PostgreSQL the transaction cannot go on after one.
func isUnique(err error) bool {
	if e, ok := errors.AsType[*sqlite.Error](err); ok {
		return e.Code() == sqlite3.SQLITE_CONSTRAINT_UNIQUE || e.Code() == sqlite3.SQLITE_CONSTRAINT_PRIMARYKEY
	}
	return postgres.IsUnique(err)
}
