package sqlscript

import (
	"fmt"
	"slices"
	"strings"

	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/source/sqltext"
)

// realmc does not run stored routines or blocks. It only finds out whether one could change the realms.

// routine returns the kind and name of what a CREATE defines, and the index after the name.
// The kind is "" for anything else.
func (s statement) routine() (kind string, name sakaidb.Table, next int) {
	if !s.is(0, "CREATE") {
		return "", "", 0
	}
	for i := 1; i < len(s) && !s.isAny(i, "TABLE", "VIEW", "INDEX", "SEQUENCE"); i++ {
		if !s.isAny(i, "PROCEDURE", "FUNCTION", "TRIGGER", "EVENT", "PACKAGE") {
			continue
		}
		next = i + 1
		for s.isAny(next, "BODY", "IF", "NOT", "EXISTS") {
			next++
		}
		if s.is(next+1, ".") {
			next += 2
		}
		return strings.ToUpper(s[i].text), s.name(next), next + 1
	}
	return "", "", 0
}

// isBlock reports whether a statement can hold others.
func (s statement) isBlock() bool {
	kind, _, _ := s.routine()
	startsTransaction := len(s) == 1 || s.isAny(1, "WORK", "TRANSACTION")
	isCompound := s.isAny(0, "DECLARE", "<", "IF", "WHILE", "REPEAT", "LOOP", "FOR") // "<" starts a label
	return kind != "" || isCompound || (s.is(0, "BEGIN") && !startsTransaction)
}

// define remembers a routine. A trigger or an event runs without being called, so it is checked at once.
func (r *runner) define(s statement) error {
	kind, name, _ := s.routine()
	if kind != "TRIGGER" && kind != "EVENT" {
		r.routines[name] = append(r.routines[name], s...)
		return nil
	}
	return r.skipBody(s, "the "+strings.ToLower(kind)+" "+string(name))
}

// isCall reports whether a statement is a call, or has an expression that uses one of the script's routines.
func (r *runner) isCall(s statement) bool {
	isRoutine := func(name sakaidb.Table) bool { return r.routines[name] != nil }
	hasExpressions := s.isAny(0, "SELECT", "DO", "SET") || s.changesRows()
	return s.isAny(0, "CALL", "EXEC", "EXECUTE") || (hasExpressions && s.mentions(isRoutine))
}

// skipBody notes that a block or routine is not run. It returns an error if that
// code, or any routine that it calls, could change the realms. what names the code in messages.
func (r *runner) skipBody(s statement, what string) error {
	body := r.withCalled(s)
	if unknown := r.unknownCall(body); unknown != "" {
		return cannotRun("it calls %s, which the script does not define", unknown)
	}
	isPrepared := slices.ContainsFunc(body, func(t token) bool { return statement{t}.is(0, "EXECUTE") })
	if isPrepared && (r.quotesRealms || body.quotesRealms()) {
		return cannotRun("it runs SQL that is put together as text, and that may change realms")
	}
	for _, t := range body.changedTables() {
		affectsAccess := t.OfRealms() && !slices.Contains(sakaidb.Attached, t)
		if affectsAccess || r.feeders[t] {
			return cannotRun("%s changes %s, and realmc runs no routine or block", what, t)
		}
		r.markLost(t, s)
	}
	if body.mentions(sakaidb.Table.OfRealms) {
		note := fmt.Sprintf("line %d: %s is not run; it changes no grant", s[0].line, what)
		r.report.Notes = append(r.report.Notes, note)
	} else {
		r.report.Unrelated++
	}
	return nil
}

// withCalled returns a statement followed by the routines that it names, and by those that they name.
func (r *runner) withCalled(s statement) statement {
	all := slices.Clone(s)
	added := map[sakaidb.Table]bool{}
	for i := 0; i < len(all); i++ {
		if name := all.name(i); r.routines[name] != nil && !added[name] {
			added[name] = true
			all = slices.Concat(all, words(";"), r.routines[name])
		}
	}
	return all
}

// unknownCall returns the name of a routine that a statement calls and the script does not define, or "".
func (r *runner) unknownCall(s statement) sakaidb.Table {
	for i := range s {
		name := s.name(i + 1)
		isCalled := s.isAny(i, "CALL", "EXEC")
		if !isCalled && !r.script.mysql {
			// Oracle also calls with EXECUTE, or by the name alone.
			isCalled = (i == 0 && s.is(0, "EXECUTE")) || s.isBareCall(i+1)
		}
		// EXECUTE IMMEDIATE runs a text, and not a routine.
		if !isCalled || name == "" || name == "IMMEDIATE" {
			continue
		}
		// Oracle's own routines change no realm.
		isBuiltIn := strings.HasPrefix(string(name), "DBMS_") || name == "RAISE_APPLICATION_ERROR"
		isDefined := r.routines[name] != nil
		isDefinedWithSchema := s.is(i+2, ".") && r.routines[s.name(i+3)] != nil
		if !isBuiltIn && !isDefined && !isDefinedWithSchema {
			return name
		}
	}
	return ""
}

// isBareCall reports whether a statement of PL/SQL starts at i, and is only a name with or without arguments.
func (s statement) isBareCall(i int) bool {
	if !s.isAny(i-1, "BEGIN", ";", "LOOP") || s.is(i-2, "END") {
		return false
	}
	if s.isAny(i, "NULL", "COMMIT", "ROLLBACK", "END", "EXIT", "RAISE", "RETURN", "CONTINUE") {
		return false
	}
	for s.is(i+1, ".") {
		i += 2
	}
	return s.is(i+1, ";") || (s.is(i+1, "(") && s.is(s.closing(i+1)+1, ";"))
}

// quotesRealms reports whether a string in the statement names a realm table.
func (s statement) quotesRealms() bool {
	return slices.ContainsFunc(s, func(t token) bool {
		return t.kind == sqltext.String && strings.Contains(strings.ToUpper(t.text), string(sakaidb.Realms))
	})
}

// changedTables returns the tables that the statements in a body may change.
func (s statement) changedTables() []sakaidb.Table {
	var tables []sakaidb.Table
	for i := range s {
		if !s.isAny(i, "INSERT", "REPLACE", "MERGE", "UPDATE", "DELETE", "TRUNCATE", "DROP", "ALTER", "RENAME") {
			continue
		}
		rest := s[i:s.find(i, ";")]
		switch {
		case s.isAny(i-1, "KEY", "FOR", "BEFORE", "AFTER", "OR", "ON"):
			// ON DUPLICATE KEY UPDATE, SELECT … FOR UPDATE, and the head of a trigger.
		case s.isAny(i, "INSERT", "REPLACE", "MERGE") && !s.isAny(i+1, "ALL", "FIRST"):
			target, _ := rest.target()
			tables = append(tables, target)
		default:
			for j := range rest {
				tables = append(tables, rest.name(j))
			}
		}
	}
	return tables
}
