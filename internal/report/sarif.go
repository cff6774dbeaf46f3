package report

import (
	"net/url"
	"slices"
	"strings"

	"github.com/realmc/realmc/lang"
	"github.com/realmc/realmc/lint"
)

// The part of SARIF 2.1.0 that realmc writes.
type (
	sarifLog struct {
		Schema  string     `json:"$schema"`
		Version string     `json:"version"`
		Runs    []sarifRun `json:"runs"`
	}
	sarifRun struct {
		Tool struct {
			Driver sarifDriver `json:"driver"`
		} `json:"tool"`
		ColumnKind  string            `json:"columnKind"`
		Results     []sarifResult     `json:"results"`
		Invocations []sarifInvocation `json:"invocations,omitempty"`
	}
	sarifInvocation struct {
		Successful bool `json:"executionSuccessful"`
	}
	sarifDriver struct {
		Name    string      `json:"name"`
		Version string      `json:"version"`
		Rules   []sarifRule `json:"rules"`
	}
	sarifRule struct {
		ID               string    `json:"id"`
		ShortDescription sarifText `json:"shortDescription"`
		FullDescription  sarifText `json:"fullDescription"`
		Help             sarifText `json:"help"`
		Default          struct {
			Level lint.Severity `json:"level"`
		} `json:"defaultConfiguration"`
	}
	sarifText struct {
		Text     string `json:"text"`
		Markdown string `json:"markdown,omitempty"`
	}
	sarifResult struct {
		RuleID       string            `json:"ruleId"`
		RuleIndex    int               `json:"ruleIndex"`
		Level        lint.Severity     `json:"level"`
		Message      sarifText         `json:"message"`
		Locations    []sarifLocation   `json:"locations"`
		Related      []sarifLocation   `json:"relatedLocations,omitempty"`
		Fingerprints map[string]string `json:"partialFingerprints"`
	}
	sarifLocation struct {
		Physical struct {
			Artifact struct {
				URI string `json:"uri"`
			} `json:"artifactLocation"`
			Region sarifRegion `json:"region"`
		} `json:"physicalLocation"`
		Message *sarifText `json:"message,omitempty"`
	}
	sarifRegion struct {
		StartLine   int `json:"startLine"`
		StartColumn int `json:"startColumn"`
		EndLine     int `json:"endLine"`
		EndColumn   int `json:"endColumn"`
	}
)

// sarifLinks keeps square brackets in a message from being read as a link.
var sarifLinks = strings.NewReplacer("[", `\[`, "]", `\]`)

func (p *Printer) findingsSARIF(findings Findings) {
	var rules []sarifRule
	for _, rule := range lint.Rules() {
		described := newSARIFRule(rule)
		described.Help.Markdown = ruleMarkdown(rule)
		rules = append(rules, described)
	}
	p.sarif(p.sarifRun(rules, findings))
}

// compileErrorsSARIF marks the run as failed. The report has none of lint's findings,
// and without the mark a CI system would take them all as fixed.
func (p *Printer) compileErrorsSARIF(findings Findings) {
	run := p.sarifRun([]sarifRule{newSARIFRule(compileError)}, findings)
	run.Invocations = []sarifInvocation{{Successful: false}}
	p.sarif(run)
}

func (p *Printer) sarif(run sarifRun) {
	p.json(sarifLog{
		Schema:  "https://json.schemastore.org/sarif-2.1.0.json",
		Version: "2.1.0",
		Runs:    []sarifRun{run},
	})
}

func (p *Printer) sarifRun(rules []sarifRule, findings Findings) sarifRun {
	run := sarifRun{ColumnKind: "unicodeCodePoints", Results: []sarifResult{}}
	run.Tool.Driver = sarifDriver{Name: "realmc", Version: findings.Version, Rules: rules}
	for _, f := range findings.List {
		result := sarifResult{
			RuleID:       f.Rule,
			RuleIndex:    slices.IndexFunc(rules, func(r sarifRule) bool { return r.ID == f.Rule }),
			Level:        f.Severity,
			Message:      sarifText{Text: sarifLinks.Replace(fullMessage(f))},
			Locations:    []sarifLocation{newSARIFLocation(p.anchor(findings.Source, f))},
			Fingerprints: map[string]string{"realmc/v1": f.Fingerprint},
		}
		for _, note := range f.Related {
			if note.At.IsZero() {
				continue
			}
			related := newSARIFLocation(p.path(note.At.File.Name), note.At.From(), note.At.To())
			related.Message = &sarifText{Text: sarifLinks.Replace(note.Text)}
			result.Related = append(result.Related, related)
		}
		run.Results = append(run.Results, result)
	}
	return run
}

func newSARIFRule(rule lint.Rule) sarifRule {
	r := sarifRule{
		ID:               rule.ID,
		ShortDescription: sarifText{Text: rule.Summary},
		FullDescription:  sarifText{Text: rule.Doc},
		Help:             sarifText{Text: rule.Summary + "\n\n" + rule.Doc},
	}
	r.Default.Level = rule.Severity
	return r
}

func newSARIFLocation(file string, start, end lang.Position) sarifLocation {
	var l sarifLocation
	l.Physical.Artifact.URI = (&url.URL{Path: file}).String()
	l.Physical.Region = sarifRegion{
		StartLine:   start.Line,
		StartColumn: start.Column,
		EndLine:     end.Line,
		EndColumn:   end.Column,
	}
	return l
}
