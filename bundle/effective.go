package bundle

import (
	"maps"
	"slices"
	"strings"

	"github.com/realmc/realmc/internal/lists"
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

// Context returns the context for which Sakai uses this realm, if there is one.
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
	addSiteType := func(t Type) {
		set[SiteContext.Typed(t)] = true
		set[GroupContext.Typed(t)] = true
	}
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
// folders that [Bundle.Contexts] does not list, by Sakai's fallbacks. What
// accounts give in a site, what the helper gives in a group, superusers,
// all.groups and wiki pages are left to [Bundle.Decide].
func (b *Bundle) Effective(context Context) Table { return NewJudge(b).Effective(context) }

// Sources returns the stored rows that put p into a role's list in [Table.All].
func (b *Bundle) Sources(context Context, role RoleName, p Permission) []Grant {
	return NewJudge(b).Sources(context, role, p)
}

// Consulted returns the realms that make up a context's table.
// For realmc's own use.
func (b *Bundle) Consulted(context Context) []RealmID {
	_, s := NewJudge(b).contextScene(context)
	if s.place == OnAccount {
		return s.account.realmIDs()
	}
	if s.place == InGroup {
		return lists.AppendNew(nil, slices.Concat(s.group, s.content).realmIDs()...)
	}
	return lists.AppendNew(nil, slices.Concat(s.folder, s.site, s.all()).realmIDs()...)
}

// Effective is [Bundle.Effective].
func (j *Judge) Effective(context Context) Table {
	template, s := j.contextScene(context)
	switch s.place {
	case OnAccount:
		table := Table{Template: template, Roles: roleLists(s.account, j.accountList(s.account))}
		if public := roleLists(nil, j.accountList(s.helper)); len(public) > 0 {
			table.FromHelper = public
		}
		return table
	case InGroup:
		return Table{Template: template, Roles: roleLists(s.group, j.sceneList(s))}
	default:
		return Table{Template: template, Roles: roleLists(s.own(Question{}), j.sceneList(s))}
	}
}

// Sources is [Bundle.Sources].
func (j *Judge) Sources(context Context, role RoleName, p Permission) []Grant {
	_, s := j.contextScene(context)
	if s.place != OnAccount {
		return j.tableStanding(s, role).Decide(p).Grants
	}
	if role.Public() {
		return j.accountLookup(slices.Concat(s.account, s.helper), role).grants(p)
	}
	return j.accountLookup(s.account, role).grants(p)
}

// contextScene returns the realm chosen for a context, and the realms around it.
func (j *Judge) contextScene(context Context) (RealmID, scene) {
	kind, t := context.Split()
	id := RealmID(context)
	var s scene
	switch kind {
	case UserContext:
		return j.Template(UserTemplate, t), j.scene(Question{Place: OnAccount, UserType: t})
	case GroupContext:
		id = j.Template(GroupTemplate, t)
		s = j.scene(Question{Place: InGroup, SiteType: t})
		s.helper = nil // bundle format 1 promises that a group's table leaves the helper out
	case SiteContext:
		s = j.scene(Question{SiteType: t})
		id = s.siteID
	case WorkspaceContext:
		s = j.scene(Question{Place: InWorkspace})
		id = s.siteID
	default:
		s = j.realmScene(id)
	}
	if _, ok := j.b.Realms[id]; !ok {
		id = ""
	}
	// Accounts have tables of their own, and the table knows no state of a site.
	s.account = nil
	s.state = Published
	return id, s
}

// realmScene is for a context that is a realm's id. Any realm but a folder stands in the place of a site.
func (j *Judge) realmScene(id RealmID) scene {
	if site, path, ok := id.Folder(); ok {
		return j.scene(Question{Site: site, Folder: path})
	}
	if site, ok := id.Site(); ok {
		return j.scene(Question{Site: site})
	}
	s := j.scene(Question{AnySite: true})
	s.site = j.b.layer(id, ViaSite)
	return s
}

// tableStanding returns a holder of the role who is not a superuser, and for whom all.groups does not count.
func (j *Judge) tableStanding(s scene, role RoleName) *Standing {
	return &Standing{judge: j, q: Question{Role: role}, scene: s}
}

func (j *Judge) sceneList(s scene) func(RoleName) Set {
	return func(role RoleName) Set { return j.tableStanding(s, role).Permissions() }
}

// accountLookup leaves Auth and Anon out for a named role, because the table lists those two separately.
func (j *Judge) accountLookup(c check, role RoleName) *lookup {
	roles := []RoleName{role}
	if role.Public() {
		roles = role.WithPublic()
	}
	return &lookup{judge: j, check: c, roles: roles}
}

func (j *Judge) accountList(c check) func(RoleName) Set {
	return func(role RoleName) Set { return j.accountLookup(c, role).permissions() }
}

// roleLists returns the permissions of each role of some realms. Anybody can be Anon
// or Auth, so those two are also listed whenever they hold a permission.
func roleLists(realms check, list func(RoleName) Set) map[RoleName]Set {
	lists := map[RoleName]Set{}
	for _, l := range realms {
		for role := range l.Roles {
			if _, done := lists[role]; !done {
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
