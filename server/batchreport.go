package server

import (
	"fmt"
	"net/http"
	"strconv"

	"meterbook/internal/batch"
	"meterbook/internal/fileformat/sheet"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

func (s *Server) batchReport(report batch.Report) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		id, _ := strconv.ParseInt(r.PathValue("id"), 10, 64) // no batch has the id 0
		b, err := s.svc.Batch(r.Context(), rental.ID(id))
		if err != nil {
			return err
		}
		if b == nil {
			return refusal.New(refusal.NotFound, "id", "There is no such batch. Look it up again.")
		}
		sendAs(w, "attachment", fmt.Sprintf("batch-%d-%s.csv", b.ID, report.Name), sheet.CSV.ContentType())
		return s.svc.WriteBatchReport(r.Context(), b.ID, report, w)
	}
}
