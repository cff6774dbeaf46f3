package dump

import (
	"fmt"
	"slices"
	"strings"

	"github.com/realmc/realmc/internal/sakaidb"
)

// rows reads the rows of one INSERT.
type rows struct {
	*pass
	table   sakaidb.Table
	columns []string
	// slots has, for each of columns, the index of its value in row, or -1 if the column is not read.
	slots []int
	row   sakaidb.Row
	// buffers has the memory of each value of row, which the next row reuses.
	buffers [][]byte

	// These describe the current value: how many brackets are open, and whether it is NULL so far.
	depth int
	null  bool
}

// newRows reads the list of columns. If the INSERT has none, its rows have the given columns.
func (p *pass) newRows(t sakaidb.Table, columns []string) *rows {
	if p.Is("(") {
		columns = p.columnList()
	}
	p.collector.SetColumns(t, columns)
	wanted := t.Columns()
	r := &rows{pass: p, table: t, columns: columns}
	r.row = make(sakaidb.Row, len(wanted))
	r.buffers = make([][]byte, len(wanted))
	for _, column := range columns {
		r.slots = append(r.slots, slices.Index(wanted, column))
	}
	hasKey := slices.Contains(r.slots, 0)
	hasSecondColumn := slices.Contains(r.slots, 1)
	if !hasKey || (t.OfRealms() && !hasSecondColumn) {
		p.failInInsert(t) // the INSERT leaves it to the database to choose the key
	}
	if seen := p.tables[t]; !slices.Equal(seen.lastColumns, columns) {
		seen.lastColumns = columns
		p.noteMissingColumns(t, columns)
	}
	return r
}

// columnList reads names in brackets, and returns them in upper case.
func (p *pass) columnList() []string {
	var columns []string
	for p.Is("(") || p.Is(",") {
		p.Next()
		columns = append(columns, strings.ToUpper(string(p.Text)))
		p.Next()
	}
	p.Next() // the closing bracket
	return columns
}

// read reads one row in brackets. If it cannot, it ends the pass and reports false.
func (r *rows) read() bool {
	if !r.isSymbol('(') {
		r.failInInsert(r.table)
		return false
	}
	count := 0
	for count == 0 || r.isSymbol(',') {
		slot := -1
		if count < len(r.slots) {
			slot = r.slots[count]
		}
		count++
		r.Discard = slot < 0
		r.Next()
		if slot < 0 {
			r.skipItem()
			continue
		}
		isConstant := r.value(slot)
		if !isConstant {
			r.notConstant(slot)
		}
	}
	r.Discard = false
	if !r.isSymbol(')') || r.row[0] == nil {
		r.failInInsert(r.table)
		return false
	}
	// Outside the realm tables, a row may have more or fewer columns than realmc knows of.
	countFits := count == len(r.slots) || (count >= 2 && !r.table.OfRealms())
	if !countFits {
		r.Fail(fmt.Errorf("a row of %s has %d values for %d columns", r.table, count, len(r.slots)))
		return false
	}
	if count < len(r.columns) {
		r.collector.SetColumns(r.table, r.columns[:count])
	}
	r.Next()
	return true
}

// notConstant deals with a value that is computed. If the value decides access, the file is a script.
// Otherwise the value stays NULL.
func (r *rows) notConstant(slot int) {
	column := r.table.Columns()[slot]
	switch {
	case r.table == sakaidb.Sites && column == "CREATEDON":
		if r.collector.Survey != nil {
			r.addNote("it writes the creation date of some sites in a form that realmc cannot read, " +
				"so a selection by date leaves those sites out")
		}
	case r.table.Essential(column):
		r.failInInsert(r.table)
	case r.table != sakaidb.Realms:
		r.addNote("some rows of %s compute their %s, so realmc reads that value as NULL", r.table, column)
	}
}
