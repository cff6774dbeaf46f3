package source

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/realmc/realmc/internal/source/sqlscript"
	"github.com/realmc/realmc/internal/text"
)

// reportScripts tells the user what failed or was left out in each script, and records it in the source.
func (p *preview) reportScripts(after *Source) {
	after.Failed = slices.Clone(p.before.Failed)
	for i, report := range p.reports {
		path := p.Then[i]
		after.Failed = append(after.Failed, report.Failed...)
		// Lint keeps the failed statements, and reports them as findings instead.
		if !p.KeepFailed {
			for _, problem := range report.Failed {
				p.Warn(fmt.Sprintf("%s:%d: %s", path, problem.At.From().Line, problem.Summary))
			}
		}
		if len(report.Duplicates) > 0 {
			const format = "%s inserts a duplicate row at line %s; such a statement fails and changes nothing"
			p.Warn(fmt.Sprintf(format, path, someLines(report.Duplicates)))
		}
		p.tellLeftOut(path, report)
		for _, unseen := range report.Unseen {
			after.unseen = append(after.unseen, path+": "+unseen+".")
			p.Warn(path + ": " + unseen)
		}
	}
}

// tellLeftOut tells the user which statements of a script were not run.
func (o Opener) tellLeftOut(path string, report sqlscript.Report) {
	for _, note := range report.Notes {
		o.Notify(path + ": " + note)
	}
	if report.Unrelated > 0 {
		o.Notify(fmt.Sprintf("%s: left out %s on tables other than those of realms",
			path, text.Count(report.Unrelated, "statement")))
	}
}

func someLines(numbers []int) string {
	lines := make([]string, len(numbers))
	for i, line := range numbers {
		lines[i] = strconv.Itoa(line)
	}
	return text.Some(lines, 10)
}
