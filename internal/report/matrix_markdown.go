package report

import (
	"strings"

	"github.com/realmc/realmc/internal/matrix"
)

func (p *Printer) matrixMarkdown(m *matrix.Matrix) {
	p.raw("## " + matrixKind(m) + ": " + escapeMarkdown(m.Name) + "\n\n")
	for i, group := range m.Groups {
		header := []string{"Permission"}
		for _, role := range group.Roles {
			header = append(header, escapeMarkdown(role))
		}
		header = append(header, "Meaning")
		p.raw("### " + escapeMarkdown(group.Title) + "\n\n")
		p.raw(markdownHeader(header...))
		for _, row := range rowsOf(m, i) {
			cells := []string{escapeMarkdown(row.Permission)}
			for _, c := range row.Cells[i] {
				cells = append(cells, symbol(c))
			}
			cells = append(cells, escapeMarkdown(row.Description))
			p.raw(markdownRow(cells...))
		}
		p.raw("\n")
	}
	p.raw(strings.Join(legend(m), " ") + "\n")
	for _, note := range m.Notes {
		p.raw("\n" + escapeMarkdown(note) + "\n")
	}
}
