package review

import (
	"fmt"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/assert"
	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/text"
	"github.com/realmc/realmc/lang"
)

// other stands for every role or type that no assert names. No real name holds a control character.
const other = "\x00"

// A claim is the can or the cannot of one assert.
type claim struct {
	compile.Assert
	can         bool
	permissions bundle.Set
}

// claimsOf splits asserts into claims. It leaves out the permissions that the
// new side no longer has, because nothing is left to check about them.
func claimsOf(asserts []compile.Assert, remains func(bundle.Permission) bool) []claim {
	remaining := func(names []lang.Name) bundle.Set {
		var permissions []bundle.Permission
		for _, name := range names {
			if p := bundle.Permission(name.Text); remains(p) {
				permissions = append(permissions, p)
			}
		}
		return bundle.NewSet(permissions...)
	}
	var claims []claim
	for _, a := range asserts {
		if cannot := remaining(a.Cannot); len(cannot) > 0 {
			claims = append(claims, claim{Assert: a, permissions: cannot})
		}
		if can := remaining(a.Can); len(can) > 0 {
			claims = append(claims, claim{Assert: a, can: true, permissions: can})
		}
	}
	return claims
}

// A subject is somebody whom a claim may be about.
type subject struct {
	role               bundle.RoleName
	siteType, userType bundle.Type
}

func (c claim) about(s subject) bool {
	coversRole := assert.Covers
	if c.can {
		coversRole = assert.Demands
	}
	if c.AboutRoles && !coversRole(c.Assert, s.role) {
		return false
	}
	return assert.Admits(c.SiteTypes, s.siteType) && assert.Admits(c.UserTypes, s.userType)
}

// A gap is the part of a claim that no other claim makes.
type gap struct {
	claim
	missing  bundle.Set
	subjects []subject
	// whole is true if it is missing for everybody whom the claim is about.
	whole bool
}

// uncovered returns the part of a claim that the others do not make. It considers
// the roles and types that exist today, and any that may be added later.
func uncovered(c claim, others []claim) gap {
	others = slices.DeleteFunc(slices.Clone(others), func(o claim) bool {
		return o.can != c.can || o.AboutRoles != c.AboutRoles || len(o.permissions.Intersect(c.permissions)) == 0
	})
	g := gap{claim: c, whole: true}
	for _, s := range subjectsOf(append(others, c)) {
		if !c.about(s) {
			continue
		}
		missing := c.permissions
		for _, o := range others {
			if len(missing) > 0 && o.about(s) {
				missing = missing.Minus(o.permissions)
			}
		}
		if len(missing) == 0 {
			g.whole = false
			continue
		}
		g.missing = g.missing.Union(missing)
		g.subjects = append(g.subjects, s)
	}
	return g
}

// subjectsOf returns one of each kind of subject that some claims can tell apart.
func subjectsOf(claims []claim) []subject {
	var roles []bundle.RoleName
	var siteTypes, userTypes []bundle.Type
	for _, c := range claims {
		for _, name := range c.Roles {
			roles = append(roles, bundle.RoleName(name.Text))
		}
		siteTypes = append(siteTypes, assert.Narrowed(c.SiteTypes)...)
		userTypes = append(userTypes, assert.Narrowed(c.UserTypes)...)
	}
	var subjects []subject
	for _, role := range distinct(append(roles, other, bundle.Auth, bundle.Anon)) {
		for _, siteType := range distinct(append(siteTypes, other)) {
			for _, userType := range distinct(append(userTypes, other)) {
				subjects = append(subjects, subject{role, siteType, userType})
			}
		}
	}
	return subjects
}

// distinct keeps the first of equal names.
func distinct[S ~string](names []S) []S {
	var kept []S
	for _, name := range names {
		kept = lists.AppendNew(kept, name)
	}
	return kept
}

// compareAsserts compares what the asserts check, so renaming, splitting or merging them is not a change.
func compareAsserts(from, to *compile.Policy, changes []diff.Change) []diff.Safeguard {
	granted := to.Bundle.Granted()
	remains := func(p bundle.Permission) bool {
		_, known := to.Bundle.Catalog.Permissions[p]
		return to.Bundle.Catalog.InUse(p) || !known && granted.Has(p)
	}
	before := claimsOf(from.Asserts, remains)
	after := claimsOf(to.Asserts, remains)

	var list []diff.Safeguard
	for _, c := range before {
		g := uncovered(c, after)
		if len(g.missing) > 0 {
			op := opOn(c.Name, to, diff.Remove)
			list = append(list, lost(g, op, "no longer checks that "+g.String(), from, to))
			continue
		}
		for _, change := range changes {
			moved, how, ok := follow(c, change, from.Bundle)
			if !ok {
				continue
			}
			g := uncovered(moved, after)
			if len(g.missing) > 0 {
				list = append(list, lost(g, diff.Modify, how+", and nothing checks that "+g.String(), from, to))
			}
		}
	}
	for _, c := range after {
		g := uncovered(c, before)
		if len(g.missing) > 0 {
			op := opOn(c.Name, from, diff.Add)
			list = append(list, stricter(op, diff.OfAssert, c.Name, "now checks that "+g.String()))
		}
	}
	return list
}

