package explain

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// Existing is what the existing sites of a database or dump add to its templates.
type Existing struct {
	// Checked counts the realms that were looked at.
	Checked map[sakaidb.Of]int `json:"checked"`
	// Beyond is sorted by permission and kind, and then has the most widespread first.
	Beyond []*Excess `json:"beyond_template"`
}

// An Excess is a permission that realms of one kind give to a role, which lacks it in a new site or group.
type Excess struct {
	excessKey
	// Members counts the distinct people who hold the role as active members of those realms. For a folder, channel
	// or calendar, the members of its site count too. It is nil for a public role, and if members are not known.
	Members *int `json:"members"`
	// Realms is sorted by id.
	Realms []*ExistingRealm `json:"realms"`

	people sakaidb.PersonSet
}

type excessKey struct {
	Permission bundle.Permission `json:"permission"`
	Kind       sakaidb.Of        `json:"kind"`
	SiteType   bundle.Type       `json:"site_type"`
	Role       bundle.RoleName   `json:"role"`
}

// An ExistingRealm is a realm, with what people know it by.
type ExistingRealm struct {
	ID    bundle.RealmID `json:"id"`
	Site  bundle.SiteID  `json:"site,omitempty"`
	Title string         `json:"site_title,omitempty"`
	// Name is the id of a group, the path of a folder, the name of a channel or calendar, or an account's login.
	Name string `json:"name,omitempty"`
}

// findExisting looks through a survey of every realm.
func findExisting(b *bundle.Bundle, state *sakaidb.State, permissions bundle.Set) (*Existing, []string, error) {
	f := &excessFinder{
		stage:    newStage(b, permissions),
		existing: &Existing{Checked: map[sakaidb.Of]int{}, Beyond: []*Excess{}},
		found:    map[excessKey]*Excess{},
	}
	for _, kind := range sakaidb.ReportOrder {
		f.existing.Checked[kind] = 0
	}
	siteRoles := map[bundle.SiteID][]sakaidb.SiteRole{}
	orphans := 0
	for realm := range state.Surveyed {
		if realm.Kind != bundle.KindSite {
			continue
		}
		siteRoles[realm.SiteID] = realm.Roles
		if realm.Orphan {
			orphans++
		}
	}
	for realm := range state.Surveyed {
		if err := f.add(realm, siteRoles[realm.SiteID]); err != nil {
			return nil, nil, err
		}
	}
	f.finish(state.Tables.Has(sakaidb.Members))

	var notes []string
	if orphans > 0 {
		const format = "%s has no row for %s. realmc assumes that a site without a row is published and has no type"
		notes = append(notes, fmt.Sprintf(format, sakaidb.Sites, text.Count(orphans, "site")))
	}
	if !state.Tables.Has(sakaidb.Members) && len(f.found) > 0 {
		notes = append(notes, fmt.Sprintf("The source has no table %s, so no members are counted", sakaidb.Members))
	}
	return f.existing, notes, nil
}

type excessFinder struct {
	stage    *stage
	existing *Existing
	found    map[excessKey]*Excess
}

func (f *excessFinder) add(realm sakaidb.SiteRealm, siteRoles []sakaidb.SiteRole) error {
	kind := realm.Of()
	f.existing.Checked[kind]++
	site := sakaidb.SiteRealm{Roles: siteRoles}
	var named *ExistingRealm
	for _, role := range realm.Roles {
		beyond, err := f.stage.beyondTemplate(realm, site, role)
		if err != nil {
			return fmt.Errorf("cannot judge %s: %w", realm.ID, err)
		}
		if len(beyond) > 0 && named == nil {
			name := cmp.Or(string(realm.Account.Login), realm.Name)
			named = &ExistingRealm{ID: realm.ID, Site: realm.SiteID, Title: realm.Title, Name: name}
		}
		for _, p := range beyond {
			excess := f.excess(excessKey{Permission: p, Kind: kind, SiteType: realm.Type, Role: role.Name})
			excess.Realms = append(excess.Realms, named)
			excess.people.Add(role.Members...)
			if inSite, ok := site.Role(role.Name); ok && kind != sakaidb.OfGroup {
				excess.people.Add(inSite.Members...)
			}
		}
	}
	return nil
}

func (f *excessFinder) excess(key excessKey) *Excess {
	if f.found[key] == nil {
		f.found[key] = &Excess{excessKey: key}
	}
	return f.found[key]
}

func (f *excessFinder) finish(membersKnown bool) {
	for _, excess := range f.found {
		slices.SortFunc(excess.Realms, func(a, b *ExistingRealm) int { return cmp.Compare(a.ID, b.ID) })
		// An account's realm counts in all the sites where that person holds the role.
		if membersKnown && !excess.Role.Public() && excess.Kind != sakaidb.OfAccount {
			excess.Members = new(excess.people.Len())
		}
	}
	f.existing.Beyond = slices.AppendSeq(f.existing.Beyond, maps.Values(f.found))
	slices.SortFunc(f.existing.Beyond, func(a, b *Excess) int {
		return cmp.Or(
			cmp.Compare(a.Permission, b.Permission),
			cmp.Compare(slices.Index(sakaidb.ReportOrder, a.Kind), slices.Index(sakaidb.ReportOrder, b.Kind)),
			cmp.Compare(len(b.Realms), len(a.Realms)),
			cmp.Compare(a.SiteType, b.SiteType),
			cmp.Compare(a.Role, b.Role),
		)
	})
}

// surveyedPermissions returns all that the existing realms grant.
func surveyedPermissions(state *sakaidb.State) bundle.Set {
	var granted bundle.Set
	seen := map[int]bool{}
	for realm := range state.Surveyed {
		for _, role := range realm.Roles {
			if !seen[role.Shape] {
				seen[role.Shape] = true
				granted = granted.Union(role.Permissions)
			}
		}
	}
	return granted
}
