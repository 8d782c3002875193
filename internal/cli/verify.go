package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"io"

	"meterbook/db"
	"meterbook/internal/rental"
	"meterbook/internal/service"
)

type verifyCommand struct {
	JSON    bool `name:"json" help:"Print JSON."`
	Rebuild bool `help:"First work out again the bill dates and the reports' sums. Posting waits meanwhile."`
}

func (*verifyCommand) Help() string {
	return `It reads one snapshot and keeps nobody waiting. Without --rebuild it changes nothing: a database
of an older format is checked on a temporary copy. The exit status is 1 if anything differs,
but for what earlier rules billed differently, which is only listed.

Examples:

	meterbook verify
	meterbook verify --db backup.db --json`
}

func (c *verifyCommand) Run(ctx context.Context, g *Globals) error {
	if err := g.checkExists(); err != nil {
		return err
	}
	var report *rental.Verification
	verify := func(svc *service.Service) (err error) {
		bar := g.contractBar("Verifying")
		defer bar.clear()
		report, err = svc.VerifyShowing(ctx, bar.show)
		return err
	}
	var err error
	if c.Rebuild {
		err = rebuildThen(ctx, g, verify)
	} else {
		err = db.Inspect(ctx, g.DB, g.announce, func(database *db.DB) error { return verify(service.New(database)) })
	}
	if err != nil {
		return err
	}
	if c.JSON {
		err = json.NewEncoder(g.Stdout).Encode(report)
	} else {
		err = printVerification(g.Stdout, report)
	}
	if err == nil && report.Differences > 0 {
		return errReported
	}
	return err
}

func rebuildThen(ctx context.Context, g *Globals, verify func(*service.Service) error) error {
	if err := db.CheckBusiness(ctx, g.DB); err != nil {
		return err
	}
	return g.open(ctx, func(svc *service.Service, _ *db.DB) error {
		if err := svc.RebuildProjections(ctx); err != nil {
			return fmt.Errorf("rebuilding: %w. Run meterbook verify without --rebuild to look for damage", err)
		}
		return verify(svc)
	})
}

func printVerification(out io.Writer, v *rental.Verification) error {
	for _, section := range []struct {
		kind  rental.FindingKind
		count int
		title string
	}{
		{rental.Damage, v.Damage, "Damage. Compare these with a backup:"},
		{rental.OtherRules, v.OtherRules,
			"Billed differently by earlier rules. This is no damage. To apply today's, use Restate on the contract's page, or contractRestate:"},
		{rental.StaleProjection, v.Projections, "Stale projections. Once any damage is mended, meterbook verify --rebuild mends these:"},
	} {
		if section.count == 0 {
			continue
		}
		fmt.Fprintln(out, section.title)
		for _, f := range v.Findings {
			if f.Kind == section.kind {
				fmt.Fprintf(out, "  %s\n", f)
			}
		}
		if more := section.count - rental.MaxFindings; more > 0 {
			fmt.Fprintf(out, "  and %d more\n", more)
		}
		fmt.Fprintln(out)
	}
	outcome := "no differences"
	if v.Differences > 0 {
		outcome = counted(v.Differences, "difference")
	}
	if v.OtherRules > 0 {
		outcome += ", apart from " + counted(v.OtherRules, "finding") + " on earlier rules"
	}
	_, err := fmt.Fprintf(out, "Checked %s, %s, %s and %s: %s.\n",
		counted(v.Invoices, "invoice"), counted(v.Charges, "charge"), counted(v.Contracts, "contract"), counted(v.Meters, "meter"), outcome)
	return err
}
