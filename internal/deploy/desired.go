package deploy

import (
	"maps"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/mapkeys"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// desired returns the target as it will be: with the policy's realms, as far as those may be deployed.
func (p *planner) desired(have *bundle.Bundle) *bundle.Bundle {
	want := *have
	want.Realms = mergeKeys(have.Realms, nil)
	policy := p.policy.Bundle
	var absent, kept []bundle.RealmID
	for _, id := range mapkeys.Union(have.Realms, policy.Realms) {
		realm, inPolicy := policy.Realms[id]
		old, exists := have.Realms[id]
		site, _, isFolder := id.Folder()
		_, siteExists := have.Realms[site.Realm()]
		switch kind, _ := id.Template(); {
		case !inPolicy && kind != "" && p.options.Prune:
			delete(want.Realms, id)
		case !inPolicy && sakaidb.IsPolicyRealm(id):
			kept = append(kept, id)
		case !inPolicy:
		case !exists && (strings.HasPrefix(string(id), "/site/") || isFolder && !siteExists):
			absent = append(absent, id)
		default:
			want.Realms[id] = p.desiredRealm(id, realm, old, exists)
		}
	}
	if len(absent) > 0 {
		p.note("Not deployed, as only Sakai can create a site: %s.", text.Some(absent, 10))
	}
	if len(kept) > 0 {
		p.note("Not in the policy, and left alone: %s. --prune deletes those that are templates.", text.Some(kept, 10))
	}
	unstored := slices.DeleteFunc(slices.Sorted(maps.Keys(policy.Sites)), func(id bundle.SiteID) bool {
		return policy.Sites[id].JoinerRole == "" && len(policy.Sites[id].WikiPages) == 0
	})
	if len(unstored) > 0 {
		p.note("Joiner roles and wiki page limits are not in realms, and are not deployed: set those of %s in Sakai.", text.Some(unstored, 10))
	}
	if p.target.GrantsOnly || p.policy.GrantsOnly {
		p.note("A spreadsheet does not state maintain roles, so those of existing realms are left alone.")
	}
	return &want
}

func (p *planner) desiredRealm(id bundle.RealmID, realm, old bundle.Realm, exists bool) bundle.Realm {
	if exists && (p.target.GrantsOnly || p.policy.GrantsOnly) {
		realm.MaintainRole = old.MaintainRole
	}
	realm.Roles = maps.Clone(realm.Roles)
	for _, name := range slices.Sorted(maps.Keys(realm.Roles)) {
		role := realm.Roles[name]
		before, existed := old.Roles[name]
		unknown := role.Description != nil && before.Description == nil || role.ProviderOnly != nil && before.ProviderOnly == nil
		if existed && unknown || !p.tables.Has(sakaidb.Descriptions) {
			if !isBlank(describe(nil, role)) {
				p.note("%s does not hold the description and provider_only of %s in %s, so they are not deployed.", p.Against, name, id)
			}
			role.Description, role.ProviderOnly = nil, nil
			realm.Roles[name] = role
		}
	}
	switch {
	case realm.Members == nil:
		realm.Members = old.Members
	case exists && old.Members == nil:
		p.note("%s does not hold the members of %s, so they are not deployed.", p.Against, id)
		realm.Members = nil
	default:
		realm.Members = p.desiredMembers(id, realm.Members)
	}
	return realm
}

// desiredMembers leaves provided and inactive members as they are, whatever is stated.
func (p *planner) desiredMembers(id bundle.RealmID, stated map[bundle.Login]bundle.RoleName) map[bundle.Login]bundle.RoleName {
	members := maps.Clone(stated)
	known := map[bundle.Login]bool{}
	if rows := p.rows.Realms[id]; rows != nil {
		for _, m := range rows.Members {
			known[m.Login] = true
			switch {
			case !m.Active() && members[m.Login] != "":
				p.note("%s is an inactive member of %s, and is left alone: activate them in Sakai.", m.Login, id)
				delete(members, m.Login)
			case m.Active() && m.Provided() && members[m.Login] != m.Role:
				p.note("%s is provided to %s by the student system, as %s, and is left alone.", m.Login, id, m.Role)
				members[m.Login] = m.Role
			}
		}
	}
	for _, login := range slices.Sorted(maps.Keys(members)) {
		account, found := p.rows.Accounts[text.Fold(string(login))]
		switch canTell := p.rows.Tables.Has(sakaidb.UserIDs) || p.target.Live; {
		case known[login] || !canTell || login.BuiltInSuperuser():
		case !found:
			p.block("the login %q, a member of %s, is not in %s: correct it, or have the person sign in once", login, id, sakaidb.UserIDs)
		case account.Login != login:
			p.block("the login %q, a member of %s, is spelled %q in Sakai: write it that way", login, id, account.Login)
		}
	}
	return members
}
