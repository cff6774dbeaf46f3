package bundle

import (
	"slices"
	"strings"

	"github.com/realmc/realmc/internal/lists"
)

// A Standing is one person in one place: a [Question] for every permission at once.
type Standing struct {
	judge *Judge
	q     Question
	scene

	superuser       bool
	superuserGrants []Grant

	// outside and inside hold each tool's lookup for the site and for the group, once it is needed.
	outside, inside [toolCount]*lookup
	onSite          *lookup
	// made has the distinct lookups. Most tools consult the same realms, and share one.
	made []*lookup

	// passed has the prefixes, such as "annc.", of the tools whose all.groups
	// permission the person has. Those tools do not limit the person to a group.
	passed []string
}

// Standing returns the person and place of a question, whose Permission it
// ignores. Its errors are those of [Bundle.Decide].
func (j *Judge) Standing(q Question) (*Standing, error) {
	q = q.normalize()
	if err := q.validate(); err != nil {
		return nil, err
	}
	s := &Standing{judge: j, q: q, scene: j.scene(q)}
	if err := j.verify(q, &s.scene); err != nil {
		return nil, err
	}
	s.findSuperuser()
	s.findAllGroups()
	return s, nil
}

// findSuperuser reads /site/!admin alone: the helper makes nobody a superuser.
func (s *Standing) findSuperuser() {
	if s.q.Role == Anon {
		return // Sakai refuses a missing user id before it looks at the realm.
	}
	b := s.judge.b
	person := Question{User: s.q.User}
	if s.q.Site.Realm() == AdminSite {
		person.Role = s.q.Role
	}
	admin := b.layer(AdminSite, ViaSuperuser)
	l := lookup{judge: s.judge, check: admin, roles: person.roles(admin)}
	s.superuserGrants = l.grants(SiteUpdate)
	s.superuser = len(s.superuserGrants) > 0 || b.UserID(person.User).BuiltInSuperuser()
}

func (s *Standing) findAllGroups() {
	if s.place != InGroup {
		return
	}
	for _, p := range s.allGroupsLookup().permissions() {
		if prefix, ok := strings.CutSuffix(string(p), allGroupsSuffix); ok && allGroups(p) == p {
			s.passed = append(s.passed, prefix+".")
		}
	}
}

// roles returns the role names that the person has among some realms, the most specific first.
func (q Question) roles(c check) []RoleName {
	if q.Realm == RoleTemplate {
		return []RoleName{openedAs(q.Role, c)}
	}
	var roles []RoleName
	if q.Role != "" && !q.Role.Public() {
		roles = append(roles, q.Role)
	}
	if q.User != "" {
		roles = c.withMemberships(roles, q.User)
	}
	if q.Role == Anon {
		return append(roles, Anon)
	}
	return lists.AppendNew(roles, Auth, Anon)
}

// openedAs returns the role of !site.roles that Sakai copies into a site that is opened
// to the given role. Sakai copies only that one role, so .auth does not include .anon there.
func openedAs(role RoleName, c check) RoleName {
	if role == "" {
		role = Auth
	}
	if !c.hasRole(role) {
		return ".default"
	}
	return role
}

// lookUp returns the lookup of the realms in c, with the roles that the person holds in memberOf.
func (s *Standing) lookUp(c, memberOf check) *lookup {
	roles := s.q.roles(memberOf)
	sameLayer := func(a, b layer) bool { return a.id == b.id && a.route == b.route }
	for _, l := range s.made {
		if slices.EqualFunc(l.check, c, sameLayer) && slices.Equal(l.roles, roles) {
			return l
		}
	}
	l := &lookup{judge: s.judge, check: c, roles: roles}
	s.made = append(s.made, l)
	return l
}

func (s *Standing) outsideLookup(t tool) *lookup {
	if s.outside[t] == nil {
		c := s.outsideGroups(t)
		s.outside[t] = s.lookUp(c, c)
	}
	return s.outside[t]
}

