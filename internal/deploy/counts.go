package deploy

import (
	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// An Edit is the rows that a backfill changes for one role of an existing realm.
// Journals store edits as JSON.
type Edit struct {
	Role   bundle.RoleName `json:"role"`
	Add    bundle.Set      `json:"add,omitempty"`
	Remove bundle.Set      `json:"remove,omitempty"`
	// Described is a row of role description to add: for a New role, or for one that would otherwise vanish.
	Described sakaidb.Values `json:"described,omitzero"`
	New       bool           `json:"new,omitempty"`
}

// Rows counts the rows that the edit changes in one realm.
func (e Edit) Rows() Rows {
	rows := Rows{Added: len(e.Add), Removed: len(e.Remove)}
	if e.Described != nil {
		rows.Added++
	}
	return rows
}

// Counts is what a backfill does.
type Counts struct {
	Rows
	// Realms counts those that change, by kind.
	Realms map[Kind]int
	// ByMove has the figures of each move.
	ByMove map[*Move]*MoveCounts
	// Skipped counts the realms of the sites that a pattern matches.
	Skipped int
	// Orphans counts the realms whose site is not in SAKAI_SITE.
	Orphans int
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

// NewCounts returns counts of zero.
func NewCounts() *Counts { return &Counts{Realms: map[Kind]int{}, ByMove: map[*Move]*MoveCounts{}} }

// Of returns the figures of a move.
func (c *Counts) Of(move *Move) *MoveCounts {
	if c.ByMove[move] == nil {
		c.ByMove[move] = &MoveCounts{}
	}
	return c.ByMove[move]
}

// count sets Counts from a survey of the sites.
func (b *Backfill) count(sites *sakaidb.State) {
	b.Counts = NewCounts()
	matched := make([]bool, len(b.SkipSites))
	for realm := range sites.Surveyed {
		b.Edits(realm, b.Counts)
		for i, pattern := range b.patterns() {
			matched[i] = matched[i] || pattern.MatchString(text.Fold(string(realm.SiteID)))
		}
	}
	for i, glob := range b.SkipSites {
		if !matched[i] {
			b.Counts.Unmatched = append(b.Counts.Unmatched, glob)
		}
	}
}

// Edits returns what the backfill does to a realm, and adds that to the counts.
func (b *Backfill) Edits(realm sakaidb.SiteRealm, counts *Counts) []Edit {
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
	var edits []Edit
	for _, move := range class.Moves {
		role, hasRole := realm.Role(move.Role)
		e := move.edit(role)
		switch {
		case !hasRole && !e.New:
			counts.Of(move).Lacking++
		case hasRole && (e.New || e.Rows() == Rows{}):
			counts.Of(move).Already++
		default:
			counts.Of(move).Changed++
			counts.Added += e.Rows().Added
			counts.Removed += e.Rows().Removed
			edits = append(edits, e)
		}
	}
	if len(edits) > 0 {
		counts.Realms[class.Kind]++
	}
	return edits
}

// edit returns the part of the move that a role does not have yet.
func (m *Move) edit(role sakaidb.SiteRole) Edit {
	e := Edit{
		Role:      m.Role,
		Add:       m.Add.Minus(role.Permissions),
		Remove:    m.Remove.Intersect(role.Permissions),
		Described: m.New,
		New:       m.New != nil,
	}
	losesAll := len(e.Remove) > 0 && len(e.Remove) == len(role.Permissions) && !role.Others && len(e.Add) == 0
	if losesAll && !role.Described {
		// With no row in either table, the role would be gone.
		e.Described = BlankDescription()
	}
	return e
}
