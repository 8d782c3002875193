package service

import (
	"context"
	"fmt"

	"meterbook/db"
	"meterbook/internal/rental"
)

// A customer with no number of its own gets one such as CU-000042.
const (
	customerPrefix = "CU-"
	customerDigits = 6
)

// CreateCustomer adds a customer.
func (s *Service) CreateCustomer(ctx context.Context, in rental.CustomerInput, key *string) (*rental.Customer, error) {
	return write(ctx, s, "customerCreate", key, in, func(w *work) (*rental.Customer, error) {
		c, err := only(w.addCustomers([]rental.CustomerInput{in}))
		if err != nil {
			return nil, err
		}
		customerRecord.actedOn(w, c.ID)
		return c, mayChangeCustomer(ctx, &rental.Customer{}, c)
	})
}

// mayChangeCustomer keeps the counter from granting credit or discounts. It may send them back unchanged.
func mayChangeCustomer(ctx context.Context, before, after *rental.Customer) error {
	if field := after.BillingRoleField(before); field != "" {
		return needBilling(ctx, field, "This changes the customer's standing discount or credit")
	}
	return nil
}

// addCustomers stores the good ones of a list in a few statements. For each input it gives either a customer or a refusal.
func (w *work) addCustomers(inputs []rental.CustomerInput) (customers []*rental.Customer, refused []error, err error) {
	company, err := w.tx.LockSetUp()
	if err != nil {
		return nil, nil, err
	}
	numbers, taken, err := w.customerNumbers(inputs)
	if err != nil {
		return nil, nil, err
	}
	customers, refused = make([]*rental.Customer, len(inputs)), make([]error, len(inputs))
	var good []*rental.Customer
	for i, in := range inputs {
		switch c, err := rental.NewCustomer(in, numbers[i], company); {
		case err != nil:
			refused[i] = err
		case taken[c.NumberKey]:
			refused[i] = customerRecord.taken("number", c.Number)
		default:
			customers[i] = c
			good = append(good, c)
			taken[c.NumberKey] = true
		}
	}
	return customers, refused, db.CustomerTable.Add(w.tx, good...)
}

// customerNumbers gives a free number for each input that has none, and says which of the others' are taken.
func (w *work) customerNumbers(inputs []rental.CustomerInput) (numbers []string, taken map[string]bool, err error) {
	last, err := w.tx.LastCustomerNumber(rental.Fold(customerPrefix), customerDigits)
	if err != nil {
		return nil, nil, err
	}
	numbers, taken = make([]string, len(inputs)), map[string]bool{}
	given := map[string]bool{}
	for i, in := range inputs {
		if in.Number != nil {
			numbers[i] = *in.Number
			given[rental.Fold(*in.Number)] = true
		}
	}
	isFree := func(number string) bool {
		return number != "" && !given[rental.Fold(number)] && !taken[rental.Fold(number)]
	}
	for clash := true; clash; {
		for i, in := range inputs {
			for in.Number == nil && !isFree(numbers[i]) {
				last++
				numbers[i] = fmt.Sprintf("%s%0*d", customerPrefix, customerDigits, last)
			}
		}
		stored, err := db.CustomerByNumber.Rows(w.tx, numbers)
		if err != nil {
			return nil, nil, err
		}
		clash = false
		for _, c := range stored {
			taken[c.NumberKey] = true
			clash = clash || !given[c.NumberKey]
		}
	}
	return numbers, taken, nil
}

// UpdateCustomer changes a customer.
func (s *Service) UpdateCustomer(ctx context.Context, in rental.CustomerUpdateInput, key *string) (*rental.Customer, error) {
	return customerRecord.update(ctx, s, "customerUpdate", key, in, in.CustomerID,
		func(w *work, c *rental.Customer, company *rental.Company) error {
			before := *c
			if err := c.Change(in, company); err != nil {
				return err
			}
			if err := mayChangeCustomer(ctx, &before, c); err != nil {
				return err
			}
			return customerRecord.unique(w, c, db.CustomerByNumber, "number", c.Number)
		})
}

// DeleteCustomer deletes a customer that has never had a contract.
func (s *Service) DeleteCustomer(ctx context.Context, id rental.ID, key *string) (*rental.ID, error) {
	return customerRecord.remove(ctx, s, "customerDelete", key, id, (*db.Tx).CustomerUser)
}
