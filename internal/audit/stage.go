package audit

import (
	"fmt"
	"maps"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/sakaidb"
)

// These bound the memory that lint needs.
const (
	casesPerStage = 64
	maxStages     = 4
)

// A stage is a made-up bundle on which lint and the asserts can run. It has one site
// for each case, and the database's realms that count in every site.
type stage struct {
	*bundle.Bundle
	// actors is in the order of the cases.
	actors []actor
	slots  map[bundle.RealmID]slot
}

// An actor is the realm of a stage that stands for a case.
type actor struct {
	*roleCase
	id bundle.RealmID
	// site is empty for a realm that has none.
	site bundle.SiteID
}

func (a *auditor) newStage() *stage {
	realms := maps.Clone(a.live.Realms)
	maps.DeleteFunc(realms, func(id bundle.RealmID, _ bundle.Realm) bool {
		return !id.Everywhere() && id != bundle.AdminSite
	})
	return &stage{
		Bundle: &bundle.Bundle{
			Catalog: a.policy.Bundle.Catalog,
			Realms:  realms,
			Sites:   map[bundle.SiteID]bundle.Site{},
			UserIDs: map[bundle.Login]bundle.UserID{},
		},
		slots: map[bundle.RealmID]slot{},
	}
}

// add puts a case on the stage, with the realms around it.
func (s *stage) add(c *roleCase) {
	site := bundle.SiteID(fmt.Sprint("case", len(s.actors)))
	if c.of == sakaidb.OfOther {
		s.put(c, ownSlot, bundle.RealmID("/"+site))
		s.actors = append(s.actors, actor{roleCase: c, id: bundle.RealmID("/" + site)})
		return
	}
	channel, calendar := site.ToolRealms()
	own := site.Realm()
	switch c.of {
	case sakaidb.OfGroup:
		own = site.GroupRealm("group")
	case sakaidb.OfFolder:
		own = site.FolderRealm("folder")
	case sakaidb.OfChannel:
		own = channel
	case sakaidb.OfCalendar:
		own = calendar
	default:
	}
	s.put(c, siteSlot, site.Realm())
	s.put(c, aboveSlot, site.FolderRealm("/"))
	s.put(c, channelSlot, channel)
	s.put(c, calendarSlot, calendar)
	s.put(c, ownSlot, own)
	s.setUpSite(c, site)
	s.actors = append(s.actors, actor{c, own, site})
}

// put adds one realm for all those in a slot, with the roles that a holder of the case's role has.
func (s *stage) put(c *roleCase, in slot, id bundle.RealmID) {
	roles := map[bundle.RoleName]bundle.Role{}
	for _, r := range c.example().in(in) {
		for _, role := range r.roles {
			if role.name == c.role || role.name.Public() {
				roles[role.name] = bundle.Role{Permissions: roles[role.name].Permissions.Union(role.permissions)}
			}
		}
	}
	if len(roles) > 0 || in == ownSlot || in == siteSlot {
		s.Realms[id] = bundle.Realm{Roles: roles, MaintainRole: c.role + " (another)"}
		s.slots[id] = in
	}
}

func (s *stage) setUpSite(c *roleCase, id bundle.SiteID) {
	site := bundle.Site{Type: c.templateType}
	if c.joiner {
		site.JoinerRole = c.role
	}
	s.Sites[id] = site
	if c.creator {
		roles := s.Realms[id.Realm()].Roles
		// Sakai makes a missing maintain role, with no permissions.
		roles[c.role] = bundle.Role{Permissions: roles[c.role].Permissions}
		s.Realms[id.Realm()] = bundle.Realm{Roles: roles, MaintainRole: c.role}
	}
}

// withStates returns the stage's bundle with each site unpublished or deleted, if it is so.
// In the stage itself all are published, as any site may be again.
func (s *stage) withStates() *bundle.Bundle {
	b := *s.Bundle
	b.Sites = maps.Clone(b.Sites)
	for _, actor := range s.actors {
		if site, ok := b.Sites[actor.site]; ok {
			site.State = actor.state
			b.Sites[actor.site] = site
		}
	}
	return &b
}

// source says what a realm of the stage stands for.
func (s *stage) source(id bundle.RealmID) source {
	if in, ok := s.slots[id]; ok {
		return source{slot: in}
	}
	return source{policySlot, id}
}

func (s *stage) causes(grants []bundle.Grant) []cause {
	var causes []cause
	for _, g := range grants {
		causes = lists.AppendNew(causes, cause{s.source(g.Realm), grant{g.Role, g.Permission}})
	}
	return causes
}

// consulted returns the realms whose members count as holders of the role in a decision.
func (s *stage) consulted(c *roleCase, d bundle.Decision) []source {
	sources := []source{{slot: ownSlot}}
	for _, id := range d.Realms {
		from := s.source(id)
		// Whoever passes a group's limit is checked as in the site, and is counted there.
		if c.of != sakaidb.OfGroup || from.slot != siteSlot {
			sources = lists.AppendNew(sources, from)
		}
	}
	return sources
}
