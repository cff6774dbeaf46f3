package deploy

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/existing"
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
	// Kept counts the roles that lose all their permissions, and get a blank description so that they still exist.
	Kept int
	// Spared are the sites whose maintain role keeps site.upd or site.visit, though ending a block would revoke it.
	Spared []bundle.SiteID

	byBlock map[*Block]*BlockCounts
	// selecting remembers the blocks that select each site, for its groups and folders.
	// It stays empty if no block revokes, because only a revoke reaches those.
	selecting map[bundle.SiteID][]*Block
	// unselected has the keys of the realms that are out of every block's reach, sorted.
	unselected []int64
	// formerSites has the sites that each former block selects, by its name. A site is there once for each realm.
	formerSites map[string][]selectedSite
	// lastKey is the highest key of a realm that was counted. A realm with a higher key is new.
	lastKey int64
	// stops has the sites for each reason why the blocks cannot be carried out.
	stops map[stop][]bundle.SiteID
	// reach is a digest of which realms change, and by how many rows. It is part of [Plan.ID].
	reach string
}

// MoveCounts counts realms by what a move does to them. For a block, the first four count sites.
type MoveCounts struct {
	Changed int `json:"changed"`
	// Already counts those that have the change. For a new role, it counts those that have a role of that name.
	Already int `json:"already"`
	// Lacking counts those that are skipped because they lack the role.
	Lacking int `json:"lacking_role"`
	// Joinable are those of the changed realms whose site gives the role to whoever joins.
	Joinable int `json:"joinable"`
	// Groups and Folders are those that a block changes.
	Groups  int `json:"groups,omitempty"`
	Folders int `json:"folders,omitempty"`

	// isLearner is true if a changed realm marks the role as that of learners.
	isLearner bool
	// added and removed are the permissions that change in some realm.
	added, removed bundle.Set
	// defeats has the realms in which the role keeps what a block revokes.
	defeats map[defeat][]bundle.RealmID
}

// BlockCounts counts the sites of an existing_sites block.
type BlockCounts struct {
	Selected int `json:"selected"`
	// Changed are those in which the block changes the site's realm, a group or a folder.
	Changed int `json:"changed"`
	// Unmatched names the items of the selector that match no site.
	Unmatched []string `json:"unmatched,omitempty"`
	// Declared are the sites that the selector matches, and that the policy states itself.
	Declared []bundle.SiteID `json:"declared_sites,omitempty"`
	// Unreached are realms that no block changes, such as those of files, and that still give what it revokes.
	Unreached []bundle.RealmID `json:"unreached_realms,omitempty"`

	// changed has the sites that Changed counts, if the block can change several realms of one site.
	changed map[string]bool
	// sites are those that Selected counts.
	sites []selectedSite
	// origins has the distinct origins of the selected sites.
	origins map[origin]bool
}

type selectedSite struct {
	id       bundle.SiteID
	realmKey int64
}

// An origin is what decides the template of a site.
type origin struct {
	templateType bundle.Type
	isWorkspace  bool
}

// A stop is a reason why a plan cannot be carried out, and the way out.
type stop struct{ cause, advice string }

// NewCounts returns counts of zero.
func NewCounts() *Counts {
	return &Counts{
		Realms:      map[Kind]int{},
		ByMove:      map[*Move]*MoveCounts{},
		byBlock:     map[*Block]*BlockCounts{},
		selecting:   map[bundle.SiteID][]*Block{},
		formerSites: map[string][]selectedSite{},
		stops:       map[stop][]bundle.SiteID{},
	}
}

// Of returns the figures of a move.
func (c *Counts) Of(move *Move) *MoveCounts {
	if c.ByMove[move] == nil {
		c.ByMove[move] = &MoveCounts{}
	}
	return c.ByMove[move]
}

// OfBlock returns the figures of a block.
func (c *Counts) OfBlock(block *Block) *BlockCounts {
	if c.byBlock[block] == nil {
		c.byBlock[block] = &BlockCounts{changed: map[string]bool{}, origins: map[origin]bool{}}
	}
	return c.byBlock[block]
}

