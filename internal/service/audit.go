package service

import (
	"context"
	"math"
	"strconv"

	"meterbook/db"
	"meterbook/internal/access"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// AuditTrail gives a page of entries, newest first.
func (s *Service) AuditTrail(
	ctx context.Context, filter access.AuditFilter, first int, after *string,
) (*access.AuditEntryConnection, error) {
	var (
		before int64 = math.MaxInt64
		err    error
	)
	if after != nil {
		if before, err = strconv.ParseInt(*after, 10, 64); err != nil {
			return nil, refusal.Invalid("after", "This is not a cursor of this list. Give the endCursor of the page before.")
		}
	}
	page := &access.AuditEntryConnection{PageInfo: rental.PageInfo{HasPreviousPage: after != nil}}
	if err := s.read(ctx, func(tx *db.Tx) error {
		page.Nodes, err = tx.AuditEntries(filter, rental.ID(before), first+1)
		return err
	}); err != nil {
		return nil, while("reading the audit trail", err)
	}
	if len(page.Nodes) > first {
		page.Nodes, page.PageInfo.HasNextPage = page.Nodes[:first], true
	}
	if n := len(page.Nodes); n > 0 {
		page.PageInfo.StartCursor, page.PageInfo.EndCursor = new(page.Nodes[0].ID.String()), new(page.Nodes[n-1].ID.String())
	}
	return page, nil
}
