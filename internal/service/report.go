package service

import (
	"context"

	"meterbook/db"
	"meterbook/internal/report"
	"meterbook/internal/reportrow"
)

// Report reads reports from one snapshot, so that rows and totals agree. The filter may be nil.
func (s *Service) Report(ctx context.Context, filter *reportrow.ReportFilter, fn func(*report.Reader) error) error {
	if filter == nil {
		filter = &reportrow.ReportFilter{}
	}
	return while("making a report", s.read(ctx, func(tx *db.Tx) error {
		reader, err := report.NewReader(tx, *filter, s.Now())
		if err != nil {
			return err
		}
		return fn(reader)
	}))
}
