package cli

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"sync"
	"time"

	"meterbook/db"
	"meterbook/internal/demo"
	"meterbook/internal/jobs"
	"meterbook/internal/outbound"
	"meterbook/internal/service"
	"meterbook/server"
)

const (
	demoKey = "demo"
	// drainTime is how long the requests in flight get after SIGTERM. systemd waits 90 seconds.
	drainTime = 75 * time.Second
)

type serveCommand struct {
	Listen         string          `default:"127.0.0.1:8080" env:"METERBOOK_LISTEN" help:"The address to listen on."`
	Demo           bool            `help:"Serve a throwaway sample business, with the key demo, on loopback only."`
	TLSCert        string          `name:"tls-cert" type:"existingfile" and:"tls" placeholder:"FILE" help:"Serve HTTPS with this PEM certificate chain."`
	TLSKey         string          `name:"tls-key" type:"existingfile" and:"tls" placeholder:"FILE" help:"The certificate's PEM private key."`
	BehindProxy    bool            `help:"Trust the headers X-Forwarded-For and X-Forwarded-Proto."`
	AllowOrigin    []string        `placeholder:"ORIGIN" help:"Let a front end on this origin call the API. May be repeated."`
	RateLimit      uint16          `default:"1000" help:"Requests a second for each key or user; 0 for no limit."`
	RequestTimeout time.Duration   `default:"1m" help:"The time that one GraphQL request may take."`
	BillAt         *jobs.TimeOfDay `env:"METERBOOK_BILL_AT" placeholder:"HH:MM" help:"Start a billing run each day at this time, in the company's zone."`
	LogFormat      string          `enum:"text,json" default:"text" help:"The form of the log on standard error: text or json."`

	Mail mailFlags `embed:""`

	AllowPrivateDestinations bool `help:"Let webhooks and feeds reach loopback, private and link-local addresses."`
}

func (*serveCommand) Help() string {
	return `The first start prints an admin key. METERBOOK_ADMIN_KEY sets one instead.

Examples:

	meterbook serve --demo
	meterbook serve --db /var/lib/meterbook/meterbook.db
	meterbook serve --db postgres://meterbook@db.example.com/meterbook --behind-proxy
	meterbook serve --listen :8443 --tls-cert chain.pem --tls-key key.pem`
}

func (c *serveCommand) Run(ctx context.Context, g *Globals) error {
	options := server.Options{
		AdminKey: os.Getenv("METERBOOK_ADMIN_KEY"), Origins: c.AllowOrigin, BehindProxy: c.BehindProxy,
		RateLimit: int(c.RateLimit), Timeout: c.RequestTimeout, Demo: c.Demo, Log: slog.New(slog.NewTextHandler(g.Stderr, nil)),
	}
	if c.LogFormat == "json" {
		options.Log = slog.New(slog.NewJSONHandler(g.Stderr, nil))
	}
	if c.Demo {
		if !server.IsLoopback(c.Listen) {
			return fmt.Errorf("everyone knows the demo's key, so it listens on loopback only, not on %s. Use --listen 127.0.0.1:8080",
				c.Listen)
		}
		dir, err := os.MkdirTemp("", "meterbook-demo-")
		if err != nil {
			return err
		}
		defer func() { _ = os.RemoveAll(dir) }()
		g.DB, options.AdminKey = filepath.Join(dir, "demo.db"), demoKey
	}
	// Listening comes first, so that a busy port is found before the one showing of the admin key.
	listener, url, err := c.listen(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = listener.Close() }()

	return g.open(ctx, func(svc *service.Service, database *db.DB) error {
		database.SetLog(options.Log)
		slog.SetDefault(options.Log) // for the few warnings of code that is given no log
		svc.SetReach(c.reach())
		if err := c.Mail.setUp(svc, c.Demo, url); err != nil {
			return err
		}
		handler, err := server.New(svc, options)
		if err != nil {
			return err
		}
		if c.Demo {
			if err := demo.Business(ctx, svc); err != nil {
				return err
			}
		}
		if err := c.greet(ctx, g, svc, options, url); err != nil {
			return err
		}
		stopMail, err := jobs.ServeMail(ctx, svc, database, options.Log)
		if err != nil {
			return err
		}
		defer stopMail()
		stopJobs, err := jobs.Serve(ctx, svc, database, options.Log, c.BillAt)
		if err != nil {
			return err
		}
		go svc.KeepForgettingKeys(ctx, options.Log)
		// The jobs stop beside the requests, and not after them, so that the two times do not add up.
		stopOnce := sync.OnceValue(stopJobs)
		defer context.AfterFunc(ctx, func() { _ = stopOnce() })() // its error is given below
		err = serveUntilDone(ctx, listener, handler, options.Log)
		return errors.Join(err, stopOnce())
	})
}

