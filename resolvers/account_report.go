package resolvers

import (
	"context"

	"meterbook/graph"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
	"meterbook/internal/report"
	"meterbook/internal/reportrow"
)

func (r queryResolver) Statement(ctx context.Context, customerID rental.ID, from, to *calc.Date) (statement *rental.Statement, err error) {
	filter := &reportrow.ReportFilter{CustomerID: &customerID, From: from, To: to}
	err = r.svc.Report(ctx, filter, func(reader *report.Reader) error {
		return reader.EachStatement(func(d *rental.StatementDocument) error {
			statement = d.Statement
			return nil
		})
	})
	return statement, report.WithoutFilter(err)
}

func (r queryResolver) Ageing(
	ctx context.Context, asOf *calc.Date, customerID *rental.ID, first int, after *string,
) (page *reportrow.BalancesReport, err error) {
	err = r.svc.Report(ctx, &reportrow.ReportFilter{CustomerID: customerID}, func(reader *report.Reader) (err error) {
		page, err = reader.Ageing(asOf, pageOf(first, after))
		return err
	})
	return page, report.WithoutFilter(err)
}

func (r queryResolver) DepositsHeld(
	ctx context.Context, asOf *calc.Date, customerID *rental.ID, first int, after *string,
) (page *reportrow.DepositsReport, err error) {
	err = r.svc.Report(ctx, &reportrow.ReportFilter{CustomerID: customerID}, func(reader *report.Reader) (err error) {
		page, err = reader.DepositsHeld(asOf, pageOf(first, after))
		return err
	})
	return page, report.WithoutFilter(err)
}

func (r queryResolver) ReceiptTotals(ctx context.Context, filter *reportrow.ReportFilter) (totals []*reportrow.ReceiptTotal, err error) {
	err = r.svc.Report(ctx, filter, func(reader *report.Reader) (err error) {
		totals, err = reader.ReceiptTotals()
		return err
	})
	return totals, err
}

type statementResolver struct{}

// Statement implements graph.ResolverRoot.
func (*Resolver) Statement() graph.StatementResolver { return statementResolver{} }

func (statementResolver) Customer(ctx context.Context, row *rental.Statement) (*rental.Customer, error) {
	return follow(ctx, viewOf(ctx).Customers(), row, func(row *rental.Statement) *rental.ID { return &row.CustomerID })
}

type statementLineResolver struct{}

// StatementLine implements graph.ResolverRoot.
func (*Resolver) StatementLine() graph.StatementLineResolver { return statementLineResolver{} }

func (statementLineResolver) Contract(ctx context.Context, row *rental.StatementLine) (*rental.Contract, error) {
	return follow(ctx, viewOf(ctx).Contracts(), row, func(row *rental.StatementLine) *rental.ID { return row.ContractID })
}

func (statementLineResolver) Invoice(ctx context.Context, row *rental.StatementLine) (*rental.Invoice, error) {
	return follow(ctx, viewOf(ctx).Invoices(), row, func(row *rental.StatementLine) *rental.ID { return row.InvoiceID })
}

func (statementLineResolver) Receipt(ctx context.Context, row *rental.StatementLine) (*rental.Receipt, error) {
	return follow(ctx, viewOf(ctx).Receipts(), row, func(row *rental.StatementLine) *rental.ID { return row.ReceiptID })
}

type heldDepositResolver struct{}

// HeldDeposit implements graph.ResolverRoot.
func (*Resolver) HeldDeposit() graph.HeldDepositResolver { return heldDepositResolver{} }

func (heldDepositResolver) Contract(ctx context.Context, row *reportrow.HeldDeposit) (*rental.Contract, error) {
	return follow(ctx, viewOf(ctx).Contracts(), row, func(row *reportrow.HeldDeposit) *rental.ID { return &row.ContractID })
}
