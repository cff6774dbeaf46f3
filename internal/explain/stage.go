package explain

import (
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/sakaidb"
)

// A stage asks the bundle about one role of an existing realm. It puts the role into a stand-in
// realm beside the policy realms. It caches the answer, as thousands of realms have the same role.
type stage struct {
	policy      *bundle.Bundle
	permissions bundle.Set
	types       []bundle.Type

	// b is a copy of policy that also has the stand-ins. The judge of policy never sees them.
	b      *bundle.Bundle
	judge  *bundle.Judge
	tables map[bundle.Context]bundle.Table
	known  map[roleCase]bundle.Set
}

// The names of the stand-ins. No real id has a NUL in it.
const (
	standInSite  bundle.SiteID  = "\x00site"
	standInGroup bundle.GroupID = "\x00group"
	standInLogin bundle.Login   = "\x00user"
	standInRealm bundle.RealmID = "\x00realm"
)

// A roleCase is all that decides what a role's own rows in a realm give it.
type roleCase struct {
	kind sakaidb.Of
	// template is the context to compare with, or empty for a realm of no site.
	template bundle.Context
	state    bundle.SiteState
	role     bundle.RoleName
	shape    int

	// In a group, an all.groups permission in the site changes the answer. So inSite has the site's
	// shapes of the role, .auth and .anon, with -1 for one that it lacks. statedSite is set if the
	// site's realm is a policy realm, which then counts instead.
	inSite     [3]int
	statedSite bundle.SiteID
}

func newStage(policy *bundle.Bundle, permissions bundle.Set) *stage {
	b := *policy
	b.Realms = maps.Clone(policy.Realms)
	b.Sites = map[bundle.SiteID]bundle.Site{}
	return &stage{
		policy:      policy,
		permissions: permissions,
		types:       policy.Types(bundle.SiteContext),
		b:           &b,
		judge:       bundle.NewJudge(policy),
		tables:      map[bundle.Context]bundle.Table{},
		known:       map[roleCase]bundle.Set{},
	}
}

// beyondTemplate returns the permissions that the role's rows in a realm give it, and a new site or group would not.
func (s *stage) beyondTemplate(realm, site sakaidb.SiteRealm, role sakaidb.SiteRole) (bundle.Set, error) {
	c := roleCase{
		kind:     realm.Of(),
		template: s.template(realm, role.Name),
		state:    realm.State,
		role:     role.Name,
		shape:    role.Shape,
	}
	if c.kind == sakaidb.OfGroup {
		for i, name := range role.Name.WithPublic() {
			c.inSite[i] = -1
			if inSite, ok := site.Role(name); ok {
				c.inSite[i] = inSite.Shape
			}
		}
		if _, stated := s.policy.Realms[realm.SiteID.Realm()]; stated {
			c.statedSite = realm.SiteID
		}
	}
	if beyond, ok := s.known[c]; ok {
		return beyond, nil
	}
	id, q := s.set(c, site, role)
	defer delete(s.b.Realms, id)
	standing, err := bundle.NewJudge(s.b).Standing(q)
	if err != nil {
		return nil, err
	}
	isOwn := func(g bundle.Grant) bool { return g.Realm == id && g.Role == role.Name }
	var beyond bundle.Set
	for _, p := range s.permissions.Minus(s.table(c.template).Roles[role.Name]) {
		if d := standing.Decide(p); d.Allowed && slices.ContainsFunc(d.Grants, isOwn) {
			beyond = append(beyond, p)
		}
	}
	s.known[c] = beyond
	return beyond, nil
}

// template returns the context of the new site or group that a role of a realm is compared with.
func (s *stage) template(realm sakaidb.SiteRealm, role bundle.RoleName) bundle.Context {
	t := realm.TemplateType(s.types)
	if !slices.Contains(s.types, t) {
		t = ""
	}
	switch {
	case realm.SiteID == "":
		return ""
	case realm.IsGroup && realm.Plus && slices.Contains(s.types, sakaidb.PlusType) && !s.inGroupTemplate(t, role):
		// The group has copied the role from its site, which is a copy of the template of Sakai Plus.
		return bundle.GroupContext.Typed(sakaidb.PlusType)
	case realm.IsGroup:
		return bundle.GroupContext.Typed(t)
	case realm.IsWorkspace():
		return bundle.WorkspaceContext
	}
	return bundle.SiteContext.Typed(t)
}

func (s *stage) inGroupTemplate(t bundle.Type, role bundle.RoleName) bool {
	return s.policy.Realms[s.policy.Template(bundle.GroupTemplate, t)].HasRole(role)
}

func (s *stage) table(context bundle.Context) bundle.Table {
	table, ok := s.tables[context]
	if !ok && context != "" {
		table = s.judge.Effective(context)
		s.tables[context] = table
	}
	return table
}

// set puts the role into a stand-in. It returns the stand-in's id, and a holder of the role there.
func (s *stage) set(c roleCase, site sakaidb.SiteRealm, role sakaidb.SiteRole) (bundle.RealmID, bundle.Question) {
	s.b.Sites[standInSite] = bundle.Site{State: c.state}
	siteRoles := map[bundle.RoleName]bundle.Role{}
	if c.statedSite != "" {
		siteRoles = s.policy.Realms[c.statedSite.Realm()].Roles
	} else if c.kind == sakaidb.OfGroup {
		for _, inSite := range site.Roles {
			siteRoles[inSite.Name] = bundle.Role{Permissions: inSite.Permissions}
		}
	}
	s.b.Realms[standInSite.Realm()] = bundle.Realm{Roles: siteRoles}

	id := standInID(c.kind)
	s.b.Realms[id] = bundle.Realm{Roles: map[bundle.RoleName]bundle.Role{role.Name: {Permissions: role.Permissions}}}
	q := s.b.Holder(id, role.Name)
	if c.kind == sakaidb.OfAccount && role.Name.Public() {
		// Outside a site, every tool consults the account's realms.
		q.AnySite = false
		q.Place = bundle.OnAccount
	}
	return id, q
}

func standInID(kind sakaidb.Of) bundle.RealmID {
	channel, calendar := standInSite.ToolRealms()
	switch kind {
	case sakaidb.OfSite, sakaidb.OfWorkspace:
		return standInSite.Realm()
	case sakaidb.OfGroup:
		return standInSite.GroupRealm(standInGroup)
	case sakaidb.OfFolder:
		return standInSite.FolderRealm("folder")
	case sakaidb.OfChannel:
		return channel
	case sakaidb.OfCalendar:
		return calendar
	case sakaidb.OfAccount:
		return bundle.UserID(standInLogin).Realm()
	default:
		return standInRealm
	}
}
