// Package naive generates random policies, and works out what they mean in the
// plainest way: one permission at a time, with no sets, caches or shared code.
// Property tests compare the product with it.
package naive

import (
	"fmt"
	"slices"
	"strings"

	"pgregory.net/rapid"
)

// The small world that policies are drawn from.
var (
	Permissions = []string{
		"asn.grade", "asn.new", "asn.read", "asn.all.groups",
		"content.read", "content.revise.any", "content.revise.own", "site.add", "site.upd", "site.visit",
	}
	Roles     = []string{".anon", ".auth", "Student", "Teaching Assistant", "maintain"}
	SiteTypes = []string{"", "course", "project"}
	UserTypes = []string{"", "guest", "staff"}
	Folders   = []string{"a", "a/b", "ab"}

	// patterns match nothing but Permissions, in both releases.
	patterns = []string{"content.revise.*", "asn.g*de", "asn.n*", "*ite.upd"}
	realmIDs = []string{
		"!site.template", "!site.template.course", "!group.template", "!group.template.course", "!group.template.project",
		"!user.template", "!user.template.guest", "!site.helper", "!site.user", "/site/S", "/site/!admin",
		"/content/group/S/a/", "/content/group/S/a/b/",
	}
)

// A Policy is a random policy. Things refer only to what comes before them, so there are no cycles.
type Policy struct {
	Legacy bool // 2.4, not 25
	Shared []*Role
	Realms []*Realm
	Grants []Grant
}

// A Realm is a realm block of any kind.
type Realm struct {
	ID           string
	Parent       *Realm
	Only, Drop   []string
	MaintainRole string
	Roles        []*Role
	Members      map[string]string
}

// A Role is a role block.
type Role struct {
	Name                string
	Extends             []Ref
	Only, Grant, Revoke []string
}

// A Ref names a role of a realm, or a shared role if Realm is nil.
type Ref struct {
	Realm *Realm
	Name  string
}

// A Grant is a grant block.
type Grant struct {
	Permissions []string
	To          []Ref
}

func subset[E any](t *rapid.T, from []E, oneIn int) []E {
	return slices.DeleteFunc(slices.Clone(from), func(E) bool { return rapid.IntRange(1, oneIn).Draw(t, "keep") != oneIn })
}

func sometimes(t *rapid.T, oneIn int) bool {
	return rapid.IntRange(1, oneIn).Draw(t, "chance") == oneIn
}

func names(t *rapid.T, oneIn int) []string {
	return subset(t, slices.Concat(Permissions, patterns), oneIn)
}

// Draw returns a random policy that compiles.
func Draw(t *rapid.T) *Policy {
	p := &Policy{Legacy: rapid.Bool().Draw(t, "legacy")}
	var refs []Ref
	for i := range rapid.IntRange(0, 3).Draw(t, "shared") {
		p.Shared = append(p.Shared, drawRole(t, fmt.Sprint("shared", i), refs))
		refs = append(refs, Ref{nil, p.Shared[i].Name})
	}
	for _, id := range realmIDs {
		if sometimes(t, 4) {
			continue
		}
		r := p.drawRealm(t, id, refs)
		p.Realms = append(p.Realms, r)
		for _, name := range Roles {
			if r.hasRole(name) {
				refs = append(refs, Ref{r, name})
			}
		}
	}
	for range rapid.IntRange(0, 2).Draw(t, "grants") {
		p.Grants = append(p.Grants, Grant{names(t, 6), subset(t, refs, 8)})
	}
	return p
}

func (p *Policy) drawRealm(t *rapid.T, id string, refs []Ref) *Realm {
	r := &Realm{ID: id}
	switch {
	case id == "/site/S":
		r.Parent = p.template("!site.template", "course")
	case len(p.Realms) > 0 && sometimes(t, 3):
		r.Parent = rapid.SampledFrom(p.Realms).Draw(t, "parent")
	}
	if r.Parent != nil {
		r.Drop = slices.DeleteFunc(subset(t, Roles, 5), func(name string) bool { return !r.Parent.hasRole(name) })
	}
	if sometimes(t, 5) {
		r.Only = append([]string{}, names(t, 2)...)
	}
	if sometimes(t, 4) {
		r.MaintainRole = rapid.SampledFrom(Roles[2:]).Draw(t, "maintain role")
	}
	for _, name := range subset(t, Roles, 2) {
		r.Roles = append(r.Roles, drawRole(t, name, refs))
		refs = append(slices.Clip(refs), Ref{r, name})
	}
	if role := rapid.SampledFrom(Roles[2:]).Draw(t, "member"); r.hasRole(role) && sometimes(t, 3) {
		r.Members = map[string]string{"kim": role}
	}
	return r
}

func drawRole(t *rapid.T, name string, refs []Ref) *Role {
	r := &Role{Name: name, Extends: subset(t, refs, 12), Grant: names(t, 5)}
	r.Revoke = slices.DeleteFunc(names(t, 8), func(s string) bool { return slices.Contains(r.Grant, s) })
	if sometimes(t, 8) {
		r.Only = append([]string{}, names(t, 2)...)
	}
	return r
}

