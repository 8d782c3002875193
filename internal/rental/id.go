// Package rental holds the nouns of the business: contracts, meters, readings, invoices.
package rental

import "strconv"

// ID identifies a row among those of its kind.
type ID int64

func (id ID) String() string { return strconv.FormatInt(int64(id), 10) }
