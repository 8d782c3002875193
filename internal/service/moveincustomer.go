package service

import (
	"cmp"
	"encoding/json"

	"meterbook/db"
	"meterbook/internal/fileformat/fleetfile"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

func (m mover) customers(all []*fleetfile.Customer) error {
	if len(all) == 0 {
		return nil
	}
	counts := &m.result.Customers
	company, err := m.tx.LockSetUp()
	if err != nil {
		return err
	}
	number := func(c *fleetfile.Customer) string { return c.Number }
	byNumber, err := storedByKey(m.tx, all, number, db.CustomerByNumber, func(c *rental.Customer) string { return c.NumberKey })
	if err != nil {
		return err
	}
	var records []*fleetfile.Customer
	var inputs []rental.CustomerInput
	newNames := map[string]bool{}
	for _, c := range all {
		if !m.readable(c.Head, counts) {
			continue
		}
		key := rental.Fold(c.Number)
		stored, err := byNumber[key], error(nil)
		if c.Input.Number == nil {
			stored, err = m.customerNamed(c.Input.Name)
			if newNames[key] {
				err = refusal.New(refusal.Taken, "name", "Another list has this name too. Keep one, or give each a number.")
			}
		}
		switch {
		case err != nil:
			err = m.count(counts, c.Number, c.Origin, err)
		case stored != nil:
			done, refused := m.mendCustomer(stored, c, company)
			err = m.countKnown(counts, "Customer", c.Head, done, refused)
		default:
			records, inputs = append(records, c), append(inputs, c.Input)
			newNames[rental.Fold(c.Input.Name)] = true
		}
		if err != nil {
			return err
		}
	}
	_, refused, err := m.addCustomers(inputs)
	for i := 0; err == nil && i < len(records); i++ {
		err = m.count(counts, records[i].Number, records[i].Origin, refused[i])
	}
	return err
}

// customerNamed gives nil if no customer has the name.
func (m mover) customerNamed(name string) (*rental.Customer, error) {
	named, err := db.CustomerByName.Rows(m.tx, []string{name})
	switch {
	case err != nil || len(named) == 0:
		return nil, err
	case len(named) > 1:
		return nil, refusal.Invalid("customerId", "%d customers are named %.60q. Give the number.", len(named), name)
	}
	return named[0], nil
}

// customerFinder finds the customers that contracts and invoices name, each once.
type customerFinder struct {
	mover
	found map[string]*rental.Customer
}

func (m mover) customerFinder() customerFinder {
	return customerFinder{m, map[string]*rental.Customer{}}
}

// find tries a text as a number, and then as a name.
func (f customerFinder) find(text string) (customer *rental.Customer, err error) {
	if f.found[text] != nil {
		return f.found[text], nil
	}
	numbered, err := db.CustomerByNumber.Rows(f.tx, []string{text})
	if len(numbered) > 0 {
		customer = numbered[0]
	} else if err == nil {
		customer, err = f.customerNamed(text)
	}
	if customer == nil && err == nil {
		err = refusal.New(refusal.NotFound, "customerId", "There is no customer %.60q. Add it first, or correct the row.", text)
	}
	f.found[text] = customer
	return customer, err
}

// mendCustomer takes over what the row fills in. A blank cell clears nothing.
func (m mover) mendCustomer(stored *rental.Customer, record *fleetfile.Customer, company *rental.Company) (done mending, err error) {
	in := record.Input
	change := rental.CustomerUpdateInput{
		Name: &in.Name, Address: ifFilled(in.Address), Email: ifFilled(in.Email), Phone: ifFilled(in.Phone), Contact: in.Contact, Notes: in.Notes,
		TaxCode: in.TaxCode, ExemptionCertificate: in.ExemptionCertificate, PaymentTermsDays: in.PaymentTermsDays,
		DiscountPercent: in.DiscountPercent, CreditLimit: in.CreditLimit,
	}
	if record.TaxKnown {
		change.TaxExempt = &in.TaxExempt
	}
	mended := *stored
	if err := mended.Change(change, company); err != nil || sameJSON(&mended, stored) {
		return done, err
	}
	if done.usedBy, err = m.tx.CustomerUserSinceMove(stored.ID); done.usedBy != "" || err != nil {
		return done, err
	}
	*stored = mended
	return mending{changed: true}, db.CustomerTable.Save(m.tx, stored)
}

func ifFilled(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}

// sameJSON compares rows by value, whatever their pointers and however many zeros their decimals end in.
func sameJSON(a, b any) bool {
	first, errFirst := json.Marshal(a)
	second, errSecond := json.Marshal(b)
	return cmp.Or(errFirst, errSecond) == nil && string(first) == string(second)
}
