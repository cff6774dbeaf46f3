// Package cli is the command line: it reads flags, calls the package that does
// the job, and prints the result. It holds no logic of its own.
package cli

import (
	"context"
	"errors"
	"io"

	"github.com/realmc/realmc/internal/overwrite"
	"github.com/realmc/realmc/internal/report"
	"github.com/realmc/realmc/internal/sakaidb/dburl"
	"github.com/realmc/realmc/internal/source"
)

// The exit codes.
const (
	exitYes    = 0
	exitNo     = 1
	exitFailed = 2
)

// errNo ends a command with exit code 1. The command has printed its result already.
var errNo = errors.New("the answer is no")

// noIf returns errNo if the condition holds.
func noIf(condition bool) error {
	if condition {
		return errNo
	}
	return nil
}

// An app is one run of the program.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	color          string
	sources        source.Opener
	guard          overwrite.Guard
}

// Main runs realmc with the given arguments, and returns its exit code.
func Main(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	a := &app{stdin: stdin, stdout: stdout, stderr: stderr}
	a.sources = source.Opener{
		Stdin:  stdin,
		Guard:  &a.guard,
		Usage:  &source.Usage{},
		Notify: a.notify,
		Warn:   a.warn,
	}
	if isTerminal(stderr) {
		a.sources.Progress.Terminal = stderr
	}
	if isTerminal(stdin) {
		a.sources.AskPassword = a.askPassword
	}
	root := a.rootCommand()
	root.SetArgs(append([]string{}, args...)) // cobra reads os.Args if given nil
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)

	err := root.ExecuteContext(context.Background())
	switch {
	case err == nil:
		return exitYes
	case errors.Is(err, errNo):
		return exitNo
	default:
		// The error may quote an argument that has a password in it.
		redacted := dburl.Redact(err.Error(), args)
		if redacted != err.Error() {
			err = errors.New(redacted)
		}
		a.printStderr(func(p *report.Printer) { p.Error(err) })
		return exitFailed
	}
}
