package bundle

import (
	"maps"
	"slices"
	"strings"
)

// A Context is a key of the effective table: "site", "site:TYPE", "group",
// "group:TYPE", "user", "user:TYPE", "workspace", or the realm id of a site or
// of a Resources folder.
type Context string

// The contexts that have no type. See [Context.Typed] for the others.
const (
	SiteContext      Context = "site"
	GroupContext     Context = "group"
	UserContext      Context = "user"
	WorkspaceContext Context = "workspace"
)

// Typed returns the context for a type: SiteContext.Typed("course") is "site:course".
func (c Context) Typed(t Type) Context {
	if t == "" {
		return c
	}
	return c + ":" + Context(t)
}

// Split undoes [Context.Typed]. A realm id is returned whole.
func (c Context) Split() (Context, Type) {
	if strings.HasPrefix(string(c), "/") {
		return c, ""
	}
	kind, t, _ := strings.Cut(string(c), ":")
	return Context(kind), Type(t)
}

// Context returns the context in which the realm is the chosen one, if there is such a context.
func (id RealmID) Context() (Context, bool) {
	_, isSite := id.Site()
	_, _, isFolder := id.Folder()
	switch kind, t := id.Template(); {
	case kind == SiteTemplate:
		return SiteContext.Typed(t), true
	case kind == GroupTemplate:
		return GroupContext.Typed(t), true
	case kind == UserTemplate:
		return UserContext.Typed(t), true
	case id == WorkspaceTemplate:
		return WorkspaceContext, true
	}
	if isSite || isFolder {
		return Context(id), true
	}
	return "", false
}

// A Table lists what each role may do in one context, implied permissions included.
type Table struct {
	// Template is the realm that Sakai picks for the context, if there is one.
	Template RealmID          `json:"template,omitempty"`
	Roles    map[RoleName]Set `json:"roles"`

	// FromHelper, in an account context, is what the helper gives [Auth] and
	// [Anon]. It counts in a check on the account, such as creating a site.
	FromHelper map[RoleName]Set `json:"from_helper,omitempty"`
}

// All returns Roles with FromHelper added in.
func (t Table) All() map[RoleName]Set {
	if len(t.FromHelper) == 0 {
		return t.Roles
	}
	all := maps.Clone(t.Roles)
	for role, permissions := range t.FromHelper {
		all[role] = all[role].Union(permissions)
	}
	return all
}

// Contexts returns the keys of the effective table, sorted.
func (b *Bundle) Contexts() []Context {
	set := map[Context]bool{}
	addSiteType := func(t Type) { set[SiteContext.Typed(t)], set[GroupContext.Typed(t)] = true, true }
	for _, t := range b.SiteTypes {
		addSiteType(t)
	}
	for _, site := range b.Sites {
		if site.Type != "" {
			addSiteType(site.Type)
		}
	}
	for _, t := range b.UserTypes {
		set[UserContext.Typed(t)] = true
	}
	for id := range b.Realms {
		context, ok := id.Context()
		if kind, t := context.Split(); kind == SiteContext || kind == GroupContext {
			addSiteType(t)
		} else if ok {
			set[context] = true
		}
	}
	return slices.Sorted(maps.Keys(set))
}

// Types returns the types that have a context of one kind, such as [SiteContext],
// sorted. The empty type is among them if it has a template.
func (b *Bundle) Types(kind Context) []Type {
	var types []Type
	for _, context := range b.Contexts() {
		if k, t := context.Split(); k == kind {
			types = append(types, t)
		}
	}
	return types
}

// Effective returns what holds in a context. It also answers for types and
// folders that [Bundle.Contexts] does not list, by Sakai's fallbacks.
// Superusers, all.groups and wiki pages are left to [Bundle.Decide].
func (b *Bundle) Effective(context Context) Table {
	kind, _ := context.Split()
	template, c := b.contextCheck(context)
	table := Table{Template: template, Roles: b.roleLists(c, kind)}
	if kind == UserContext {
		if public := b.roleLists(b.layer(Helper, ViaHelper), kind); len(public) > 0 {
			table.FromHelper = public
		}
	}
	return table
}

// Sources returns the stored rows that put p into a role's list in [Table.All].
func (b *Bundle) Sources(context Context, role RoleName, p Permission) []Grant {
	kind, _ := context.Split()
	_, c := b.contextCheck(context)
	if kind == UserContext && role.Public() {
		c = append(c, b.layer(Helper, ViaHelper)...)
	}
	return c.grants(b.Catalog, listedRoles(kind, role), p)
}

// Consulted returns the realms that make up a context's table.
func (b *Bundle) Consulted(context Context) []RealmID {
	_, c := b.contextCheck(context)
	return c.realmIDs()
}

// contextCheck returns the realm chosen for a context and all that count in it.
func (b *Bundle) contextCheck(context Context) (RealmID, check) {
	kind, t := context.Split()
	id := RealmID(context)
	switch kind {
	case UserContext:
		return b.Template(UserTemplate, t), b.accountTemplates(t)
	case GroupContext:
		return b.Template(GroupTemplate, t), b.groupCheck(b.Template(SiteTemplate, t), t)
	case SiteContext:
		id = b.Template(SiteTemplate, t)
	case WorkspaceContext:
		id = b.workspaceTemplate()
	}
	c := b.siteCheck(id)
	if site, _, ok := id.Folder(); ok {
		c = append(b.folders(id), b.siteCheck(site.Realm())...)
	}
	if _, ok := b.Realms[id]; !ok {
		id = ""
	}
	return id, c
}

// listedRoles returns the role names whose permissions make up a role's list.
func listedRoles(kind Context, role RoleName) []RoleName {
	if kind == UserContext && !role.Public() {
		return []RoleName{role}
	}
	return role.WithPublic()
}

// roleLists has a list for each role of the check's realms. The helper adds no
// role, but anybody can be Anon or Auth, so those appear once they hold something.
func (b *Bundle) roleLists(c check, kind Context) map[RoleName]Set {
	list := func(role RoleName) Set { return b.Catalog.WithImplied(c.stored(listedRoles(kind, role))) }
	lists := map[RoleName]Set{}
	for _, l := range c {
		for role := range l.Roles {
			if _, done := lists[role]; !done && l.route != ViaHelper {
				lists[role] = list(role)
			}
		}
	}
	for _, role := range [...]RoleName{Anon, Auth} {
		if s := list(role); len(s) > 0 {
			lists[role] = s
		}
	}
	return lists
}
