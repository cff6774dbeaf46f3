// Package report writes the results of commands, for people and for programs.
// Whatever a user wrote stays text in every format.
package report

import (
	"encoding/json"
	"io"
)

// A Format is the value of a --format flag.
type Format string

// The formats. Each command has some of them.
const (
	Text     Format = "text"
	JSON     Format = "json"
	SARIF    Format = "sarif"
	GitHub   Format = "github"
	GitLab   Format = "gitlab"
	JUnit    Format = "junit"
	Markdown Format = "markdown"
	CSV      Format = "csv"
	XLSX     Format = "xlsx"
	HTML     Format = "html"
	HCL      Format = "hcl"
)

// jsonFormat is the version of every JSON report.
const jsonFormat = 1

// A Printer writes reports to one destination. It keeps the first write error for [Printer.Err].
type Printer struct {
	w     io.Writer
	color bool
	err   error
	// paths caches the results of [Printer.path].
	paths map[string]string
}

// NewPrinter returns a printer that uses terminal colours if color is true.
func NewPrinter(w io.Writer, color bool) *Printer {
	return &Printer{w: w, color: color, paths: map[string]string{}}
}

// Err returns the first error in writing.
func (p *Printer) Err() error { return p.err }

// Write makes a Printer an [io.Writer] for encoders.
func (p *Printer) Write(data []byte) (int, error) {
	if p.err != nil {
		return 0, p.err
	}
	n, err := p.w.Write(data)
	p.err = err
	return n, err
}

// keep remembers an error for [Printer.Err], unless there was an earlier one.
func (p *Printer) keep(err error) {
	if p.err == nil {
		p.err = err
	}
}

// raw writes text that is escaped for its format already.
func (p *Printer) raw(s string) { _, _ = io.WriteString(p, s) }

func (p *Printer) json(v any) {
	enc := json.NewEncoder(p)
	enc.SetEscapeHTML(false)
	enc.SetIndent("", "  ")
	p.keep(enc.Encode(v))
}
