package diff

import (
	"fmt"
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
)

// A person is what the two sides say about a named member, in all realms together.
type person struct {
	// learner is true if they hold a learner role in any realm, on either side.
	learner bool
	// local are the realms of single sites of which the new side makes them a member.
	local []bundle.RealmID
}

func (c *comparison) findPeople() {
	c.people = map[bundle.Login]person{}
	for _, side := range []*bundle.Bundle{c.before, c.after} {
		for _, id := range slices.Sorted(maps.Keys(side.Realms)) {
			for login, role := range side.Realms[id].Members {
				p := c.people[login]
				p.learner = p.learner || c.options.Learners.Has(role)
				if side == c.after && isLocal(id) {
					p.local = append(p.local, id)
				}
				c.people[login] = p
			}
		}
	}
}

// rateMemberGain judges manage or admin access for a named person. It goes by where they end up,
// and not by whether the role or the membership changed, so that two changes cannot hide one gain.
func (c *comparison) rateMemberGain(f flip, why explanation) Assessment {
	login := f.who.User
	power := c.powerOf(f.permission)
	_, inOneSite := f.who.Realm.Owner()
	// With a role in the question, the person is only supposed to hold it.
	holdsIt := f.who.Role == "" || why.cause == ByMember
	switch {
	case f.who.Site == "" && !inOneSite:
		return high(fmt.Sprintf("%s access for one person, beyond one site", power))
	case holdsIt && c.people[login].learner:
		return high(fmt.Sprintf("%s access for %s, who is a learner", power, login))
	case holdsIt && c.singlesOut(why) && c.holdsElsewhere(f):
		return high(fmt.Sprintf("%s access for %s, beyond one site", power, login))
	}
	return Assessment{Risk: Medium}
}

// singlesOut is false for a gain that a site only follows its template or the catalog in:
// everybody with that role gets it.
func (c *comparison) singlesOut(why explanation) bool {
	return why.cause == ByMember || slices.ContainsFunc(why.causes, func(i int) bool {
		change := c.report.Changes[i]
		site, owned := change.Realm.Owner()
		if !owned {
			return false
		}
		kind := bundle.SiteTemplate
		if change.Realm.Kind() == bundle.KindGroup {
			kind = bundle.GroupTemplate
		}
		template := c.newJudge.Template(kind, c.after.Sites[site].Type)
		_, follows := c.find(changeKey{kind: change.Kind, realm: template, role: change.Role, permission: change.Permission})
		return !follows
	})
}

// holdsElsewhere reports whether the new side gives the person the permission in another of their sites too.
func (c *comparison) holdsElsewhere(f flip) bool {
	here := f.who.Site
	if here == "" {
		here, _ = f.who.Realm.Owner()
	}
	for _, id := range c.people[f.who.User].local {
		if site, _ := id.Owner(); site == here {
			continue
		}
		q := c.after.Home(id)
		q.User = f.who.User
		q.UserType = f.who.UserType
		if s, err := c.newJudge.Standing(q); err == nil && s.Decide(f.permission).Allowed {
			return true
		}
	}
	return false
}

// memberships is equal for people whose answers in some realms are equal on each side, and are rated alike.
func (c *comparison) memberships(login bundle.Login, realms []bundle.RealmID) string {
	var key []byte
	for _, side := range []*bundle.Bundle{c.before, c.after} {
		id := side.UserID(login)
		if _, own := side.Realms[id.Realm()]; own || id.BuiltInSuperuser() {
			key = fmt.Appendf(key, "%q", id)
		}
		for _, realm := range realms {
			key = fmt.Appendf(key, "%q", side.Realms[realm].Members[login])
		}
	}
	p := c.people[login]
	if p.learner {
		return string(key) + "learner"
	}
	for _, id := range p.local {
		key = fmt.Appendf(key, "%q%q", id, c.after.Realms[id].Members[login])
	}
	return string(key)
}
