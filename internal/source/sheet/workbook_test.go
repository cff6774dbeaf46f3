package sheet_test

import (
	"archive/zip"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/realmc/realmc/internal/source/sheet"
)

// A book is a workbook that another library writes.
type book struct {
	*excelize.File
	t *testing.T
}

const first = "Sheet1"

func (b book) must(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

func (b book) fill(name, table string) {
	for y, line := range strings.Split(table, "\n") {
		for x, value := range strings.Split(line, ",") {
			address, _ := excelize.CoordinatesToCellName(x+1, y+1)
			if value != "" {
				b.must(b.SetCellStr(name, address, value))
			}
		}
	}
}

func (b book) style(address string, style excelize.Style) {
	id, err := b.NewStyle(&style)
	b.must(err)
	b.must(b.SetCellStyle(first, address, address, id))
}

func (b book) formatted(address string, value any, format string) {
	b.must(b.SetCellValue(first, address, value))
	b.style(address, excelize.Style{CustomNumFmt: &format})
}

func (b book) merge(from, to string) { b.must(b.MergeCell(first, from, to)) }
func (b book) hideRow(line int)      { b.must(b.SetRowVisible(first, line, false)) }
func (b book) hideColumn(c string)   { b.must(b.SetColVisible(first, c, false)) }

func (b book) addSheet(name, table string) {
	_, err := b.NewSheet(name)
	b.must(err)
	b.fill(name, table)
}

const (
	aMatrix = "Permission,a,b\np.q,X,X\np.r,X"
	aList   = "role,permission,allowed\na,p.q,yes\na,p.r,yes\nb,p.q,yes\nb,p.r,no"
	asTyped = "!r a: p.q p.r; !r b: p.q"
	allFour = "!r a: p.q p.r; !r b: p.q p.r"
)

var (
	green     = excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"00FF00"}}
	struckOut = &excelize.Font{Strike: true}
)

