package bundle

import (
	"slices"

	"github.com/realmc/realmc/internal/lists"
)

// A Route says why a realm takes part in a check.
type Route string

// The routes.
const (
	ViaSite      Route = "site"      // the site's realm, or the template that it copies
	ViaHelper    Route = "helper"    // !site.helper
	ViaAccount   Route = "account"   // an account template, or the account's own realm
	ViaFolder    Route = "folder"    // the folder or one above it
	ViaChannel   Route = "channel"   // the site's announcement channel or calendar
	ViaGroup     Route = "group"     // the group's realm, or the template that it copies
	ViaSiteCopy  Route = "site-copy" // a site role that the group copied because its template lacks it
	ViaRealm     Route = "realm"     // the realm that the question names
	ViaSuperuser Route = "superuser" // site.upd in /site/!admin
)

// A Grant is one stored row that gives access.
type Grant struct {
	Realm RealmID  `json:"realm"`
	Role  RoleName `json:"role"`

	// Permission is the one asked about, or one that implies it.
	Permission Permission `json:"permission"`
	Route      Route      `json:"route"`
}

// A check is a set of realms that Sakai consults together.
type check []layer

type layer struct {
	id    RealmID
	route Route
	Realm
}

// layer returns a check of one realm, or an empty check if the bundle lacks it.
func (b *Bundle) layer(id RealmID, route Route) check {
	realm, ok := b.Realms[id]
	if !ok {
		return nil
	}
	return check{{id, route, realm}}
}

func (c check) realmIDs() []RealmID {
	ids := make([]RealmID, len(c))
	for i, l := range c {
		ids[i] = l.id
	}
	return ids
}

func (c check) hasRole(name RoleName) bool {
	return slices.ContainsFunc(c, func(l layer) bool { return l.HasRole(name) })
}

// withMemberships adds the roles that a person holds in any realm of the check.
func (c check) withMemberships(roles []RoleName, user Login) []RoleName {
	for _, l := range c {
		if role, ok := l.Members[user]; ok {
			roles = lists.AppendNew(roles, role)
		}
	}
	return roles
}

// A lookup is one query of Sakai's: access is given if any of the role names
// has the permission in any realm of the check. Every answer of this package is
// made of lookups.
type lookup struct {
	judge *Judge
	check check
	// roles has the most specific name first.
	roles []RoleName

	// held is all that the lookup allows, once loaded is true.
	held   Set
	loaded bool
}

// permissions returns all that the lookup allows.
func (l *lookup) permissions() Set {
	if !l.loaded {
		for _, realm := range l.check {
			for _, name := range l.roles {
				l.held = l.held.Union(realm.Roles[name].Permissions)
			}
		}
		l.held = l.judge.withImplied(l.held)
		l.loaded = true
	}
	return l.held
}

// grants returns the rows that give p.
func (l *lookup) grants(p Permission) []Grant {
	var grants []Grant
	for _, realm := range l.check {
		for _, name := range l.roles {
			stored := realm.Roles[name].Permissions
			if len(stored) == 0 {
				continue
			}
			for _, giver := range l.judge.givers(stored, p) {
				grants = append(grants, Grant{realm.id, name, giver, realm.route})
			}
		}
	}
	return grants
}
