package sakaidb

import (
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/text"
)

// A Selection says what to read besides the policy realms.
type Selection struct {
	// Realms are read in full. So is Site, with its state, groups, folders, channel and calendar.
	Realms []bundle.RealmID
	Site   bundle.SiteID
	// GroupsOf are sites whose groups are read in full.
	GroupsOf []bundle.SiteID
	// Logins are looked up whether or not they are members.
	Logins []bundle.Login
	// OwnRealms also reads the realm /user/ID of each of Logins.
	OwnRealms bool

	// Survey, if set, also reads the roles of every site and group.
	Survey *Survey
}

// A Survey with Roles asks only about those roles and Permissions. A reader may return more.
type Survey struct {
	Roles       []bundle.RoleName
	Permissions bundle.Set
}

// A State is what was read, with names in the place of keys.
type State struct {
	Realms map[bundle.RealmID]*Realm
	// Sites has the SAKAI_SITE rows of the realms that were read or surveyed.
	Sites map[bundle.SiteID]Site
	// Accounts has the selected logins that exist, under [text.Fold] of the login.
	Accounts map[string]Account
	// UserIDs has the internal id of each login that was read.
	UserIDs map[bundle.Login]bundle.UserID
	// GroupTitles has the groups of the selected site, if the source has SAKAI_SITE_GROUP.
	GroupTitles map[bundle.GroupID]string

	// RoleKeys and FunctionKeys hold every name, in use or not.
	RoleKeys     map[bundle.RoleName]int64
	FunctionKeys map[bundle.Permission]int64
	Tables       Spelling
	Collations   Collations

	// Surveyed yields each site and group realm that is no policy realm, in the order of their keys.
	Surveyed iter.Seq[SiteRealm]
}

// A Realm is all the rows of one realm.
type Realm struct {
	MaintainRole bundle.RoleName
	// Row holds the other columns of SAKAI_REALM, so that a deleted realm can be restored.
	Row      Values
	Roles    map[bundle.RoleName]Role
	Members  []Member
	Attached map[Table][]Values
}

// Values holds columns by name. Nil is NULL.
type Values map[string]*string

// Text returns a column, with "" for NULL.
func (v Values) Text(column string) string {
	if v[column] == nil {
		return ""
	}
	return *v[column]
}

// A Role exists in a realm if it has permissions or a row in SAKAI_REALM_ROLE_DESC.
type Role struct {
	Permissions bundle.Set
	// Described is that row's DESCRIPTION and PROVIDER_ONLY, or nil if there is none.
	Described Values
}

// A Member is a row of SAKAI_REALM_RL_GR.
type Member struct {
	// Login is the user id, if SAKAI_USER_ID_MAP lacks the person: then Unmapped is true.
	Login    bundle.Login
	Unmapped bool
	Role     bundle.RoleName
	// Flags holds ACTIVE and PROVIDED.
	Flags Values
}

// Active reports whether the membership counts.
func (m Member) Active() bool { return m.Flags.Text("ACTIVE") == "1" }

// Provided reports whether the student system owns the membership.
func (m Member) Provided() bool { return m.Flags.Text("PROVIDED") == "1" }

// A Site is a row of SAKAI_SITE. JoinerRole is set only if the site can be joined.
type Site struct {
	Type       bundle.Type
	JoinerRole bundle.RoleName
	// State is read for the selected site alone.
	State bundle.SiteState
}

// An Account is a person whom SAKAI_USER_ID_MAP knows. Type is nil unless SAKAI_USER knows them too.
type Account struct {
	Login bundle.Login
	Type  *bundle.Type
}

// A SiteRealm is the surveyed roles of a site, a workspace or a group.
type SiteRealm struct {
	Key     int64
	ID      bundle.RealmID
	SiteID  bundle.SiteID
	IsGroup bool
	// MaintainRole is empty if it is unset.
	MaintainRole bundle.RoleName
	Site
	// Orphan is true if the site has no row in SAKAI_SITE, so that its type is not known.
	Orphan bool
	// Plus is true in a site that Sakai Plus made.
	Plus bool
	// Exact is true if the database tells a type from another that differs only in letter case or accents.
	Exact bool
	Roles []SiteRole
}

// A SiteRole is one role of a [SiteRealm].
type SiteRole struct {
	Name        bundle.RoleName
	Permissions bundle.Set
	// Shape is equal for equal Permissions within one State.
	Shape int
	// Others is true if the role has permissions that the survey did not ask about.
	Others    bool
	Described bool
}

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

// MatchType returns the known type whose template MySQL usually finds for the type t, or else t.
func MatchType(known []bundle.Type, t bundle.Type) bundle.Type {
	if t == "" || slices.Contains(known, t) {
		return t
	}
	folded := text.Fold(string(t))
	if i := slices.IndexFunc(known, func(k bundle.Type) bool { return text.Fold(string(k)) == folded }); i >= 0 {
		return known[i]
	}
	return t
}

// Bundle returns the realms that were read in full. It has no catalog yet.
func (s *State) Bundle() *bundle.Bundle {
	b := &bundle.Bundle{Realms: make(map[bundle.RealmID]bundle.Realm, len(s.Realms)), Sites: map[bundle.SiteID]bundle.Site{}}
	b.UserIDs = s.UserIDs
	for id, rows := range s.Realms {
		realm := bundle.Realm{MaintainRole: rows.MaintainRole, Roles: map[bundle.RoleName]bundle.Role{}}
		for name, role := range rows.Roles {
			stored := bundle.Role{Permissions: role.Permissions}
			if s.Tables.Has(Descriptions) {
				stored.Description, stored.ProviderOnly = new(role.Described.Text("DESCRIPTION")), new(role.Described.Text("PROVIDER_ONLY") == "1")
			}
			realm.Roles[name] = stored
		}
		if s.Tables.Has(Members) {
			realm.Members = map[bundle.Login]bundle.RoleName{}
		}
		for _, m := range rows.Members {
			if m.Active() {
				realm.Members[m.Login] = m.Role
			}
		}
		b.Realms[id] = realm
		if site, ok := id.Site(); ok {
			s.addSite(b, site)
		}
	}
	return b
}

// addSite leaves out the type and joiner role of Sakai's own sites, which no policy states.
func (s *State) addSite(b *bundle.Bundle, id bundle.SiteID) {
	site := s.Sites[id]
	if IsPolicyRealm(id.Realm()) {
		site = Site{State: site.State}
	}
	if site != (Site{}) {
		b.Sites[id] = bundle.Site{Type: site.Type, JoinerRole: site.JoinerRole, State: site.State}
	}
}

// Names returns every permission that has a row, granted or not.
func (s *State) Names() bundle.Set { return slices.Sorted(maps.Keys(s.FunctionKeys)) }
