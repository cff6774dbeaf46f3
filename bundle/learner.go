package bundle

import (
	"maps"
	"slices"

	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/text"
)

// Learners knows the roles that students or strangers come to hold.
//
// A role is marked as a learner where it has section.role.student or is a site's
// joiner role. Sakai matches roles by name, and so does the student system that
// enrols people. So a name that is marked anywhere is a learner everywhere.
type Learners struct {
	bundles []*Bundle
	// names is keyed as MySQL compares: it keeps one row for "Student" and "student".
	names map[string]RoleName
}

// LearnersOf returns the learners of some bundles, such as a policy and those that it extends.
func LearnersOf(bundles ...*Bundle) *Learners {
	l := &Learners{bundles: bundles, names: map[string]RoleName{}}
	add := func(name RoleName) {
		key := text.Fold(string(name))
		if name == "" || !name.Assignable() {
			return
		}
		if known, ok := l.names[key]; !ok || name < known {
			l.names[key] = name
		}
	}
	for _, b := range bundles {
		judge := NewJudge(b)
		for _, realm := range b.Realms {
			for name, role := range realm.Roles {
				if len(judge.givers(role.Permissions, SectionStudent)) > 0 {
					add(name)
				}
			}
		}
		for _, site := range b.Sites {
			add(site.JoinerRole)
		}
		for _, block := range b.ExistingSites {
			for name, edit := range block.Roles {
				if len(judge.givers(edit.Grant, SectionStudent)) > 0 {
					add(name)
				}
			}
		}
	}
	return l
}

// Has reports whether the name is marked as a learner anywhere.
func (l *Learners) Has(role RoleName) bool {
	_, ok := l.names[text.Fold(string(role))]
	return ok
}

// Names returns the names that are marked anywhere, sorted.
// For realmc's own use.
func (l *Learners) Names() []RoleName { return slices.Sorted(maps.Values(l.names)) }

// In reports whether a role of one realm of b is a learner. It is stricter than
// [Learners.Has]: a role that only shares a learner's name is staff where it is
// the maintain role, or has section.role.instructor or section.role.ta.
func (l *Learners) In(b *Bundle, id RealmID, role RoleName) bool {
	if role == "" || !role.Assignable() {
		return false
	}
	if b.marksLearner(id, role) {
		return true
	}
	if !l.Has(role) {
		return false
	}
	markedHere := func(other *Bundle) bool { return other.marksLearner(id, role) }
	return slices.ContainsFunc(l.bundles, markedHere) || !b.marksStaff(id, role)
}

// IsLearner is [Learners.In] for the bundle's own learners.
func (b *Bundle) IsLearner(id RealmID, role RoleName) bool { return LearnersOf(b).In(b, id, role) }

// IsPublic reports whether people hold a role of a realm without being made members.
func (b *Bundle) IsPublic(id RealmID, role RoleName) bool {
	isPublicRealm := id == RoleTemplate || id == publicView && b.Catalog.Release.Legacy()
	return isPublicRealm || !role.Assignable()
}

func (b *Bundle) marksLearner(id RealmID, role RoleName) bool {
	return slices.ContainsFunc(b.withSites(id), func(id RealmID) bool {
		site, _ := id.Site()
		return b.holdsByName(id, role, SectionStudent) || b.Sites[site].JoinerRole == role
	})
}

func (b *Bundle) marksStaff(id RealmID, role RoleName) bool {
	return slices.ContainsFunc(b.withSites(id), func(id RealmID) bool {
		realm := b.Realms[id]
		isMaintainRole := realm.HasRole(role) && realm.CreatorRole() == role
		return isMaintainRole || b.holdsByName(id, role, sectionInstructor) || b.holdsByName(id, role, sectionAssistant)
	})
}

// holdsByName reports whether a realm gives p to one of its roles, with what the helper adds in a site.
func (b *Bundle) holdsByName(id RealmID, name RoleName, p Permission) bool {
	role, exists := b.Realms[id].Roles[name]
	if role.Permissions.Has(p) {
		return true
	}
	return exists && b.Realms[Helper].Roles[name].Permissions.Has(p) && id.Kind() == KindSite
}

// withSites returns a realm, and the sites or site templates from which its members bring their roles.
func (b *Bundle) withSites(id RealmID) []RealmID {
	if site, ok := id.Owner(); ok {
		return lists.AppendNew([]RealmID{id}, site.Realm())
	}
	ids := []RealmID{id}
	kind, t := id.Template()
	if kind != GroupTemplate {
		return ids
	}
	if t != "" {
		return append(ids, b.Template(SiteTemplate, t))
	}
	// The default also serves the types that have no group template of their own.
	for site := range b.Realms {
		if kind, t := site.Template(); kind == SiteTemplate && b.Template(GroupTemplate, t) == id {
			ids = append(ids, site)
		}
	}
	return ids
}
