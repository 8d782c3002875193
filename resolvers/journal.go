package resolvers

import (
	"context"
	"slices"

	"meterbook/graph"
	"meterbook/graph/model"
	"meterbook/internal/calc"
	"meterbook/internal/journal"
	"meterbook/internal/rental"
	"meterbook/internal/report"
	"meterbook/internal/reportrow"
)

func readJournal[T any](
	ctx context.Context, r queryResolver, from, to *calc.Date, read func(*journal.Journal) (T, error),
) (answer T, err error) {
	err = r.svc.Journal(ctx, from, to, func(j *journal.Journal) error {
		answer, err = read(j)
		return err
	})
	return answer, err
}

func (r queryResolver) Journal(
	ctx context.Context, from, to *calc.Date, first int, after *string,
) (*reportrow.AccountingEntryConnection, error) {
	return readJournal(ctx, r, from, to, func(j *journal.Journal) (*reportrow.AccountingEntryConnection, error) {
		return report.JournalPage(j, pageOf(first, after))
	})
}

func (r queryResolver) TrialBalance(ctx context.Context, from, to *calc.Date) (*reportrow.TrialBalance, error) {
	return readJournal(ctx, r, from, to, (*journal.Journal).TrialBalance)
}

func (r queryResolver) ChartOfAccounts(ctx context.Context) (*reportrow.Chart, error) {
	return readJournal(ctx, r, nil, nil, (*journal.Journal).Chart)
}

func (r queryResolver) JournalClosings(ctx context.Context) ([]*rental.JournalClosing, error) {
	closings, err := r.svc.JournalClosings(ctx)
	slices.Reverse(closings)
	return closings, err
}

func (r mutationResolver) ChartOfAccountsUpdate(
	ctx context.Context, input rental.ChartOfAccountsInput, key *string,
) (*model.ChartOfAccountsPayload, error) {
	chart, err := r.svc.UpdateChartOfAccounts(ctx, input, key)
	refused, err := userErrors(err)
	return &model.ChartOfAccountsPayload{ChartOfAccounts: chart, UserErrors: refused}, err
}

func (r mutationResolver) JournalClose(ctx context.Context, input rental.JournalCloseInput, key *string) (*model.CompanyPayload, error) {
	return companyPayload(r.svc.CloseJournal(ctx, input, key))
}

func (r mutationResolver) JournalReopen(ctx context.Context, input rental.JournalReopenInput, key *string) (*model.CompanyPayload, error) {
	return companyPayload(r.svc.ReopenJournal(ctx, input, key))
}

type accountingEntryResolver struct{ *Resolver }

// AccountingEntry implements graph.ResolverRoot.
func (r *Resolver) AccountingEntry() graph.AccountingEntryResolver { return accountingEntryResolver{r} }

func (accountingEntryResolver) Customer(ctx context.Context, e *reportrow.AccountingEntry) (*rental.Customer, error) {
	return follow(ctx, viewOf(ctx).Customers(), e, func(e *reportrow.AccountingEntry) *rental.ID { return &e.CustomerID })
}

func (accountingEntryResolver) Contract(ctx context.Context, e *reportrow.AccountingEntry) (*rental.Contract, error) {
	return follow(ctx, viewOf(ctx).Contracts(), e, func(e *reportrow.AccountingEntry) *rental.ID { return e.ContractID })
}

func (accountingEntryResolver) Invoice(ctx context.Context, e *reportrow.AccountingEntry) (*rental.Invoice, error) {
	return follow(ctx, viewOf(ctx).Invoices(), e, func(e *reportrow.AccountingEntry) *rental.ID { return e.InvoiceID })
}
