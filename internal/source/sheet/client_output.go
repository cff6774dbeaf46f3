package sheet

import (
	"strings"

	"github.com/realmc/realmc/internal/text"
)

// clientHeader is the first line of a query on Sakai's tables, as "mariadb -B" and "mysql -B" write it.
var clientHeader = text.Regexp(`^REALM_ID\tROLE_NAME\tFUNCTION_NAME(\t\w+)*\n`)

var (
	clientEscapes = strings.NewReplacer(`\\`, `\`, `\t`, "\t", `\n`, "\n", `\0`, "\x00")
	// withoutEscapes leaves only those backslashes that the client cannot have written.
	withoutEscapes = strings.NewReplacer(`\\`, "", `\t`, "", `\n`, "", `\0`, "", `\N`, "")
)

// isClientOutput reports whether the text comes straight from the database's client. The client quotes
// nothing, and escapes with backslashes. A quoted cell shows that a spreadsheet program has saved the text again.
func isClientOutput(content string) bool {
	if !clientHeader().MatchString(content) || strings.Contains(withoutEscapes.Replace(content), `\`) {
		return false
	}
	for line := range strings.Lines(content) {
		for cell := range strings.SplitSeq(strings.TrimSuffix(line, "\n"), "\t") {
			if isQuotedAsCSV(cell) {
				return false
			}
		}
	}
	return true
}

// isQuotedAsCSV reports whether a cell starts and ends with a quote, and each quote between those two is doubled.
func isQuotedAsCSV(cell string) bool {
	if len(cell) < 2 || cell[0] != '"' || cell[len(cell)-1] != '"' {
		return false
	}
	inside := cell[1 : len(cell)-1]
	return !strings.Contains(strings.ReplaceAll(inside, `""`, ""), `"`)
}

func (r *reader) splitClientOutput(content string) ([]*grid, error) {
	// Quotes mean nothing here, so they must not hide cells from the count.
	if err := checkSize(strings.ReplaceAll(content, `"`, "'"), '\t'); err != nil {
		return nil, err
	}
	g := &grid{}
	number := int32(0)
	escaped := false
	for line := range strings.Lines(content) {
		number++
		cells := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		for i, cell := range cells {
			plain := clientEscapes.Replace(cell)
			escaped = escaped || plain != cell
			cells[i] = undefuse(clean(plain))
		}
		g.add(row{cells: cells, line: number})
	}
	if escaped {
		r.notes = append(r.notes, "its backslashes were read as the escapes of mariadb -B")
	}
	return []*grid{g}, nil
}
