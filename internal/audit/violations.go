package audit

import (
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/assert"
	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/lint"
)

// The lint rules that find access which a role should not have.
const (
	learnerRule = "learner-privilege"
	publicRule  = "public-access"
)

// accessRules are the lint rules that judge what a role of a single site may do.
var accessRules = []string{
	learnerRule, publicRule, "delete-without-revise", "missing-prerequisite",
	"conflicting-permissions", "missing-section-role", "maintain-role",
}

// judgeCases finds the violations of all cases but those of accounts.
func (a *auditor) judgeCases() error {
	cases := slices.DeleteFunc(slices.Clone(a.cases), func(c *roleCase) bool {
		// A role that is missing matters only if it is the maintain role.
		return c.of == sakaidb.OfAccount || (!c.canBeHeld() && !c.creator)
	})
	// A stage changes only its own cases, so several can be judged at once.
	var group errgroup.Group
	group.SetLimit(min(runtime.GOMAXPROCS(0), maxStages))
	for chunk := range slices.Chunk(cases, casesPerStage) {
		group.Go(func() error { return a.judgeOnStage(chunk) })
	}
	return group.Wait()
}

func (a *auditor) judgeOnStage(cases []*roleCase) error {
	s := a.newStage()
	for _, c := range cases {
		s.add(c)
	}
	if err := a.checkAsserts(s); err != nil {
		return err
	}
	return a.checkRules(s)
}

// canBeHeld reports whether a person can have the case's role in its realms.
func (c *roleCase) canBeHeld() bool {
	if c.role.Public() || c.own.role != absent {
		return true
	}
	return !c.of.IsSiteRealm() && slices.ContainsFunc(surroundings, func(s slot) bool { return c.shapeIn(s) != absent })
}

func (a *auditor) checkAsserts(s *stage) error {
	published := assert.NewWorld(a.policy.Bundle, s.Bundle)
	withStates := assert.NewWorld(a.policy.Bundle, s.withStates())
	accountTypes := bundle.AccountTypes(s.Bundle)
	for _, actor := range s.actors {
		if !actor.canBeHeld() || actor.of == sakaidb.OfWorkspace {
			continue
		}
		for _, rule := range a.policy.Asserts {
			// A Sakai Plus site has one type, and the template of another. An assert about either is about it.
			if actor.site != "" && actor.siteType != "" && assert.Admits(rule.SiteTypes, actor.siteType) {
				rule.SiteTypes = nil
			}
			breaches, err := a.breaches(s, published, rule, actor)
			if err != nil {
				return err
			}
			// It takes another permission to enter a site that is not published.
			if actor.state != bundle.Published {
				rule.Can = nil
				more, err := a.breaches(s, withStates, rule, actor)
				if err != nil {
					return err
				}
				breaches = append(breaches, more...)
			}
			for _, v := range s.verdicts(rule, actor.roleCase, breaches) {
				forAll := rule.UserTypes == nil && len(v.accountTypes) == len(accountTypes)
				if forAll || actor.role == bundle.Anon {
					v.accountTypes = nil
				}
				actor.add(v)
			}
		}
	}
	return nil
}

// check returns the wrong answers about one role in one place, and notes that the assert was put to use.
func (a *auditor) check(world *assert.World, rule compile.Assert, q bundle.Question) ([]assert.Breach, error) {
	asked, breaches, err := world.Check(rule, q)
	if asked > 0 {
		a.askedLock.Lock()
		defer a.askedLock.Unlock()
		a.asked[rule.Name] = lists.AppendNew(a.asked[rule.Name], q.Role)
	}
	return breaches, err
}

// breaches returns the wrong answers that are reported for an actor's own realm.
func (a *auditor) breaches(s *stage, world *assert.World, rule compile.Assert, actor actor) ([]assert.Breach, error) {
	questions := []bundle.Question{s.Holder(actor.id, actor.role)}
	if actor.of == sakaidb.OfChannel || actor.of == sakaidb.OfCalendar {
		questions = append(questions, bundle.Question{Site: actor.site, Role: actor.role})
	}
	// The account templates can give all.groups, which Resources, Announcements and Calendar see only in a group.
	if actor.of == sakaidb.OfSite {
		questions = append(questions, bundle.Question{Site: actor.site, Place: bundle.InGroup, Role: actor.role})
	}
	var all []assert.Breach
	for _, q := range questions {
		// A role that only the realms around have can be asked about in the site, but not in one realm.
		if q.Place == bundle.InRealm && !s.Realms[actor.id].HasRole(q.Role) && !q.Role.Public() {
			continue
		}
		breaches, err := a.check(world, rule, q)
		if err != nil {
			return nil, err
		}
		if q.Place == bundle.InGroup && actor.of == sakaidb.OfSite {
			breaches = slices.DeleteFunc(breaches, func(b assert.Breach) bool { return !liftsGroupLimit(b.Decision) })
		}
		all = append(all, breaches...)
	}
	return slices.DeleteFunc(all, func(b assert.Breach) bool { return !s.belongsTo(actor.roleCase, b.Decision) }), nil
}

