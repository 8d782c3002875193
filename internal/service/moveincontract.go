package service

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/db"
	"meterbook/internal/billing"
	"meterbook/internal/fileformat/fleetfile"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// contractMover opens running contracts, a book each, since a refusal leaves a book unfit to save.
type contractMover struct {
	mover
	customers customerFinder
	masters   named[rental.Contract]
	plans     named[rental.RatePlan]
}

func (m mover) contracts(all []*fleetfile.Contract, progress Progress) error {
	counts := &m.result.Contracts
	number := func(c *fleetfile.Contract) string { return c.Number }
	stored, err := storedByKey(m.tx, all, number, db.ContractByNumber, func(c *rental.Contract) string { return c.NumberKey })
	if err != nil {
		return err
	}
	records := slices.DeleteFunc(slices.Clone(all), func(c *fleetfile.Contract) bool { return !m.readable(c.Head, counts) })
	slices.SortStableFunc(records, func(a, b *fleetfile.Contract) int { return min(len(a.Master), 1) - min(len(b.Master), 1) })
	c := &contractMover{mover: m,
		customers: m.customerFinder(),
		masters: named[rental.Contract]{
			by:    db.ContractByNumber,
			field: "masterId",
			noun:  "contract",
			id:    func(c *rental.Contract) rental.ID { return c.ID },
		},
		plans: named[rental.RatePlan]{by: db.RatePlanByName, field: "ratePlanId", noun: "rate plan", id: db.RatePlanTable.ID},
	}
	opened := map[string]bool{}
	for i, record := range records {
		key := rental.Fold(record.Number)
		switch {
		case opened[key]: // on PostgreSQL a number that the database refuses would end the transaction
			err = m.count(counts, record.Number, record.Origin, errInTwoLists)
		case stored[key] != nil:
			done, refused := c.mend(stored[key], record)
			opened[key] = refused == nil
			err = m.countKnown(counts, "Contract", record.Head, done, refused)
		default:
			refused := c.open(record, nil)
			opened[key] = refused == nil
			err = m.count(counts, record.Number, record.Origin, refused)
		}
		if err != nil {
			return err
		}
		if progress != nil {
			progress(i+1, len(records))
		}
	}
	return nil
}

var errInTwoLists = refusal.New(refusal.Taken, "number", "It is in two files or sheets. Keep all its rows in one.")

// fingerprint stands for what the rows say, and for the terms that the contract copies from its customer.
func fingerprint(record *fleetfile.Contract, customer *rental.Customer) (string, error) {
	rows := *record
	rows.Customer = ""
	encoded, err := json.Marshal([]any{rows, customer.ID, customer.TaxCode, customer.PaymentTermsDays, customer.DiscountPercent})
	sum := sha256.Sum256(encoded)
	return hex.EncodeToString(sum[:12]), err
}

// mend moves a contract in again, if its rows have changed and nothing but readings has happened to it.
func (c *contractMover) mend(stored *rental.Contract, record *fleetfile.Contract) (done mending, err error) {
	if stored.Terms.MovedIn == nil {
		return done, nil
	}
	customer, err := c.customers.find(record.Customer)
	if err != nil {
		return done, err
	}
	if now, err := fingerprint(record, customer); err != nil || now == stored.Terms.MovedIn.Fingerprint {
		return done, err
	}
	if done.usedBy, err = c.tx.ContractUserSinceMove(stored); done.usedBy != "" || err != nil {
		return done, err
	}
	return mending{changed: true}, c.open(record, stored)
}

// open moves a contract in, in place of an earlier one if that is given. One book does both, so a refusal leaves the earlier one standing.
func (c *contractMover) open(record *fleetfile.Contract, earlier *rental.Contract) error {
	in := record.Input
	customer, err := c.customers.find(record.Customer)
	if err != nil {
		return err
	}
	in.CustomerID = customer.ID
	in.MasterID, err = c.masters.find(c.tx, record.Master)
	if err := refusal.First(err, c.checkBalanceNotListed(record, customer.ID)); err != nil {
		return err
	}
	mark := rental.MovedIn{}
	if mark.Fingerprint, err = fingerprint(record, customer); err != nil {
		return err
	}
	want := db.Want{Customers: []rental.ID{in.CustomerID}, Contracts: given(in.MasterID), Catalog: true, Since: since(record.Open.OutAt)}
	for _, line := range record.Lines {
		want.Units = append(want.Units, given(line.Input.UnitNumber)...)
	}
	if earlier != nil {
		want.Contracts, want.HistoryOf = append(want.Contracts, earlier.ID), []rental.ID{earlier.ID}
		want.Accounts = []rental.ID{earlier.CustomerID}
	}
	load := func(want db.Want) (*billing.Book, error) { return c.tx.LockBook(want, c.now, c.actor) }
	book, contract, err := runOnBook(want, load, func(book *billing.Book) (*rental.Contract, error) {
		if earlier != nil {
			if err := book.SetAside(earlier.ID); err != nil {
				return nil, err
			}
		}
		return c.openIn(book, in, record)
	})
	if err != nil {
		return err
	}
	book.MarkMovedIn(contract, mark)
	c.result.AddNotes(book.Notes)
	return c.save(book)
}

// checkBalanceNotListed is checkNotInBalance the other way round.
func (c *contractMover) checkBalanceNotListed(record *fleetfile.Contract, customerID rental.ID) error {
	if record.Open.MoveIn.Balance.IsZero() {
		return nil
	}
	holder, err := c.tx.OpeningBalanceHolder(customerID, true)
	if holder == "" {
		return err
	}
	return refusal.Invalid("balance", "The customer's open invoices are here already, such as %s. Leave it blank, and list all that is owed as invoices.", holder)
}

func (c *contractMover) openIn(book *billing.Book, in rental.ContractInput, record *fleetfile.Contract) (*rental.Contract, error) {
	current := map[rental.ID]decimal.Decimal{}
	for id, m := range book.Meters {
		if m.ReadAt == nil && !m.Labour {
			current[id] = m.Current
		}
	}
	contract, err := c.draft(book, in, record)
	if err != nil {
		return nil, err
	}
	if err := openRunning(book, contract, record); err != nil {
		return nil, err
	}
	// Opening took each meter back to its billed count. The count that it was entered with is still its latest.
	for _, id := range slices.Sorted(maps.Keys(current)) {
		if current[id].GreaterThan(book.Meters[id].Current) {
			reading := rental.ReadingInput{Value: current[id], Source: rental.FromImport, ConfirmLater: true}
			if _, err := book.Record(id, reading); err != nil {
				return nil, err
			}
		}
	}
	if record.Deposit == nil {
		return contract, nil
	}
	return contract, book.MoveDepositIn(contract, *record.Deposit)
}
