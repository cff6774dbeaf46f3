package sqlgen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/sakaidb"
)

// LockName is the SQL for the name of realmc's lock on a database. MySQL allows 64 characters.
const LockName = "CONCAT('realmc.', LEFT(DATABASE(), 50))"

// mysql is MySQL and MariaDB.
type mysql struct{}

func (mysql) literal(s string) string {
	// Backslashes and empty strings depend on the SQL mode, and other bytes on the client's encoding.
	unsafe := func(r rune) bool { return r < ' ' || r > '~' || r == '\\' }
	if s == "" || strings.ContainsFunc(s, unsafe) {
		return fmt.Sprintf("_utf8mb4 X'%X'", s)
	}
	return quote(s)
}

func (mysql) generatedKey(sakaidb.Table) []Cell { return nil }

func (mysql) sameText(column, value string) string {
	return fmt.Sprintf("HEX(CONVERT(%s USING utf8mb4)) = HEX(%s)", column, value)
}

func (mysql) nameChecks(w Writer, names deploy.Names) []Check {
	return slices.Concat(spelledAs(w, sakaidb.RoleNames, names.Roles), spelledAs(w, sakaidb.Functions, names.Functions))
}

// spelledAs checks that no name would be taken for another that differs in letter case or accents.
func spelledAs[S ~string](w Writer, t sakaidb.Table, names []S) []Check {
	if len(names) == 0 {
		return nil
	}
	column := t.Columns()[1]
	alike := OneOf(w, column, names)
	exact := OneOf(w, "CAST(CONVERT("+column+" USING utf8mb4) AS BINARY)", names)
	return []Check{{
		Holds:     fmt.Sprintf("NOT EXISTS (SELECT 1 FROM %s WHERE %s)", w.Tables[t], And(alike, "NOT ("+exact+")")),
		Otherwise: "a name in " + string(t) + " differs from a planned one only in case or accents",
	}}
}

// DeleteJoined uses a join, as MySQL would read and lock the whole table for the standard form.
func (mysql) DeleteJoined(table, query string, columns ...string) string {
	return fmt.Sprintf("DELETE x FROM %s x JOIN (\n  %s) y USING (%s)", table, query, strings.Join(columns, ", "))
}

func (m mysql) TableExists(name string) string {
	return "EXISTS (SELECT 1 FROM information_schema.TABLES" +
		" WHERE TABLE_SCHEMA = DATABASE() AND UPPER(TABLE_NAME) = " + m.literal(name) + ")"
}

func (mysql) FoundAsBefore() string { return "@seen = 1" }

// Render needs no stored routine. A failed check raises an error, and also makes the
// session read-only, for clients that carry on after errors.
func (m mysql) Render(s *Script) string {
	var b strings.Builder
	b.WriteString(comment(s.Title) + "\n" + promise + "-- Run it with: mysql DATABASE < FILE\n\n")
	b.WriteString("SET NAMES utf8mb4;\nSET SESSION sql_mode = 'STRICT_ALL_TABLES';\n")
	fmt.Fprintf(&b, "SET @seen = NULL, @stop = CASE WHEN GET_LOCK(%s, 10) = 1 THEN NULL ELSE %s END;\n",
		LockName, m.literal(reason("another realmc is at work")))
	m.checks(&b, s)
	b.WriteString(`
-- If a check has failed, refuse all writes, and show why as an error.
SET @guard = CASE WHEN @stop IS NULL THEN 'SET SESSION TRANSACTION READ WRITE' ELSE 'SET SESSION TRANSACTION READ ONLY' END;
PREPARE guard FROM @guard;
EXECUTE guard;
SET SESSION sql_mode = COALESCE(@stop, 'STRICT_ALL_TABLES');

`)
	b.WriteString(terminated(s.Create))
	b.WriteString("START TRANSACTION;\n" + terminated(s.Body) + "\nCOMMIT;\n")
	b.WriteString(terminated(s.CleanUp))
	b.WriteString("DO RELEASE_LOCK(" + LockName + ");\n" + comment(s.LastWord) + "\n")
	return b.String()
}

// checks leave the first reason to stop in @stop.
func (m mysql) checks(b *strings.Builder, s *Script) {
	for _, c := range s.Checks {
		fmt.Fprintf(b, "\n%s\n", comment("Stop if "+c.Otherwise))
		fmt.Fprintf(b, "SET @stop = COALESCE(@stop, CASE WHEN %s\n  THEN NULL ELSE %s END);\n",
			c.Holds, m.literal(reason(c.Otherwise)))
	}
	for _, state := range s.States {
		fmt.Fprintf(b, "\n%s\n", comment("Check "+state.Label))
		fmt.Fprintf(b, "SET @state = CASE\n  WHEN %s THEN 1\n  WHEN %s THEN 2\n  ELSE 0 END;\n", state.Before, state.After)
		b.WriteString("SET @seen = COALESCE(@seen, @state);\n")
		fmt.Fprintf(b, "SET @stop = COALESCE(@stop, CASE WHEN @state = 0 OR @state <> @seen THEN %s END);\n",
			m.literal(reason("not as planned: "+state.Label)))
	}
}
