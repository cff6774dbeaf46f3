package lint

import (
	"fmt"

	"github.com/realmc/realmc/bundle"
)

var wrongScope = &Rule{
	ID:       "wrong-scope",
	Severity: Warning,
	Summary:  "A permission is in a realm that is not meant for it.",
	Doc:      `An account permission such as site.add is checked on the account, so in a site or group template it gives nothing. A site permission in an account template does the opposite: those templates are consulted in every site, so it holds everywhere, for members and strangers alike.`,
	Bad: `policy { extends = "sakai:25" }

template "site" "course" {
  role "Instructor" { grant = ["user.view.any"] }
}`,
	Good: `policy { extends = "sakai:25" }

template "site" "course" {
  role "Instructor" { grant = ["sitestats.own"] }
}`,
	check: func(p *pass) {
		var account, site bundle.Set
		for _, name := range p.allGranted() {
			switch p.Catalog.Permissions[name].Scope {
			case bundle.ScopeAccount:
				account = append(account, name)
			case bundle.ScopeSite:
				site = append(site, name)
			}
		}
		for _, h := range p.allHolders() {
			misplaced, scope := account, bundle.ScopeAccount
			switch {
			case h.kind == accountRealm:
				misplaced, scope = site, bundle.ScopeSite
			case h.kind == otherRealm, h.kind == helperRealm && h.role.Public():
				continue // an account check does consult the helper's public roles
			}
			for _, name := range misplaced.Intersect(h.stored) {
				p.reportRow(row{h.realm, h.role, name}, fault{variant: string(scope)})
			}
		}
	},
	describe: func(_ *pass, c *cause) (string, string) {
		if c.variant == string(bundle.ScopeAccount) {
			return fmt.Sprintf("%s nothing from %s, which Sakai checks on the account", c.whoDoes("gains", "gain"), c.what()),
				`grant it to ".auth" in the account template of those who should have it`
		}
		return fmt.Sprintf("%s %s in every site", c.whoDoes("holds", "hold"), c.what()),
			"account templates are consulted in all sites, for members and others: grant it in a site template instead"
	},
}
