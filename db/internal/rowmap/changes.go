package rowmap

import (
	"maps"
	"reflect"
	"slices"

	"meterbook/internal/rental"
)

// Changes is what is to be written to one table, each kind in order of id.
type Changes struct {
	Added Encoded
	// Updated has only the columns that differ in some row, and then the id.
	Updated Encoded
	Deleted []rental.ID
}

// Compare finds what turns the stored rows into the present ones.
func Compare[T any](stored, present map[rental.ID]*T) (c Changes, err error) {
	var added, updated []*T
	l := layoutOf[T]()
	touched := make([]bool, len(l.fields))
	for _, id := range slices.Sorted(maps.Keys(present)) {
		row := present[id]
		if stored[id] == nil {
			added = append(added, row)
			continue
		}
		was, is := reflect.ValueOf(stored[id]).Elem(), reflect.ValueOf(row).Elem()
		differs := false
		for i, field := range l.fields {
			if !same(was.Field(field), is.Field(field)) {
				touched[i] = true
				differs = true
			}
		}
		if differs {
			updated = append(updated, row)
		}
	}
	for id := range stored {
		if present[id] == nil {
			c.Deleted = append(c.Deleted, id)
		}
	}
	slices.Sort(c.Deleted)

	c.Added, err = encode(added, l)
	if err != nil || len(updated) == 0 {
		return c, err
	}
	c.Updated, err = encode(updated, l.forUpdate(touched))
	return c, err
}

// same is reflect.DeepEqual without its allocations. A shallow copy shares most pointers, so it ends early.
func same(a, b reflect.Value) bool {
	switch a.Kind() {
	case reflect.Pointer:
		if a.Pointer() == b.Pointer() {
			return true
		}
		return !a.IsNil() && !b.IsNil() && same(a.Elem(), b.Elem())
	case reflect.Slice:
		if a.Len() != b.Len() {
			return false
		}
		if a.Pointer() == b.Pointer() {
			return true
		}
		for i := range a.Len() {
			if !same(a.Index(i), b.Index(i)) {
				return false
			}
		}
		return true
	case reflect.Struct:
		for i := range a.NumField() {
			if !same(a.Field(i), b.Field(i)) {
				return false
			}
		}
		return true
	default:
		return a.Equal(b)
	}
}
