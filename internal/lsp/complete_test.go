package lsp

import (
	"slices"
	"strings"
	"testing"

	"github.com/realmc/realmc/internal/testutil"
	"github.com/realmc/realmc/internal/testutil/editor"
)

type completion struct {
	Label, Detail, FilterText string
	Documentation             struct{ Value string }
	InsertTextFormat          int
	TextEdit                  editor.Edit
}

// completions returns those at the cursor, and checks what the protocol demands of each.
func (s *session) completions() []completion {
	s.t.Helper()
	var list struct{ Items []completion }
	s.Call("textDocument/completion", s.here(), &list)
	var checked *editor.Range
	for _, item := range list.Items {
		r := item.TextEdit.Range
		if checked != nil && *checked == r {
			continue
		}
		checked = &r
		editor.Cut(s.t, s.Texts[s.current], r)
		onLine := r.Start.Line == s.cursor.Line && r.End.Line == s.cursor.Line
		if !onLine || r.Start.Character > s.cursor.Character || r.End.Character < s.cursor.Character {
			s.t.Fatalf("the range %v of %q is not around the cursor %v:\n%s", r, item.Label, s.cursor,
				s.Texts[s.current])
		}
	}
	return list.Items
}

func labels(completions []completion) []string {
	var all []string
	for _, c := range completions {
		all = append(all, c.Label)
	}
	return all
}

const declarations = `
-- lists.hcl --
locals {
  reading = ["annc.read"]
  staff   = ["Instructor"]
}
role "reader" { grant = local.reading }
role "guest reader" { extends = [role.reader] }
permission "attendance.take" { description = "Record who attended" }
assert "staff" {
  roles = local.staff
  can   = ["site.visit"]
}
`

