package sqlscript

import (
	"slices"

	"github.com/realmc/realmc/internal/sakaidb"
)

// checkDestructive refuses a statement that destroys realm data without being a DELETE or a TRUNCATE.
// realmc keeps its own definitions of the tables, so a preview of such a statement would show no change.
// An install script is not checked, because it may drop what it then creates.
func (r *runner) checkDestructive(s statement) error {
	if !r.db.isCopy || !s.isAny(0, "DROP", "CREATE", "ALTER") {
		return nil
	}
	target, _ := s.target()
	// In Oracle the tables belong to a user, and CASCADE drops them with that user.
	dropsOwner := s.is(0, "DROP", "USER") && s.has("CASCADE")
	switch {
	case s.is(0, "DROP", "DATABASE"), s.is(0, "DROP", "SCHEMA"), dropsOwner:
		return cannotRun("it drops a whole database, which may be the one that holds the realms")
	case s.dropsTables() && s.mentions(sakaidb.Table.OfRealms):
		return cannotRun("it drops a table of Sakai's realms")
	case s.is(0, "CREATE", "OR", "REPLACE", "TABLE"):
		replaced, _ := s.from(4).firstTable()
		if replaced.OfRealms() {
			return cannotRun("it drops a table of Sakai's realms, and creates it again")
		}
		r.markLost(replaced, s)
	case s.is(0, "ALTER") && target.OfRealms() && s.removesDataOf(target):
		return cannotRun("it removes a column or a partition of %s", target)
	}
	return nil
}

// dropsTables reports whether a statement is a DROP TABLE. MySQL also accepts the spelling DROP TABLES.
func (s statement) dropsTables() bool {
	return s.is(0, "DROP") && (s.has("TABLE") || s.has("TABLES"))
}

// removesDataOf reports whether an ALTER TABLE takes away the rows of a partition, or a column that decides access.
func (s statement) removesDataOf(t sakaidb.Table) bool {
	if s.has("TRUNCATE", "PARTITION") || s.has("DROP", "PARTITION") || s.has("EXCHANGE", "PARTITION") {
		return true
	}
	decidesAccess := func(column sakaidb.Table) bool {
		return slices.Contains(t.Columns(), string(column)) && t.Essential(string(column))
	}
	for _, item := range s.items() {
		_, dropped := item.cut("DROP")
		isKey := dropped.isAny(0, "INDEX", "KEY", "FOREIGN", "PRIMARY", "UNIQUE", "CONSTRAINT", "CHECK")
		if !isKey && dropped.mentions(decidesAccess) {
			return true
		}
	}
	return false
}
