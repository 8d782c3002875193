// Meterbook bills metered equipment and explains every figure.
package main

import (
	"os"
	_ "time/tzdata" // so that the binary needs no zone files beside it

	"meterbook/internal/cli"
)

// gqlgen has no settings for lists without goroutines, or for a server that drops @defer.
//go:generate go tool gqlgen generate
//go:generate gofmt -w -r "graphql.MarshalSliceConcurrently(c, n, w, p, f) -> marshalList(c, n, f)" graph
//go:generate gofmt -w -r "graphql.NewDeferredGroup(c) -> graphql.DeferredGroup{}" graph
//go:generate go run ./internal/schemafile

func main() { os.Exit(cli.Main(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }
