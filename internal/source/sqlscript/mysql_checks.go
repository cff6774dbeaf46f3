package sqlscript

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/realmc/realmc/internal/sakaidb"
)

// checkAsMySQL returns an error for a statement that MySQL would reject, though SQLite would run it.
func (r *runner) checkAsMySQL(s statement) error {
	// Only a source with collations is known to be on MySQL.
	if !r.script.mysql || len(r.db.collations) == 0 || !s.changesRows() || !s.mentions(r.matters) {
		return nil
	}
	return cmp.Or(r.checkLetterCase(s), s.checkJoins())
}

// checkLetterCase checks the spelling of tables and aliases, which MySQL on Linux compares case-sensitively.
// It applies only if the source has its tables in upper case: a server that ignores case has them in lower case.
func (r *runner) checkLetterCase(s statement) error {
	const message = "MySQL on Linux is case-sensitive, so %s must be written %s"
	isStoredInUpperCase := func(t sakaidb.Table) bool { return r.db.tables[t] == string(t) }
	for i := range s {
		name := s.name(i)
		if name == "" {
			continue
		}
		if isStoredInUpperCase(name) && s[i].text != string(name) {
			return fmt.Errorf(message, s[i].text, name)
		}
		isQualifier := s.is(i+1, ".")
		if !isQualifier || !isStoredInUpperCase(sakaidb.Realms) {
			continue
		}
		spellings := s.spellingsOf(name)
		if len(spellings) > 0 && !slices.Contains(spellings, s[i].text) {
			return fmt.Errorf(message, s[i].text, spellings[0])
		}
	}
	return nil
}

// spellingsOf returns how a name is written wherever it has no dot beside it, as where an alias is declared.
func (s statement) spellingsOf(name sakaidb.Table) []string {
	var spellings []string
	for i := range s {
		if !s.is(i+1, ".") && !s.is(i-1, ".") && s.name(i) == name {
			spellings = append(spellings, s[i].text)
		}
	}
	return spellings
}

// clauseEnds are the words that can follow a list of tables.
var clauseEnds = []string{"WHERE", "GROUP", "ORDER", "HAVING", "UNION", "SET", ")"}

func (s statement) checkJoins() error {
	for i := range s {
		if s.isAny(i, "FROM", "JOIN") && s.is(i+1, "(", "SELECT") {
			next := s.closing(i+1) + 1
			if s.name(next) == "" || s.isAny(next, clauseEnds...) || s.isAny(next, "JOIN", "ON", "USING") {
				return errors.New("MySQL needs an alias for a subquery in FROM")
			}
		}
		if !s.is(i, "FROM") {
			continue
		}
		end := s.find(i, "ON", "DUPLICATE")
		for _, word := range clauseEnds {
			end = min(end, s.find(i, word))
		}
		if err := s[i+1 : end].checkCommas(); err != nil {
			return err
		}
	}
	return nil
}

// checkCommas checks a list of tables. A JOIN binds more tightly than a comma,
// so its ON cannot use a table on the other side of a comma.
func (s statement) checkCommas() error {
	for _, item := range s.items() {
		for i := item.find(0, "ON"); i < len(item); i++ {
			if item.is(i, "(", "SELECT") {
				i = item.closing(i)
				continue
			}
			alias := item.name(i)
			isQualifier := alias != "" && item.is(i+1, ".")
			if isQualifier && item.tableCalled(alias) == "" && s.tableCalled(alias) != "" {
				const format = "in MySQL the ON of a join cannot use %s, which is beyond a comma: " +
					"write JOIN instead of the comma"
				return fmt.Errorf(format, item[i].text)
			}
		}
	}
	return nil
}
