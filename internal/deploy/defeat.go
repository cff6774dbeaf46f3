package deploy

import (
	"fmt"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/dictionary"
	"github.com/realmc/realmc/internal/existing"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// This file finds the revokes of blocks that do not end anybody's access.

// A defeat is a row that the plan leaves in place, and that still gives a role what a block revokes.
type defeat struct {
	revoked bundle.Permission
	// role is the block's own role or a public one. permission is the revoked one, or one that implies it.
	role       bundle.RoleName
	permission bundle.Permission
}

// askForDefeats widens a survey to the rows that can defeat the blocks' revokes.
func (b *Backfill) askForDefeats(survey *sakaidb.Survey, catalog bundle.Catalog) {
	if !b.revokes() {
		return
	}
	survey.GrantsOf = []bundle.RoleName{bundle.Auth, bundle.Anon}
	known := catalog.Match("*")
	for _, block := range b.Blocks {
		for _, move := range block.Moves {
			for _, revoked := range move.Remove {
				survey.Permissions = survey.Permissions.Union(catalog.Givers(known, revoked))
			}
		}
	}
}

// noteDefeats records the defeats in one realm, as the edits leave it.
func (b *Backfill) noteDefeats(realm sakaidb.SiteRealm, edits []Edit, catalog bundle.Catalog) {
	blocks := b.Counts.selecting[realm.SiteID]
	if len(blocks) == 0 || kindOf(realm) == "" || b.owns(realm.SiteID.Realm()) {
		return
	}
	for _, block := range blocks {
		for _, move := range block.Moves {
			for _, name := range move.Role.WithPublic() {
				left := permissionsAfter(realm, name, edits)
				for _, revoked := range move.Remove {
					for _, giver := range catalog.Givers(left, revoked) {
						b.Counts.Of(move).addDefeat(defeat{revoked, name, giver}, realm.ID)
					}
				}
			}
		}
	}
}

func permissionsAfter(realm sakaidb.SiteRealm, name bundle.RoleName, edits []Edit) bundle.Set {
	role, _ := realm.Role(name)
	for _, e := range edits {
		if e.Role == name {
			return role.Permissions.Union(e.Add).Minus(e.Remove)
		}
	}
	return role.Permissions
}

func (c *MoveCounts) addDefeat(d defeat, realm bundle.RealmID) {
	if c.defeats == nil {
		c.defeats = map[defeat][]bundle.RealmID{}
	}
	c.defeats[d] = append(c.defeats[d], realm)
}

// checkRevokes warns of each revoke of a move that may not do what its author means.
func (p *planner) checkRevokes(block *Block, move *Move) {
	if len(move.Remove) == 0 {
		return
	}
	p.checkEverywhere(block, move)
	if p.Backfill.Counts != nil {
		p.checkSpelling(block, move)
		p.checkDefeats(block, move)
	}
}

// checkEverywhere warns if a role keeps a revoked permission, because a realm that counts in every site gives it too.
func (p *planner) checkEverywhere(block *Block, move *Move) {
	trial := existing.NewTrial(p.result, bundle.ExistingSites{
		SiteSelector: block.SiteSelector,
		Roles:        map[bundle.RoleName]bundle.RoleEdit{move.Role: {Revoke: move.Remove}},
	})
	judge := bundle.NewJudge(trial.After())
	who := trial.Holder(move.Role)
	for _, accountType := range bundle.AccountTypes(p.result) {
		who.UserType = accountType
		holder, err := judge.Standing(who)
		if err != nil {
			return // the policy has no template to ask about
		}
		for _, revoked := range move.Remove {
			grants := holder.Decide(revoked).Grants
			i := slices.IndexFunc(grants, func(g bundle.Grant) bool { return g.Realm.Everywhere() })
			if i >= 0 {
				p.warn("%s keeps %s in spite of existing_sites %q: %s gives it in every site.",
					move.Role, revoked, block.Name, grants[i].Realm)
			}
		}
	}
}

// checkSpelling warns of a name that nobody knows. No site has it, so every site would seem to be up to date.
func (p *planner) checkSpelling(block *Block, move *Move) {
	for _, revoked := range move.Remove {
		_, inCatalog := p.result.Catalog.Permissions[revoked]
		_, inTarget := p.rows.FunctionKeys[revoked]
		if inCatalog || inTarget {
			continue
		}
		p.HasVoidBlock = true
		hint := ""
		if meant, ok := dictionary.Nearest(p.result.Catalog, revoked); ok {
			hint = fmt.Sprintf(" Did you mean %q?", meant)
		}
		p.warn("existing_sites %q revokes %q from %s, but there is no such permission.%s",
			block.Name, revoked, move.Role, hint)
	}
}

func (p *planner) checkDefeats(block *Block, move *Move) {
	defeats := p.Backfill.Counts.Of(move).defeats
	var warnings []string
	for d := range defeats {
		cause := fmt.Sprintf("%s has it", d.role)
		if d.permission != d.revoked {
			cause = fmt.Sprintf("%s has %s, which includes it,", d.role, d.permission)
		}
		warnings = append(warnings, fmt.Sprintf("%s keeps %s in spite of existing_sites %q: %s in %s.",
			move.Role, d.revoked, block.Name, cause, text.Some(defeats[d], 3)))
	}
	slices.Sort(warnings)
	p.Warnings = append(p.Warnings, warnings...)
}
