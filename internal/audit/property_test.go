package audit_test

import (
	"errors"
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/audit"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/testutil/campus"
	"github.com/realmc/realmc/internal/text"
)

var seeds = flag.Uint64("campuses", 12, "the number of random campuses")

var (
	accountTypes = []bundle.Type{"", "guest", "registered"}
	everyRole    = []bundle.RoleName{
		"Instructor", "Student", "Teaching Assistant", "maintain", "access", "Tutor", bundle.Auth, bundle.Anon,
	}
)

func assertBlock(name, verb string, roles []bundle.RoleName, permissions bundle.Set) string {
	return fmt.Sprintf("assert %q {\nroles = [\"%s\"]\n%s = [\"%s\"]\n}\n",
		name, text.Join(roles, `", "`), verb, text.Join(permissions, `", "`))
}

// An oracle asks Decide about a campus, from its data and not from its dump.
type oracle struct {
	*testing.T
	campus *campus.Campus
	// judge has the sites as they are, and published has them all published.
	judge, published *bundle.Judge
	realms           map[bundle.RealmID]bundle.Realm
	// places has the question that stands for each realm of a site.
	places map[bundle.RealmID]bundle.Question
}

func newOracle(t *testing.T, c campus.Campus, catalog bundle.Catalog) *oracle {
	t.Helper()
	// A role that has no rows and only inactive members is one that nobody can use.
	c.Realms = slices.Clone(c.Realms)
	for i, realm := range c.Realms {
		c.Realms[i].Members = slices.DeleteFunc(slices.Clone(realm.Members), func(m campus.Member) bool {
			return !m.Active
		})
	}
	b := c.Bundle()
	b.Catalog = catalog
	published := c.Bundle()
	published.Catalog = catalog
	clear(published.Sites)
	o := &oracle{t, &c, bundle.NewJudge(b), bundle.NewJudge(published), b.Realms, map[bundle.RealmID]bundle.Question{}}
	for _, site := range c.Sites[1:] {
		if strings.HasPrefix(string(site.ID), "~") {
			continue
		}
		o.places[site.ID.Realm()] = bundle.Question{Site: site.ID}
		for _, group := range site.Groups {
			o.places[site.ID.GroupRealm(group.ID)] = bundle.Question{Site: site.ID, Group: group.ID}
		}
		for _, path := range site.Folders {
			o.places[site.ID.FolderRealm(path)] = bundle.Question{Site: site.ID, Folder: path}
		}
	}
	return o
}

// standings returns the person of a question with each account type.
func standings(judge *bundle.Judge, q bundle.Question) []*bundle.Standing {
	var all []*bundle.Standing
	for _, accountType := range accountTypes {
		if q.Role != bundle.Anon {
			q.UserType = accountType
		}
		s, err := judge.Standing(q)
		if errors.Is(err, bundle.ErrNoRole) {
			return nil
		}
		if err != nil {
			panic(err)
		}
		all = append(all, s)
	}
	return all
}

func allows(judge *bundle.Judge, q bundle.Question) bool {
	allowed := func(s *bundle.Standing) bool { return s.Decide(q.Permission).Allowed }
	return slices.ContainsFunc(standings(judge, q), allowed)
}

type fact struct {
	realm      bundle.RealmID
	role       bundle.RoleName
	permission bundle.Permission
}

func facts(r *audit.Report, kind audit.Kind) map[fact]bool {
	all := map[fact]bool{}
	for _, item := range r.Violations {
		for _, id := range item.Realms {
			if item.Kind == kind {
				all[fact{id, item.Role, item.Permission}] = true
			}
		}
	}
	return all
}

// everyYesIsReported checks that each row which gives access in a site is reported where it is stored.
func (o *oracle) everyYesIsReported(reported map[fact]bool) {
	for _, q := range o.places {
		for _, q.Role = range everyRole {
			for _, s := range standings(o.judge, q) {
				for _, q.Permission = range campus.Permissions {
					// Only Resources asks about a folder.
					if q.Folder == "" || strings.HasPrefix(string(q.Permission), "content.") {
						o.isReported(reported, q, s.Decide(q.Permission))
					}
				}
			}
		}
	}
}

func (o *oracle) isReported(reported map[fact]bool, q bundle.Question, d bundle.Decision) {
	in := func(id bundle.RealmID) bool { return reported[fact{id, q.Role, q.Permission}] }
	siteHasRole := q.Role.Public() || o.realms[q.Site.Realm()].HasRole(q.Role)
	for _, g := range d.Grants {
		where := g.Realm
		if sakaidb.IsPolicyRealm(where) {
			// The members of a folder or a channel do not bring their role to the check for all.groups.
			if slices.Contains(d.AllGroups, g) && !siteHasRole &&
				!o.realms[q.Site.GroupRealm(q.Group)].HasRole(q.Role) {
				continue
			}
			where = q.Site.Realm()
		}
		// A role that the site lacks may be reported in any part of the site that has the role.
		if !in(where) && (siteHasRole || !slices.ContainsFunc(o.partsOf(q.Site), in)) {
			o.Fatalf("%+v is allowed by %+v, which audit does not report", q, g)
		}
	}
}

