package sheet

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/unicode/norm"

	"github.com/realmc/realmc/internal/text"
)

// Limits. A stock Sakai is 1,728 rows, or a matrix of about 12,000 cells.
const (
	maxFileSize     = 32 << 20
	maxWorkbookSize = 64 << 20 // decompressed
	maxCells        = 4_000_000
	maxRows         = 1 << 20 // as in Excel
	maxColumns      = 1 << 14 // as in Excel
	maxRoles        = 100_000 // in all realms
	maxPermissions  = 10_000  // different ones; Sakai has about 500
	maxGrants       = 1_000_000
)

func tooMany(limit int, things string) error {
	return fmt.Errorf("it has more than the limit of %d %s", limit, things)
}

// A grid is one sheet, with its cells trimmed and without its blank rows.
type grid struct {
	name string // of a workbook's sheet
	rows []row
	// columns says which are hidden. It may be shorter than a row.
	columns []visibility
}

// A row may be shorter than its header.
type row struct {
	cells []string
	// looks has an entry for each cell of a workbook. It is nil for CSV and TSV.
	looks []look
	// line is the row's number as a person sees it.
	line       int32
	visibility visibility
}

// A visibility says whether a row or column shows.
type visibility uint8

const (
	visible visibility = iota
	folded             // by a filter or a collapsed group, which change only the view
	hidden
)

// A look is what a workbook says of a cell besides its text.
type look struct {
	// If merged is true, the cell is covered by the cell at these indexes.
	originRow, originColumn int32
	merged                  bool

	doubt doubt
	// fill tells colours apart, and is 0 for none.
	fill uint16
	// faint is true for text in the colour of its background.
	faint bool
}

// A doubt is a reason not to trust a cell's text. It matters only if the cell is read.
type doubt uint8

const (
	noDoubt         doubt = iota
	uncomputed            // a formula whose value is not stored
	struck                // struck through
	masked                // the number format hides or contradicts the value
	symbolFont            // a font such as Wingdings
	formattedNumber       // a date or the like; it matters only in a name
)

var doubts = map[doubt]string{
	uncomputed:      "the workbook does not hold the value of this formula: recalculate it in Excel, and save it",
	struck:          "it is struck through: delete it, or remove the strikethrough",
	masked:          "its number format shows something other than its value: clear the format",
	symbolFont:      "its font of symbols shows another character: write X in an ordinary font, or leave it empty",
	formattedNumber: "it is a date or a formatted number, where a name should be: retype it as text",
}

// A place is a cell, by its indexes in a grid.
type place struct{ row, column int }

// clean trims spaces and invisible characters, and normalises accents.
func clean(cell string) string {
	isBlank := func(r rune) bool { return unicode.IsSpace(r) || text.Invisible(r) }
	return norm.NFC.String(strings.TrimFunc(cell, isBlank))
}

func isFilled(cell string) bool { return cell != "" }

func (g *grid) add(r row) {
	if slices.ContainsFunc(r.cells, isFilled) {
		g.rows = append(g.rows, r)
	}
}

func (g *grid) cell(row, column int) string {
	if row < 0 || column < 0 || column >= len(g.rows[row].cells) {
		return ""
	}
	return g.rows[row].cells[column]
}

func (g *grid) look(at place) look {
	if at.row < 0 || at.column < 0 || at.column >= len(g.rows[at.row].looks) {
		return look{}
	}
	return g.rows[at.row].looks[at.column]
}

// origin returns the cell that shows at a place: itself, unless it is merged into another.
func (g *grid) origin(at place) place {
	if l := g.look(at); l.merged {
		return place{int(l.originRow), int(l.originColumn)}
	}
	return at
}

// mergedDown returns the cell that shows at a place in a column of names. A cell below
// the header that is merged down its column counts in each of its rows.
func (g *grid) mergedDown(at place, header int) place {
	origin := g.origin(at)
	if origin.column == at.column && origin.row > header {
		return origin
	}
	return at
}

func (g *grid) columnVisibility(column int) visibility {
	if column < 0 || column >= len(g.columns) {
		return visible
	}
	return g.columns[column]
}

// firstCell returns the first text of a row, and its column.
func (g *grid) firstCell(row int) (string, int) {
	column := slices.IndexFunc(g.rows[row].cells, isFilled)
	return g.cell(row, column), column
}

// sameRows reports whether two rows have the same texts.
func (g *grid) sameRows(a, b int) bool {
	trimmed := func(cells []string) []string {
		for len(cells) > 0 && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		return cells
	}
	first := g.rows[a].cells
	second := g.rows[b].cells
	shared := min(len(first), len(second))
	return slices.Equal(first[:shared], second[:shared]) && len(trimmed(first)) == len(trimmed(second))
}

func columnLetters(column int) string {
	name, _ := excelize.ColumnNumberToName(max(column, 0) + 1) // cannot fail below maxColumns
	return name
}

func (g *grid) address(at place) string {
	return fmt.Sprint(columnLetters(at.column), g.rows[at.row].line)
}

// quote returns a cell's text for a message: in quotes, and shortened if it is long.
func quote(cell string) string {
	const most = 40
	count := 0
	for i := range cell {
		count++
		if count > most {
			return fmt.Sprintf("%q", cell[:i]+"…")
		}
	}
	return fmt.Sprintf("%q", cell)
}
