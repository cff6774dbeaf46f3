package report

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/fatih/color"

	"github.com/realmc/realmc/internal/text"
	"github.com/realmc/realmc/lang"
)

// snippetMargin is how many bytes of a very long line are shown around the place.
const snippetMargin = 100

// A diagnostic is a problem or a finding, in the one form that people read.
type diagnostic struct {
	label, message string
	tint           color.Attribute
	at             lang.Range
	related        []lang.Note
	notes          []string
}

func (p *Printer) diagnostic(d diagnostic) {
	p.line(tinted(d.label, d.tint, color.Bold), bold(": "+d.message))
	// The gutter is the column of line numbers, at the left of the source lines.
	gutter := max(2, lineNumberWidth(d.at))
	for _, note := range d.related {
		gutter = max(gutter, lineNumberWidth(note.At))
	}
	p.snippet(d.at, gutter, pointer{arrow: "-->", underline: "^", tint: d.tint})
	for _, note := range d.related {
		p.snippet(note.At, gutter, pointer{arrow: ":::", underline: "-", label: note.Text, tint: color.FgBlue})
	}
	for _, note := range d.notes {
		if note != "" {
			p.line(tinted(strings.Repeat(" ", gutter)+" = ", color.FgBlue), plain(note))
		}
	}
	p.line()
}

func lineNumberWidth(at lang.Range) int {
	if at.IsZero() {
		return 0
	}
	return len(strconv.Itoa(at.From().Line))
}

// A pointer is how a snippet points at its range.
type pointer struct {
	arrow     string // stands before the file's name
	underline string // is repeated under the range
	label     string // follows the underline
	tint      color.Attribute
}

// snippet shows the first line of a range, and underlines the range.
func (p *Printer) snippet(at lang.Range, gutter int, with pointer) {
	if at.IsZero() {
		return
	}
	from := at.From()
	indent := strings.Repeat(" ", gutter)
	place := fmt.Sprintf("%s:%d:%d", p.path(at.File.Name), from.Line, from.Column)
	p.line(tinted(indent+with.arrow+" ", color.FgBlue), plain(place))
	if at.File.Text == "" {
		return
	}
	source := at.File.Text
	line := at.File.Line(from.Line)
	end := min(at.End, line.End)
	tabs := strings.NewReplacer("\t", "    ")
	before := tabs.Replace(tail(source[line.Start:at.Start]))
	marked := tabs.Replace(head(source[at.Start:end]))
	after := tabs.Replace(head(source[end:line.End]))

	p.line(tinted(indent+" |", color.FgBlue))
	p.line(tinted(fmt.Sprintf("%*d | ", gutter, from.Line), color.FgBlue), plain(before+marked+after))
	underline := strings.Repeat(with.underline, max(1, text.Width(marked)))
	underline = strings.TrimSpace(underline + " " + with.label)
	padding := strings.Repeat(" ", text.Width(before))
	p.line(tinted(indent+" | ", color.FgBlue), plain(padding), tinted(underline, with.tint))
}

// head keeps at most snippetMargin bytes from the start of s, and never splits a character.
func head(s string) string {
	if len(s) <= snippetMargin {
		return s
	}
	cut := snippetMargin
	for cut > 0 && !utf8.RuneStart(s[cut]) {
		cut--
	}
	return s[:cut] + "…"
}

// tail keeps at most snippetMargin bytes from the end of s, and never splits a character.
func tail(s string) string {
	if len(s) <= snippetMargin {
		return s
	}
	cut := len(s) - snippetMargin
	for cut < len(s) && !utf8.RuneStart(s[cut]) {
		cut++
	}
	return "…" + s[cut:]
}
