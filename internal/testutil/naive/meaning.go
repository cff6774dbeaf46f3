package naive

import (
	"path"
	"slices"
	"strings"
)

// Realm returns the realm with an id, or nil.
func (p *Policy) Realm(id string) *Realm {
	for _, r := range p.Realms {
		if r.ID == id {
			return r
		}
	}
	return nil
}

func (p *Policy) template(kind, t string) *Realm {
	if r := p.Realm(kind + "." + t); r != nil {
		return r
	}
	return p.Realm(kind)
}

func find(roles []*Role, name string) *Role {
	for _, role := range roles {
		if role.Name == name {
			return role
		}
	}
	return nil
}

func (r *Realm) inherits(name string) bool {
	return r.Parent.hasRole(name) && !slices.Contains(r.Drop, name)
}

func (r *Realm) hasRole(name string) bool {
	return r != nil && (find(r.Roles, name) != nil || r.inherits(name))
}

// RoleNames returns the roles that a realm has.
func (r *Realm) RoleNames() []string {
	return slices.DeleteFunc(slices.Clone(Roles), func(name string) bool { return !r.hasRole(name) })
}

// Maintainer returns the stored maintain role.
func (r *Realm) Maintainer() string {
	if r.MaintainRole == "" && r.Parent != nil {
		return r.Parent.Maintainer()
	}
	return r.MaintainRole
}

func matches(patterns []string, permission string) bool {
	return slices.ContainsFunc(patterns, func(pattern string) bool { ok, _ := path.Match(pattern, permission); return ok })
}

// Stores reports whether a role ends up with a row for the permission.
func (p *Policy) Stores(ref Ref, permission string) bool {
	realm, role := ref.Realm, find(p.Shared, ref.Name)
	if realm != nil {
		role = find(realm.Roles, ref.Name)
	}
	if role == nil {
		role = &Role{}
	}
	has := realm != nil && realm.inherits(ref.Name) && p.Stores(Ref{realm.Parent, ref.Name}, permission)
	for _, parent := range role.Extends {
		has = has || p.Stores(parent, permission)
	}
	if role.Only != nil && !matches(role.Only, permission) || realm != nil && realm.Only != nil && !matches(realm.Only, permission) {
		has = false
	}
	has = has || matches(role.Grant, permission)
	for _, g := range p.Grants {
		has = has || slices.Contains(g.To, ref) && matches(g.Permissions, permission)
	}
	return has && !matches(role.Revoke, permission)
}

// gives is Sakai's query: any of the role names, in any of the realms.
func (p *Policy) gives(realms []*Realm, roles []string, permission string) bool {
	givers := []string{permission}
	if p.Legacy && permission == "asn.grade" {
		givers = append(givers, "asn.new")
	} else if !p.Legacy && permission == "content.revise.own" {
		givers = append(givers, "content.revise.any")
	}
	for _, realm := range realms {
		for _, role := range roles {
			for _, giver := range givers {
				if realm.hasRole(role) && p.Stores(Ref{realm, role}, giver) {
					return true
				}
			}
		}
	}
	return false
}

// A Question is asked in Place: "site", "group", "workspace" or "account".
// Role ".anon" is someone who is not signed in, and "" is a non-member.
type Question struct {
	Permission, Role, User, UserType string
	Place, Site, SiteType, Folder    string
}

// SiteRealm returns the realm that stands for the question's site.
func (p *Policy) SiteRealm(q Question) *Realm {
	switch {
	case q.Place == "account":
		return nil
	case q.Place == "workspace" && p.Realm("!site.user") != nil:
		return p.Realm("!site.user")
	case q.Site != "":
		return p.Realm("/site/" + q.Site)
	}
	return p.template("!site.template", q.SiteType)
}

func (q Question) roles(realms ...*Realm) []string {
	if q.Role == ".anon" {
		return []string{".anon"}
	}
	roles := []string{q.Role, ".auth", ".anon"}
	for _, realm := range realms {
		if realm != nil && realm.Members[q.User] != "" {
			roles = append(roles, realm.Members[q.User])
		}
	}
	return roles
}

// Superuser reports whether the person may do anything.
func (p *Policy) Superuser(q Question) bool {
	admin := p.Realm("/site/!admin")
	return q.Role != ".anon" && p.gives([]*Realm{admin}, Question{User: q.User}.roles(admin), "site.upd")
}

// Allowed answers a question.
func (p *Policy) Allowed(q Question) bool {
	site := p.SiteRealm(q)
	realms := []*Realm{site, p.Realm("!site.helper")}
	if q.Folder == "" {
		realms = append(realms, p.Realm("!user.template"), p.Realm("!user.template."+q.UserType))
	}
	for _, r := range p.Realms {
		if q.Folder != "" && strings.HasPrefix(r.ID, "/content/") && strings.HasPrefix("/content/group/"+q.Site+"/"+q.Folder+"/", r.ID) {
			realms = append(realms, r)
		}
	}
	if p.Superuser(q) {
		return true
	}
	tool, _, _ := strings.Cut(q.Permission, ".")
	if q.Place != "group" || p.gives(realms, q.roles(realms...), tool+".all.groups") {
		return p.gives(realms, q.roles(realms...), q.Permission)
	}

	if q.Site != "" {
		q.SiteType = "course"
	}
	group := p.template("!group.template", q.SiteType)
	for _, role := range q.roles(site, group) {
		from := group
		if !p.Legacy && !site.hasRole(role) {
			continue
		} else if !p.Legacy && !group.hasRole(role) && !strings.HasPrefix(role, ".") {
			from = site
		}
		if p.gives([]*Realm{from}, []string{role}, q.Permission) {
			return true
		}
	}
	return false
}