func TestCompletion(t *testing.T) {
	t.Parallel()
	s := start(t, caret+declarations)
	top := func(line string) string { return line + "\n" }
	course := func(line string) string { return inCourse(line) }
	student := func(line string) string { return inStudent(line) }
	in := func(header string) func(string) string {
		return func(line string) string { return header + " {\n  " + line + "\n}\n" }
	}
	for _, c := range []struct {
		around       func(string) string
		typed, label string
		want         string
		lacks        []string
	}{
		{top, `‸`, "template", "template \"${1:KIND}\" \"${2:TYPE}\" {\n\t$0\n}", []string{"folder", "extends"}},
		{top, `gr‸`, "grant", "grant \"${1:NAME}\" {\n\tpermissions = [$2]\n\tto = [$3]\n}", nil},
		{top, `temp‸ "site" "course" {}`, "template", `template "site" "course" {}`, nil},
		{top, `template "‸`, "group", `template "group"`, nil},
		{top, `template "site" "co‸" {}`, "course", `template "site" "course" {}`, []string{"registered", "co"}},
		{top, `template "user" ‸`, "registered", `template "user" "registered"`, []string{"course"}},
		{top, `realm "/si‸ {`, "/site/!admin", `realm "/site/!admin" {`, nil},
		{course, `‸`, "maintain_role", `maintain_role = "$0"`, []string{"grant", "folder", "type"}},
		{course, `role "‸`, "Teaching Assistant", `role "Teaching Assistant"`, []string{"access", "reader", ""}},
		{course, `role "Stu‸" {}`, "Student", `role "Student" {}`, []string{"Stu"}},
		{
			course, "role \"Student\" {}\n  role \"‸\" {}", "Instructor",
			"role \"Student\" {}\n  role \"Instructor\" {}", []string{"Student"},
		},
		{course, `drop = ["Teach‸`, "Teaching Assistant", `drop = ["Teaching Assistant"`, []string{"maintain"}},
		{course, `maintain_role = ‸`, "Instructor", `maintain_role = "Instructor"`, nil},
		{course, `members = { ann = "‸" }`, "Student", `members = { ann = "Student" }`, nil},
		{course, `extends = ‸`, "template", `extends = template`, []string{"role", "self", "concat"}},
		{course, `extends = template.site.‸`, "default", `extends = template.site.default`, nil},
		{course, `role "Student" { gr‸ }`, "grant", `role "Student" { grant = [$0] }`, nil},
		{course, `role "Student" { grant = ["annc.n‸ }`, "annc.new", `role "Student" { grant = ["annc.new" }`, nil},
		{student, "grant = []\n    ‸", "revoke", "grant = []\n    revoke = [$0]", []string{"grant", "role"}},
		{student, `gr‸ = []`, "grant", `grant = []`, nil},
		{student, `provider_only = ‸`, "true", `provider_only = true`, nil},
		{student, `grant = ["‸`, "annc.new", `grant = ["annc.new"`, []string{"roster.viewall", "Student"}},
		{student, `grant = ["‸"]`, "attendance.take", `grant = ["attendance.take"]`, nil},
		{student, `grant = ["annc.‸]`, "annc.*", `grant = ["annc.*"]`, nil},
		{student, `grant = ["an‸nc.old"]`, "annc.new", `grant = ["annc.new"]`, nil},
		{student, `grant = ["ann‸, "chat.new"]`, "annc.new", `grant = ["annc.new", "chat.new"]`, nil},
		{
			student, "grant = [\n      \"chat.new\", # why\n      \"ann‸", "annc.new",
			"grant = [\n      \"chat.new\", # why\n      \"annc.new\"", nil,
		},
		{student, `grant = [‸]`, "annc.new", `grant = ["annc.new"]`, []string{"template", "self"}},
		{student, `grant = [site.vi‸]`, "site.visit", `grant = ["site.visit"]`, []string{"mercury"}},
		{student, `grant = ‸`, "annc.new", `grant = ["annc.new"]`, nil},
		{student, `grant = ‸`, "local.reading", `grant = local.reading`, nil},
		{student, `grant = set‸`, "setsubtract", `grant = setsubtract($0)`, nil},
		{student, `grant = concat(local.‸`, "reading", `grant = concat(local.reading`, nil},
		{
			student, `extends = [‸]`, "role.reader", `extends = [role.reader]`,
			[]string{"annc.new", "self.Student", "local.reading"},
		},
		{student, `extends = [role.‸]`, "guest reader", `extends = [role["guest reader"]]`, nil},
		{student, `extends = [self.‸`, "Instructor", `extends = [self.Instructor`, []string{"Student"}},
		{student, `extends = [self["T‸`, "Teaching Assistant", `extends = [self["Teaching Assistant"`, nil},
		{student, `extends = [template.‸]`, "group", `extends = [template.group]`, nil},
		{
			student, `extends = [template.site.default.‸]`, "access", `extends = [template.site.default.access]`,
			[]string{"Student"},
		},
		{
			in(`grant "g"`), `to = [helper.‸]`, "Teaching Assistant", `to = [helper["Teaching Assistant"]]`,
			[]string{"_"},
		},
		{in(`grant "g"`), `to = [helper.Ins‸]`, "Instructor", `to = [helper.Instructor]`, []string{"Ins"}},
		{in(`policy`), `site_types = ["‸"]`, "project", `site_types = ["project"]`, []string{""}},
		{in(`assert "a"`), `roles = ["‸"]`, "access", `roles = ["access"]`, []string{"reader"}},
		{in(`assert "a"`), `user_types = ["‸"]`, "registered", `user_types = ["registered"]`, []string{"course"}},
		{in(`permission "a.b"`), `access = "‸`, "manage", `access = "manage"`, nil},
		{in(`locals`), `mine = ["‸`, "annc.new", `mine = ["annc.new"`, nil},
		{in(`lint`), `rule "‸`, "learner-privilege", `rule "learner-privilege"`, nil},
		{
			in(`lint`), `rule "redundant-grant" { severity = "‸" }`, "off",
			`rule "redundant-grant" { severity = "off" }`, nil,
		},
		{in(`template "user" "guest"`), `role "‸`, ".auth", `role ".auth"`, []string{"Student"}},
		{in(`existing_sites "e"`), `role "‸`, "Student", `role "Student"`, nil},
		{
			in(`existing_sites "e"`), `role "Student" { ‸ }`, "revoke", `role "Student" { revoke = [$0] }`,
			[]string{"extends"},
		},
		{
			in(`site "A"`), "type = \"course\"\n  folder \"f\" {\n    role \"‸", "Student",
			"type = \"course\"\n  folder \"f\" {\n    role \"Student\"", []string{"access"},
		},
		{
			in(`site "A"`), "wiki_page \"p\" {\n    role \"access\" { revoke = [\"‸\"] }\n  }", "rwiki.update",
			"wiki_page \"p\" {\n    role \"access\" { revoke = [\"rwiki.update\"] }\n  }", []string{"annc.new"},
		},
		{
			top, `# realmc:ignore public-access, lear‸`, "learner-privilege",
			`# realmc:ignore public-access, learner-privilege`, nil,
		},
	} {
		s.edit("main.hcl", c.around(c.typed))
		offered := s.completions()
		i := slices.Index(labels(offered), c.label)
		if i < 0 {
			t.Errorf("%s: no %q in %.20q", c.typed, c.label, labels(offered))
			continue
		}
		same(t, c.typed, c.around(c.want), editor.Apply(t, s.Texts[s.current], offered[i].TextEdit))
		typed := editor.Cut(t, s.Texts[s.current], editor.Range{Start: offered[i].TextEdit.Range.Start, End: s.cursor})
		if !strings.HasPrefix(offered[i].FilterText, typed) {
			t.Errorf("%s: an editor would hide %q after %q", c.typed, offered[i].FilterText, typed)
		}
		for _, wrong := range c.lacks {
			if slices.Contains(labels(offered), wrong) {
				t.Errorf("%s: offers %q", c.typed, wrong)
			}
		}
	}
}

