package cli

import (
	"context"
	"errors"
	"path/filepath"

	"meterbook/internal/calc"
	"meterbook/internal/readingfile"
	"meterbook/internal/rental"
)

type importCommand struct {
	File string `arg:"" help:"CSV, TSV, xlsx, LeasePak or ISO 15143-3. A dash reads the standard input."`

	ParseOnly bool `help:"Show what the file says, with no database."`
	JSON      bool `name:"json" help:"Print JSON."`

	Reading  fileFlags `embed:""`
	Map      []string  `sep:"none" placeholder:"HEADING=FIELD" help:"Say what a column holds. May be repeated."`
	Date     string    `placeholder:"YYYY-MM-DD" help:"The day of readings that the file gives no date (default: now)."`
	TimeZone string    `placeholder:"ZONE" help:"With --parse-only: the zone of dates that name none (default: UTC)."`
}

func (c *importCommand) Validate() error { return c.Reading.Validate() }

func (c *importCommand) Run(_ context.Context, g *Globals) error {
	if !c.ParseOnly {
		return errors.New("give --parse-only")
	}
	return c.parseOnly(g)
}

func (c *importCommand) input(g *Globals) (in rental.ReadingImport, err error) {
	in = rental.ReadingImport{File: rental.ImportFile{Name: filepath.Base(c.File)}, Options: c.Reading.options()}
	for _, text := range c.Map {
		column, err := readingfile.ParseColumn(text)
		if err != nil {
			return in, err
		}
		mapped := rental.ColumnMapping{Header: column.Header, Field: rental.ImportField(column.Field)}
		if column.Meter != "" {
			mapped.Meter = &column.Meter
		}
		in.Columns = append(in.Columns, mapped)
	}
	if c.Date != "" {
		day, err := calc.ParseDate("--date", c.Date)
		if err != nil {
			return in, err
		}
		in.ReadOn = &day
	}
	in.File.Content, err = g.readFile(c.File)
	return in, err
}
