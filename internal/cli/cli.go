// Package cli is the command line. Each command has a file of its own.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"os/signal"
	"syscall"

	"github.com/alecthomas/kong"

	"meterbook/db"
	"meterbook/internal/access"
	"meterbook/internal/service"
)

// Globals are what every command's Run is given.
type Globals struct {
	DB string `name:"db" env:"METERBOOK_DB" default:"meterbook.db" placeholder:"PATH|URL" help:"A SQLite file (default: meterbook.db) or a postgres:// URL."`

	Stdin  io.Reader `kong:"-"`
	Stdout io.Writer `kong:"-"`
	Stderr io.Writer `kong:"-"`
}

type commands struct {
	Globals

	Serve serveCommand `cmd:"" help:"Serve the API and the web app."`

	Import importCommand `cmd:"" help:"Read a file of meter readings into a batch, and post it if asked."`
	MoveIn moveInCommand `cmd:"" help:"Load customers, equipment and running contracts from templates."`

	Bill   billCommand   `cmd:"" help:"Post the invoices that are due."`
	Verify verifyCommand `cmd:"" help:"Recalculate every invoice, and check totals, numbering and balances."`
	Demo   demoCommand   `cmd:"" help:"Fill an empty database with invented contracts that are due to be billed."`

	User userCommand `cmd:"" help:"Manage the people who sign in."`
	Key  keyCommand  `cmd:"" help:"Manage API keys."`

	Backup  backupCommand  `cmd:"" help:"Copy a SQLite database while it is in use."`
	Move    moveCommand    `cmd:"" help:"Move a SQLite business to PostgreSQL."`
	Version versionCommand `cmd:"" help:"Print the version."`
}

const description = `Meterbook bills metered equipment and explains every figure.

Examples:

	meterbook serve --demo                try it on a sample business
	meterbook serve                       run your own, in meterbook.db
	meterbook import readings.csv         see what a file of readings would do
	meterbook bill --dry-run              see what is due
	meterbook verify                      recalculate every invoice
	meterbook backup copy.db              copy the live database`

// errReported ends a command with status 1 after it has said why.
var errReported = errors.New("already reported")

// exit carries kong's wish to end the program, as after --help, out to Main.
type exit int

// Main runs one command and gives its exit status: 0, 1 for a failure, or 2 for wrong usage.
func Main(args []string, stdin io.Reader, stdout, stderr io.Writer) (status int) {
	defer func() {
		switch stopped := recover().(type) {
		case nil:
		case exit:
			status = int(stopped)
		default:
			panic(stopped)
		}
	}()
	if len(args) == 0 {
		args = []string{"--help"}
	}
	line := commands{Globals: Globals{Stdin: stdin, Stdout: stdout, Stderr: stderr}}
	command, err := kong.Must(&line, kong.Name("meterbook"), kong.Description(description), kong.Writers(stdout, stderr),
		kong.Exit(func(status int) { panic(exit(status)) }),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 100}),
	).Parse(args)
	if err != nil {
		fmt.Fprintf(stderr, "meterbook: %v\nRun meterbook --help for the commands, or meterbook COMMAND --help for one.\n", err)
		return 2
	}

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal ends the program at once
	command.BindTo(service.WithActor(ctx, access.Actor{Name: "command line", Role: access.RoleAdmin}), (*context.Context)(nil))
	if err := command.Run(&line.Globals); err != nil {
		if !errors.Is(err, errReported) {
			fmt.Fprintln(stderr, "meterbook:", err)
		}
		return 1
	}
	return 0
}

// open gives fn the database, which it creates if need be.
func (g *Globals) open(ctx context.Context, fn func(*service.Service, *db.DB) error) error {
	database, err := db.OpenAnnouncing(ctx, g.DB, g.announce)
	if err != nil {
		return err
	}
	database.SetLog(slog.New(slog.NewTextHandler(g.Stderr, nil)))
	return errors.Join(fn(service.New(database), database), database.Close())
}

// openExisting is for commands that a mistyped path would otherwise let succeed on an empty database.
func (g *Globals) openExisting(ctx context.Context, fn func(*service.Service, *db.DB) error) error {
	if err := g.checkExists(); err != nil {
		return err
	}
	return g.open(ctx, fn)
}

func (g *Globals) checkExists() error {
	if err := db.CheckTarget(g.DB); err != nil {
		return err
	}
	if _, err := os.Stat(g.DB); !db.IsPostgres(g.DB) && errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("there is no database at %s. Name yours with --db or METERBOOK_DB, or start one with: meterbook serve", g.DB)
	}
	return nil
}

// announce uses the standard error, so that a command's JSON stays alone on the standard output.
func (g *Globals) announce(news string) { fmt.Fprintln(g.Stderr, news) }
