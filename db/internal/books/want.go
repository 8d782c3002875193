// Package books loads a billing.Book from the database, and saves what has changed in it.
//
// tables.go declares what a book holds. Loading starts from a Want, finds the contracts and units that it
// leads to (find.go), and fetches their rows (load.go, readings.go). Saving is in save.go.
package books

import (
	"slices"

	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// Want says what a book must hold. A contract brings its master and its master's other contracts,
// because they share pools. A meter or unit brings the contracts that have had it since Since.
type Want struct {
	Contracts, Equipment, Meters, Customers []rental.ID
	// These bring the contract, or the meter, that they belong to.
	Lines, ContractMeters, Charges, Invoices, Readings []rental.ID
	// Accounts are customers whose whole accounts are wanted. An account does not bring its contracts.
	Accounts []rental.ID
	// These bring the account that they belong to. A payment and an adjustment bring their contract too.
	Receipts, Payments, Adjustments []rental.ID
	// Units are unit numbers or serials.
	Units []string
	// LineUnits adds the units on the named contracts' lines, as sending them out needs.
	LineUnits bool
	// Since is the earliest time of a reading to be recorded. Zero means now.
	Since rental.Time
	// Catalog loads the classes and the rate plans.
	Catalog bool
	// Classes adds to the catalog those that no unit or line has yet. SaleItems are entries of the price list.
	Classes, SaleItems []rental.ID
	// History loads every charge, invoice and reading of the contracts.
	History bool
	// HistoryOf does that for some of them, with their families.
	HistoryOf []rental.ID
	// Lean is for billing alone. It leaves out what only the guards on new readings need.
	Lean bool
}

// With adds what a book turned out to lack.
func (w Want) With(lack billing.Lack) Want {
	w.HistoryOf, w.Equipment = slices.Concat(w.HistoryOf, lack.History), slices.Concat(w.Equipment, lack.Units)
	w.Accounts, w.Contracts = slices.Concat(w.Accounts, lack.Accounts), slices.Concat(w.Contracts, lack.Contracts)
	if lack.Since != 0 && (w.Since == 0 || lack.Since < w.Since) {
		w.Since = lack.Since
	}
	return w
}
