package audit

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/assert"
	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/lang"
)

// A post is a role in the sites of one type.
type post struct {
	role     bundle.RoleName
	siteType bundle.Type
}

// judgeAccounts finds the violations that the accounts' own realms give. Such a realm counts
// in every site, so it is judged with each role that it names, and each that its owner holds.
func (a *auditor) judgeAccounts() error {
	accounts := slices.DeleteFunc(slices.Clone(a.realms), func(r *realm) bool { return r.of != sakaidb.OfAccount })
	if len(accounts) == 0 {
		return nil
	}
	posts := a.postsOf(accounts)
	for chunk := range slices.Chunk(accounts, casesPerStage) {
		s := a.newStage()
		for _, r := range chunk {
			a.addAccount(s, r)
		}
		if err := a.checkAccountRules(s, chunk, posts); err != nil {
			return err
		}
		for _, r := range chunk {
			if err := a.checkAccountAsserts(r, posts[r]); err != nil {
				return err
			}
		}
	}
	return nil
}

// postsOf returns, for each account's realm, the posts that its owner holds as an active member.
func (a *auditor) postsOf(accounts []*realm) map[*realm][]post {
	owned := map[sakaidb.Person]*realm{}
	for _, r := range accounts {
		owned[a.person(r.owner.id)] = r
	}
	posts := map[*realm][]post{}
	for _, site := range a.realms {
		if site.of != sakaidb.OfSite {
			continue
		}
		for _, role := range site.roles {
			for _, person := range site.holders(role.name) {
				if r := owned[person]; r != nil {
					bySiteType := post{role.name, site.site.siteType}
					byTemplate := post{role.name, site.templateType}
					posts[r] = lists.AppendNew(posts[r], bySiteType, byTemplate)
				}
			}
		}
	}
	return posts
}

func (o *owner) login() bundle.Login { return cmp.Or(o.Login, bundle.Login(o.id)) }

func (a *auditor) addAccount(s *stage, r *realm) {
	own := bundle.Realm{Roles: map[bundle.RoleName]bundle.Role{}, Members: map[bundle.Login]bundle.RoleName{}}
	for _, role := range r.roles {
		own.Roles[role.name] = bundle.Role{Permissions: role.permissions}
		if a.ownerHolds(r, role.name) {
			own.Members[r.owner.login()] = role.name
		}
	}
	s.Realms[r.id] = own
	s.UserIDs[r.owner.login()] = r.owner.id
	s.slots[r.id] = ownSlot
}

// addToAccount adds a verdict about one role to an account's realm.
func (a *auditor) addToAccount(r *realm, name bundle.RoleName, v *verdict) {
	v.latent = v.latent && !name.Public() && !a.ownerHolds(r, name)
	a.caseOf(r, a.classify(r), name).add(v)
}

func (a *auditor) checkAccountRules(s *stage, accounts []*realm, posts map[*realm][]post) error {
	findings, err := a.lint(s, learnerRule, publicRule)
	if err != nil {
		return err
	}
	for _, f := range findings {
		i := slices.IndexFunc(accounts, func(r *realm) bool { return r.id == f.Realm })
		if i < 0 {
			continue
		}
		v := s.ruleVerdict(f)
		v.latent = !slices.ContainsFunc(posts[accounts[i]], func(p post) bool { return p.role == f.Role })
		a.addToAccount(accounts[i], f.Role, v)
	}
	return nil
}

func (a *auditor) checkAccountAsserts(r *realm, held []post) error {
	if len(a.policy.Asserts) == 0 {
		return nil
	}
	s := a.newStage()
	a.addAccount(s, r)
	questions := []bundle.Question{{Place: bundle.OnAccount, User: r.owner.login()}}
	for _, p := range lists.AppendNew(slices.Clone(held), a.possiblePosts(r)...) {
		site := bundle.SiteID(fmt.Sprint("case", len(questions)))
		s.Realms[site.Realm()] = bundle.Realm{Roles: map[bundle.RoleName]bundle.Role{p.role: {}}}
		s.Sites[site] = bundle.Site{Type: p.siteType}
		// Some tools consult the account's realm only in a group, for all.groups.
		for _, place := range []bundle.Place{bundle.InSite, bundle.InGroup} {
			q := bundle.Question{Site: site, Place: place, Role: p.role, User: r.owner.login()}
			questions = append(questions, q)
		}
	}
	world := assert.NewWorld(a.policy.Bundle, s.Bundle)
	for _, rule := range a.policy.Asserts {
		rule, applies := forAccount(rule, r.owner.Type)
		if !applies {
			continue
		}
		for _, q := range questions {
			breaches, err := a.check(world, rule, q)
			if err != nil {
				return err
			}
			latent := !slices.Contains(held, post{q.Role, s.Sites[q.Site].Type})
			for _, breach := range breaches {
				a.addAccountBreach(s, r, rule.Name, breach, latent)
			}
		}
	}
	return nil
}

// possiblePosts returns each role that an account's realm names, and .auth, in each type of site.
func (a *auditor) possiblePosts(r *realm) []post {
	types := map[bundle.Type]bool{"": true}
	for _, rule := range a.policy.Asserts {
		for _, t := range assert.Narrowed(rule.SiteTypes) {
			types[t] = true
		}
	}
	var posts []post
	for _, t := range slices.Sorted(maps.Keys(types)) {
		posts = append(posts, post{bundle.Auth, t})
		for _, role := range r.roles {
			if !role.name.Public() {
				posts = append(posts, post{role.name, t})
			}
		}
	}
	return posts
}

// forAccount narrows an assert to an account's type. An account whose type is not known may be of any.
func forAccount(rule compile.Assert, t *bundle.Type) (narrowed compile.Assert, applies bool) {
	if t == nil || rule.UserTypes == nil {
		return rule, true
	}
	rule.UserTypes = slices.DeleteFunc(slices.Clone(rule.UserTypes), func(name lang.Name) bool {
		return !assert.Admits([]lang.Name{name}, *t)
	})
	return rule, len(rule.UserTypes) > 0
}

// addAccountBreach reports a wrong answer if the account's own realm gives it.
func (a *auditor) addAccountBreach(s *stage, r *realm, rule string, breach assert.Breach, latent bool) {
	grants := slices.DeleteFunc(breach.Decision.Grants, func(g bundle.Grant) bool { return g.Realm != r.id })
	if len(grants) == 0 {
		return
	}
	a.addToAccount(r, cmp.Or(breach.Question.Role, grants[0].Role), &verdict{
		Finding: Finding{Kind: Cannot, Name: rule, Permission: breach.Question.Permission},
		causes:  s.causes(grants),
		latent:  latent,
	})
}
