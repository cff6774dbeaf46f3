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
		ColumnKind string        `json:"columnKind"`
		Results    []sarifResult `json:"results"`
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
	run := sarifRun{ColumnKind: "unicodeCodePoints", Results: []sarifResult{}}
	run.Tool.Driver = sarifDriver{Name: "realmc", Version: findings.Version}
	rules := lint.Rules()
	for _, rule := range rules {
		r := sarifRule{
			ID: rule.ID, ShortDescription: sarifText{Text: rule.Summary}, FullDescription: sarifText{Text: rule.Doc},
			Help: sarifText{rule.Summary + "\n\n" + rule.Doc, ruleMarkdown(rule)},
		}
		r.Default.Level = rule.Severity
		run.Tool.Driver.Rules = append(run.Tool.Driver.Rules, r)
	}
	for _, f := range findings.List {
		result := sarifResult{
			RuleID: f.Rule, RuleIndex: slices.IndexFunc(rules, func(r lint.Rule) bool { return r.ID == f.Rule }),
			Level: f.Severity, Message: sarifText{Text: sarifLinks.Replace(fullMessage(f))},
			Locations:    []sarifLocation{newSARIFLocation(p.anchor(findings.Source, f))},
			Fingerprints: map[string]string{"realmc/v1": f.Fingerprint},
		}
		for _, note := range f.Related {
			related := newSARIFLocation(p.path(note.At.File.Name), note.At.From(), note.At.To())
			related.Message = &sarifText{Text: sarifLinks.Replace(note.Text)}
			result.Related = append(result.Related, related)
		}
		run.Results = append(run.Results, result)
	}
	p.json(sarifLog{"https://json.schemastore.org/sarif-2.1.0.json", "2.1.0", []sarifRun{run}})
}

func newSARIFLocation(file string, start, end lang.Position) sarifLocation {
	var l sarifLocation
	l.Physical.Artifact.URI = (&url.URL{Path: file}).String()
	l.Physical.Region = sarifRegion{start.Line, start.Column, end.Line, end.Column}
	return l
}