func (s *Standing) insideLookup(t tool) *lookup {
	if s.inside[t] == nil {
		c := s.insideGroup(t)
		memberOf := c
		if s.joined {
			memberOf = slices.Concat(s.site, c)
		}
		s.inside[t] = s.lookUp(c, memberOf)
	}
	return s.inside[t]
}

// allGroupsLookup is on the site itself, even for the tools that otherwise leave out the account's realms.
func (s *Standing) allGroupsLookup() *lookup {
	if s.onSite == nil {
		c := s.siteReference()
		s.onSite = s.lookUp(c, c)
	}
	return s.onSite
}

// passesGroups reports whether the person has the all.groups permission of p's tool.
func (s *Standing) passesGroups(p Permission) bool {
	for _, prefix := range s.passed {
		if strings.HasPrefix(string(p), prefix) {
			return true
		}
	}
	return false
}

// lookupsFor returns the lookups of which one must allow p. The second may be nil.
func (s *Standing) lookupsFor(p Permission) [2]*lookup {
	t := toolOf(p)
	switch {
	case s.place != InGroup:
		return [2]*lookup{s.outsideLookup(t)}
	case !s.passesGroups(p):
		return [2]*lookup{s.insideLookup(t)}
	case t == assignments:
		return [2]*lookup{s.outsideLookup(t), s.insideLookup(t)}
	case strings.HasSuffix(string(p), allGroupsSuffix):
		return [2]*lookup{s.outsideLookup(t), s.allGroupsLookup()}
	}
	return [2]*lookup{s.outsideLookup(t)}
}

// checked returns the permission that Sakai looks for when it is asked about p.
func (s *Standing) checked(p Permission) Permission {
	switch {
	case p != SiteVisit || s.place != InSite:
		return p
	case s.state == SoftlyDeleted:
		return siteVisitDeleted
	case s.state == Unpublished:
		return SiteVisitUnpublished
	}
	return p
}

// Superuser reports whether the person may do anything anywhere.
func (s *Standing) Superuser() bool { return s.superuser }

// Permissions returns what [Standing.Decide] allows. For a superuser, who is
// allowed everything, it returns what their roles give.
func (s *Standing) Permissions() Set {
	candidates, uniform := s.candidates()
	if uniform {
		return candidates
	}
	allowed := make(Set, 0, len(candidates))
	for _, p := range candidates {
		if s.allows(p) {
			allowed = append(allowed, p)
		}
	}
	return allowed
}

// candidates returns every permission that some lookup allows. If uniform is true,
// all tools share one lookup and nothing limits it, so the person has all of them.
func (s *Standing) candidates() (all Set, uniform bool) {
	for t := range toolCount {
		if s.place == InGroup {
			s.insideLookup(t)
		}
		if s.place != InGroup || len(s.passed) > 0 {
			s.outsideLookup(t)
		}
	}
	for _, l := range s.made {
		all = all.Union(l.permissions())
	}
	if s.state != Published {
		all = all.Union(Set{SiteVisit})
	}
	return all, len(s.made) == 1 && s.state == Published && len(s.page.Revoked) == 0
}

func (s *Standing) allows(p Permission) bool {
	for _, l := range s.lookupsFor(p) {
		if l != nil && l.permissions().Has(s.checked(p)) {
			return len(s.page.Revoked) == 0 || len(s.Decide(p).PageLimits) == 0
		}
	}
	return false
}

// Realms returns every realm that may be consulted for the person in the place,
// /site/!admin aside. The answers depend on no other.
// For realmc's own use.
func (s *Standing) Realms() []RealmID { return lists.AppendNew(nil, s.all().realmIDs()...) }

// Roles returns the role names that the person holds in the place, without [Auth] and [Anon].
func (s *Standing) Roles() []RoleName {
	return slices.DeleteFunc(s.q.roles(s.all()), RoleName.Public)
}
