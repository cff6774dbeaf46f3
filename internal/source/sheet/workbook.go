package sheet

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/realmc/realmc/internal/text"
)

// maxIndexSize is the size limit, in bytes, of a part that is decoded whole, such as the styles.
const maxIndexSize = 16 << 20

// A workbook is an XLSX file. This package streams the sheets itself. Excelize's model of a sheet takes a hundred
// times the sheet's size, and its streaming reader says nothing about formulas, merged cells or hidden columns.
type workbook struct {
	// parts are the files of the archive, by their names in lower case.
	parts   map[string]*zip.File
	strings []richText
	styles  []style
	// stale is true if the workbook asks to be recalculated when it is opened.
	// Libraries that write formulas without computing them ask for that.
	stale bool
	// hasFilteredTable is true if a filter is set in any range that is formatted as a table.
	hasFilteredTable bool

	// These are counted against the limits.
	unpacked uint64
	cells    int
}

type workbookIndex struct {
	Sheets []struct {
		Name  string `xml:"name,attr"`
		State string `xml:"state,attr"`
		ID    string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
	Calculation struct {
		OnLoad string `xml:"fullCalcOnLoad,attr"`
		OnSave string `xml:"calcOnSave,attr"`
	} `xml:"calcPr"`
}

type relationship struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// A damage is an error in the archive or its XML. Having too many rows or cells is not one.
type damage struct{ error }

// errTooLarge is shown in brackets after the size limit; see readWorkbook.
var errTooLarge = damage{errors.New("it is larger")}

func (r *reader) readWorkbook(in io.Reader) ([]*grid, error) {
	data, err := text.ReadLimited(in, maxFileSize)
	if err != nil {
		return nil, err
	}
	grids, err := r.readArchive(data)
	if _, ok := errors.AsType[damage](err); ok {
		return nil, fmt.Errorf("it cannot be opened as a workbook of at most %d MiB unpacked (%w): "+
			"save it as .xlsx without a password", maxWorkbookSize>>20, err)
	}
	return grids, err
}

func (r *reader) readArchive(data []byte) ([]*grid, error) {
	w, err := openWorkbook(data)
	if err != nil {
		return nil, err
	}
	indexPart := w.indexPart()
	var index workbookIndex
	if err := w.decode(indexPart, &index); err != nil {
		return nil, err
	}
	w.stale = isTrue(index.Calculation.OnLoad) || isFalse(index.Calculation.OnSave)
	targets, err := w.readShared(indexPart)
	if err != nil {
		return nil, err
	}
	var grids []*grid
	for _, sheet := range index.Sheets {
		if sheet.State != "" && sheet.State != "visible" {
			r.notes = append(r.notes, fmt.Sprintf("the sheet %q is hidden, and was left out", sheet.Name))
			continue
		}
		g := &grid{name: sheet.Name}
		if err := r.readWorksheet(w, targets[sheet.ID], g); err != nil {
			return nil, err
		}
		if len(g.rows) > 0 {
			grids = append(grids, g)
		}
	}
	return grids, nil
}

func openWorkbook(data []byte) (*workbook, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, damage{err}
	}
	w := &workbook{parts: map[string]*zip.File{}}
	var size uint64
	for _, part := range archive.File {
		size += min(part.UncompressedSize64, maxWorkbookSize+1)
		w.parts[strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))] = part
	}
	if size > maxWorkbookSize {
		return nil, errTooLarge
	}
	return w, nil
}

// open returns the content of a part. The zip reader fails if a part is longer than the archive says.
func (w *workbook) open(name string) (io.ReadCloser, error) {
	part := w.parts[strings.ToLower(name)]
	if part == nil {
		return nil, damage{fmt.Errorf("it lacks the part %q", name)}
	}
	// Several sheets may name one part.
	w.unpacked += part.UncompressedSize64
	if w.unpacked > maxWorkbookSize {
		return nil, errTooLarge
	}
	content, err := part.Open()
	if err != nil {
		return nil, damage{err}
	}
	return content, nil
}

func (w *workbook) decode(name string, into any) error {
	content, err := w.open(name)
	if err != nil {
		return err
	}
	defer content.Close()
	if err := xml.NewDecoder(io.LimitReader(content, maxIndexSize)).Decode(into); err != nil {
		return damage{fmt.Errorf("%s: %w", name, err)}
	}
	return nil
}

// relationships returns what a part refers to, with each target as a name in the archive.
func (w *workbook) relationships(part string) ([]relationship, error) {
	folder, name := path.Split(part)
	var list struct {
		Items []relationship `xml:"Relationship"`
	}
	err := w.decode(folder+"_rels/"+name+".rels", &list)
	for i, item := range list.Items {
		target := strings.ReplaceAll(item.Target, `\`, "/")
		if !path.IsAbs(target) {
			target = path.Join(folder, target)
		}
		list.Items[i].Target = strings.TrimPrefix(target, "/")
		list.Items[i].Type = path.Base(item.Type)
	}
	return list.Items, err
}

// indexPart returns the name of the part that lists the sheets.
func (w *workbook) indexPart() string {
	items, _ := w.relationships("") // if they cannot be read, the usual name is tried
	for _, item := range items {
		if item.Type == "officeDocument" {
			return item.Target
		}
	}
	return "xl/workbook.xml"
}

// readShared reads what all sheets use, and returns the part of each sheet by its id.
func (w *workbook) readShared(indexPart string) (map[string]string, error) {
	items, err := w.relationships(indexPart)
	if err != nil {
		return nil, err
	}
	targets := map[string]string{}
	shared := map[string]string{"sharedStrings": "xl/sharedstrings.xml", "styles": "xl/styles.xml"}
	for _, item := range items {
		targets[item.ID] = item.Target
		shared[item.Type] = strings.ToLower(item.Target)
	}
	if w.parts[shared["sharedStrings"]] != nil {
		if err := w.readStrings(shared["sharedStrings"]); err != nil {
			return nil, err
		}
	}
	if w.parts[shared["styles"]] != nil {
		if err := w.readStyles(shared["styles"]); err != nil {
			return nil, err
		}
	}
	err = w.findFilteredTable()
	return targets, err
}

func (w *workbook) findFilteredTable() error {
	for name := range w.parts {
		if path.Dir(name) != "xl/tables" {
			continue
		}
		var table struct {
			Filters []struct{} `xml:"autoFilter>filterColumn"`
		}
		if err := w.decode(name, &table); err != nil {
			return err
		}
		w.hasFilteredTable = w.hasFilteredTable || len(table.Filters) > 0
	}
	return nil
}
