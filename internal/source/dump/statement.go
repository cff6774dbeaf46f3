package dump

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/source/sqltext"
)

// statement reads one statement, up to its semicolon.
func (p *pass) statement() {
	switch {
	case p.Is("INSERT"), p.Is("REPLACE"):
		p.insert()
	case p.Is("CREATE"):
		p.create()
	case p.Is("CALL"), p.Is("EXEC"), p.Is("EXECUTE"):
		p.failAsScript() // only running it can tell whether the routine changes realms
		p.skipStatement()
	case p.Is("DELIMITER"):
		p.routines()
	case p.Is("UPDATE"), p.Is("DELETE"), p.Is("TRUNCATE"), p.Is("DROP"):
		p.change()
	case p.Is("LOCK"):
		p.lock()
	case p.Is("SET"), p.Is("UNLOCK"), p.Is("START"), p.Is("COMMIT"):
		start := p.skipKeepingStart()
		p.readMarks(start)
	case p.Is("USE"):
		p.use()
	case p.Is("ALTER"):
		p.alter()
	case p.Is("GRANT"), p.Is("COMMENT"), p.Is("SELECT"):
		p.skipStatement()
	default:
		start := p.skipKeepingStart()
		if bytes.Contains(bytes.ToUpper(start), []byte(sakaidb.Realms)) {
			p.failAsScript()
		}
	}
}

// failAsScript ends the pass with [ErrScript]: the file must be run, and not read.
func (p *pass) failAsScript() {
	if !p.listing {
		p.Fail(ErrScript)
	}
}

// change reads an UPDATE, DELETE, TRUNCATE or DROP. Emptying a table before its first row is
// harmless, and tools do that. Any other change to a realm table makes the file a script.
// A change to another table that has rows is left out, with a note.
func (p *pass) change() {
	line := p.Line
	isUpdate := p.Is("UPDATE")
	isDelete := p.Is("DELETE")
	p.skipWords("UPDATE", "DELETE", "TRUNCATE", "DROP", "LOW_PRIORITY", "QUICK", "IGNORE")
	p.skipWords("FROM", "TABLE", "IF", "EXISTS")
	name := p.tableName()
	rest := p.skipKeepingStart()
	hasRows := name.seen != nil && name.seen.hasRows
	joinsRealms := strings.Contains(strings.ToUpper(string(rest)), string(sakaidb.Realms))
	isOfRealms := strings.HasPrefix(string(name.table), string(sakaidb.Realms))
	changesRealmRows := hasRows && isOfRealms
	updatesWithRealms := isUpdate && (isOfRealms || joinsRealms)
	// In DELETE g FROM SAKAI_REALM_RL_FN g JOIN …, the first name is only an alias.
	deletesByAlias := isDelete && name.seen == nil && joinsRealms
	switch {
	case name.elsewhere: // that database is not read
	case changesRealmRows, updatesWithRealms, deletesByAlias:
		p.failAsScript()
	case hasRows && !name.seen.changed:
		name.seen.changed = true
		p.addNote("line %d changes rows of %s, and was left out", line, name.table)
	}
}

// lock reads LOCK TABLES, with which mysqldump starts a table's rows even if there are none.
func (p *pass) lock() {
	p.skipWords("LOCK")
	if p.Is("TABLES") {
		p.ending.see("LOCKTABLES")
		p.Next()
		name := p.tableName()
		p.takeCondition(name)
	}
	p.skipStatement()
}

// takeCondition gives a table the condition that a comment has announced.
func (p *pass) takeCondition(name tableName) {
	if name.seen != nil && p.condition != "" {
		name.seen.condition = p.condition
	}
	p.condition = ""
}

// routines skips triggers and procedures, whose bodies are not run when a dump is loaded.
func (p *pass) routines() {
	for p.Is("DELIMITER") {
		p.RestOfLine()
		if strings.TrimSpace(string(p.Text)) == ";" {
			p.Next()
			return
		}
		p.Next()
		for p.Kind != sqltext.EOF && !p.Is("DELIMITER") {
			p.Next()
		}
	}
	p.Fail(fmt.Errorf("%w: it ends among its triggers or procedures", sqltext.ErrCutShort))
}