// HCL writes the policy as a txtar archive. Each call spreads, orders and spells it differently.
func (p *Policy) HCL(t *rapid.T) string {
	w := &writer{t: t}
	release := map[bool]string{true: "sakai:2.4", false: "sakai:25"}[p.Legacy]
	w.blocks = append(w.blocks, fmt.Sprintf("policy {\ncatalog = %q\nsite_types = %s\nuser_types = %s\n}\n", release, w.list(SiteTypes[1:]), w.list(UserTypes[1:])))
	for _, role := range p.Shared {
		block := w.role(role, nil)
		w.blocks = append(w.blocks, block)
	}
	for _, r := range p.Realms {
		block := w.realm(r)
		w.blocks = append(w.blocks, block)
	}
	for i, g := range p.Grants {
		block := fmt.Sprintf("grant \"g%d\" {\npermissions = %s\nto = %s\n}\n", i, w.list(g.Permissions), w.refs(g.To, nil))
		w.blocks = append(w.blocks, block)
	}
	var b strings.Builder
	for i, block := range rapid.Permutation(w.blocks).Draw(t, "order") {
		if i == 0 || sometimes(t, 4) {
			fmt.Fprintf(&b, "-- policy/%d.hcl --\n", i)
		}
		b.WriteString(block)
	}
	return b.String()
}

type writer struct {
	t      *rapid.T
	blocks []string
	locals int
}

func (w *writer) list(items []string) string {
	quoted := make([]string, len(items))
	for i, item := range rapid.Permutation(items).Draw(w.t, "items") {
		quoted[i] = fmt.Sprintf("%q", item)
	}
	cut := rapid.IntRange(0, len(items)).Draw(w.t, "cut")
	whole, head, tail := bracket(quoted), bracket(quoted[:cut]), bracket(quoted[cut:])
	switch rapid.IntRange(0, 6).Draw(w.t, "spelling") {
	case 1:
		return bracket([]string{head, tail})
	case 2:
		return "concat(" + head + ", " + tail + ")"
	case 3:
		return "setunion(" + whole + ", " + head + ")"
	case 4:
		return `setsubtract([` + whole + `, "chat.new"], ["chat.new"])`
	case 5:
		return `setintersection([` + whole + `, "chat.new"], [` + whole + `, "chat.read"])`
	case 6:
		w.locals++
		w.blocks = append(w.blocks, fmt.Sprintf("locals {\nl%d = %s\n}\n", w.locals, whole))
		return fmt.Sprint("local.l", w.locals)
	}
	return whole
}

func bracket(items []string) string { return "[" + strings.Join(items, ", ") + "]" }

// address returns a realm's block header and the way to refer to it.
func (w *writer) address(id string) (header, ref string) {
	kind, rest, isTemplate := strings.Cut(strings.TrimPrefix(id, "!"), ".template")
	switch {
	case id == "/site/S":
		return `site "S"`, "site.S"
	case sometimes(w.t, 4):
	case id == "!site.helper":
		return "helper", "helper"
	case isTemplate && rest == "":
		return fmt.Sprintf(`template %q "default"`, kind), "template." + kind + ".default"
	case isTemplate:
		return fmt.Sprintf("template %q %q", kind, rest[1:]), "template." + kind + rest
	}
	return fmt.Sprintf("realm %q", id), fmt.Sprintf("realm[%q]", id)
}

func (w *writer) refs(refs []Ref, self *Realm) string {
	items := make([]string, len(refs))
	for i, ref := range refs {
		switch ref.Realm {
		case nil:
			items[i] = "role." + ref.Name
		case self:
			items[i] = fmt.Sprintf("self[%q]", ref.Name)
		default:
			_, realm := w.address(ref.Realm.ID)
			items[i] = fmt.Sprintf("%s[%q]", realm, ref.Name)
		}
	}
	return bracket(items)
}

func (w *writer) role(r *Role, self *Realm) string {
	s := fmt.Sprintf("role %q {\nextends = %s\ngrant = %s\nrevoke = %s\n", r.Name, w.refs(r.Extends, self), w.list(r.Grant), w.list(r.Revoke))
	if r.Only != nil {
		s += "only = " + w.list(r.Only) + "\n"
	}
	return s + "}\n"
}

func (w *writer) realm(r *Realm) string {
	header, _ := w.address(r.ID)
	s := header + " {\ndrop = " + w.list(r.Drop) + "\n"
	if r.ID == "/site/S" {
		s += "type = \"course\"\n"
	} else if r.Parent != nil {
		_, parent := w.address(r.Parent.ID)
		s += "extends = " + parent + "\n"
	}
	if r.Only != nil {
		s += "only = " + w.list(r.Only) + "\n"
	}
	if r.MaintainRole != "" {
		s += fmt.Sprintf("maintain_role = %q\n", r.MaintainRole)
	}
	if r.Members != nil {
		s += fmt.Sprintf("members = { kim = %q }\n", r.Members["kim"])
	}
	var roles []string
	for _, role := range rapid.Permutation(r.Roles).Draw(w.t, "roles") {
		roles = append(roles, w.role(role, r))
	}
	return s + strings.Join(roles, "") + "}\n"
}