// reach keeps the demo, whose key everyone knows, from sending anything off this machine.
func (c *serveCommand) reach() outbound.Reach {
	switch {
	case c.Demo && c.AllowPrivateDestinations:
		return outbound.Loopback
	case c.Demo:
		return outbound.Nowhere
	case c.AllowPrivateDestinations:
		return outbound.Anywhere
	}
	return outbound.Public
}

func (c *serveCommand) listen(ctx context.Context) (listener net.Listener, url string, err error) {
	var certificate tls.Certificate
	if c.TLSCert != "" {
		if certificate, err = tls.LoadX509KeyPair(c.TLSCert, c.TLSKey); err != nil {
			return nil, "", fmt.Errorf("reading --tls-cert and --tls-key: %w", err)
		}
	}
	if listener, err = new(net.ListenConfig).Listen(ctx, "tcp", c.Listen); err != nil {
		return nil, "", fmt.Errorf("%w. Choose another address with --listen", err)
	}
	host, _, _ := net.SplitHostPort(c.Listen)
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	address := net.JoinHostPort(cmp.Or(host, "localhost"), port)
	if c.TLSCert == "" {
		return listener, "http://" + address, nil
	}
	config := &tls.Config{
		Certificates: []tls.Certificate{certificate},
		NextProtos:   []string{"h2", "http/1.1"},
		MinVersion:   tls.VersionTLS12,
	}
	return tls.NewListener(listener, config), "https://" + address, nil
}

// greet says how to get in. The key goes to standard output, never to the log.
func (c *serveCommand) greet(ctx context.Context, g *Globals, svc *service.Service, options server.Options, url string) error {
	const shortKey = 20
	switch {
	case c.Demo:
		fmt.Fprintf(g.Stdout, "This is a sample business: all of it is invented, and it is thrown away when you stop.\n\n"+
			"  Sign in:  %s/auth/demo\n  API:      %[1]s/graphql with the header \"Authorization: Bearer %s\"\n\n", url, demoKey)
	case options.AdminKey == "":
		key, err := svc.FirstKey(ctx)
		if err != nil {
			return err
		}
		if key != "" {
			fmt.Fprintf(g.Stdout, "Admin key: %s\n\nKeep it: it is shown only this once. Open %s and paste it to make the first user,\n"+
				"or send it to %[2]s/graphql as \"Authorization: Bearer KEY\".\n\n", key, url)
		}
	case len(options.AdminKey) < shortKey:
		options.Log.Warn("METERBOOK_ADMIN_KEY is short enough to guess: use 20 or more random characters")
	}
	if !server.IsLoopback(c.Listen) && c.TLSCert == "" && !c.BehindProxy {
		options.Log.Warn("passwords and keys will cross the network unencrypted: use --tls-cert, or a proxy and --behind-proxy")
	}
	_, err := fmt.Fprintf(g.Stdout, "Meterbook %s is listening on %s\n", version(), url)
	return err
}

// serveUntilDone finishes the requests in flight once ctx ends.
func serveUntilDone(ctx context.Context, listener net.Listener, handler *server.Server, log *slog.Logger) error {
	web := &http.Server{
		Handler: handler, ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 64 << 10,
		ErrorLog: slog.NewLogLogger(log.Handler(), slog.LevelWarn),
	}
	web.RegisterOnShutdown(handler.EndStreams)
	failed := make(chan error, 1)
	go func() { failed <- web.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	log.Info("stopping: finishing the requests in flight")
	drain, cancel := context.WithTimeout(context.WithoutCancel(ctx), drainTime)
	defer cancel()
	if err := web.Shutdown(drain); err != nil {
		return errors.Join(fmt.Errorf("requests were still running after %s: %w", drainTime, err), web.Close())
	}
	return nil
}
