package books

import (
	"slices"

	"meterbook/internal/rental"
)

// idSet holds every id met so far, and whether it has been taken to be loaded.
type idSet map[rental.ID]bool

// add passes over nil.
func (s idSet) add(ids ...*rental.ID) {
	for _, id := range ids {
		if id != nil && !s[*id] {
			s[*id] = false
		}
	}
}

func (s idSet) addAll(ids []rental.ID) {
	for _, id := range ids {
		s.add(&id)
	}
}

// takeNew gives the ids that it has not given before, in order.
func (s idSet) takeNew() (ids []rental.ID) {
	for id, taken := range s {
		if !taken {
			s[id] = true
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return ids
}
