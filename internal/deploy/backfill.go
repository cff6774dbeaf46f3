package deploy

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// A Backfill carries changes of templates into the realms that were copied from them.
type Backfill struct {
	Classes []*Class `json:"classes"`
	// Types are the types that have a template on either side. Any other falls back.
	Types     []bundle.Type `json:"types"`
	SkipSites []string      `json:"skip_sites"`
	// Own are the sites and groups that the policy states itself.
	Own []bundle.RealmID `json:"own"`

	// Counts is nil until the sites have been looked at.
	Counts *Counts `json:"-"`
	skip   []*regexp.Regexp
	own    map[string]bool
}

// A Kind is a sort of realm that is copied from a template.
type Kind string

// The kinds.
const (
	Site      Kind = "site"
	Group     Kind = "group"
	Workspace Kind = "workspace"
)

// A Class is the realms of one kind and type. The empty type is all those that are not among [Backfill.Types].
type Class struct {
	Kind  Kind        `json:"kind"`
	Type  bundle.Type `json:"type,omitempty"`
	Moves []*Move     `json:"moves"`
}

// A Move is the change to one role of a template.
type Move struct {
	Role   bundle.RoleName `json:"role"`
	Add    bundle.Set      `json:"add"`
	Remove bundle.Set      `json:"remove"`
	// New, for a role that the template gains, is its row of role description.
	New sakaidb.Values `json:"new,omitzero"`
}

// Carries reports whether there is a change of a template to carry. It may be called on nil.
func (b *Backfill) Carries() bool { return b != nil && len(b.Classes) > 0 }

func (b *Backfill) idle() bool {
	return !b.Carries() || b.Counts != nil && b.Counts.Rows == Rows{}
}

// moves yields every move. It may be called on nil.
func (b *Backfill) moves(yield func(*Move) bool) {
	if b == nil {
		return
	}
	for _, class := range b.Classes {
		for _, move := range class.Moves {
			if !yield(move) {
				return
			}
		}
	}
}

// Describe names the realms of a class, in the plural.
func (b *Backfill) Describe(c *Class) string {
	sites := string(c.Type) + " sites"
	if c.Type == "" && len(b.Types) > 0 {
		sites = "sites of any type but " + text.And(b.Types)
	}
	return strings.TrimSpace(map[Kind]string{Site: sites, Group: "groups of " + strings.TrimSpace(sites), Workspace: "workspaces"}[c.Kind])
}

func (p *planner) planBackfill(since, want *bundle.Bundle) {
	b := &Backfill{Classes: []*Class{}, SkipSites: p.options.SkipSites}
	for id := range mergeKeys(since.Realms, want.Realms) {
		if kind, t := id.Template(); t != "" && kind != bundle.UserTemplate {
			b.Types = append(b.Types, t)
		}
	}
	slices.Sort(b.Types)
	b.Types = slices.Compact(b.Types)
	for _, id := range slices.Sorted(maps.Keys(p.policy.Bundle.Realms)) {
		if site, _, ok := sakaidb.SiteOf(id); ok && !sakaidb.IsPolicyRealm(id) {
			if b.Own = append(b.Own, id); b.skips(site) {
				p.note("--skip-site is only about the backfill: %s is in the policy, and is deployed as stated there.", id)
			}
		}
	}
	add := func(kind Kind, t bundle.Type, from, to bundle.RealmID) {
		// With no template to have come from, there is no change to carry.
		if from == "" || to == "" {
			return
		}
		class := &Class{kind, t, p.moves(since.Realms[from], want.Realms[to], to)}
		if site := want.Realms[want.Template(bundle.SiteTemplate, t)]; kind == Group && !want.Catalog.Release.Legacy() {
			// Sakai would drop from a new group a role that its site lacks.
			class.Moves = slices.DeleteFunc(class.Moves, func(m *Move) bool { return m.New != nil && !site.HasRole(m.Role) })
		}
		if kind != Group {
			p.checkCreator(class, since.Realms[from].CreatorRole(), want, b.Describe(class))
		}
		if len(class.Moves) > 0 {
			b.Classes = append(b.Classes, class)
		}
	}
	for _, t := range append(slices.Clip(b.Types), "") {
		add(Site, t, since.Template(bundle.SiteTemplate, t), want.Template(bundle.SiteTemplate, t))
		add(Group, t, since.Template(bundle.GroupTemplate, t), want.Template(bundle.GroupTemplate, t))
	}
	add(Workspace, "", since.Effective(bundle.WorkspaceContext).Template, want.Effective(bundle.WorkspaceContext).Template)
	for _, t := range []sakaidb.Table{sakaidb.Sites, sakaidb.Descriptions, sakaidb.Members} {
		if b.Carries() && !p.tables.Has(t) {
			p.block("a backfill needs the table %s, which is missing or which the account may not read", t)
		}
	}
	p.Backfill = b
}

// checkCreator blocks a backfill that would lock the creators out of their sites.
// Whatever a template's maintain role becomes, they keep the role that they were given.
func (p *planner) checkCreator(class *Class, creator bundle.RoleName, want *bundle.Bundle, sites string) {
	for _, move := range class.Moves {
		lost := move.Remove.Intersect(bundle.Set{"site.upd", "site.visit"}).Minus(want.Realms[bundle.Helper].Roles[creator].Permissions)
		if move.Role == creator && len(lost) > 0 {
			p.block("the backfill would take %s from %s, which is the maintain role of existing %s, and lock their creators out: deploy that change without --backfill", text.And(lost), creator, sites)
		}
	}
}

func (p *planner) moves(from, to bundle.Realm, id bundle.RealmID) []*Move {
	once := func(format string, args ...any) {
		if note := fmt.Sprintf(format, args...); !slices.Contains(p.Notes, note) {
			p.Notes = append(p.Notes, note)
		}
	}
	if gone := slices.DeleteFunc(slices.Sorted(maps.Keys(from.Roles)), to.HasRole); len(gone) > 0 {
		once("A backfill removes no role: existing realms keep %s, which %s lacks.", text.And(gone), id)
	}
	if from.CreatorRole() != to.CreatorRole() {
		once("A backfill changes no maintain role: that of %s is for new realms only.", id)
	}
	var moves []*Move
	for _, name := range slices.Sorted(maps.Keys(to.Roles)) {
		role := to.Roles[name]
		old, existed := from.Roles[name]
		move := &Move{Role: name, Add: role.Permissions.Minus(old.Permissions), Remove: old.Permissions.Minus(role.Permissions)}
		if before := describe(nil, old); !existed {
			move.New = describe(nil, role)
		} else if old.Description != nil && !sameRow(before, describe(before, role)) {
			once("A backfill changes no description or provider_only of an existing role, such as %s in %s.", name, id)
		}
		if !existed || len(move.Add)+len(move.Remove) > 0 {
			moves = append(moves, move)
		}
	}
	return moves
}
