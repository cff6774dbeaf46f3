package bundle

import "strings"

// IsLearner reports whether a role of a realm is one that students or strangers
// come to hold: it has section.role.student, or it is the site's joiner role.
// For a group or a folder, the role of that name in the site counts too.
func (b *Bundle) IsLearner(id RealmID, role RoleName) bool {
	const student Permission = "section.role.student"
	if !role.Assignable() {
		return false
	}
	if b.Realms[id].Roles[role].Permissions.Has(student) {
		return true
	}
	if site, _, ok := id.Folder(); ok {
		return b.IsLearner(site.Realm(), role)
	}
	if site, _, ok := strings.Cut(string(id), "/group/"); ok && strings.HasPrefix(site, sitePrefix) {
		return b.IsLearner(RealmID(site), role)
	}
	kind, t := id.Template()
	if kind == GroupTemplate && t != "" {
		return b.IsLearner(b.Template(SiteTemplate, t), role)
	}
	if kind == GroupTemplate {
		// The default also serves the types that have no group template of their own.
		for site := range b.Realms {
			if k, t := site.Template(); k == SiteTemplate && b.Template(GroupTemplate, t) == id && b.IsLearner(site, role) {
				return true
			}
		}
		return false
	}
	if site, ok := id.Site(); ok && b.Sites[site].JoinerRole == role {
		return true
	}
	return b.Realms[id].HasRole(role) && b.Realms[Helper].Roles[role].Permissions.Has(student)
}
