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

	// Site is set if the question names a site. If it names a person too, Membership is theirs
	// in the site, and GroupMembership is theirs in the group, if there is one.
	Site                        *Site
	Membership, GroupMembership Membership
	// ExistingSites names the block whose changes the answer includes, if there is one.
	ExistingSites string

	records Records
}

// A Reason is one fact behind an answer, with the steps that lead to it.
type Reason struct {
	Step
	// Grant is set if the fact is a stored row.
	Grant *bundle.Grant
	Steps []Step
}

// Can decides a question and explains the decision.
func Can(policy *compile.Policy, records Records, q bundle.Question) (*Answer, error) {
	decision, err := Decide(policy.Bundle, q)
	if err != nil {
		return nil, err
	}
	a := &Answer{Question: q, Decision: decision, records: records}
	a.explain(policy)
	a.noteBlocks(policy.Bundle)
	return a, nil
}

// Decide is [bundle.Bundle.Decide] for a question that a person typed. A name that
// is probably misspelled is an error, never a "no".
func Decide(b *bundle.Bundle, q bundle.Question) (bundle.Decision, error) {
	if strings.Contains(string(q.Permission), "*") {
		const format = "can takes one permission; for a wildcard, use: realmc who '%s'"
		return bundle.Decision{}, fmt.Errorf(format, q.Permission)
	}
	err := errors.Join(
		CheckPermission(b, q.Permission),
		CheckType(b, bundle.SiteContext, q.SiteType),
		CheckType(b, bundle.UserContext, q.UserType),
		checkRealm(b, q.Realm),
	)
	if err != nil {
		return bundle.Decision{}, err
	}
	decision, err := b.Decide(q)
	switch {
	case errors.Is(err, bundle.ErrNoRole):
		return bundle.Decision{}, noRole(b, q, err)
	case errors.Is(err, bundle.ErrNoSite):
		return bundle.Decision{}, noSite(b, q, err)
	case errors.Is(err, bundle.ErrNoGroup):
		return bundle.Decision{}, noGroup(b, q, err)
	case errors.Is(err, bundle.ErrNoRealm):
		return bundle.Decision{}, fmt.Errorf("%w. %s", err, suggest.Hint(q.Realm, maps.Keys(b.Realms)))
	}
	return decision, err
}

// Explain words a decision that [bundle.Bundle.Decide] has made.
func Explain(policy *compile.Policy, q bundle.Question, d bundle.Decision) *Answer {
	a := &Answer{Question: q, Decision: d}
	a.explain(policy)
	return a
}

func (a *Answer) explain(policy *compile.Policy) {
	q := a.Question
	d := a.Decision
	verb := "lacks"
	if d.Allowed {
		verb = "has"
	}
	a.Summary = fmt.Sprintf("%s %s %s %s", Person(q), verb, q.Permission, Where(q))
	if q.AnySite && !d.Allowed {
		a.Summary += ", unless that site gives it"
	}
	a.addTemplates(policy)
	a.addState(policy.Bundle)
	a.addMemberships(policy.Bundle)
	for _, g := range d.AllGroups {
		a.addGrant(policy, g, ", so Sakai checks the site instead of the group")
	}
	makesSuperuser := func(g bundle.Grant) bool { return g.Route == bundle.ViaSuperuser }
	if d.Superuser && !slices.ContainsFunc(d.Grants, makesSuperuser) {
		who := fmt.Sprintf("%s is", q.User)
		if id := policy.Bundle.UserID(q.User); string(id) != string(q.User) {
			who = fmt.Sprintf("%s has the internal id %s, and so is", q.User, id)
		}
		a.add(Step{Text: who + " a built-in superuser, who may do anything anywhere"})
	}
	for _, g := range d.Grants {
		var implies string
		if g.Permission != d.Checked && g.Route != bundle.ViaSuperuser {
			implies = fmt.Sprintf("; %s implies %s", g.Permission, d.Checked)
		}
		a.addGrant(policy, g, implies)
	}
	a.addPageLimits(policy)
	if len(d.Grants) == 0 && !d.Allowed {
		a.addDenial(policy)
	}
	a.addNotes(policy.Bundle)
}

func (a *Answer) add(s Step, steps ...Step) {
	a.Reasons = append(a.Reasons, Reason{Step: s, Steps: steps})
}

func (a *Answer) addGrant(policy *compile.Policy, g bundle.Grant, suffix string) {
	steps := stepsOf(policy.Role(g.Realm, g.Role).Why(g.Permission))
	a.Reasons = append(a.Reasons, Reason{Step: Step{Text: routeText(g) + suffix}, Grant: &g, Steps: steps})
}

func (a *Answer) addPageLimits(policy *compile.Policy) {
	q := a.Question
	for _, role := range a.PageLimits {
		s := Step{Text: fmt.Sprintf("But the wiki page %q revokes %s from %s", q.Page, q.Permission, role)}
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
	p := a.Checked
	if len(a.Realms) == 0 {
		a.add(Step{Text: "The source has no realm that Sakai would consult"})
		return
	}
	a.add(Step{Text: fmt.Sprintf("Consulted %s: none gives it to %s", text.And(a.Realms), text.Or(a.Roles))})
	for _, id := range a.Realms {
		for _, role := range a.Roles {
			if chains := policy.Role(id, role).WhyNot(p); len(chains) > 0 {
				a.add(Step{Text: fmt.Sprintf("The policy removes it from %s in %s", role, id)}, stepsOf(chains)...)
			}
		}
	}
}
