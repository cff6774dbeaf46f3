package diff

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/mapkeys"
	"github.com/realmc/realmc/internal/text"
)

func (c *comparison) add(change Change) {
	change.Reach = reachOf(change.Realm)
	change.Assessment = c.assess(change)
	if change.Kind == KindPermission {
		c.rows[row{change.Realm, change.Role, change.Permission}] = len(c.report.Changes)
	}
	c.report.Changes = append(c.report.Changes, change)
}

// addValue records a change from one value to another, if they differ.
func (c *comparison) addValue(change Change, from, to string) {
	if from != to {
		change.Op, change.From, change.To = Modify, from, to
		c.add(change)
	}
}

// addSets records each permission that is in only one of the sets.
func (c *comparison) addSets(change Change, from, to bundle.Set) {
	if slices.Equal(from, to) {
		return
	}
	for _, p := range from.Union(to) {
		if from.Has(p) != to.Has(p) {
			change.Op, change.Permission = opFor(to.Has(p)), p
			c.add(change)
		}
	}
}

func opFor(present bool) Op {
	if present {
		return Add
	}
	return Remove
}

func (c *comparison) compareRealm(id bundle.RealmID) {
	from, existed := c.from.Realms[id]
	to, exists := c.to.Realms[id]
	if existed != exists {
		c.add(Change{Op: opFor(exists), Kind: KindRealm, Realm: id})
	}
	if exists {
		c.addValue(Change{Kind: KindMaintainRole, Realm: id}, string(from.MaintainRole), string(to.MaintainRole))
	}
	renames := findRenames(from, to)
	c.renames[id] = renames
	renamedAway := slices.Collect(maps.Values(renames))
	for _, name := range mapkeys.Union(from.Roles, to.Roles) {
		if oldName, ok := renames[name]; ok {
			c.add(Change{Op: Rename, Kind: KindRole, Realm: id, Role: name, From: string(oldName), To: string(name)})
			c.compareDetails(id, name, from.Roles[oldName], to.Roles[name])
		} else if !slices.Contains(renamedAway, name) {
			c.compareRole(id, name, from, to)
		}
	}
	switch {
	case from.Members != nil && to.Members != nil, existed != exists:
		c.compareMembers(id, from.Members, to.Members)
	case len(to.Members) > 0:
		for _, login := range slices.Sorted(maps.Keys(to.Members)) {
			if id == bundle.AdminSite && to.Roles[to.Members[login]].Permissions.Has(siteUpd) && !login.BuiltInSuperuser() {
				c.report.Superusers = append(c.report.Superusers, login)
			}
		}
		c.note("Only the new side states the members of %s, so they are not compared. It lists %s.", id, text.Some(slices.Sorted(maps.Keys(to.Members)), 20))
	}
	if site, ok := id.Site(); ok && exists {
		c.compareSite(id, c.from.Sites[site], c.to.Sites[site])
	}
}

func (c *comparison) note(format string, args ...any) {
	c.report.Notes = append(c.report.Notes, fmt.Sprintf(format, args...))
}

// findRenames pairs a role that goes with one that comes, if they hold the same
// permissions and no other candidate does. Anything less would be a guess.
func findRenames(from, to bundle.Realm) map[bundle.RoleName]bundle.RoleName {
	onlyIn := func(a, b bundle.Realm) map[string][]bundle.RoleName {
		byPermissions := map[string][]bundle.RoleName{}
		for name, role := range a.Roles {
			if !b.HasRole(name) && name.Assignable() && len(role.Permissions) > 0 {
				key := text.Join(role.Permissions, "\x00")
				byPermissions[key] = append(byPermissions[key], name)
			}
		}
		return byPermissions
	}
	renames := map[bundle.RoleName]bundle.RoleName{}
	gone := onlyIn(from, to)
	for key, come := range onlyIn(to, from) {
		if len(come) == 1 && len(gone[key]) == 1 {
			renames[come[0]] = gone[key][0]
		}
	}
	return renames
}

func (c *comparison) compareRole(id bundle.RealmID, name bundle.RoleName, fromRealm, toRealm bundle.Realm) {
	from, existed := fromRealm.Roles[name]
	to, exists := toRealm.Roles[name]
	if existed != exists {
		c.add(Change{Op: opFor(exists), Kind: KindRole, Realm: id, Role: name})
	}
	if !existed {
		from.Description, from.ProviderOnly = new(""), new(false)
	}
	c.compareDetails(id, name, from, to)
	c.addSets(Change{Kind: KindPermission, Realm: id, Role: name}, from.Permissions, to.Permissions)
}

func (c *comparison) compareDetails(id bundle.RealmID, name bundle.RoleName, from, to bundle.Role) {
	if from.Description != nil && to.Description != nil {
		c.addValue(Change{Kind: KindDescription, Realm: id, Role: name}, *from.Description, *to.Description)
	}
	if from.ProviderOnly != nil && to.ProviderOnly != nil {
		c.addValue(Change{Kind: KindProviderOnly, Realm: id, Role: name}, strconv.FormatBool(*from.ProviderOnly), strconv.FormatBool(*to.ProviderOnly))
	}
}

func (c *comparison) compareMembers(id bundle.RealmID, from, to map[bundle.Login]bundle.RoleName) {
	for _, login := range mapkeys.Union(from, to) {
		change := Change{Kind: KindMember, Realm: id, Member: login, Role: to[login]}
		switch {
		case from[login] == "":
			change.Op = Add
			c.add(change)
		case to[login] == "":
			change.Op, change.Role = Remove, from[login]
			c.add(change)
		default:
			c.addValue(change, string(from[login]), string(to[login]))
		}
	}
}

func (c *comparison) compareSite(id bundle.RealmID, from, to bundle.Site) {
	c.addValue(Change{Kind: KindSiteType, Realm: id}, string(from.Type), string(to.Type))
	c.addValue(Change{Kind: KindJoinerRole, Realm: id}, string(from.JoinerRole), string(to.JoinerRole))
	for _, page := range mapkeys.Union(from.WikiPages, to.WikiPages) {
		before, after := from.WikiPages[page].Revoked, to.WikiPages[page].Revoked
		for _, role := range mapkeys.Union(before, after) {
			c.addSets(Change{Kind: KindWikiLimit, Realm: id, Role: role, Page: page}, before[role], after[role])
		}
	}
}
