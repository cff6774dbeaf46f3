package cli

import (
	"bufio"
	"fmt"
	"io"
	"os"

	"golang.org/x/term"

	"github.com/realmc/realmc/internal/report"
)

func isTerminal(stream any) bool {
	f, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

func (a *app) usesColor(w io.Writer) bool {
	if a.color != "auto" {
		return a.color == "always"
	}
	return os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" && isTerminal(w)
}

// printTo runs render with a printer for one of the standard streams.
func (a *app) printTo(w io.Writer, render func(*report.Printer)) error {
	buffer := bufio.NewWriter(w)
	p := report.NewPrinter(buffer, a.usesColor(w))
	render(p)
	err := p.Err()
	if err == nil {
		err = buffer.Flush()
	}
	if err != nil {
		return fmt.Errorf("cannot write the output: %w", err)
	}
	return nil
}

func (a *app) print(render func(*report.Printer)) error { return a.printTo(a.stdout, render) }

// printStderr ignores an error in writing, because there is no other place to report it.
func (a *app) printStderr(render func(*report.Printer)) { _ = a.printTo(a.stderr, render) }

func (a *app) notify(message string) {
	a.printStderr(func(p *report.Printer) { p.Notice(message) })
}

func (a *app) notifyAll(notices []string) {
	for _, notice := range notices {
		a.notify(notice)
	}
}

func (a *app) warn(message string) {
	a.printStderr(func(p *report.Printer) { p.Warning(message) })
}

func (a *app) printPaths(paths []string) error {
	return a.print(func(p *report.Printer) {
		for _, path := range paths {
			p.Linef("%s", path)
		}
	})
}
