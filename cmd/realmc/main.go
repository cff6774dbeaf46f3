// Command realmc compiles, checks, compares and deploys Sakai permissions.
package main

import (
	"os"
	"runtime"
	"runtime/debug"

	"github.com/realmc/realmc/internal/cli"
)

func main() {
	// Put off the first collection, so that a run on a small policy has none. After that, collect as usual.
	if os.Getenv("GOGC") == "" {
		runtime.AddCleanup(new([64]byte), func(usual int) { debug.SetGCPercent(usual) }, debug.SetGCPercent(200))
	}
	os.Exit(cli.Main(os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
