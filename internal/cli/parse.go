package cli

import (
	"cmp"
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"meterbook/internal/calc"
	"meterbook/internal/fileformat/readingfile"
	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/service"
)

// shownRows keeps a report on one screen or two. The JSON and the CSV reports hold every row.
const shownRows = 25

// parsedFile is the start of a file, and how much it holds in all.
type parsedFile struct {
	firstEntries      []readingfile.Entry
	firstProblems     []readingfile.Problem
	entries, problems int
}

func (p *parsedFile) add(part *readingfile.File) {
	p.firstEntries = append(p.firstEntries, part.Entries[:min(len(part.Entries), shownRows-len(p.firstEntries))]...)
	p.firstProblems = append(p.firstProblems, part.Problems[:min(len(part.Problems), shownRows-len(p.firstProblems))]...)
	p.entries += len(part.Entries)
	p.problems += len(part.Problems)
}

// parseOnly shows what a file says, with no database.
func (c *importCommand) parseOnly(g *Globals) error {
	var parsed parsedFile
	var report readingfile.JSONReport
	defer func() { _ = report.Close() }() // it has been written by then
	file, err := c.parse(g, func(part *readingfile.File) error {
		parsed.add(part)
		if c.JSON {
			return report.Add(part)
		}
		return nil
	})
	switch {
	case err != nil && c.JSON:
		return cmp.Or(unreadFile(err).WriteJSON(g.Stdout), errReported)
	case err != nil:
		return err
	case c.JSON:
		err = report.Finish(g.Stdout, file)
	default:
		err = showParsed(g.Stdout, file, parsed)
	}
	if err == nil && parsed.problems > 0 {
		return errReported
	}
	return err
}

func unreadFile(err error) *readingfile.File {
	if file := readingfile.Unread(err); file != nil {
		return file
	}
	return &readingfile.File{Problems: []readingfile.Problem{{Problem: tablefile.Problem{Cause: err.Error()}}}}
}

func (c *importCommand) parse(g *Globals, takePart func(*readingfile.File) error) (*readingfile.File, error) {
	zone := time.UTC
	in, err := c.input(g)
	if err == nil && c.TimeZone != "" {
		zone, err = calc.Zone(c.TimeZone)
	}
	if err != nil {
		return nil, err
	}
	return service.ParseReadings(in, tablefile.Options{Zone: zone, Now: time.Now()}, takePart)
}

func showParsed(out io.Writer, file *readingfile.File, parsed parsedFile) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	if parsed.entries > 0 {
		fmt.Fprintln(table, "LINE\tEQUIPMENT\tMETER\tREADING\tDATE\t")
	}
	for _, e := range parsed.firstEntries {
		value, date := "", ""
		if e.Value.Valid {
			value = e.Value.Decimal.String()
		}
		if e.ReadAt.DateOnly {
			date = e.ReadAt.Format(time.DateOnly)
		} else if !e.ReadAt.IsZero() {
			date = e.ReadAt.Format(time.RFC3339)
		}
		action := map[readingfile.Action]string{readingfile.Assess: "assess", readingfile.Reverse: "reverse"}[e.Action]
		if e.ServiceCredits.Valid {
			action += fmt.Sprintf(" with %s credits", e.ServiceCredits.Decimal)
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%s\n", place(e.Sheet, e.Line), tablefile.Shorten(e.Name()),
			tablefile.Shorten(e.Meter), value, date, action)
	}
	showMore(table, parsed.entries)
	for _, p := range parsed.firstProblems {
		fmt.Fprintf(table, "Line %s: %s\n", place(p.Sheet, p.Line), p.Message())
	}
	showMore(table, parsed.problems)
	for _, note := range file.Notes {
		fmt.Fprintln(table, note)
	}
	fmt.Fprintf(table, "%s file: %d read, %d not.\n", file.Format, parsed.entries, parsed.problems)
	return table.Flush()
}

func showMore(out io.Writer, total int) {
	if total > shownRows {
		fmt.Fprintf(out, "… and %d more.\n", total-shownRows)
	}
}

func place(sheet string, line int) string {
	if sheet == "" {
		return fmt.Sprint(line)
	}
	return fmt.Sprintf("%s!%d", sheet, line)
}
