package sqlscript

import (
	"fmt"
	"slices"
	"strings"

	"github.com/realmc/realmc/internal/sakaidb"
)

// The context tables are those by which scripts pick sites and people. A copy has all their rows, but
// values only in the columns that realmc reads. A statement that needs any other column cannot be run.

// contextTables lists all the columns of each table, so that a script can insert whole rows.
var contextTables = map[sakaidb.Table][]string{
	sakaidb.Sites: {
		"SITE_ID", "TITLE", "TYPE", "SHORT_DESC", "DESCRIPTION", "ICON_URL", "INFO_URL", "SKIN",
		"PUBLISHED", "JOINABLE", "PUBVIEW", "JOIN_ROLE", "CREATEDBY", "MODIFIEDBY", "CREATEDON", "MODIFIEDON",
		"IS_SPECIAL", "IS_USER", "CUSTOM_PAGE_ORDERED", "IS_SOFTLY_DELETED", "SOFTLY_DELETED_DATE",
	},
	sakaidb.SiteGroups:     {"GROUP_ID", "SITE_ID", "TITLE", "DESCRIPTION"},
	sakaidb.SiteProperties: {"SITE_ID", "NAME", "VALUE"},
	sakaidb.UserIDs:        {"USER_ID", "EID"},
	sakaidb.Users: {
		"USER_ID", "EMAIL", "EMAIL_LC", "FIRST_NAME", "LAST_NAME", "TYPE", "PW",
		"CREATEDBY", "MODIFIEDBY", "CREATEDON", "MODIFIEDON",
	},
}

func isContext(t sakaidb.Table) bool { return contextTables[t] != nil }

// contextSchema leaves out the columns of SAKAI_SITE that the source lacks, so that the copy lacks them too.
func contextSchema(hasSiteColumn func(string) bool) string {
	var b strings.Builder
	for t, columns := range contextTables {
		var definitions []string
		for _, column := range columns {
			if t != sakaidb.Sites || t.Essential(column) || hasSiteColumn(column) {
				definitions = append(definitions, column+" TEXT COLLATE MYSQL")
			}
		}
		key := columns[0]
		if t == sakaidb.SiteProperties {
			key += ", NAME"
		}
		fmt.Fprintf(&b, "CREATE TABLE %s (%s, PRIMARY KEY (%s));\n", t, strings.Join(definitions, ", "), key)
	}
	return b.String()
}

// whyUnknown says why a column of the copy may differ from the real database. It returns "" if the column is known.
func (db *Database) whyUnknown(t sakaidb.Table, column string) string {
	isUnread := isContext(t) && column != "" && column != "ROWID" && !slices.Contains(t.Columns(), column)
	switch {
	case db.lacks(t):
		return fmt.Sprintf("it reads %s, which the source lacks", t)
	case db.lost[t] > 0:
		return fmt.Sprintf("it reads %s, which the statement on line %d has changed "+
			"in a way that realmc cannot follow", t, db.lost[t])
	case isUnread:
		return fmt.Sprintf("it uses the column %s of %s, which realmc does not read", column, t)
	}
	return ""
}

// changeContext runs a change to a context table if it can. A failure is not reported, as no realm is changed.
func (r *runner) changeContext(s statement, c change) {
	isRead := func(column sakaidb.Table) bool { return slices.Contains(c.target.Columns(), string(column)) }
	setsOnlyUnreadColumns := s.is(0, "UPDATE") && !slices.ContainsFunc(c.columns, isRead)
	if r.db.lacks(c.target) || setsOnlyUnreadColumns {
		r.report.Unrelated++
		return
	}
	count, err := r.runSteps(c, keepChanges)
	if isUnrunnable(err) {
		r.markLost(c.target, s)
	}
	if count > 0 && (c.target == sakaidb.Users || c.target == sakaidb.UserIDs) {
		r.noteUnseen(s, "changes accounts in %s, which are not compared", c.target)
	}
}

// markLost marks a context table's rows as unknown, because a statement that may have changed them was not run.
func (r *runner) markLost(t sakaidb.Table, s statement) {
	if !r.db.isCopy || !isContext(t) || r.db.lost[t] > 0 {
		return
	}
	r.db.lost[t] = s[0].line
	if t == sakaidb.Sites || t == sakaidb.Users || t == sakaidb.UserIDs {
		r.noteUnseen(s, "may change %s in a way that realmc cannot follow", t)
	}
}

// noteUnseen reports a change that the result does not show. The format has a %s for the table.
func (r *runner) noteUnseen(s statement, format string, t sakaidb.Table) {
	r.report.Unseen = append(r.report.Unseen, fmt.Sprintf("line %d "+format, s[0].line, t))
}
