package sqlscript

import (
	"slices"
	"strconv"

	"github.com/realmc/realmc/internal/sakaidb"
)

// A change is a statement that changes rows, rewritten in forms that SQLite has.
type change struct {
	// target is "" if the statement has a form that is not understood.
	target sakaidb.Table
	// steps must all succeed, or all be rolled back.
	steps []statement
	// columns are those that an UPDATE sets.
	columns []sakaidb.Table
}

func changeOf(s statement) change {
	switch {
	case s.isAny(0, "DELETE", "UPDATE") && s.has("LIMIT"):
		return change{} // the server chooses which rows the LIMIT leaves
	case s.is(0, "DELETE"):
		return deletion(s)
	case s.is(0, "UPDATE"):
		return update(s)
	case s.is(0, "MERGE"):
		return merge(s)
	case s.isAny(1, "ALL", "FIRST"):
		return change{} // Oracle's insert into several tables
	}
	return insertion(s)
}

// ignoresErrors reports whether a statement has MySQL's IGNORE.
func (s statement) ignoresErrors() bool { return s.is(1, "IGNORE") || s.is(2, "IGNORE") }

// verb returns the first word of a statement, with SQLite's form of IGNORE if the statement has MySQL's.
func (s statement) verb() statement {
	if s.ignoresErrors() {
		return compose("%s OR IGNORE", s[:1])
	}
	return s[:1]
}

// insertion rewrites an INSERT or a REPLACE, including MySQL's forms with SET and with ON DUPLICATE KEY UPDATE.
func insertion(s statement) change {
	target, next := s.target()
	rows, onDuplicate := s.from(next).cut("ON", "DUPLICATE", "KEY", "UPDATE")
	var columns statement
	if rows.is(0, "(") && !rows.isAny(1, "SELECT", "WITH", "(") {
		columns, rows = rows.cutBrackets()
	}
	switch {
	case rows.is(0, "SET"):
		names, values := assignments(rows[1:])
		columns = compose("( %s )", joined(names, ","))
		rows = compose("VALUES ( %s )", joined(values, ","))
	case rows.isAny(0, "VALUES", "VALUE"):
		rows = compose("VALUES %s", rows[1:])
	case len(onDuplicate) > 0:
		// Without a WHERE, SQLite would read the ON of ON CONFLICT as part of a join.
		rows = compose("SELECT * FROM ( %s ) WHERE TRUE", rows.unbracketed())
	default:
		rows = rows.unbracketed()
	}
	insert := compose("%s INTO %s %s %s", s.verb(), nameToken(target), columns, rows)
	if len(onDuplicate) > 0 {
		names, values := assignments(onDuplicate)
		var sets []statement
		for i, name := range names {
			column := name[max(0, len(name)-1):] // without the name of its table
			sets = append(sets, compose("%s = %s", column, newValues(values[i])))
		}
		insert = compose("%s ON CONFLICT DO UPDATE SET %s", insert, joined(sets, ","))
	}
	return change{target: target, steps: []statement{insert}}
}

// newValues rewrites MySQL's VALUES(column), the value that was to be inserted, as SQLite's excluded.column.
func newValues(s statement) statement {
	for i := range s {
		if s.is(i, "VALUES", "(") && s.is(i+3, ")") {
			return compose("%s excluded . %s %s", s[:i], s[i+2:i+3], newValues(s[i+4:]))
		}
	}
	return s
}

func assignments(list statement) (names, values []statement) {
	for _, item := range list.items() {
		name, value := item.cut("=")
		names = append(names, name)
		values = append(values, value)
	}
	return names, values
}

// tableCalled finds a table by its alias in a list of joined tables. A table without an alias is found by its name.
func (s statement) tableCalled(alias sakaidb.Table) sakaidb.Table {
	for i := 0; i < len(s); i++ {
		startsTable := i == 0 || s.isAny(i-1, ",", "JOIN")
		switch {
		case s.is(i, "("):
			i = s.closing(i)
		case startsTable:
			if table, called := s[i:].firstTable(); called == alias {
				return table
			}
		}
	}
	return ""
}

// firstTable returns the table at the start of a list, and what it is called there.
func (s statement) firstTable() (table, called sakaidb.Table) {
	i := 0
	if s.is(1, ".") {
		i = 2
	}
	table = s.name(i)
	if s.is(i+1, "AS") {
		i++
	}
	if s.name(i+1) == "" || s.isAny(i+1, "JOIN", "INNER", "LEFT", "RIGHT", "CROSS", "NATURAL", "ON", "USING") {
		return table, table
	}
	return table, s.name(i + 1)
}

// isOneTable reports whether a list of tables is just one name, perhaps with its schema, and with no alias.
func (s statement) isOneTable() bool { return len(s) == 1 || (len(s) == 3 && s.is(1, ".")) }

// keyOf returns the columns that identify a row of a table, each qualified with the alias.
func keyOf(t, alias sakaidb.Table) []statement {
	columns := []string{"rowid"}
	if t == sakaidb.Grants {
		columns = t.Columns()
	}
	key := make([]statement, len(columns))
	for i, column := range columns {
		key[i] = compose("%s . "+column, nameToken(alias))
	}
	return key
}

func where(condition statement) statement {
	if len(condition) == 0 {
		return nil
	}
	return compose("WHERE %s", condition)
}

