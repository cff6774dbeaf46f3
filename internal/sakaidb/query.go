package sakaidb

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
)

// queries runs the queries of one read. After an error it runs no more.
type queries struct {
	Session
	ctx       context.Context
	collector *Collector
	err       error
	// siteColumns are the columns of SAKAI_SITE, or nil until findSiteColumns has run.
	siteColumns []string
}

func (s Session) start(ctx context.Context, selection Selection) *queries {
	c := NewCollector(selection)
	maps.Copy(c.collations, s.Collations)
	return &queries{Session: s, ctx: ctx, collector: c}
}

func (q *queries) state() (*State, error) {
	if q.err != nil {
		return nil, q.err
	}
	return q.collector.State(q.Tables)
}

// names reads the names of all roles and permissions.
func (q *queries) names() {
	q.add(RoleNames, everyRow)
	q.add(Functions, everyRow)
}

// policyRealms reads the realms of the installation. It asks by ranges of the index
// on REALM_ID, so that the server does not look at the realms of ordinary sites.
func (q *queries) policyRealms() {
	// A policy realm has a "!" right after one of the prefixes, or else has none of them and a "!" anywhere.
	var withPrefix []string
	withoutPrefix := []string{"REALM_ID LIKE '%!%'"}
	for _, prefix := range perSitePrefixes {
		withPrefix = append(withPrefix, "REALM_ID LIKE '"+prefix+"!%'")
		// "0" follows "/" in every collation.
		end := strings.TrimSuffix(prefix, "/") + "0"
		withoutPrefix = append(withoutPrefix, fmt.Sprintf("(REALM_ID < '%s' OR REALM_ID >= '%s')", prefix, end))
	}
	keys := q.realmKeys(strings.Join(withoutPrefix, " AND "))
	keys = append(keys, q.realmKeys(strings.Join(withPrefix, " OR "))...)
	addWhereIn(q, Realms, "REALM_KEY", keys)
	addWhereIn(q, Realms, "REALM_ID", namedPolicyRealms)
}

func (q *queries) realmKeys(where string) []int64 {
	var keys []int64
	var key int64
	query := "SELECT REALM_KEY FROM " + q.Tables[Realms] + " WHERE " + where
	q.each(query, nil, []any{&key}, func() error {
		keys = append(keys, key)
		return nil
	})
	return keys
}

// siteParts reads a site's folders and groups.
func (q *queries) siteParts(site bundle.SiteID) {
	q.realmsUnder(site.FolderRealm(""))
	q.realmsUnder(site.GroupRealm(""))
	q.add(SiteGroups, "SITE_ID = ?", site)
}

func (q *queries) realmsUnder(prefix bundle.RealmID) {
	q.add(Realms, "REALM_ID LIKE ? ESCAPE '|'", EscapeLike(string(prefix))+"%")
}

// accounts reads the logins of the people in the rows read so far, and of the given user ids.
// It also reads the types of those accounts, if the selection needs them.
func (q *queries) accounts(users ...string) {
	addWhereIn(q, UserIDs, "USER_ID", append(slices.Sorted(maps.Keys(q.collector.loginOf)), users...))
	if q.collector.WantsAccountTypes() {
		addWhereIn(q, Users, "USER_ID", slices.Sorted(maps.Keys(q.collector.loginOf)))
	}
}

// findSiteColumns finds out, once, which columns SAKAI_SITE lacks.
func (q *queries) findSiteColumns() {
	if q.err != nil || q.siteColumns != nil || !q.Tables.Has(Sites) {
		return
	}
	q.siteColumns, q.err = q.columnsOf(Sites)
	q.collector.SetColumns(Sites, q.siteColumns)
}

func (q *queries) columnsOf(t Table) ([]string, error) {
	rows, err := q.QueryContext(q.ctx, "SELECT * FROM "+q.Tables[t]+" WHERE 1 = 0")
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	columns, err := rows.Columns()
	for i := range columns {
		columns[i] = strings.ToUpper(columns[i])
	}
	return columns, errors.Join(err, rows.Err())
}

// ownRealms reads the realms of the selected accounts. A login that has no id is used as the id.
func (q *queries) ownRealms() {
	var ids []bundle.RealmID
	for _, user := range slices.Sorted(maps.Keys(q.collector.loginOf)) {
		ids = append(ids, bundle.UserID(user).Realm())
	}
	for _, login := range q.collector.Logins {
		ids = append(ids, bundle.UserID(login).Realm())
	}
	addWhereIn(q, Realms, "REALM_ID", ids)
}

// sitesOfRealms reads the sites of the realms read so far, and the sites with the given ids.
func (q *queries) sitesOfRealms(ids ...bundle.SiteID) {
	for _, realm := range q.collector.realms {
		if q.collector.Survey != nil || strings.HasPrefix(string(realm.id), sitePrefix) {
			ids = append(ids, possibleSites(realm.id)...)
		}
	}
	q.findSiteColumns()
	slices.Sort(ids)
	addWhereIn(q, Sites, "SITE_ID", slices.Compact(ids))
}

// addWhereIn collects the rows whose column has one of the values. To add a condition,
// pass "CONDITION AND COLUMN" as the column, and the condition's arguments as conditionArgs.
func addWhereIn[V any](q *queries, t Table, column string, values []V, conditionArgs ...any) {
	for chunk := range slices.Chunk(values, maxList) {
		args := slices.Clone(conditionArgs)
		for _, v := range chunk {
			args = append(args, v)
		}
		q.add(t, inList(column, len(chunk)), args...)
	}
}

// add collects the rows of a table that meet a condition, if the table exists.
func (q *queries) add(t Table, where string, args ...any) {
	if !q.Tables.Has(t) {
		return
	}
	columns := t.Columns()
	for i, name := range columns {
		// A missing column that decides access stays in the query, which then fails.
		if t == Sites && !t.Essential(name) && q.collector.missingSiteColumns[name] {
			columns[i] = "NULL"
		}
	}
	q.eachRow(t, columns, condition{sql: where, args: args}, func(row Row) error {
		return q.collector.Add(t, row)
	})
}

// eachRow visits some columns of the rows that meet a condition. A row's memory is reused after its visit.
func (q *queries) eachRow(t Table, columns []string, where condition, visit func(Row) error) {
	raw := make([]sql.RawBytes, len(columns))
	targets := make([]any, len(columns))
	for i := range raw {
		targets[i] = &raw[i]
	}
	row := make(Row, len(columns))
	query := "SELECT " + strings.Join(columns, ", ") + " FROM " + q.Tables[t] + " WHERE " + where.sql
	q.each(query, where.args, targets, func() error {
		for i := range raw {
			row[i] = raw[i]
		}
		return visit(row)
	})
}

// each is [Each], unless an earlier query has failed.
func (q *queries) each(query string, args, targets []any, visit func() error) {
	if q.err == nil {
		q.err = Each(q.ctx, q.Querier, query, args, targets, visit)
	}
}
