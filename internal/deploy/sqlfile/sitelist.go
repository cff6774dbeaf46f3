package sqlfile

import (
	"strings"

	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/deploy/sqlgen"
	"github.com/realmc/realmc/internal/sakaidb"
)

// listedRealms returns the condition on r for the realms whose site lists are rebuilt, or "" if there are none.
func (n notes) listedRealms() string {
	if !n.Tables.Has(sakaidb.SiteUsers) || !n.Tables.Has(sakaidb.Sites) {
		return ""
	}
	var conditions []string
	if len(n.own) > 0 {
		conditions = append(conditions, sqlgen.OneOf(n.Writer, "r.REALM_ID", n.own))
	}
	if n.backfill.ChangesListing() {
		conditions = append(conditions, n.SQL("r.REALM_KEY IN (SELECT t.REALM_KEY FROM %s t"+
			" JOIN {REALM_FUNCTION} n ON n.FUNCTION_KEY = t.FUNCTION_KEY WHERE %s)",
			n.rowsTable, sqlgen.OneOf(n.Writer, "n.FUNCTION_NAME", deploy.Listing)))
	}
	return strings.Join(conditions, " OR ")
}

func (n notes) noteLists(s *sqlgen.Script) {
	realms := n.listedRealms()
	if realms == "" {
		return
	}
	notNoted := n.SQL("NOT EXISTS (SELECT 1 FROM %s n WHERE n.SITE_ID = w.SITE_ID AND n.USER_ID = w.USER_ID)", n.listTable)
	wrongLevel := n.SQL(`INSERT INTO %s SELECT w.SITE_ID, w.USER_ID, COALESCE(u.PERMISSION, %d), w.PERMISSION FROM (%s) w
  LEFT JOIN {SITE_USER} u ON u.SITE_ID = w.SITE_ID AND u.USER_ID = w.USER_ID
  WHERE COALESCE(u.PERMISSION, %[2]d) <> w.PERMISSION AND %[4]s`,
		n.listTable, deploy.Unlisted, n.DerivedList(realms), notNoted)
	noMember := n.SQL(`INSERT INTO %s SELECT w.SITE_ID, w.USER_ID, w.PERMISSION, %d FROM %s a JOIN {SITE_USER} w ON w.SITE_ID = a.SITE_ID
  WHERE NOT EXISTS (SELECT 1 FROM {REALM_RL_GR} m WHERE m.REALM_KEY = a.REALM_KEY AND m.USER_ID = w.USER_ID AND m.ACTIVE = '1')
    AND %s`,
		n.listTable, deploy.Unlisted, n.SitesOf(realms), notNoted)
	s.Add("Note the rows of site lists that are out of step already, for the undo", wrongLevel, noMember)
}

func (n notes) rebuildLists(s *sqlgen.Script) {
	realms := n.listedRealms()
	if realms == "" {
		return
	}
	s.Add("Rebuild the lists of the sites that changed",
		n.DeleteJoined(n.Tables[sakaidb.SiteUsers], "SELECT a.SITE_ID FROM "+n.SitesOf(realms)+" a", "SITE_ID"),
		n.SQL(`INSERT INTO {SITE_USER} (SITE_ID, USER_ID, PERMISSION)
  SELECT w.SITE_ID, w.USER_ID, w.PERMISSION FROM (%s) w WHERE w.PERMISSION <> %d`,
			n.DerivedList(realms), deploy.Unlisted))
}

func (n notes) restoreLists(s *sqlgen.Script) {
	if n.listedRealms() == "" {
		return
	}
	s.Add("Put back the rows of site lists that were out of step, unless the member has changed since",
		n.SQL("DELETE FROM %s WHERE DERIVED <> COALESCE((SELECT u.PERMISSION FROM {SITE_USER} u"+
			" WHERE u.SITE_ID = %[1]s.SITE_ID AND u.USER_ID = %[1]s.USER_ID), %d)", n.listTable, deploy.Unlisted),
		n.DeleteJoined(n.Tables[sakaidb.SiteUsers], "SELECT SITE_ID, USER_ID FROM "+n.listTable, "SITE_ID", "USER_ID"),
		n.SQL(`INSERT INTO {SITE_USER} (SITE_ID, USER_ID, PERMISSION)
  SELECT n.SITE_ID, n.USER_ID, n.PERMISSION FROM %s n JOIN {SITE} s ON s.SITE_ID = n.SITE_ID WHERE n.PERMISSION <> %d`,
			n.listTable, deploy.Unlisted))
}
