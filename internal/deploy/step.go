package deploy

import (
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/mapkeys"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// A Step changes one row of a realm, or the grants of one of its roles. It holds
// names and no keys, and both states, so that it can be checked and reversed.
type Step struct {
	Table sakaidb.Table   `json:"table"`
	Realm bundle.RealmID  `json:"realm"`
	Role  bundle.RoleName `json:"role,omitempty"`
	// Key is the rest of the row's key: a member's login, a property's name and the like.
	Key string `json:"key,omitempty"`
	// ByID is true if Key is a user id and not a login.
	ByID bool `json:"by_id,omitempty"`

	// Before and After hold the other columns, with role names for role keys. Nil is no row.
	Before sakaidb.Values `json:"before,omitzero"`
	After  sakaidb.Values `json:"after,omitzero"`
	// Unsure is true if the source could not show whether there is a blank row of role description.
	Unsure bool `json:"unsure,omitempty"`

	// Add, Remove and Keep are for grants. Comes and Goes are true if the role does.
	Add    bundle.Set `json:"add,omitempty"`
	Remove bundle.Set `json:"remove,omitempty"`
	Keep   bundle.Set `json:"keep,omitempty"`
	Comes  bool       `json:"comes,omitempty"`
	Goes   bool       `json:"goes,omitempty"`
}

// roleColumns hold a role's key in the database, and its name in a step.
var roleColumns = []string{"MAINTAIN_ROLE", "ROLE_KEY"}

// reverse returns the steps that take the given ones back.
func reverse(steps []Step) []Step {
	reversed := make([]Step, len(steps))
	for i, s := range steps {
		s.Before, s.After, s.Add, s.Remove, s.Comes, s.Goes = s.After, s.Before, s.Remove, s.Add, s.Goes, s.Comes
		reversed[len(steps)-1-i] = s
	}
	return reversed
}

func countRows(steps []Step) Rows {
	var rows Rows
	for _, s := range steps {
		rows.Added, rows.Removed = rows.Added+len(s.Add), rows.Removed+len(s.Remove)
		switch {
		case s.Before != nil && s.After != nil:
			rows.Changed++
		case s.After != nil:
			rows.Added++
		case s.Before != nil:
			rows.Removed++
		}
	}
	return rows
}

// label names what a step is about.
func (s Step) label() string {
	switch s.Table {
	case sakaidb.Realms:
		return "the realm " + string(s.Realm)
	case sakaidb.Grants:
		return "the permissions of " + string(s.Role) + " in " + string(s.Realm)
	case sakaidb.Descriptions:
		return "the description of " + string(s.Role) + " in " + string(s.Realm)
	case sakaidb.Members:
		return "the member " + s.Key + " of " + string(s.Realm)
	default:
		return "the row " + s.Key + " of " + string(s.Realm) + " in " + string(s.Table)
	}
}

func nullable[S ~string](s S) *string {
	if s == "" {
		return nil
	}
	return new(string(s))
}

// now stands for the current time in a date column.
const now = ""

func newRealmRow() sakaidb.Values {
	return sakaidb.Values{"CREATEDBY": new("admin"), "MODIFIEDBY": new("admin"), "CREATEDON": new(now), "MODIFIEDON": new(now)}
}

func ownMembership() sakaidb.Values { return sakaidb.Values{"ACTIVE": new("1"), "PROVIDED": new("0")} }

func with(values sakaidb.Values, column string, value *string) sakaidb.Values {
	return mergeKeys(values, sakaidb.Values{column: value})
}

// describe returns a row of role description with what the role states written over old.
func describe(old sakaidb.Values, role bundle.Role) sakaidb.Values {
	row := mergeKeys(sakaidb.Values{"DESCRIPTION": nil, "PROVIDER_ONLY": new("0")}, old)
	if role.Description != nil && *role.Description != old.Text("DESCRIPTION") {
		row["DESCRIPTION"] = nullable(*role.Description)
	}
	if role.ProviderOnly != nil && *role.ProviderOnly != (old.Text("PROVIDER_ONLY") == "1") {
		row["PROVIDER_ONLY"] = new(map[bool]string{true: "1", false: "0"}[*role.ProviderOnly])
	}
	return row
}

func isBlank(described sakaidb.Values) bool {
	return described.Text("DESCRIPTION") == "" && described.Text("PROVIDER_ONLY") != "1"
}

func sameRow(a, b sakaidb.Values) bool {
	return (a == nil) == (b == nil) && maps.EqualFunc(a, b, func(x, y *string) bool { return x == y || x != nil && y != nil && *x == *y })
}

func (p *planner) addRow(s Step) {
	if !sameRow(s.Before, s.After) {
		p.Steps = append(p.Steps, s)
	}
}

// realmSteps makes a realm first and deletes it last, as its other rows refer to it.
func (p *planner) realmSteps(id bundle.RealmID, want *bundle.Bundle) {
	realm, stays := want.Realms[id]
	rows := p.rows.Realms[id]
	own := Step{Table: sakaidb.Realms, Realm: id, After: sakaidb.Values{"MAINTAIN_ROLE": nullable(realm.MaintainRole)}}
	switch {
	case rows == nil:
		rows, own.After = &sakaidb.Realm{}, mergeKeys(newRealmRow(), own.After)
		p.addRow(own)
	case stays:
		own.Before = sakaidb.Values{"MAINTAIN_ROLE": nullable(rows.MaintainRole)}
		p.addRow(own)
	}
	holders := p.memberSteps(id, rows, realm, stays)
	for _, name := range mapkeys.Union(rows.Roles, realm.Roles) {
		if !realm.HasRole(name) && len(holders[name]) > 0 {
			p.block("the role %s cannot be removed from %s, as it is held by %s: give them another role first", name, id, text.Some(holders[name], 5))
		}
		p.roleSteps(id, name, rows, realm)
	}
	if stays {
		return
	}
	for _, t := range sakaidb.Attached {
		for _, row := range rows.Attached[t] {
			before, keyColumn := maps.Clone(row), t.Columns()[1]
			delete(before, keyColumn)
			p.addRow(Step{Table: t, Realm: id, Key: row.Text(keyColumn), Before: before})
		}
	}
	p.addRow(Step{Table: sakaidb.Realms, Realm: id, Before: with(rows.Row, "MAINTAIN_ROLE", nullable(rows.MaintainRole))})
}

// memberSteps returns who will hold each role of those who are members now.
func (p *planner) memberSteps(id bundle.RealmID, rows *sakaidb.Realm, realm bundle.Realm, stays bool) map[bundle.RoleName][]bundle.Login {
	holders, present := map[bundle.RoleName][]bundle.Login{}, map[bundle.Login]bool{}
	for _, m := range rows.Members {
		present[m.Login] = true
		role := m.Role
		if m.Active() && !m.Provided() && (realm.Members != nil || !stays) {
			s := Step{Table: sakaidb.Members, Realm: id, Key: string(m.Login), ByID: m.Unmapped, Before: with(m.Flags, "ROLE_KEY", nullable(m.Role))}
			if role = realm.Members[m.Login]; role != "" {
				s.After = with(m.Flags, "ROLE_KEY", nullable(role))
			}
			p.addRow(s)
		}
		holders[role] = append(holders[role], m.Login)
	}
	for _, login := range slices.Sorted(maps.Keys(realm.Members)) {
		if !present[login] {
			// The built-in superusers' logins are their ids, in every installation.
			p.addRow(Step{Table: sakaidb.Members, Realm: id, Key: string(login), ByID: login.BuiltInSuperuser(), After: with(ownMembership(), "ROLE_KEY", nullable(realm.Members[login]))})
		}
	}
	return holders
}

func (p *planner) roleSteps(id bundle.RealmID, name bundle.RoleName, rows *sakaidb.Realm, realm bundle.Realm) {
	old, existed := rows.Roles[name]
	role, stays := realm.Roles[name]
	grants := Step{
		Table: sakaidb.Grants, Realm: id, Role: name, Comes: !existed, Goes: !stays,
		Add: role.Permissions.Minus(old.Permissions), Remove: old.Permissions.Minus(role.Permissions), Keep: role.Permissions.Intersect(old.Permissions),
	}
	changes := len(grants.Add)+len(grants.Remove) > 0 || existed != stays
	if changes {
		p.Steps = append(p.Steps, grants)
	}
	// A role with no permissions exists only through its description's row.
	needsRow := stays && changes && len(role.Permissions) == 0
	if !p.tables.Has(sakaidb.Descriptions) {
		if needsRow {
			p.block("the role %s of %s has no permissions, and without the table %s it cannot be stored", name, id, sakaidb.Descriptions)
		}
		return
	}
	s := Step{Table: sakaidb.Descriptions, Realm: id, Role: name, Before: old.Described}
	if after := describe(old.Described, role); stays && (old.Described != nil || needsRow || !isBlank(after)) {
		s.After = after
	}
	if s.Unsure = existed && !p.rows.Tables.Has(sakaidb.Descriptions) && isBlank(s.Before); s.Unsure && !stays {
		s.Before = describe(nil, bundle.Role{})
	}
	p.addRow(s)
}
