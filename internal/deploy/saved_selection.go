package deploy

import (
	"fmt"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/text"
)

// A selection records which sites the blocks of a saved plan selected, so that apply changes no other old site.
type selection struct {
	// LastRealmKey tells the sites that existed from those that have been created since.
	LastRealmKey int64 `json:"last_realm_key"`
	// Sites has the sorted sites of each block, by the block's name.
	Sites map[string][]bundle.SiteID `json:"sites"`
}

// selection returns nil if there are no blocks, or if their sites were not counted. It may be called on nil.
func (b *Backfill) selection() *selection {
	if b == nil || len(b.Blocks) == 0 || b.Counts == nil {
		return nil
	}
	s := &selection{LastRealmKey: b.Counts.lastKey, Sites: map[string][]bundle.SiteID{}}
	for _, block := range b.Blocks {
		for _, site := range b.Counts.OfBlock(block).sites {
			s.Sites[block.Name] = append(s.Sites[block.Name], site.id)
		}
		slices.Sort(s.Sites[block.Name])
	}
	return s
}

// check returns a [*StaleError] if a block now selects a site that existed, and was not selected then.
// It may be called on nil.
func (s *selection) check(fresh *Backfill) error {
	if s == nil || fresh == nil || fresh.Counts == nil {
		return nil
	}
	for _, block := range fresh.Blocks {
		var added []bundle.SiteID
		for _, site := range fresh.Counts.OfBlock(block).sites {
			_, reviewed := slices.BinarySearch(s.Sites[block.Name], site.id)
			if !reviewed && site.realmKey <= s.LastRealmKey {
				added = append(added, site.id)
			}
		}
		if len(added) > 0 {
			cause := fmt.Sprintf("existing_sites %q would now also select %s", block.Name, text.Some(added, 5))
			return &StaleError{Cause: cause}
		}
	}
	return nil
}
