package lint

import (
	"fmt"
	"maps"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/suggest"
)

var helperRoleUnused = &Rule{
	ID:       "helper-role-unused",
	Severity: Warning,
	Summary:  "The helper has a role that no site template has.",
	Doc:      `The helper matches roles by their exact name and adds no role to a site, so a grant to "owner" does nothing for "Owner". If older sites really have the role, suppress the finding and say so.`,
	Bad: `policy { extends = "sakai:25" }

helper {
  role "TA" { grant = ["calendar.new"] }
}`,
	Good: `policy { extends = "sakai:25" }

helper {
  role "Teaching Assistant" { grant = ["calendar.new"] }
}`,
	check: func(p *pass) {
		inSites := p.siteRoles()
		for _, role := range p.roleNames(bundle.Helper) {
			if !role.Public() && !inSites[role] {
				p.report(fault{realm: bundle.Helper, role: role, locate: func() place { return p.blameRole(bundle.Helper, role) }})
			}
		}
	},
	describe: func(p *pass, c *cause) (string, string) {
		message := fmt.Sprintf("The helper's role %q matches no role of any site template", c.role)
		if near, ok := suggest.Nearest(c.role, maps.Keys(p.siteRoles())); ok {
			return message, fmt.Sprintf("did you mean %q?", near)
		}
		return message, "correct the name, or remove the role from the helper"
	},
}

func (r *run) siteRoles() map[bundle.RoleName]bool {
	roles := map[bundle.RoleName]bool{}
	for _, h := range r.allHolders() {
		if h.kind == siteRealm {
			roles[h.role] = true
		}
	}
	return roles
}
