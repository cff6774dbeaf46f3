package deploy

import (
	"encoding/binary"

	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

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

	// reach identifies the realms that change, and how many rows of each role.
	reach string
}

// MoveCounts counts realms by what a move does to them.
type MoveCounts struct {
	Changed int `json:"changed"`
	// Already have the change, or a role of the new one's name, which is left as it is.
	Already int `json:"already"`
	// Lacking are skipped, as they lack the role.
	Lacking int `json:"lacking_role"`
	// Joinable are those of the changed realms whose site gives the role to whoever joins.
	Joinable int `json:"joinable"`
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
	var reach []byte
	matched := make([]bool, len(b.SkipSites))
	for realm := range sites.Surveyed {
		for _, e := range b.Edits(realm, b.Counts) {
			for _, number := range []int64{realm.Key, int64(len(e.Add)), int64(len(e.Remove))} {
				reach = binary.AppendVarint(reach, number)
			}
		}
		for i, pattern := range b.patterns() {
			matched[i] = matched[i] || pattern.MatchString(text.Fold(string(realm.SiteID)))
		}
	}
	b.Counts.reach = digest(reach)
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
		e := move.Edit().lackedBy(role)
		switch {
		case !hasRole && !e.New:
			counts.Of(move).Lacking++
		case hasRole && (e.New || e.Rows() == Rows{}):
			counts.Of(move).Already++
		default:
			counts.Of(move).Changed++
			if realm.JoinerRole == move.Role {
				counts.Of(move).Joinable++
			}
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

// Edit returns the whole move, as an edit.
func (m *Move) Edit() Edit {
	return Edit{Role: m.Role, Add: m.Add, Remove: m.Remove, Described: m.New, New: m.New != nil}
}
