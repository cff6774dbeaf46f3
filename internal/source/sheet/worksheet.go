package sheet

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"strconv"

	"github.com/xuri/excelize/v2"

	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/text"
)

// A worksheet reads one sheet of a workbook into a grid.
type worksheet struct {
	book *workbook
	g    *grid

	// inData is true inside the element that holds the rows.
	inData bool
	row    row
	// width is the number of columns up to the last that has text so far.
	width  int
	cell   storedCell
	inCell bool
	inline textBuilder

	merges        []area
	hiddenColumns int
	// filtered is true if a filter may be what hides rows.
	filtered bool
	// unread names the things on the sheet that are not cells.
	unread []string
}

// A storedCell is a cell as the XML has it.
type storedCell struct {
	column int
	// kind is the cell's attribute t, such as "s" for a shared string or "b" for a boolean.
	kind       string
	style      style
	value      []byte
	hasValue   bool
	inValue    bool
	hasFormula bool
}

func (r *reader) readWorksheet(book *workbook, part string, g *grid) error {
	s := &worksheet{book: book, g: g}
	if err := book.stream(part, s); err != nil {
		return err
	}
	for i := range g.rows {
		if s.filtered && g.rows[i].visibility == hidden {
			g.rows[i].visibility = folded
		}
	}
	if err := r.merge(s); err != nil {
		return err
	}
	r.closeRemarks(g)
	if len(s.unread) > 0 {
		r.notes = append(r.notes, fmt.Sprintf("in the sheet %q, left out its %s", g.name, text.And(s.unread)))
	}
	return nil
}

var unreadParts = map[string]string{
	"conditionalFormatting": "conditional formatting",
	"drawing":               "pictures or shapes",
	"legacyDrawing":         "comments or check boxes",
}

func (s *worksheet) start(element xml.StartElement) error {
	name := element.Name.Local
	switch {
	case s.inCell && name == "v":
		s.cell.hasValue = true
		s.cell.inValue = true
	case s.inCell && name == "f":
		s.cell.hasFormula = true
	case s.inCell:
		s.inline.start(element)
	case name == "c" && s.inData:
		return s.startCell(element)
	case name == "sheetData":
		s.inData = true
	case name == "row" && s.inData: // outside the data, a "row" gives the position of a control
		return s.startRow(element)
	case name == "col" && attribute(element, "min") != "":
		return s.readColumns(element)
	case name == "mergeCell":
		return s.addMerge(attribute(element, "ref"))
	case name == "filterColumn", name == "sheetPr" && isTrue(attribute(element, "filterMode")):
		s.filtered = true
	case name == "tablePart":
		s.filtered = s.filtered || s.book.hasFilteredTable
	case unreadParts[name] != "":
		s.unread = lists.AppendNew(s.unread, unreadParts[name])
	}
	return nil
}

func (s *worksheet) text(data []byte) {
	if s.cell.inValue {
		s.cell.value = append(s.cell.value, data...)
	}
	s.inline.text(data)
}

func (s *worksheet) end(name string) error {
	switch {
	case s.inCell && name == "c":
		return s.endCell()
	case s.inCell:
		s.cell.inValue = false
		s.inline.end(name)
	case name == "row" && s.inData:
		return s.endRow()
	case name == "sheetData":
		s.inData = false
	}
	return nil
}

func (s *worksheet) damaged(what string) error {
	return damage{fmt.Errorf("the sheet %q has %s", s.g.name, what)}
}

// visibilityOf reads a row or a range of columns. size names the attribute of its height or width.
func visibilityOf(element xml.StartElement, size string) visibility {
	points, err := strconv.ParseFloat(attribute(element, size), 64)
	takesSpace := err != nil || points > 0 // without a size of its own, it has the default size
	if takesSpace && !isTrue(attribute(element, "hidden")) {
		return visible
	}
	if level := attribute(element, "outlineLevel"); level != "" && level != "0" {
		return folded
	}
	return hidden
}

func (s *worksheet) readColumns(element xml.StartElement) error {
	state := visibilityOf(element, "width")
	if state == visible {
		return nil
	}
	first, firstErr := strconv.Atoi(attribute(element, "min"))
	last, lastErr := strconv.Atoi(attribute(element, "max"))
	if firstErr != nil || lastErr != nil || first < 1 {
		return s.damaged("columns without numbers")
	}
	if s.g.columns == nil {
		s.g.columns = make([]visibility, maxColumns)
	}
	last = min(last, maxColumns)
	for i := first - 1; i < last; i++ {
		s.g.columns[i] = state
	}
	// Ranges do not overlap, so only a damaged sheet hides more columns than a sheet can have.
	s.hiddenColumns += max(0, last-first+1)
	if s.hiddenColumns > 2*maxColumns {
		return s.damaged("ranges of columns that overlap")
	}
	return nil
}

