package resolvers

import (
	"context"

	"meterbook/internal/rental"
	"meterbook/internal/report"
)

func readReport[T any](ctx context.Context, r queryResolver, filter *rental.ReportFilter, read func(*report.Reader) (T, error)) (answer T, err error) {
	err = r.svc.Report(ctx, filter, func(reader *report.Reader) error {
		answer, err = read(reader)
		return err
	})
	return answer, err
}

func (r queryResolver) Dashboard(ctx context.Context) (*rental.Dashboard, error) {
	return readReport(ctx, r, nil, (*report.Reader).Dashboard)
}

func (r queryResolver) Revenue(ctx context.Context, filter *rental.ReportFilter, interval *rental.ReportInterval, groupBy *rental.RevenueGrouping, first int) (*rental.RevenueReport, error) {
	return readReport(ctx, r, filter, func(reader *report.Reader) (*rental.RevenueReport, error) {
		return reader.Revenue(orZero(interval), orZero(groupBy), first)
	})
}

func (r queryResolver) Usage(ctx context.Context, filter *rental.ReportFilter, interval rental.ReportInterval) (*rental.UsageReport, error) {
	return readReport(ctx, r, filter, func(reader *report.Reader) (*rental.UsageReport, error) { return reader.Usage(interval) })
}

func (r queryResolver) AllowanceRanking(ctx context.Context, filter *rental.ReportFilter, kind rental.MeterKind, side rental.AllowanceSide, first int) ([]*rental.CustomerUsage, error) {
	return readReport(ctx, r, filter, func(reader *report.Reader) ([]*rental.CustomerUsage, error) {
		return reader.AllowanceRanking(kind, side, first)
	})
}

func (r queryResolver) Utilisation(ctx context.Context, filter *rental.ReportFilter, interval rental.ReportInterval) (*rental.UtilisationReport, error) {
	return readReport(ctx, r, filter, func(reader *report.Reader) (*rental.UtilisationReport, error) { return reader.Utilisation(interval) })
}

func (r queryResolver) UtilisationByClass(ctx context.Context, filter *rental.ReportFilter) ([]*rental.ClassUtilisation, error) {
	return readReport(ctx, r, filter, (*report.Reader).UtilisationByClass)
}

func (r queryResolver) UnbilledOverage(ctx context.Context, filter *rental.ReportFilter, first int, after *string) (*rental.UnbilledOverageReport, error) {
	return readReport(ctx, r, filter, func(reader *report.Reader) (*rental.UnbilledOverageReport, error) {
		return reader.UnbilledOverage(pageOf(first, after))
	})
}

func (r queryResolver) MissingReadings(ctx context.Context, filter *rental.ReportFilter, staleAfterDays, first int, after *string) (*rental.MissingReadingsReport, error) {
	return readReport(ctx, r, filter, func(reader *report.Reader) (*rental.MissingReadingsReport, error) {
		return reader.MissingReadings(staleAfterDays, pageOf(first, after))
	})
}

func (r queryResolver) OverdueReturns(ctx context.Context, filter *rental.ReportFilter, first int, after *string) (*rental.OverdueReturnsReport, error) {
	return readReport(ctx, r, filter, func(reader *report.Reader) (*rental.OverdueReturnsReport, error) {
		return reader.OverdueReturns(pageOf(first, after))
	})
}

func (r queryResolver) ServiceDue(ctx context.Context, filter *rental.ReportFilter, withinPercent, first int, after *string) (*rental.ServiceDueReport, error) {
	return readReport(ctx, r, filter, func(reader *report.Reader) (*rental.ServiceDueReport, error) {
		return reader.ServiceDue(withinPercent, pageOf(first, after))
	})
}

func (r queryResolver) BalancesByAge(ctx context.Context, filter *rental.ReportFilter, first int, after *string) (*rental.BalancesReport, error) {
	return readReport(ctx, r, filter, func(reader *report.Reader) (*rental.BalancesReport, error) {
		return reader.BalancesByAge(pageOf(first, after))
	})
}

func (r queryResolver) MeterJournal(ctx context.Context, filter *rental.ReportFilter, first int, after *string) (*rental.JournalEntryConnection, error) {
	return readReport(ctx, r, filter, func(reader *report.Reader) (*rental.JournalEntryConnection, error) {
		return reader.MeterJournal(pageOf(first, after))
	})
}
