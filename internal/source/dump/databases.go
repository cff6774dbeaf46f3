package dump

import (
	"fmt"
	"slices"
	"strings"

	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/source/sqltext"
	"github.com/realmc/realmc/internal/text"
)

// databases follows which database each statement of a dump is for.
type databases struct {
	// wanted is the database to read. If it is empty, the first one is read.
	wanted string
	// current is empty until the dump names one.
	current string
	// foldCase is true for Oracle, whose names have no letter case.
	foldCase bool

	// named are the databases that have any of Sakai's tables.
	named []string
	// withRealms are the databases that have rows of SAKAI_REALM. One may be "", for rows that name no database.
	withRealms []string
	// createdAgain is the line at which a database gets SAKAI_REALM a second time, or 0.
	createdAgain int
}

func (d *databases) same(a, b string) bool {
	return a == b || (d.foldCase && strings.EqualFold(a, b))
}

func (d *databases) among(names []string, name string) bool {
	return slices.ContainsFunc(names, func(other string) bool { return d.same(name, other) })
}

// add records that a database has one of Sakai's tables.
func (d *databases) add(name string) {
	if name != "" && !d.among(d.named, name) {
		d.named = append(d.named, name)
	}
}

// isRead reports whether the rows of a database that has been added are read. Rows that name no database always are.
func (d *databases) isRead(name string) bool {
	switch {
	case name == "":
		return true
	case d.wanted == "":
		return d.same(name, d.named[0])
	}
	return d.same(name, d.wanted)
}

// fill records that a table gets rows.
func (d *databases) fill(name tableName) {
	if name.table == sakaidb.Realms && !d.among(d.withRealms, name.database) {
		d.withRealms = append(d.withRealms, name.database)
	}
}

// create records that a table is created.
func (d *databases) create(name tableName, line int) {
	if name.table == sakaidb.Realms && d.createdAgain == 0 && d.among(d.withRealms, name.database) {
		d.createdAgain = line
	}
}

// names returns the named databases, fit to be shown.
func (d *databases) names() []string {
	names := make([]string, len(d.named))
	for i, name := range d.named {
		names[i] = text.Visible(name)
	}
	return names
}

// check returns an error unless it is clear which rows are meant.
func (d *databases) check() error {
	names := d.names()
	switch {
	case d.createdAgain > 0:
		return fmt.Errorf("line %d: %s is created a second time, so the file holds two dumps: keep one",
			d.createdAgain, sakaidb.Realms)
	case len(d.withRealms) > 1 && slices.Contains(d.withRealms, ""):
		return fmt.Errorf("it holds the realms of %s, and those of a database that it does not name: "+
			"dump only one database", text.And(names))
	case len(d.named) < 2:
		return nil
	case d.wanted == "":
		return fmt.Errorf("it holds Sakai's tables in the databases %s: pick one with --database", text.And(names))
	case !d.among(d.named, d.wanted):
		return fmt.Errorf("it has no database %q with Sakai's tables: --database takes %s", d.wanted, text.Or(names))
	}
	return nil
}

// use reads USE NAME, which needs no semicolon at the end of its line.
func (p *pass) use() {
	p.Next()
	if p.atStatementEnd() {
		return
	}
	name := string(p.Text)
	line := p.Line
	for {
		p.databases.current = name
		p.Next()
		if p.atStatementEnd() || p.Line > line {
			return
		}
		name += string(p.Text) // the client takes a name such as sakai-test without quotes
	}
}

// alter reads an ALTER statement. Only ALTER SESSION SET CURRENT_SCHEMA matters, which is Oracle's USE.
func (p *pass) alter() {
	p.skipWords("ALTER", "SESSION", "SET")
	if !p.Is("CURRENT_SCHEMA") {
		p.skipStatement()
		return
	}
	p.Next()
	p.use()
}

// readHeader takes the name of the database from the comment with which a tool starts each dump.
func (d *databases) readHeader(comment string) {
	comment = strings.TrimLeft(comment, "-# ")
	if !strings.HasPrefix(comment, "Host:") {
		return
	}
	if _, name, ok := strings.Cut(comment, " Database:"); ok {
		d.current = strings.TrimSpace(name)
	}
}

// list reads a whole file only to learn which databases it holds.
func (p *pass) list() {
	p.Discard = true
	p.SkipClientLines()
	for p.Kind != sqltext.EOF && p.ctx.Err() == nil {
		p.listStatement()
		p.SkipClientLines()
	}
}

// listStatement reads one statement only for the database that it names.
func (p *pass) listStatement() {
	switch {
	case p.Is("USE"):
		p.use()
		return
	case p.Is("DELIMITER"):
		p.routines()
		return
	case p.Is("ALTER"):
		p.alter()
	case p.Is("INSERT"), p.Is("REPLACE"):
		p.skipWords(insertWords...)
		name := p.tableName()
		p.databases.fill(name)
	case p.Is("CREATE"):
		p.createdTable()
	}
	p.skipStatement()
}
