package sqlscript

import (
	"database/sql/driver"
	"slices"
	"strings"

	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/source/sqltext"
)

// sequences maps each of Oracle's and HSQLDB's sequences to a query for the last key that it has given.
var sequences = map[sakaidb.Table]string{
	"SAKAI_REALM_SEQ":          "(SELECT MAX(REALM_KEY) FROM SAKAI_REALM)",
	"SAKAI_REALM_ROLE_SEQ":     "(SELECT MAX(ROLE_KEY) FROM SAKAI_REALM_ROLE)",
	"SAKAI_REALM_FUNCTION_SEQ": "(SELECT MAX(FUNCTION_KEY) FROM SAKAI_REALM_FUNCTION)",
}

// A translation is a statement in SQLite's dialect. Strings and variables are its arguments.
type translation struct {
	strings.Builder
	args []any
}

func (t *translation) bind(value driver.Value, ignoresCase bool) {
	t.args = append(t.args, value)
	if _, isText := value.(string); isText && ignoresCase {
		t.WriteString("(? COLLATE MYSQL) ")
	} else {
		t.WriteString("? ")
	}
}

// translate writes tokens in SQLite's dialect.
// Every way of asking for a new key becomes NULL, for which SQLite makes one up.
func (r *runner) translate(s statement) (*translation, error) {
	s, err := r.convertOperands(s)
	if err != nil {
		return nil, err
	}
	if r.db.ignoresCase {
		s = collateCalls(s)
	}
	s = guardSubqueries(s)
	t := &translation{}
	for i := 0; i < len(s); i++ {
		text := s[i].text
		isEmptyString := s[i].kind == sqltext.String && text == ""
		switch {
		case isEmptyString && !r.script.mysql && !s.is(i-1, "|") && !s.is(i+1, "|"):
			t.WriteString("NULL ") // Oracle reads '' as NULL, except beside ||
		case s[i].kind == sqltext.String:
			t.bind(text, r.db.ignoresCase && !s.is(i-1, "ESCAPE"))
		case s.is(i+1, ".") && isSakaiTable(s.name(i+2)):
			i++ // skip the name of a schema, and its dot
		case s[i].kind == sqltext.Name:
			t.WriteString("`" + strings.ReplaceAll(text, "`", "``") + "` ")
		case s.is(i, "<", "=", ">"):
			t.WriteString(" IS ")
			i += 2
		case s.is(i, "|", "|") && r.script.mysql:
			return nil, cannotRun("what || means depends on MySQL's sql_mode: write OR, or CONCAT")
		case s.is(i, "-"), s.is(i, "/"):
			t.WriteString(text + " ") // the space keeps the next symbol from forming -- or /*
		case s[i].kind == sqltext.Symbol:
			t.WriteString(text)
		case s.is(i, "LAST_INSERT_ID", "(", ")"):
			t.bind(r.lastKey, false)
			i += 2
		case strings.HasPrefix(text, "@"):
			value, ok := r.variables[strings.ToUpper(text)]
			if !ok {
				return nil, cannotRun("the variable %s is not set", text)
			}
			t.bind(value, r.db.ignoresCase)
		default:
			word, extra := r.translateWord(s, i)
			i += extra
			t.WriteString(word)
			if !s.is(i+1, ".") || s[i+1].kind != sqltext.Symbol {
				t.WriteByte(' ')
			}
		}
	}
	return t, nil
}

func isSakaiTable(t sakaidb.Table) bool { return t.Layout() != nil }

