package cli

import (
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

// parseOnly shows what a file says, with no database.
func (c *importCommand) parseOnly(g *Globals) error {
	file, err := c.parse(g)
	if err != nil {
		file = readingfile.Unread(err)
		if file == nil {
			file = &readingfile.File{Problems: []readingfile.Problem{{Problem: tablefile.Problem{Cause: err.Error()}}}}
		}
		if !c.JSON {
			return err
		}
	}
	if c.JSON {
		err = file.WriteJSON(g.Stdout)
	} else {
		err = showParsed(g.Stdout, file)
	}
	if err == nil && len(file.Problems) > 0 {
		return errReported
	}
	return err
}

func (c *importCommand) parse(g *Globals) (*readingfile.File, error) {
	zone := time.UTC
	in, err := c.input(g)
	if err == nil && c.TimeZone != "" {
		zone, err = calc.Zone(c.TimeZone)
	}
	if err != nil {
		return nil, err
	}
	return service.ParseReadings(in, tablefile.Options{Zone: zone, Now: time.Now()})
}

func showParsed(out io.Writer, file *readingfile.File) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	if len(file.Entries) > 0 {
		fmt.Fprintln(table, "LINE\tEQUIPMENT\tMETER\tREADING\tDATE\t")
	}
	for _, e := range file.Entries[:min(len(file.Entries), shownRows)] {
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
	showMore(table, len(file.Entries))
	for _, p := range file.Problems[:min(len(file.Problems), shownRows)] {
		fmt.Fprintf(table, "Line %s: %s\n", place(p.Sheet, p.Line), p.Message())
	}
	showMore(table, len(file.Problems))
	for _, note := range file.Notes {
		fmt.Fprintln(table, note)
	}
	fmt.Fprintf(table, "%s file: %d read, %d not.\n", file.Format, len(file.Entries), len(file.Problems))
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