// missesRole reports whether a block selects sites, and none of them has the role of one of its moves.
func (c *Counts) missesRole(block *Block, move *Move) bool {
	selected := c.OfBlock(block).Selected
	moved := c.Of(move)
	isFound := moved.Lacking < selected || moved.Groups+moved.Folders > 0
	// Few sites have .anon or .auth, so a revoke from one of them may rightly find nothing.
	isExpected := move.Role.Assignable() || len(move.Add) > 0
	return selected > 0 && isExpected && !isFound
}

// countChange counts a site once, however many of its realms the block changes.
func (c *BlockCounts) countChange(block *Block, realm sakaidb.SiteRealm) {
	if !block.Revokes() {
		c.Changed++
		return
	}
	site := string(realm.SiteID)
	if !realm.Exact {
		site = text.Fold(site) // a folder's realm may spell its site in another letter case
	}
	c.changed[site] = true
	c.Changed = len(c.changed)
}

// Blockers returns the reasons why the blocks cannot be carried out in the realms that were counted.
func (c *Counts) Blockers() []string {
	var blockers []string
	for s := range c.stops {
		blockers = append(blockers, fmt.Sprintf("%s, in %s: %s", s.cause, text.Some(c.stops[s], 5), s.advice))
	}
	slices.Sort(blockers)
	return blockers
}

// count sets Counts from a survey of the sites.
func (b *Backfill) count(state *sakaidb.State, catalog bundle.Catalog) {
	b.Counts = NewCounts()
	var reach []byte
	var others []sakaidb.SiteRealm
	skipped := existing.NewCensus([]bundle.SiteSelector{b.skipped()}, false)
	selected := existing.NewCensus(b.blockSelectors(), state.Collations.ExactIDs())
	for realm := range state.Surveyed {
		b.Counts.lastKey = realm.Key
		edits := b.Edits(realm, b.Counts)
		b.noteDefeats(realm, edits, catalog)
		for _, e := range edits {
			for _, number := range []int64{realm.Key, int64(len(e.Add)), int64(len(e.Remove))} {
				reach = binary.AppendVarint(reach, number)
			}
		}
		if len(b.SkipSites) > 0 {
			skipped.Add(existing.Site{ID: realm.SiteID})
		}
		if len(b.Blocks) > 0 && realm.Kind == bundle.KindSite && !realm.Orphan {
			selected.Add(siteOf(realm))
		}
		if kindOf(realm) == "" && len(realm.Roles) > 0 {
			others = append(others, realm)
		}
	}
	b.Counts.reach = digest(reach)
	for _, realm := range others {
		b.Counts.noteUnreached(realm, catalog)
	}
	for _, glob := range b.SkipSites {
		if !skipped.HasID(skipPattern(glob)) {
			b.Counts.Unmatched = append(b.Counts.Unmatched, glob)
		}
	}
	for _, block := range b.Blocks {
		b.Counts.OfBlock(block).Unmatched = selected.Unmatched(block.SiteSelector)
	}
}

func (b *Backfill) blockSelectors() []bundle.SiteSelector {
	var selectors []bundle.SiteSelector
	for _, block := range b.Blocks {
		selectors = append(selectors, block.SiteSelector)
	}
	return selectors
}

// noteUnreached is for a realm that no block changes. The blocks of every site must be known by now.
func (c *Counts) noteUnreached(realm sakaidb.SiteRealm, catalog bundle.Catalog) {
	site := realm.SiteID
	// The survey does not give the site of a single file or a drop box, so it is taken from the realm's id.
	// A site's id may contain a "/", so the longest id of a known site wins.
	for _, prefix := range []string{string(bundle.AllResources), "/content/group-user/"} {
		rest, isContent := strings.CutPrefix(string(realm.ID), prefix)
		if !isContent {
			continue
		}
		for end, char := range rest {
			if _, known := c.selecting[bundle.SiteID(rest[:end])]; known && char == '/' {
				site = bundle.SiteID(rest[:end])
			}
		}
	}
	gives := func(move *Move) bool {
		return slices.ContainsFunc(move.Role.WithPublic(), func(name bundle.RoleName) bool {
			role, _ := realm.Role(name)
			return len(move.Remove.Intersect(catalog.WithImplied(role.Permissions))) > 0
		})
	}
	for _, block := range c.selecting[site] {
		if slices.ContainsFunc(block.Moves, gives) {
			c.OfBlock(block).Unreached = append(c.OfBlock(block).Unreached, realm.ID)
		}
	}
}
