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

// violations judges each case as a realm of its own, in a bundle with the realms that count everywhere.
func (a *auditor) violations(cases []roleCase, live *bundle.Bundle, note func(roleCase, Finding)) error {
	everywhere := maps.Clone(live.Realms)
	maps.DeleteFunc(everywhere, func(id bundle.RealmID, _ bundle.Realm) bool {
		kind, _ := id.Template()
		return id != bundle.Helper && kind != bundle.UserTemplate
	})
	// A role that is missing matters only if it is the maintain role.
	cases = slices.DeleteFunc(slices.Clone(cases), func(c roleCase) bool { return c.own == absent && !c.creator })
	for chunk := range slices.Chunk(cases, casesPerBundle) {
		b := &bundle.Bundle{Catalog: a.policy.Bundle.Catalog, Realms: maps.Clone(everywhere), Sites: map[bundle.SiteID]bundle.Site{}}
		byRealm := map[bundle.RealmID]roleCase{}
		for i, c := range chunk {
			byRealm[a.addCase(b, c, fmt.Sprint("case", i))] = c
		}
		accounts := &accounts{Bundle: b, tables: map[bundle.Type]map[bundle.RoleName]bundle.Set{}, types: b.Types(bundle.UserContext)}
		for id, c := range byRealm {
			if c.own != absent {
				a.checkAsserts(accounts, id, c, note)
			}
		}
		findings, err := lint.Run(&compile.Policy{Bundle: b, Rules: a.policy.Rules}, lint.Options{Only: accessRules})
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

// addCase adds a realm that stands for a case, and returns its id.
func (a *auditor) addCase(b *bundle.Bundle, c roleCase, name string) bundle.RealmID {
	realm := bundle.Realm{Roles: a.cases[c].roles, MaintainRole: c.role}
	if !c.creator {
		realm.MaintainRole += " (another)"
	}
	if c.of != "group" {
		site := bundle.Site{Type: c.siteType}
		if c.joiner {
			site.JoinerRole = c.role
		}
		b.Realms[bundle.SiteID(name).Realm()], b.Sites[bundle.SiteID(name)] = realm, site
		return bundle.SiteID(name).Realm()
	}
	// A group template is judged as a group is. Its site template has the role, as a learner or not.
	inSite := bundle.Role{}
	if c.learner {
		inSite.Permissions = bundle.Set{sectionStudent}
	}
	t := bundle.Type(name)
	b.Realms[bundle.SiteTemplate.Typed(t)] = bundle.Realm{Roles: map[bundle.RoleName]bundle.Role{c.role: inSite}}
	b.Realms[bundle.GroupTemplate.Typed(t)] = realm
	return bundle.GroupTemplate.Typed(t)
}

// accounts caches what each account type gives.
type accounts struct {
	*bundle.Bundle
	types  []bundle.Type
	tables map[bundle.Type]map[bundle.RoleName]bundle.Set
}

func (a *accounts) give(t bundle.Type, role bundle.RoleName, p bundle.Permission) bool {
	if a.tables[t] == nil {
		a.tables[t] = a.Effective(bundle.UserContext.Typed(t)).Roles
	}
	return slices.ContainsFunc(role.WithPublic(), func(name bundle.RoleName) bool { return a.tables[t][name].Has(p) })
}

func (a *auditor) checkAsserts(accounts *accounts, id bundle.RealmID, c roleCase, note func(roleCase, Finding)) {
	var held bundle.Set
	for _, rule := range a.policy.Asserts {
		if !rule.AboutRoles || c.of == "workspace" || !assert.Covers(rule, c.role) ||
			rule.SiteTypes != nil && !slices.Contains(assert.Narrowed(rule.SiteTypes), c.siteType) {
			continue
		}
		if held == nil {
			context, _ := id.Context()
			held = accounts.Effective(context).Roles[c.role]
		}
		userTypes := append([]bundle.Type{""}, accounts.types...)
		if rule.UserTypes != nil {
			userTypes = assert.Narrowed(rule.UserTypes)
		}
		// some reports whether there is an account type for which the role has, or lacks, p.
		some := func(p bundle.Permission, has bool) bool {
			return slices.ContainsFunc(userTypes, func(t bundle.Type) bool { return (held.Has(p) || c.of == "site" && accounts.give(t, c.role, p)) == has })
		}
		for _, name := range rule.Cannot {
			if p := bundle.Permission(name.Text); some(p, true) {
				note(c, Finding{Kind: Cannot, Name: rule.Name, Permission: p})
			}
		}
		for _, name := range rule.Can {
			if p := bundle.Permission(name.Text); c.of == "site" && (!rule.Except || !c.role.Public()) && some(p, false) {
				note(c, Finding{Kind: Can, Name: rule.Name, Permission: p})
			}
		}
	}
}
