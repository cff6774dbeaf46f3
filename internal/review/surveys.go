package review

import (
	"cmp"
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/existing"
	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/sakaidb"
)

// siteChanges are the differences between two surveys, each with all the realms that have it.
type siteChanges struct {
	list  []*siteChange
	byKey map[changeKey]*siteChange
	roles map[bundle.RoleName]*diff.RealmCounts
	// learners stands for the roles that single sites mark as those of learners.
	learners *bundle.Bundle
}

type changeKey struct {
	kind       diff.Kind
	op         diff.Op
	role       bundle.RoleName
	permission bundle.Permission
	from, to   string
}

type siteChange struct {
	changeKey
	diff.Change
	realms  diff.RealmCounts
	example sakaidb.SiteRealm
	// moves says whether somebody may gain access by it, or lose some, or both.
	moves []diff.Op
	// locksOut is true if a maintain role loses what its holders need.
	locksOut bool

	// given is all that the role has in the realms where people get it.
	given bundle.Set
	// lastSite has, for each person who gets the role, the last site in which they were seen to get it.
	lastSite map[bundle.UserID]bundle.SiteID
	// isBeyondOneSite is true if somebody gets the role in two sites.
	isBeyondOneSite bool
}

func compareSurveys(before, after *sakaidb.State) *siteChanges {
	c := &siteChanges{
		byKey:    map[changeKey]*siteChange{},
		roles:    map[bundle.RoleName]*diff.RealmCounts{},
		learners: &bundle.Bundle{Sites: map[bundle.SiteID]bundle.Site{}},
	}
	old := map[bundle.RealmID]sakaidb.SiteRealm{}
	for realm := range before.Surveyed {
		old[realm.ID] = realm
	}
	for realm := range after.Surveyed {
		c.compareRealm(realmPair{realm, old[realm.ID], realm, before.People, after.People})
		delete(old, realm.ID)
	}
	for _, id := range slices.Sorted(maps.Keys(old)) {
		c.compareRealm(realmPair{old[id], old[id], sakaidb.SiteRealm{}, before.People, after.People})
	}
	slices.SortFunc(c.list, func(a, b *siteChange) int {
		return cmp.Or(
			cmp.Compare(a.role, b.role),
			cmp.Compare(a.kind, b.kind),
			cmp.Compare(a.permission, b.permission),
			cmp.Compare(a.op, b.op),
			cmp.Compare(a.from, b.from),
			cmp.Compare(a.to, b.to),
		)
	})
	return c
}

// A realmPair is a realm before and after the scripts.
type realmPair struct {
	// was or is has the zero value if that side lacks the realm. realm is the latest that exists.
	realm, was, is       sakaidb.SiteRealm
	oldPeople, newPeople []bundle.UserID
}

func (c *siteChanges) add(key changeKey, realm sakaidb.SiteRealm, moves ...diff.Op) *siteChange {
	change := c.byKey[key]
	if change == nil {
		change = &siteChange{changeKey: key, example: realm, moves: moves, lastSite: map[bundle.UserID]bundle.SiteID{}}
		change.Change = diff.Change{
			Op:         key.op,
			Kind:       key.kind,
			Role:       key.role,
			Permission: key.permission,
			From:       key.from,
			To:         key.to,
			Reach:      diff.Immediate,
		}
		c.byKey[key] = change
		c.list = append(c.list, change)
	}
	count(&change.realms, realm)
	return change
}

func count(counts *diff.RealmCounts, realm sakaidb.SiteRealm) {
	switch realm.Kind {
	case bundle.KindSite:
		counts.Sites++
	case bundle.KindGroup:
		counts.Groups++
	case bundle.KindFolder:
		counts.Folders++
	default:
		counts.Others++
	}
}

func (c *siteChanges) compareRealm(p realmPair) {
	var names []bundle.RoleName
	for _, role := range slices.Concat(p.was.Roles, p.is.Roles) {
		names = lists.AppendNew(names, role.Name)
		if role.Permissions.Has(bundle.SectionStudent) || role.Name == p.realm.JoinerRole {
			c.learners.Sites[bundle.SiteID(role.Name)] = bundle.Site{JoinerRole: role.Name}
		}
	}
	for _, name := range names {
		grantsDiffer := c.compareGrants(p, name)
		membersDiffer := c.compareMembers(p, name)
		if grantsDiffer || membersDiffer {
			c.roles[name] = cmp.Or(c.roles[name], &diff.RealmCounts{})
			count(c.roles[name], p.realm)
		}
	}
	if p.realm.Kind == bundle.KindSite && p.was.ID == p.is.ID {
		c.compareSettings(p)
	}
}

