package server

import (
	"net/http"

	"meterbook/internal/fileformat/sheet"
	"meterbook/internal/journal"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

func (s *Server) journalAsText(w http.ResponseWriter, r *http.Request) error {
	p := readParameters(r, "from", "to", "interval")
	from, to := p.date("from"), p.date("to")
	byDay := choice(p, "interval", reportrow.ByDay) == reportrow.ByDay
	if p.err != nil {
		return p.err
	}
	return s.svc.Journal(r.Context(), from, to, func(j *journal.Journal) error {
		sendAs(w, "attachment", "journal.ledger", "text/plain; charset=utf-8")
		return j.WritePlainText(w, byDay)
	})
}

func (s *Server) journalAsSheet(format sheet.Format) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		p := readParameters(r, "from", "to", "interval", "layout", "dateOrder")
		from, to := p.date("from"), p.date("to")
		options := journal.SheetOptions{
			Layout:    choice(p, "layout", journal.QuickBooks, journal.Xero),
			ByDay:     choice(p, "interval", reportrow.ByDay) == reportrow.ByDay,
			DateOrder: choice[rental.DateOrder](p, "dateOrder", "MDY", "DMY", "YMD"),
		}
		if options.DateOrder != "" && options.Layout != journal.QuickBooks {
			p.refuse("dateOrder", "Only the QuickBooks layout has a choice of dates. Leave it out.")
		}
		if p.err != nil {
			return p.err
		}
		return s.svc.Journal(r.Context(), from, to, func(j *journal.Journal) error {
			sendAs(w, "attachment", "journal."+string(format), format.ContentType())
			return j.WriteSheet(w, format, options)
		})
	}
}
