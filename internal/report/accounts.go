package report

import (
	"cmp"
	"maps"
	"slices"

	"meterbook/db"
	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

const (
	receiptColumns   = "Date,Receipt," + customerColumns + "Kind:20,Method,Reference:18,Amount,Of which deposit,Voids receipt,Reason:28,Clerk:16,Recorded at:18"
	depositColumns   = contractColumns + "Taken on,Held"
	statementColumns = customerColumns + "Date,Description:22,Reference:22,Contract,PO number,Amount,Balance"
)

// onlyByCustomer refuses a filter on what money does not belong to.
func (r *Reader) onlyByCustomer() error {
	for field, id := range map[string]*rental.ID{"classId": r.scope.ClassID, "contractId": r.scope.ContractID, "equipmentId": r.scope.EquipmentID} {
		if id != nil {
			return refusal.Invalid("filter."+field, "This report is of whole accounts. Narrow it by customer only.")
		}
	}
	return nil
}

// dayOf gives the day that a report of balances is for: today, unless it is told.
func (r *Reader) dayOf(asOf *calc.Date) (calc.Date, error) {
	if r.scope.From != nil || r.scope.To != nil {
		return "", refusal.Invalid("asOf", "This report is of one day. Give asOf in place of from and to.")
	}
	return *cmp.Or(asOf, new(r.scope.Today())), r.onlyByCustomer()
}

// ReceiptTotals sums the filter's receipts by method.
func (r *Reader) ReceiptTotals() ([]*reportrow.ReceiptTotal, error) {
	if err := r.onlyByCustomer(); err != nil {
		return nil, err
	}
	asKeyed, err := r.tx.ReceiptTotals(r.scope)
	totals := map[string]*reportrow.ReceiptTotal{}
	for _, part := range asKeyed {
		name := r.methodName(part.Method)
		sum := cmp.Or(totals[name], &reportrow.ReceiptTotal{Method: name})
		sum.In, sum.Out, totals[name] = calc.Sum(sum.In, part.In), calc.Sum(sum.Out, part.Out), sum
	}
	return slices.SortedFunc(maps.Values(totals), func(x, y *reportrow.ReceiptTotal) int { return cmp.Compare(x.Method, y.Method) }), err
}

func (t *table) receipts(Options) error {
	if err := t.onlyByCustomer(); err != nil {
		return err
	}
	return t.tx.EachReceipt(t.scope, func(r *reportrow.ReceiptRow) error {
		return t.row(r.Day, r.ID, r.CustomerNumber, r.CustomerName, r.Description(), r.Method, r.Reference, r.Amount, r.Deposit,
			given(r.VoidsID), r.Reason, r.RecordedBy, r.RecordedAt)
	})
}

// DepositsHeld lists the deposits that were held at the end of a day.
func (r *Reader) DepositsHeld(asOf *calc.Date, page rental.PageRequest) (*reportrow.DepositsReport, error) {
	day, err := r.dayOf(asOf)
	if err != nil {
		return nil, err
	}
	report := &reportrow.DepositsReport{}
	report.Nodes, report.PageInfo, err = readPage(page, func(w db.ReportWindow, fn func(*reportrow.HeldDeposit) error) error {
		return r.tx.EachHeldDeposit(r.scope, day, w, fn)
	})
	if err != nil {
		return nil, err
	}
	report.Total, err = r.tx.HeldDepositTotal(r.scope, day)
	return report, err
}

func (t *table) depositsHeld(o Options) error {
	day, err := t.dayOf(o.AsOf)
	if err != nil {
		return err
	}
	return t.tx.EachHeldDeposit(t.scope, day, db.WholeReport, func(d *reportrow.HeldDeposit) error {
		return t.row(contractCells(d.ContractRef), d.TakenOn, d.Held)
	})
}

// agedBalances works out from the facts what each customer owed at the end of a day, largest balance first.
func (r *Reader) agedBalances(asOf *calc.Date) (balances []*reportrow.CustomerBalance, err error) {
	day, err := r.dayOf(asOf)
	if err != nil {
		return nil, err
	}
	err = r.tx.EachAccount(r.scope, func(c *rental.Customer, account *rental.Account) error {
		if items := account.AsOf(day).OpenItems(); len(items) > 0 {
			row := &reportrow.CustomerBalance{Balance: rental.AgeingOf(items, day)}
			row.CustomerRef = reportrow.CustomerRef{CustomerID: c.ID, CustomerNumber: c.Number, CustomerName: c.Name}
			row.Mark = reportrow.Mark{SortValue: int64(row.Balance.Total()), SortID: int64(c.ID)}
			balances = append(balances, row)
		}
		return nil
	})
	slices.SortFunc(balances, func(x, y *reportrow.CustomerBalance) int { return compareMarks(y.Mark, x.Mark) })
	return balances, err
}

// Ageing is BalancesByAge as it stood at the end of a day.
func (r *Reader) Ageing(asOf *calc.Date, page rental.PageRequest) (*reportrow.BalancesReport, error) {
	balances, err := r.agedBalances(asOf)
	if err != nil {
		return nil, err
	}
	report := &reportrow.BalancesReport{}
	for _, row := range balances {
		report.Total = report.Total.Plus(row.Balance)
	}
	report.Nodes, report.PageInfo, err = readPage(page, func(w db.ReportWindow, fn func(*reportrow.CustomerBalance) error) error {
		later := slices.DeleteFunc(balances, func(row *reportrow.CustomerBalance) bool {
			return w.After != nil && compareMarks(row.Mark, *w.After) >= 0
		})
		return each(later[:min(len(later), w.Limit)], fn)
	})
	return report, err
}

func (t *table) ageing(o Options) error {
	balances, err := t.agedBalances(o.AsOf)
	if err != nil {
		return err
	}
	return each(balances, t.customerBalance)
}

// EachStatement gives the statement of the filter's customer, or of every customer who has anything on theirs.
// It runs from the start of the account up to today, unless the filter has dates.
func (r *Reader) EachStatement(fn func(*rental.StatementDocument) error) error {
	if err := r.onlyByCustomer(); err != nil {
		return err
	}
	_, days := r.dated()
	return r.tx.EachAccount(r.scope, func(c *rental.Customer, account *rental.Account) error {
		statement := account.Statement(c.ID, r.scope.From, days.To)
		if statement.Empty() && r.scope.CustomerID == nil {
			return nil
		}
		return fn(&rental.StatementDocument{Statement: statement, Customer: c})
	})
}

// Company gives the settings of the snapshot.
func (r *Reader) Company() (*rental.Company, error) { return r.tx.Company() }

func (t *table) statements(Options) error {
	return t.EachStatement(func(s *rental.StatementDocument) error {
		customer := []any{s.Customer.Number, s.Customer.Name}
		if err := t.row(customer, given(s.From), "Opening balance", nil, nil, nil, nil, s.OpeningBalance); err != nil {
			return err
		}
		return each(s.Lines, func(l *rental.StatementLine) error {
			return t.row(customer, l.Day, l.Description, l.Reference, l.ContractNumber, l.PONumber, l.Amount, l.Balance)
		})
	})
}
