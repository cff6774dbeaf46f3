// Command realmc compiles, checks, compares and deploys Sakai permissions.
package main

import (
	"os"

	"github.com/realmc/realmc/internal/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }
