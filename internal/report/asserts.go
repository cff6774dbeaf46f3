package report

import (
	"github.com/fatih/color"

	"github.com/realmc/realmc/internal/assert"
	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/text"
)

// maxFailures is how many failures of one assert are shown as text.
const maxFailures = 10

// Asserts writes the result of "test".
func (p *Printer) Asserts(format Format, results []assert.Result) {
	switch format {
	case JSON:
		p.assertsJSON(results)
	case JUnit:
		p.assertsJUnit(results)
	default:
		p.assertsText(results)
	}
}

func (p *Printer) assertsText(results []assert.Result) {
	for _, r := range results {
		name := r.Assert.Name + "  "
		if len(r.Failures) > 0 {
			p.line(tinted("FAIL  ", color.FgRed, color.Bold), bold(name), faint(p.fileLine(r.Assert.At)))
			p.failures(r.Failures)
			continue
		}
		checks := text.Count(r.Checks, "check")
		if !r.Assert.AboutRoles {
			checks += ", of accounts outside any site"
		}
		p.line(tinted("ok    ", color.FgGreen), plain(name), faint(checks))
	}
	failed := assert.Failed(results)
	p.Linef("%d passed, %d failed", len(results)-failed, failed)
}

func (p *Printer) failures(failures []assert.Failure) {
	for i, f := range failures {
		if i == maxFailures {
			p.Linef("      … and %d more; --format json lists all", len(failures)-i)
			break
		}
		p.line(plain("      "+f.Message+"  "), faint(p.fileLine(f.At)))
		if f.Answer != nil {
			p.reasons(f.Answer, "        ")
		}
		if len(f.Also) > 0 {
			p.Linef("        The same holds %s", text.Some(f.Also, 4))
		}
	}
	p.line()
}

func (p *Printer) assertsJSON(results []assert.Result) {
	type failureJSON struct {
		noteJSON
		Answer *answerJSON `json:"answer,omitempty"`
		Also   []string    `json:"also"`
	}
	type resultJSON struct {
		Name   string `json:"name"`
		Passed bool   `json:"passed"`
		Checks int    `json:"checks"`
		location
		Failures []failureJSON `json:"failures"`
	}
	list := make([]resultJSON, len(results))
	for i, r := range results {
		list[i] = resultJSON{
			Name:     r.Assert.Name,
			Passed:   len(r.Failures) == 0,
			Checks:   r.Checks,
			location: p.location(r.Assert.At),
			Failures: make([]failureJSON, len(r.Failures)),
		}
		for j, f := range r.Failures {
			list[i].Failures[j] = failureJSON{
				noteJSON: p.noteJSON(f.Message, f.At),
				Answer:   p.answerJSON(f.Answer),
				Also:     lists.OrEmpty(f.Also),
			}
		}
	}
	p.json(struct {
		Format  int          `json:"format"`
		Asserts []resultJSON `json:"asserts"`
	}{jsonFormat, list})
}
