package audit

import (
	"fmt"
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/existing"
	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/sakaidb"
)

// selectedProperties returns the names of the site properties that some blocks select by.
func selectedProperties(blocks []bundle.ExistingSites) []string {
	var names []string
	for _, block := range blocks {
		names = lists.AppendNew(names, slices.Sorted(maps.Keys(block.Properties))...)
	}
	return names
}

// checkSelectors refuses a selector that would pick no site only because the source lacks its data.
func checkSelectors(blocks []bundle.ExistingSites, state *sakaidb.State) error {
	for _, block := range blocks {
		selectsByDate := block.CreatedBefore != "" || block.CreatedAfter != ""
		switch {
		case len(block.Properties) > 0 && !state.Tables.Has(sakaidb.SiteProperties):
			return fmt.Errorf("the existing_sites block %q selects by properties, but the source lacks the table %s",
				block.Name, sakaidb.SiteProperties)
		case selectsByDate && !state.HasSiteColumn("CREATEDON"):
			const format = "the existing_sites block %q selects by date, but the source lacks the column %s.CREATEDON"
			return fmt.Errorf(format, block.Name, sakaidb.Sites)
		}
	}
	return nil
}

// A rulebook says which existing_sites blocks hold in a realm.
type rulebook struct {
	blocks   []bundle.ExistingSites
	matchers []*existing.Matcher
	// applied makes the index show the realms as the blocks would leave them.
	applied bool

	exact bool
	// declared has the policy's realms, under their spelling.
	declared map[string]bool
	// Sites that the same blocks select share one statement.
	statements map[string]*statement
}

// A statement is the blocks that select a site. It is nil if there are none.
type statement struct{ blocks []bundle.ExistingSites }

func newRulebook(policy *bundle.Bundle, state *sakaidb.State, blocks []bundle.ExistingSites) *rulebook {
	b := &rulebook{
		blocks:     blocks,
		exact:      state.Collations.ExactIDs(),
		declared:   map[string]bool{},
		statements: map[string]*statement{},
	}
	for _, block := range blocks {
		b.matchers = append(b.matchers, existing.NewMatcher(block.SiteSelector, b.exact))
	}
	for id := range policy.Realms {
		b.declared[spelling(id, b.exact)] = true
	}
	return b
}

// statementAbout returns the blocks whose selectors match a realm's site.
func (b *rulebook) statementAbout(r sakaidb.SiteRealm) *statement {
	if len(b.blocks) == 0 {
		return nil
	}
	site := existing.Site{ID: r.SiteID, Type: r.Type, Created: r.Created, Properties: r.Properties}
	var selected []int
	for i, matcher := range b.matchers {
		if matcher.Selects(site) {
			selected = append(selected, i)
		}
	}
	if len(selected) == 0 {
		return nil
	}
	key := fmt.Sprint(selected)
	if b.statements[key] == nil {
		s := &statement{}
		for _, i := range selected {
			s.blocks = append(s.blocks, b.blocks[i])
		}
		b.statements[key] = s
	}
	return b.statements[key]
}

// outOfReach says why no block changes a realm, or returns "" if one can.
func (b *rulebook) outOfReach(r *realm) string {
	switch {
	case !r.of.IsSiteRealm() && r.of != sakaidb.OfGroup && r.of != sakaidb.OfFolder:
		return "a block reaches only sites, groups and folders; use Sakai's Realms tool, or a realm block"
	case !existing.MayReach(r.site.id):
		return "a block does not reach Sakai's own sites; use a realm block"
	case r.site.orphan:
		return "the site is not in " + string(sakaidb.Sites) + ", so no block can select it"
	case b.declared[spelling(r.id, b.exact)], b.declared[spelling(r.site.id.Realm(), b.exact)]:
		return "a block does not reach what the policy declares; change it there, and apply the policy"
	}
	return ""
}

func (s *statement) list() []bundle.ExistingSites {
	if s == nil {
		return nil
	}
	return s.blocks
}

// editIn returns what a block states about a role in one kind of realm. Only a site's own realm gets grants.
func editIn(of sakaidb.Of, block bundle.ExistingSites, name bundle.RoleName) bundle.RoleEdit {
	edit := block.Roles[name]
	if !of.IsSiteRealm() {
		edit.Grant = nil
	}
	return edit
}

// permissions returns all that the blocks grant to a role or revoke from it in one kind of realm.
func (s *statement) permissions(of sakaidb.Of, name bundle.RoleName) bundle.Set {
	var all bundle.Set
	for _, block := range s.list() {
		edit := editIn(of, block, name)
		all = all.Union(edit.Grant).Union(edit.Revoke)
	}
	return all
}

// apply returns a realm's roles as the blocks would leave them. A role that the realm lacks is skipped.
func (s *statement) apply(of sakaidb.Of, roles []sakaidb.SiteRole) []sakaidb.SiteRole {
	roles = slices.Clone(roles)
	for _, block := range s.list() {
		for i, role := range roles {
			if _, named := block.Roles[role.Name]; !named || !role.HasRows() {
				continue
			}
			edit := editIn(of, block, role.Name)
			roles[i].Permissions = role.Permissions.Union(edit.Grant).Minus(edit.Revoke)
			roles[i].Shape = unshaped
			roles[i].Described = true
		}
	}
	return roles
}
