package sqlscript

import (
	"errors"
	"fmt"
	"strings"

	"github.com/realmc/realmc/lang"
)

// An unrunnable error says why realmc cannot run a statement, though a server might.
type unrunnable struct{ why string }

func (u *unrunnable) Error() string { return u.why }

func cannotRun(format string, args ...any) error { return &unrunnable{fmt.Sprintf(format, args...)} }

func isUnrunnable(err error) bool {
	_, ok := errors.AsType[*unrunnable](err)
	return ok
}

var errUnsupported = cannotRun("it is not a statement that realmc can run: " +
	"check its spelling, or write it as INSERT, UPDATE or DELETE")

// fail records a statement that fails, or that has no effect because a name is missing.
func (r *runner) fail(s statement, err error) {
	line := s[0].line
	summary := "This statement fails: "
	if miss, ok := errors.AsType[*missingName](err); ok {
		line = miss.line
		if r.db.isCopy && miss.silent {
			summary = "This statement runs without an error, but "
		}
	}
	problem := lang.Problem{At: r.lineOf(line), Summary: summary + err.Error(), Detail: "Correct it, or remove it."}
	r.report.Failed = append(r.report.Failed, problem)
}

// lineOf returns the range of a line of the script, without its indentation.
func (r *runner) lineOf(line int) lang.Range {
	at := r.script.file.Line(line)
	at.Start = at.End - len(strings.TrimLeft(at.Text(), " \t"))
	return at
}
