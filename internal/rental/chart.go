package rental

import (
	"cmp"
	"database/sql/driver"
	"slices"
	"strings"
	"unicode"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
)

// AccountPurpose is a kind of amount that the journal books.
type AccountPurpose string

// The purposes. Those from ForPaymentMethod on have an account for each key.
const (
	ForReceivable      AccountPurpose = "RECEIVABLE"
	ForDepositsHeld    AccountPurpose = "DEPOSITS_HELD"
	ForBadDebts        AccountPurpose = "BAD_DEBTS"
	ForOpeningBalances AccountPurpose = "OPENING_BALANCES"
	ForPaymentMethod   AccountPurpose = "PAYMENT_METHOD"
	ForTax             AccountPurpose = "TAX"
	ForSales           AccountPurpose = "SALES"
	ForSalesAccount    AccountPurpose = "SALES_ACCOUNT"
)

// maxAssignments is far above real use.
const maxAssignments = 2000

// AccountUse is one thing that needs an account.
type AccountUse struct {
	Purpose AccountPurpose `json:"purpose"`
	// Key is the payment method, the tax code, the category of revenue or the sales account of an invoice line.
	Key string `json:"key,omitempty"`
	// Component is that of a tax code.
	Component string `json:"component,omitempty"`
}

// AccountAssignment gives a use its account.
type AccountAssignment struct {
	AccountUse
	// Account is a name or a code. In an input, empty goes back to the default.
	Account string `json:"account"`
}

// ChartOfAccounts is what the business has set. Every other use has a default account.
type ChartOfAccounts struct {
	Assignments []AccountAssignment `json:"assignments"`
	// XeroTaxRate names Xero's rate for lines that it must not tax again. Empty is the usual one for the currency.
	XeroTaxRate string `json:"xeroTaxRate,omitempty"`
}

// Value implements driver.Valuer.
func (c ChartOfAccounts) Value() (driver.Value, error) { return toColumn(c) }

// Scan implements sql.Scanner.
func (c *ChartOfAccounts) Scan(column any) error { return fromColumn(column, c) }

// ChartOfAccountsInput changes some accounts, and leaves the rest.
type ChartOfAccountsInput struct {
	Accounts    []AccountAssignment `json:"accounts,omitzero"`
	XeroTaxRate *string             `json:"xeroTaxRate,omitzero"`
}

// Assigned gives the account that the business has set for a use, or "".
func (c *ChartOfAccounts) Assigned(use AccountUse) string {
	if i := slices.IndexFunc(c.Assignments, use.isIn); i >= 0 {
		return c.Assignments[i].Account
	}
	return ""
}

// Account gives the account that a use is booked to. The currency decides how a default spells cheque.
func (c *ChartOfAccounts) Account(use AccountUse, currency calc.Currency) string {
	return cmp.Or(c.Assigned(use), use.DefaultAccount(currency))
}

// Same reports whether two uses are one, however they are spelt.
func (u AccountUse) Same(o AccountUse) bool {
	if u.Purpose != o.Purpose {
		return false
	}
	if u.Purpose == ForPaymentMethod {
		return MethodKey(u.Key) == MethodKey(o.Key)
	}
	return Fold(u.Key) == Fold(o.Key) && Fold(u.Component) == Fold(o.Component)
}

func (u AccountUse) isIn(a AccountAssignment) bool { return u.Same(a.AccountUse) }

var (
	fixedAccounts = map[AccountPurpose]string{
		ForReceivable: "Assets:Receivable", ForDepositsHeld: "Liabilities:Deposits held",
		ForBadDebts: "Expenses:Bad debts", ForOpeningBalances: "Equity:Opening balances",
	}
	salesAccounts = map[calc.RevenueCategory]string{
		calc.RevenueRent: "Income:Rent", calc.RevenueBase: "Income:Base charges", calc.RevenueOverage: "Income:Usage",
		calc.RevenueMinimum: "Income:Minimums", calc.RevenueCredit: "Income:Credits", calc.RevenueFee: "Income:Fees",
	}
)

