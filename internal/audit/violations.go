package audit

import (
	"fmt"
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/assert"
	"github.com/realmc/realmc/lint"
)

// accessRules are the lint rules that judge what a role of a single site may do.
var accessRules = []string{
	"learner-privilege", "public-access", "delete-without-revise", "missing-prerequisite",
	"conflicting-permissions", "missing-section-role", "maintain-role",
}

// casesPerBundle bounds the memory that lint needs.
const casesPerBundle = 250

// violations judges each case as a site or group of its own, in a bundle with the realms that count everywhere.
func (a *auditor) violations(cases []roleCase, live *bundle.Bundle, note func(roleCase, Finding)) error {
	everywhere := maps.Clone(live.Realms)
	maps.DeleteFunc(everywhere, func(id bundle.RealmID, _ bundle.Realm) bool {
		return !id.Everywhere() && id != bundle.AdminSite
	})
	// The policy says which names are learners. What one site does to a role must not count in the others.
	options := lint.Options{Only: accessRules, Learners: a.policy.Learners()}
	// A role that is missing matters only if it is the maintain role.
	cases = slices.DeleteFunc(slices.Clone(cases), func(c roleCase) bool { return c.realm.own == absent && !c.realm.creator })
	for chunk := range slices.Chunk(cases, casesPerBundle) {
		b := &bundle.Bundle{Catalog: a.policy.Bundle.Catalog, Realms: maps.Clone(everywhere), Sites: map[bundle.SiteID]bundle.Site{}}
		byRealm := map[bundle.RealmID]roleCase{}
		for i, c := range chunk {
			byRealm[a.addCase(b, c, bundle.SiteID(fmt.Sprint("case", i)))] = c
		}
		if err := a.checkAsserts(b, byRealm, note); err != nil {
			return err
		}
		findings, err := lint.Run(&compile.Policy{Bundle: b, Rules: a.policy.Rules}, options)
		if err != nil {
			return err
		}
		for _, f := range findings {
			for _, id := range f.Realms {
				if c, ok := byRealm[id]; ok && c.role == f.Role {
					note(c, Finding{Kind: Lint, Name: f.Rule, Detail: f.Message, Permission: f.Permission})
				}
			}
		}
	}
	return nil
}

// addCase adds a site, or a site and a group, that stand for a case. It returns the realm to judge.
func (a *auditor) addCase(b *bundle.Bundle, c roleCase, id bundle.SiteID) bundle.RealmID {
	judged, inSite := id.Realm(), c.realm
	if c.of == "group" {
		judged = id.GroupRealm("group")
		inSite = c.site
		b.Realms[id.Realm()] = c.site.standIn(c.role, a.cases[c].siteRoles)
	}
	b.Realms[judged] = c.realm.standIn(c.role, a.cases[c].roles)
	site := bundle.Site{Type: c.siteType}
	if inSite.joiner {
		site.JoinerRole = c.role
	}
	b.Sites[id] = site
	return judged
}

func (a *auditor) checkAsserts(b *bundle.Bundle, byRealm map[bundle.RealmID]roleCase, note func(roleCase, Finding)) error {
	world := assert.NewWorld(a.policy.Bundle, b)
	for id, c := range byRealm {
		if c.realm.own == absent || c.of == "workspace" {
			continue
		}
		for _, rule := range a.policy.Asserts {
			_, breaches, err := world.Check(rule, b.Holder(id, c.role))
			if err != nil {
				return err
			}
			// One breach for each account type would list the realms that many times.
			found := map[Finding]bool{}
			for _, breach := range breaches {
				f := Finding{Kind: Can, Name: rule.Name, Permission: breach.Question.Permission}
				if breach.Decision.Allowed {
					f.Kind = Cannot
				}
				if !found[f] && (c.of != "group" || c.site.own == absent || ofGroup(breach.Decision)) {
					found[f] = true
					note(c, f)
				}
			}
		}
	}
	return nil
}

// ofGroup reports whether a group's own realm gives the access. Whatever else holds
// in a group holds in its site too, and is reported there.
func ofGroup(d bundle.Decision) bool {
	return slices.ContainsFunc(d.Grants, func(g bundle.Grant) bool { return g.Route == bundle.ViaGroup })
}
