// Package explain answers "can" and "who" with the chain of reasons behind each answer.
package explain

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/suggest"
	"github.com/realmc/realmc/internal/text"
)

// An Answer is a decision in words.
type Answer struct {
	Question bundle.Question
	bundle.Decision

	// Summary is the answer in one sentence.
	Summary string
	Reasons []Reason
	// Notes are caveats that do not change the answer.
	Notes []string
}

// A Reason is one fact behind an answer, with the steps that lead to it.
type Reason struct {
	Step
	// Grant is set if the fact is a stored row.
	Grant *bundle.Grant
	Steps []Step
}

// Can decides a question and explains the decision. A name that is probably
// misspelled is an error, never a "no".
func Can(policy *compile.Policy, q bundle.Question) (*Answer, error) {
	b := policy.Bundle
	if strings.Contains(string(q.Permission), "*") {
		return nil, fmt.Errorf("can takes one permission; for a wildcard, use: realmc who '%s'", q.Permission)
	}
	if err := errors.Join(CheckPermission(b, q.Permission), CheckType(b, bundle.SiteContext, q.SiteType), CheckType(b, bundle.UserContext, q.UserType)); err != nil {
		return nil, err
	}
	decision, err := b.Decide(q)
	switch {
	case errors.Is(err, bundle.ErrNoRole):
		return nil, noRole(b, q, err)
	case errors.Is(err, bundle.ErrNoSite):
		return nil, noSite(b, q, err)
	case err != nil:
		return nil, err
	}
	return Explain(policy, q, decision), nil
}

// Explain words a decision that [bundle.Bundle.Decide] has made.
func Explain(policy *compile.Policy, q bundle.Question, d bundle.Decision) *Answer {
	a := &Answer{Question: q, Decision: d}
	verb := "lacks"
	if d.Allowed {
		verb = "has"
	}
	a.Summary = fmt.Sprintf("%s %s %s %s", person(q), verb, q.Permission, Where(q))
	a.addSetting(policy)
	for _, g := range d.AllGroups {
		a.addGrant(policy, g, ", so is checked as in the site")
	}
	if d.Superuser && !slices.ContainsFunc(d.Grants, func(g bundle.Grant) bool { return g.Route == bundle.ViaSuperuser }) {
		a.add(Step{Text: fmt.Sprintf("%s is a built-in superuser, who may do anything anywhere", q.User)})
	}
	for _, g := range d.Grants {
		var implies string
		if g.Permission != q.Permission && g.Route != bundle.ViaSuperuser {
			implies = fmt.Sprintf("; %s implies %s", g.Permission, q.Permission)
		}
		a.addGrant(policy, g, implies)
	}
	a.addPageLimits(policy)
	if len(d.Grants) == 0 && !d.Allowed {
		a.addDenial(policy)
	}
	a.addNotes(policy.Bundle)
	return a
}

func (a *Answer) add(s Step, steps ...Step) {
	a.Reasons = append(a.Reasons, Reason{Step: s, Steps: steps})
}

func (a *Answer) addGrant(policy *compile.Policy, g bundle.Grant, suffix string) {
	steps := stepsOf(policy.Role(g.Realm, g.Role).Why(g.Permission))
	a.Reasons = append(a.Reasons, Reason{Step: Step{Text: routeText(g) + suffix}, Grant: &g, Steps: steps})
}

func person(q bundle.Question) string {
	switch {
	case q.Anonymous || q.Role == bundle.Anon:
		return "Someone who is not signed in"
	case q.User != "" && q.Role != "":
		return fmt.Sprintf("%s, as %s,", q.User, q.Role)
	case q.User != "":
		return string(q.User)
	case q.Role != "" && q.Role != bundle.Auth && q.UserType != "":
		return fmt.Sprintf("%s, with an account of type %s,", q.Role, q.UserType)
	case q.Role != "" && q.Role != bundle.Auth:
		return string(q.Role)
	case q.Place != bundle.OnAccount && q.UserType != "":
		return fmt.Sprintf("A non-member with an account of type %s", q.UserType)
	case q.Place != bundle.OnAccount:
		return "A signed-in non-member"
	case q.UserType != "":
		return fmt.Sprintf("An account of type %s", q.UserType)
	}
	return "An account of no type"
}

// Where words the place of a question, such as "in a course site".
func Where(q bundle.Question) string {
	site := "a site of no type"
	if q.Site != "" {
		site = "site " + string(q.Site)
	} else if q.SiteType != "" {
		site = "a site of type " + string(q.SiteType)
	}
	switch {
	case q.Place == bundle.OnAccount:
		return "outside any site"
	case q.Place == bundle.InWorkspace:
		return "in a workspace"
	case q.Place == bundle.InGroup:
		return "in a group of " + site
	case q.Folder != "":
		return fmt.Sprintf("in the folder %q of %s", q.Folder, site)
	case q.Page != "":
		return fmt.Sprintf("on the wiki page %q of %s", q.Page, site)
	}
	return "in " + site
}

