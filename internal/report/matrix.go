package report

import (
	"slices"

	"github.com/realmc/realmc/internal/matrix"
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

// Every mark is a solid shape, because each means that the role has the whole permission.
// The shapes differ, so that no colour is needed to tell them apart.
var markSymbols = map[matrix.Mark]string{matrix.Direct: "●", matrix.Inherited: "■", matrix.Indirect: "◆"}

var changeSymbols = map[matrix.Change]string{matrix.Added: "+", matrix.Removed: "−"}

func symbol(c matrix.Cell) string { return changeSymbols[c.Change] + markSymbols[c.Mark] }

// matrixKind is the start of the heading, which the policy's name follows.
func matrixKind(m *matrix.Matrix) string {
	if m.Effective {
		return "Effective permissions"
	}
	return "Stored permissions"
}

// legend returns sentences that each fit a line of the text form.
func legend(m *matrix.Matrix) []string {
	held := "The role has it: ● granted directly, ■ inherited"
	if m.Effective {
		held += ", ◆ by another route"
	}
	sentences := []string{held + "."}
	if m.Effective {
		sentences = append(sentences, "Other routes include the helper, .auth and implied permissions.")
	}
	if m.Compared {
		sentences = append(sentences, "Since the base: + added, − removed.")
	}
	if len(m.Omitted) > 0 {
		sentences = append(sentences, "Not shown: what the policy's existing_sites blocks change in some sites.")
	}
	return sentences
}

// rowsOf returns the rows that have something to show for group i.
func rowsOf(m *matrix.Matrix, i int) []matrix.Row {
	isFilled := func(c matrix.Cell) bool { return c != matrix.Cell{} }
	var rows []matrix.Row
	for _, row := range m.Rows {
		if slices.ContainsFunc(row.Cells[i], isFilled) {
			rows = append(rows, row)
		}
	}
	return rows
}

// A matrixTool is the rows of one tool.
type matrixTool struct {
	Name string
	Rows []matrix.Row
}

// byTool splits rows that are sorted by tool.
func byTool(rows []matrix.Row) []matrixTool {
	var tools []matrixTool
	for _, row := range rows {
		if len(tools) == 0 || tools[len(tools)-1].Name != row.Tool {
			tools = append(tools, matrixTool{Name: row.Tool})
		}
		last := &tools[len(tools)-1]
		last.Rows = append(last.Rows, row)
	}
	return tools
}
