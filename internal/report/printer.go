// Package report writes results for people and for programs, with a file for
// each format. Whatever a user wrote stays text in all of them.
package report

import (
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/fatih/color"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/source/git"
	"github.com/realmc/realmc/internal/text"
	"github.com/realmc/realmc/lang"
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

func (p *Printer) keep(err error) {
	if p.err == nil {
		p.err = err
	}
}

// A span is a piece of a line in one style.
type span struct {
	text  string
	style []color.Attribute
}

func plain[S ~string](s S) span { return span{text: string(s)} }
func bold[S ~string](s S) span  { return span{string(s), []color.Attribute{color.Bold}} }
func faint[S ~string](s S) span { return span{string(s), []color.Attribute{color.Faint}} }

func tinted[S ~string](s S, style ...color.Attribute) span { return span{string(s), style} }

// line writes one line. It is the only way that text reaches a terminal, and it
// spells out control characters.
func (p *Printer) line(spans ...span) {
	var b strings.Builder
	for _, s := range spans {
		visible := text.Visible(s.text)
		if p.color && len(s.style) > 0 && visible != "" {
			c := color.New(s.style...)
			c.EnableColor()
			visible = c.Sprint(visible)
		}
		b.WriteString(visible)
	}
	p.raw(strings.TrimRight(b.String(), " ") + "\n")
}

// Linef writes one line of plain text.
func (p *Printer) Linef(format string, args ...any) { p.line(plain(fmt.Sprintf(format, args...))) }

// raw writes text that is escaped for its format already.
func (p *Printer) raw(s string) { _, _ = io.WriteString(p, s) }

func (p *Printer) json(v any) {
	enc := json.NewEncoder(p)
	enc.SetEscapeHTML(false)
	enc.SetIndent("", "  ")
	p.keep(enc.Encode(v))
}

// path returns a file's name from the top of its repository, which is how CI
// systems want it. Outside a repository it stays as it was given.
func (p *Printer) path(name string) string {
	shown, ok := p.paths[name]
	if !ok {
		shown = filepath.ToSlash(name)
		if !strings.HasPrefix(name, "sakai:") && !strings.Contains(name, "://") && name != "standard input" {
			if rel, inside := git.Relative(git.Root(name), name); inside {
				shown = rel
			}
		}
		p.paths[name] = shown
	}
	return shown
}

// fileLine returns "file:line", or "" for the zero Range.
func (p *Printer) fileLine(at lang.Range) string {
	if at.IsZero() {
		return ""
	}
	return fmt.Sprintf("%s:%d", p.path(at.File.Name), at.From().Line)
}

// A location is a range in JSON. All of it is left out where a source has no lines.
type location struct {
	File  string         `json:"file,omitempty"`
	Start *lang.Position `json:"start,omitempty"`
	End   *lang.Position `json:"end,omitempty"`
}

func (p *Printer) location(at lang.Range) location {
	if at.IsZero() {
		return location{}
	}
	return location{p.path(at.File.Name), new(at.From()), new(at.To())}
}

// pad fills s with spaces to a width in terminal cells.
func pad[S ~string](s S, width int) string {
	return string(s) + strings.Repeat(" ", max(0, width-text.Width(string(s))))
}

// Bundle writes a bundle as JSON.
func (p *Printer) Bundle(b *bundle.Bundle) { p.keep(b.Write(p)) }

// Schema writes the JSON Schema of bundles.
func (p *Printer) Schema() { p.raw(bundle.Schema) }
