package workspace

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/realmc/realmc/internal/assert"
	"github.com/realmc/realmc/internal/ownership"
	"github.com/realmc/realmc/internal/parallel"
	"github.com/realmc/realmc/internal/text"
	"github.com/realmc/realmc/lang"
	"github.com/realmc/realmc/lint"
)

// The codes of the diagnostics that are not lint findings.
const (
	CompileCode = "compile"
	AssertCode  = "assert"
	// PolicyCode is for what the user should know about which files were checked.
	PolicyCode = "policy-files"
)

// A Diagnostic is a compile error, a lint finding or a failed assert.
type Diagnostic struct {
	// At is in a file of the policy, or of a folder that it extends.
	At       lang.Range
	Severity lint.Severity
	// Code is the id of a lint rule, or one of the constants.
	Code    string
	Message string
	Related []lang.Note
	// Finding is set for a lint finding.
	Finding *lint.Finding
}

// An identity is equal for a diagnostic before and after its lines have moved.
type identity struct {
	code, key string
}

func (d Diagnostic) identity() identity {
	if d.Finding != nil {
		return identity{d.Code, d.Finding.Fingerprint}
	}
	return identity{d.Code, d.Message}
}

// Same reports whether two diagnostics of a policy, before and after an edit, are about the same fault.
func (d Diagnostic) Same(other Diagnostic) bool { return d.identity() == other.identity() }

// rulesOfNames judge a name by itself, so an error elsewhere cannot mislead them.
var rulesOfNames = []string{"unknown-permission", "retired-permission"}

// Diagnostics returns what "realmc lint" and "realmc test" say of the policy.
//
// While the policy does not compile, those commands give only its errors. Here the findings
// and failed asserts that it had before stay for as long as they hold. New ones wait, as they may
// follow from the errors; all but the findings about names.
func (p *Policy) Diagnostics() []Diagnostic {
	if p.diagnostics != nil || p.quiet || len(p.Sources) == 0 {
		return p.diagnostics
	}
	all := slices.Concat(p.caveats(), diagnosticsOf(p.problems), p.brokenBase())
	err := Guarded(func() error {
		if p.Compiles() {
			all = append(all, p.checkAll()...)
		} else if p.Compiled != nil {
			all = append(all, p.checkDraft()...)
		}
		return nil
	})
	// The rules may trip over a policy that is incomplete. That one has errors to show already.
	if err != nil && p.Compiles() {
		all = append(all, diagnosticsOf(lang.Problems{{Summary: "Cannot check the policy", Detail: err.Error()}})...)
	}
	p.diagnostics = make([]Diagnostic, len(all))
	for i, d := range all {
		p.diagnostics[i] = p.placed(d)
	}
	return p.diagnostics
}

func (p *Policy) checkAll() []Diagnostic {
	all := p.check(nil, true)
	p.known = map[identity]bool{}
	for _, d := range all {
		p.known[d.identity()] = true
	}
	return all
}

func (p *Policy) checkDraft() []Diagnostic {
	codes := map[string]bool{}
	for id := range p.known {
		codes[id.code] = true
	}
	rules := slices.Clone(rulesOfNames)
	for _, rule := range lint.Rules() {
		if codes[rule.ID] {
			rules = append(rules, rule.ID)
		}
	}
	all := p.check(rules, codes[AssertCode])
	// Without its base, the policy lacks the base's catalog.
	hasCatalog := p.Compiled.BaseAt.IsZero() || p.Compiled.Base != nil
	for _, source := range p.sourceOf {
		hasCatalog = hasCatalog && !source.unread
	}
	return slices.DeleteFunc(all, func(d Diagnostic) bool {
		if source := p.sourceOf[d.At.File]; source != nil && source.isGuessed(d.At) {
			return true
		}
		isOfNames := hasCatalog && slices.Contains(rulesOfNames, d.Code)
		return !isOfNames && d.Code != CompileCode && !p.known[d.identity()]
	})
}

// check runs some rules, or all if rules is nil. The asserts take about as long, and run beside them.
func (p *Policy) check(rules []string, withAsserts bool) []Diagnostic {
	var findings, failures []Diagnostic
	jobs := []func(){func() { findings = p.lint(rules) }}
	if withAsserts {
		jobs = append(jobs, func() { failures = p.asserts() })
	}
	parallel.Each(len(jobs), func(i int) { jobs[i]() })
	return append(findings, failures...)
}

func diagnosticsOf(problems lang.Problems) []Diagnostic {
	var all []Diagnostic
	for _, problem := range problems {
		all = append(all, Diagnostic{
			At:       problem.At,
			Severity: lint.Error,
			Code:     CompileCode,
			Message:  lines(problem.Summary, problem.Detail),
			Related:  problem.Related,
		})
	}
	return all
}