// liftsGroupLimit reports whether a decision is about a tool's all.groups permission, and allows it.
func liftsGroupLimit(d bundle.Decision) bool {
	return slices.ContainsFunc(d.Grants, func(g bundle.Grant) bool { return slices.Contains(d.AllGroups, g) })
}

// belongsTo reports whether a wrong answer is blamed on the case's realm, and not on a realm around it.
// A group, folder or channel is blamed for what it gives itself, and for every grant of a role that its site lacks.
func (s *stage) belongsTo(c *roleCase, d bundle.Decision) bool {
	givenIn := func(in slot) bool {
		return slices.ContainsFunc(d.Grants, func(g bundle.Grant) bool { return s.source(g.Realm).slot == in })
	}
	if c.of.IsSiteRealm() {
		return !d.Allowed || givenIn(ownSlot) || givenIn(policySlot)
	}
	onlyHere := c.of != sakaidb.OfOther && !c.role.Public() && c.own.role != absent && c.shapeIn(siteSlot) == absent
	return d.Allowed && (givenIn(ownSlot) || onlyHere)
}

// verdicts returns one verdict for each permission, with the account types for which it is wrong.
func (s *stage) verdicts(rule compile.Assert, c *roleCase, breaches []assert.Breach) []*verdict {
	var verdicts []*verdict
	for _, breach := range breaches {
		f := Finding{Kind: Can, Name: rule.Name, Permission: breach.Question.Permission}
		if breach.Decision.Allowed {
			f.Kind = Cannot
		}
		i := slices.IndexFunc(verdicts, func(v *verdict) bool { return v.Finding == f })
		if i < 0 {
			i = len(verdicts)
			verdicts = append(verdicts, &verdict{Finding: f})
		}
		v := verdicts[i]
		v.accountTypes = lists.AppendNew(v.accountTypes, breach.Question.UserType)
		v.causes = lists.AppendNew(v.causes, s.causes(breach.Decision.Grants)...)
		v.consulted = lists.AppendNew(v.consulted, s.consulted(c, breach.Decision)...)
	}
	return verdicts
}

// lint runs the rules on a stage. The policy says which names are learners:
// what one site does to a role must not count in the others.
func (a *auditor) lint(s *stage, rules ...string) ([]lint.Finding, error) {
	policy := &compile.Policy{Bundle: s.Bundle, Rules: a.policy.Rules}
	return lint.Run(policy, lint.Options{Only: rules, Learners: a.learners})
}

func (a *auditor) checkRules(s *stage) error {
	findings, err := a.lint(s, accessRules...)
	if err != nil {
		return err
	}
	actors := map[bundle.RealmID]actor{}
	for _, actor := range s.actors {
		actors[actor.id] = actor
	}
	judge := bundle.NewJudge(s.Bundle)
	for _, f := range findings {
		// A row in another part of the site is reported there.
		if in := s.source(f.Realm).slot; in != ownSlot && in != policySlot {
			continue
		}
		for _, id := range f.Realms {
			actor, ok := actors[id]
			if !ok || actor.role != f.Role {
				continue
			}
			v := s.ruleVerdict(f)
			// Other realms may count beside one of no known kind, so it is not reported for what it lacks.
			if actor.of == sakaidb.OfOther && !v.GivesTooMuch() {
				continue
			}
			standing, err := judge.Standing(s.Holder(id, actor.role))
			if err != nil {
				return err
			}
			for _, p := range f.Permissions {
				v.consulted = lists.AppendNew(v.consulted, s.consulted(actor.roleCase, standing.Decide(p))...)
			}
			actor.add(v)
		}
	}
	return nil
}

func (s *stage) ruleVerdict(f lint.Finding) *verdict {
	v := &verdict{
		Finding:     Finding{Kind: Lint, Name: f.Rule, Detail: f.Message, Permission: f.Permission},
		permissions: f.Permissions,
	}
	if _, accountType := f.Realm.Template(); accountType != "" {
		v.accountTypes = []bundle.Type{accountType}
	}
	if v.GivesTooMuch() {
		for _, p := range f.Permissions {
			v.causes = append(v.causes, cause{s.source(f.Realm), grant{f.Role, p}})
		}
	}
	return v
}
