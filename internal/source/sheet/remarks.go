package sheet

import (
	"fmt"
	"slices"

	"github.com/realmc/realmc/internal/text"
)

// A topic is one kind of note about a sheet, with a %s for its rows, columns or cells.
type topic string

const (
	aboveHeader   topic = "left out what is above the header: %s"
	sectionRow    topic = "left out as a heading or a comment: %s"
	totalLeftOut  topic = "left out as a total: %s"
	otherColumn   topic = "left out as neither realm, role, permission nor mark: %s"
	markedLabel   topic = "left out because of its title, though it has marks: %s; for a role, write its realm above it"
	hiddenPart    topic = "left out as hidden: %s"
	foldedPart    topic = "read although a filter or a collapsed group hides it: %s"
	neededPart    topic = "read although it is hidden, as the table needs it: %s"
	underMerge    topic = "left out the text that lies under a merged cell: %s"
	nullCell      topic = "read a database's NULL as an empty cell: %s"
	colourOnly    topic = "read as no, because it is coloured but empty: %s"
	faintMark     topic = "read as yes, though it has the colour of its background: %s"
	invisiblePart topic = "read with a character that does not show, so the name is not what it seems: %s"
	oddName       topic = "read as a permission, though it does not look like one: %s"
	sharedRole    topic = "added to what an earlier sheet gives the same role: %s"
)

// maxExamples is how many rows, columns or cells one note names.
const maxExamples = 8

// A remark is a note that is still being gathered.
type remark struct {
	topic    topic
	examples []string
	count    int
}

// remark adds an example to the note on a topic. describe is called only for the first few examples.
func (r *reader) remark(about topic, describe func() string) {
	i := slices.IndexFunc(r.remarks, func(other remark) bool { return other.topic == about })
	if i < 0 {
		i = len(r.remarks)
		r.remarks = append(r.remarks, remark{topic: about})
	}
	r.remarks[i].count++
	if r.remarks[i].count <= maxExamples {
		r.remarks[i].examples = append(r.remarks[i].examples, describe())
	}
}

func (r *reader) remarkOnCell(about topic, g *grid, at place) {
	r.remark(about, func() string { return "cell " + g.address(at) })
}

// remarkOnRow names a row by the text of the given cell or, if that is empty, by the row's first text.
func (r *reader) remarkOnRow(about topic, g *grid, at place) {
	r.remark(about, func() string {
		name := g.cell(at.row, at.column)
		if name == "" {
			name, _ = g.firstCell(at.row)
		}
		return fmt.Sprintf("row %d (%s)", g.rows[at.row].line, quote(name))
	})
}

func (r *reader) remarkOnColumn(about topic, column int, title string) {
	r.remark(about, func() string {
		if title == "" {
			return "column " + columnLetters(column)
		}
		return fmt.Sprintf("column %s (%s)", columnLetters(column), quote(title))
	})
}

// remarkOnTitles notes the rows above a table. first is the table's first row.
func (r *reader) remarkOnTitles(g *grid, first int) {
	for i := range first {
		if !isSeparatorRow(g.rows[i].cells) {
			r.remarkOnRow(aboveHeader, g, place{i, 0})
		}
	}
}

// remarkOnHiddenRow notes a row of data if it does not show. at is the cell that names the row.
func (r *reader) remarkOnHiddenRow(g *grid, at place) {
	switch g.rows[at.row].visibility {
	case hidden:
		r.remarkOnRow(hiddenPart, g, at)
	case folded:
		r.remarkOnRow(foldedPart, g, at)
	case visible:
	}
}

// remarkOnHiddenHeader notes a header row if it does not show. The row is read anyway.
func (r *reader) remarkOnHiddenHeader(g *grid, row int) {
	if g.rows[row].visibility != visible {
		r.remarkOnRow(neededPart, g, place{row, 0})
	}
}

// remarkOnHiddenColumn notes a column if it does not show. It is for a column that the table cannot do without.
func (r *reader) remarkOnHiddenColumn(g *grid, header, column int) {
	if g.columnVisibility(column) != visible {
		r.remarkOnColumn(neededPart, column, g.cell(header, column))
	}
}

// closeRemarks turns what was gathered about one sheet into notes.
func (r *reader) closeRemarks(g *grid) {
	for _, remark := range r.remarks {
		examples := remark.examples
		if more := remark.count - len(examples); more > 0 {
			examples = append(examples, fmt.Sprintf("%d more", more))
		}
		note := fmt.Sprintf(string(remark.topic), text.And(examples))
		if g.name != "" {
			note = fmt.Sprintf("in the sheet %q, %s", g.name, note)
		}
		r.notes = append(r.notes, note)
	}
	r.remarks = nil
}

// remarkOnColour notes an empty cell whose colour may be meant as a mark.
func (r *reader) remarkOnColour(g *grid, at place) {
	if g.look(at).fill != 0 {
		r.remarkOnCell(colourOnly, g, at)
	}
}
