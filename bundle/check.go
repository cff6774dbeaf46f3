package bundle

import (
	"maps"
	"slices"
	"strings"
)

// A Route says why a realm takes part in a check.
type Route string

// The routes.
const (
	ViaSite      Route = "site"      // the site's realm, or the template that it copies
	ViaHelper    Route = "helper"    // !site.helper
	ViaAccount   Route = "account"   // an account template
	ViaFolder    Route = "folder"    // the folder or one above it
	ViaGroup     Route = "group"     // the group's template
	ViaSiteCopy  Route = "site-copy" // a site role that the group copied because its template lacks it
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

// A check is the set of realms that Sakai consults for one question. Access is
// given if any of a person's role names has the permission in any of them.
// Both [Bundle.Decide] and [Bundle.Effective] are built on it, so they agree.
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

// Template returns the template that Sakai picks for a type: the typed one if
// it exists, otherwise kind itself, or "" if that is missing too. Kind is
// [SiteTemplate], [GroupTemplate] or [UserTemplate].
func (b *Bundle) Template(kind RealmID, t Type) RealmID {
	for _, id := range [...]RealmID{kind.Typed(t), kind} {
		if _, ok := b.Realms[id]; ok {
			return id
		}
	}
	return ""
}

// workspaceTemplate falls back as a typed site does.
func (b *Bundle) workspaceTemplate() RealmID {
	if _, ok := b.Realms[WorkspaceTemplate]; ok {
		return WorkspaceTemplate
	}
	return b.Template(SiteTemplate, "")
}

func (b *Bundle) siteCheck(site RealmID) check {
	return append(b.layer(site, ViaSite), b.layer(Helper, ViaHelper)...)
}

// accountTemplates add up: a typed one never replaces the base.
func (b *Bundle) accountTemplates(t Type) check {
	base := b.layer(UserTemplate, ViaAccount)
	if t == "" {
		return base
	}
	return append(b.layer(UserTemplate.Typed(t), ViaAccount), base...)
}

// folders returns the realm of a folder and those of the folders above it.
func (b *Bundle) folders(folder RealmID) check {
	var c check
	for path := string(folder); len(path) > 1; {
		c = append(c, b.layer(RealmID(path), ViaFolder)...)
		path = path[:strings.LastIndex(path[:len(path)-1], "/")+1]
	}
	return c
}

// groupCheck returns a new group of a site, as the bundle's release creates it.
func (b *Bundle) groupCheck(site RealmID, t Type) check {
	c := b.layer(b.Template(GroupTemplate, t), ViaGroup)
	if b.Catalog.Release.Legacy() {
		return c
	}
	siteRealm := b.Realms[site]
	copied := maps.Clone(siteRealm.Roles)
	var template Realm
	if len(c) > 0 {
		template = c[0].Realm
		c[0].Roles = maps.Clone(template.Roles)
		maps.DeleteFunc(c[0].Roles, func(name RoleName, _ Role) bool { return !siteRealm.HasRole(name) })
	}
	maps.DeleteFunc(copied, func(name RoleName, _ Role) bool { return !name.Assignable() || template.HasRole(name) })
	if len(copied) > 0 {
		c = append(c, layer{site, ViaSiteCopy, Realm{Roles: copied}})
	}
	return c
}

// memberRoles returns the roles that a person holds in any realm of the check.
func (c check) memberRoles(user Login) []RoleName {
	var roles []RoleName
	for _, l := range c {
		if role, ok := l.Members[user]; ok && !slices.Contains(roles, role) {
			roles = append(roles, role)
		}
	}
	return roles
}

// stored returns every permission that the realms store for the role names.
func (c check) stored(roles []RoleName) Set {
	var s Set
	for _, l := range c {
		for _, name := range roles {
			s = s.Union(l.Roles[name].Permissions)
		}
	}
	return s
}

// grants returns the rows that give p to any of the role names.
func (c check) grants(catalog Catalog, roles []RoleName, p Permission) []Grant {
	var grants []Grant
	for _, l := range c {
		for _, name := range roles {
			for _, giver := range catalog.Givers(l.Roles[name].Permissions, p) {
				grants = append(grants, Grant{l.id, name, giver, l.route})
			}
		}
	}
	return grants
}

func (c check) realmIDs() []RealmID {
	ids := make([]RealmID, len(c))
	for i, l := range c {
		ids[i] = l.id
	}
	return ids
}
