package sqlfile

import (
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/deploy/sqlgen"
	"github.com/realmc/realmc/internal/sakaidb"
)

// classRealms returns the FROM and WHERE for the realms r of a class, their sites s, and one role o.
// It picks the same realms as [deploy.Backfill.Edits]. More tables may be joined.
func (n notes) classRealms(c *deploy.Class, role bundle.RoleName, moreTables ...string) string {
	shape := "r.REALM_ID LIKE '/site/%'"
	siteID := "SUBSTR(r.REALM_ID, 7)"
	if c.Kind == deploy.Group {
		shape = "r.REALM_ID LIKE '/site/%/group/%'"
		siteID = "SUBSTR(r.REALM_ID, 7, INSTR(SUBSTR(r.REALM_ID, 7), '/') - 1)"
	}
	conditions := []string{
		"o.ROLE_NAME = " + sqlgen.Literal(n.Writer, role),
		shape,
		"s.SITE_ID = " + siteID,
		"s.SITE_ID NOT LIKE '!%' AND s.SITE_ID NOT LIKE '%/%' AND s.SITE_ID <> 'mercury'",
		n.siteIsOfClass(c),
	}
	if len(n.backfill.Own) > 0 {
		conditions = append(conditions, "NOT ("+sqlgen.OneOf(n.Writer, "r.REALM_ID", n.backfill.Own)+")")
	}
	for _, glob := range n.backfill.SkipSites {
		pattern := strings.NewReplacer("*", "%", "?", "_").Replace(sakaidb.EscapeLike(strings.ToUpper(glob)))
		conditions = append(conditions, "UPPER(s.SITE_ID) NOT LIKE "+sqlgen.Literal(n.Writer, pattern)+" ESCAPE '|'")
	}
	tables := append([]string{n.SQL("{REALM} r, {SITE} s, {REALM_ROLE} o")}, moreTables...)
	return "FROM " + strings.Join(tables, ", ") + "\n  WHERE " + sqlgen.And(conditions...)
}

// siteIsOfClass is true if the site s has the class's type. The ids of workspaces start with "~".
func (n notes) siteIsOfClass(c *deploy.Class) string {
	fallsBack := "(s.TYPE IS NULL OR NOT (" + sqlgen.OneOf(n.Writer, "s.TYPE", n.backfill.Types) + "))"
	switch {
	case c.Kind == deploy.Workspace:
		return "s.SITE_ID LIKE '~%'"
	case c.Type != "":
		return "s.SITE_ID NOT LIKE '~%' AND s.TYPE = " + sqlgen.Literal(n.Writer, c.Type)
	case c.Kind == deploy.Group:
		return "(s.SITE_ID LIKE '~%' OR " + fallsBack + ")"
	default:
		return "s.SITE_ID NOT LIKE '~%' AND " + fallsBack
	}
}
