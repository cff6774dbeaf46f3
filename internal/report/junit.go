package report

import (
	"encoding/xml"
	"fmt"
	"strings"

	"github.com/realmc/realmc/internal/assert"
	"github.com/realmc/realmc/internal/text"
)

type (
	junitSuite struct {
		XMLName  xml.Name    `xml:"testsuite"`
		Name     string      `xml:"name,attr"`
		Tests    int         `xml:"tests,attr"`
		Failures int         `xml:"failures,attr"`
		Cases    []junitCase `xml:"testcase"`
	}
	junitCase struct {
		Name    string        `xml:"name,attr"`
		Class   string        `xml:"classname,attr"`
		File    string        `xml:"file,attr,omitempty"`
		Line    int           `xml:"line,attr,omitempty"`
		Failure *junitFailure `xml:"failure"`
		Output  string        `xml:"system-out,omitempty"`
	}
	junitFailure struct {
		Message string `xml:"message,attr"`
		Type    string `xml:"type,attr"`
		Text    string `xml:",chardata"`
	}
)

func (p *Printer) junit(name string, cases []junitCase) {
	suite := junitSuite{Name: name, Tests: len(cases), Cases: cases}
	for _, c := range cases {
		if c.Failure != nil {
			suite.Failures++
		}
	}
	p.raw(xml.Header)
	enc := xml.NewEncoder(p)
	enc.Indent("", "  ")
	p.keep(enc.Encode(struct {
		XMLName  xml.Name `xml:"testsuites"`
		Tests    int      `xml:"tests,attr"`
		Failures int      `xml:"failures,attr"`
		Suite    junitSuite
	}{Tests: suite.Tests, Failures: suite.Failures, Suite: suite}))
	p.raw("\n")
}

// findingsJUnit writes a case for each finding. With no findings it writes one case that passes,
// because CI systems reject an empty report.
func (p *Printer) findingsJUnit(findings Findings) {
	cases := p.junitCases(findings)
	if len(cases) == 0 {
		cases = []junitCase{{Name: "no findings", Class: "lint"}}
	}
	p.junit("realmc lint", cases)
}

// junitCases returns a case for each finding. The case fails if the finding makes the run fail.
func (p *Printer) junitCases(findings Findings) []junitCase {
	var cases []junitCase
	for _, f := range findings.List {
		file, start, _ := p.anchor(findings.Source, f)
		c := junitCase{
			Name:  fmt.Sprintf("%s:%d: %s", file, start.Line, text.Visible(f.Message)),
			Class: f.Rule,
			File:  file,
			Line:  start.Line,
		}
		if findings.Fails(f) {
			c.Failure = &junitFailure{
				Message: text.Visible(f.Message),
				Type:    string(f.Severity),
				Text:    fullMessage(f),
			}
		} else {
			c.Output = fullMessage(f)
		}
		cases = append(cases, c)
	}
	return cases
}

func (p *Printer) assertsJUnit(results []assert.Result) {
	cases := make([]junitCase, len(results))
	for i, r := range results {
		cases[i] = junitCase{
			Name:  r.Assert.Name,
			Class: "assert",
			File:  p.path(r.Assert.At.File.Name),
			Line:  r.Assert.At.From().Line,
		}
		if len(r.Failures) > 0 {
			var details strings.Builder
			NewPrinter(&details, false).failures(r.Failures)
			cases[i].Failure = &junitFailure{
				Message: text.Visible(r.Failures[0].Message),
				Type:    "assert",
				Text:    details.String(),
			}
		}
	}
	p.junit("realmc test", cases)
}
