package sqlscript

import (
	"errors"
	"slices"
	"strings"

	"github.com/realmc/realmc/internal/sakaidb"
)

// findFeeders finds the feeders: the scripts' own tables whose rows can reach a realm table,
// directly or through a variable or another feeder. Statements on feeders must be run too.
func (r *runner) findFeeders(statements []statement) {
	for _, s := range statements {
		target, next := s.target()
		createsTable := s.is(0, "CREATE") && s[:min(next, len(s))].find(0, "TABLE") < next-1
		if createsTable && !isSakaiTable(target) {
			r.created[target] = true
		}
	}
	// Go backwards, so that the feeders of feeders are found too.
	for _, s := range slices.Backward(statements) {
		target, _ := s.target()
		if s.changesRows() {
			target = changeOf(s).target
		}
		changesRealms := target.OfRealms() && s.changesRows()
		setsVariable := s.isAny(0, "SET", "SELECT") && s.hasVariable()
		if !changesRealms && !r.feeders[target] && !setsVariable {
			continue
		}
		for i := range s {
			if name := s.name(i); r.created[name] {
				r.feeders[name] = true
			}
		}
	}
}

// createFeeder runs the CREATE TABLE of a feeder. next is the index after the table's name. It keeps only the
// names of the columns, whether they are text or NOT NULL, and the unique keys, as the rest differs by dialect.
func (r *runner) createFeeder(s statement, target sakaidb.Table, next int) error {
	create := compose("CREATE TABLE IF NOT EXISTS %s", nameToken(target))
	mayExist := s.find(0, "IF", "NOT", "EXISTS") < next
	if r.db.isCopy && !mayExist {
		create = compose("CREATE TABLE %s", nameToken(target))
	}
	if s.is(1, "TEMPORARY") {
		r.temporary = append(r.temporary, target)
	}
	rest := s.from(next)
	// A query starts at SELECT or after AS, whichever comes first.
	query := rest.from(min(rest.find(0, "SELECT"), rest.find(0, "AS")+1))
	if rest.is(0, "(", "SELECT") {
		query = rest
	}
	hasColumns := rest.is(0, "(") && !rest.is(1, "SELECT") && rest.closing(0) < len(rest)
	switch {
	case len(query) > 0 && !hasColumns:
		return r.createFromQuery(create, target, query.unbracketed())
	case len(query) > 0 || !hasColumns:
		return errUnsupported
	}
	var definitions []statement
	for _, item := range rest[1:rest.closing(0)].items() {
		definition, err := r.definition(item)
		if err != nil {
			return err
		}
		if len(definition) > 0 {
			definitions = append(definitions, definition)
		}
	}
	return r.exec(compose("%s ( %s )", create, joined(definitions, ",")))
}

// createFromQuery runs a CREATE TABLE … AS SELECT. It goes through a scratch table,
// because SQLite's own statement would not give the new columns the database's collation.
func (r *runner) createFromQuery(create statement, target sakaidb.Table, query statement) error {
	if err := r.exec(compose("CREATE TABLE realmc_made AS %s", query)); err != nil {
		return err
	}
	columns, err := r.db.columnsOf(r.ctx, "realmc_made")
	var definitions []statement
	for _, column := range columns {
		name := nameToken(sakaidb.Table(column.Name()))
		definitions = append(definitions, compose("%s "+column.DatabaseTypeName()+r.db.collation(), name))
	}
	if err == nil {
		err = r.exec(compose("%s ( %s )", create, joined(definitions, ",")))
	}
	if err == nil {
		err = r.exec(compose("INSERT INTO %s SELECT * FROM realmc_made", nameToken(target)))
	}
	return errors.Join(err, r.exec(compose("DROP TABLE realmc_made")))
}

// definition rewrites a column or a key of a CREATE TABLE for SQLite.
// It returns nil for a constraint or index that is not a unique key.
func (r *runner) definition(item statement) (statement, error) {
	isUnique := item.has("PRIMARY") || item.has("UNIQUE")
	if item.isAny(0, "PRIMARY", "UNIQUE", "KEY", "INDEX", "CONSTRAINT", "FOREIGN", "CHECK") {
		if isUnique && item.has("(") {
			columns, _ := item.from(item.find(0, "(")).cutBrackets()
			return compose("UNIQUE %s", columns), nil
		}
		return nil, nil
	}
	hasDefault := item.has("DEFAULT") && !item.has("DEFAULT", "NULL")
	if len(item) < 2 || hasDefault || item.has("AUTO_INCREMENT") || item.has("AS") {
		return nil, cannotRun("the server generates the values of a column of this table")
	}
	kind := "NUMERIC"
	typeContains := func(part string) bool { return strings.Contains(string(item.name(1)), part) }
	if slices.ContainsFunc([]string{"CHAR", "TEXT", "CLOB"}, typeContains) {
		kind = "TEXT" + r.db.collation()
	}
	if isUnique {
		kind += " UNIQUE"
	}
	if item.has("NOT", "NULL") {
		kind += " NOT NULL"
	}
	return compose("%s "+kind, item[:1]), nil
}
