package lint

import (
	"fmt"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
)

var learnerPrivilege = &Rule{
	ID:       "learner-privilege",
	Severity: Error,
	Summary:  "A student's role holds a manage or admin permission.",
	Doc: `A learner role is one that has section.role.student, here or in the extended policy, or a site's joiner role, which anybody may take. It is checked in sites, groups and folders, with what the helper and the account templates give to its name. What it gets from .auth or .anon is left to public-access.

The access levels come from the catalog. To rate a permission differently, declare it in a permission block with another access.`,
	Bad: `policy { extends = "sakai:25" }

helper {
  role "Student" { grant = ["asn.grade"] }
}`,
	Good: `policy { extends = "sakai:25" }

helper {
  role "Teaching Assistant" { grant = ["asn.grade"] }
}`,
	check: checkLearners,
	describe: func(p *pass, c *cause) (string, string) {
		message := fmt.Sprintf("%s %s", c.whoDoes("is a learner role and holds", "are learner roles and hold"), c.what())
		if c.variant == "joiner" {
			message = fmt.Sprintf("Whoever joins the site becomes %s, and holds %s", c.role, c.what())
		}
		if description := p.Catalog.Permissions[c.permission].Description; len(c.permissions()) == 1 && description != "" {
			message += " (" + description + ")"
		}
		if c.variant == "joiner" {
			return message, "choose a joiner role that cannot manage the site"
		}
		return message, "that is for staff: remove it, or give it to a role of its own"
	},
}

func checkLearners(p *pass) {
	privileged := slices.DeleteFunc(slices.Clone(p.allGranted()), func(name bundle.Permission) bool {
		return !p.Catalog.AccessOf(name).AtLeast(bundle.AccessManage)
	})
	accounts := slices.DeleteFunc(slices.Clone(p.realmIDs()), func(id bundle.RealmID) bool { return kindOf(id) != accountRealm })
	for _, h := range p.allHolders() {
		if h.kind == helperRealm || h.kind == accountRealm || !p.isOrWasLearner(h) {
			continue
		}
		realms := []bundle.RealmID{h.realm}
		if h.kind == siteRealm {
			realms = slices.Concat(realms, []bundle.RealmID{bundle.Helper}, accounts)
		}
		for _, realm := range realms {
			for _, name := range p.stored(realm, h.role).Intersect(privileged) {
				stored := row{realm, h.role, name}
				f := fault{realm: h.realm, locate: func() place { return locatePrivilege(p, h, stored) }}
				if site, _ := h.realm.Site(); p.Sites[site].JoinerRole == h.role && !h.effective.Has(sectionStudent) {
					f.variant = "joiner"
				}
				p.reportRow(stored, f)
			}
		}
	}
}

// isOrWasLearner keeps a policy from escaping the rule by revoking section.role.student.
func (r *run) isOrWasLearner(h *holder) bool {
	return r.IsLearner(h.realm, h.role) || r.policy.Base != nil && r.policy.Base.Bundle.IsLearner(h.realm, h.role)
}

// locatePrivilege blames the grant, unless a staff role was made a learner: then
// the cause is what made it one, and not each of its many permissions.
func locatePrivilege(p *pass, h *holder, stored row) place {
	if held := bundle.NewSet(sectionRoles...).Intersect(h.effective); len(held) > 1 {
		return p.blameLatest(h, held)
	}
	result := p.blameGrant(stored)
	chain, ok := p.nearest(p.policy.Role(stored.realm, stored.role).Why(stored.permission))
	if !ok {
		return result
	}
	inherited := slices.ContainsFunc(chain.Links, func(l compile.Link) bool { return l.Kind != compile.ByExtends })
	if joiner := p.policy.Realm(h.realm).JoinerRoleAt; !h.effective.Has(sectionStudent) && inherited && !joiner.IsZero() {
		return place{at: joiner, trail: result.trail}
	}
	if !p.own(result.at) {
		// A group's or folder's role is a learner through the site's role of that name.
		for _, other := range append([]*holder{h}, p.allHolders()...) {
			if other.role != h.role || other != h && (h.kind == siteRealm || other.kind != siteRealm) {
				continue
			}
			if marker := p.blameLatest(other, bundle.Set{sectionStudent}); p.own(marker.at) {
				return marker
			}
		}
	}
	if m := chain.Mention; result.at == m.At && m.Block == nil {
		result.group = m.Role.At
	}
	return result
}
