package sakaidb

import (
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
)

// A Survey asks for the roles of every site and group, and for whatever its options add.
type Survey struct {
	// If Roles is set, the survey asks only which of Permissions those roles have.
	// A reader may return other roles too, but their permissions may then be incomplete.
	Roles       []bundle.RoleName
	Permissions bundle.Set
	// GrantsOf adds roles of which only those Permissions are read, and not whether they have others.
	GrantsOf []bundle.RoleName

	// Folders adds the realms of the folders in each site's Resources.
	Folders bool
	// Others adds channels, calendars, the accounts' own realms, and all
	// realms of no known kind. With Folders too, no realm is left out.
	Others bool
	// Members adds the active members of each role. A role that a row of
	// SAKAI_REALM_RL_GR names then exists, even if it has no rows of its own.
	Members bool
	// Properties are the names to read from SAKAI_SITE_PROPERTY.
	Properties []string
	// Except has the keys, sorted, of realms that need not be read. A reader may still return them.
	Except []int64
}

// covers reports whether the survey asks for realms of a kind.
func (s *Survey) covers(kind bundle.RealmKind) bool {
	switch kind {
	case bundle.KindSite, bundle.KindGroup:
		return true
	case bundle.KindFolder:
		return s != nil && s.Folders
	default:
		return s != nil && s.Others
	}
}

// mayCover reports whether the survey may ask for a realm, before it is known which sites exist.
func (s *Survey) mayCover(id bundle.RealmID) bool {
	if s == nil {
		return false
	}
	return strings.HasPrefix(string(id), sitePrefix) || s.covers(locate(id, noSites).kind)
}

// A SiteRealm is the surveyed roles of one realm.
type SiteRealm struct {
	Key int64
	ID  bundle.RealmID
	// Kind is KindSite (for workspaces too), KindGroup, KindFolder, KindChannel (for calendars too),
	// KindAccount or KindOther. IsGroup is true for KindGroup.
	Kind    bundle.RealmKind
	IsGroup bool
	// SiteID is spelled as in the realm's id. It is empty for KindAccount and KindOther.
	SiteID bundle.SiteID
	// Name is the id of a group, the path of a folder ("/" for the top one),
	// the name of a channel or calendar, or the internal id of an account.
	Name string
	// Account is set for KindAccount. Its Login is empty if SAKAI_USER_ID_MAP lacks the person.
	Account Account
	// MaintainRole is empty if it is unset.
	MaintainRole bundle.RoleName
	Site
	// Properties has those of [Survey.Properties] that the site has a value for. Do not change it.
	Properties map[string]string
	// Orphan is true if the site has no row in SAKAI_SITE, so that its type is not known.
	Orphan bool
	// Plus is true in a site that Sakai Plus made.
	Plus bool
	// Exact is true if letter case and accents count when the database compares the ids of realms.
	Exact bool
	Roles []SiteRole
}

// A SiteRole is one role of a [SiteRealm].
type SiteRole struct {
	Name        bundle.RoleName
	Permissions bundle.Set
	// Shape numbers the sets of Permissions. Within one State, equal sets have the same number.
	Shape int
	// Others is true if the role has permissions that the survey did not ask about.
	Others    bool
	Described bool
	// Members are the active members of the realm who hold the role. Do not change them.
	Members []Person
}

// HasRows reports whether the role is stored in its realm. If not, it is only named by members.
func (r SiteRole) HasRows() bool { return len(r.Permissions) > 0 || r.Others || r.Described }

// IsCalendar reports whether the realm is that of a calendar. Announcement channels have the same Kind.
func (r SiteRealm) IsCalendar() bool { return strings.HasPrefix(string(r.ID), calendarPrefix) }

// IsWorkspace reports whether the realm is a person's own site.
func (r SiteRealm) IsWorkspace() bool { return strings.HasPrefix(string(r.SiteID), "~") }

// Role returns one of the realm's roles.
func (r SiteRealm) Role(name bundle.RoleName) (SiteRole, bool) {
	i := slices.IndexFunc(r.Roles, func(role SiteRole) bool { return role.Name == name })
	if i < 0 {
		return SiteRole{}, false
	}
	return r.Roles[i], true
}

// TemplateType returns the known type whose template the realm was copied from, or else its site's type.
func (r SiteRealm) TemplateType(known []bundle.Type) bundle.Type {
	switch {
	case r.Plus && !r.IsGroup && slices.Contains(known, PlusType):
		return PlusType
	case r.Exact:
		return r.Type
	}
	return MatchType(known, r.Type)
}
