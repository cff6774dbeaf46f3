package deploy

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/text"
)

// A selection records which sites the blocks of a saved plan selected, so that apply changes no other old site.
type selection struct {
	// LastRealmKey tells the sites that existed from those that have been created since.
	LastRealmKey int64 `json:"last_realm_key"`
	// Sites has the sorted sites of each block, by the block's name. Former has those of the blocks that are ended.
	Sites  map[string][]bundle.SiteID `json:"sites"`
	Former map[string][]bundle.SiteID `json:"former_sites,omitempty"`
}

// selection returns nil if there are no blocks, or if their sites were not counted. It may be called on nil.
func (b *Backfill) selection() *selection {
	if !b.HasBlocks() || b.Counts == nil {
		return nil
	}
	return &selection{
		LastRealmKey: b.Counts.lastKey,
		Sites:        sortedIDs(b.selectedSites()),
		Former:       sortedIDs(b.Counts.formerSites),
	}
}

func (b *Backfill) selectedSites() map[string][]selectedSite {
	sites := map[string][]selectedSite{}
	for _, block := range b.Blocks {
		sites[block.Name] = b.Counts.OfBlock(block).sites
	}
	return sites
}

func sortedIDs(byBlock map[string][]selectedSite) map[string][]bundle.SiteID {
	ids := map[string][]bundle.SiteID{}
	for name, sites := range byBlock {
		for _, site := range sites {
			ids[name] = append(ids[name], site.id)
		}
		slices.Sort(ids[name])
		ids[name] = slices.Compact(ids[name])
	}
	return ids
}

// check returns a [*StaleError] if a block now selects a site that existed, and was not selected then.
// It may be called on nil.
func (s *selection) check(fresh *Backfill) error {
	if s == nil || fresh == nil || fresh.Counts == nil {
		return nil
	}
	return cmp.Or(s.compare(s.Sites, fresh.selectedSites()), s.compare(s.Former, fresh.Counts.formerSites))
}

func (s *selection) compare(reviewed map[string][]bundle.SiteID, fresh map[string][]selectedSite) error {
	for _, name := range slices.Sorted(maps.Keys(fresh)) {
		var added []bundle.SiteID
		for _, site := range fresh[name] {
			_, wasSelected := slices.BinarySearch(reviewed[name], site.id)
			if !wasSelected && site.realmKey <= s.LastRealmKey {
				added = append(added, site.id)
			}
		}
		if len(added) > 0 {
			slices.Sort(added)
			sites := text.Some(slices.Compact(added), 5)
			return &StaleError{Cause: fmt.Sprintf("existing_sites %q would now also select %s", name, sites)}
		}
	}
	return nil
}