func TestNothingIsOfferedWhereAnyTextFits(t *testing.T) {
	t.Parallel()
	s := start(t, caret+"\n")
	for _, line := range []string{
		`description = "‸"`, `# gr‸`, `grant = ["annc.new"‸]`, `grant = []‸`, "description = <<EOT\n‸\nEOT",
		`# realmc:ignore public-access: be‸`,
	} {
		s.edit("main.hcl", inStudent(line))
		same(t, line, nil, labels(s.completions()))
	}
}

func TestALocalOffersWhatItIsUsedFor(t *testing.T) {
	t.Parallel()
	s := start(t, "\n"+strings.Replace(declarations, `"Instructor"`, `"‸"`, 1))
	offered := labels(s.completions())
	if !slices.Contains(offered, "Instructor") || slices.Contains(offered, "annc.new") {
		t.Errorf("%q", offered)
	}
}

func TestThePermissionsAreThoseOfTheRelease(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ release, has, lacks string }{
		{"2.4", "roster.viewall", "roster.viewallmembers"},
		{"23", "roster.viewallmembers", "scorm.launch"},
		{"25", "scorm.launch", "roster.viewall"},
	} {
		s := start(t, inStudent(`grant = ["‸`)+"-- policy.hcl --\npolicy { extends = \"sakai:"+c.release+"\" }")
		offered := s.completions()
		if !slices.Contains(labels(offered), c.has) || slices.Contains(labels(offered), c.lacks) {
			t.Errorf("%s: %q", c.release, labels(offered))
		}
		item := offered[slices.Index(labels(offered), "asn.grade")]
		contains(t, item.Detail, "Grade")
		contains(t, item.Documentation.Value, "Level: manage", "Needs `asn.read`")
	}
}

func TestANewFileOffersAPolicyBlock(t *testing.T) {
	t.Parallel()
	s := connect(t, nil)
	s.Initialize(editor.Object{})
	s.edit("new.hcl", "pol"+caret)
	s.says()
	offered := s.completions()
	same(t, "without snippets", "policy", offered[0].TextEdit.NewText)
	s.edit("new.hcl", "policy {\n  extends = \"‸")
	same(t, "releases", []string{"sakai:25", "sakai:23", "sakai:22", "sakai:2.4"}, labels(s.completions()))
}

// Each block and attribute that the manual's examples use can be had from completion.
func TestTheExamplesCanBeTypedByCompletion(t *testing.T) {
	t.Parallel()
	s := start(t, "")
	for _, name := range []string{"policy", "teaching", "terms", "chem101", "attendance", "asserts"} {
		lines := strings.SplitAfter(testutil.ReadFile(t, testutil.Path("examples", "campus", name+".hcl")), "\n")
		for i, line := range lines {
			word, _, _ := strings.Cut(strings.TrimSpace(line), " ")
			before := strings.Join(lines[:i], "")
			isKeyword := word != "" && strings.Trim(word, "abcdefghijklmnopqrstuvwxyz_") == ""
			if !isKeyword || strings.Contains(before, "locals {") {
				continue
			}
			s.edit("main.hcl", before+line[:strings.Index(line, word)+1]+caret)
			if !slices.Contains(labels(s.completions()), word) {
				t.Errorf("%s.hcl:%d: %s is not offered", name, i+1, word)
			}
		}
	}
}
