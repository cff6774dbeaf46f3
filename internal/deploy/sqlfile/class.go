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
		"s.SITE_ID = " + n.SiteID(siteID),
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

// siteIsOfClass is true if the realm r, of the site s, was copied from the class's template.
// The ids of workspaces start with "~".
func (n notes) siteIsOfClass(c *deploy.Class) string {
	// Sakai finds a template by its realm's id, so a type compares as such an id does.
	siteType := n.As(sakaidb.Realms, "REALM_ID", "s.TYPE")
	ofType := siteType + " = " + sqlgen.Literal(n.Writer, c.Type)
	if c.Type == "" {
		ofType = "(s.TYPE IS NULL OR NOT (" + sqlgen.OneOf(n.Writer, siteType, n.backfill.Types) + "))"
	}
	switch {
	case c.Kind == deploy.Workspace:
		return "s.SITE_ID LIKE '~%'"
	case c.Kind == deploy.Group && c.Type == "":
		return "(s.SITE_ID LIKE '~%' OR " + ofType + ")"
	case c.Kind == deploy.Group || !n.tellsPlusSites():
		return "s.SITE_ID NOT LIKE '~%' AND " + ofType
	case c.Type == sakaidb.PlusType:
		return "s.SITE_ID NOT LIKE '~%' AND (" + ofType + " OR " + n.isMarked("r", opPlus) + ")"
	default:
		return "s.SITE_ID NOT LIKE '~%' AND " + ofType + " AND NOT " + n.isMarked("r", opPlus)
	}
}

func (n notes) tellsPlusSites() bool {
	return n.backfill.TellsPlusSites() && n.Tables.Has(sakaidb.SiteProperties)
}

// notePlusSites is a statement of its own, because a file does not show whether the database has the table.
func (n notes) notePlusSites(s *sqlgen.Script) {
	if !n.tellsPlusSites() {
		return
	}
	query := n.SQL("SELECT '%s', r.REALM_KEY, 0, 0 FROM {SITE_PROPERTY} p JOIN {REALM} r ON r.REALM_ID = %s\n"+
		"  WHERE p.NAME = '%s' AND p.VALUE LIKE '%s' AND NOT %s",
		opPlus, n.As(sakaidb.Realms, "REALM_ID", "CONCAT('/site/', p.SITE_ID)"),
		sakaidb.OriginProperty, sakaidb.PlusOrigin, n.isMarked("r", opPlus))
	s.Body = append(s.Body, sqlgen.Part{
		Comment:    "Note the Sakai Plus sites, which were copied from the lti template whatever their type",
		Statements: []string{n.insertNotes(query)},
		IfReadable: n.Tables[sakaidb.SiteProperties],
	})
}
