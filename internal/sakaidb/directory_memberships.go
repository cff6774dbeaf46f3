package sakaidb

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
)

// A Membership is one person's row of SAKAI_REALM_RL_GR.
type Membership struct {
	Realm bundle.RealmID
	// Kind, Site and Name are those of a [SiteRealm].
	Kind bundle.RealmKind
	Site bundle.SiteID
	Name string

	Role   bundle.RoleName
	Active bool
	// Provided is true if the student system owns the membership.
	Provided bool
}

// Memberships returns a person's memberships, active or not, sorted by realm.
func (d Directory) Memberships(ctx context.Context, user bundle.UserID) ([]Membership, error) {
	byRealmKey := map[string]Membership{}
	roleKeys := map[string]string{}
	err := rowsWith(ctx, d, Members, "USER_ID", []bundle.UserID{user}, func(row Row) error {
		realmKey := string(row[0])
		roleKeys[realmKey] = string(row[2])
		byRealmKey[realmKey] = Membership{
			Active:   string(row[3]) == "1",
			Provided: string(row[4]) == "1",
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	roles, err := d.names(ctx, RoleNames, slices.Collect(maps.Values(roleKeys)))
	if err != nil {
		return nil, err
	}
	realms, err := d.names(ctx, Realms, slices.Collect(maps.Keys(roleKeys)))
	if err != nil {
		return nil, err
	}
	var memberships []Membership
	for realmKey, id := range realms {
		roleKey := roleKeys[realmKey]
		role, known := roles[roleKey]
		if !known {
			return nil, errUnknownRoleKey(bundle.RealmID(id), roleKey)
		}
		m := byRealmKey[realmKey]
		m.Realm = bundle.RealmID(id)
		m.Role = bundle.RoleName(role)
		memberships = append(memberships, m)
	}
	slices.SortFunc(memberships, func(a, b Membership) int { return cmp.Compare(a.Realm, b.Realm) })
	err = d.findSites(ctx, memberships)
	return memberships, err
}

// names maps keys to their names, for a table whose rows start with a key and a name.
func (d Directory) names(ctx context.Context, t Table, keys []string) (map[string]string, error) {
	names := map[string]string{}
	err := rowsWith(ctx, d, t, t.Columns()[0], keys, func(row Row) error {
		names[string(row[0])] = string(row[1])
		return nil
	})
	return names, err
}

// findSites fills in where the realm of each membership belongs.
func (d Directory) findSites(ctx context.Context, memberships []Membership) error {
	var withSlash []bundle.SiteID
	for _, m := range memberships {
		for _, id := range possibleSites(m.Realm) {
			if strings.Contains(string(id), "/") {
				withSlash = append(withSlash, id)
			}
		}
	}
	sites, err := d.Sites(ctx, withSlash)
	exists := func(id bundle.SiteID) bool {
		_, ok := sites[id]
		return ok
	}
	for i := range memberships {
		memberships[i].Locate(exists)
	}
	return err
}

// Locate fills in Kind, Site and Name. exists tells which ids with a "/" are those of sites.
func (m *Membership) Locate(exists func(bundle.SiteID) bool) {
	at := locate(m.Realm, exists)
	m.Kind = at.kind
	m.Site = at.site
	m.Name = at.name
}

// SitesOf returns the sites of some memberships, sorted.
func SitesOf(memberships []Membership) []bundle.SiteID {
	var sites []bundle.SiteID
	for _, m := range memberships {
		if m.Site != "" {
			sites = append(sites, m.Site)
		}
	}
	slices.Sort(sites)
	return slices.Compact(sites)
}
