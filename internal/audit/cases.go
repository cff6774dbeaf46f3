package audit

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/sakaidb"
)

// A roleCase is all that bears on the judgement of one role of one realm.
// Most realms are alike, so each case is judged once.
type roleCase struct {
	of       string
	siteType bundle.Type
	// template is the realm of the policy that it is compared with.
	template bundle.RealmID
	role     bundle.RoleName
	// realm is the role in its own realm. For a group, site is the role of that name in the site.
	realm, site setting
}

// A setting is what one realm says about a role.
type setting struct {
	// own, auth and anon are the shapes of the role and of the public roles, or absent.
	own, auth, anon int
	joiner, creator bool
}

const absent = -1

// standIn returns a realm that has the setting, from the roles of a realm that has it.
func (s setting) standIn(role bundle.RoleName, roles map[bundle.RoleName]bundle.Role) bundle.Realm {
	if s.creator {
		return bundle.Realm{Roles: roles, MaintainRole: role}
	}
	return bundle.Realm{Roles: roles, MaintainRole: role + " (another)"}
}

type caseRealms struct {
	// roles holds the role, and those public roles that the realm has. siteRoles is the same for a group's site.
	roles, siteRoles map[bundle.RoleName]bundle.Role
	realms           []bundle.RealmID
}

// siteRoles is the roles of a site or a group. A group has no joiner and no creator.
type siteRoles struct {
	roles           []sakaidb.SiteRole
	joiner, creator bundle.RoleName
}

func rolesOf(realm sakaidb.SiteRealm) siteRoles {
	if realm.IsGroup {
		return siteRoles{roles: realm.Roles}
	}
	return siteRoles{realm.Roles, realm.JoinerRole, bundle.Realm{MaintainRole: realm.MaintainRole}.CreatorRole()}
}

func (s *siteRoles) shape(name bundle.RoleName) int {
	if i := slices.IndexFunc(s.roles, func(role sakaidb.SiteRole) bool { return role.Name == name }); i >= 0 {
		return s.roles[i].Shape
	}
	return absent
}

func (s *siteRoles) setting(name bundle.RoleName) setting {
	return setting{
		own:     s.shape(name),
		auth:    s.shape(bundle.Auth),
		anon:    s.shape(bundle.Anon),
		joiner:  s.joiner == name,
		creator: s.creator == name,
	}
}

// bearingOn returns the roles that a holder of one of them has.
func (s *siteRoles) bearingOn(name bundle.RoleName) map[bundle.RoleName]bundle.Role {
	roles := map[bundle.RoleName]bundle.Role{}
	if s.creator == name {
		roles[name] = bundle.Role{} // Sakai makes a missing maintain role, with no permissions
	}
	for _, role := range s.roles {
		if role.Name == name || role.Name.Public() {
			roles[role.Name] = bundle.Role{Permissions: role.Permissions}
		}
	}
	return roles
}

// file puts each role of a realm, and each that it should have, under its case.
func (a *auditor) file(realm sakaidb.SiteRealm) {
	c := a.classify(realm)
	own := rolesOf(realm)
	site := &siteRoles{}
	if realm.IsGroup {
		site = cmp.Or(a.siteRoles[realm.SiteID], site)
	} else {
		a.keepRoles(realm.SiteID, own)
	}
	fileRole := func(name bundle.RoleName) {
		c.role = name
		c.realm = own.setting(name)
		c.site = site.setting(name)
		if a.cases[c] == nil {
			a.cases[c] = &caseRealms{roles: own.bearingOn(name), siteRoles: site.bearingOn(name)}
		}
		a.cases[c].realms = append(a.cases[c].realms, realm.ID)
	}
	for _, role := range realm.Roles {
		fileRole(role.Name)
	}
	for name := range a.policy.Bundle.Realms[c.template].Roles {
		if own.shape(name) == absent {
			fileRole(name)
		}
	}
	if !realm.IsGroup && own.shape(own.creator) == absent {
		fileRole(own.creator)
	}
}

// classify counts a realm, and returns the part of a case that all its roles share.
func (a *auditor) classify(realm sakaidb.SiteRealm) roleCase {
	b := a.policy.Bundle
	t := realm.TemplateType(a.types)
	var c roleCase
	switch {
	case realm.IsGroup:
		c = roleCase{of: "group", siteType: t, template: a.judgeOfPolicy.Template(bundle.GroupTemplate, t)}
		a.report.Groups++
	case realm.IsWorkspace():
		c = roleCase{of: "workspace", template: a.workspaceTemplate}
		a.report.Workspaces++
	default:
		c = roleCase{of: "site", siteType: t, template: a.judgeOfPolicy.Template(bundle.SiteTemplate, t)}
		a.report.Sites++
	}
	if _, declared := b.Realms[realm.ID]; declared {
		c.template = realm.ID
	}
	return c
}

// keepRoles notes a site's roles for its groups.
func (a *auditor) keepRoles(site bundle.SiteID, s siteRoles) {
	key := []byte(s.joiner + "\x00" + s.creator)
	for _, role := range s.roles {
		key = append(append(key, 0), role.Name...)
		key = strconv.AppendInt(append(key, 0), int64(role.Shape), 10)
	}
	if a.roleLists[string(key)] == nil {
		a.roleLists[string(key)] = new(s)
	}
	a.siteRoles[site] = a.roleLists[string(key)]
}
