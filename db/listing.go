package db

import (
	"encoding/base64"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"meterbook/db/internal/engine"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Listing is a filtered, ordered list that is read a page at a time, by keyset.
type Listing[T any] struct {
	table string
	// order names the columns that sort the list and together tell any two rows apart. Those
	// that end in _key hold text, the others integers. position gives a row's values of them.
	order      []string
	descending bool
	position   func(*T) []any

	conditions []string
	args       []any
}

// where adds a condition, in which each ? stands for the next argument.
func (l Listing[T]) where(condition string, args ...any) Listing[T] {
	for _, arg := range args {
		l.args = append(slices.Clip(l.args), arg)
		condition = strings.Replace(condition, "?", "$"+strconv.Itoa(len(l.args)), 1)
	}
	l.conditions = append(slices.Clip(l.conditions), condition)
	return l
}

func (l Listing[T]) when(wanted bool, condition string, args ...any) Listing[T] {
	if !wanted {
		return l
	}
	return l.where(condition, args...)
}

func (l Listing[T]) from() string {
	if len(l.conditions) == 0 {
		return " FROM " + l.table
	}
	return " FROM " + l.table + " WHERE " + strings.Join(l.conditions, " AND ")
}

func (l Listing[T]) orderBy(alias string) string {
	direction := ""
	if l.descending {
		direction = " DESC"
	}
	return " ORDER BY " + alias + strings.Join(l.order, direction+", "+alias) + direction
}

// cursor starts with the name of the table, so that one from another list is refused.
func (l Listing[T]) cursor(row *T) string {
	text := []byte(l.table)
	for _, value := range l.position(row) {
		text = fmt.Append(append(text, '\n'), value)
	}
	return base64.RawURLEncoding.EncodeToString(text)
}

func (l Listing[T]) after(cursor *string) (Listing[T], error) {
	if cursor == nil {
		return l, nil
	}
	text, err := base64.RawURLEncoding.DecodeString(*cursor)
	parts := strings.Split(string(text), "\n")
	sound := err == nil && len(parts) == 1+len(l.order) && parts[0] == l.table
	values := make([]any, len(l.order))
	for i := 0; sound && i < len(values); i++ {
		if strings.HasSuffix(l.order[i], "_key") {
			values[i], err = parts[i+1], rental.CheckText("", parts[i+1])
		} else {
			values[i], err = strconv.ParseInt(parts[i+1], 10, 64)
		}
		sound = err == nil
	}
	if !sound {
		return l, refusal.Invalid("after", "This is not a cursor of this list. Give the endCursor of the page before.")
	}
	comparison := ") > (?"
	if l.descending {
		comparison = ") < (?"
	}
	return l.where("("+strings.Join(l.order, ", ")+comparison+strings.Repeat(", ?", len(values)-1)+")", values...), nil
}

// connect takes one row more than the page holds as the sign of a next page.
func (l Listing[T]) connect(rows []*T, page rental.PageRequest) *rental.Connection[T] {
	c := &rental.Connection[T]{Nodes: rows[:min(len(rows), page.First)], CursorOf: l.cursor}
	c.PageInfo.HasNextPage = len(rows) > page.First
	c.PageInfo.HasPreviousPage = page.After != nil
	if n := len(c.Nodes); n > 0 {
		c.PageInfo.StartCursor, c.PageInfo.EndCursor = new(l.cursor(c.Nodes[0])), new(l.cursor(c.Nodes[n-1]))
	}
	return c
}

// Page reads one page. Its Count is left for the caller to set.
func (l Listing[T]) Page(tx *Tx, page rental.PageRequest) (*rental.Connection[T], error) {
	l, err := l.after(page.After)
	if err != nil {
		return nil, err
	}
	query := "SELECT *" + l.from() + l.orderBy("") + " LIMIT $" + strconv.Itoa(len(l.args)+1)
	rows, err := engine.SelectRows[T](tx.sql, query, append(slices.Clip(l.args), page.First+1)...)
	if err != nil {
		return nil, err
	}
	return l.connect(rows, page), nil
}

// Count gives the length of the whole list.
func (l Listing[T]) Count(tx *Tx) (int, error) {
	var n int
	err := tx.sql.Get(&n, "SELECT count(*)"+l.from(), l.args...)
	return n, err
}

// Sublisting is a list that each of many parents has its own of. Its conditions call the parent's id parent.value.
type Sublisting[T any] struct {
	list   Listing[T]
	parent func(*T) rental.ID
}

func (l Listing[T]) under(condition string, parent func(*T) rental.ID) Sublisting[T] {
	return Sublisting[T]{l.where(condition), parent}
}

// parents makes a table of the ids in argument n.
func (tx *Tx) parents(n int) string {
	if tx.sql.Postgres() {
		return " FROM unnest(CAST($" + strconv.Itoa(n) + " AS BIGINT[])) AS parent (value)"
	}
	return " FROM json_each($" + strconv.Itoa(n) + ") AS parent"
}

// Pages reads the same page of every parent's list in one statement, and no more rows than those.
func (s Sublisting[T]) Pages(tx *Tx, parents []rental.ID, page rental.PageRequest) (map[rental.ID]*rental.Connection[T], error) {
	l, err := s.list.after(page.After)
	if err != nil {
		return nil, err
	}
	one := l.from() + l.orderBy("") + " LIMIT $" + strconv.Itoa(len(l.args)+1)
	join := " CROSS JOIN " + l.table + " AS item ON item.id IN (SELECT id" + one + ")"
	if tx.sql.Postgres() {
		join = " CROSS JOIN LATERAL (SELECT *" + one + ") AS item"
	}
	query := "SELECT item.*" + tx.parents(len(l.args)+2) + join + l.orderBy("item.")
	rows, err := engine.SelectRows[T](tx.sql, query, append(slices.Clip(l.args), page.First+1, tx.sql.List(parents))...)
	if err != nil {
		return nil, err
	}
	byParent := make(map[rental.ID][]*T, len(parents))
	for _, row := range rows {
		byParent[s.parent(row)] = append(byParent[s.parent(row)], row)
	}
	pages := make(map[rental.ID]*rental.Connection[T], len(parents))
	for _, id := range parents {
		pages[id] = l.connect(byParent[id], page)
	}
	return pages, nil
}

// Counts gives the length of every parent's list.
func (s Sublisting[T]) Counts(tx *Tx, parents []rental.ID) (map[rental.ID]int, error) {
	var rows []struct {
		ID    rental.ID
		Total int
	}
	query := "SELECT parent.value AS id, (SELECT count(*)" + s.list.from() + ") AS total" + tx.parents(len(s.list.args)+1)
	err := tx.sql.Select(&rows, query, append(slices.Clip(s.list.args), tx.sql.List(parents))...)
	counts := make(map[rental.ID]int, len(rows))
	for _, row := range rows {
		counts[row.ID] = row.Total
	}
	return counts, err
}