// translateWord returns SQLite's form of the word at i, and how many of the following tokens that form replaces too.
func (r *runner) translateWord(s statement, i int) (string, int) {
	switch {
	case s.is(i, "DEFAULT"):
		return "NULL", 0
	case s.is(i+1, ".", "NEXTVAL") && sequences[s.name(i)] != "":
		return "NULL", 2
	case s.is(i, "NEXT", "VALUE", "FOR") && sequences[s.name(i+3)] != "":
		return "NULL", 3
	case s.is(i+1, ".", "CURRVAL") && sequences[s.name(i)] != "":
		return sequences[s.name(i)], 2
	case s.isAny(i, "CURRENT_TIMESTAMP", "NOW", "SYSDATE", "SYSTIMESTAMP") && s.is(i+1, "(", ")"):
		return "CURRENT_TIMESTAMP", 2
	case s.isAny(i, "SYSDATE", "SYSTIMESTAMP"):
		return "CURRENT_TIMESTAMP", 0
	case s.isAny(i, "DATE", "TIMESTAMP") && i+1 < len(s) && s[i+1].kind == sqltext.String:
		return "", 0
	case s.is(i, "MINUS"):
		return "EXCEPT", 0
	case s.is(i, "LIKE") && !s.is(i+2, "ESCAPE"):
		return r.like(), 0
	case s.is(i+1, "("):
		return r.function(s[i].text), 0
	}
	return s[i].text, 0
}

// guardSubqueries makes a subquery that must return one value fail if it finds several rows,
// as it does on a server. SQLite would take the first row.
func guardSubqueries(s statement) statement {
	var guarded statement
	inFrom := false
	for i := 0; i < len(s); i++ {
		if s.isAny(i, "FROM", "WHERE", "SELECT", "SET", "GROUP", "ORDER", "HAVING") {
			inFrom = s.is(i, "FROM")
		}
		if !s.is(i, "(") || s.closing(i) == len(s) {
			guarded = append(guarded, s[i])
			continue
		}
		end := s.closing(i)
		inner := s[i+1 : end]
		afterKeyword := s.isAny(i-1, "IN", "EXISTS", "FROM", "JOIN", "AS", "UNION", "ALL", "MINUS")
		holdsTable := afterKeyword || (inFrom && s.is(i-1, ","))
		// In "IN ((SELECT …))" and the like, the extra brackets do not ask for a single value.
		for holdsTable && len(inner.unbracketed()) < len(inner) {
			inner = inner.unbracketed()
		}
		isLookup := inner.isLookup()
		inner = guardSubqueries(inner)
		if inner.isAny(0, "SELECT", "WITH") && !holdsTable && !isLookup {
			inner = compose("WITH realmc_one ( v ) AS ( %s )"+
				" SELECT CASE WHEN COUNT(*) > 1 THEN realmc_several_rows() ELSE MIN(v) END FROM realmc_one", inner)
		}
		guarded = append(guarded, s[i])
		guarded = append(guarded, inner...)
		guarded = append(guarded, s[end])
		i = end
	}
	return guarded
}

// isLookup reports whether a query asks for the key of one name, as in
// SELECT ROLE_KEY FROM SAKAI_REALM_ROLE WHERE ROLE_NAME = 'Student'.
// Scripts have thousands of these. They need no guard, as names are unique.
func (s statement) isLookup() bool {
	hasShape := len(s) == 8 && s.is(2, "FROM") && s.is(4, "WHERE") && s.is(6, "=") && s[7].kind == sqltext.String
	if !hasShape {
		return false
	}
	table := lookups[s.name(5)]
	return table != "" && table == s.name(3)
}

// textCalls are the functions whose result may be a text.
var textCalls = []string{
	"SUBSTR", "SUBSTRING", "SUBSTRING_INDEX", "LEFT", "RIGHT", "TRIM", "LTRIM", "RTRIM", "REPLACE", "UPPER", "LOWER",
	"CONCAT", "CONCAT_WS", "COALESCE", "IFNULL", "NVL", "NULLIF", "IF", "CAST", "MIN", "MAX",
}

// collateCalls makes the results of text functions compare in any letter case, as MySQL's columns do.
// In SQLite they would be case-sensitive.
func collateCalls(s statement) statement {
	for i := len(s) - 1; i > 0; i-- {
		if s.isAny(i, textCalls...) && s.is(i+1, "(") && s.closing(i+1) < len(s) {
			end := s.closing(i+1) + 1
			s = slices.Concat(s[:end], words("COLLATE", "MYSQL"), s[end:])
		}
	}
	return s
}
