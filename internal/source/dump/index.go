package dump

import (
	"slices"

	"github.com/realmc/realmc/internal/sakaidb"
)

// An index holds rows in memory. It stores each distinct value once:
// there are millions of members, and far fewer people.
type index struct {
	// cells has the rows of each table one after another, as indexes of values.
	cells   map[sakaidb.Table][]uint32
	values  []string
	indexOf map[string]uint32
}

// null is the index of NULL among the values.
const null = 0

func newIndex() *index {
	return &index{cells: map[sakaidb.Table][]uint32{}, values: []string{null: ""}, indexOf: map[string]uint32{}}
}

func (x *index) add(t sakaidb.Table, row sakaidb.Row) error {
	cells := x.cells[t]
	for _, value := range row[:sakaidb.DirectoryTables[t]] {
		cells = append(cells, x.intern(value))
	}
	x.cells[t] = cells
	return nil
}

// intern returns the index of a value among the values, and adds the value if it is new.
func (x *index) intern(value []byte) uint32 {
	if value == nil {
		return null
	}
	i, known := x.indexOf[string(value)]
	if !known {
		i = uint32(len(x.values))
		x.values = append(x.values, string(value))
		x.indexOf[x.values[i]] = i
	}
	return i
}

// each visits the rows of a table. A row's memory is reused after its visit.
func (x *index) each(t sakaidb.Table, visit func(sakaidb.Row) error) error {
	row := make(sakaidb.Row, len(t.Columns()))
	buffer := make([]byte, 0, 256)
	for cells := range slices.Chunk(x.cells[t], sakaidb.DirectoryTables[t]) {
		buffer = buffer[:0]
		for i, cell := range cells {
			start := len(buffer)
			buffer = append(buffer, x.values[cell]...)
			row[i] = buffer[start:]
			if cell == null {
				row[i] = nil
			}
		}
		if err := visit(row); err != nil {
			return err
		}
	}
	return nil
}
