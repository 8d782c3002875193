package server

import (
	"cmp"
	"net/http"

	"meterbook/internal/fileformat/pdf"
	"meterbook/internal/rental"
	"meterbook/internal/report"
	"meterbook/internal/reportrow"
)

func (s *Server) statementPDF(w http.ResponseWriter, r *http.Request) error {
	asked, err := readPDFRequest(r, "a customer", "from", "to")
	if err != nil {
		return err
	}
	return s.sendStatements(w, r, asked.urlQuery, asked.paper, &asked.id)
}

func (s *Server) allStatementsPDF(w http.ResponseWriter, r *http.Request) error {
	p := readParameters(r, "from", "to", "paper")
	return s.sendStatements(w, r, p, choice[rental.PaperSize](p, "paper", "LETTER", "A4"), nil)
}

// sendStatements prints one customer's statement, or with no customer everyone's.
func (s *Server) sendStatements(w http.ResponseWriter, r *http.Request, p *urlQuery, paper rental.PaperSize, customerID *rental.ID) error {
	filter := reportrow.ReportFilter{From: p.date("from"), To: p.date("to"), CustomerID: customerID}
	if p.err != nil {
		return p.err
	}
	var file *pdf.Statements
	name := "statements"
	err := s.svc.Report(r.Context(), &filter, func(reader *report.Reader) error {
		company, err := reader.Company()
		if err != nil {
			return err
		}
		file = pdf.NewStatements(company, cmp.Or(paper, company.PaperSize), s.svc.Now())
		return reader.EachStatement(func(statement *rental.StatementDocument) error {
			if customerID != nil {
				name = "statement-" + statement.Customer.Number
			}
			file.Add(statement)
			return nil
		})
	})
	if err != nil {
		return report.WithoutFilter(err)
	}
	return sendPDF(w, name, file.Write)
}
