package explain_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/explain"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/testutil"
)

const campus = `policy {
  catalog    = "sakai:25"
  site_types = ["course"]
}
locals {
  reading = ["site.visit", "chat.read", "annc.read"]
}
template "site" "course" {
  role "Student" { grant = [local.reading, "chat.new"] }
  role "Auditor" {
    extends = [self.Student]
    revoke  = ["chat.new"]
  }
  role "Guest" { grant = ["annc.read"] }
}
helper {
  role "Auditor" { grant = ["calendar.read"] }
}
site "CHEM_101" {
  type    = "course"
  members = { ann = "Student", bob = "Auditor" }
}
existing_sites "closed" {
  types = ["course"]
  role "Student" { revoke = ["chat.new"] }
}
`

func inCourse(role bundle.RoleName, p bundle.Permission) bundle.Question {
	return bundle.Question{SiteType: "course", Role: role, Permission: p}
}

func inChemistry(login bundle.Login, p bundle.Permission) bundle.Question {
	return bundle.Question{Site: "CHEM_101", User: login, Permission: p}
}

// sentences returns all that an answer says, a sentence to a line. One that has a place ends with its line number.
func sentences(a *explain.Answer) string {
	lines := []string{a.Summary}
	for _, reason := range a.Reasons {
		for _, step := range slices.Concat([]explain.Step{reason.Step}, reason.Steps) {
			line := step.Text
			if !step.At.IsZero() {
				line += fmt.Sprintf(" @%d", step.At.From().Line)
			}
			lines = append(lines, line)
		}
	}
	return strings.Join(append(lines, a.Notes...), "\n")
}

func TestCan(t *testing.T) {
	policy := testutil.Compile(t, campus)
	inactive := explain.Records{
		Complete: true,
		Inactive: map[bundle.RealmID]map[bundle.Login]bundle.RoleName{"/site/CHEM_101": {"cy": "Student"}},
	}
	tests := []struct {
		name     string
		question bundle.Question
		records  explain.Records
		allowed  bool
		says     []string
	}{
		{
			name:     "through extends and a local",
			question: inCourse("Auditor", "chat.read"),
			allowed:  true,
			says:     []string{"Auditor has chat.read in a site of type course", "@11", "local.reading @9", "@6"},
		},
		{
			name:     "a revoke",
			question: inCourse("Auditor", "chat.new"),
			says:     []string{"Auditor lacks chat.new", "revokes chat.new @12"},
		},
		{
			name:     "the helper",
			question: inCourse("Auditor", "calendar.read"),
			allowed:  true,
			says:     []string{"!site.helper", "counts in every site", "grants calendar.read @17"},
		},
		{
			name:     "a role that cannot enter",
			question: inCourse("Guest", "annc.read"),
			allowed:  true,
			says:     []string{"site.visit, which this person lacks"},
		},
		{
			name:     "a block that the answer leaves out",
			question: inCourse("Student", "chat.new"),
			allowed:  true,
			says:     []string{"can --existing-sites closed"},
		},
		{
			name:     "a member",
			question: inChemistry("ann", "chat.new"),
			allowed:  true,
			says:     []string{"ann holds the role Student in /site/CHEM_101"},
		},
		{
			name:     "a misspelled member",
			question: inChemistry("anm", "chat.new"),
			says:     []string{"Did you mean ann?"},
		},
		{
			name:     "an inactive member",
			question: inChemistry("cy", "chat.new"),
			records:  inactive,
			says:     []string{"cy is an inactive Student", "As an active member, cy would have chat.new"},
		},
		{
			name:     "a superuser",
			question: inChemistry("admin", "site.del"),
			allowed:  true,
			says:     []string{"admin is a built-in superuser"},
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			answer, err := explain.Can(policy, test.records, test.question)
			if err != nil {
				t.Fatal(err)
			}
			if answer.Allowed != test.allowed {
				t.Errorf("allowed is %t, want %t", answer.Allowed, test.allowed)
			}
			said := sentences(answer)
			for _, want := range test.says {
				if !strings.Contains(said, want) {
					t.Errorf("the answer lacks %q:\n%s", want, said)
				}
			}
		})
	}
}

func TestAMisspelledNameIsAnErrorAndNotANo(t *testing.T) {
	policy := testutil.Compile(t, campus)
	tests := []struct {
		question bundle.Question
		want     string
	}{
		{inCourse("Student", "chat.raed"), `"chat.read"`},
		{inCourse("Student", "roster.viewall"), "replaced by roster.viewallmembers"},
		{inCourse("Student", "chat.*"), "realmc who 'chat.*'"},
		{inCourse("Studnet", "chat.read"), `Did you mean "Student"?`},
		{bundle.Question{SiteType: "corse", Role: "Student", Permission: "chat.read"}, `Did you mean "course"?`},
		{bundle.Question{Site: "CHEM_110", Role: "Student", Permission: "chat.read"}, `Did you mean "CHEM_101"?`},
	}
	for _, test := range tests {
		_, err := explain.Decide(policy.Bundle, test.question)
		if err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%+v: got %v, want an error with %s", test.question, err, test.want)
		}
	}
}

