package deploy_test

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/testutil"
)

const over25 = "policy { extends = \"sakai:25\" }\n"

func in(header string, lines ...string) string {
	return header + " {\n" + strings.Join(lines, "\n") + "\n}\n"
}

func course(lines ...string) string { return in(`template "site" "course"`, lines...) }

func dropping(realm string) string {
	return in("policy", `extends = "sakai:25"`, `drop = ["`+realm+`"]`)
}

// plan goes from the rows that one policy stands for to another policy.
func plan(t *testing.T, from, to string, options deploy.Options) *deploy.Plan {
	t.Helper()
	target := deploy.Target{Policy: testutil.Compile(t, from)}
	p, err := deploy.Make(context.Background(), testutil.Compile(t, to), target, options)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func actions(steps []deploy.Step) []string {
	var lines []string
	for _, s := range steps {
		lines = append(lines, s.Action())
	}
	return lines
}

func TestSteps(t *testing.T) {
	const small = `template "site" "club" {
  maintain_role = "r"
  role "r" { grant = ["site.visit"] }
}`
	site := func(members string) string {
		return in(`site "S"`, `role "a" { grant = ["site.visit"] }`, `role "b" { grant = ["site.visit"] }`, members)
	}
	group := in(`realm "/site/S/group/g"`, `role "a" { grant = ["site.visit"] }`, `members = { kim = "a", al = "a" }`)
	for name, c := range map[string]struct {
		from, to string
		prune    bool
		want     []string
	}{
		"nothing": {from: small, to: small},
		"a permission": {
			from: small, to: strings.Replace(small, "site.visit", "annc.read", 1),
			want: []string{"Change the permissions of r in !site.template.club: 1 added, 1 removed"},
		},
		"a new realm comes before its rows": {
			to: small,
			want: []string{
				"Add the realm !site.template.club",
				"Change the permissions of r in !site.template.club: 1 added, 0 removed",
			},
		},
		"a template that the policy lacks stays": {from: small},
		"unless it is pruned, after its rows": {
			from: small, prune: true,
			want: []string{
				"Change the permissions of r in !site.template.club: 0 added, 1 removed",
				"Remove the description of r in !site.template.club",
				"Remove the realm !site.template.club",
			},
		},
		"only templates are pruned": {from: `realm "!local" {}`, prune: true},
		"an empty role needs a row": {
			from: "helper {}", to: in("helper", `role "r" {}`),
			want: []string{
				"Change the permissions of r in !site.helper: 0 added, 0 removed",
				"Add the description of r in !site.helper",
			},
		},
		"a site is never created":     {to: site("")},
		"members that are not stated": {from: site(`members = { kim = "a" }`), to: site("")},
		"members come, change and leave": {
			from: site(`members = { kim = "a", al = "a" }`) + group, to: site(`members = { al = "b", jo = "a" }`),
			want: []string{
				"Change the member al of /site/S from a to b",
				"Remove the member kim of /site/S as a",
				"Add the member jo of /site/S as a",
				"Remove the member kim of /site/S/group/g as a",
			},
		},
	} {
		const other = "\nrealm \"!other\" {}"
		p := plan(t, c.from+other, c.to+other, deploy.Options{Prune: c.prune})
		if got := actions(p.Steps); !slices.Equal(got, c.want) || p.Blocked() != nil {
			t.Errorf("%s: got %q, %v", name, got, p.Blocked())
		}
	}
}

func TestBlockers(t *testing.T) {
	member := in(`site "S"`, `role "a" {}`, `members = { kim = "a" }`)
	group := in(`realm "/site/S/group/g"`, `role "a" {}`, `members = { kim = "a" }`)
	for want, sides := range map[string][2]string{
		"it is held by kim":           {member, `site "S" {}`},
		"stays a member of its group": {member + group, in(`site "S"`, `role "a" {}`, "members = {}") + group},
		`tell the realm "!LOCAL"`:     {`realm "!local" {}`, `realm "!LOCAL" {}`},
		"lock their creators out":     {"", course(`role "Instructor" { revoke = ["site.visit"] }`)},
	} {
		err := plan(t, over25+sides[0], over25+sides[1], deploy.Options{Backfill: true}).Blocked()
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestWhatABackfillCarries(t *testing.T) {
	for name, c := range map[string]struct{ from, to, want string }{
		"a permission":      {"", course(`role "Student" { grant = ["annc.new"] }`), "course sites: Student +1 -0"},
		"a new role":        {"", course(`role "Tutor" { grant = ["annc.read"] }`), "course sites: Tutor +1 -0"},
		"no role that goes": {"", course(`drop = ["Student"]`), ""},
		"the default's changes": {
			"", in(`template "site" "default"`, `role "access" { revoke = ["chat.new"] }`),
			"sites of any type but course and lti: access +0 -1",
		},
		"a new type's differences": {
			"", in(`template "site" "club"`, "extends = template.site.default",
				`role "access" { grant = ["annc.new"] }`), "club sites: access +1 -0",
		},
		"a group's role": {
			"", in(`template "group" "course"`, `role "Student" { grant = ["annc.new"] }`),
			"groups of course sites: Student +1 -0",
		},
		"but none that its site lacks": {
			"", in(`template "group" "course"`, `role "Tutor" { grant = ["annc.read"] }`), "",
		},
		"a workspace": {
			"", in(`realm "!site.user"`, `role "maintain" { grant = ["poll.vote"] }`), "workspaces: maintain +1 -0",
		},
		"nothing of the helper": {"", in("helper", `role "Student" { grant = ["annc.new"] }`), ""},
	} {
		b := plan(t, over25+c.from, over25+c.to, deploy.Options{Backfill: true}).Backfill
		var got []string
		for _, class := range b.Classes {
			for _, m := range class.Moves {
				got = append(got, fmt.Sprintf("%s: %s +%d -%d", b.Describe(class), m.Role, len(m.Add), len(m.Remove)))
			}
		}
		if strings.Join(got, "; ") != c.want {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestTheGate(t *testing.T) {
	const neverGrade = "assert \"never\" {\nroles = [\"Student\"]\ncannot = [\"asn.grade\"]\n}\n"
	grading := in("helper", `role "Student" { grant = ["asn.grade"] }`)
	posting := course(`role "Student" { grant = ["annc.new"] }`)
	for name, c := range map[string]struct{ from, to, want string }{
		"a harmless change": {over25, over25 + posting, ""},
		"a warning": {
			over25, over25 + course(`role "Tutor" { grant = ["site.visit"] }`), "",
		},
		"a new error":                    {over25, over25 + grading, "learner-privilege"},
		"an error that the database has": {over25 + grading, over25 + grading + posting, ""},
		"an error in what the policy extends": {
			dropping("!site.template.course"), "policy { extends = \"faulty\" }", "learner-privilege",
		},
		"a failed assert": {
			over25 + grading, over25 + grading + posting + neverGrade, `"never" fails`,
		},
		"one that a realm left in place fails": {
			over25 + grading, dropping("!site.helper") + posting + neverGrade, `"never" fails`,
		},
		"one that fails with nothing to do": {over25 + grading, over25 + grading + neverGrade, ""},
		"a new unknown name": {
			over25, over25 + course(`role "Student" { grant = ["annc.nwe"] }`), "unknown-permission",
		},
		"one that the database has": {
			over25 + in("helper", `role "x" { grant = ["annc.nwe"] }`),
			over25 + in("helper", `role "x" { grant = ["annc.nwe"] }`) + posting, "",
		},
		"pruning the site template": {over25, dropping("!site.template"), "would delete !site.template,"},
		"pruning the user template": {over25, dropping("!user.template"), "would delete !user.template,"},
		"pruning a typed one":       {over25, dropping("!user.template.sample"), ""},
	} {
		dir := t.TempDir()
		testutil.WriteFile(t, filepath.Join(dir, "faulty", "p.hcl"),
			over25+course(`role "Student" { grant = ["asn.grade"] }`))
		policy, err := compile.Load(testutil.WriteFile(t, filepath.Join(dir, "p.hcl"), c.to))
		if err != nil {
			t.Fatal(err)
		}
		target := deploy.Target{Policy: testutil.Compile(t, c.from)}
		p, err := deploy.Make(context.Background(), policy, target, deploy.Options{Prune: true})
		if err == nil {
			err = p.Judge()
		}
		got := strings.Join(p.Refusals, "\n")
		if err != nil || (got == "") != (c.want == "") || !strings.Contains(got, c.want) ||
			(p.Gate() == nil) != (c.want == "") {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func hasNote(p *deploy.Plan, part string) bool {
	return slices.ContainsFunc(p.Notes, func(note string) bool { return strings.Contains(note, part) })
}

func TestUnstatedMembersWithPowerEverywhereAreNamed(t *testing.T) {
	const kim = `members = { kim = "maintain" }`
	site := in(`site "S"`, kim)
	for name, c := range map[string]struct {
		from, to string
		named    bool
	}{
		"in the helper":       {from: in("helper", kim), named: true},
		"stated":              {from: in("helper", kim), to: in("helper", kim)},
		"stated, and removed": {from: in("helper", kim), to: in("helper", "members = {}")},
		"in a template":       {from: in(`template "site" "default"`, kim), named: true},
		"in one site":         {from: site, to: in(`site "S"`)},
	} {
		p := plan(t, over25+c.from, over25+c.to, deploy.Options{})
		if p.HasUnstatedMembers != c.named || hasNote(p, "kim (maintain)") != c.named {
			t.Errorf("%s: %q", name, p.Notes)
		}
	}
}

func TestOtherLearnersWhoKeepARevokedPermissionAreNamed(t *testing.T) {
	const student = `role "Student" { revoke = ["chat.new"] }`
	templates := over25 + course(`role "Observer" { extends = [self.Student] }`)
	for roles, named := range map[string]bool{
		student: true,
		student + "\n" + `role "Observer" { revoke = ["chat.new"] }`: false,
		`role "Teaching Assistant" { revoke = ["chat.new"] }`:        false,
	} {
		closed := templates + in(`existing_sites "closed"`, `types = ["course"]`, roles)
		p := plan(t, templates, closed, deploy.Options{})
		if hasNote(p, "In copies of !site.template.course, Observer can still") != named {
			t.Errorf("%s: %q", roles, p.Notes)
		}
	}
}
