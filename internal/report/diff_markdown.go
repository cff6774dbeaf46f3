package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/text"
)

const (
	// maxComment is GitHub's limit on a comment, in characters. Counting bytes instead is on the safe side.
	maxComment = 65536
	// reserve is the room that is kept for closing tags and the lines that say what was left out.
	reserve = 1024
	// maxCell bounds a table cell's source text, so that no single row can take all the room.
	maxCell = 3000
)

// A comment is markdown that stops growing at the limit, and counts the rows that it leaves out.
type comment struct {
	strings.Builder
	omitted int
}

func (c *comment) fits(s string) bool { return c.Len()+len(s) <= maxComment-reserve }

// table writes as many rows as fit, between opening and closing, and counts the rest.
// It writes nothing once an earlier table has been cut short.
func (c *comment) table(opening, closing string, rows []markdownLine) {
	written := 0
	for _, row := range rows {
		next := row.text
		if written == 0 {
			next = opening + next
		}
		if c.omitted > 0 || !c.fits(next) {
			break
		}
		c.WriteString(next)
		written++
	}
	if written > 0 {
		c.WriteString(closing)
	}
	c.omitted += countItems(rows[written:])
}

// A markdownLine is a row, and the number of changes or remarks that it stands for.
type markdownLine struct {
	text  string
	items int
}

func countItems(rows []markdownLine) int {
	count := 0
	for _, row := range rows {
		count += row.items
	}
	return count
}

// diffMarkdown writes a pull request comment. The high risks and the notes are always in view, and the
// other changes are in sections that a reader can open. The remarks are listed before the report's notes.
func (p *Printer) diffMarkdown(heading string, r *diff.Report, sections []diffSection, remarks []string) {
	var c comment
	c.WriteString("### Sakai permissions: " + cell(heading) + "\n")
	header := markdownHeader("Where", "Change", "Risk", "Meaning")
	for _, section := range sections {
		rows := sectionRows(section, func(line diffLine) bool { return line.risk == diff.High })
		c.table(fmt.Sprintf("\n**High risk: %s**\n\n%s", lowerFirst(section.title), header), "", rows)
	}
	var notes []markdownLine
	for _, note := range slices.Concat(remarks, r.Notes) {
		notes = append(notes, markdownLine{text: "- " + cell(note) + "\n", items: 1})
	}
	c.table("\n", "", notes)

	var gaps []markdownLine
	for _, gap := range r.Gaps {
		like := fmt.Sprintf("%s in %s", gap.LikeRole, gap.LikeRealm)
		role := fmt.Sprintf("%s in %s", gap.Role, gap.Realm)
		row := markdownRow(cell(role), cell(like), cell(text.Join(gap.Missing, ", ")))
		gaps = append(gaps, markdownLine{text: row, items: 1})
	}
	gapsHeader := markdownHeader("Role", "Most like the stock", "Did not get")
	c.table("\n**Local roles that the upgrade leaves behind**\n\n"+gapsHeader, "", gaps)

	for _, section := range sections {
		rows := sectionRows(section, func(line diffLine) bool { return line.risk != diff.High })
		count := countItems(rows)
		opening := fmt.Sprintf("\n<details>\n<summary>%s (%d)</summary>\n\n%s", section.title, count, header)
		c.table(opening, "\n</details>\n", rows)
	}
	if c.omitted > 0 {
		omitted := text.Count(c.omitted, "more item")
		c.WriteString("\n**" + omitted + " left out to fit in a comment.** The JSON format lists everything.\n")
	}
	p.raw(c.String())
}

func lowerFirst(s string) string { return strings.ToLower(s[:1]) + s[1:] }

// cell escapes a text for markdown, and cuts it at maxCell characters.
func cell(s string) string {
	if runes := []rune(s); len(runes) > maxCell {
		s = fmt.Sprintf("%s… (%d more characters)", string(runes[:maxCell]), len(runes)-maxCell)
	}
	return escapeMarkdown(s)
}

func sectionRows(section diffSection, keep func(diffLine) bool) []markdownLine {
	var rows []markdownLine
	for _, block := range section.blocks {
		where := markdownPlaces(block)
		for _, line := range block.lines {
			if !keep(line) {
				continue
			}
			change := strings.Replace(line.sign, "-", "−", 1) + " " + cell(line.name)
			meaning := markdownMeaning(line, block.examples[line])
			row := markdownRow(where, change, string(line.risk), meaning)
			rows = append(rows, markdownLine{text: row, items: len(block.places)})
			where = "" // only the block's first row names the places
		}
	}
	return rows
}

// markdownMeaning returns the last cell of a row. The example may be nil.
func markdownMeaning(line diffLine, example *diff.Example) string {
	meaning := cell(strings.Trim(line.description+line.detail+"; "+line.remark, "; "))
	if example != nil {
		meaning += "<br><samp>" + cell(describeExample(example)) + "</samp>"
	}
	return meaning
}

func markdownPlaces(block *diffBlock) string {
	const maxPlaces = 8
	var places []string
	headings := block.headings()
	for i, heading := range headings {
		if i == maxPlaces {
			places = append(places, fmt.Sprintf("and %d more", len(headings)-i))
			break
		}
		place := cell(heading.where)
		if heading.roles != "" {
			place += " <b>" + cell(heading.roles) + "</b>"
		}
		places = append(places, place)
	}
	return strings.Join(places, "<br>")
}
