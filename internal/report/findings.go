package report

import (
	"fmt"
	"strings"

	"github.com/fatih/color"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/text"
	"github.com/realmc/realmc/lang"
	"github.com/realmc/realmc/lint"
)

// FindingFormats are the formats of [Printer.Findings].
var FindingFormats = []Format{Text, JSON, SARIF, GitHub, GitLab, JUnit}

// Findings is the result of a lint run.
type Findings struct {
	// Source is given as the file of a finding that has no line.
	Source  string
	Version string // of realmc
	// Fails reports whether a finding makes the run fail.
	Fails func(lint.Finding) bool
	List  []lint.Finding
}

// Findings writes the result of a lint run.
func (p *Printer) Findings(format Format, f Findings) {
	switch format {
	case JSON:
		p.findingsJSON(f.List)
	case SARIF:
		p.findingsSARIF(f)
	case GitHub:
		p.findingsGitHub(f)
	case GitLab:
		p.findingsGitLab(f)
	case JUnit:
		p.findingsJUnit(f)
	default:
		p.findingsText(f.List)
	}
}

var severityTints = map[lint.Severity]color.Attribute{
	lint.Error:   color.FgRed,
	lint.Warning: color.FgYellow,
	lint.Note:    color.FgCyan,
}

func (p *Printer) findingsText(findings []lint.Finding) {
	for _, f := range findings {
		p.diagnostic(diagnostic{
			label:   fmt.Sprintf("%s[%s]", f.Severity, f.Rule),
			message: f.Message,
			tint:    severityTints[f.Severity],
			at:      f.At,
			related: f.Related,
			notes:   []string{f.Reach(), f.Help},
		})
	}
	p.line(bold(countFindings(findings)))
}

func countFindings(findings []lint.Finding) string {
	if len(findings) == 0 {
		return "No findings"
	}
	counts := map[lint.Severity]int{}
	for _, f := range findings {
		counts[f.Severity]++
	}
	var parts []string
	for _, severity := range []lint.Severity{lint.Error, lint.Warning, lint.Note} {
		if counts[severity] > 0 {
			parts = append(parts, text.Count(counts[severity], string(severity)))
		}
	}
	return strings.Join(parts, ", ")
}

// fullMessage is a finding in one string, for formats that have a single field for it.
func fullMessage(f lint.Finding) string {
	message := f.Message
	if reach := f.Reach(); reach != "" {
		message += " (" + reach + ")"
	}
	if f.Help != "" {
		message += "; " + f.Help
	}
	return text.Visible(message)
}

// anchor returns a finding's file and range, for formats in which every finding must have one.
func (p *Printer) anchor(source string, f lint.Finding) (file string, start, end lang.Position) {
	if f.At.IsZero() {
		top := lang.Position{Line: 1, Column: 1}
		return p.path(source), top, top
	}
	return p.path(f.At.File.Name), f.At.From(), f.At.To()
}

type findingJSON struct {
	Rule       string            `json:"rule"`
	Severity   lint.Severity     `json:"severity"`
	Message    string            `json:"message"`
	Help       string            `json:"help"`
	Realm      bundle.RealmID    `json:"realm,omitempty"`
	Role       bundle.RoleName   `json:"role,omitempty"`
	Permission bundle.Permission `json:"permission,omitempty"`
	location
	Realms      []bundle.RealmID  `json:"realms"`
	Roles       []bundle.RoleName `json:"roles"`
	Permissions bundle.Set        `json:"permissions"`
	Related     []noteJSON        `json:"related"`
	Fixable     bool              `json:"fixable"`
	Fingerprint string            `json:"fingerprint"`
	Block       string            `json:"existing_sites,omitempty"`
}

func (p *Printer) findingsJSON(findings []lint.Finding) {
	list := make([]findingJSON, len(findings))
	for i, f := range findings {
		related := make([]noteJSON, len(f.Related))
		for j, note := range f.Related {
			related[j] = p.noteJSON(note.Text, note.At)
		}
		list[i] = findingJSON{
			Rule:        f.Rule,
			Severity:    f.Severity,
			Message:     f.Message,
			Help:        f.Help,
			Realm:       f.Realm,
			Role:        f.Role,
			Permission:  f.Permission,
			location:    p.location(f.At),
			Realms:      lists.OrEmpty(f.Realms),
			Roles:       lists.OrEmpty(f.Roles),
			Permissions: f.Permissions,
			Related:     related,
			Fixable:     len(f.Fix) > 0,
			Fingerprint: f.Fingerprint,
			Block:       f.ExistingSites,
		}
	}
	p.json(struct {
		Format   int           `json:"format"`
		Findings []findingJSON `json:"findings"`
	}{jsonFormat, list})
}
