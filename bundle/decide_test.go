package bundle_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/testutil"
)

func TestFallbackAndHelper(t *testing.T) {
	b := testutil.Compile(t, `
policy {
  extends    = "sakai:25"
  site_types = ["project"]
}
grant "g" {
  permissions = ["cm.admin"]
  to          = [helper.Student, helper.access, helper.Nobody]
}`).Bundle
	if got := b.Effective("site:project").Template; got != "!site.template" || !slices.Contains(b.Contexts(), "site:project") {
		t.Errorf("a project site gets %q, want !site.template", got)
	}
	var holders []string
	for _, context := range b.Contexts() {
		for role, permissions := range b.Effective(context).Roles {
			if permissions.Has("cm.admin") {
				holders = append(holders, string(context)+" "+string(role))
			}
		}
	}
	slices.Sort(holders)
	want := []string{"/site/mercury access", "site access", "site:course Student", "site:lti Student", "site:project access", "workspace access"}
	if d := cmp.Diff(want, holders); d != "" {
		t.Errorf("holders of the helper's grant:\n%s", d)
	}
	for id, realm := range b.Realms {
		for name, role := range realm.Roles {
			if role.Permissions.Has("cm.admin") && id != bundle.Helper {
				t.Errorf("%s stores the helper's grant for %s", id, name)
			}
		}
	}
}

const wikiSite = `
template "site" "default" {
  role "Student" { grant = ["rwiki.update"] }
  role "Teacher" { grant = ["rwiki.update", "rwiki.read"] }
  role ".anon" { grant = ["rwiki.read"] }
}
helper {
  role "boss" { grant = ["site.upd"] }
}
realm "/site/!admin" {
  members = { ops = "admin", intern = "boss" }
  role "admin" { grant = ["site.upd"] }
  role "boss" {}
}
site "S" {
  wiki_page "Rules" {
    role "Student" { revoke = ["rwiki.update"] }
    role ".anon" { revoke = ["rwiki.read"] }
  }
}`

func TestWikiPagesAndSuperusers(t *testing.T) {
	b := testutil.Compile(t, wikiSite).Bundle
	for name, c := range map[string]struct {
		q    bundle.Question
		want bool
	}{
		"the page limits the role":            {bundle.Question{Permission: "rwiki.update", Role: "Student", Page: "Rules"}, false},
		"but not on other pages":              {bundle.Question{Permission: "rwiki.update", Role: "Student", Page: "Home"}, true},
		"nor other roles":                     {bundle.Question{Permission: "rwiki.update", Role: "Teacher", Page: "Rules"}, true},
		"the public is shut out":              {bundle.Question{Permission: "rwiki.read", Anonymous: true, Page: "Rules"}, false},
		"as is whoever reads only as public":  {bundle.Question{Permission: "rwiki.read", Role: "Student", Page: "Rules"}, false},
		"but not a role that reads by itself": {bundle.Question{Permission: "rwiki.read", Role: "Teacher", Page: "Rules"}, true},
		"a superuser passes the page":         {bundle.Question{Permission: "rwiki.update", User: "ops", Role: "Student", Page: "Rules"}, true},
		"postmaster is built in":              {bundle.Question{Permission: "anything", User: "Postmaster"}, true},
		"the helper makes no superuser":       {bundle.Question{Permission: "anything", User: "intern"}, false},
	} {
		c.q.Site = "S"
		if d, err := b.Decide(c.q); err != nil || d.Allowed != c.want {
			t.Errorf("%s: got %+v, %v", name, d, err)
		}
	}
}

func TestBadQuestionsAreErrors(t *testing.T) {
	b := testutil.Compile(t, wikiSite).Bundle
	if _, err := b.Decide(bundle.Question{Permission: "p", Role: "student"}); !errors.Is(err, bundle.ErrNoRole) {
		t.Errorf("a misspelled role gives %v", err)
	}
	if _, err := b.Decide(bundle.Question{Permission: "p", Site: "T"}); !errors.Is(err, bundle.ErrNoSite) {
		t.Errorf("a misspelled site gives %v", err)
	}
	for _, q := range []bundle.Question{
		{},
		{Permission: "p", Anonymous: true, Role: "Student"},
		{Permission: "p", Anonymous: true, UserType: "guest"},
		{Permission: "p", Site: "S", SiteType: "course"},
		{Permission: "p", Place: bundle.OnAccount, Role: "Student"},
		{Permission: "p", Place: bundle.InWorkspace, Site: "S"},
		{Permission: "p", Folder: "a"},
		{Permission: "p", Site: "S", Folder: "a", Page: "b"},
	} {
		if d, err := b.Decide(q); err == nil {
			t.Errorf("%+v was answered: %+v", q, d)
		}
	}
}
