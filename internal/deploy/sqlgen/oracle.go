package sqlgen

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/sakaidb"
)

// oracle is Oracle, through SQL*Plus or SQLcl.
type oracle struct{}

// maxPiece is the most bytes of one quoted piece of a literal, which keeps lines short enough for SQL*Plus.
const maxPiece = 400

// literal writes the characters that SQL*Plus would act on by their codes.
func (oracle) literal(s string) string {
	var pieces []string
	for s != "" {
		n := plainPrefix(s)
		if n == 0 {
			pieces = append(pieces, fmt.Sprintf("CHR(%d)", s[0]))
			n = 1
		} else {
			pieces = append(pieces, quote(s[:n]))
		}
		s = s[n:]
	}
	switch len(pieces) {
	case 0:
		return "NULL"
	case 1:
		return pieces[0]
	default:
		return "(" + strings.Join(pieces, "\n    || ") + ")"
	}
}

// plainPrefix returns how many bytes at the start of s can go into one quoted piece.
func plainPrefix(s string) int {
	n := strings.IndexFunc(s, func(r rune) bool { return r < ' ' || r == '\\' || r == '&' || r == 0x7F })
	if n < 0 {
		n = len(s)
	}
	n = min(n, maxPiece)
	for n > 0 && n < len(s) && !utf8.RuneStart(s[n]) {
		n--
	}
	return n
}

func (oracle) generatedKey(t sakaidb.Table) []Cell {
	if t != sakaidb.Realms && t != sakaidb.RoleNames && t != sakaidb.Functions {
		return nil
	}
	return []Cell{{t.Columns()[0], string(t) + "_SEQ.NEXTVAL"}}
}

// sameText compares the start of the text, as Oracle cannot compare a CLOB as it is.
func (oracle) sameText(column, value string) string {
	return fmt.Sprintf("CAST(SUBSTR(%s, 1, 900) AS VARCHAR2(4000)) = SUBSTR(%s, 1, 900)", column, value)
}

// nameChecks has none, as Oracle compares names exactly.
func (oracle) nameChecks(Writer, deploy.Names) []Check { return nil }

func (oracle) DeleteJoined(table, query string, columns ...string) string {
	return fmt.Sprintf("DELETE FROM %s WHERE (%s) IN (\n  %s)", table, strings.Join(columns, ", "), query)
}

func (o oracle) TableExists(name string) string {
	return "EXISTS (SELECT 1 FROM USER_TABLES WHERE TABLE_NAME = " + o.literal(name) + ")"
}

func (oracle) FoundAsBefore() string { return "seen = 1" }

// Render writes PL/SQL blocks. The checks and the changes are one block.
func (o oracle) Render(s *Script) string {
	checks := o.checks(s)
	var b strings.Builder
	b.WriteString(comment(s.Title) + "\n" + promise + "-- Run it in SQL*Plus or SQLcl, with NLS_LANG=.AL32UTF8.\n\n")
	b.WriteString("SET DEFINE OFF\nSET SQLBLANKLINES ON\nWHENEVER SQLERROR EXIT FAILURE ROLLBACK\n\n")
	if len(s.Create) > 0 {
		b.WriteString("-- Creating a table commits, so the checks come before that too.\n" + block(checks))
	}
	for _, create := range s.Create {
		// The error is ignored because the table may exist. If it does not, the next block fails.
		fmt.Fprintf(&b, "BEGIN\n  EXECUTE IMMEDIATE '%s';\nEXCEPTION WHEN OTHERS THEN NULL;\nEND;\n/\n",
			strings.Replace(create, " IF NOT EXISTS", "", 1))
	}
	b.WriteString(block(checks + terminated(s.Body) + "\nCOMMIT;\n"))
	for _, drop := range s.CleanUp {
		b.WriteString(drop + "\n/\n")
	}
	return b.String() + comment(s.LastWord) + "\n"
}

func block(body string) string {
	return "DECLARE\n  state INTEGER;\n  seen INTEGER;\nBEGIN\n" + body + "END;\n/\n"
}

func (o oracle) checks(s *Script) string {
	var b strings.Builder
	b.WriteString(o.stopIf("LENGTH('é') <> 1", "this file is UTF-8; set NLS_LANG=.AL32UTF8"))
	for _, c := range s.Checks {
		fmt.Fprintf(&b, "\n%s\n", comment("Stop if "+c.Otherwise))
		fmt.Fprintf(&b, "SELECT CASE WHEN %s THEN 1 ELSE 0 END INTO state FROM DUAL;\n", c.Holds)
		b.WriteString(o.stopIf("state = 0", c.Otherwise))
	}
	for _, state := range s.States {
		fmt.Fprintf(&b, "\n%s\n", comment("Check "+state.Label))
		fmt.Fprintf(&b, "SELECT CASE\n  WHEN %s THEN 1\n  WHEN %s THEN 2\n  ELSE 0 END INTO state FROM DUAL;\n",
			state.Before, state.After)
		b.WriteString("seen := NVL(seen, state);\n")
		b.WriteString(o.stopIf("state = 0 OR state <> seen", "not as planned: "+state.Label))
	}
	return b.String()
}

func (o oracle) stopIf(condition, message string) string {
	return fmt.Sprintf("IF %s THEN\n  RAISE_APPLICATION_ERROR(-20001, %s);\nEND IF;\n", condition, o.literal(reason(message)))
}