// addSetting says which templates are chosen and why, and what roles the person holds.
func (a *Answer) addSetting(policy *compile.Policy) {
	b, q := policy.Bundle, a.Question
	chosen := func(noun string, kind bundle.RealmID, t bundle.Type) {
		id := b.Template(kind, t)
		s := Step{Text: fmt.Sprintf("A new %s copies %s", noun, id)}
		switch {
		case id == "":
			s.Text = fmt.Sprintf("There is no template for such a %s", noun)
		case t != "" && id == kind:
			s.Text += fmt.Sprintf(", as there is no %s", kind.Typed(t))
		case t != "":
			s.Text += ", the template of its type"
		}
		if realm := policy.Realm(id); realm != nil {
			s.At = realm.At
		}
		a.add(s)
	}
	siteType := q.SiteType
	if q.Site != "" {
		siteType = b.Sites[q.Site].Type
	} else if q.Place == bundle.InSite || q.Place == bundle.InGroup {
		chosen("site", bundle.SiteTemplate, siteType)
	}
	if q.Place == bundle.InGroup && len(a.AllGroups) == 0 {
		chosen("group", bundle.GroupTemplate, siteType)
	}
	if q.User == "" {
		return
	}
	held := false
	for _, id := range slices.Compact(slices.Concat([]bundle.RealmID{q.Site.Realm()}, a.Realms)) {
		if role, ok := b.Realms[id].Members[q.User]; ok {
			a.add(Step{Text: fmt.Sprintf("%s holds the role %s in %s", q.User, role, id)})
			held = true
		}
	}
	if !held && q.Role == "" && q.Place != bundle.OnAccount {
		s := Step{Text: fmt.Sprintf("%s is not an active member", q.User)}
		if near, ok := suggest.Nearest(q.User, maps.Keys(b.Realms[q.Site.Realm()].Members)); ok {
			s.Text += fmt.Sprintf(", though %s is", near)
		}
		a.add(s)
	}
}

func (a *Answer) addPageLimits(policy *compile.Policy) {
	q := a.Question
	for _, role := range a.PageLimits {
		s := Step{Text: fmt.Sprintf("But the wiki page %q takes %s from %s", q.Page, q.Permission, role)}
		for p := policy; p != nil && p.Realm(q.Site.Realm()) != nil && s.At.IsZero(); p = p.Base {
			for _, m := range p.Realm(q.Site.Realm()).PageRevokes[q.Page] {
				if m.Role.Name == role && m.Permission == q.Permission {
					s.At = m.At
				}
			}
		}
		a.add(s)
	}
}

func (a *Answer) addDenial(policy *compile.Policy) {
	p := a.Question.Permission
	if len(a.Realms) == 0 {
		a.add(Step{Text: "The source has no realm that Sakai would consult"})
		return
	}
	a.add(Step{Text: fmt.Sprintf("Consulted %s: none gives it to %s", text.And(a.Realms), text.Or(a.Roles))})
	for _, id := range a.Realms {
		for _, role := range a.Roles {
			if chains := policy.Role(id, role).WhyNot(p); len(chains) > 0 {
				a.add(Step{Text: fmt.Sprintf("It is taken from %s in %s", role, id)}, stepsOf(chains)...)
			}
		}
	}
}

// addNotes warns where a "yes" is not enough to use the permission.
func (a *Answer) addNotes(b *bundle.Bundle) {
	q := a.Question
	entry, known := b.Catalog.Permissions[q.Permission]
	if !known {
		a.Notes = append(a.Notes, fmt.Sprintf("%s is not in the catalog: unless a local tool checks it, it does nothing", q.Permission))
	}
	if _, limited := b.Sites[q.Site].WikiPages[q.Page]; q.Page != "" && !limited {
		a.Notes = append(a.Notes, strings.TrimSpace(fmt.Sprintf("The source states no limits for the page %q. %s", q.Page, suggest.Hint(q.Page, maps.Keys(b.Sites[q.Site].WikiPages)))))
	}
	if _, own := b.Realms[q.Site.FolderRealm(q.Folder)]; q.Folder != "" && !own {
		var folders []string
		for id := range b.Realms {
			if site, path, ok := id.Folder(); ok && site == q.Site {
				folders = append(folders, path)
			}
		}
		note := fmt.Sprintf("The folder %q has no realm of its own", q.Folder)
		if near, ok := suggest.Nearest(q.Folder, slices.Values(folders)); ok {
			note += fmt.Sprintf(". Did you mean %q?", near)
		}
		a.Notes = append(a.Notes, note)
	}
	if !a.Allowed {
		return
	}
	lacks := func(p bundle.Permission) bool {
		other := q
		other.Permission = p
		d, err := b.Decide(other)
		return err == nil && !d.Allowed
	}
	missing := slices.DeleteFunc(slices.Clone(entry.Requires), func(p bundle.Permission) bool { return !lacks(p) })
	if q.Place == bundle.InSite && q.Folder == "" && lacks("site.visit") {
		missing = append(missing, "site.visit")
	}
	if len(missing) > 0 {
		a.Notes = append(a.Notes, "Using it also takes "+text.And(missing)+", which this person lacks")
	}
	if len(entry.RequiresAny) > 0 && !slices.ContainsFunc(entry.RequiresAny, func(p bundle.Permission) bool { return !lacks(p) }) {
		a.Notes = append(a.Notes, "Using it also takes "+text.Or(entry.RequiresAny)+", which this person lacks")
	}
}