// compareGrants records the changes to a role's permissions, and reports whether there are any.
func (c *siteChanges) compareGrants(p realmPair, name bundle.RoleName) bool {
	was, had := p.was.Role(name)
	is, has := p.is.Role(name)
	for _, gained := range is.Permissions.Minus(was.Permissions) {
		key := changeKey{kind: diff.KindExistingSites, op: diff.Add, role: name, permission: gained}
		c.add(key, p.realm, diff.Add)
	}
	maintainRole := bundle.Realm{MaintainRole: p.was.MaintainRole}.CreatorRole()
	isMaintainer := p.realm.Kind == bundle.KindSite && name == maintainRole
	for _, lost := range was.Permissions.Minus(is.Permissions) {
		key := changeKey{kind: diff.KindExistingSites, op: diff.Remove, role: name, permission: lost}
		change := c.add(key, p.realm, diff.Remove)
		if isMaintainer && existing.Lockout.Has(lost) {
			change.locksOut = true
		}
	}
	differs := !slices.Equal(was.Permissions, is.Permissions)
	// If a role is added or removed with permissions, those changes already show it.
	if had != has && !differs {
		op := diff.Remove
		if has {
			op = diff.Add
		}
		c.add(changeKey{kind: diff.KindRole, op: op, role: name}, p.realm)
	}
	return differs || had != has
}

// compareMembers records who joins or leaves a role, and reports whether anybody does.
func (c *siteChanges) compareMembers(p realmPair, name bundle.RoleName) bool {
	was, _ := p.was.Role(name)
	is, _ := p.is.Role(name)
	left := map[bundle.UserID]bool{}
	for _, person := range was.Members {
		left[p.oldPeople[person]] = true
	}
	var joined *siteChange
	for _, person := range is.Members {
		id := p.newPeople[person]
		if left[id] {
			delete(left, id)
			continue
		}
		if joined == nil {
			joined = c.add(changeKey{kind: diff.KindMember, op: diff.Add, role: name}, p.realm, diff.Add)
			joined.given = joined.given.Union(is.Permissions)
		}
		last, isKnown := joined.lastSite[id]
		if isKnown && last != p.realm.SiteID {
			joined.isBeyondOneSite = true
		}
		joined.lastSite[id] = p.realm.SiteID
	}
	if len(left) > 0 {
		c.add(changeKey{kind: diff.KindMember, op: diff.Remove, role: name}, p.realm, diff.Remove)
	}
	return joined != nil || len(left) > 0
}

var stateNames = map[bundle.SiteState]string{
	bundle.Published:     "published",
	bundle.Unpublished:   "unpublished",
	bundle.SoftlyDeleted: "softly deleted",
}

func (c *siteChanges) compareSettings(p realmPair) {
	setting := func(kind diff.Kind, from, to string, moves ...diff.Op) *siteChange {
		return c.add(changeKey{kind: kind, op: diff.Modify, from: from, to: to}, p.realm, moves...)
	}
	if p.was.MaintainRole != p.is.MaintainRole {
		setting(diff.KindMaintainRole, string(p.was.MaintainRole), string(p.is.MaintainRole))
	}
	if p.was.Type != p.is.Type {
		setting(diff.KindSiteType, string(p.was.Type), string(p.is.Type))
	}
	if p.was.State != p.is.State {
		setting(diff.KindSiteState, stateNames[p.was.State], stateNames[p.is.State],
			movesOf(p.was.State != bundle.Published, p.is.State != bundle.Published)...)
	}
	if p.was.JoinerRole != p.is.JoinerRole {
		change := setting(diff.KindJoinerRole, string(p.was.JoinerRole), string(p.is.JoinerRole),
			movesOf(p.is.JoinerRole != "", p.was.JoinerRole != "")...)
		role, _ := p.is.Role(p.is.JoinerRole)
		change.given = change.given.Union(role.Permissions)
	}
}

func movesOf(gains, loses bool) []diff.Op {
	var moves []diff.Op
	if gains {
		moves = append(moves, diff.Add)
	}
	if loses {
		moves = append(moves, diff.Remove)
	}
	return moves
}

func (c *siteChanges) byRole() []diff.RoleCounts {
	list := []diff.RoleCounts{}
	for _, role := range slices.Sorted(maps.Keys(c.roles)) {
		list = append(list, diff.RoleCounts{Role: role, RealmCounts: *c.roles[role]})
	}
	return list
}
