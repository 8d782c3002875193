package cli

import (
	"context"
	"errors"
	"fmt"

	"meterbook/db"
	"meterbook/internal/demo"
	"meterbook/internal/service"
)

type demoCommand struct {
	Contracts int `required:"" placeholder:"N" help:"How many monthly two-meter contracts to make."`
	Months    int `placeholder:"N" help:"Months of readings, invoices and payments before the period that is due (default: 0)."`
}

func (*demoCommand) Help() string {
	return `Each contract has one period that is read and due today. The data is invented, and the same each time.
To look around a small business instead, run: meterbook serve --demo

Examples:

	meterbook demo --db trial.db --contracts 10000 && meterbook bill --db trial.db
	meterbook demo --db year.db --contracts 1000 --months 12`
}

func (c *demoCommand) Validate() error {
	switch {
	case c.Contracts < 1 || c.Contracts > 10_000_000:
		return errors.New("--contracts must be from 1 to 10000000")
	case c.Months < 0 || c.Months > 60:
		return errors.New("--months must be from 0 to 60")
	}
	return nil
}

func (c *demoCommand) Run(ctx context.Context, g *Globals) error {
	return g.open(ctx, func(svc *service.Service, _ *db.DB) error {
		bar := g.contractBar("Inventing")
		err := demo.Copiers(ctx, svc, c.Contracts, c.Months, func(done int) { bar.show(done, c.Contracts) })
		bar.clear()
		if err != nil {
			return err
		}
		_, err = fmt.Fprintf(g.Stdout,
			"Made %s, each with one period read and due today. Bill them with: meterbook bill\n", counted(c.Contracts, "invented contract"))
		return err
	})
}
