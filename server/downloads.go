package server

import (
	"meterbook/internal/batch"
	"meterbook/internal/rental"
)

// Downloads lists the routes that answer with a file.
func (s *Server) Downloads() []Download {
	return append([]Download{
		{"/invoices/{id}/pdf", rental.RoleViewer, s.invoicePDF},
		{"/reading-batches/{id}/audit.csv", rental.RoleViewer, s.batchReport(batch.Audit)},
		{"/reading-batches/{id}/exceptions.csv", rental.RoleViewer, s.batchReport(batch.Exceptions)},
	}, s.reportDownloads()...)
}
