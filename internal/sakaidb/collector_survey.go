package sakaidb

import (
	"cmp"
	"strings"
	"sync"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/text"
)

// surveyed implements [State.Surveyed].
func (c *Collector) surveyed(shapes *shapes, yield func(SiteRealm) bool) {
	exact := c.collations.ExactIDs()
	find := c.siteFinder(exact)
	// locate asks only about ids with a "/". Most installations have none, which saves the search.
	anySlash := false
	for id := range c.sites {
		anySlash = anySlash || strings.Contains(string(id), "/")
	}
	exists := func(id bundle.SiteID) bool {
		if !anySlash {
			return false
		}
		_, known := find(id)
		return known
	}
	for _, k := range c.keysWhere(func(r *realmRows) bool { return !IsPolicyRealm(r.id) }) {
		rows := c.realms[k]
		at := locate(rows.id, exists)
		if !c.Survey.covers(at.kind) {
			continue
		}
		r := SiteRealm{
			Key:          k,
			ID:           rows.id,
			Kind:         at.kind,
			IsGroup:      at.kind == bundle.KindGroup,
			SiteID:       at.site,
			Name:         at.name,
			MaintainRole: bundle.RoleName(c.roles[rows.maintain]),
			Exact:        exact,
			Roles:        c.siteRoles(rows, shapes),
		}
		if at.site != "" {
			stored, known := find(at.site)
			r.Site = c.sites[stored]
			r.Properties = c.siteProperties[stored]
			r.Orphan = !known
			r.Plus = c.plusSites[stored] || c.plusSites[at.site]
		}
		if at.kind == bundle.KindAccount {
			r.Account = c.account(at.name)
		}
		if !yield(r) {
			return
		}
	}
}

// siteFinder returns a function that gives a site's id as SAKAI_SITE spells it.
// Unless exact is true, it ignores letter case and accents, as MySQL does when it looks for a site's realm.
func (c *Collector) siteFinder(exact bool) func(bundle.SiteID) (bundle.SiteID, bool) {
	folded := sync.OnceValue(func() map[string]bundle.SiteID {
		ids := make(map[string]bundle.SiteID, len(c.sites))
		for id := range c.sites {
			ids[text.Fold(string(id))] = id
		}
		return ids
	})
	return func(id bundle.SiteID) (bundle.SiteID, bool) {
		if _, known := c.sites[id]; known || exact {
			return id, known
		}
		stored, known := folded()[text.Fold(string(id))]
		return cmp.Or(stored, id), known
	}
}

func (c *Collector) siteRoles(rows *realmRows, shapes *shapes) []SiteRole {
	roles := make([]SiteRole, len(rows.roles))
	for i, role := range rows.roles {
		shape := shapes.of(role.bits)
		roles[i] = SiteRole{
			Name:        bundle.RoleName(c.roles[role.key]),
			Permissions: shapes.sets[shape],
			Shape:       shape,
			Others:      role.others,
			Described:   role.described,
		}
		if i < len(rows.members) {
			roles[i].Members = rows.members[i]
		}
	}
	return roles
}
