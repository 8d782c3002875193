package resolvers

import (
	"context"

	"meterbook/internal/rental"
	"meterbook/internal/report"
	"meterbook/internal/reportrow"
)

func readReport[T any](
	ctx context.Context, r queryResolver, filter *reportrow.ReportFilter, read func(*report.Reader) (T, error),
) (answer T, err error) {
	err = r.svc.Report(ctx, filter, func(reader *report.Reader) error {
		answer, err = read(reader)
		return err
	})
	return answer, err
}

func (r queryResolver) Dashboard(ctx context.Context) (*reportrow.Dashboard, error) {
	return readReport(ctx, r, nil, (*report.Reader).Dashboard)
}

func (r queryResolver) Revenue(
	ctx context.Context, filter *reportrow.ReportFilter, interval *reportrow.ReportInterval, groupBy *reportrow.RevenueGrouping, first int,
) (*reportrow.RevenueReport, error) {
	return readReport(ctx, r, filter, func(reader *report.Reader) (*reportrow.RevenueReport, error) {
		return reader.Revenue(orZero(interval), orZero(groupBy), first)
	})
}

func (r queryResolver) Usage(
	ctx context.Context, filter *reportrow.ReportFilter, interval reportrow.ReportInterval,
) (*reportrow.UsageReport, error) {
	return readReport(ctx, r, filter, func(reader *report.Reader) (*reportrow.UsageReport, error) { return reader.Usage(interval) })
}

func (r queryResolver) AllowanceRanking(
	ctx context.Context, filter *reportrow.ReportFilter, kind rental.MeterKind, side reportrow.AllowanceSide, first int,
) ([]*reportrow.CustomerUsage, error) {
	return readReport(ctx, r, filter, func(reader *report.Reader) ([]*reportrow.CustomerUsage, error) {
		return reader.AllowanceRanking(kind, side, first)
	})
}

func (r queryResolver) Utilisation(
	ctx context.Context, filter *reportrow.ReportFilter, interval reportrow.ReportInterval,
) (*reportrow.UtilisationReport, error) {
	return readReport(ctx, r, filter, func(reader *report.Reader) (*reportrow.UtilisationReport, error) {
		return reader.Utilisation(interval)
	})
}

func (r queryResolver) UtilisationByClass(ctx context.Context, filter *reportrow.ReportFilter) ([]*reportrow.ClassUtilisation, error) {
	return readReport(ctx, r, filter, (*report.Reader).UtilisationByClass)
}

func (r queryResolver) UnbilledOverage(
	ctx context.Context, filter *reportrow.ReportFilter, first int, after *string,
) (*reportrow.UnbilledOverageReport, error) {
	return readReport(ctx, r, filter, func(reader *report.Reader) (*reportrow.UnbilledOverageReport, error) {
		return reader.UnbilledOverage(pageOf(first, after))
	})
}

func (r queryResolver) MissingReadings(
	ctx context.Context, filter *reportrow.ReportFilter, staleAfterDays, first int, after *string,
) (*reportrow.MissingReadingsReport, error) {
	return readReport(ctx, r, filter, func(reader *report.Reader) (*reportrow.MissingReadingsReport, error) {
		return reader.MissingReadings(staleAfterDays, pageOf(first, after))
	})
}

func (r queryResolver) OverdueReturns(
	ctx context.Context, filter *reportrow.ReportFilter, first int, after *string,
) (*reportrow.OverdueReturnsReport, error) {
	return readReport(ctx, r, filter, func(reader *report.Reader) (*reportrow.OverdueReturnsReport, error) {
		return reader.OverdueReturns(pageOf(first, after))
	})
}

func (r queryResolver) ServiceDue(
	ctx context.Context, filter *reportrow.ReportFilter, withinPercent, first int, after *string,
) (*reportrow.ServiceDueReport, error) {
	return readReport(ctx, r, filter, func(reader *report.Reader) (*reportrow.ServiceDueReport, error) {
		return reader.ServiceDue(withinPercent, pageOf(first, after))
	})
}

func (r queryResolver) BalancesByAge(
	ctx context.Context, filter *reportrow.ReportFilter, first int, after *string,
) (*reportrow.BalancesReport, error) {
	return readReport(ctx, r, filter, func(reader *report.Reader) (*reportrow.BalancesReport, error) {
		return reader.BalancesByAge(pageOf(first, after))
	})
}

func (r queryResolver) MeterJournal(
	ctx context.Context, filter *reportrow.ReportFilter, first int, after *string,
) (*reportrow.JournalEntryConnection, error) {
	return readReport(ctx, r, filter, func(reader *report.Reader) (*reportrow.JournalEntryConnection, error) {
		return reader.MeterJournal(pageOf(first, after))
	})
}

func (r queryResolver) TaxReport(ctx context.Context, filter *reportrow.ReportFilter) (*reportrow.TaxReport, error) {
	return readReport(ctx, r, filter, (*report.Reader).Tax)
}
