package sqlscript

import (
	"fmt"
	"slices"

	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/source/sqltext"
	"github.com/realmc/realmc/internal/suggest"
)

// A missingName is a lookup that finds nothing.
type missingName struct {
	line    int
	message string
	// silent is true if a server would run the statement with no error.
	silent bool
}

func (m *missingName) Error() string { return m.message }

// lookups maps each column by which scripts look up a key to the table of that column.
var lookups = map[sakaidb.Table]sakaidb.Table{
	"REALM_ID":      sakaidb.Realms,
	"ROLE_NAME":     sakaidb.RoleNames,
	"FUNCTION_NAME": sakaidb.Functions,
}

// nouns has the tables that generate keys, each with the word for one of its rows.
var nouns = map[sakaidb.Table]string{
	sakaidb.Realms:    "realm",
	sakaidb.RoleNames: "role",
	sakaidb.Functions: "permission",
}

// findMissingName returns a [missingName] for the first realm, role or permission that a statement
// looks up and that does not exist, or nil. target is the table that the statement changes, if any.
func (r *runner) findMissingName(s statement, target sakaidb.Table, silent bool) error {
	for i := range s[:max(0, len(s)-2)] {
		t := lookups[s.name(i)]
		name := s[i+2]
		isLookup := t != "" && s.is(i+1, "=") && name.kind == sqltext.String && !s.is(i+3, "|")
		// A statement that inserts or deletes a name may well look for that name and not find it.
		mayBeAbsent := t == target && !s.is(0, "UPDATE")
		if !isLookup || mayBeAbsent || r.exists(t, name.text) {
			continue
		}
		message := fmt.Sprintf("there is no %s %q at this point", nouns[t], name.text)
		if near, ok := suggest.Nearest(name.text, slices.Values(r.names(t))); ok {
			message += fmt.Sprintf("; did you mean %q?", near)
		}
		return &missingName{line: name.line, message: message, silent: silent}
	}
	return nil
}

func (r *runner) exists(t sakaidb.Table, name string) bool {
	var count int
	query := fmt.Sprintf("SELECT COUNT(*) FROM %s WHERE %s = ?", t, t.Columns()[1])
	err := r.db.conn.QueryRowContext(r.ctx, query, name).Scan(&count)
	return err == nil && count > 0
}

// names returns some of a table's names. They are only for suggestions, so an error is ignored.
func (r *runner) names(t sakaidb.Table) []string {
	var names []string
	var name string
	query := fmt.Sprintf("SELECT %s FROM %s LIMIT 2000", t.Columns()[1], t)
	_ = sakaidb.Each(r.ctx, r.db.conn, query, nil, []any{&name}, func() error {
		names = append(names, name)
		return nil
	})
	return names
}

// statesKey reports whether a statement gives the key of a realm, a role or a permission as a literal number.
func (s statement) statesKey(target sakaidb.Table) bool {
	isNumber := func(i int) bool { return s.name(i) != "" && s[i].text[0] >= '0' && s[i].text[0] <= '9' }
	isKey := func(i int) bool {
		return slices.Contains([]sakaidb.Table{"REALM_KEY", "ROLE_KEY", "FUNCTION_KEY", "MAINTAIN_ROLE"}, s.name(i))
	}
	for i := range s {
		next := i + 1
		for s.isAny(next, "=", "<", ">", "!", "NOT", "IN", "BETWEEN", "(") {
			next++
		}
		if next == i+1 {
			continue // no comparison follows
		}
		if (isKey(i) && isNumber(next)) || (isNumber(i) && isKey(next)) {
			return true
		}
	}
	if target != sakaidb.Grants || !s.isAny(0, "INSERT", "REPLACE") {
		return false
	}
	// Every column of the table of grants is a key, so any number that is inserted there is one.
	for i := range s {
		if isNumber(i) && s.isAny(i-1, "(", ",", "SELECT") && s.isAny(i+1, ",", ")") {
			return true
		}
	}
	return false
}
