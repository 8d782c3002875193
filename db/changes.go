package db

import (
	"bytes"
	"cmp"
	"reflect"
	"slices"
	"unsafe"

	"meterbook/internal/rental"
)

// changes is what is to be written to one table, each kind in order of id.
type changes struct {
	table          string
	added, changed encoded
	deleted        []rental.ID
	// err is that of encoding the rows.
	err error
}

func additions[T any](table string, rows []*T) changes {
	added, err := encode(rows, layoutOf[T]())
	return changes{table: table, added: added, err: err}
}

// changesOf compares a table's rows with those stored. It updates only the columns that differ in some row.
func changesOf[T any](table string, stored, now map[rental.ID]*T) changes {
	var added, changed []*T
	l := layoutOf[T]()
	touched := make([]bool, len(l.fields))
	for id, row := range now {
		old := stored[id]
		if old == nil {
			added = append(added, row)
			continue
		}
		was, is, differs := reflect.ValueOf(old).Elem(), reflect.ValueOf(row).Elem(), false
		before, after := memoryOf(was), memoryOf(is)
		if bytes.Equal(before, after) {
			continue
		}
		for i, n := range l.fields {
			if at := l.memory[i]; !bytes.Equal(before[at[0]:at[1]], after[at[0]:at[1]]) && !same(was.Field(n), is.Field(n)) {
				touched[i], differs = true, true
			}
		}
		if differs {
			changed = append(changed, row)
		}
	}
	byID := func(a, b *T) int { return cmp.Compare(idOf(a), idOf(b)) }
	slices.SortFunc(added, byID)
	slices.SortFunc(changed, byID)
	c := additions(table, added)
	if len(changed) > 0 && c.err == nil {
		c.changed, c.err = encode(changed, l.forUpdate(touched))
	}
	for id := range stored {
		if now[id] == nil {
			c.deleted = append(c.deleted, id)
		}
	}
	return c
}

// same is reflect.DeepEqual without its allocations. A shallow copy shares most pointers, so it ends early.
func same(a, b reflect.Value) bool {
	switch a.Kind() { //nolint:exhaustive // every other kind in a row is comparable
	case reflect.Pointer:
		return a.Pointer() == b.Pointer() || !a.IsNil() && !b.IsNil() && same(a.Elem(), b.Elem())
	case reflect.Slice:
		if a.Len() != b.Len() {
			return false
		}
		for i := 0; i < a.Len() && a.Pointer() != b.Pointer(); i++ {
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

// memoryOf lets what nobody has touched be told from its copy without reflection. It is only read.
func memoryOf(v reflect.Value) []byte {
	return unsafe.Slice((*byte)(v.Addr().UnsafePointer()), v.Type().Size())
}

// write updates before it inserts, so that a row which ends makes room in a unique index for one that starts.
func (c changes) write(tx *Tx) error {
	if c.err != nil {
		return c.err
	}
	if err := tx.updateRows(c.table, c.changed.columns, c.changed.rows); err != nil {
		return err
	}
	return tx.insertRows(c.table, c.added.columns, c.added.rows)
}
