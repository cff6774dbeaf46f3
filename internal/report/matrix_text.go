package report

import (
	"strings"

	"github.com/fatih/color"

	"github.com/realmc/realmc/internal/matrix"
	"github.com/realmc/realmc/internal/text"
)

const (
	matrixWidth = 80
	// markWidth is a role's column: a sign for a change, the mark, and a space.
	markWidth = 3
	// rolesPerTable leaves room for long names. A realm with more roles gets several tables.
	rolesPerTable = 10
	// A description that would get fewer columns than this goes below its permission.
	narrowestDescription = 24
)

var changeTints = map[matrix.Change][]color.Attribute{matrix.Added: {color.FgGreen}, matrix.Removed: {color.FgRed}}

// matrixText fits matrixWidth columns. It never cuts a name, so only a very long name makes a longer line.
func (p *Printer) matrixText(m *matrix.Matrix) {
	p.line(bold(matrixKind(m) + ": " + m.Name))
	for _, sentence := range legend(m) {
		p.line(faint(sentence))
	}
	for _, note := range m.Notes {
		for _, line := range text.Wrap(strings.Fields(note), matrixWidth) {
			p.line(plain(line))
		}
	}
	for i, group := range m.Groups {
		tools := byTool(rowsOf(m, i))
		for first := 0; first < len(group.Roles); first += rolesPerTable {
			end := min(first+rolesPerTable, len(group.Roles))
			p.line()
			p.line(bold(group.Title))
			// Each role's name starts above its column, on a line of its own.
			for j, role := range group.Roles[first:end] {
				p.line(faint(strings.Repeat(pad(" │", markWidth), j)), bold(" "+string(role)))
			}
			for _, tool := range tools {
				nameWidth := widestPermission(tool.Rows)
				for _, row := range tool.Rows {
					p.matrixRow(row, row.Cells[i][first:end], nameWidth)
				}
			}
		}
	}
}

func widestPermission(rows []matrix.Row) int {
	width := 0
	for _, row := range rows {
		width = max(width, text.Width(string(row.Permission)))
	}
	return width
}

// matrixRow writes the marks, the permission and its description.
func (p *Printer) matrixRow(row matrix.Row, cells []matrix.Cell, nameWidth int) {
	var spans []span
	for _, c := range cells {
		spans = append(spans, tinted(textMark(c), changeTints[c.Change]...))
	}
	spans = append(spans, plain(" "+pad(row.Permission, nameWidth+2)))

	nameColumn := len(cells)*markWidth + 1
	indent := nameColumn + nameWidth + 2
	fitsBeside := matrixWidth-indent >= narrowestDescription
	if !fitsBeside {
		indent = nameColumn + 2
	}
	description := text.Wrap(strings.Fields(row.Description), matrixWidth-indent)
	if fitsBeside && len(description) > 0 {
		spans = append(spans, faint(description[0]))
		description = description[1:]
	}
	p.line(spans...)
	for _, line := range description {
		p.line(plain(strings.Repeat(" ", indent)), faint(line))
	}
}

// textMark returns a cell with its mark in the middle, below the start of its role's name.
func textMark(c matrix.Cell) string {
	switch {
	case c == matrix.Cell{}:
		return " · "
	case c.Change == matrix.Added:
		return symbol(c) + " "
	}
	return " " + symbol(c) + " "
}
