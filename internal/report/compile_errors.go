package report

import (
	"crypto/sha256"
	"fmt"
	"strings"

	"github.com/realmc/realmc/lang"
	"github.com/realmc/realmc/lint"
)

// CIFormats are the formats that CI systems read. [Printer.CompileErrors] writes only these.
var CIFormats = []Format{SARIF, GitHub, GitLab, JUnit}

// CompileErrors are the reasons why a command could not check a policy.
type CompileErrors struct {
	// Command is "lint" or "test".
	Command string
	// Source is given as the file of a problem that has no line.
	Source   string
	Version  string // of realmc
	Problems lang.Problems
}

// compileError takes the place of a lint rule, because the CI formats need a rule for each entry.
var compileError = lint.Rule{
	ID:       "compile-error",
	Severity: lint.Error,
	Summary:  "The policy does not compile",
	Doc:      "No other check can run until this error is corrected.",
}

// CompileErrors writes each problem as a finding that fails the run.
func (p *Printer) CompileErrors(format Format, e CompileErrors) {
	findings := Findings{Source: e.Source, Version: e.Version, Fails: func(lint.Finding) bool { return true }}
	seen := map[string]int{}
	for _, problem := range e.Problems {
		f := lint.Finding{
			Rule:     compileError.ID,
			Severity: compileError.Severity,
			Message:  problem.Summary,
			Help:     strings.ReplaceAll(problem.Detail, "\n", " "),
			At:       problem.At,
			Related:  problem.Related,
		}
		// The fingerprint has no line number, so it stays the same when lines move.
		// Equal errors are numbered, because GitLab shows only one entry for each fingerprint.
		file, _, _ := p.anchor(e.Source, f)
		identity := file + "\x00" + problem.Summary
		seen[identity]++
		hash := sha256.Sum256(fmt.Appendf(nil, "%s\x00%d", identity, seen[identity]))
		f.Fingerprint = fmt.Sprintf("%x", hash[:16])
		findings.List = append(findings.List, f)
	}
	switch format {
	case SARIF:
		p.compileErrorsSARIF(findings)
	case JUnit:
		p.junit("realmc "+e.Command, p.junitCases(findings))
	default:
		p.Findings(format, findings)
	}
}
