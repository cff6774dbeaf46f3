package dump

import (
	"fmt"

	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/source/sqltext"
)

var errInsideInsert = fmt.Errorf("%w: it ends inside an INSERT", sqltext.ErrCutShort)

var insertWords = []string{"INSERT", "REPLACE", "LOW_PRIORITY", "DELAYED", "HIGH_PRIORITY", "IGNORE", "INTO"}

// insert passes on each row of an INSERT as soon as it is read, so a statement may have any length.
func (p *pass) insert() {
	p.skipWords(insertWords...)
	name := p.tableName()
	p.databases.fill(name)
	p.takeCondition(name)
	t := name.table
	seen := name.seen
	if seen == nil && t.Misspells() {
		p.Fail(ErrScript) // running the file reports the misspelled table
	}
	if seen != nil {
		seen.hasRows = true
	}
	if seen == nil || !p.collects(t) {
		p.skipStatement()
		if p.Kind == sqltext.EOF {
			p.Fail(errInsideInsert)
		}
		return
	}
	p.trackOrder(t)
	receive := p.receiver()
	rows := p.newRows(t, seen.columns)
	if !p.Is("VALUES") && !p.Is("VALUE") {
		p.failInInsert(t)
	}
	for more := p.Kind != sqltext.EOF; more; more = p.Is(",") {
		p.Next()
		line := p.Line
		ok := rows.read()
		if !ok {
			break
		}
		if err := receive(t, rows.row); err != nil {
			p.Line = line
			p.Fail(fmt.Errorf("in %s, %w", t, err))
		}
	}
	if !p.Is(";") {
		p.failInInsert(t)
	}
	if err := p.ctx.Err(); err != nil {
		p.Fail(err)
	}
}

// failInInsert ends the pass at something that does not belong in a plain list of values.
// Either the file is cut short, or it is a script.
func (p *pass) failInInsert(t sakaidb.Table) {
	p.skipStatement()
	if p.Kind == sqltext.EOF && p.tables[t] != nil {
		p.Fail(errInsideInsert)
	}
	p.Fail(ErrScript)
}
