package deploy

import (
	"fmt"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/existing"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// An editor works out the edits of one existing realm.
type editor struct {
	realm  sakaidb.SiteRealm
	kind   Kind
	counts *Counts
	// types are the site types that have a template.
	types []bundle.Type
	// blocks are those that reach the realm.
	blocks []*Block
	// edits has at most one for each role.
	edits []Edit
}

// Edits returns what the backfill does to a realm, and adds that to the counts.
func (b *Backfill) Edits(realm sakaidb.SiteRealm, counts *Counts) []Edit {
	ed := &editor{realm: realm, kind: kindOf(realm), counts: counts, types: b.Types}
	switch {
	case ed.kind == "" || !existing.MayReach(realm.SiteID):
		return nil
	case realm.Orphan:
		if !b.owns(realm.ID) {
			counts.Orphans++
		}
		return nil
	}
	ed.blocks = b.blocksOf(realm, counts)
	if len(ed.blocks) == 0 && len(b.Classes) == 0 {
		counts.unselected = append(counts.unselected, realm.Key)
		return nil
	}
	if b.owns(realm.ID) {
		return nil
	}
	classes := b.classesOf(realm)
	if len(classes) > 0 && b.skips(realm.SiteID) {
		counts.Skipped++
		classes = nil
	}
	for _, class := range classes {
		if former := class.Former; former != nil {
			site := selectedSite{realm.SiteID, realm.Key}
			counts.formerSites[former.Name] = append(counts.formerSites[former.Name], site)
		}
		for _, move := range class.Moves {
			ed.carry(class, move)
		}
	}
	for i, block := range ed.blocks {
		ed.follow(block, ed.blocks[:i])
	}
	return ed.finish()
}

// blocksOf returns the blocks that may change a realm.
func (b *Backfill) blocksOf(realm sakaidb.SiteRealm, counts *Counts) []*Block {
	var blocks []*Block
	switch {
	case b.revokes():
		var known bool
		blocks, known = counts.selecting[realm.SiteID]
		if !known {
			blocks = b.blocksSelecting(realm)
			counts.selecting[realm.SiteID] = blocks
		}
	case realm.Kind == bundle.KindSite:
		blocks = b.blocksSelecting(realm)
	}
	if len(blocks) == 0 || !b.owns(realm.SiteID.Realm()) {
		return blocks
	}
	if realm.Kind == bundle.KindSite {
		for _, block := range blocks {
			counts.OfBlock(block).Declared = append(counts.OfBlock(block).Declared, realm.SiteID)
		}
	}
	return nil
}

func (b *Backfill) blocksSelecting(realm sakaidb.SiteRealm) []*Block {
	var blocks []*Block
	for _, block := range b.Blocks {
		if block.selects(realm) {
			blocks = append(blocks, block)
		}
	}
	return blocks
}

func (ed *editor) isSite() bool { return ed.kind == Site || ed.kind == Workspace }

func (ed *editor) maintainer() bundle.RoleName {
	return bundle.Realm{MaintainRole: ed.realm.MaintainRole}.CreatorRole()
}

// carry adds the move of a class, except for the permissions on which a block says the opposite.
func (ed *editor) carry(class *Class, move *Move) {
	e := move.Edit()
	if class.Former != nil && ed.isSite() && move.Role == ed.maintainer() {
		// The end of a block must not lock a site's owners out.
		role, _ := ed.realm.Role(move.Role)
		if len(e.Remove.Intersect(existing.Lockout).Intersect(role.Permissions)) > 0 {
			ed.counts.Spared = append(ed.counts.Spared, ed.realm.SiteID)
		}
		e.Remove = e.Remove.Minus(existing.Lockout)
	}
	for _, block := range ed.blocks {
		for _, stated := range block.Moves {
			if stated.Role != move.Role {
				continue
			}
			e.Add = e.Add.Minus(stated.Remove)
			if ed.isSite() {
				e.Remove = e.Remove.Minus(stated.Add)
			}
		}
	}
	ed.add(move, e)
}

// follow adds the moves of a block. The earlier blocks reach the realm too.
func (ed *editor) follow(block *Block, earlier []*Block) {
	counts := ed.counts.OfBlock(block)
	if ed.isSite() {
		counts.Selected++
		counts.sites = append(counts.sites, selectedSite{ed.realm.SiteID, ed.realm.Key})
		from := origin{templateType: templateType(ed.realm, ed.types), isWorkspace: ed.kind == Workspace}
		counts.origins[from] = true
		ed.check(block, earlier)
	}
	changes := false
	for _, move := range block.Moves {
		if ed.followMove(move) {
			changes = true
		}
	}
	if changes {
		counts.countChange(block, ed.realm)
	}
}

// followMove adds one move of a block, and reports whether it changes the realm.
// A group or a folder gets only the move's revokes.
func (ed *editor) followMove(move *Move) bool {
	if ed.isSite() {
		return ed.add(move, move.Edit())
	}
	role, _ := ed.realm.Role(move.Role)
	revoked := move.Remove.Intersect(role.Permissions)
	if len(revoked) == 0 {
		return false
	}
	ed.merge(move, Edit{Role: move.Role, Remove: revoked})
	if ed.kind == Group {
		ed.counts.Of(move).Groups++
	} else {
		ed.counts.Of(move).Folders++
	}
	return true
}

// check notes why a block cannot be carried out in a site.
func (ed *editor) check(block *Block, earlier []*Block) {
	fail := func(cause, advice string) {
		s := stop{cause, advice}
		ed.counts.stops[s] = append(ed.counts.stops[s], ed.realm.SiteID)
	}
	for _, other := range earlier {
		if Disagreement(other, block) != "" {
			fail(describeDisagreement(other, block), "leave those sites out of one block")
		}
	}
	maintainer := ed.maintainer()
	role, _ := ed.realm.Role(maintainer)
	for _, move := range block.Moves {
		lost := block.Lockout(move).Intersect(role.Permissions)
		if move.Role == maintainer && len(lost) > 0 {
			cause := fmt.Sprintf("existing_sites %q would take %s from the maintain role %s",
				block.Name, text.And(lost), maintainer)
			fail(cause, "that locks the owners out. To allow that, set allow_lockout = true in the block")
		}
	}
}

// add adds and counts the part of a move's edit that the realm lacks. It reports whether there is such a part.
func (ed *editor) add(move *Move, e Edit) bool {
	counts := ed.counts.Of(move)
	role, hasRole := ed.realm.Role(move.Role)
	isComing := slices.ContainsFunc(ed.edits, func(other Edit) bool { return other.Role == move.Role && other.New })
	e.Add = e.Add.Minus(role.Permissions)
	e.Remove = e.Remove.Intersect(role.Permissions)
	switch {
	case !hasRole && !e.New && !isComing:
		counts.Lacking++
		return false
	case hasRole && e.New, e.Rows() == Rows{}:
		counts.Already++
		return false
	}
	counts.Changed++
	counts.isLearner = counts.isLearner || role.Permissions.Has(bundle.SectionStudent)
	if ed.realm.JoinerRole == move.Role {
		counts.Joinable++
	}
	ed.merge(move, e)
	return true
}

func (ed *editor) merge(move *Move, e Edit) {
	counts := ed.counts.Of(move)
	counts.added = counts.added.Union(e.Add)
	counts.removed = counts.removed.Union(e.Remove)
	i := slices.IndexFunc(ed.edits, func(other Edit) bool { return other.Role == e.Role })
	if i < 0 {
		ed.edits = append(ed.edits, e)
		return
	}
	ed.edits[i].Add = ed.edits[i].Add.Union(e.Add)
	ed.edits[i].Remove = ed.edits[i].Remove.Union(e.Remove)
}

func (ed *editor) finish() []Edit {
	for i, e := range ed.edits {
		role, _ := ed.realm.Role(e.Role)
		ed.edits[i] = e.keeping(ed.realm, role)
		if !e.New && ed.edits[i].Described != nil {
			ed.counts.Kept++
		}
		ed.counts.Added += ed.edits[i].Rows().Added
		ed.counts.Removed += ed.edits[i].Rows().Removed
	}
	if len(ed.edits) > 0 {
		ed.counts.Realms[ed.kind]++
	}
	return ed.edits
}
