package deploy

import (
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/sakaidb"
)

// SAKAI_SITE_USER is derived from each site's realm. Like Sakai, realmc rebuilds a
// site's part of it after a change. Rows that were out of step before are noted,
// so that an undo leaves even those as it found them.

// listing are the permissions that decide a member's level in the site list, from -1 up.
var listing = []bundle.Permission{"site.upd", "site.visit.unp", "site.visit"}

// unlisted is the level that stands for no row.
const unlisted = 9

func movesListing(add, remove bundle.Set) bool {
	return slices.ContainsFunc(listing, add.Has) || slices.ContainsFunc(listing, remove.Has)
}

// listedRealms returns the site realms whose lists the steps can change.
func listedRealms(steps []Step) []bundle.RealmID {
	var ids []bundle.RealmID
	for _, s := range steps {
		if _, isSite := s.Realm.Site(); isSite && (s.Table == sakaidb.Members || movesListing(s.Add, s.Remove)) && !slices.Contains(ids, s.Realm) {
			ids = append(ids, s.Realm)
		}
	}
	return ids
}

// sitesOf joins the realms r that meet a condition with their sites s.
func (w writer) sitesOf(condition string) string {
	return w.sql("(SELECT r.REALM_KEY, s.SITE_ID FROM {REALM} r JOIN {SITE} s ON s.SITE_ID = SUBSTR(r.REALM_ID, 7)\n    WHERE r.REALM_ID LIKE '/site/%%' AND (%s))", condition)
}

// levels is a query for SITE_ID, USER_ID and the PERMISSION that each active member should have.
func (w writer) levels(condition string) string {
	cases := make([]string, len(listing))
	for i, p := range listing {
		cases[i] = w.sql("WHEN EXISTS (SELECT 1 FROM {REALM_RL_FN} g JOIN {REALM_FUNCTION} f ON f.FUNCTION_KEY = g.FUNCTION_KEY\n"+
			"      WHERE g.REALM_KEY = m.REALM_KEY AND g.ROLE_KEY = m.ROLE_KEY AND f.FUNCTION_NAME = '%s') THEN %d", p, i-1)
	}
	return w.sql("SELECT a.SITE_ID, m.USER_ID, CASE\n    %s\n    ELSE %d END AS PERMISSION\n  FROM %s a\n  JOIN {REALM_RL_GR} m ON m.REALM_KEY = a.REALM_KEY AND m.ACTIVE = '1'",
		strings.Join(cases, "\n    "), unlisted, w.sitesOf(condition))
}

// listed is a query for the rows that the sites have.
func (w writer) listed(condition string) string {
	return w.sql("SELECT u.SITE_ID, u.USER_ID, u.PERMISSION FROM %s a JOIN {SITE_USER} u ON u.SITE_ID = a.SITE_ID", w.sitesOf(condition))
}

// A listRow is a row of SAKAI_SITE_USER, or the lack of one.
type listRow struct {
	Site  string `json:"site"`
	User  string `json:"user"`
	Level int    `json:"level"`
	// Derived is the level that the realm implied at the time.
	Derived int `json:"derived"`
}

// outOfStep returns the rows that differ from what the realms imply.
func (c *connection) outOfStep(ctx context.Context, tx *sql.Tx, realms []bundle.RealmID) ([]listRow, error) {
	rows, err := c.siteLists(ctx, tx, realms)
	return slices.DeleteFunc(rows, func(row listRow) bool { return row.Level == row.Derived }), err
}

// siteLists returns a row for each person who is listed in the realms' sites, or an active member.
func (c *connection) siteLists(ctx context.Context, tx *sql.Tx, realms []bundle.RealmID) ([]listRow, error) {
	if len(realms) == 0 || !c.tables.Has(sakaidb.SiteUsers) || !c.tables.Has(sakaidb.Sites) || !c.tables.Has(sakaidb.Members) {
		return nil, nil
	}
	condition := oneOf(c.writer, "r.REALM_ID", realms)
	levels := map[[2]string]*[2]int{}
	var order [][2]string
	for side, query := range []string{c.listed(condition), c.levels(condition)} {
		var row listRow
		err := sakaidb.Each(ctx, tx, query, nil, []any{&row.Site, &row.User, &row.Level}, func() error {
			key := [2]string{row.Site, row.User}
			if levels[key] == nil {
				levels[key], order = &[2]int{unlisted, unlisted}, append(order, key)
			}
			levels[key][side] = row.Level
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	rows := make([]listRow, len(order))
	for i, key := range order {
		rows[i] = listRow{key[0], key[1], levels[key][0], levels[key][1]}
	}
	return rows, nil
}

// relist rebuilds the lists of the realms' sites. A row of stale is put back as it
// was, unless its member has changed since.
func (c *connection) relist(ctx context.Context, tx *sql.Tx, realms []bundle.RealmID, stale []listRow) error {
	rows, err := c.siteLists(ctx, tx, realms)
	if err != nil {
		return err
	}
	restore := map[[2]string]listRow{}
	for _, row := range stale {
		restore[[2]string{row.Site, row.User}] = row
	}
	var writes []listRow
	for _, row := range rows {
		key, want := [2]string{row.Site, row.User}, row.Derived
		if old, ok := restore[key]; ok && old.Derived == row.Derived {
			want = old.Level
		}
		if delete(restore, key); want != row.Level {
			writes = append(writes, listRow{Site: row.Site, User: row.User, Level: want})
		}
	}
	for _, old := range restore {
		if old.Derived == unlisted && slices.ContainsFunc(realms, func(id bundle.RealmID) bool { return strings.EqualFold(string(id), "/site/"+old.Site) }) {
			writes = append(writes, old)
		}
	}
	for chunk := range slices.Chunk(writes, 500) {
		if err := execAll(ctx, tx, c.listStatements(chunk)); err != nil {
			return err
		}
	}
	return nil
}

func (w writer) listStatements(rows []listRow) []string {
	var keys, values, statements []string
	for _, row := range rows {
		site, user := literal(w, row.Site), literal(w, row.User)
		if row.Level == unlisted {
			keys = append(keys, fmt.Sprintf("SITE_ID = %s AND USER_ID = %s", site, user))
		} else {
			values = append(values, fmt.Sprintf("(%s, %s, %d)", site, user, row.Level))
		}
	}
	if len(keys) > 0 {
		statements = append(statements, w.sql("DELETE FROM {SITE_USER} WHERE %s", strings.Join(keys, " OR ")))
	}
	if len(values) > 0 {
		statements = append(statements, w.sql("INSERT INTO {SITE_USER} (SITE_ID, USER_ID, PERMISSION) VALUES %s ON DUPLICATE KEY UPDATE PERMISSION = VALUES(PERMISSION)", strings.Join(values, ", ")))
	}
	return statements
}