// deletion rewrites a DELETE. It accepts a table with an alias, MySQL's two forms with joins,
// and Oracle's form with no FROM.
func deletion(s statement) change {
	head, condition := s[1:].cut("WHERE")
	for head.isAny(0, "LOW_PRIORITY", "QUICK", "IGNORE") {
		head = head[1:]
	}
	deleteFrom, tables := head.cut("FROM")
	if len(tables) == 0 {
		tables = deleteFrom
		deleteFrom = nil
	}
	// In "DELETE FROM a USING a JOIN b" no bracket follows the USING. One does follow the USING of a join.
	before, after := tables.cut("USING")
	isDeleteUsing := len(deleteFrom) == 0 && len(after) > 0 && !after.is(0, "(")
	if isDeleteUsing {
		deleteFrom = before
		tables = after
	}
	target, alias := tables.firstTable()
	if len(deleteFrom) > 0 {
		alias = deleteFrom.name(0)
		target = tables.tableCalled(alias)
	}
	step := compose("DELETE FROM %s %s", nameToken(target), where(condition))
	switch {
	case len(deleteFrom.items()) > 1:
		return change{}
	case !tables.isOneTable():
		step = compose("DELETE FROM %s WHERE ( %s ) IN ( SELECT %s FROM %s %s )", nameToken(target),
			joined(keyOf(target, target), ","), joined(keyOf(target, alias), ","), tables, where(condition))
	}
	return change{target: target, steps: []statement{step}}
}

// update rewrites an UPDATE. It accepts a table with an alias, and MySQL's form with joins if only one table is set.
func update(s statement) change {
	tables, rest := s[1:].cut("SET")
	for tables.isAny(0, "LOW_PRIORITY", "IGNORE") {
		tables = tables[1:]
	}
	list, condition := rest.cut("WHERE")
	target, alias := tables.firstTable()
	names, values := assignments(list)
	if len(names) > 0 && names[0].is(1, ".") {
		alias = names[0].name(0)
		target = tables.tableCalled(alias)
	}
	isJoin := tables.has("JOIN") || len(tables.items()) > 1
	c := change{target: target}
	for _, name := range names {
		column := name.name(len(name) - 1)
		isOwn := !isJoin || slices.Contains(target.Columns(), string(column))
		if name.is(1, ".") {
			isOwn = name.name(0) == alias
		}
		if column == "" || !isOwn {
			return change{}
		}
		c.columns = append(c.columns, column)
	}
	from := compose("%s %s", tables, where(condition))
	c.steps = []statement{updateJoined(s.verb(), c, alias, values, from)}
	return c
}

// updateJoined sets the columns of a change to values that a query over joined tables gives.
func updateJoined(verb statement, c change, alias sakaidb.Table, values []statement, from statement) statement {
	var selected, sets, matches []statement
	for i, column := range keyOf(c.target, alias) {
		name := "k" + strconv.Itoa(i)
		selected = append(selected, compose("%s AS "+name, column))
		matches = append(matches, compose("%s = realmc_new . "+name, keyOf(c.target, c.target)[i]))
	}
	for i, column := range c.columns {
		name := "v" + strconv.Itoa(i)
		selected = append(selected, compose("%s AS "+name, values[i]))
		sets = append(sets, compose("%s = realmc_new . "+name, nameToken(column)))
	}
	return compose("%s %s SET %s FROM ( SELECT %s FROM %s ) realmc_new WHERE %s",
		verb, nameToken(c.target), joined(sets, ","), joined(selected, ","), from, joined(matches, "AND"))
}

// merge rewrites Oracle's MERGE as an update and an insert. It is safe to run the update
// first, because Oracle does not let it set a column that the match depends on.
func merge(s statement) change {
	into, rest := s.from(2).cut("USING")
	source, rest := rest.cut("ON")
	if !s.is(1, "INTO") || !rest.is(0, "(") {
		return change{}
	}
	match, rest := rest.cutBrackets()
	target, alias := into.firstTable()
	c := change{target: target}
	insertAt := rest.find(0, "WHEN", "NOT", "MATCHED", "THEN", "INSERT")
	updateAt := rest.find(0, "WHEN", "MATCHED", "THEN", "UPDATE", "SET")
	const openingWords = 5 // of either clause
	// clause returns the clause at start, which ends where the other clause starts or where the statement ends.
	clause := func(start, other int) (body, condition statement) {
		end := len(rest)
		if other > start {
			end = other
		}
		body, condition = rest[start+openingWords : end].cut("WHERE")
		if len(condition) == 0 {
			condition = words("TRUE")
		}
		return body, condition
	}
	if min(insertAt, updateAt) != 0 || len(rest) == 0 {
		return change{}
	}
	if updateAt < len(rest) {
		list, condition := clause(updateAt, insertAt)
		names, values := assignments(list)
		for _, name := range names {
			c.columns = append(c.columns, name.name(len(name)-1))
		}
		from := compose("%s , %s WHERE %s AND ( %s )", into, source, match, condition)
		c.steps = append(c.steps, updateJoined(words("UPDATE"), c, alias, values, from))
	}
	if insertAt < len(rest) {
		body, condition := clause(insertAt, updateAt)
		list, values := body.cut("VALUES")
		c.steps = append(c.steps, compose(
			"INSERT INTO %s %s SELECT %s FROM %s WHERE NOT EXISTS ( SELECT 1 FROM %s WHERE %s ) AND ( %s )",
			nameToken(target), unqualified(list), values.unbracketed(), source, into, match, condition))
	}
	return c
}

// unqualified takes the aliases out of a list of columns.
func unqualified(list statement) statement {
	var bare statement
	for i, t := range list {
		if !list.is(i, ".") && !list.is(i+1, ".") {
			bare = append(bare, t)
		}
	}
	return bare
}
