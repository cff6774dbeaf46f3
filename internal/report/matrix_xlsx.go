package report

import (
	"errors"
	"fmt"

	"github.com/xuri/excelize/v2"

	"github.com/realmc/realmc/internal/matrix"
)

// matrixXLSX writes every cell as a string, which a spreadsheet never evaluates.
func (p *Printer) matrixXLSX(m *matrix.Matrix) error {
	const name = "Permissions"
	book := excelize.NewFile()
	defer book.Close()
	if err := book.SetSheetName(book.GetSheetName(0), name); err != nil {
		return err
	}
	styles, err := addMatrixStyles(book)
	if err != nil {
		return err
	}
	out, err := book.NewStreamWriter(name)
	if err != nil {
		return err
	}
	records := matrixRecords(m)
	if err := layOutMatrixSheet(out, len(records[0])); err != nil {
		return err
	}
	for y, record := range records {
		cells := make([]any, len(record))
		for x, value := range record {
			if value != "" {
				cells[x] = excelize.Cell{Value: value, StyleID: styles.at(x, y)}
			}
		}
		var options []excelize.RowOpts
		if y < matrixHeaders {
			options = []excelize.RowOpts{{Height: 130}} // for names that run upwards
		}
		if err := out.SetRow(fmt.Sprint("A", y+1), cells, options...); err != nil {
			return err
		}
	}
	if err := out.Flush(); err != nil {
		return err
	}
	return book.Write(p)
}

// layOutMatrixSheet sets the widths of the columns, and keeps the headers and the permissions in view.
func layOutMatrixSheet(out *excelize.StreamWriter, columns int) error {
	const firstRole = matrixLabels + 1
	panes := excelize.Panes{
		Freeze:      true,
		XSplit:      1,
		YSplit:      matrixHeaders,
		TopLeftCell: "B3",
		ActivePane:  "bottomRight",
	}
	return errors.Join(
		out.SetColWidth(1, 1, 40), // the permission
		out.SetColWidth(2, 2, 16), // the tool
		out.SetColWidth(3, 3, 56), // the description
		out.SetColWidth(firstRole, max(firstRole, columns), 4),
		out.SetPanes(&panes),
	)
}

// matrixStyles are the ids of a workbook's styles.
type matrixStyles struct{ label, heading, mark int }

func addMatrixStyles(book *excelize.File) (matrixStyles, error) {
	label, labelErr := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	heading, headingErr := book.NewStyle(&excelize.Style{
		Font:      &excelize.Font{Bold: true},
		Alignment: &excelize.Alignment{TextRotation: 90, Horizontal: "center"},
	})
	mark, markErr := book.NewStyle(&excelize.Style{Alignment: &excelize.Alignment{Horizontal: "center"}})
	styles := matrixStyles{label: label, heading: heading, mark: mark}
	return styles, errors.Join(labelErr, headingErr, markErr)
}

// at returns the style of the cell in column x and row y, which count from 0.
func (s matrixStyles) at(x, y int) int {
	switch {
	case y < matrixHeaders && x < matrixLabels:
		return s.label
	case y < matrixHeaders:
		return s.heading
	case x >= matrixLabels:
		return s.mark
	}
	return noStyle
}
