package lsp

import (
	"slices"
	"strings"
	"testing"

	"github.com/realmc/realmc/internal/testutil/editor"
)

type action struct {
	Title       string
	IsPreferred bool
	Edit        change
}

func (s *session) actions() (titles []string, actions []action) {
	s.t.Helper()
	params := editor.Document(s.current)
	params["range"] = editor.Range{Start: s.cursor, End: s.cursor}
	params["context"] = editor.Object{"diagnostics": []editor.Object{}}
	s.Call("textDocument/codeAction", params, &actions)
	for _, a := range actions {
		titles = append(titles, a.Title)
	}
	return titles, actions
}

func inAssistant(line string) string { return inCourse(`role "Teaching Assistant" { ` + line + ` }`) }

func TestQuickFixes(t *testing.T) {
	t.Parallel()
	const helperInGroups = "template \"group\" \"course\" {\n" +
		"  role \"Helper\" { extends = [self[\"Teaching Assistant\"]] }\n}\n"
	const mentor = `role "Mentor" { grant = ["annc.new", "annc.read", "site.visit"] }`
	for _, c := range []struct{ before, title, after string }{
		// The nearest name.
		{
			inAssistant(`grant = ["‸calender.new"]`), `Change to "calendar.new" (widens access)`,
			inAssistant(`grant = ["calendar.new"]`),
		},
		{inStudent(`revoke = ["‸chat.nwe"]`), `Change to "chat.new"`, inStudent(`revoke = ["chat.new"]`)},
		{inStudent(`revoke = ["‸caht.*"]`), `Change to "chat.*"`, inStudent(`revoke = ["chat.*"]`)},
		{inStudent(`‸revok = ["chat.*"]`), `Change to "revoke"`, inStudent(`revoke = ["chat.*"]`)},
		{
			inAssistant(`‸grnat = ["calendar.new"]`), `Change to "grant" (widens access)`,
			inAssistant(`grant = ["calendar.new"]`),
		},
		{inStudent(`revoke = [‸chat.new]`), `Change to "chat.new"`, inStudent(`revoke = ["chat.new"]`)},
		{inStudent(`revoke = ‸concta(["chat.*"])`), `Change to "concat"`, inStudent(`revoke = concat(["chat.*"])`)},
		{
			"locals { chat = [\"chat.*\"] }\n" + inStudent(`revoke = ‸local.chta`), `Change to "chat"`,
			"locals { chat = [\"chat.*\"] }\n" + inStudent(`revoke = local.chat`),
		},
		{
			inCourse(`role "Helper" { extends = [‸self.TeachingAssistant] }`) + helperInGroups,
			`Change to "Teaching Assistant" (widens access)`,
			inCourse(`role "Helper" { extends = [self["Teaching Assistant"]] }`) + helperInGroups,
		},
		{
			"template \"user\" \"maintain\" {\n" +
				"  role \".auth\" { revoke = [‸\"site.new\", \"site.add.course\", \"site.add.project\"] }\n}\n",
			`Change to "site.add"`,
			"template \"user\" \"maintain\" {\n" +
				"  role \".auth\" { revoke = [\"site.add\", \"site.add.course\", \"site.add.project\"] }\n}\n",
		},
		{
			"lint {\n  rule ‸\"public-acess\" { severity = \"error\" }\n}\n", `Change to "public-access"`,
			"lint {\n  rule \"public-access\" { severity = \"error\" }\n}\n",
		},

		// A missing prerequisite.
		{inStudent(`revoke = ["‸chat.new"]`), "", ""},
		{
			inStudent(`revoke = ["poll.vote", "‸chat.read"]`), "Grant chat.read too (widens access)",
			inStudent(`revoke = ["poll.vote"]`),
		},
		{
			inStudent(`revoke = ["‸chat.r*"]`), "Grant chat.read too (widens access)",
			inStudent(`revoke = [setsubtract(["chat.r*"], ["chat.read"])]`),
		},
		{
			inStudent(`grant = ["‸content.delete.own"]`), "Grant content.revise.own too (widens access)",
			inStudent(`grant = ["content.delete.own", "content.revise.own"]`),
		},
		{
			inCourse(`role "‸Auditor" { grant = ["annc.read"] }`), "Grant site.visit too (widens access)",
			inCourse(`role "Auditor" { grant = ["site.visit", "annc.read"] }`),
		},

		// A retired name.
		{
			inCourse(`role "Auditor" { grant = ["site.visit", "‸roster.viewall"] }`),
			"Replace with roster.viewallmembers (widens access)",
			inCourse(`role "Auditor" { grant = ["site.visit", "roster.viewallmembers"] }`),
		},
		{
			inCourse(`role "Auditor" { grant = ["site.visit", "‸roster.viewall"] }`), "Remove roster.viewall",
			inCourse(`role "Auditor" { grant = ["site.visit"] }`),
		},

		// A role that the group template lacks.
		{
			inCourse("‸" + mentor), "Add Mentor to !group.template.course, with the same permissions as in the site",
			inCourse(mentor) +
				"\ntemplate \"group\" \"course\" {\n  role \"Mentor\" { extends = [template.site.course.Mentor] }\n}\n",
		},
		{
			inCourse(mentor) + "‸template \"group\" \"course\" { maintain_role = \"Instructor\" }\n",
			"Add Mentor to !group.template.course, with no permissions",
			inCourse(mentor) +
				"template \"group\" \"course\" {\n  maintain_role = \"Instructor\"\n  role \"Mentor\" {}\n}\n",
		},

		// A suppression, and lint's own fix.
		{
			inStudent(`grant = ["‸asn.grade"]`), "Suppress learner-privilege here",
			inStudent("# realmc:ignore learner-privilege: TODO say why this is right here", `grant = ["asn.grade"]`),
		},
		{
			inAssistant(`grant = ["‸annc.read", "calendar.new"]`), "Remove this: it has no effect",
			inAssistant(`grant = ["calendar.new"]`),
		},
	} {
		s := start(t, c.before)
		titles, actions := s.actions()
		if c.title == "" {
			same(t, c.before, nil, titles)
			continue
		}
		i := slices.Index(titles, c.title)
		if i < 0 {
			t.Errorf("%s: no %q in %q\n%s", c.before, c.title, titles, s.messages())
			continue
		}
		same(t, "whether it is made unasked", strings.HasPrefix(c.title, "Remove this"), actions[i].IsPreferred)
		s.apply(actions[i].Edit)
		same(t, c.title, c.after, s.Texts[s.current])
		s.says()
	}
}