var workbooks = map[string]struct {
	table string
	edit  func(book)
	want  outcome
}{
	"hidden sheet": {aMatrix, func(b book) {
		b.addSheet("Old", "role,permission\nb,p.r")
		b.must(b.SetSheetVisible("Old", false, true))
	}, outcome{grants: asTyped, notes: notes(`"Old" is hidden`)}},
	"two sheets with one role": {aList, func(b book) { b.addSheet("More", "role,permission\na,p.s") },
		outcome{grants: "!r a: p.q p.r p.s; !r b: p.q", notes: notes(`"More", added to what an earlier sheet`)}},
	"sheet of notes": {aMatrix, func(b book) { b.addSheet("Read me", "Hello") },
		outcome{grants: asTyped, notes: notes(`"Read me" holds no table`)}},
	"hidden row": {aMatrix, func(b book) { b.hideRow(3) },
		outcome{grants: "!r a: p.q; !r b: p.q", notes: notes(`left out as hidden: row 3 ("p.r")`)}},
	"hidden row of a list": {aList, func(b book) { b.hideRow(2) },
		outcome{grants: "!r a: p.r; !r b: p.q", notes: notes("left out as hidden: row 2")}},
	"hidden role": {aMatrix, func(b book) { b.hideColumn("C") },
		outcome{grants: "!r a: p.q p.r", notes: notes(`left out as hidden: column C ("b")`)}},
	"hidden permissions": {aMatrix, func(b book) { b.hideColumn("A") },
		outcome{grants: asTyped, notes: notes("the table needs it: column A")}},
	"hidden answers": {aList, func(b book) { b.hideColumn("C") },
		outcome{grants: asTyped, notes: notes("the table needs it: column C")}},
	"filter": {aMatrix, func(b book) {
		b.must(b.AutoFilter(first, "A1:C3", []excelize.AutoFilterOptions{{Column: "C", Expression: "x == X"}}))
		b.hideRow(3)
	}, outcome{grants: asTyped, notes: notes("a filter or a collapsed group hides it: row 3")}},
	"collapsed group": {aMatrix, func(b book) {
		b.must(b.SetColOutlineLevel(first, "C", 1))
		b.hideColumn("C")
	}, outcome{grants: asTyped, notes: notes("a filter or a collapsed group hides it: column C")}},

	"mark merged across": {aMatrix, func(b book) { b.merge("B3", "C3") }, outcome{grants: allFour}},
	"mark merged down":   {aMatrix, func(b book) { b.merge("C2", "C3") }, outcome{grants: allFour}},
	"heading merged across": {aMatrix + "\nNews", func(b book) { b.merge("A4", "XFD4") },
		outcome{grants: asTyped, notes: notes(`row 4 ("News")`)}},
	"header merged": {"Permission,!r\n,a,b\np.q,X,X\np.r,X", func(b book) {
		b.merge("A1", "A2")
		b.merge("B1", "C1")
	}, outcome{grants: asTyped}},
	"role merged down": {"role,permission\na,p.q\n,p.r\nb,p.q", func(b book) { b.merge("A2", "A3") },
		outcome{grants: asTyped}},

	"formula with no value": {aMatrix, func(b book) { b.must(b.SetCellFormula(first, "C3", "B3")) },
		outcome{err: `cell C3 of the sheet "Sheet1": the workbook does not hold the value`}},
	"totals with no value": {"Permission,a,b,Total\np.q,X,X\np.r,X\nTotal", func(b book) {
		b.must(b.SetCellFormula(first, "B4", "COUNTA(B2:B3)"))
		b.must(b.SetCellFormula(first, "D2", "COUNTA(B2:C2)"))
	}, outcome{grants: asTyped, notes: notes(`column D ("Total") and row 4`)}},

	"struck mark": {aMatrix, func(b book) { b.style("C2", excelize.Style{Font: struckOut}) },
		outcome{err: `C2 of the sheet "Sheet1": it is struck through`}},
	"struck role": {aMatrix, func(b book) { b.style("C1", excelize.Style{Font: struckOut}) }, outcome{err: "cell C1"}},
	"struck part of a name": {aList, func(b book) {
		b.must(b.SetCellRichText(first, "B2", []excelize.RichTextRun{{Text: "p."}, {Text: "q", Font: struckOut}}))
	}, outcome{err: "struck through"}},
	"struck blank": {aMatrix, func(b book) {
		b.style("C3", excelize.Style{Font: struckOut})
	}, outcome{grants: asTyped}},
	"symbol font": {aMatrix, func(b book) {
		b.fill(first, "\n\n,,n")
		b.style("C3", excelize.Style{Font: &excelize.Font{Family: "Wingdings"}})
	}, outcome{err: "font of symbols"}},
	"white on white": {aMatrix, func(b book) { b.style("C2", excelize.Style{Font: &excelize.Font{Color: "FFFFFF"}}) },
		outcome{grants: asTyped, notes: notes("colour of its background: cell C2")}},
	"colour for a mark": {aMatrix, func(b book) { b.style("C3", excelize.Style{Fill: green}) },
		outcome{grants: asTyped, notes: notes("coloured but empty: cell C3")}},
	"coloured row": {aMatrix, func(b book) {
		b.style("A3", excelize.Style{Fill: green})
		b.style("C3", excelize.Style{Fill: green})
	}, outcome{grants: asTyped}},
	"comment": {aMatrix, func(b book) { b.must(b.AddComment(first, excelize.Comment{Cell: "C3", Text: "yes"})) },
		outcome{grants: asTyped, notes: notes("left out its comments")}},

	"number as a tick": {aMatrix, func(b book) {
		b.formatted("C2", 1, `"✓";;`)
		b.formatted("C3", 0, `"✓";;`)
	}, outcome{grants: asTyped}},
	"number with conditions": {aMatrix, func(b book) { b.formatted("C3", 1, `[=1]"ja";[=0]"";General`) },
		outcome{grants: allFour}},
	"decimals":           {aMatrix, func(b book) { b.formatted("C3", 1, "#,##0.00") }, outcome{grants: allFour}},
	"text format":        {aMatrix, func(b book) { b.formatted("C3", "X", "@") }, outcome{grants: allFour}},
	"rounded":            {aMatrix, func(b book) { b.formatted("C3", 0.6, "0") }, outcome{err: `"0.6" is neither`}},
	"masked number":      {aMatrix, func(b book) { b.formatted("C3", 1, ";;;") }, outcome{err: "number format"}},
	"masked text":        {aMatrix, func(b book) { b.formatted("C3", "X", ";;;") }, outcome{err: "number format"}},
	"format that denies": {aMatrix, func(b book) { b.formatted("C3", 1, `"no"`) }, outcome{err: "number format"}},
	"date for a role":    {aMatrix, func(b book) { b.formatted("C1", 45659, "d-mmm") }, outcome{err: "a date"}},
	"number for a role": {aMatrix, func(b book) { b.must(b.SetCellInt(first, "C1", 2024)) },
		outcome{grants: "!r 2024: p.q; !r a: p.q p.r"}},
}