func (o *oracle) partsOf(site bundle.SiteID) []bundle.RealmID {
	channel, calendar := site.ToolRealms()
	parts := []bundle.RealmID{channel, calendar}
	for id, q := range o.places {
		if q.Site == site {
			parts = append(parts, id)
		}
	}
	return parts
}

// ownRealmsAreReported checks what real people get from their own realms in real sites.
func (o *oracle) ownRealmsAreReported(reported map[fact]bool) {
	for _, person := range o.campus.People {
		own := person.ID.Realm()
		if _, exists := o.realms[own]; !exists {
			continue
		}
		for _, q := range o.places {
			q.User = person.Login
			s := standings(o.judge, q)[0]
			for _, p := range campus.Permissions {
				d := s.Decide(p)
				for _, g := range d.Grants {
					role := g.Role
					if role == bundle.Anon {
						role = bundle.Auth
					}
					if g.Realm == own && !reported[fact{own, role, d.Checked}] &&
						!reported[fact{own, g.Role, d.Checked}] {
						o.Fatalf("%+v has %s by %+v, which audit does not report", q, p, g)
					}
				}
			}
		}
	}
}

// everyReportIsAYes checks an item of a "cannot" in one realm.
func (o *oracle) everyReportIsAYes(item *audit.Item, i int) {
	id := item.Realms[i]
	var questions []bundle.Question
	switch item.Of {
	case sakaidb.OfAccount:
		owner := slices.IndexFunc(o.campus.People, func(p campus.Person) bool { return p.ID.Realm() == id })
		questions = []bundle.Question{{AnySite: true, User: o.campus.People[owner].Login}}
	case sakaidb.OfChannel, sakaidb.OfCalendar:
		questions = []bundle.Question{{Site: item.Sites[i]}, {Place: bundle.InRealm, Realm: id}}
	default:
		questions = []bundle.Question{o.places[id]}
	}
	for _, q := range questions {
		q.Role = item.Role
		q.Permission = item.Permission
		if allows(o.judge, q) || allows(o.published, q) {
			return
		}
		q.Place = bundle.InGroup
		if strings.HasSuffix(string(q.Permission), ".all.groups") && q.Realm == "" && allows(o.judge, q) {
			return
		}
	}
	o.Fatalf("Decide does not allow this in %s: %s", id, item.Message)
}

// peopleAreCounted checks the count in a site or a folder against those who bring the role to the check.
func (o *oracle) peopleAreCounted(item *audit.Item, i int) {
	q := o.places[item.Realms[i]]
	if strings.HasSuffix(string(item.Permission), ".all.groups") {
		return // that one is also checked for a group's items, over more realms
	}
	want := 0
	for _, person := range o.campus.People {
		q.User = person.Login
		holds := func(s *bundle.Standing) bool {
			d := s.Decide(item.Permission)
			// A role that the account's own realm gives is reported there.
			return slices.ContainsFunc(d.Realms, func(id bundle.RealmID) bool {
				return id != person.ID.Realm() && o.realms[id].Members[person.Login] == item.Role
			})
		}
		if slices.ContainsFunc(standings(o.judge, q), holds) {
			want++
		}
	}
	// With AccountTypes, the members of the other types' templates are rightly left out.
	if got := item.PeopleByRealm[i]; got != want && item.AccountTypes == nil {
		o.Fatalf("%s in %s: %d people, want %d", item.Message, item.Realms[i], got, want)
	}
}

// everyNoIsReported checks an assert that demands every permission.
func (o *oracle) everyNoIsReported(reported map[fact]bool) {
	for id, q := range o.places {
		for _, q.Role = range everyRole {
			asked := q.Group == "" && q.Folder == "" && (q.Role.Public() || o.realms[id].HasRole(q.Role))
			all := standings(o.published, q)
			for _, p := range campus.Permissions {
				lacks := asked && slices.ContainsFunc(all, func(s *bundle.Standing) bool {
					return !s.Decide(p).Allowed
				})
				if got := reported[fact{id, q.Role, p}]; got != lacks {
					o.Fatalf("%s lacks %s in %s: audit says %t", q.Role, p, id, got)
				}
			}
		}
	}
}

func TestViolationsAreWhatDecideAnswers(t *testing.T) {
	t.Parallel()
	policy := overStock(t, assertBlock("nothing", "cannot", everyRole, campus.Permissions)+
		assertBlock("everything", "can", everyRole, campus.Permissions))
	kinds := map[sakaidb.Of]bool{}
	for seed := range *seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			c := campus.New(seed)
			r := run(t, policy, c)
			o := newOracle(t, *c, policy.Bundle.Catalog)
			o.everyYesIsReported(facts(r, audit.Cannot))
			o.ownRealmsAreReported(facts(r, audit.Cannot))
			o.everyNoIsReported(facts(r, audit.Can))
			for _, item := range r.Violations {
				for i := 0; i < len(item.Realms) && item.Kind == audit.Cannot; i++ {
					kinds[item.Of] = true
					o.everyReportIsAYes(item, i)
					if (item.Of == sakaidb.OfSite || item.Of == sakaidb.OfFolder) && !item.Role.Public() {
						o.peopleAreCounted(item, i)
					}
				}
			}
		})
	}
	if len(kinds) != 6 {
		t.Errorf("the campuses have violations only in %v", kinds)
	}
}
