package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"log/slog"

	"meterbook/db"
	"meterbook/internal/calc"
	"meterbook/internal/jobs"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
	"meterbook/internal/service"
)

// listedExceptions keeps a month with no readings at all from filling the screen, or the memory.
const listedExceptions = rental.MaxPageSize

type billCommand struct {
	Through *string `placeholder:"YYYY-MM-DD" help:"The last bill date to post (default: today)."`
	DryRun  bool    `help:"Work out every invoice and exception, and post nothing."`
	JSON    bool    `name:"json" help:"Print JSON."`
}

func (*billCommand) Help() string {
	return `Contracts that cannot be billed are listed as exceptions, and the rest are billed.
It is safe to interrupt and to repeat: a period is billed once.

Examples:

	meterbook bill --dry-run
	meterbook bill --through 2026-06-30
	meterbook bill --json`
}

// billReport is the command's JSON.
type billReport struct {
	Run           rental.ID               `json:"run,string"`
	Status        rental.BillingRunStatus `json:"status"`
	Through       calc.Date               `json:"through"`
	DryRun        bool                    `json:"dryRun"`
	Contracts     int                     `json:"contracts"`
	Held          int                     `json:"held"`
	Invoices      int                     `json:"invoices"`
	Total         calc.Money              `json:"total"`
	Currency      string                  `json:"currency"`
	Exceptions    int                     `json:"exceptions"`
	ExceptionList []billException         `json:"exceptionList"`
}

type billException struct {
	Contract string       `json:"contract"`
	Code     refusal.Code `json:"code"`
	Message  string       `json:"message"`
}

func (c *billCommand) Run(ctx context.Context, g *Globals) error {
	in := rental.BillingRunStartInput{DryRun: c.DryRun}
	if c.Through != nil {
		day, err := calc.ParseDate("--through", *c.Through)
		if err != nil {
			return err
		}
		in.Through = &day
	}
	return g.openExisting(ctx, func(svc *service.Service, database *db.DB) error {
		bar, log := g.contractBar("Billing"), slog.New(slog.NewTextHandler(g.Stderr, nil))
		run, err := jobs.Bill(ctx, svc, database, log, in, func(run *rental.BillingRun) { bar.show(run.ContractsDone, run.ContractsDue) })
		bar.clear()
		switch {
		case run == nil:
			return err
		case err != nil && ctx.Err() != nil:
			return fmt.Errorf("interrupted. What run %s has posted stays posted; a server finishes it, and so does the next meterbook bill", run.ID)
		case err != nil:
			return err
		}
		report, err := reportOn(ctx, svc, run)
		if err == nil {
			err = c.print(g, report)
		}
		if err == nil && run.Status == rental.RunStopped {
			return fmt.Errorf("someone stopped the run after %d of its %s", run.ContractsDone, counted(run.ContractsDue, "contract"))
		}
		return err
	})
}

func reportOn(ctx context.Context, svc *service.Service, run *rental.BillingRun) (*billReport, error) {
	v := svc.View(ctx)
	currency, err := v.Currency()
	if err != nil {
		return nil, err
	}
	page, err := v.BillingRunResults(run.ID, true, rental.PageRequest{First: listedExceptions})
	if err != nil {
		return nil, err
	}
	ids := make([]rental.ID, len(page.Nodes))
	for i, result := range page.Nodes {
		ids[i] = result.ContractID
	}
	numbers, err := v.ContractNumbers(ids)
	report := &billReport{
		Run: run.ID, Status: run.Status, Through: run.Through, DryRun: run.DryRun, Contracts: run.ContractsDue, Held: run.ContractsHeld,
		Invoices: run.InvoiceCount, Total: run.Total.Money(currency), Currency: currency.Code,
		Exceptions: run.ExceptionCount, ExceptionList: make([]billException, len(ids)),
	}
	for i, result := range page.Nodes {
		report.ExceptionList[i] = billException{numbers[result.ContractID], result.Code, result.Message}
	}
	return report, err
}

func (c *billCommand) print(g *Globals, r *billReport) error {
	if c.JSON {
		return json.NewEncoder(g.Stdout).Encode(r)
	}
	verb := "Posted"
	if r.DryRun {
		verb = "Dry run: would post"
	}
	_, err := fmt.Fprintf(g.Stdout, "%s %s for %s %s, through %s.\n", verb, counted(r.Invoices, "invoice"),
		r.Total.Grouped(), r.Currency, r.Through.Long())
	if r.Held > 0 {
		fmt.Fprintf(g.Stdout, "Left out %s on hold.\n", counted(r.Held, "contract"))
	}
	if r.Exceptions > 0 {
		fmt.Fprintf(g.Stdout, "\n%s:\n", counted(r.Exceptions, "exception"))
	}
	for _, e := range r.ExceptionList {
		fmt.Fprintf(g.Stdout, "  %s  %s\n", e.Contract, e.Message)
	}
	if more := r.Exceptions - len(r.ExceptionList); more > 0 {
		fmt.Fprintf(g.Stdout, "  and %d more, which the web app and the API list under billing run %s.\n", more, r.Run)
	}
	return err
}
