package server

import (
	"net/http"
	"slices"

	"meterbook/internal/access"
	"meterbook/internal/fileformat/sheet"
	"meterbook/internal/rental"
	"meterbook/internal/report"
	"meterbook/internal/reportrow"
)

var filterParameters = []string{"from", "to", "customerId", "classId", "contractId", "equipmentId"}

// reportDownloads gives each report a route in each format.
func (s *Server) reportDownloads() (routes []Download) {
	for _, download := range report.Downloads {
		for _, format := range []sheet.Format{sheet.CSV, sheet.XLSX} {
			routes = append(routes, Download{"/reports/" + download.Name + "." + string(format), access.RoleViewer,
				func(w http.ResponseWriter, r *http.Request) error { return s.report(w, r, download, format) }})
		}
	}
	return routes
}

func (s *Server) report(w http.ResponseWriter, r *http.Request, download report.Download, format sheet.Format) error {
	p := readParameters(r, slices.Concat(filterParameters, download.Parameters)...)
	filter := reportrow.ReportFilter{
		From: p.date("from"), To: p.date("to"),
		CustomerID: p.id("customerId"), ClassID: p.id("classId"), ContractID: p.id("contractId"), EquipmentID: p.id("equipmentId"),
	}
	options := report.Options{
		Interval:       choice(p, "interval", reportrow.ByDay, reportrow.ByWeek, reportrow.ByMonth),
		GroupBy:        choice(p, "groupBy", reportrow.ByClass, reportrow.ByCustomer, reportrow.BySalesAccount),
		Kind:           choice(p, "kind", rental.Hours, rental.Minutes, rental.Miles, rental.Kilometres, rental.Uses),
		Side:           choice(p, "side", reportrow.OverAllowance, reportrow.UnderAllowance),
		StaleAfterDays: int(p.number("staleAfterDays", report.StaleAfterDays)),
		WithinPercent:  int(p.number("withinPercent", report.WithinPercent)),
		AsOf:           p.date("asOf"),
		After:          rental.ID(p.number("after", 0)),
	}
	if p.err != nil {
		return p.err
	}
	err := s.svc.Report(r.Context(), &filter, func(reader *report.Reader) error {
		sendAs(w, "attachment", download.Name+"."+string(format), format.ContentType())
		return download.Write(reader, options, format, w)
	})
	return report.WithoutFilter(err)
}
