// Command realmc compiles, checks, compares and deploys Sakai permissions.
package main

import (
	"os"
	"runtime/debug"

	"github.com/realmc/realmc/internal/cli"
)

func main() {
	// With this, a run on a small policy ends before its first collection.
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(200)
	}
	os.Exit(cli.Main(os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