// opOn returns Modify if the other side has an assert of that name too.
func opOn(name string, otherSide *compile.Policy, otherwise diff.Op) diff.Op {
	if slices.ContainsFunc(otherSide.Asserts, func(a compile.Assert) bool { return a.Name == name }) {
		return diff.Modify
	}
	return otherwise
}

// follow adapts a claim to a role that is renamed, or to a site that gets another type.
// It returns the claim that would check the same people afterwards, and a phrase for the change.
func follow(c claim, change diff.Change, old *bundle.Bundle) (moved claim, how string, ok bool) {
	site, _ := change.Realm.Owner()
	_, siteType := change.Realm.Template()
	_, existed := old.Realms[change.Realm]
	if site != "" {
		siteType = old.Sites[site].Type
	}
	isOtherType := siteType != "" && !assert.Admits(c.SiteTypes, siteType)
	switch {
	case !c.AboutRoles || !existed || isOtherType:
		return c, "", false
	case change.Op == diff.Rename && assert.Covers(c.Assert, bundle.RoleName(change.From)):
		c.Except = false
		c.Roles = []lang.Name{{Text: change.To}}
		if siteType != "" {
			c.SiteTypes = []lang.Name{{Text: string(siteType)}}
		}
		return c, fmt.Sprintf("%s becomes %s in %s", change.From, change.To, change.Realm), true
	case change.Kind == diff.KindSiteType:
		c.SiteTypes = []lang.Name{{Text: change.To}}
		return c, fmt.Sprintf("the type of %s becomes %s", change.Realm, orNone(change.To)), true
	}
	return c, "", false
}

// lost returns the safeguard for a gap. Its example is a question that nothing asks any more.
func lost(g gap, op diff.Op, detail string, from, to *compile.Policy) diff.Safeguard {
	s := weaker(op, diff.OfAssert, g.Name, detail)
	for _, b := range []*bundle.Bundle{to.Bundle, from.Bundle} {
		world := assert.NewWorld(b, b)
		for _, who := range g.subjects {
			if q, ok := world.Example(g.narrowedTo(who), g.missing[0]); ok {
				s.Example = &diff.Example{Old: q, New: q, Vague: true}
				return s
			}
		}
	}
	return s
}

// narrowedTo returns an assert about one subject of the gap.
func (g gap) narrowedTo(s subject) compile.Assert {
	a := g.Assert
	if !g.can {
		a.Can = nil
	}
	if s.role != other {
		a.Except = false
		a.Roles = []lang.Name{{Text: string(s.role)}}
	}
	if s.siteType != other {
		a.SiteTypes = []lang.Name{{Text: string(s.siteType)}}
	}
	if s.userType != other {
		a.UserTypes = []lang.Name{{Text: string(s.userType)}}
	}
	return a
}

// String words the gap, such as "Student cannot use asn.grade in sites of type course".
func (g gap) String() string {
	var roles []bundle.RoleName
	var siteTypes, userTypes []bundle.Type
	for _, s := range g.subjects {
		roles = append(roles, s.role)
		siteTypes = append(siteTypes, s.siteType)
		userTypes = append(userTypes, s.userType)
	}
	accounts := describeTypes(distinct(userTypes), g.whole)
	who := "accounts"
	if g.AboutRoles {
		who = text.Some(replace(distinct(roles), other, "other roles"), 5)
	} else if accounts != "" {
		who += " of " + accounts
	}
	verb := "cannot"
	if g.can {
		verb = "can"
	}
	words := []string{who, verb, "use", text.Some(g.missing, 5)}
	if where := describeTypes(distinct(siteTypes), g.whole); where != "" {
		words = append(words, "in sites of "+where)
	}
	if accounts != "" && g.AboutRoles {
		words = append(words, "with an account of "+accounts)
	}
	return strings.Join(words, " ")
}

// describeTypes returns "" where the gap is for every type.
func describeTypes(types []bundle.Type, whole bool) string {
	switch {
	case !slices.Contains(types, other):
		return "type " + text.Or(replace(types, "", "default"))
	case whole:
		return ""
	}
	return "some types"
}

func replace[S ~string](names []S, old, with S) []S {
	if i := slices.Index(names, old); i >= 0 {
		names[i] = with
	}
	return names
}
