package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"

	"golang.org/x/term"

	"meterbook/db"
	"meterbook/internal/access"
	"meterbook/internal/service"
)

type userCommand struct {
	Create userCreateCommand `cmd:"" help:"Add a user."`
	Update userUpdateCommand `cmd:"" help:"Change a user's role or password, or disable them."`
	List   userListCommand   `cmd:"" help:"List the users."`
}

func (*userCommand) Help() string {
	return `A password is asked for on a terminal, and otherwise read from standard input.

Examples:

	meterbook user create yard1 --role counter
	meterbook user update yard1 --password
	meterbook user update yard1 --disable`
}

type userCreateCommand struct {
	Username string `arg:"" help:"The name to sign in with."`
	Role     string `required:"" help:"viewer, counter, billing or admin."`
}

func (c *userCreateCommand) Run(ctx context.Context, g *Globals) error {
	password, err := g.askPassword()
	if err != nil {
		return err
	}
	return g.open(ctx, func(svc *service.Service, _ *db.DB) error {
		user, err := svc.CreateUser(ctx, access.UserCreateInput{Username: c.Username, Password: password, Role: roleNamed(c.Role)}, nil)
		if err != nil {
			return err
		}
		return listUsers(g.Stdout, user)
	})
}

type userUpdateCommand struct {
	Username string `arg:"" help:"The user."`
	Role     string `help:"viewer, counter, billing or admin."`
	Password bool   `help:"Set a new password, and sign the user out everywhere."`
	Disable  bool   `xor:"state" help:"Stop the user from signing in."`
	Enable   bool   `xor:"state" help:"Let the user sign in again."`
}

func (c *userUpdateCommand) Run(ctx context.Context, g *Globals) error {
	if c.Role == "" && !c.Password && !c.Disable && !c.Enable {
		return errors.New("say what to change: --role, --password, --disable or --enable")
	}
	return g.openExisting(ctx, func(svc *service.Service, _ *db.DB) error {
		user, err := svc.UserNamed(ctx, c.Username)
		if err != nil {
			return err
		}
		if user == nil {
			return fmt.Errorf("there is no user called %q. See: meterbook user list", c.Username)
		}
		change := access.UserUpdateInput{ID: user.ID}
		if c.Role != "" {
			change.Role = new(roleNamed(c.Role))
		}
		if c.Disable || c.Enable {
			change.Disabled = &c.Disable
		}
		if c.Password {
			password, err := g.askPassword()
			if err != nil {
				return err
			}
			change.Password = &password
		}
		if user, err = svc.UpdateUser(ctx, change, nil); err != nil {
			return err
		}
		return listUsers(g.Stdout, user)
	})
}

type userListCommand struct{}

func (userListCommand) Run(ctx context.Context, g *Globals) error {
	return g.openExisting(ctx, func(svc *service.Service, _ *db.DB) error {
		users, err := svc.Users(ctx)
		if err != nil {
			return err
		}
		return listUsers(g.Stdout, users...)
	})
}

func listUsers(out io.Writer, users ...*access.User) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "USERNAME\tROLE\tSTATE\tADDED")
	for _, u := range users {
		state := "active"
		if u.Disabled {
			state = "disabled"
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", u.Username, u.Role, state, u.CreatedAt)
	}
	return table.Flush()
}

func roleNamed(name string) access.Role { return access.Role(strings.ToUpper(name)) }

// askPassword keeps passwords out of arguments, which other users of the machine can see.
func (g *Globals) askPassword() (string, error) {
	terminal, ok := g.Stdin.(*os.File)
	if !ok || !term.IsTerminal(int(terminal.Fd())) {
		line := bufio.NewScanner(g.Stdin)
		line.Scan()
		return line.Text(), line.Err()
	}
	var typed [2]string
	for i, prompt := range []string{"Password: ", "Once more: "} {
		fmt.Fprint(g.Stderr, prompt)
		password, err := term.ReadPassword(int(terminal.Fd()))
		fmt.Fprintln(g.Stderr)
		if err != nil {
			return "", err
		}
		typed[i] = string(password)
	}
	if typed[0] != typed[1] {
		return "", errors.New("the two passwords differ; nothing was changed")
	}
	return typed[0], nil
}
