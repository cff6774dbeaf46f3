package sqlgen

import (
	"strings"

	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/sakaidb"
)

// SiteID returns a part of a realm's id in a form that compares with SAKAI_SITE.SITE_ID.
func (w Writer) SiteID(text string) string { return w.As(sakaidb.Sites, "SITE_ID", text) }

// SitesOf is a derived table with the REALM_KEY and SITE_ID of the site realms r that meet a condition.
// Its SITE_ID compares with that of the site list.
func (w Writer) SitesOf(condition string) string {
	return w.SQL("(SELECT r.REALM_KEY, %s AS SITE_ID FROM {REALM} r JOIN {SITE} s ON s.SITE_ID = %s\n"+
		"    WHERE r.REALM_ID LIKE '/site/%%' AND (%s))",
		w.As(sakaidb.SiteUsers, "SITE_ID", "s.SITE_ID"), w.SiteID("SUBSTR(r.REALM_ID, 7)"), condition)
}

// DerivedList is a query for the SITE_ID, USER_ID and PERMISSION that each active member
// should have in the site list, in the realms r that meet a condition.
func (w Writer) DerivedList(condition string) string {
	cases := make([]string, len(deploy.Listing))
	for i, p := range deploy.Listing {
		cases[i] = w.SQL(`WHEN EXISTS (SELECT 1 FROM {REALM_RL_FN} g
      JOIN {REALM_FUNCTION} f ON f.FUNCTION_KEY = g.FUNCTION_KEY
      WHERE g.REALM_KEY = m.REALM_KEY AND g.ROLE_KEY = m.ROLE_KEY AND f.FUNCTION_NAME = '%s') THEN %d`, p, i-1)
	}
	return w.SQL(`SELECT a.SITE_ID, %s AS USER_ID, CASE
    %s
    ELSE %d END AS PERMISSION
  FROM %s a
  JOIN {REALM_RL_GR} m ON m.REALM_KEY = a.REALM_KEY AND m.ACTIVE = '1'`,
		w.As(sakaidb.SiteUsers, "USER_ID", "m.USER_ID"),
		strings.Join(cases, "\n    "), deploy.Unlisted, w.SitesOf(condition))
}

// StoredList is a query for the rows that the site list has for the realms r that meet a condition.
func (w Writer) StoredList(condition string) string {
	return w.SQL("SELECT u.SITE_ID, u.USER_ID, u.PERMISSION FROM %s a JOIN {SITE_USER} u ON u.SITE_ID = a.SITE_ID",
		w.SitesOf(condition))
}
