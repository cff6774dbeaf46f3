package lint

import (
	"cmp"
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/policies"
)

// A realmKind is the part that a realm plays in access checks.
type realmKind int

const (
	otherRealm realmKind = iota
	siteRealm            // a site, a site template or the workspace template
	groupRealm
	folderRealm
	accountRealm
	helperRealm
)

func kindOf(id bundle.RealmID) realmKind {
	template, _ := id.Template()
	_, isSite := id.Site()
	_, _, isFolder := id.Folder()
	switch {
	case template == bundle.SiteTemplate || id == bundle.WorkspaceTemplate || isSite:
		return siteRealm
	case template == bundle.GroupTemplate:
		return groupRealm
	case template == bundle.UserTemplate:
		return accountRealm
	case isFolder:
		return folderRealm
	case id == bundle.Helper:
		return helperRealm
	}
	return otherRealm
}

// A row is one stored grant.
type row struct {
	realm      bundle.RealmID
	role       bundle.RoleName
	permission bundle.Permission
}

// A holder is a role of a realm, with what it comes to hold there.
type holder struct {
	realm bundle.RealmID
	kind  realmKind
	role  bundle.RoleName

	// stored is the role's own permissions in the realm. named adds, in a site,
	// what the helper gives to that role name.
	stored, named bundle.Set
	// effective is all that every holder of the role may do there.
	effective bundle.Set
	// consulted are the realms that effective comes from.
	consulted []bundle.RealmID
}

// model caches the views of the bundle that several rules share.
type model struct {
	ids     []bundle.RealmID
	holders []*holder
	granted bundle.Set
	install *bundle.Bundle
	revoked bundle.Set
	needs   map[bundle.Permission][]bundle.Set
}

func (r *run) realmIDs() []bundle.RealmID {
	if r.ids == nil {
		r.ids = slices.Sorted(maps.Keys(r.Realms))
	}
	return r.ids
}

func (r *run) roleNames(id bundle.RealmID) []bundle.RoleName {
	return slices.Sorted(maps.Keys(r.Realms[id].Roles))
}

func (r *run) stored(id bundle.RealmID, role bundle.RoleName) bundle.Set {
	return r.Realms[id].Roles[role].Permissions
}

func (r *run) allGranted() bundle.Set {
	if r.granted == nil {
		r.granted = r.Granted()
	}
	return r.granted
}

// allHolders returns every role of every realm, in sorted order.
func (r *run) allHolders() []*holder {
	if r.holders != nil {
		return r.holders
	}
	for _, id := range r.realmIDs() {
		kind, consulted := kindOf(id), r.consulted(id)
		for _, role := range r.roleNames(id) {
			h := &holder{realm: id, kind: kind, role: role, stored: r.stored(id, role), consulted: consulted}
			h.named = h.stored
			if kind == siteRealm {
				h.named = h.named.Union(r.stored(bundle.Helper, role))
			}
			for _, realm := range consulted {
				for _, name := range role.WithPublic() {
					h.effective = h.effective.Union(r.stored(realm, name))
				}
			}
			h.effective = r.Catalog.WithImplied(h.effective)
			r.holders = append(r.holders, h)
		}
	}
	return r.holders
}

// consulted returns the realms that count along with id, whatever the account's type.
func (r *run) consulted(id bundle.RealmID) []bundle.RealmID {
	switch kindOf(id) {
	case siteRealm, accountRealm:
		return slices.Compact([]bundle.RealmID{id, bundle.UserTemplate, bundle.Helper})
	case folderRealm:
		return r.Consulted(bundle.Context(id))
	case otherRealm, groupRealm, helperRealm:
	}
	return []bundle.RealmID{id}
}

// sources returns the stored rows that give the holder p, its own first.
func (r *run) sources(h *holder, p bundle.Permission) []row {
	var rows []row
	for _, name := range h.role.WithPublic() {
		for _, realm := range h.consulted {
			for _, giver := range r.Catalog.Givers(r.stored(realm, name), p) {
				rows = append(rows, row{realm, name, giver})
			}
		}
	}
	return rows
}

// storedRow returns the row that holds one of the holder's named permissions.
func (r *run) storedRow(h *holder, p bundle.Permission) row {
	for _, realm := range h.consulted {
		if r.stored(realm, h.role).Has(p) {
			return row{realm, h.role, p}
		}
	}
	return r.sources(h, p)[0]
}

// siteTypes returns every site type that the bundle knows, "no type" included if it has a template.
func (r *run) siteTypes() []bundle.Type { return r.Types(bundle.SiteContext) }

// inUse reports whether a permission does anything in the release.
func (r *run) inUse(p bundle.Permission) bool {
	entry, known := r.Catalog.Permissions[p]
	return known && (r.Catalog.Release == "" || entry.Status == bundle.StatusCurrent || entry.Status == bundle.StatusChecked)
}

// stock returns a fresh install of the release, or of the nearest that is built in.
func (r *run) stock() *bundle.Bundle {
	if r.install == nil {
		release := cmp.Or(r.Catalog.Release, policies.Latest())
		if release.Legacy() {
			release = "sakai:2.4"
		}
		var err error
		if r.install, err = policies.Stock(release); err != nil {
			r.install = &bundle.Bundle{} // a caller's own release: nothing is stock
		}
	}
	return r.install
}
