package server

import "meterbook/internal/rental"

// Downloads lists the routes that answer with a file.
func (s *Server) Downloads() []Download {
	return append([]Download{
		{"/invoices/{id}/pdf", rental.RoleViewer, s.invoicePDF},
	}, s.reportDownloads()...)
}
