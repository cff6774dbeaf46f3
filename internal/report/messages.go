package report

import (
	"errors"
	"strings"

	"github.com/fatih/color"

	"github.com/realmc/realmc/internal/text"
	"github.com/realmc/realmc/lang"
)

// maxProblemsPerFile is how many compile errors of one file are shown as text.
const maxProblemsPerFile = 20

// Error writes why a command could not run. [lang.Problems] are shown with their source lines.
func (p *Printer) Error(err error) {
	if problems, ok := errors.AsType[lang.Problems](err); ok {
		p.problems(problems)
		return
	}
	lines := strings.Split(err.Error(), "\n")
	p.line(tinted("error", color.FgRed, color.Bold), plain(": "+lines[0]))
	for _, line := range lines[1:] {
		p.line(plain("  " + line))
	}
}

func (p *Printer) problems(problems lang.Problems) {
	counts := map[*lang.File]int{}
	for i, problem := range problems {
		file := problem.At.File
		counts[file]++
		isLastOfFile := i+1 == len(problems) || problems[i+1].At.File != file
		if counts[file] <= maxProblemsPerFile {
			p.diagnostic(diagnostic{
				label:   "error",
				message: problem.Summary,
				tint:    color.FgRed,
				at:      problem.At,
				related: problem.Related,
				notes:   strings.Split(problem.Detail, "\n"),
			})
		} else if isLastOfFile {
			p.Linef("… and %d more in %s", counts[file]-maxProblemsPerFile, p.path(file.Name))
			p.line()
		}
	}
	p.line(bold(text.Count(len(problems), "error")))
}

// Notice writes something that the user should know, but that stops nothing.
func (p *Printer) Notice(message string) {
	p.line(tinted("note", color.FgCyan, color.Bold), plain(": "+message))
}

// Warning is a [Printer.Notice] of something that is probably a fault.
func (p *Printer) Warning(message string) {
	p.line(tinted("warning", color.FgYellow, color.Bold), plain(": "+message))
}

// closingNotes ends a report with an empty line and the notes, if there are any.
func (p *Printer) closingNotes(notes []string) {
	if len(notes) > 0 {
		p.line()
	}
	for _, note := range notes {
		p.Notice(note)
	}
}