func TestCanAfterABlock(t *testing.T) {
	policy := testutil.Compile(t, campus)
	for p, allowed := range map[bundle.Permission]bool{"chat.new": false, "chat.read": true} {
		answer, err := explain.CanAfter(policy, "closed", inCourse("Student", p))
		if err != nil {
			t.Fatal(err)
		}
		if answer.Allowed != allowed {
			t.Errorf("%s: allowed is %t, want %t", p, answer.Allowed, allowed)
		}
	}
	_, err := explain.CanAfter(policy, "close", inCourse("Student", "chat.new"))
	if err == nil || !strings.Contains(err.Error(), `Did you mean "closed"?`) {
		t.Errorf("a misspelled block: got %v", err)
	}
}

func TestWho(t *testing.T) {
	policy := testutil.Compile(t, campus)
	tests := []struct {
		pattern string
		want    []string
	}{
		{"chat.new", []string{"/site/CHEM_101 Student", "site:course Student"}},
		{"calendar.*", []string{"!site.helper Auditor", "/site/CHEM_101 Auditor", "site:course Auditor"}},
		{"site.del", nil},
	}
	for _, test := range tests {
		holders, err := explain.Who(policy, nil, test.pattern)
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, holder := range holders.List {
			if kind, _ := holder.Context.Split(); kind != bundle.GroupContext {
				got = append(got, fmt.Sprintf("%s %s", holder.Context, holder.Role))
			}
		}
		slices.Sort(got)
		if !slices.Equal(got, test.want) {
			t.Errorf("%s: got %q, want %q", test.pattern, got, test.want)
		}
	}
}

func TestWhoIn(t *testing.T) {
	policy := testutil.Compile(t, campus)
	tests := map[string][]bundle.Login{
		"chat.read":     {"ann", "bob"},
		"chat.new":      {"ann"},
		"calendar.read": {"bob"},
		"site.del":      nil,
	}
	for permission, want := range tests {
		holders, err := explain.WhoIn(policy, explain.Records{}, "CHEM_101", permission)
		if err != nil {
			t.Fatal(err)
		}
		var got []bundle.Login
		for _, person := range holders.Places[0].People {
			got = append(got, person.Login)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", permission, got, want)
		}
	}
}

func TestUser(t *testing.T) {
	policy := testutil.Compile(t, campus)
	bob := explain.Subject{
		Login: "bob",
		Memberships: []sakaidb.Membership{
			{Realm: "/site/CHEM_101", Site: "CHEM_101", Kind: bundle.KindSite, Role: "Auditor", Active: true},
		},
	}
	for p, allowed := range map[bundle.Permission]bool{"chat.read": true, "chat.new": false} {
		profile, err := explain.User(policy, explain.Records{}, bob, p)
		if err != nil {
			t.Fatal(err)
		}
		if len(profile.Sites) != 1 || profile.Sites[0].Row.Role != "Auditor" {
			t.Fatalf("%s: got the sites %+v, want one, as Auditor", p, profile.Sites)
		}
		if got := profile.Sites[0].Places[0].Allowed; got != allowed {
			t.Errorf("%s: allowed is %t, want %t", p, got, allowed)
		}
	}
}

func TestWhoNamesThePeopleWithARoleInEverySite(t *testing.T) {
	withMember := strings.Replace(campus, "helper {", "helper {\n  members = { eve = \"Auditor\" }", 1)
	holders, err := explain.Who(testutil.Compile(t, withMember), nil, "chat.read")
	if err != nil {
		t.Fatal(err)
	}
	const want = "The members of !site.helper hold their role in every site. That gives the role Auditor to eve"
	if !slices.Contains(holders.Notes, want) {
		t.Errorf("notes: %q", holders.Notes)
	}
}

func TestCanNamesAMissingReadPermission(t *testing.T) {
	const note = "Using it also requires chat.read, which this person lacks"
	for role, wantNote := range map[bundle.RoleName]bool{"Reader": false, "Poster": true} {
		policy := testutil.Compile(t, `policy { catalog = "sakai:25" }
template "site" "course" {
  role "Reader" { grant = ["site.visit", "chat.new", "chat.read"] }
  role "Poster" { grant = ["site.visit", "chat.new"] }
}`)
		answer, err := explain.Can(policy, explain.Records{}, inCourse(role, "chat.new"))
		if err != nil {
			t.Fatal(err)
		}
		if !answer.Allowed || slices.Contains(answer.Notes, note) != wantNote {
			t.Errorf("%s:\n%s", role, sentences(answer))
		}
	}
}