func (p *Policy) lint(only []string) []Diagnostic {
	findings, err := lint.Run(p.Compiled, lint.Options{Only: only})
	if problems, ok := errors.AsType[lang.Problems](err); ok {
		return diagnosticsOf(problems)
	} else if err != nil {
		return diagnosticsOf(lang.Problems{{Summary: "Cannot lint the policy", Detail: err.Error()}})
	}
	all := make([]Diagnostic, len(findings))
	for i, f := range findings {
		all[i] = Diagnostic{
			At:       f.At,
			Severity: f.Severity,
			Code:     f.Rule,
			Message:  lines(f.Message, f.Reach(), f.Help),
			Related:  f.Related,
			Finding:  &findings[i],
		}
	}
	return all
}

func (p *Policy) asserts() []Diagnostic {
	var all []Diagnostic
	for _, result := range assert.Run(p.Compiled) {
		for _, failure := range result.Failures {
			d := Diagnostic{
				At:       cmp.Or(failure.At, result.Assert.At),
				Severity: lint.Error,
				Code:     AssertCode,
				Message:  lines(fmt.Sprintf("The assert %q fails: %s", result.Assert.Name, failure.Message)),
			}
			if len(failure.Also) > 0 {
				d.Message += "\n" + lines("The same holds "+text.Some(failure.Also, 4))
			}
			if failure.Answer != nil {
				for _, reason := range failure.Answer.Reasons {
					d.Related = append(d.Related, lang.Note{At: reason.At, Text: reason.Text})
					for _, step := range reason.Steps {
						d.Related = append(d.Related, lang.Note{At: step.At, Text: step.Text})
					}
				}
			}
			all = append(all, p.broughtHome(d))
		}
	}
	return all
}

// broughtHome moves the failure of an inherited assert to a line of this policy, as the base is not at fault.
func (p *Policy) broughtHome(d Diagnostic) Diagnostic {
	if p.Owns(d.At.File) {
		return d
	}
	inherited := lang.Note{At: d.At, Text: "the assert is inherited from here"}
	d.At = p.Compiled.BaseAt
	for _, note := range d.Related {
		if p.Owns(note.At.File) {
			d.At = note.At
		}
	}
	d.Related = append(d.Related, inherited)
	return d
}

// brokenBase tells, in the policy's own files, that the errors are in a policy that it extends.
func (p *Policy) brokenBase() []Diagnostic {
	for _, problem := range p.problems {
		if !problem.At.IsZero() && !p.Owns(problem.At.File) {
			return diagnosticsOf(lang.Problems{{
				At:      p.Compiled.BaseAt,
				Summary: "The extended policy has errors, so this one is not checked",
				Related: []lang.Note{{At: problem.At, Text: problem.Summary}},
			}})
		}
	}
	return nil
}

// caveats says where the files that were checked are not those that "realmc lint" would read.
func (p *Policy) caveats() []Diagnostic {
	var all []Diagnostic
	if p.caveat != "" {
		all = append(all, Diagnostic{Severity: lint.Note, Code: PolicyCode, Message: lines(p.caveat)})
	}
	var others []string
	for _, path := range slices.Sorted(maps.Keys(p.reads)) {
		for _, source := range p.reads[path].sources {
			if source.owner == ownership.OtherTool {
				name, _ := filepath.Rel(p.path, source.File.Name)
				others = append(others, cmp.Or(name, source.File.Name))
			} else if source.openAs != "" && slices.Contains(p.reads[path].miscoded, source.File.Name) {
				all = append(all, diagnosticsOf(lang.Problems{{
					At:      source.File.Line(1),
					Summary: "Wrong encoding: the saved file is not UTF-8, so the commands cannot read it",
					Detail:  "Save it as UTF-8.",
				}})...)
			}
		}
	}
	if len(others) > 0 {
		message := lines(
			"Not checked, as it does not look like a part of a policy: "+text.Some(others, 3),
			"The commands read every .hcl file in a policy's folder, and will fail there. "+
				"Keep other tools' files outside it, or run \"realmc lint\" to see what is wrong.")
		all = append(all, Diagnostic{Severity: lint.Warning, Code: PolicyCode, Message: message})
	}
	return all
}

// placed gives a place to a diagnostic that has none in the user's files: the policy block, or else the first line.
func (p *Policy) placed(d Diagnostic) Diagnostic {
	d.Related = slices.DeleteFunc(slices.Clone(d.Related), func(note lang.Note) bool { return note.At.IsZero() })
	if p.sourceOf[d.At.File] != nil {
		return d
	}
	d.At = p.Sources[0].File.Line(1)
	if i := slices.IndexFunc(p.Sources, (*Source).hasSettings); i >= 0 {
		d.At = p.Sources[i].declared.Settings[0].At
	}
	return d
}

// lines joins the parts that are not empty, and makes any control characters in them visible.
func lines(parts ...string) string {
	var kept []string
	for _, part := range parts {
		if part != "" {
			kept = append(kept, text.Visible(part))
		}
	}
	return strings.Join(kept, "\n")
}
