package resolvers

import (
	"context"

	"meterbook/graph"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

type revenueRowResolver struct{}

// RevenueRow implements graph.ResolverRoot.
func (*Resolver) RevenueRow() graph.RevenueRowResolver { return revenueRowResolver{} }

func (revenueRowResolver) Customer(ctx context.Context, row *reportrow.RevenueRow) (*rental.Customer, error) {
	return follow(ctx, viewOf(ctx).Customers(), row, func(row *reportrow.RevenueRow) *rental.ID { return row.CustomerID })
}

func (revenueRowResolver) ProductClass(ctx context.Context, row *reportrow.RevenueRow) (*rental.ProductClass, error) {
	return follow(ctx, viewOf(ctx).ProductClasses(), row, func(row *reportrow.RevenueRow) *rental.ID { return row.ClassID })
}

type customerUsageResolver struct{}

// CustomerUsage implements graph.ResolverRoot.
func (*Resolver) CustomerUsage() graph.CustomerUsageResolver { return customerUsageResolver{} }

func (customerUsageResolver) Customer(ctx context.Context, row *reportrow.CustomerUsage) (*rental.Customer, error) {
	return follow(ctx, viewOf(ctx).Customers(), row, func(row *reportrow.CustomerUsage) *rental.ID { return &row.CustomerID })
}

type classUtilisationResolver struct{}

// ClassUtilisation implements graph.ResolverRoot.
func (*Resolver) ClassUtilisation() graph.ClassUtilisationResolver { return classUtilisationResolver{} }

func (classUtilisationResolver) ProductClass(ctx context.Context, row *reportrow.ClassUtilisation) (*rental.ProductClass, error) {
	return follow(ctx, viewOf(ctx).ProductClasses(), row, func(row *reportrow.ClassUtilisation) *rental.ID { return row.ClassID })
}

type unbilledMeterResolver struct{}

// UnbilledMeter implements graph.ResolverRoot.
func (*Resolver) UnbilledMeter() graph.UnbilledMeterResolver { return unbilledMeterResolver{} }

func (unbilledMeterResolver) Customer(ctx context.Context, row *reportrow.UnbilledMeter) (*rental.Customer, error) {
	return follow(ctx, viewOf(ctx).Customers(), row, func(row *reportrow.UnbilledMeter) *rental.ID { return &row.CustomerID })
}

func (unbilledMeterResolver) Contract(ctx context.Context, row *reportrow.UnbilledMeter) (*rental.Contract, error) {
	return follow(ctx, viewOf(ctx).Contracts(), row, func(row *reportrow.UnbilledMeter) *rental.ID { return &row.ContractID })
}

func (unbilledMeterResolver) Equipment(ctx context.Context, row *reportrow.UnbilledMeter) (*rental.Equipment, error) {
	return follow(ctx, viewOf(ctx).Equipment(), row, func(row *reportrow.UnbilledMeter) *rental.ID { return row.EquipmentID })
}

type unreadMeterResolver struct{}

// UnreadMeter implements graph.ResolverRoot.
func (*Resolver) UnreadMeter() graph.UnreadMeterResolver { return unreadMeterResolver{} }

func (unreadMeterResolver) Customer(ctx context.Context, row *reportrow.UnreadMeter) (*rental.Customer, error) {
	return follow(ctx, viewOf(ctx).Customers(), row, func(row *reportrow.UnreadMeter) *rental.ID { return &row.CustomerID })
}

func (unreadMeterResolver) Contract(ctx context.Context, row *reportrow.UnreadMeter) (*rental.Contract, error) {
	return follow(ctx, viewOf(ctx).Contracts(), row, func(row *reportrow.UnreadMeter) *rental.ID { return &row.ContractID })
}

func (unreadMeterResolver) Equipment(ctx context.Context, row *reportrow.UnreadMeter) (*rental.Equipment, error) {
	return follow(ctx, viewOf(ctx).Equipment(), row, func(row *reportrow.UnreadMeter) *rental.ID { return &row.EquipmentID })
}

func (unreadMeterResolver) Meter(ctx context.Context, row *reportrow.UnreadMeter) (*rental.Meter, error) {
	return follow(ctx, viewOf(ctx).Meters(), row, func(row *reportrow.UnreadMeter) *rental.ID { return &row.MeterID })
}

type overdueReturnResolver struct{}

// OverdueReturn implements graph.ResolverRoot.
func (*Resolver) OverdueReturn() graph.OverdueReturnResolver { return overdueReturnResolver{} }

func (overdueReturnResolver) Customer(ctx context.Context, row *reportrow.OverdueReturn) (*rental.Customer, error) {
	return follow(ctx, viewOf(ctx).Customers(), row, func(row *reportrow.OverdueReturn) *rental.ID { return &row.CustomerID })
}

func (overdueReturnResolver) Contract(ctx context.Context, row *reportrow.OverdueReturn) (*rental.Contract, error) {
	return follow(ctx, viewOf(ctx).Contracts(), row, func(row *reportrow.OverdueReturn) *rental.ID { return &row.ContractID })
}

func (overdueReturnResolver) Equipment(ctx context.Context, row *reportrow.OverdueReturn) (*rental.Equipment, error) {
	return follow(ctx, viewOf(ctx).Equipment(), row, func(row *reportrow.OverdueReturn) *rental.ID { return row.EquipmentID })
}

type dueServiceResolver struct{}

// DueService implements graph.ResolverRoot.
func (*Resolver) DueService() graph.DueServiceResolver { return dueServiceResolver{} }

func (dueServiceResolver) Equipment(ctx context.Context, row *reportrow.DueService) (*rental.Equipment, error) {
	return follow(ctx, viewOf(ctx).Equipment(), row, func(row *reportrow.DueService) *rental.ID { return &row.EquipmentID })
}

func (dueServiceResolver) Meter(ctx context.Context, row *reportrow.DueService) (*rental.Meter, error) {
	return follow(ctx, viewOf(ctx).Meters(), row, func(row *reportrow.DueService) *rental.ID { return &row.MeterID })
}

type customerBalanceResolver struct{}

// CustomerBalance implements graph.ResolverRoot.
func (*Resolver) CustomerBalance() graph.CustomerBalanceResolver { return customerBalanceResolver{} }

func (customerBalanceResolver) Customer(ctx context.Context, row *reportrow.CustomerBalance) (*rental.Customer, error) {
	return follow(ctx, viewOf(ctx).Customers(), row, func(row *reportrow.CustomerBalance) *rental.ID { return &row.CustomerID })
}

type journalEntryResolver struct{}

// JournalEntry implements graph.ResolverRoot.
func (*Resolver) JournalEntry() graph.JournalEntryResolver { return journalEntryResolver{} }

func (journalEntryResolver) Contract(ctx context.Context, row *reportrow.JournalEntry) (*rental.Contract, error) {
	return follow(ctx, viewOf(ctx).Contracts(), row, func(row *reportrow.JournalEntry) *rental.ID { return &row.ContractID })
}

func (journalEntryResolver) Invoice(ctx context.Context, row *reportrow.JournalEntry) (*rental.Invoice, error) {
	return follow(ctx, viewOf(ctx).Invoices(), row, func(row *reportrow.JournalEntry) *rental.ID { return row.InvoiceID })
}
