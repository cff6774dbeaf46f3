package lint

import (
	"fmt"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/text"
)

var publicAccess = &Rule{
	ID:       "public-access",
	Severity: Warning,
	Summary:  "People with no role can write or manage more than a stock install allows.",
	Doc: `.anon is everyone on the internet, and .auth is everyone with an account, guests included. What a fresh install gives them in the same realm is accepted. An account type of your own may have what "registered" has, and any account may be allowed to change its own details.

In /site/!admin any grant to them is an error, whatever the lint block or a suppression says: site.upd there makes every account a superuser.`,
	Bad: `policy { extends = "sakai:25" }

template "user" "guest" {
  role ".auth" { grant = ["site.add"] }
}`,
	Good: `policy { extends = "sakai:25" }

template "user" "faculty" {
  extends = template.user.default

  role ".auth" { grant = ["site.add"] }
}`,
	check: func(p *pass) {
		for _, h := range p.allHolders() {
			// In !site.roles, .default is what .auth and .anon are copied from.
			if !h.role.Public() && (h.realm != bundle.RoleTemplate || h.role != ".default") {
				continue
			}
			for _, name := range h.stored {
				switch stored := (row{h.realm, h.role, name}); {
				case h.realm == bundle.AdminSite:
					p.reportRow(stored, fault{variant: "admin", severity: Error, always: true})
				case p.Catalog.AccessOf(name).AtLeast(bundle.AccessWrite) && !p.publicByDefault(h, name):
					p.reportRow(stored, fault{})
				}
			}
		}
	},
	describe: func(_ *pass, c *cause) (string, string) {
		if c.variant == "admin" && c.permissions().Has(siteUpd) {
			return "Every account is a superuser", fmt.Sprintf("site.upd in %s allows anything anywhere: remove it from %s", c.realm, c.who())
		}
		who := "Every account"
		types := collect(c.all, func(f *fault) bundle.Type { _, t := f.realm.Template(); return t })
		if _, t := c.realm.Template(); t != "" && kindOf(c.realm) == accountRealm {
			who = "Every " + text.Or(types) + " account"
		} else if !slices.Equal(c.roles(), []bundle.RoleName{bundle.Auth}) {
			who = "Anyone, signed in or not,"
		}
		if c.variant == "admin" {
			return fmt.Sprintf("%s holds %s in the administration workspace", who, c.what()), "only its members belong there: remove this"
		}
		return fmt.Sprintf("%s holds %s", who, c.what()), fmt.Sprintf("a stock install does not give that to %s: grant it to a role or account type that needs it", c.who())
	},
}

func (r *run) publicByDefault(h *holder, p bundle.Permission) bool {
	realm, ok := r.stock().Realms[h.realm]
	if h.kind == accountRealm {
		entry := r.Catalog.Permissions[p]
		if h.role == bundle.Auth && entry.Scope == bundle.ScopeAccount && r.Catalog.AccessOf(p) == bundle.AccessWrite {
			return true
		}
		if !ok {
			realm = r.stock().Realms[bundle.UserTemplate.Typed("registered")]
		}
	}
	// 2.1 has no stock realms; its names are judged by those that replaced them in 2.4.
	names := bundle.Set{p}.Union(r.stock().Catalog.Permissions[p].ReplacedBy)
	return slices.ContainsFunc(h.role.WithPublic(), func(role bundle.RoleName) bool {
		return slices.ContainsFunc(names, realm.Roles[role].Permissions.Has)
	})
}
