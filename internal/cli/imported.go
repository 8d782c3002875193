package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/shopspring/decimal"

	"meterbook/internal/batch"
	"meterbook/internal/rental"
	"meterbook/internal/service"
)

// showImported prints the first rows of both reports, then what was done and what to do next.
func showImported(ctx context.Context, svc *service.Service, imported *service.Imported, posting bool, out io.Writer) error {
	b, page := imported.Batch, rental.PageRequest{First: shownRows}
	company, err := svc.Company(ctx)
	if err != nil {
		return err
	}
	accepted, err := svc.BatchRows(ctx, b, batch.Accounted, page, true)
	if err != nil {
		return err
	}
	held, err := svc.BatchRows(ctx, b, batch.HeldBack, page, false)
	if err != nil {
		return err
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	if len(accepted.Nodes) > 0 {
		fmt.Fprintln(table, "LINE\tEQUIPMENT\tMETER\tDATE\tREADING\tUSAGE\tCHARGE\tSTATUS")
	}
	for _, row := range accepted.Nodes {
		date, charge := "", ""
		if at := row.ReadAt(); at != nil {
			date = string(at.Date(company.Zone()))
		}
		if row.Amount != nil {
			charge = row.Amount.Format(company.Money())
		} else if row.Running != nil {
			charge = row.Running.Calculation.Net.String()
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s\n", rowPlace(row), row.EquipmentText(),
			row.MeterText, date, orBlank(row.Value()), orBlank(row.Usage),
			charge, strings.TrimSpace(words(row.Status)+"  "+row.Cause))
	}
	showMore(table, b.Counts.Total-b.Counts.HeldBack())
	if len(held.Nodes) > 0 {
		fmt.Fprintln(table, "\nHeld back:")
	}
	for _, row := range held.Nodes {
		about := strings.Join(strings.Fields(row.EquipmentText()+" "+row.MeterText+" "+row.ValueText()), " ")
		fmt.Fprintf(table, "  Line %s, %s (%s): %s %s\n", rowPlace(row), about, words(row.Status), row.Cause, row.Cure)
	}
	showMore(table, b.Counts.HeldBack())
	fmt.Fprintln(table)
	for _, note := range b.Notes {
		fmt.Fprintln(table, note)
	}
	showOutcome(table, imported, posting)
	return table.Flush()
}

func showOutcome(out io.Writer, imported *service.Imported, posting bool) {
	b, c := imported.Batch, imported.Batch.Counts
	parts := []string{}
	for _, count := range []struct {
		n    int
		what string
	}{{c.Posted, "posted"}, {c.Ready, "ready"}, {c.Repeats, "already known"}, {c.PassedOver, "passed over"}, {c.Dropped, "dropped"},
		{c.Warnings, "to confirm"}, {c.Exceptions, "refused"}} {
		if count.n > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", count.n, count.what))
		}
	}
	if c.Total == 0 {
		parts = append(parts, "no rows")
	}
	fmt.Fprintf(out, "Batch %d: %s.\n", b.ID, strings.Join(parts, ", "))
	switch {
	case imported.PostedBefore > 0 && c.Posted == imported.PostedBefore:
		fmt.Fprintln(out, "This file was posted before. Nothing was added.")
	case imported.PostedBefore > 0:
		fmt.Fprintf(out, "This file was posted in part before. %d more were posted now.\n", c.Posted-imported.PostedBefore)
	}
	switch {
	case c.Ready > 0 && posting:
		fmt.Fprintln(out, "Nothing was posted, because --all-or-nothing needs every row to pass.")
	case c.Ready > 0:
		fmt.Fprintln(out, "To post the rows that are ready, run this again with --post.")
	}
	if c.Warnings > 0 {
		fmt.Fprintln(out, "To accept the warnings, add --confirm.")
	}
}

func rowPlace(row *rental.BatchRow) string {
	if row.Line == nil {
		return "added"
	}
	return place(row.Sheet, *row.Line)
}

func words[T ~string](constant T) string {
	return strings.ToLower(strings.ReplaceAll(string(constant), "_", " "))
}

func orBlank(d *decimal.Decimal) string {
	if d == nil {
		return ""
	}
	return d.String()
}

type heldRowJSON struct {
	Sheet     string                `json:"sheet,omitempty"`
	Line      *int                  `json:"line"`
	Equipment string                `json:"equipment"`
	Meter     string                `json:"meter"`
	Value     string                `json:"value"`
	Status    rental.BatchRowStatus `json:"status"`
	Problem   *rental.ImportProblem `json:"problem"`
	Cause     string                `json:"cause"`
	Cure      string                `json:"cure"`
	Message   string                `json:"message"`
}

func showImportedJSON(ctx context.Context, svc *service.Service, imported *service.Imported, _ bool, out io.Writer) error {
	b := imported.Batch
	held, err := svc.BatchRows(ctx, b, batch.HeldBack, rental.PageRequest{First: b.Counts.HeldBack()}, false)
	if err != nil {
		return err
	}
	rows := make([]heldRowJSON, len(held.Nodes))
	for i, r := range held.Nodes {
		message := strings.TrimSpace(r.Cause + " " + r.Cure)
		rows[i] = heldRowJSON{r.Sheet, r.Line, r.EquipmentText(), r.MeterText, r.ValueText(), r.Status, r.Problem, r.Cause, r.Cure, message}
	}
	posted := b.Counts.Posted - imported.PostedBefore
	notes := append([]string{}, b.Notes...) // never null
	return json.NewEncoder(out).Encode(struct {
		Batch  string                    `json:"batch"`
		Format rental.ReadingBatchFormat `json:"format"`
		Status rental.ReadingBatchStatus `json:"status"`
		Known  bool                      `json:"known"`
		Posted int                       `json:"posted"`
		Counts rental.BatchCounts        `json:"counts"`
		Errors []heldRowJSON             `json:"errors"`
		Notes  []string                  `json:"notes"`
	}{b.ID.String(), b.Format, b.Status, imported.Known, posted, b.Counts, rows, notes})
}
