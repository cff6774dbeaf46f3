package audit_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/assert"
	"github.com/realmc/realmc/internal/audit"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/testutil"
	"github.com/realmc/realmc/internal/testutil/naive"
)

// deployed returns the state of a database that holds just what the bundle does.
func deployed(b *bundle.Bundle) *sakaidb.State {
	state := &sakaidb.State{Realms: map[bundle.RealmID]*sakaidb.Realm{}, Tables: sakaidb.Spelling{sakaidb.Sites: "SAKAI_SITE"}}
	shapes := map[string]int{}
	var surveyed []sakaidb.SiteRealm
	for id, realm := range b.Realms {
		rows := &sakaidb.Realm{Roles: map[bundle.RoleName]sakaidb.Role{}}
		site, isGroup, inSite := sakaidb.SiteOf(id)
		one := sakaidb.SiteRealm{ID: id, SiteID: site, IsGroup: isGroup, MaintainRole: realm.MaintainRole}
		one.Site = sakaidb.Site{Type: b.Sites[site].Type, JoinerRole: b.Sites[site].JoinerRole}
		for name, role := range realm.Roles {
			key := fmt.Sprint(role.Permissions)
			if _, ok := shapes[key]; !ok {
				shapes[key] = len(shapes)
			}
			rows.Roles[name] = sakaidb.Role{Permissions: role.Permissions}
			one.Roles = append(one.Roles, sakaidb.SiteRole{Name: name, Permissions: role.Permissions, Shape: shapes[key]})
		}
		if sakaidb.IsPolicyRealm(id) {
			state.Realms[id] = rows
		} else if inSite {
			surveyed = append(surveyed, one)
		}
	}
	state.Surveyed = slices.Values(surveyed)
	return state
}

// broken returns the realm and role of each violation of an assert.
func broken(t testutil.Failer, policy *compile.Policy, name string) []string {
	t.Helper()
	r, err := audit.Run(policy, deployed(policy.Bundle))
	if err != nil {
		t.Fatalf("%v", err)
	}
	found := map[string]bool{}
	for _, item := range r.Violations {
		for _, id := range item.Realms {
			if site, _ := id.Owner(); item.Name == name && site == "S" {
				found[fmt.Sprint(id, " ", item.Role)] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(found))
}

// isBreach asks Decide whether a role of the site S, or of its group, breaks an assert there.
func isBreach(t *rapid.T, b *bundle.Bundle, a compile.Assert, q bundle.Question) bool {
	types := []bundle.Type{"", "guest"}
	if a.UserTypes != nil {
		types = assert.Narrowed(a.UserTypes)
	}
	for _, userType := range types {
		if q.Role != bundle.Anon {
			q.UserType = userType
		}
		q.Permission = bundle.Permission(slices.Concat(a.Can, a.Cannot)[0].Text)
		d, err := b.Decide(q)
		if err != nil {
			t.Fatal(err)
		}
		// A group is reported for what it adds to its site.
		ofGroup := slices.ContainsFunc(d.Grants, func(g bundle.Grant) bool { return g.Route == bundle.ViaGroup })
		if len(a.Cannot) > 0 && d.Allowed && (q.Group == "" || ofGroup || !b.Realms["/site/S"].HasRole(q.Role)) {
			return true
		}
		if len(a.Can) > 0 && !d.Allowed && q.Group == "" && assert.Demands(a, q.Role) {
			return true
		}
	}
	return false
}

func TestViolationsAreWhatDecideAnswers(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		policy := testutil.Compile(t, naive.Draw(t).HCL(t))
		b := policy.Bundle
		if _, ok := b.Realms["/site/S"]; !ok {
			t.Skip("there is no site")
		}
		// An audit reads neither a site's folders nor its channel and calendar.
		maps.DeleteFunc(b.Realms, func(id bundle.RealmID, _ bundle.Realm) bool {
			return id.Kind() == bundle.KindFolder || id.Kind() == bundle.KindChannel
		})
		for _, a := range policy.Asserts {
			var want []string
			for _, id := range []bundle.RealmID{"/site/S", "/site/S/group/g"} {
				for role := range b.Realms[id].Roles {
					if assert.Covers(a, role) && assert.Admits(a.SiteTypes, "course") && isBreach(t, b, a, b.Holder(id, role)) {
						want = append(want, fmt.Sprint(id, " ", role))
					}
				}
			}
			slices.Sort(want)
			if d := cmp.Diff(want, broken(t, policy, a.Name)); d != "" {
				t.Fatalf("%s (-Decide +audit):\n%s", a.Name, d)
			}
		}
	})
}

func TestAGroupsGrantDoesNotCountBesideAllGroups(t *testing.T) {
	const source = `policy { extends = "sakai:25" }
site "S" {
  type = "course"
  role "Teaching Assistant" { grant = [%s] }
}
realm "/site/S/group/g" {
  role "Teaching Assistant" { grant = ["annc.new"] }
}
template "group" "course" {
  role "Teaching Assistant" { revoke = ["annc.new"] }
}
assert "a" {
  roles  = ["Teaching Assistant"]
  cannot = ["annc.new"]
}`
	for grant, want := range map[string][]string{`"annc.all.groups"`: nil, "": {"/site/S/group/g Teaching Assistant"}} {
		policy := testutil.Compile(t, fmt.Sprintf(source, grant))
		if d := cmp.Diff(want, broken(t, policy, "a")); d != "" || assert.Failed(assert.Run(policy)) != len(want) {
			t.Errorf("with [%s], test finds %d (-want +audit):\n%s", grant, assert.Failed(assert.Run(policy)), d)
		}
	}
}

func TestALearnerIsOneByThePolicysNames(t *testing.T) {
	policy := testutil.Compile(t, `policy { extends = "sakai:25" }
site "S" {
  role "Student" { grant = ["asn.grade"] }
}`)
	if d := cmp.Diff([]string{"/site/S Student"}, broken(t, policy, "learner-privilege")); d != "" {
		t.Error(d)
	}
}
