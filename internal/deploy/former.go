package deploy

import (
	"errors"
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/existing"
	"github.com/realmc/realmc/internal/mapkeys"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// A former block is an existing_sites block that the old policy, Options.Since, has and the new one lacks.
// The permissions that it granted or revoked go back to what the template says.

// Check returns an error for an option that would have no effect on a policy.
func (o Options) Check(policy *bundle.Bundle) error {
	isForBackfill := o.Since != nil || len(o.SkipSites) > 0
	if isForBackfill && !o.Backfill && len(formerBlocks(policy, o)) == 0 {
		return errors.New("--since and --skip-site have no effect without a backfill: add --backfill")
	}
	return nil
}

// formerBlocks returns the grants and revokes of the old policy's blocks that the new policy does not settle.
func formerBlocks(policy *bundle.Bundle, options Options) []bundle.ExistingSites {
	if options.Since == nil {
		return nil
	}
	var former []bundle.ExistingSites
	for _, block := range options.Since.Bundle.ExistingSites {
		block = existing.Keep(block, func(s existing.Statement) bool { return !s.SettledBy(policy.ExistingSites) })
		if len(block.Roles) > 0 {
			former = append(former, block)
		}
	}
	return former
}

// planReturn adds the classes that make a former block's permissions as each template has them.
func (p *planner) planReturn(former *Block) {
	for _, t := range append(slices.Clip(p.Backfill.Types), "") {
		if !mayFollow(former.Types, t, p.Backfill.Types) {
			continue
		}
		site := p.result.Realms[p.result.Template(bundle.SiteTemplate, t)]
		p.addReturn(former, Site, t, site, nil)
		group := p.result.Realms[p.result.Template(bundle.GroupTemplate, t)]
		if p.result.Catalog.Release.Legacy() {
			p.addReturn(former, Group, t, group, nil)
			continue
		}
		// A group has the roles of its template, and copies its site's other roles.
		copied := p.copiedGrants(former, t, site, group)
		group.Roles = overlay(assignable(site), group.Roles)
		p.addReturn(former, Group, t, group, copied)
		if t == "course" {
			p.addPlusReturn(former, group)
		}
	}
	if _, workspaces := existing.Reaches(former.SiteSelector); workspaces {
		template := p.result.Realms[p.result.Effective(bundle.WorkspaceContext).Template]
		p.addReturn(former, Workspace, "", template, nil)
	}
	if former.Revokes() {
		p.note("A permission that existing_sites %q revoked comes back only if the template grants it. "+
			"Folders have no template: only an undo gives their rows back.", former.Name)
	}
}

// copiedGrants returns what the groups of a site type may have from a block's grants, and not from a template.
// A block grants nothing in groups. But a new group copies from its site each role that the group template lacks.
func (p *planner) copiedGrants(former *Block, t bundle.Type, site, group bundle.Realm) map[bundle.RoleName]bundle.Set {
	copied := map[bundle.RoleName]bundle.Set{}
	for _, stated := range former.Moves {
		if group.HasRole(stated.Role) || !stated.Role.Assignable() {
			continue
		}
		copied[stated.Role] = stated.Add.Minus(site.Roles[stated.Role].Permissions)
		if t == "course" {
			// The groups of Sakai Plus sites are among those of courses.
			inPlus := p.result.Realms[plusTemplate].Roles[stated.Role].Permissions
			copied[stated.Role] = copied[stated.Role].Minus(inPlus)
		}
	}
	return copied
}

func assignable(realm bundle.Realm) map[bundle.RoleName]bundle.Role {
	roles := maps.Clone(realm.Roles)
	maps.DeleteFunc(roles, func(name bundle.RoleName, _ bundle.Role) bool { return !name.Assignable() })
	return roles
}

// addPlusReturn is for the roles that only the groups of Sakai Plus sites have copied.
func (p *planner) addPlusReturn(former *Block, ordinary bundle.Realm) {
	origins, narrowed := former.Properties[sakaidb.OriginProperty]
	_, hasPlus := p.rows.Sites[sakaidb.PlusOrigin]
	canTell := p.target.State == nil || (hasPlus && p.rows.Tables.Has(sakaidb.SiteProperties))
	excludesPlus := narrowed && !slices.Contains(origins, sakaidb.PlusOrigin)
	if !canTell || excludesPlus {
		return
	}
	plus := *former
	plus.Properties = overlay(former.Properties, map[string][]string{sakaidb.OriginProperty: {sakaidb.PlusOrigin}})
	roles := assignable(p.result.Realms[plusTemplate])
	maps.DeleteFunc(roles, func(name bundle.RoleName, _ bundle.Role) bool { return ordinary.HasRole(name) })
	p.addReturn(&plus, Group, "course", bundle.Realm{Roles: roles}, nil)
}

// mayFollow reports whether a site of the selected types can be a copy of the template of a class.
func mayFollow(selected []bundle.Type, class bundle.Type, known []bundle.Type) bool {
	follows := func(t bundle.Type) bool {
		// In a case-sensitive database, a type in another letter case gets the default template.
		getsDefault := class == "" && !slices.Contains(known, t)
		return getsDefault || text.Fold(string(t)) == text.Fold(string(class))
	}
	return len(selected) == 0 || class == sakaidb.PlusType || slices.ContainsFunc(selected, follows)
}

// addReturn adds the class that sets a block's permissions as a template has them.
// Of the block's grants, groups lose only those that they have copied.
func (p *planner) addReturn(
	former *Block, kind Kind, siteType bundle.Type, template bundle.Realm, copied map[bundle.RoleName]bundle.Set,
) {
	class := &Class{Kind: kind, Type: siteType, Former: &former.Selector}
	for _, stated := range former.Moves {
		has := template.Roles[stated.Role].Permissions
		move := &Move{Role: stated.Role, Add: stated.Remove.Intersect(has), Remove: copied[stated.Role]}
		if kind != Group {
			move.Remove = stated.Add.Minus(has)
		}
		if len(move.Add)+len(move.Remove) > 0 {
			class.Moves = append(class.Moves, move)
		}
	}
	if len(class.Moves) > 0 {
		p.Backfill.Classes = append(p.Backfill.Classes, class)
	}
}

// noteUncarried adds a note if the templates of Since differ too, and no backfill was asked for.
func (p *planner) noteUncarried() {
	if p.Options.Since == nil || p.Options.Backfill {
		return
	}
	old := p.Options.Since.Bundle.Realms
	changed := slices.DeleteFunc(mapkeys.Union(old, p.policy.Bundle.Realms), func(id bundle.RealmID) bool {
		return !id.Copied() || realmDigest(old[id]) == realmDigest(p.policy.Bundle.Realms[id])
	})
	if len(changed) > 0 {
		p.skip("Without --backfill, existing sites do not get what has changed in %s.", text.Some(changed, 5))
	}
}