func TestANewSiteTypeGetsAGroupTemplateOfItsOwn(t *testing.T) {
	t.Parallel()
	s := start(t, `‸template "site" "seminar" { extends = template.site.course }`)
	titles, actions := s.actions()
	contains(t, titles[0], "Add Instructor, Student and Teaching Assistant to !group.template.seminar")
	s.apply(actions[0].Edit)
	s.says()
	contains(t, s.Texts[s.current], `drop = ["access", "maintain"]`, `maintain_role = "Instructor"`)
}

// In 2.4 a role that the group template lacks has nothing in groups, so the same edit gives access.
func TestWiderAccessIsJudgedByTheOutcome(t *testing.T) {
	t.Parallel()
	s := start(t,
		inCourse(`‸role "Mentor" { grant = ["annc.new", "annc.read", "site.visit"] }`)+
			"-- policy.hcl --\npolicy { extends = \"sakai:2.4\" }")
	titles, _ := s.actions()
	contains(t, strings.Join(titles, "\n"), "as in the site (widens access)")

	// A list that nothing uses gives nobody anything, until something does.
	s.edit("main.hcl", "locals { a = [\"‸calender.new\"] }\nassert \"a\" { cannot = local.a }")
	titles, _ = s.actions()
	same(t, "in an assert", `Change to "calendar.new"`, titles[0])
	s.edit("main.hcl", "locals { a = [\"‸calender.new\"] }\n"+inStudent("grant = local.a"))
	titles, _ = s.actions()
	same(t, "in a grant", `Change to "calendar.new" (widens access)`, titles[0])
	s.edit("main.hcl", "locals { a = [\"‸calender.new\"] }\n"+inStudent("grnt = local.a", "revoke = local.a"))
	titles, _ = s.actions()
	same(t, "beside an error", `Change to "calendar.new" (may widen access)`, titles[0])
}

func TestWhatCannotBeSuppressedHasNoSuchFix(t *testing.T) {
	t.Parallel()
	s := start(t, "realm \"/site/!admin\" {\n  role \".anon\" { grant = [\"‸site.upd\"] }\n}")
	titles, _ := s.actions()
	contains(t, strings.Join(s.said(), "\n"), "public-access")
	if slices.Contains(titles, "Suppress public-access here") {
		t.Errorf("%q", titles)
	}
}

func TestAFixKeepsTheLineEnds(t *testing.T) {
	t.Parallel()
	crlf := strings.NewReplacer("\n", "\r\n").Replace
	s := start(t, caret+"\n")
	s.edit("main.hcl", "\uFEFF"+crlf(inStudent(`grant = ["‸asn.grade"]`)))
	_, actions := s.actions()
	s.apply(actions[0].Edit)
	want := inStudent("# realmc:ignore learner-privilege: TODO say why this is right here", `grant = ["asn.grade"]`)
	same(t, "the text", "\uFEFF"+crlf(want), s.Texts[s.current])
}

func TestWiderAccessInAPolicyThatExtendsThisOne(t *testing.T) {
	t.Parallel()
	s := start(t,
		"-- child/p.hcl --\npolicy { extends = \"../base\" }\n"+
			inCourse(`role "Mentor" { revoke = ["annc.new"] }`)+caret+
			"\n-- base/p.hcl --\n"+stock25+
			inCourse(`‸role "Mentor" { grant = ["annc.new", "annc.read", "site.visit"] }`))
	titles, _ := s.actions()
	contains(t, titles[0], "as in the site (widens access in child)")
}

func TestTheFirstFixes(t *testing.T) {
	t.Parallel()
	s := start(t, caret+"\n")
	for text, want := range map[string][]string{
		inStudent(`grant = ["‸content.delete.own"]`): {"Grant content.revise.own too (widens access)",
			"Suppress delete-without-revise here"},
		inStudent(`revoke = ‸"chat.*"`):    {"Put it in square brackets"},
		inStudent(`provider_only = ‸ture`): {`Change to "true"`},
		"assert \"a\" { cannot = [‸\"asn.grad\"] }": {`Change to "asn.grade"`,
			"Suppress unknown-permission here"},
		"‸template \"site\" \"corse\" { extends = template.site.default }": {
			`Change to "course" (widens access)`,
		},
		"grant \"g\" {\n  permissions = [\"poll.add\"]\n  to = [‸helper.Studnt]\n}": {
			`Change to "Student" (widens access)`,
		},
	} {
		s.edit("main.hcl", text)
		titles, _ := s.actions()
		same(t, text, want, titles[:min(len(want), len(titles))])
	}
	s.edit("main.hcl", `site "X" { type = "‸corse" }`)
	titles, _ := s.actions()
	contains(t, strings.Join(titles, "\n"), `Change to "course"`)
	s.edit("main.hcl", "")
	s.edit("policy.hcl", `policy { extends = "‸sakai:24" }`)
	titles, _ = s.actions()
	contains(t, strings.Join(titles, "\n"), `"sakai:25"`, `"sakai:23"`)
}
