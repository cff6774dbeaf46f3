package sheet

import (
	"fmt"
	"strings"

	"github.com/realmc/realmc/internal/text"
)

// maxErrors is how many bad cells are named in one run.
const maxErrors = 20

// fail records an error at a cell.
func (r *reader) fail(g *grid, at place, format string, args ...any) {
	r.failures++
	if r.failures > maxErrors {
		return
	}
	where := "cell " + g.address(at)
	if g.name != "" {
		where += fmt.Sprintf(" of the sheet %q", g.name)
	}
	r.errs = append(r.errs, fmt.Errorf("%s: %s", where, fmt.Sprintf(format, args...)))
}

// name reads a cell that holds a realm, role or permission.
func (r *reader) name(g *grid, at place) string {
	cell := g.cell(at.row, at.column)
	doubt := g.look(at).doubt
	switch {
	case cell == "":
	case doubt != noDoubt:
		r.fail(g, at, "%s", doubts[doubt])
	case len(cell) <= maxWord && errorValue().MatchString(cell):
		r.fail(g, at, "%s is what a failed formula shows: correct the formula", cell)
	case strings.Contains(cell, "\n"):
		r.fail(g, at, "%s has a line break in it: write one name, on one line", quote(cell))
	case strings.ContainsFunc(cell, text.Invisible):
		r.remark(invisiblePart, func() string { return fmt.Sprintf("cell %s (%s)", g.address(at), quote(cell)) })
	}
	return cell
}

// mark reads a cell that says yes or no. Anything else is an error.
func (r *reader) mark(g *grid, at place) bool {
	cell := g.cell(at.row, at.column)
	if cell == "" {
		return false
	}
	look := g.look(at)
	answer := answerOf(cell)
	switch {
	case look.doubt != noDoubt && look.doubt != formattedNumber:
		r.fail(g, at, "%s", doubts[look.doubt])
		return false
	case answer == neither && r.failures >= maxErrors:
		r.failures++ // the message would not be shown, so it is not built
	case answer == neither:
		r.fail(g, at, "%s is neither yes nor no: write X, or leave it empty; a column of remarks needs the title Notes",
			quote(cell))
	case answer == yes && look.faint:
		r.remarkOnCell(faintMark, g, at)
	case answer == no && isNull(cell):
		r.remarkOnCell(nullCell, g, at)
	}
	return answer == yes
}
