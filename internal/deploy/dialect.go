package deploy

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// A Dialect is the kind of server that SQL is written for.
type Dialect string

// The dialects.
const (
	MySQL  Dialect = "mysql"
	Oracle Dialect = "oracle"
)

// A writer writes SQL for one server.
type writer struct {
	dialect Dialect
	tables  sakaidb.Spelling
}

var tableName = regexp.MustCompile(`\{([A-Z_]+)\}`)

// sql is [fmt.Sprintf] after each {TABLE} in the format is spelled as the server has it.
// Names reach it only as arguments, through literal.
func (w writer) sql(format string, args ...any) string {
	return fmt.Sprintf(tableName.ReplaceAllStringFunc(format, func(mark string) string {
		return w.tables[sakaidb.Table("SAKAI_"+mark[1:len(mark)-1])]
	}), args...)
}

// literal returns text as a constant that means the same in every SQL mode and client.
func literal[S ~string](w writer, value S) string {
	s := string(value)
	if w.dialect == Oracle {
		return oracleLiteral(s)
	}
	// Backslashes and empty strings depend on the mode, and other bytes on the client's encoding.
	if s == "" || strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' || r == '\\' }) {
		return fmt.Sprintf("_utf8mb4 X'%X'", s)
	}
	return "'" + strings.ReplaceAll(s, "'", "''") + "'"
}

// oracleLiteral keeps lines short and free of what SQL*Plus acts on.
func oracleLiteral(s string) string {
	const maxPiece = 400
	var pieces []string
	for s != "" {
		n := strings.IndexFunc(s, func(r rune) bool { return r < ' ' || r == '\\' || r == '&' || r == 0x7F })
		if n == 0 {
			pieces, s = append(pieces, fmt.Sprintf("CHR(%d)", s[0])), s[1:]
			continue
		} else if n < 0 {
			n = len(s)
		}
		for n = min(n, maxPiece); n < len(s) && !utf8.RuneStart(s[n]); {
			n--
		}
		pieces, s = append(pieces, "'"+strings.ReplaceAll(s[:n], "'", "''")+"'"), s[n:]
	}
	if len(pieces) == 0 {
		return "NULL"
	} else if len(pieces) == 1 {
		return pieces[0]
	}
	return "(" + strings.Join(pieces, "\n    || ") + ")"
}

// oneOf returns a condition that a column is one of the values, within Oracle's limit on a list.
func oneOf[S ~string](w writer, column string, values []S) string {
	if len(values) == 0 {
		return "1 = 0"
	}
	var lists []string
	for chunk := range slices.Chunk(values, 1000) {
		items := make([]string, len(chunk))
		for i, v := range chunk {
			items[i] = literal(w, v) + ","
		}
		lists = append(lists, column+" IN ("+strings.TrimSuffix(strings.Join(text.Wrap(items, 100), "\n      "), ",")+")")
	}
	if len(lists) == 1 {
		return lists[0]
	}
	return "(" + strings.Join(lists, " OR ") + ")"
}

func (w writer) realmKey(id string) string {
	return w.sql("(SELECT REALM_KEY FROM {REALM} WHERE REALM_ID = %s)", literal(w, id))
}

func (w writer) roleKey(name string) string {
	return w.sql("(SELECT ROLE_KEY FROM {REALM_ROLE} WHERE ROLE_NAME = %s)", literal(w, name))
}

// deleteJoined deletes the rows of a table whose columns match those of a query.
// MySQL would read and lock the whole table for the standard form.
func (w writer) deleteJoined(t sakaidb.Table, query string, columns ...string) string {
	list := strings.Join(columns, ", ")
	if w.dialect == Oracle {
		return fmt.Sprintf("DELETE FROM %s WHERE (%s) IN (\n  %s)", w.tables[t], list, query)
	}
	return fmt.Sprintf("DELETE x FROM %s x JOIN (\n  %s) y USING (%s)", w.tables[t], query, list)
}

// comment returns text as a line of comment that nothing in the text can end.
func comment(s string) string { return "-- " + text.Visible(s) + "." }
