package cli

import (
	"context"
	"fmt"

	"meterbook/db"
)

type backupCommand struct {
	File string `arg:"" help:"The file to write. It must not exist yet."`
}

func (*backupCommand) Help() string {
	return `The server can keep running. The copy is a whole database: to restore it, serve it.

Examples:

	meterbook backup /backups/meterbook-2026-06-30.db
	meterbook verify --db /backups/meterbook-2026-06-30.db`
}

func (c *backupCommand) Run(ctx context.Context, g *Globals) error {
	if err := db.Backup(ctx, g.DB, c.File); err != nil {
		return err
	}
	_, err := fmt.Fprintf(g.Stdout, "Copied %s to %s, and checked the copy.\n", g.DB, c.File)
	return err
}
