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

// Counts is what a backfill does, or did.
type Counts struct {
	Rows
	// Realms counts those that change, by kind.
	Realms map[Kind]int
	// ByMove has the figures of each move.
	ByMove map[*Move]*MoveCounts
	// Skipped counts the sites that a pattern matches; Orphans, the realms whose site is not in SAKAI_SITE.
	Skipped, Orphans int
	// Unmatched lists the patterns that match no site.
	Unmatched []string
}

// MoveCounts counts realms by what a move does to them.
type MoveCounts struct {
	Changed int `json:"changed"`
	// Already have the change, or a role of the new one's name, which is left as it is.
	Already int `json:"already"`
	// Lacking are skipped, as they lack the role.
	Lacking int `json:"lacking_role"`
}

func newCounts() *Counts { return &Counts{Realms: map[Kind]int{}, ByMove: map[*Move]*MoveCounts{}} }

// Of returns the figures of a move.
func (c *Counts) Of(move *Move) *MoveCounts {
	if c.ByMove[move] == nil {
		c.ByMove[move] = &MoveCounts{}
	}
	return c.ByMove[move]
}

func (b *Backfill) idle() bool {
	return len(b.Classes) == 0 || b.Counts != nil && b.Counts.Rows == Rows{}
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
		if _, _, ok := sakaidb.SiteOf(id); ok && !sakaidb.IsPolicyRealm(id) {
			b.Own = append(b.Own, id)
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
		if len(b.Classes) > 0 && !p.tables.Has(t) {
			p.block("a backfill needs the table %s, which is missing or which the account may not read", t)
		}
	}
	p.Backfill = b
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

// Survey returns what must be read of the sites to work out the backfill.
func (b *Backfill) Survey() sakaidb.Survey {
	survey := sakaidb.Survey{Roles: []bundle.RoleName{}}
	for move := range b.moves {
		if !slices.Contains(survey.Roles, move.Role) {
			survey.Roles = append(survey.Roles, move.Role)
		}
		// For a new role it matters only whether the name is taken.
		if move.New == nil {
			survey.Permissions = survey.Permissions.Union(move.Add).Union(move.Remove)
		}
	}
	return survey
}

// Count sets Counts from a survey of the sites.
func (b *Backfill) Count(sites *sakaidb.State) {
	b.Counts = newCounts()
	b.Counts.Unmatched = slices.Clone(b.SkipSites)
	for realm := range sites.Surveyed {
		b.edits(realm, b.Counts)
		for i, pattern := range b.patterns() {
			if pattern.MatchString(string(realm.SiteID)) {
				b.Counts.Unmatched[i] = ""
			}
		}
	}
	b.Counts.Unmatched = slices.DeleteFunc(b.Counts.Unmatched, func(s string) bool { return s == "" })
}

// patterns ignore letter case, as MySQL does with site ids.
func (b *Backfill) patterns() []*regexp.Regexp {
	for _, glob := range b.SkipSites[len(b.skip):] {
		b.skip = append(b.skip, regexp.MustCompile("(?is)^"+strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(regexp.QuoteMeta(strings.ToValidUTF8(glob, "?")))+"$"))
	}
	return b.skip
}

func (b *Backfill) classOf(realm sakaidb.SiteRealm) *Class {
	kind, t := Site, sakaidb.MatchType(b.Types, realm.Type)
	if !slices.Contains(b.Types, t) || realm.IsWorkspace() {
		t = ""
	}
	if realm.IsGroup {
		kind = Group
	} else if realm.IsWorkspace() {
		kind = Workspace
	}
	if i := slices.IndexFunc(b.Classes, func(c *Class) bool { return c.Kind == kind && c.Type == t }); i >= 0 {
		return b.Classes[i]
	}
	return nil
}

// An edit is the rows that a backfill changes for one role of a realm.
type edit struct {
	Role   bundle.RoleName `json:"role"`
	Add    bundle.Set      `json:"add,omitempty"`
	Remove bundle.Set      `json:"remove,omitempty"`
	// Described is a row of role description to add: for a New role, or for one that would otherwise vanish.
	Described sakaidb.Values `json:"described,omitzero"`
	New       bool           `json:"new,omitempty"`
}

// edits returns what the backfill does to a realm, and counts it.
func (b *Backfill) edits(realm sakaidb.SiteRealm, counts *Counts) []edit {
	class := b.classOf(realm)
	switch _, own := slices.BinarySearch(b.Own, realm.ID); {
	case own:
		return nil
	case realm.Orphan:
		counts.Orphans++
		return nil
	case class == nil:
		return nil
	case slices.ContainsFunc(b.patterns(), func(p *regexp.Regexp) bool { return p.MatchString(string(realm.SiteID)) }):
		counts.Skipped++
		return nil
	}
	var edits []edit
	for _, move := range class.Moves {
		role, has := realm.Role(move.Role)
		e := edit{Role: move.Role, Add: move.Add.Minus(role.Permissions), Remove: move.Remove.Intersect(role.Permissions), Described: move.New, New: move.New != nil}
		switch {
		case !has && !e.New:
			counts.Of(move).Lacking++
			continue
		case has && (e.New || len(e.Add)+len(e.Remove) == 0):
			counts.Of(move).Already++
			continue
		case has && !role.Described && !role.Others && len(e.Add) == 0 && len(e.Remove) == len(role.Permissions):
			e.Described = describe(nil, bundle.Role{})
		}
		counts.Of(move).Changed++
		counts.Added, counts.Removed = counts.Added+len(e.Add), counts.Removed+len(e.Remove)
		if e.Described != nil {
			counts.Added++
		}
		edits = append(edits, e)
	}
	if len(edits) > 0 {
		counts.Realms[class.Kind]++
	}
	return edits
}
