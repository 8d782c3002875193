// Meterbook bills metered equipment and explains every figure.
package main

import (
	"os"
	_ "time/tzdata" // so that the binary needs no zone files beside it

	"meterbook/internal/cli"
)

//go:generate go tool gqlgen generate
//go:generate go run ./internal/schemafile

func main() { os.Exit(cli.Main(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }
