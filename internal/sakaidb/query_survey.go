package sakaidb

import (
	"database/sql"
	"fmt"
	"slices"

	"github.com/realmc/realmc/bundle"
)

// isPlus is true of the row of SAKAI_SITE_PROPERTY that marks a Sakai Plus site.
const isPlus = "NAME = '" + OriginProperty + "' AND VALUE = '" + PlusOrigin + "'"

// wantedProperties returns the condition on the rows of SAKAI_SITE_PROPERTY that the survey needs.
func (q *queries) wantedProperties() (where string, args []any) {
	where = isPlus
	for _, name := range q.collector.Survey.Properties {
		where += " OR NAME = ?"
		args = append(args, name)
	}
	return "(" + where + ")", args
}

// surveyedIDs returns the condition on the rows of SAKAI_REALM that the survey needs.
func (q *queries) surveyedIDs() string {
	const sites = "REALM_ID LIKE '" + sitePrefix + "%'"
	switch {
	case q.collector.Survey.Others:
		return everyRow
	case q.collector.Survey.Folders:
		return sites + " OR REALM_ID LIKE '" + folderPrefix + "%'"
	}
	return sites
}

// siteRealms collects the realms that are only surveyed.
func (q *queries) siteRealms(where string) {
	var k, id, maintain sql.RawBytes
	query := "SELECT REALM_KEY, REALM_ID, MAINTAIN_ROLE FROM " + q.Tables[Realms] + " WHERE " + where
	q.each(query, nil, []any{&k, &id, &maintain}, func() error {
		realm, err := parseKey(k)
		if err != nil {
			return err
		}
		alreadyRead := q.collector.realms[realm] != nil
		if alreadyRead || IsPolicyRealm(bundle.RealmID(id)) {
			return nil
		}
		if _, excepted := slices.BinarySearch(q.collector.Survey.Except, realm); excepted {
			return nil
		}
		return q.collector.addRealm(Row{k, id, nil, maintain}, false)
	})
}

// survey reads the roles of the realms whose REALM_KEY meets a condition.
func (q *queries) survey(within string) {
	q.roles(within)
	if q.collector.Survey.Members {
		q.members(within)
	}
}

// roles reads all grants of the realms, or only the grants that the survey names.
func (q *queries) roles(within string) {
	if q.collector.Survey.Roles == nil {
		if q.longLists {
			q.packedGrants(within)
		} else {
			q.grants(within)
		}
		q.described(within)
		return
	}
	roles := keysOf(q.collector.roles, q.collector.Survey.Roles)
	functions := keysOf(q.collector.functions, q.collector.Survey.Permissions)
	holders := slices.Concat(roles, keysOf(q.collector.roles, q.collector.Survey.GrantsOf))
	q.grants(grantsOf(within, holders, functions))
	q.described(fmt.Sprintf("%s AND ROLE_KEY IN (%s)", within, List(roles)))
	q.otherGrants(within, roles, functions)
}

// grantsOf narrows a condition on SAKAI_REALM_RL_FN to some roles and permissions.
func grantsOf(within string, roles, functions []int64) string {
	// "+ 0" keeps the server from using an index on ROLE_KEY.
	return fmt.Sprintf("%s AND ROLE_KEY + 0 IN (%s) AND FUNCTION_KEY IN (%s)", within, List(roles), List(functions))
}

// keysOf returns the keys of the wanted names, in no order.
func keysOf[S ~string](names map[int64]string, wanted []S) []int64 {
	var keys []int64
	for k, name := range names {
		if slices.Contains(wanted, S(name)) {
			keys = append(keys, k)
		}
	}
	return keys
}

// grants collects the rows of SAKAI_REALM_RL_FN that meet a condition.
func (q *queries) grants(where string) {
	const progressStep = 1 << 16
	bar := q.Progress.Start("Reading sites", -1)
	defer bar.Done()
	var realm, role, function number
	count := 0
	query := "SELECT REALM_KEY, ROLE_KEY, FUNCTION_KEY FROM " + q.Tables[Grants] + " WHERE " + where
	q.each(query, nil, []any{&realm, &role, &function}, func() error {
		q.collector.addGrant(int64(realm), int64(role), int64(function))
		count++
		if count%progressStep == 0 {
			bar.Add(progressStep)
		}
		return nil
	})
}

// described records which roles have a row in SAKAI_REALM_ROLE_DESC.
func (q *queries) described(where string) {
	if !q.Tables.Has(Descriptions) {
		return
	}
	var realm, role number
	query := "SELECT REALM_KEY, ROLE_KEY FROM " + q.Tables[Descriptions] + " WHERE " + where
	q.each(query, nil, []any{&realm, &role}, func() error {
		if rows := q.collector.realms[int64(realm)]; rows != nil {
			rows.role(int64(role)).described = true
		}
		return nil
	})
}
