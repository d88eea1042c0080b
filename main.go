// Latchkey is a self-hosted login portal.
package main

import (
	"context"
	_ "embed"
	"os"

	"latchkey/internal/cli"
)

//go:embed schema.sql
var schema string

func main() {
	os.Exit(cli.Run(context.Background(), schema, os.Args[1:], os.Environ(), os.Stdin, os.Stdout, os.Stderr))
}
