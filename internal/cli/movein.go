package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"text/tabwriter"

	"meterbook/db"
	"meterbook/internal/fileformat/fleetfile"
	"meterbook/internal/fileformat/sheet"
	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/rental"
	"meterbook/internal/service"
)

type moveInCommand struct {
	Files []string `arg:"" name:"file" help:"Lists of customers, equipment, contracts and open invoices, as CSV or xlsx, in any order."`

	Post         bool      `help:"Store the good records. Without it nothing is stored."`
	AllOrNothing bool      `help:"With --post: store nothing if any record is held back."`
	JSON         bool      `name:"json" help:"Print JSON."`
	Reading      fileFlags `embed:""`
	Map          []string  `sep:"none" placeholder:"HEADING=FIELD" help:"Say what a column holds. May be repeated."`
	Exceptions   string    `placeholder:"FILE" help:"Write the exception report as CSV."`
}

func (*moveInCommand) Help() string {
	return `Set up the company, and any classes, models and rate plans that the files name, first. The files can be mended and run again: a record whose number exists takes over what has changed, unless something has used it since. The exit status is 1 if any record is held back.

Examples:

	meterbook move-in customers.csv equipment.csv contracts.csv
	meterbook move-in fleet.xlsx --post --all-or-nothing
	meterbook move-in old.csv --map 'Flat Fee=base-charge' --map 'Z1=rate:Black' --map 'Margin=ignore'

A FIELD is a template's heading, such as customer-number or base-charge, or ignore. FIELD:METER is for one meter's own column. FILE:HEADING keeps a mapping to one file.`
}

// Validate is called by kong.
func (c *moveInCommand) Validate() error { return c.Reading.Validate() }

func (c *moveInCommand) Run(ctx context.Context, g *Globals) error {
	in := rental.MoveIn{Options: c.Reading.options(), Post: c.Post, AllOrNothing: c.AllOrNothing}
	defer service.LimitMemoryForImport()()
	size := 0
	for _, path := range c.Files {
		file, err := g.importFile(path)
		if err != nil {
			return err
		}
		size += len(file.Content)
		if size > tablefile.MaxBytes {
			return tablefile.TooLarge(0, "The files are larger than 100 MB together.")
		}
		in.Files = append(in.Files, file)
	}
	for _, text := range c.Map {
		column, err := fleetfile.ParseColumn(text, in.Files)
		if err != nil {
			return err
		}
		in.Columns = append(in.Columns, column)
	}
	return g.open(ctx, func(svc *service.Service, _ *db.DB) error {
		bar := g.contractBar("Contracts")
		result, err := svc.MoveIn(ctx, in, nil, bar.show)
		bar.clear()
		if err != nil {
			return err
		}
		if c.JSON {
			err = json.NewEncoder(g.Stdout).Encode(result)
		} else {
			err = c.show(g.Stdout, result)
		}
		if err := errors.Join(err, c.saveExceptions(result)); err != nil || len(result.Exceptions) == 0 {
			return err
		}
		return errReported
	})
}

func (c *moveInCommand) show(out io.Writer, result *rental.FleetImport) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, e := range result.Exceptions[:min(len(result.Exceptions), shownRows)] {
		fmt.Fprintf(table, "%s line %s, %s: %s %s\n", e.File, place(e.Sheet, e.Line), e.Record, e.Cause, e.Cure)
	}
	showMore(table, len(result.Exceptions))
	for _, note := range result.Notes {
		fmt.Fprintln(table, note)
	}
	fmt.Fprintln(table, "\tNEW\tALREADY HERE\tHELD BACK\tMENDED")
	names := []string{"Customers", "Units", "Contracts", "Open invoices"}
	for i, counts := range []rental.FleetImportCounts{result.Customers, result.Equipment, result.Contracts, result.Invoices} {
		fmt.Fprintf(table, "%s\t%d\t%d\t%d\t%d\n", names[i], counts.Added, counts.Known, counts.Refused, counts.Mended)
	}
	switch {
	case result.Posted:
		fmt.Fprintln(table, "The new and mended records are stored.")
	case c.Post:
		fmt.Fprintln(table, "Nothing was stored, because --all-or-nothing needs every record to pass.")
	default:
		fmt.Fprintln(table, "Nothing was stored. To store the new and mended records, run this again with --post.")
	}
	return table.Flush()
}

func (c *moveInCommand) saveExceptions(result *rental.FleetImport) error {
	if c.Exceptions == "" {
		return nil
	}
	file, err := os.Create(c.Exceptions)
	if err != nil {
		return err
	}
	w := sheet.New(file, sheet.CSV, "exceptions", []sheet.Column{{Name: "File"}, {Name: "Sheet"},
		{Name: "Line"}, {Name: "Record"}, {Name: "Value"},
		{Name: "Problem"}, {Name: "Cause"}, {Name: "Cure"}})
	for i := 0; i < len(result.Exceptions) && err == nil; i++ {
		e := result.Exceptions[i]
		err = w.Row(sheet.Text(e.File), sheet.Text(e.Sheet), sheet.Int(e.Line), sheet.Text(e.Record), sheet.Text(e.Value),
			sheet.Text(string(e.Problem)), sheet.Text(e.Cause), sheet.Text(e.Cure))
	}
	return errors.Join(err, w.Close(), file.Close())
}