func (s *worksheet) startRow(element xml.StartElement) error {
	line := int(s.row.line) + 1
	if number := attribute(element, "r"); number != "" {
		line, _ = strconv.Atoi(number) // 0 is refused below
	}
	if line <= int(s.row.line) {
		return s.damaged("rows out of order")
	}
	if line > maxRows {
		return tooMany(maxRows, "rows")
	}
	s.row = row{line: int32(line), visibility: visibilityOf(element, "ht")}
	s.cell.column = -1
	return nil
}

func (s *worksheet) endRow() error {
	width := len(s.row.cells)
	s.g.add(s.row)
	s.row = row{line: s.row.line}
	return s.book.count(width)
}

// count adds to the workbook's number of cells, and returns an error past the limit.
func (w *workbook) count(cells int) error {
	w.cells += cells
	if w.cells > maxCells {
		return tooMany(maxCells, "cells")
	}
	return nil
}

func (s *worksheet) startCell(element xml.StartElement) error {
	column := s.cell.column + 1
	if address := attribute(element, "r"); address != "" {
		number, _, err := excelize.CellNameToCoordinates(address)
		if err != nil {
			return s.damaged("a cell at " + quote(address))
		}
		column = number - 1
	}
	if column >= maxColumns {
		return tooMany(maxColumns, "columns")
	}
	styleIndex, _ := strconv.Atoi(attribute(element, "s")) // 0 is the default style
	s.cell = storedCell{
		column: column,
		kind:   attribute(element, "t"),
		style:  itemAt(s.book.styles, styleIndex),
		value:  s.cell.value[:0],
	}
	s.inCell = true
	return nil
}

func (s *worksheet) endCell() error {
	s.inCell = false
	value, err := s.value()
	if err != nil {
		return err
	}
	column := s.cell.column
	look := s.cell.style.look
	look.doubt = cmp.Or(value.doubt, look.doubt)
	// An empty cell is kept only for its colour, and only in a column that has text.
	// A colour may run across all the thousands of columns.
	if value.text == "" && (look.fill == 0 || column >= s.width) {
		return nil
	}
	s.width = max(s.width, column+1)
	s.row.widen(column + 1)
	s.row.cells[column] = value.text
	s.row.looks[column] = look
	return nil
}

func (r *row) widen(width int) {
	if more := width - len(r.cells); more > 0 {
		r.cells = append(r.cells, make([]string, more)...)
		r.looks = append(r.looks, make([]look, more)...)
	}
}

// value returns what the cell that has just ended says.
func (s *worksheet) value() (richText, error) {
	stored := string(s.cell.value)
	value := s.inline.take()
	if s.cell.hasFormula && value.text == "" && s.isUncomputed(stored) {
		return richText{text: "(formula)", doubt: uncomputed}, nil
	}
	switch s.cell.kind {
	case "inlineStr":
		value.text = cmp.Or(value.text, clean(stored))
	case "str", "e":
		value.text = clean(unescape(stored))
	case "s":
		if stored == "" {
			break
		}
		i, err := strconv.Atoi(clean(stored))
		if err != nil || i < 0 || i >= len(s.book.strings) {
			return value, s.damaged("a cell whose text is missing")
		}
		value = s.book.strings[i]
	case "b":
		return richText{text: booleans[clean(stored)]}, nil
	case "d":
		return richText{text: clean(stored), doubt: formattedNumber}, nil
	default:
		return s.number(clean(stored)), nil
	}
	shown, doubt := reconcile(value.text, s.cell.style.format.showText(value.text))
	return richText{text: shown, doubt: cmp.Or(value.doubt, doubt)}, nil
}

var booleans = map[string]string{"1": "TRUE", "true": "TRUE", "0": "FALSE", "false": "FALSE"}

// isUncomputed reports whether a formula lacks its value. Libraries store no value, or 0, for Excel to replace.
func (s *worksheet) isUncomputed(stored string) bool {
	if s.book.stale && (stored == "" || stored == "0") {
		return true
	}
	return !s.cell.hasValue || (stored == "" && s.cell.kind != "str")
}

func (s *worksheet) number(stored string) richText {
	n, err := strconv.ParseFloat(stored, 64)
	if err != nil {
		return richText{text: stored}
	}
	format := s.cell.style.format
	shown, doubt := reconcile(digits(n), format.showNumber(n))
	if doubt == noDoubt && format.changesNumbers && shown == digits(n) {
		doubt = formattedNumber
	}
	// A doubt about the font is more serious than one about the format.
	return richText{text: shown, doubt: cmp.Or(s.cell.style.look.doubt, doubt)}
}
