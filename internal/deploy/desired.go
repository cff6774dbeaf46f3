package deploy

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/mapkeys"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// desired returns the target as it will be: with the policy's realms, as far as those may be deployed.
func (p *planner) desired() *bundle.Bundle {
	want := *p.found
	want.Realms = overlay(p.found.Realms, nil)
	stated := p.policy.Bundle.Realms
	var absent, kept []bundle.RealmID
	for _, id := range mapkeys.Union(p.found.Realms, stated) {
		realm, inPolicy := stated[id]
		templateKind, _ := id.Template()
		switch {
		case inPolicy && p.lacksSite(id):
			absent = append(absent, id)
		case inPolicy:
			want.Realms[id] = p.desiredRealm(id, realm)
		case templateKind != "" && p.Options.Prune:
			delete(want.Realms, id)
		case templateKind != "":
			p.Undeclared = append(p.Undeclared, Undeclared{Realm: id})
			kept = append(kept, id)
		case sakaidb.IsPolicyRealm(id):
			kept = append(kept, id)
		}
	}
	if len(absent) > 0 {
		p.skip("Not deployed, as only Sakai can create a site: %s.", text.Some(absent, 10))
	}
	if len(kept) > 0 {
		p.note("Not in the policy, and left alone: %s. --prune deletes those that are templates.", text.Some(kept, 10))
	}
	p.noteUnstatedMembers()
	p.noteSiteSettings()
	if p.grantsOnly() {
		p.note("A spreadsheet does not state maintain roles, so those of existing realms are left alone.")
	}
	return &want
}

// noteUnstatedMembers names the people whom the policy does not state, in the realms that give power in many sites.
func (p *planner) noteUnstatedMembers() {
	for _, id := range slices.Sorted(maps.Keys(p.found.Realms)) {
		var power string
		switch {
		case p.policy.Bundle.Realms[id].Members != nil:
			continue
		case id.Everywhere() || id == bundle.AdminSite:
			power = "who can have power in every site"
		case id.Copied():
			power = "whom Sakai adds to every new copy of it"
		default:
			continue
		}
		members := p.found.Realms[id].Members
		var named []string
		for _, login := range slices.Sorted(maps.Keys(members)) {
			if !p.target.Bundle.UserID(login).BuiltInSuperuser() {
				named = append(named, fmt.Sprintf("%s (%s)", login, members[login]))
			}
		}
		if len(named) > 0 {
			p.HasUnstatedMembers = true
			p.note("The policy does not state the members of %s, %s. These are left alone: %s.",
				id, power, text.Some(named, 10))
		}
	}
}

// lacksSite reports whether a realm would be a new site or group, or a folder of a site that does not exist.
func (p *planner) lacksSite(id bundle.RealmID) bool {
	if _, exists := p.found.Realms[id]; exists {
		return false
	}
	if site, _, isFolder := id.Folder(); isFolder {
		_, siteExists := p.found.Realms[site.Realm()]
		return !siteExists
	}
	return strings.HasPrefix(string(id), "/site/")
}

func (p *planner) grantsOnly() bool { return p.target.GrantsOnly || p.policy.GrantsOnly }

func (p *planner) noteSiteSettings() {
	var unstored []bundle.SiteID
	for id, site := range p.policy.Bundle.Sites {
		if site.JoinerRole != "" || len(site.WikiPages) > 0 {
			unstored = append(unstored, id)
		}
	}
	slices.Sort(unstored)
	if len(unstored) > 0 {
		p.note("Joiner roles and wiki page limits are not in realms, and are not deployed: set those of %s in Sakai.",
			text.Some(unstored, 10))
	}
}

func (p *planner) desiredRealm(id bundle.RealmID, realm bundle.Realm) bundle.Realm {
	old, exists := p.found.Realms[id]
	if exists && p.grantsOnly() {
		realm.MaintainRole = old.MaintainRole
	}
	realm.Roles = maps.Clone(realm.Roles)
	for _, name := range slices.Sorted(maps.Keys(realm.Roles)) {
		realm.Roles[name] = p.desiredRole(id, name, realm.Roles[name])
	}
	switch {
	case realm.Members == nil:
		realm.Members = old.Members
	case exists && old.Members == nil:
		p.skip("%s does not hold the members of %s, so they are not deployed.", p.Against, id)
		realm.Members = nil
	default:
		realm.Members = p.desiredMembers(id, realm.Members)
	}
	return realm
}

// desiredRole leaves out a description that the target cannot show or store.
func (p *planner) desiredRole(id bundle.RealmID, name bundle.RoleName, role bundle.Role) bundle.Role {
	old, existed := p.found.Realms[id].Roles[name]
	hidesDescription := role.Description != nil && old.Description == nil
	hidesFlag := role.ProviderOnly != nil && old.ProviderOnly == nil
	unknown := existed && (hidesDescription || hidesFlag)
	if p.Tables.Has(sakaidb.Descriptions) && !unknown {
		return role
	}
	if !IsBlank(describe(nil, role)) {
		p.skip("%s does not hold the description and provider_only of %s in %s, so they are not deployed.",
			p.Against, name, id)
	}
	role.Description = nil
	role.ProviderOnly = nil
	return role
}

// desiredMembers leaves provided and inactive members as they are, whatever is stated.
func (p *planner) desiredMembers(
	id bundle.RealmID, stated map[bundle.Login]bundle.RoleName,
) map[bundle.Login]bundle.RoleName {
	members := maps.Clone(stated)
	present := map[bundle.Login]bool{}
	if rows := p.rows.Realms[id]; rows != nil {
		for _, m := range rows.Members {
			present[m.Login] = true
			switch {
			case !m.Active() && members[m.Login] != "":
				p.skip("%s is an inactive member of %s, and is left alone: activate them in Sakai.", m.Login, id)
				delete(members, m.Login)
			case m.Active() && m.Provided() && members[m.Login] != m.Role:
				p.skip("%s is provided to %s by the student system, as %s, and is left alone.", m.Login, id, m.Role)
				members[m.Login] = m.Role
			}
		}
	}
	for _, login := range slices.Sorted(maps.Keys(members)) {
		if !present[login] {
			p.checkLogin(id, login)
		}
	}
	return members
}

// checkLogin blocks a new member whom Sakai does not know by that login.
func (p *planner) checkLogin(id bundle.RealmID, login bundle.Login) {
	canTell := p.rows.Tables.Has(sakaidb.UserIDs) || p.target.Server != nil
	if !canTell || login.BuiltInSuperuser() {
		return
	}
	account, found := p.rows.Accounts[text.Fold(string(login))]
	if !found {
		p.block("the login %q, a member of %s, is not in %s: correct it, or have the person sign in once",
			login, id, sakaidb.UserIDs)
	} else if account.Login != login {
		p.block("the login %q, a member of %s, is spelled %q in Sakai: write it that way", login, id, account.Login)
	}
}