// DefaultAccount is the account of a use that the business has not set. Closed months rely on it, so it must never change.
func (u AccountUse) DefaultAccount(currency calc.Currency) string {
	oneLevel := strings.NewReplacer(":", " ").Replace
	switch u.Purpose {
	case ForPaymentMethod:
		return plainAccount("Assets:Takings:" + oneLevel(MethodInAccounts(u.Key, currency)))
	case ForTax:
		return plainAccount("Liabilities:Tax:" + oneLevel(u.Key) + ":" + oneLevel(u.Component))
	case ForSales:
		return salesAccounts[calc.RevenueCategory(u.Key)]
	case ForSalesAccount:
		return cmp.Or(plainAccount(u.Key), "Income:Other")
	default:
		return fixedAccounts[u.Purpose]
	}
}

// plainAccount takes out what a plain-text ledger would read as something else: a line break or two spaces end the
// name, a semicolon starts a comment, and a leading bracket or star marks a kind of line.
func plainAccount(name string) string {
	var levels []string
	for level := range strings.SplitSeq(strings.ReplaceAll(name, ";", ","), ":") {
		if words := strings.Fields(level); len(words) > 0 {
			levels = append(levels, strings.Join(words, " "))
		}
	}
	return strings.TrimLeftFunc(strings.Join(levels, ":"), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// Change applies an input.
func (c *ChartOfAccounts) Change(in ChartOfAccountsInput) error {
	changeText(&c.XeroTaxRate, in.XeroTaxRate)
	if len(in.Accounts) > maxAssignments {
		return refusal.Invalid("accounts", "Give at most %d.", maxAssignments)
	}
	for i, given := range in.Accounts {
		given.Account = strings.TrimSpace(given.Account)
		if err := given.check(); err != nil {
			return refusal.Within(err, "accounts", i)
		}
		c.Assignments = slices.DeleteFunc(c.Assignments, given.isIn)
		if given.Account != "" {
			c.Assignments = append(c.Assignments, given)
		}
	}
	return refusal.First(CheckName("xeroTaxRate", c.XeroTaxRate), c.checkReceivableIsAlone())
}

func (a AccountAssignment) check() error {
	err := refusal.First(CheckName("key", a.Key), CheckName("component", a.Component), CheckName("account", a.Account))
	_, hasOneAccount := fixedAccounts[a.Purpose]
	switch {
	case err != nil:
		return err
	case hasOneAccount && a.Key != "":
		return refusal.Invalid("key", "%s has only one account. Leave the key out.", a.Purpose)
	case a.Purpose != ForTax && a.Component != "":
		return refusal.Invalid("component", "Only tax has components. Leave it out.")
	case a.Purpose == ForSales && salesAccounts[calc.RevenueCategory(a.Key)] == "":
		return refusal.Invalid("key", "%.40q is not a category of revenue. Give RENT, BASE, OVERAGE, MINIMUM, CREDIT or FEE.", a.Key)
	case a.Account != plainAccount(a.Account):
		return refusal.Invalid("account", "An account starts with a letter or a digit, and has no semicolon, double space, "+
			"or space beside a colon. Write it like Income:Rent or 4000.")
	case a.Purpose == ForTax || a.Purpose == ForSalesAccount:
		return Required("key", a.Key)
	}
	return nil
}

// checkReceivableIsAlone keeps that account equal to what customers owe.
func (c *ChartOfAccounts) checkReceivableIsAlone() error {
	receivable := c.Account(AccountUse{Purpose: ForReceivable}, calc.Currency{})
	for _, a := range c.Assignments {
		if a.Purpose != ForReceivable && Fold(a.Account) == Fold(receivable) {
			return refusal.Invalid("accounts", "%s is the receivable, which holds only what customers owe. Choose another account.", a.Account)
		}
	}
	return nil
}
