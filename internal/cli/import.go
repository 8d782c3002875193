package cli

import (
	"context"
	"errors"
	"os"
	"path/filepath"

	"meterbook/db"
	"meterbook/internal/batch"
	"meterbook/internal/calc"
	"meterbook/internal/fileformat/readingfile"
	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/rental"
	"meterbook/internal/service"
)

type importCommand struct {
	File string `arg:"" help:"CSV, TSV, xlsx, LeasePak or ISO 15143-3. A dash reads the standard input."`

	Post         bool `help:"Post the good rows. Without it they wait in a pending batch."`
	AllOrNothing bool `help:"With --post: post nothing if any row is held back."`
	Confirm      bool `help:"Confirm every warning."`
	ParseOnly    bool `help:"Show what the file says, with no database."`
	JSON         bool `name:"json" help:"Print JSON."`

	Reading     fileFlags `embed:""`
	Map         []string  `sep:"none" placeholder:"HEADING=FIELD" help:"Say what a column holds. May be repeated."`
	Mapping     string    `placeholder:"NAME" help:"Use a saved mapping."`
	SaveMapping string    `placeholder:"NAME" help:"Save these --map, --date-order, --decimal-mark and --encoding flags under a name."`
	Date        string    `placeholder:"YYYY-MM-DD" help:"The day of readings that the file gives no date (default: now)."`
	StaleDays   int       `default:"90" placeholder:"N" help:"Warn of readings older than this many days; 0 never does (default: 90)."`
	TimeZone    string    `placeholder:"ZONE" help:"With --parse-only: the zone of dates that name none (default: UTC)."`

	Audit      string `placeholder:"FILE" help:"Write the audit report as CSV."`
	Exceptions string `placeholder:"FILE" help:"Write the exception report as CSV."`
}

func (*importCommand) Help() string {
	return `The format is told by content. The exit status is 1 if any row is held back.

Examples:

	meterbook import readings.csv                      see what it would do
	meterbook import readings.csv --post --exceptions held.csv
	meterbook import fleet.xml --parse-only --json     read it, with no database
	meterbook import acme.csv --map 'Geräte-ID=serial' --map 'Z1=reading:Black' --save-mapping acme
	meterbook import acme-april.csv --mapping acme --post

A FIELD is unit-number, serial, meter, reading, reading:METER, date, time, measure, estimated, service-credits, reading-credit or ignore.`
}

// Validate is called by kong.
func (c *importCommand) Validate() error {
	switch {
	case c.ParseOnly && (c.Post || c.Mapping+c.SaveMapping+c.Audit+c.Exceptions != ""):
		return errors.New("--parse-only opens no database, so it cannot go with --post, --mapping, --save-mapping, --audit or --exceptions")
	case !c.ParseOnly && c.TimeZone != "":
		return errors.New("--time-zone goes only with --parse-only. An import takes the company's zone")
	case c.Mapping != "" && c.SaveMapping != "":
		return errors.New("--save-mapping saves only the flags given, so it cannot go with --mapping")
	}
	return c.Reading.Validate()
}

func (c *importCommand) Run(ctx context.Context, g *Globals) error {
	defer service.LimitMemoryForImport()()
	if c.ParseOnly {
		return c.parseOnly(g)
	}
	return g.openExisting(ctx, func(svc *service.Service, _ *db.DB) error {
		in, err := c.input(g)
		if err != nil {
			return err
		}
		columns := in.Columns // so that nothing here keeps the file in memory
		bar := g.contractBar("Readings")
		imported, err := svc.ImportReadings(ctx, in, nil, bar.show)
		bar.clear()
		if err != nil {
			return err
		}
		if c.SaveMapping != "" {
			mapping := rental.ImportMappingInput{Name: c.SaveMapping, Columns: columns, Options: new(c.Reading.options())}
			if _, err := svc.SaveImportMapping(ctx, mapping, nil); err != nil {
				return err
			}
		}
		id := imported.Batch.ID
		auditErr := saveReport(ctx, svc, id, batch.Audit, c.Audit)
		exceptionsErr := saveReport(ctx, svc, id, batch.Exceptions, c.Exceptions)
		if err := errors.Join(auditErr, exceptionsErr); err != nil {
			return err
		}
		show := showImported
		if c.JSON {
			show = showImportedJSON
		}
		if err := show(ctx, svc, imported, c.Post, g.Stdout); err != nil || imported.Batch.Counts.HeldBack() == 0 {
			return err
		}
		return errReported
	})
}

func saveReport(ctx context.Context, svc *service.Service, id rental.ID, report batch.Report, path string) error {
	if path == "" {
		return nil
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(svc.WriteBatchReport(ctx, id, report, file), file.Close())
}

func (c *importCommand) input(g *Globals) (in rental.ReadingImport, err error) {
	in = rental.ReadingImport{
		Options:        c.Reading.options(),
		StaleAfterDays: c.StaleDays,
		Confirm:        c.Confirm,
		Post:           c.Post,
		AllOrNothing:   c.AllOrNothing,
	}
	if c.Mapping != "" {
		in.Mapping = &c.Mapping
	}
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
	in.File, err = g.importFile(c.File)
	return in, err
}

func (g *Globals) importFile(path string) (rental.ImportFile, error) {
	content, err := g.readFile(path)
	return rental.ImportFile{Name: tablefile.Shorten(tablefile.Clean(filepath.Base(path))), Content: content}, err
}
