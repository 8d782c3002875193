package db

import "meterbook/internal/rental"

// LastEventID is 0 while there are no events.
func (tx *Tx) LastEventID() (id rental.ID, err error) {
	err = tx.sql.Get(&id, `SELECT coalesce(max(id), 0) FROM events`)
	return id, err
}

// HasEvent reports whether an event has this id.
func (tx *Tx) HasEvent(id rental.ID) (has bool, err error) {
	err = tx.sql.Get(&has, `SELECT EXISTS (SELECT 1 FROM events WHERE id = $1)`, id)
	return has, err
}

// EventsAfter gives events in the order of their commits. Nil kinds means all.
func (tx *Tx) EventsAfter(after rental.ID, kinds []rental.EventKind, limit int) (events []*rental.Event, err error) {
	query, args := `SELECT * FROM events WHERE id > $1`, []any{after, limit}
	if kinds != nil {
		query, args = query+` AND kind`+tx.sql.Among(3), append(args, tx.kindList(kinds))
	}
	err = tx.sql.Select(&events, query+` ORDER BY id LIMIT $2`, args...)
	return events, err
}
