package sakaidb

import (
	"fmt"
	"slices"

	"github.com/realmc/realmc/bundle"
)

// commonPermissions lists permissions that nearly every role has.
var commonPermissions = []bundle.Permission{bundle.SiteVisit, "content.read", "annc.read"}

// otherGrants finds the realms in which each role has a permission that the survey did not ask about.
// functions are the keys of the permissions that it did ask about.
//
// Looking into each realm costs the server a search of the primary key. So it first scans the index
// on FUNCTION_KEY for one common permission, which answers for most realms at a fifth of that cost.
func (q *queries) otherGrants(within string, roles, functions []int64) {
	q.otherGrantsByCommonPermission(within, roles)
	for _, role := range roles {
		q.otherGrantsByRealm(role, functions)
	}
}

func (q *queries) otherGrantsByCommonPermission(within string, roles []int64) {
	notAsked := func(p bundle.Permission) bool { return !q.collector.Survey.Permissions.Has(p) }
	i := slices.IndexFunc(commonPermissions, notAsked)
	if i < 0 {
		return
	}
	function := keysOf(q.collector.functions, commonPermissions[i:i+1])
	query := "SELECT REALM_KEY, ROLE_KEY FROM " + q.Tables[Grants] + " WHERE " + grantsOf(within, roles, function)
	var realm, role number
	q.each(query, nil, []any{&realm, &role}, func() error {
		q.collector.addOtherGrant(int64(realm), int64(role))
		return nil
	})
}

// otherGrantsByRealm looks into each surveyed realm in which the role is not yet known to have another permission.
func (q *queries) otherGrantsByRealm(role int64, functions []int64) {
	hasOthers := func(r roleRows) bool { return r.key == role && r.others }
	unknown := q.collector.keysWhere(func(r *realmRows) bool {
		return r.detail == nil && !slices.ContainsFunc(r.roles, hasOthers)
	})
	// LIMIT keeps the server from making a join of this, which would read every grant of the role.
	other := fmt.Sprintf("SELECT 1 FROM %s g"+
		" WHERE g.REALM_KEY = r.REALM_KEY AND g.ROLE_KEY = %d AND g.FUNCTION_KEY NOT IN (%s) LIMIT 1",
		q.Tables[Grants], role, List(functions))
	var realm number
	for chunk := range slices.Chunk(unknown, maxList) {
		query := fmt.Sprintf("SELECT REALM_KEY FROM %s r WHERE REALM_KEY IN (%s) AND (%s) IS NOT NULL",
			q.Tables[Realms], List(chunk), other)
		q.each(query, nil, []any{&realm}, func() error {
			q.collector.addOtherGrant(int64(realm), role)
			return nil
		})
	}
}

// addOtherGrant records that a role has a permission that the survey did not ask about.
// A realm that is read in full has all its grants already.
func (c *Collector) addOtherGrant(realm, role int64) {
	if rows := c.realms[realm]; rows != nil && rows.detail == nil {
		rows.role(role).others = true
	}
}
