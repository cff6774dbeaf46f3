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
}

// outOfStep returns the rows that differ from what the realms imply, as they are and as they should be.
func (c *connection) outOfStep(ctx context.Context, tx *sql.Tx, realms []bundle.RealmID) (are, should []listRow, err error) {
	if len(realms) == 0 || !c.tables.Has(sakaidb.SiteUsers) || !c.tables.Has(sakaidb.Sites) || !c.tables.Has(sakaidb.Members) {
		return nil, nil, nil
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
			return nil, nil, err
		}
	}
	for _, key := range order {
		if level := levels[key]; level[0] != level[1] {
			are, should = append(are, listRow{key[0], key[1], level[0]}), append(should, listRow{key[0], key[1], level[1]})
		}
	}
	return are, should, nil
}

// relist rebuilds the lists of the realms' sites, and then writes the rows of overlay over them.
func (c *connection) relist(ctx context.Context, tx *sql.Tx, realms []bundle.RealmID, overlay []listRow) error {
	_, should, err := c.outOfStep(ctx, tx, realms)
	if err != nil {
		return err
	}
	overlay = slices.DeleteFunc(slices.Clone(overlay), func(row listRow) bool { return !slices.Contains(realms, bundle.SiteID(row.Site).Realm()) })
	for _, rows := range [][]listRow{should, overlay} {
		for chunk := range slices.Chunk(rows, 500) {
			var keys, values []string
			for _, row := range chunk {
				site, user := literal(c.writer, row.Site), literal(c.writer, row.User)
				if row.Level == unlisted {
					keys = append(keys, fmt.Sprintf("SITE_ID = %s AND USER_ID = %s", site, user))
				} else {
					values = append(values, fmt.Sprintf("(%s, %s, %d)", site, user, row.Level))
				}
			}
			var statements []string
			if len(keys) > 0 {
				statements = append(statements, c.sql("DELETE FROM {SITE_USER} WHERE %s", strings.Join(keys, " OR ")))
			}
			if len(values) > 0 {
				statements = append(statements, c.sql("INSERT INTO {SITE_USER} (SITE_ID, USER_ID, PERMISSION) VALUES %s ON DUPLICATE KEY UPDATE PERMISSION = VALUES(PERMISSION)", strings.Join(values, ", ")))
			}
			if err := execAll(ctx, tx, statements); err != nil {
				return err
			}
		}
	}
	return nil
}
