package report

import (
	"slices"
	"strings"

	"github.com/fatih/color"

	"github.com/realmc/realmc/internal/matrix"
	"github.com/realmc/realmc/internal/text"
)

// MatrixFormats are the formats of [Printer.Matrix].
var MatrixFormats = []Format{Text, JSON, Markdown, CSV, XLSX, HTML}

// Matrix writes a table of roles by permissions.
func (p *Printer) Matrix(format Format, m *matrix.Matrix) {
	switch format {
	case JSON:
		p.json(struct {
			Format int `json:"format"`
			*matrix.Matrix
		}{jsonFormat, m})
	case Markdown:
		p.matrixMarkdown(m)
	case CSV:
		p.csv(slices.Values(matrixRecords(m)))
	case XLSX:
		p.keep(p.matrixXLSX(m))
	case HTML:
		p.matrixHTML(m)
	default:
		p.matrixText(m)
	}
}

// The marks differ in shape, so that no colour is needed to tell them apart.
var markSymbols = map[matrix.Mark]string{matrix.Direct: "●", matrix.Inherited: "◐", matrix.Indirect: "◆"}

func symbol(c matrix.Cell) string {
	return map[matrix.Change]string{matrix.Added: "+", matrix.Removed: "−"}[c.Change] + markSymbols[c.Mark]
}

func legend(m *matrix.Matrix) string {
	parts := []string{"● granted to the role", "◐ inherited"}
	if m.Effective {
		parts = append(parts, "◆ by another route, such as the helper")
	}
	if m.Compared {
		parts = append(parts, "+ added", "− removed")
	}
	return strings.Join(parts, " · ")
}

// rowsOf returns the rows that have something to show for group i.
func rowsOf(m *matrix.Matrix, i int) []matrix.Row {
	return slices.DeleteFunc(slices.Clone(m.Rows), func(row matrix.Row) bool {
		return !slices.ContainsFunc(row.Cells[i], func(c matrix.Cell) bool { return c != matrix.Cell{} })
	})
}

func (p *Printer) matrixText(m *matrix.Matrix) {
	tints := map[matrix.Change][]color.Attribute{matrix.Added: {color.FgGreen}, matrix.Removed: {color.FgRed}}
	for i, group := range m.Groups {
		rows := rowsOf(m, i)
		width := text.Width(group.Title)
		for _, row := range rows {
			width = max(width, text.Width(string(row.Permission)))
		}
		header := []span{bold(pad(group.Title, width+2))}
		for _, role := range group.Roles {
			header = append(header, bold(pad(role, 2)+"  "))
		}
		p.line(header...)
		for _, row := range rows {
			spans := []span{plain(pad(row.Permission, width+2))}
			for j, c := range row.Cells[i] {
				mark := symbol(c)
				if mark == "" {
					mark = "·"
				}
				spans = append(spans, tinted(pad(mark, text.Width(header[j+1].text)), tints[c.Change]...))
			}
			p.line(append(spans, faint(row.Description))...)
		}
		p.line()
	}
	p.line(faint(legend(m)))
}

func (p *Printer) matrixMarkdown(m *matrix.Matrix) {
	for i, group := range m.Groups {
		header := []string{"Permission"}
		for _, role := range group.Roles {
			header = append(header, escapeMarkdown(role))
		}
		p.raw("### " + escapeMarkdown(group.Title) + "\n\n" + markdownHeader(append(header, "Meaning")...))
		for _, row := range rowsOf(m, i) {
			cells := []string{escapeMarkdown(row.Permission)}
			for _, c := range row.Cells[i] {
				cells = append(cells, symbol(c))
			}
			p.raw(markdownRow(append(cells, escapeMarkdown(row.Description))...))
		}
		p.raw("\n")
	}
	p.raw(legend(m) + "\n")
}
