package audit

import (
	"encoding/binary"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/sakaidb"
)

// A roleCase is one role in a set of realms that are equal in everything that affects the audit.
// Most realms are alike, so judging each case once saves most of the work.
type roleCase struct {
	caseKey
	// realms is never empty. Any one of them stands for all.
	realms   []*realm
	verdicts []*verdict
}

type caseKey struct {
	of sakaidb.Of
	// templateType and siteType differ in a Sakai Plus site, and in letter case.
	templateType, siteType bundle.Type
	// template is the realm of the policy that the realms are compared with.
	// If declared is true, it is the policy's own statement of the realm.
	template  bundle.RealmID
	declared  bool
	statement *statement
	state     bundle.SiteState

	role            bundle.RoleName
	joiner, creator bool
	// held is true if the role has members in a realm that is no site or group.
	held bool
	own  setting
	// around has the settings of the realms in the surrounding slots.
	around string
	// account is the id of an account's realm, which is a case of its own.
	account bundle.RealmID
}

// A setting is the shapes that one realm gives to a role and to the public roles.
type setting struct{ role, auth, anon shape }

func (l *roleList) setting(name bundle.RoleName) setting {
	return setting{l.role(name).shape, l.role(bundle.Auth).shape, l.role(bundle.Anon).shape}
}

// example returns a realm that stands for the case.
func (c *roleCase) example() *realm { return c.realms[0] }

// shapeIn returns the shape of the case's role in the first realm of a slot that has the role.
func (c *roleCase) shapeIn(s slot) shape {
	for _, r := range c.example().in(s) {
		if found := r.role(c.role).shape; found != absent {
			return found
		}
	}
	return absent
}

// addToCases adds a realm to the case of each role that must be judged there.
func (a *auditor) addToCases(r *realm) {
	key := a.classify(r)
	for _, name := range a.rolesToJudge(r, key) {
		a.caseOf(r, key, name)
	}
}

// classify returns the part of a case that all the roles of a realm share.
func (a *auditor) classify(r *realm) caseKey {
	key := caseKey{of: r.of, templateType: r.templateType, statement: r.statement}
	switch r.of {
	case sakaidb.OfAccount:
		key.account = r.id
	case sakaidb.OfOther, sakaidb.OfFolder, sakaidb.OfChannel, sakaidb.OfCalendar:
	case sakaidb.OfWorkspace:
		key.template = a.judgeOfPolicy.Site(bundle.Question{Place: bundle.InWorkspace})
	case sakaidb.OfGroup:
		key.template = a.judgeOfPolicy.Template(bundle.GroupTemplate, r.templateType)
	case sakaidb.OfSite:
		key.template = a.judgeOfPolicy.Template(bundle.SiteTemplate, r.templateType)
	}
	if r.site != nil {
		key.siteType = r.site.siteType
		key.state = r.site.state
	}
	_, key.declared = a.policy.Bundle.Realms[r.id]
	if key.declared {
		key.template = r.id
	}
	return key
}

// rolesToJudge returns a realm's own roles, those of its template, and those that get its public grants.
func (a *auditor) rolesToJudge(r *realm, key caseKey) []bundle.RoleName {
	names := make([]bundle.RoleName, 0, len(r.roles)+len(bundle.Auth.WithPublic())+1)
	add := func(name bundle.RoleName) {
		names = lists.AppendNew(names, name)
	}
	for _, role := range r.roles {
		add(role.name)
	}
	isOpen := slices.ContainsFunc(names, bundle.RoleName.Public)
	if key.isCopy() {
		stored := len(names)
		for name := range a.policy.Bundle.Realms[key.template].Roles {
			add(name)
		}
		slices.Sort(names[stored:])
	}
	if r.of.IsSiteRealm() {
		add(r.creator)
		add(bundle.Anon)
	}
	if r.of.IsSiteRealm() || isOpen {
		add(bundle.Auth)
	}
	// What a part of a site gives to the public, it gives to every role that can be held there.
	if isOpen && !r.of.IsSiteRealm() {
		for _, s := range surroundings {
			for _, other := range r.in(s) {
				for _, role := range other.roles {
					add(role.name)
				}
			}
		}
	}
	return names
}

// isCopy reports whether the realms should be the same as the template. Other realms only add to their site.
func (k caseKey) isCopy() bool { return k.declared || k.of.IsSiteRealm() || k.of == sakaidb.OfGroup }

// caseOf adds a realm to the case of one role, unless that has just been done.
func (a *auditor) caseOf(r *realm, key caseKey, name bundle.RoleName) *roleCase {
	key.role = name
	key.own = r.setting(name)
	key.around = around(r, name)
	key.held = !r.of.IsSiteRealm() && r.of != sakaidb.OfGroup && len(r.holders(name)) > 0
	if r.site != nil {
		key.joiner = r.site.joiner == name
		key.creator = r.site.own != nil && r.site.own.creator == name
	}
	c := a.byKey[key]
	if c == nil {
		c = &roleCase{caseKey: key}
		a.byKey[key] = c
		a.cases = append(a.cases, c)
	}
	if len(c.realms) == 0 || c.realms[len(c.realms)-1] != r {
		c.realms = append(c.realms, r)
	}
	return c
}

// around encodes what the realms around r say about a role.
func around(r *realm, name bundle.RoleName) string {
	var key []byte
	for _, s := range surroundings {
		for _, other := range r.in(s) {
			found := other.setting(name)
			if found == (setting{absent, absent, absent}) {
				continue
			}
			key = append(key, byte(s))
			for _, one := range [...]shape{found.role, found.auth, found.anon} {
				key = binary.AppendVarint(key, int64(one))
			}
		}
	}
	return string(key)
}
