package report

import (
	"fmt"
	"strings"

	"github.com/fatih/color"

	"github.com/realmc/realmc/internal/text"
)

// A span is a piece of a line in one style.
type span struct {
	text  string
	style []color.Attribute
}

func plain[S ~string](s S) span { return span{text: string(s)} }
func bold[S ~string](s S) span  { return tinted(s, color.Bold) }
func faint[S ~string](s S) span { return tinted(s, color.Faint) }

func tinted[S ~string](s S, style ...color.Attribute) span {
	return span{text: string(s), style: style}
}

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

// pad fills s with spaces to a width in terminal cells.
func pad[S ~string](s S, width int) string {
	return string(s) + strings.Repeat(" ", max(0, width-text.Width(string(s))))
}

// lineWidth is where lists of names are wrapped.
const lineWidth = 100

// paragraph wraps words at lineWidth, and indents every line.
func (p *Printer) paragraph(indent, words string) {
	for _, line := range text.Wrap(strings.Fields(words), lineWidth-len(indent)) {
		p.line(plain(indent + line))
	}
}

// columns writes rows with their cells lined up. A column that is empty in every row takes no room.
func (p *Printer) columns(indent string, rows [][]span) {
	var widths []int
	for _, row := range rows {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			// The last cell of a row may run on under the columns of longer rows.
			if i < len(row)-1 {
				widths[i] = max(widths[i], text.Width(cell.text))
			}
		}
	}
	for _, row := range rows {
		spans := []span{plain(indent)}
		for i, cell := range row {
			spans = append(spans, cell)
			if i < len(row)-1 && widths[i] > 0 {
				gap := widths[i] + 2 - text.Width(cell.text)
				spans = append(spans, plain(strings.Repeat(" ", gap)))
			}
		}
		p.line(spans...)
	}
}
