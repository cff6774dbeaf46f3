package sheet

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// An area is a range of merged cells. top and bottom are line numbers, and left and right are column indexes.
type area struct {
	top, bottom int32
	left, right int
}

func (s *worksheet) addMerge(reference string) error {
	from, to, _ := strings.Cut(reference, ":")
	x1, y1, fromErr := excelize.CellNameToCoordinates(from)
	x2, y2, toErr := excelize.CellNameToCoordinates(cmp.Or(to, from))
	if fromErr != nil || toErr != nil {
		return s.damaged("merged cells at " + quote(reference))
	}
	s.merges = append(s.merges, area{
		top:    int32(min(y1, y2)),
		bottom: int32(max(y1, y2)),
		left:   min(x1, x2) - 1,
		right:  max(x1, x2) - 1,
	})
	return nil
}

// merge points each cell of an area at the area's first cell. Any text in the other cells does not show,
// so it is dropped.
func (r *reader) merge(s *worksheet) error {
	g := s.g
	for _, a := range s.merges {
		first, hasOrigin := slices.BinarySearchFunc(g.rows, a.top, func(r row, line int32) int {
			return cmp.Compare(r.line, line)
		})
		right := min(a.right, s.width-1)
		for i := first; i < len(g.rows) && g.rows[i].line <= a.bottom && a.left <= right; i++ {
			// Both kinds of cell count against the limit, so that many overlapping areas cannot take long.
			added := right + 1 - len(g.rows[i].cells)
			visited := right + 1 - a.left
			if err := s.book.count(max(added, visited)); err != nil {
				return err
			}
			g.rows[i].widen(right + 1)
			for j := a.left; j <= right; j++ {
				if g.rows[i].line == a.top && j == a.left {
					continue
				}
				cell := g.cell(i, j)
				repeatsOrigin := hasOrigin && cell == g.cell(first, a.left)
				if cell != "" && !repeatsOrigin {
					r.remarkOnCell(underMerge, g, place{i, j})
				}
				g.rows[i].cells[j] = ""
				g.rows[i].looks[j] = look{originRow: int32(first), originColumn: int32(a.left), merged: hasOrigin}
			}
		}
	}
	return nil
}
