package lint

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/text"
	"github.com/realmc/realmc/lang"
)

var ineffectiveRevoke = &Rule{
	ID:       "ineffective-revoke",
	Severity: Warning,
	Summary:  "A role still holds a permission that it revokes.",
	Doc:      `Sakai has no deny. A revoke only keeps a row out of one realm, and the helper, the base account template, .auth, .anon or an implication can each give the permission back.`,
	Bad: `policy { extends = "sakai:25" }

template "site" "default" {
  role "maintain" { revoke = ["realm.upd"] }
}`,
	Good: `policy { extends = "sakai:25" }

template "site" "default" {
  role "maintain" { revoke = ["realm.upd"] }
}
helper {
  role "maintain" { revoke = ["realm.upd"] }
}`,
	check: func(p *pass) {
		for _, h := range p.allHolders() {
			for _, name := range p.allRevoked().Intersect(h.effective).Minus(h.stored) {
				chain, ok := p.nearest(p.revokesOf(h, name))
				if !ok {
					continue
				}
				giver := p.sources(h, name)[0]
				p.report(fault{realm: h.realm, role: h.role, permission: name, other: describeGiver(h, name, giver), locate: func() place {
					result := p.placeOf(h.realm, chain)
					result.at = cmp.Or(chain.Mention.Via, chain.Mention.At)
					if back := p.blameName(giver).at; !back.IsZero() {
						result.related = []lang.Note{{At: back, Text: "given back here"}}
					}
					return result
				}})
			}
		}
	},
	describe: func(_ *pass, c *cause) (string, string) {
		return fmt.Sprintf("%s %s in spite of this revoke", c.whoDoes("still holds", "still hold"), c.what()),
			fmt.Sprintf("it comes back through %s: remove it there too, or remove the revoke", text.Some(c.others(), 3))
	},
}

func describeGiver(h *holder, p bundle.Permission, giver row) string {
	source := string(giver.realm)
	if giver.role != h.role {
		source = fmt.Sprintf("%s in %s", giver.role, giver.realm)
	}
	switch {
	case giver.permission == p:
		return source
	case giver.realm == h.realm && giver.role == h.role:
		return fmt.Sprintf("%s, which implies it", giver.permission)
	}
	return fmt.Sprintf("%s of %s, which implies it", giver.permission, source)
}

// allRevoked returns what any role revokes, so that other permissions need no tracing.
func (r *run) allRevoked() bundle.Set {
	if r.revoked == nil {
		var names []bundle.Permission
		for layer := range r.layers {
			for _, role := range layer.Roles {
				for _, m := range role.Revokes {
					names = append(names, m.Permission)
				}
			}
		}
		r.revoked = append(bundle.Set{}, bundle.NewSet(names...)...)
	}
	return r.revoked
}

// revokesOf returns the chains to the revokes that keep p from the holder.
func (r *run) revokesOf(h *holder, p bundle.Permission) []compile.Chain {
	if !r.allRevoked().Has(p) {
		return nil
	}
	return slices.DeleteFunc(r.policy.Role(h.realm, h.role).WhyNot(p), func(c compile.Chain) bool { return c.Mention.Kind != compile.Revoked })
}
