package audit

import (
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/sakaidb"
)

type realm struct {
	id bundle.RealmID
	of sakaidb.Of
	// site is nil for an account's realm, and for one of no known kind.
	site *site
	// templateType is the type whose template the realm, or else its site, was copied from.
	templateType bundle.Type
	*roleList
	// members has the active members of each of the roles. It is nil if there are none.
	members [][]sakaidb.Person
	// above has the folders that hold a folder.
	above []*realm
	// owner is set for an account's realm.
	owner *owner
	// statement has the existing_sites blocks that reach the realm.
	statement *statement
}

type site struct {
	id       bundle.SiteID
	title    string
	siteType bundle.Type
	joiner   bundle.RoleName
	state    bundle.SiteState
	orphan   bool
	// statement has the existing_sites blocks whose selectors match the site.
	statement *statement
	// Each of these is nil if the site has no such realm.
	own, channel, calendar *realm
	// top has the top folder of the site's Resources and, if the site's id has a "/", the folders that hold it.
	top []*realm
}

type owner struct {
	id bundle.UserID
	sakaidb.Account
}

type roleList struct {
	roles   []role
	creator bundle.RoleName
}

type role struct {
	name        bundle.RoleName
	permissions bundle.Set
	shape       shape
}

// A shape stands for a role's permissions: it is equal for equal sets.
type shape int32

const (
	absent   shape = -1
	heldOnly shape = -2 // active members hold the role, but it has no rows
)

func (s shape) stored() bool { return s >= 0 }

// unshaped, as the Shape of a surveyed role, says that its permissions have been changed since the survey.
const unshaped = -1

// find returns the place of a role in the list, or -1.
func (l *roleList) find(name bundle.RoleName) int {
	return slices.IndexFunc(l.roles, func(r role) bool { return r.name == name })
}

// role returns a role, whose shape is absent if the list lacks it.
func (l *roleList) role(name bundle.RoleName) role {
	if i := l.find(name); i >= 0 {
		return l.roles[i]
	}
	return role{name: name, shape: absent}
}

// holders returns the realm's active members who hold a role.
func (r *realm) holders(name bundle.RoleName) []sakaidb.Person {
	if i := r.find(name); i >= 0 && r.members != nil {
		return r.members[i]
	}
	return nil
}

// A slot is how one realm relates to the realm that is judged: it is that realm,
// its site, a folder above it, and so on.
type slot int

const (
	ownSlot slot = iota
	siteSlot
	aboveSlot
	channelSlot
	calendarSlot
	// policySlot is for the realms that count in every site. They are not in the index.
	policySlot
)

// surroundings are the slots of the other realms of a site.
var surroundings = []slot{siteSlot, aboveSlot, channelSlot, calendarSlot}

// in returns the realms in a slot of r.
func (r *realm) in(s slot) []*realm {
	var one *realm
	switch {
	case s == ownSlot:
		one = r
	case r.site == nil:
	case s == aboveSlot && r.of == sakaidb.OfFolder:
		return r.above
	case s == aboveSlot:
		return r.site.top
	case s == siteSlot && !r.of.IsSiteRealm():
		one = r.site.own
	case s == channelSlot && r.of != sakaidb.OfChannel:
		one = r.site.channel
	case s == calendarSlot && r.of != sakaidb.OfCalendar:
		one = r.site.calendar
	}
	if one == nil {
		return nil
	}
	return []*realm{one}
}
