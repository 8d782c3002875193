package verify

import (
	"cmp"
	"fmt"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// lastDay is after every fact, some of which may be dated tomorrow.
const lastDay calc.Date = "9999-12-31"

// account is the check of one customer's money.
type account struct {
	*check
	*rental.Account
	subject  string
	findings []rental.Finding
}

// accounts checks that some customers' receipts and payments fit together, and that their statements agree with their ageing.
func (c *check) accounts(customers []rental.ID) (findings []rental.Finding, err error) {
	accounts, err := c.tx.Accounts(customers)
	if err != nil {
		return nil, err
	}
	names, err := c.tx.CustomerRefs(customers)
	if err != nil {
		return nil, err
	}
	for _, id := range customers {
		a := &account{check: c, Account: accounts[id], subject: "customer " + names[id].CustomerNumber}
		a.receipts()
		a.payments()
		a.statement(id)
		findings = append(findings, a.findings...)
	}
	return findings, nil
}

func (a *account) found(format string, args ...any) {
	a.findings = append(a.findings, rental.Finding{Kind: rental.Damage, Subject: a.subject, Message: fmt.Sprintf(format, args...)})
}

// receipts sets each receipt against its void and its shares.
func (a *account) receipts() {
	type sums struct{ amount, deposit calc.Amount }
	standing, shared := map[rental.ID]sums{}, map[rental.ID]sums{}
	for _, r := range a.Receipts {
		id := *cmp.Or(r.VoidsID, &r.ID)
		standing[id] = sums{calc.Sum(standing[id].amount, r.Amount), calc.Sum(standing[id].deposit, r.Deposit)}
		if r.VoidsID != nil && standing[id] != (sums{}) {
			a.found("receipt %s does not mirror receipt %s, which it voids", r.ID, id)
		}
	}
	for _, p := range a.Payments {
		if id := p.ReceiptID; id != nil {
			if _, known := standing[*id]; !known {
				a.found("payment %s is a share of receipt %s, which is not this customer's", p.ID, id)
			}
			shared[*id] = sums{calc.Sum(shared[*id].amount, p.Signed()), calc.Sum(shared[*id].deposit, p.DepositChange())}
		}
	}
	for _, r := range a.Receipts {
		has, gave := standing[r.ID], shared[r.ID]
		if gave.amount < min(has.amount, 0) || gave.amount > max(has.amount, 0) {
			a.found("receipt %s stands at %s, but contracts have %s of it", r.ID, a.money(has.amount), a.money(gave.amount))
		}
		if gave.deposit != has.deposit {
			a.found("receipt %s has %s of deposit, but contracts have %s", r.ID, a.money(has.deposit), a.money(gave.deposit))
		}
	}
}

// payments sets each payment against the one that it takes back, or whose credit it brings.
func (a *account) payments() {
	earlier := map[rental.ID]*rental.Payment{}
	for _, p := range a.Payments {
		earlier[p.ID] = p
		if id := cmp.Or(p.UndoesID, p.SourceID); id != nil && (earlier[*id] == nil || earlier[*id].Signed() != p.Signed().Neg()) {
			a.found("payment %s does not mirror payment %s", p.ID, id)
		}
	}
}

// statement compares two ways to a balance. A statement adds up invoices, receipts and adjustments.
// The ageing adds up what is left of each debt, and so rests on the payments.
func (a *account) statement(customerID rental.ID) {
	for _, day := range []calc.Date{a.today, lastDay} {
		if s := a.Statement(customerID, &day, day); s.ClosingBalance != s.Ageing.Total() {
			a.found("its statement closes at %s, but its ageing comes to %s", a.money(s.ClosingBalance), a.money(s.Ageing.Total()))
			return
		}
	}
}
