package cli

import (
	"context"
	"errors"
	"fmt"
	"text/tabwriter"

	"meterbook/db"
	"meterbook/internal/service"
)

type moveCommand struct {
	URL string `arg:"" help:"The postgres:// URL of an empty database."`
}

func (*moveCommand) Help() string {
	return `Stop the server first: what it writes afterwards stays behind. The SQLite file is kept.

Examples:

	meterbook move --db meterbook.db postgres://meterbook@db.example.com/meterbook`
}

func (c *moveCommand) Run(ctx context.Context, g *Globals) error {
	if db.IsPostgres(g.DB) || !db.IsPostgres(c.URL) {
		return errors.New("a move goes from a SQLite file to PostgreSQL: meterbook move --db FILE postgres://USER@HOST/DATABASE")
	}
	return g.openExisting(ctx, func(_ *service.Service, source *db.DB) error {
		target, err := db.Open(ctx, c.URL)
		if err != nil {
			return err
		}
		moved, err := source.MoveTo(ctx, target)
		if err := errors.Join(err, target.Close()); err != nil {
			return err
		}
		table := tabwriter.NewWriter(g.Stdout, 0, 0, 2, ' ', 0)
		fmt.Fprintln(table, "TABLE\tROWS")
		for _, t := range moved {
			fmt.Fprintf(table, "%s\t%d\n", t.Table, t.Rows)
		}
		fmt.Fprintln(table, "\nThe business is in PostgreSQL. Give its URL as --db to meterbook verify, and then to meterbook serve.")
		return table.Flush()
	})
}