func TestWorkbooks(t *testing.T) {
	for name, c := range workbooks {
		t.Run(name, func(t *testing.T) {
			b := book{excelize.NewFile(), t}
			b.fill(first, c.table)
			c.edit(b)
			content, err := b.WriteToBuffer()
			b.must(err)
			c.want.check(t, content.String(), true)
		})
	}
}

// packed returns a workbook of one sheet, with more XML in its index.
func packed(t testing.TB, index, worksheet string) string {
	t.Helper()
	var content strings.Builder
	archive := zip.NewWriter(&content)
	const sharedStrings = `<sst><si><r><t>p</t></r><r><t>._x0071_</t></r><rPh><t>sound</t></rPh></si></sst>`
	for name, part := range map[string]string{
		"xl/workbook.xml": `<workbook xmlns:r="r"><sheets><sheet name="S" r:id="1"/></sheets>` +
			index + `</workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="1" Target="/xl/S.xml"/></Relationships>`,
		"xl/sharedStrings.xml":       sharedStrings,
		"xl/s.xml":                   worksheet,
	} {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		if err == nil {
			_, err = w.Write([]byte(part))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return content.String()
}

// withMark returns a sheet of one permission, with the cells of two roles, and more XML after its rows.
func withMark(cells, after string) string {
	return `<x:worksheet><x:sheetData><x:row><c t="inlineStr"><is><t>Permission</t></is></c>` +
		`<c t="str"><v>a</v></c><c t="str"><v>b</v></c></x:row>` +
		`<row><c t="s"><v>0</v></c>` + cells + `</row></x:sheetData>` + after + `</x:worksheet>`
}

func TestWorkbooksAsProgramsStoreThem(t *testing.T) {
	const stale = `<calcPr fullCalcOnLoad="1"/>`
	granted := outcome{grants: "!r a: p.q; !r b: "}
	empty := outcome{grants: "!r a: ; !r b: "}
	uncomputed := outcome{err: "does not hold the value"}
	for _, c := range []struct {
		index, cells, after string
		want                outcome
	}{
		{cells: `<c t="str"><f>Z1</f><v>X</v></c>`, want: granted},
		{cells: `<c t="b"><f t="shared" si="0"/><v>1</v></c>`, index: stale, want: granted},
		{cells: `<c t="str"><f>""</f><v></v></c>`, want: empty},
		{cells: `<c><f>Z1</f><v>0</v></c>`, want: empty},
		{cells: `<c><f>Z1</f><v>0</v></c>`, index: stale, want: uncomputed},
		{cells: `<c><f>Z1</f><v/></c>`, want: uncomputed},
		{cells: `<c t="e"><f>Z1</f><v>#REF!</v></c>`, want: outcome{err: `"#REF!" is neither`}},
		{cells: `<c t="s"><v>7</v></c>`, want: outcome{err: "text is missing"}},
		{cells: `<c><v>1</v></c>`, after: `<anchor><xdr:col>1</xdr:col><xdr:row>1</xdr:row></anchor>`, want: granted},
		{
			cells: `<c r="C2"><v>1</v></c>`,
			after: `<mergeCells><mergeCell ref="B2:C1048576"/></mergeCells>`,
			want:  outcome{grants: empty.grants, notes: notes("under a merged cell: cell C2")},
		},
	} {
		t.Run(c.cells, func(t *testing.T) { c.want.check(t, packed(t, c.index, withMark(c.cells, c.after)), true) })
	}
	cut := strings.TrimSuffix(withMark("", ""), "</x:sheetData></x:worksheet>")
	outcome{err: "cut short"}.check(t, packed(t, "", cut), true)
}

func FuzzWorksheet(f *testing.F) {
	f.Add(withMark(`<c r="B2" t="str"><f>Z1</f><v>X</v></c>`,
		`<mergeCell ref="B2:C3"/><col min="2" max="2" hidden="1"/>`))
	f.Add(withMark(`<c><v>1</v></c></row><row r="9" hidden="1"><c t="s"><v>0</v></c>`, `<mergeCell ref="A1:C2"/>`))
	f.Fuzz(func(t *testing.T, worksheet string) {
		result, err := sheet.Read(strings.NewReader(packed(t, "", worksheet)), true, "!r")
		if err == nil && len(result.Bundle.Realms) == 0 {
			t.Error("no realm, and no error")
		}
	})
}
