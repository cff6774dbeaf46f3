package lint

import (
	"fmt"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
)

// onlyAsJoiner is the variant for a role that is a learner's only because it is a site's joiner role.
const onlyAsJoiner variant = "joiner"

var learnerPrivilege = &Rule{
	ID:       "learner-privilege",
	Severity: Error,
	Summary:  "A student's role holds a manage or admin permission.",
	Doc: paragraphs(`
A learner role is one that has section.role.student, or a site's joiner role, which anybody may take. If a role
is a learner anywhere in the policy, or in a policy that it extends, then roles of that name are learners in
every realm. The exception is a realm where the role is the maintain role, or has section.role.instructor or
section.role.ta.

Permissions that the helper, the account templates and /content/ give to the role count too. The rule
public-access checks those from .auth and .anon. A permission that no tool checks there gives no power, and is
not reported.

The access levels come from the catalog. To rate a permission differently, declare it in a permission block with
another access.`),
	Bad: `policy { extends = "sakai:25" }

helper {
  role "Student" { grant = ["asn.grade"] }
}`,
	Good: `policy { extends = "sakai:25" }

helper {
  role "Teaching Assistant" { grant = ["asn.grade"] }
}`,
	trial:    allRoles,
	check:    checkLearners,
	describe: describeLearners,
}

func describeLearners(p *pass, c *cause) (message, help string) {
	message = fmt.Sprintf("%s %s", c.whoDoes("is a learner role and holds", "are learner roles and hold"), c.what())
	help = "that is for staff: remove it, or give it to a role of its own"
	if c.variant == onlyAsJoiner {
		message = fmt.Sprintf("Whoever joins the site becomes %s, and holds %s", c.role, c.what())
		help = "choose a joiner role that cannot manage the site"
	}
	description := p.Catalog.Permissions[c.permission].Description
	if len(c.permissions()) == 1 && description != "" {
		message += " (" + description + ")"
	}
	return message, help
}

func checkLearners(p *pass) {
	learners := p.options.Learners
	if learners == nil {
		learners = p.policy.Learners()
	}
	// A role counts in sites, where Sakai does not look for an account permission.
	privileged := slices.DeleteFunc(p.powers(bundle.AccessManage), func(name bundle.Permission) bool {
		return p.Catalog.Permissions[name].Scope == bundle.ScopeAccount
	})
	// Sites come first, so that a row of the helper or a similar realm is reported with the sites that
	// it reaches. The second round reports it alone if no site has the role, as older sites may have it.
	for _, everywhere := range []bool{false, true} {
		for _, h := range p.allHolders() {
			if h.realm.Everywhere() == everywhere && learners.In(p.Bundle, h.realm, h.role) {
				checkLearner(p, h, privileged)
			}
		}
	}
}

func checkLearner(p *pass, h *holder, privileged bundle.Set) {
	var rows []row
	if h.kind == bundle.KindSite {
		// Only the role's own rows count, and an account's realm adds none unless it names the role.
		standings := []*bundle.Standing{h.standing}
		if p.isNamedByAnAccount(h.role) {
			standings = p.standings(h)
		}
		for _, s := range standings {
			for _, name := range s.Permissions().Intersect(privileged) {
				rows = append(rows, rowsGiving(s, name)...)
			}
		}
	} else {
		for _, name := range p.Catalog.WithImplied(h.stored).Intersect(privileged) {
			rows = append(rows, p.ownRows(h, name)...)
		}
	}
	seen := map[row]bool{}
	for _, stored := range rows {
		if stored.role != h.role || seen[stored] || h.realm.Everywhere() && p.faulty[stored] {
			continue
		}
		seen[stored] = true
		f := fault{realm: h.realm, locate: func() place { return locatePrivilege(p, h, stored) }}
		site, _ := h.realm.Site()
		if p.Sites[site].JoinerRole == h.role && !h.effective.Has(bundle.SectionStudent) {
			f.variant = onlyAsJoiner
		}
		p.reportRow(stored, f)
	}
}

// locatePrivilege usually blames the grant. If a staff role was made a learner role, it blames
// the line that did so, and not each of the role's many permissions.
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
	// A plan also checks the templates that only the database has. Those have no declaration.
	declared := p.policy.Realm(h.realm)
	hasJoiner := declared != nil && !declared.JoinerRoleAt.IsZero()
	if !h.effective.Has(bundle.SectionStudent) && inherited && hasJoiner {
		return place{at: declared.JoinerRoleAt, trail: result.trail}
	}
	if !p.own(result.at) {
		// A name that is marked as a learner in one realm is a learner in the others too.
		for _, other := range append([]*holder{h}, p.allHolders()...) {
			if other.role != h.role {
				continue
			}
			if marker := p.blameLatest(other, bundle.Set{bundle.SectionStudent}); p.own(marker.at) {
				return marker
			}
		}
	}
	if m := chain.Mention; result.at == m.At && m.Block == nil {
		result.group = m.Role.At
	}
	return result
}
