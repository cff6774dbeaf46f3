package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/realmc/realmc/internal/audit"
	"github.com/realmc/realmc/internal/text"
)

// noStyle is the style of an ordinary cell.
const noStyle = 0

// A bookRow is one finding in one of its realms.
type bookRow struct {
	report *audit.Report
	item   *audit.Item
	realm  int // an index into item.Realms
}

// A bookColumn is one column of a sheet of findings. Its value is a string or an int.
type bookColumn struct {
	title string
	width float64
	value func(bookRow) any
}

var driftColumns = []bookColumn{
	{title: "Finding", width: 38, value: func(r bookRow) any { return r.item.Heading() }},
	{title: "Site", width: 24, value: func(r bookRow) any { return string(r.item.Sites[r.realm]) }},
	{title: "Title or login", width: 34, value: func(r bookRow) any { return realmName(r.report, r.item, r.realm) }},
	{title: "Site type", width: 12, value: func(r bookRow) any { return string(r.item.SiteType) }},
	{title: "Realm of", width: 12, value: func(r bookRow) any { return string(r.item.Of) }},
	{title: "Realm", width: 48, value: func(r bookRow) any { return string(r.item.Realms[r.realm]) }},
	{title: "Role", width: 18, value: func(r bookRow) any { return string(r.item.Role) }},
	{title: "Kind", width: 14, value: func(r bookRow) any { return string(r.item.Kind) }},
	{title: "Permissions", width: 30, value: func(r bookRow) any { return permissionsOf(r.item) }},
}

var violationColumns = slices.Concat(driftColumns, []bookColumn{
	{title: "People", width: 12, value: peopleIn},
	{title: "Given by", width: 18, value: func(r bookRow) any { return text.And(r.item.GivenBy) }},
	{title: "Detail", width: 80, value: func(r bookRow) any { return r.item.Message }},
})

func permissionsOf(item *audit.Item) string {
	return cmp.Or(text.Join(item.Permissions, ", "), string(item.Permission))
}

// peopleIn returns the number of people in the row's realm. If they were not counted, it describes them in words.
func peopleIn(r bookRow) any {
	if r.item.PeopleByRealm == nil {
		return r.item.Reach()
	}
	return r.item.PeopleByRealm[r.realm]
}

// An auditBook is a workbook that is being written. It keeps the first error.
type auditBook struct {
	*excelize.File
	report *audit.Report
	bold   int // the id of a style
	err    error
}

// auditXLSX writes a summary, and then a row for each finding in each realm.
// Every text is stored as a string, which a spreadsheet never evaluates.
func (p *Printer) auditXLSX(r *audit.Report) error {
	b := &auditBook{File: excelize.NewFile(), report: r}
	defer b.Close()
	b.bold, b.err = b.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	b.keep(b.SetSheetName(b.GetSheetName(0), "Summary"))
	b.summary()
	b.findings("Violations", violationColumns, r.Violations)
	b.findings("Drift", driftColumns, r.Drift)
	if b.err != nil {
		return b.err
	}
	return b.Write(p)
}

func (b *auditBook) keep(err error) { b.err = cmp.Or(b.err, err) }

// A bookSheet takes the rows of one sheet, from the top.
type bookSheet struct {
	book *auditBook
	out  *excelize.StreamWriter
	rows int
}

func (b *auditBook) sheet(name string, widths ...float64) *bookSheet {
	s := &bookSheet{book: b}
	_, err := b.NewSheet(name)
	b.keep(err)
	s.out, err = b.NewStreamWriter(name)
	b.keep(err)
	// The library writes the widths in the reverse order of these calls.
	for i, width := range slices.Backward(widths) {
		if b.err == nil {
			b.keep(s.out.SetColWidth(i+1, i+1, width))
		}
	}
	return s
}

// add writes the next row.
func (s *bookSheet) add(style int, values ...any) {
	if s.book.err != nil {
		return
	}
	for i, value := range values {
		if words, ok := value.(string); ok {
			value = text.Visible(words)
		}
		values[i] = excelize.Cell{StyleID: style, Value: value}
	}
	s.rows++
	s.book.keep(s.out.SetRow(fmt.Sprint("A", s.rows), values))
}

func (b *auditBook) summary() {
	r := b.report
	s := b.sheet("Summary", 40, 100, 10, 28)
	s.add(b.bold, "Audit of Sakai permissions")
	s.add(noStyle, "Database", r.Database)
	s.add(noStyle, "Policy", r.Policy)
	s.add(noStyle, "Date of the audit", r.Date.Format(auditDate))
	s.add(noStyle, "Outcome", r.Summary())
	for _, note := range r.Notes {
		s.add(noStyle, "Note", note)
	}
	s.add(noStyle)
	s.add(b.bold, "Violations, the worst first", "", "Realms", "Reaches")
	for _, item := range r.Violations {
		s.add(noStyle, item.Heading(), item.Message, len(item.Realms), item.Reach())
	}
	s.add(noStyle)
	s.add(b.bold, "Drift", "", "Realms")
	for _, item := range r.Drift {
		s.add(noStyle, item.Heading(), item.Message, len(item.Realms))
	}
	if b.err == nil {
		b.keep(s.out.Flush())
	}
}

// findings writes a sheet of findings. If the sheet gets full, the rows continue in "Drift 2" and so on.
func (b *auditBook) findings(name string, columns []bookColumn, items []*audit.Item) {
	sheets := 1
	s := b.startTable(name, columns)
	for _, item := range items {
		for i := range item.Realms {
			if s.rows == excelize.TotalRows {
				s.endTable(len(columns))
				sheets++
				s = b.startTable(fmt.Sprint(name, " ", sheets), columns)
			}
			row := bookRow{report: b.report, item: item, realm: i}
			values := make([]any, len(columns))
			for x, column := range columns {
				values[x] = column.value(row)
			}
			s.add(noStyle, values...)
		}
	}
	s.endTable(len(columns))
}

// startTable adds a sheet whose first row has the titles, and stays in view.
func (b *auditBook) startTable(name string, columns []bookColumn) *bookSheet {
	var titles []any
	var widths []float64
	for _, column := range columns {
		titles = append(titles, column.title)
		widths = append(widths, column.width)
	}
	s := b.sheet(name, widths...)
	if b.err == nil {
		b.keep(s.out.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
	}
	s.add(b.bold, titles...)
	return s
}

// endTable gives the columns their filters, and finishes the sheet.
func (s *bookSheet) endTable(columns int) {
	if s.book.err != nil {
		return
	}
	last, err := excelize.CoordinatesToCellName(columns, s.rows)
	s.book.keep(err)
	s.book.keep(s.out.AddTable(&excelize.Table{Range: "A1:" + last}))
	s.book.keep(s.out.Flush())
}
