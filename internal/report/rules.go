package report

import (
	"fmt"
	"strings"

	"github.com/realmc/realmc/internal/text"
	"github.com/realmc/realmc/lint"
)

// Rules lists rules, one a line, or writes their manual as markdown or JSON.
func (p *Printer) Rules(format Format, rules []lint.Rule) {
	switch format {
	case JSON:
		p.rulesJSON(rules)
	case Markdown:
		p.raw(markdownHeader("Rule", "Severity", "Finds"))
		for _, rule := range rules {
			p.raw(fmt.Sprintf("| [%s](#%[1]s) | %s | %s |\n", rule.ID, rule.Severity, rule.Summary))
		}
		for _, rule := range rules {
			p.raw(fmt.Sprintf("\n## %s\n\n%s", rule.ID, ruleMarkdown(rule)))
		}
	default:
		for _, rule := range rules {
			severity := tinted(pad(rule.Severity, 9), severityTints[rule.Severity])
			p.line(bold(pad(rule.ID, 25)), severity, plain(rule.Summary))
		}
	}
}

// Rule writes one rule's page.
func (p *Printer) Rule(format Format, rule lint.Rule) {
	if format != Text {
		p.Rules(format, []lint.Rule{rule})
		return
	}
	p.line(bold(rule.ID), plain(" ("), tinted(rule.Severity, severityTints[rule.Severity]), plain("): "+rule.Summary))
	p.ruleExample("Bad", rule.Bad)
	p.ruleExample("Good", rule.Good)
	for paragraph := range strings.SplitSeq(rule.Doc, "\n\n") {
		p.line()
		for _, line := range text.Wrap(strings.Fields(paragraph), 80) {
			p.line(plain(line))
		}
	}
}

func (p *Printer) ruleExample(heading, code string) {
	p.line()
	p.line(bold(heading))
	for line := range strings.SplitSeq(code, "\n") {
		p.line(plain("  " + line))
	}
}

func ruleMarkdown(rule lint.Rule) string {
	language := "hcl"
	if rule.SQL {
		language = "sql"
	}
	doc := strings.ReplaceAll(rule.Doc, "*", `\*`)
	fenced := func(code string) string { return "```" + language + "\n" + code + "\n```" }
	paragraphs := []string{rule.Summary, "Bad:", fenced(rule.Bad), "Good:", fenced(rule.Good), doc}
	return strings.Join(paragraphs, "\n\n") + "\n"
}

func (p *Printer) rulesJSON(rules []lint.Rule) {
	type ruleJSON struct {
		ID       string        `json:"id"`
		Severity lint.Severity `json:"severity"`
		Summary  string        `json:"summary"`
		Doc      string        `json:"doc"`
		Bad      string        `json:"bad"`
		Good     string        `json:"good"`
	}
	list := make([]ruleJSON, len(rules))
	for i, r := range rules {
		list[i] = ruleJSON{ID: r.ID, Severity: r.Severity, Summary: r.Summary, Doc: r.Doc, Bad: r.Bad, Good: r.Good}
	}
	p.json(struct {
		Format int        `json:"format"`
		Rules  []ruleJSON `json:"rules"`
	}{jsonFormat, list})
}
