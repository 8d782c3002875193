package cli

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"meterbook/db"
	"meterbook/internal/access"
	"meterbook/internal/service"
)

type keyCommand struct {
	Create keyCreateCommand `cmd:"" help:"Make a key and print its secret, once."`
	Revoke keyRevokeCommand `cmd:"" help:"Stop a key from working."`
	List   keyListCommand   `cmd:"" help:"List the keys."`
}

func (*keyCommand) Help() string {
	return `Examples:

	meterbook key create "telematics feed" --role counter
	meterbook key revoke "telematics feed"`
}

type keyCreateCommand struct {
	Name string `arg:"" help:"What the key is for."`
	Role string `required:"" help:"viewer, counter, billing or admin."`
}

func (c *keyCreateCommand) Run(ctx context.Context, g *Globals) error {
	return g.open(ctx, func(svc *service.Service, _ *db.DB) error {
		key, err := svc.CreateAPIKey(ctx, access.APIKeyCreateInput{Name: c.Name, Role: roleNamed(c.Role)}, nil)
		if err != nil {
			return err
		}
		fmt.Fprintln(g.Stderr, "Keep this key: it is shown only this once.")
		_, err = fmt.Fprintln(g.Stdout, *key.Secret)
		return err
	})
}

type keyRevokeCommand struct {
	Name string `arg:"" help:"The key's name."`
}

func (c *keyRevokeCommand) Run(ctx context.Context, g *Globals) error {
	return g.openExisting(ctx, func(svc *service.Service, _ *db.DB) error {
		keys, err := svc.APIKeys(ctx)
		if err != nil {
			return err
		}
		i := slices.IndexFunc(keys, func(k *access.APIKey) bool { return strings.EqualFold(k.Name, c.Name) })
		if i < 0 {
			return fmt.Errorf("there is no key called %q. See: meterbook key list", c.Name)
		}
		key, err := svc.RevokeAPIKey(ctx, access.APIKeyRevokeInput{ID: keys[i].ID}, nil)
		if err != nil {
			return err
		}
		return listKeys(g.Stdout, key)
	})
}

type keyListCommand struct{}

func (keyListCommand) Run(ctx context.Context, g *Globals) error {
	return g.openExisting(ctx, func(svc *service.Service, _ *db.DB) error {
		keys, err := svc.APIKeys(ctx)
		if err != nil {
			return err
		}
		return listKeys(g.Stdout, keys...)
	})
}

func listKeys(out io.Writer, keys ...*access.APIKey) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "NAME\tROLE\tSTARTS WITH\tMADE\tREVOKED")
	for _, k := range keys {
		revoked := "no"
		if k.RevokedAt != nil {
			revoked = k.RevokedAt.String()
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n", k.Name, k.Role, k.Prefix, k.CreatedAt, revoked)
	}
	return table.Flush()
}
