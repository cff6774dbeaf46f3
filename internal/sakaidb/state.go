package sakaidb

import (
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/text"
)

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

	// Surveyed yields each realm of the survey that is not a policy realm, in the order of their keys.
	Surveyed iter.Seq[SiteRealm]
	// People has the internal id of each [Person] of a survey with Members.
	People []bundle.UserID

	selected           bundle.SiteID
	personOf           map[string]Person
	missingSiteColumns map[string]bool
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
	// If SAKAI_USER_ID_MAP lacks the person, Unmapped is true and Login is the user id.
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
	State      bundle.SiteState
	// Title and Created are empty for NULL, and if the source lacks the column: see [State.HasSiteColumn].
	// Created is CREATEDON as it is stored, like "2024-08-03 08:59:00".
	Title, Created string
}

// An Account is a person whom SAKAI_USER_ID_MAP knows. Type is nil unless SAKAI_USER knows them too.
type Account struct {
	Login bundle.Login
	Type  *bundle.Type
}

// MatchType returns the known type that equals t if letter case and accents are ignored, or else t.
// MySQL usually compares in that way when Sakai looks for a template.
func MatchType(known []bundle.Type, t bundle.Type) bundle.Type {
	if t == "" || slices.Contains(known, t) {
		return t
	}
	folded := text.Fold(string(t))
	isAlike := func(k bundle.Type) bool { return text.Fold(string(k)) == folded }
	if i := slices.IndexFunc(known, isAlike); i >= 0 {
		return known[i]
	}
	return t
}

// Bundle returns the realms that were read in full. It has no catalog yet.
func (s *State) Bundle() *bundle.Bundle {
	b := &bundle.Bundle{
		Realms:  make(map[bundle.RealmID]bundle.Realm, len(s.Realms)),
		Sites:   map[bundle.SiteID]bundle.Site{},
		UserIDs: s.UserIDs,
	}
	for id, rows := range s.Realms {
		realm := bundle.Realm{MaintainRole: rows.MaintainRole, Roles: map[bundle.RoleName]bundle.Role{}}
		for name, role := range rows.Roles {
			stored := bundle.Role{Permissions: role.Permissions}
			if s.Tables.Has(Descriptions) {
				stored.Description = new(role.Described.Text("DESCRIPTION"))
				stored.ProviderOnly = new(role.Described.Text("PROVIDER_ONLY") == "1")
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
		if site, ok := strings.CutPrefix(string(id), sitePrefix); ok {
			s.addSite(b, bundle.SiteID(site))
		}
	}
	return b
}

// addSite adds a site's row to the bundle. It leaves out what no policy states, so that the bundle can be compared
// with a policy: the type and joiner role of Sakai's own sites, and the state of all sites but the selected one.
func (s *State) addSite(b *bundle.Bundle, id bundle.SiteID) {
	row := s.Sites[id]
	if IsPolicyRealm(id.Realm()) {
		row = Site{State: row.State}
	}
	if id != s.selected {
		row.State = bundle.Published
	}
	allDefault := row.Type == "" && row.JoinerRole == "" && row.State == bundle.Published
	if !allDefault {
		b.Sites[id] = bundle.Site{Type: row.Type, JoinerRole: row.JoinerRole, State: row.State}
	}
}

// HasSites reports whether the state holds single sites and their types. It may be called on nil.
func (s *State) HasSites() bool { return s != nil && s.Tables.Has(Sites) }

// Names returns every permission that has a row, granted or not.
func (s *State) Names() bundle.Set { return slices.Sorted(maps.Keys(s.FunctionKeys)) }

// HasSiteColumn reports whether the source has SAKAI_SITE with a column that
// realmc reads, such as "TITLE" or "CREATEDON".
func (s *State) HasSiteColumn(name string) bool {
	return s.Tables.Has(Sites) && !s.missingSiteColumns[name]
}
