package deploy

import (
	"regexp"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// This file works out what a backfill does to each existing realm.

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
			if pattern.MatchString(text.Fold(string(realm.SiteID))) {
				b.Counts.Unmatched[i] = ""
			}
		}
	}
	b.Counts.Unmatched = slices.DeleteFunc(b.Counts.Unmatched, func(s string) bool { return s == "" })
}

// patterns ignore letter case and accents, as MySQL does with site ids.
func (b *Backfill) patterns() []*regexp.Regexp {
	for _, glob := range b.SkipSites[len(b.skip):] {
		b.skip = append(b.skip, regexp.MustCompile("(?s)^"+strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(regexp.QuoteMeta(text.Fold(strings.ToValidUTF8(glob, "?"))))+"$"))
	}
	return b.skip
}

func (b *Backfill) skips(site bundle.SiteID) bool {
	return slices.ContainsFunc(b.patterns(), func(p *regexp.Regexp) bool { return p.MatchString(text.Fold(string(site))) })
}

func (b *Backfill) owns(id bundle.RealmID) bool {
	if b.own == nil {
		b.own = map[string]bool{}
		for _, own := range b.Own {
			b.own[text.Fold(string(own))] = true
		}
	}
	return len(b.own) > 0 && b.own[text.Fold(string(id))]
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
	switch {
	case b.owns(realm.ID):
		return nil
	case realm.Orphan:
		counts.Orphans++
		return nil
	case class == nil:
		return nil
	case b.skips(realm.SiteID):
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
