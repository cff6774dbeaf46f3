package lsp

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/testutil"
	"github.com/realmc/realmc/internal/testutil/editor"
)

func (s *session) locations(method string, params editor.Object) (shown []string, found []editor.Location) {
	s.t.Helper()
	s.Call("textDocument/"+method, params, &found)
	for _, at := range found {
		shown = append(shown, s.show(at))
	}
	return shown, found
}

func TestDefinition(t *testing.T) {
	t.Parallel()
	s := start(t, caret+declarations)
	for text, want := range map[string][]string{
		inStudent(`grant = local.read‸ing`):            {"lists.hcl: reading"},
		inStudent(`grant = [local.read‸ing, "ann`):     {"lists.hcl: reading"},
		inStudent(`extends = [role["guest‸ reader"]]`): {`lists.hcl: "guest reader"`},
		inStudent(`grant = ["attendance.t‸ake"]`): {
			`lists.hcl: permission "attendance.take"`,
		},
		inStudent(`grant = ["annc.n‸ew"]`):                                  nil,
		inStudent(`extends = [self.Instr‸uctor]`):                           {`sites.hcl: role "Instructor"`},
		inStudent(`extends = [template.group.cou‸rse.Student]`):             {`groups.hcl: template "group" "course"`},
		inStudent(`extends = [template.group.course.Stu‸dent]`):             {`groups.hcl: role "Student"`},
		inCourse(`role "Stu‸dent" {}`):                                      {`sites.hcl: role "Student"`},
		inCourse(`drop = ["Stu‸dent"]`):                                     {`sites.hcl: role "Student"`},
		inCourse(`role "Tutor" {}`, `role "X" { extends = [self.Tu‸tor] }`): {`main.hcl: role "Tutor"`},
		inCourse(`role "Tutor" {}`, `maintain_role = "Tu‸tor"`):             {`main.hcl: role "Tutor"`},
		`template "site" "cou‸rse" {}`:                                      {`sites.hcl: template "site" "course"`},
	} {
		s.edit("main.hcl", text)
		shown, _ := s.locations("definition", s.here())
		same(t, text, want, shown)
	}
}

func TestAReleaseOpensForReadingOnly(t *testing.T) {
	t.Parallel()
	s := start(t, "-- policy.hcl --\npolicy { extends = \"sakai:‸25\" }")
	shown, found := s.locations("definition", s.here())
	same(t, "the definition", []string{"policy.hcl: policy"}, shown)
	sites := strings.Replace(found[0].URI, "policy.hcl", "sites.hcl", 1)
	text := s.text(sites)
	same(t, "the file", testutil.ReadFile(t, testutil.Path("policies", "stock", "25", "sites.hcl")), text)
	if info, err := os.Stat(s.pathOf(sites)); err != nil || info.Mode().Perm()&0o222 != 0 {
		t.Errorf("%v, %v", info, err)
	}

	s.editURI(sites, strings.Replace(text, "[role.", "[role.‸", 1))
	s.says()
	if shown, _ := s.locations("definition", s.here()); len(shown) != 1 || !strings.HasPrefix(shown[0], "roles.hcl") {
		t.Errorf("%q", shown)
	}
	contains(t, s.Try("textDocument/prepareRename", s.here(), nil).Message, "built-in")
}

func TestDefinitionInAnExtendedFolder(t *testing.T) {
	t.Parallel()
	s := start(t,
		"-- base/b.hcl --\n"+stock25+inCourse(`role "Tutor" {}`)+
			"-- top/t.hcl --\npolicy { extends = \"../base\" }\n"+inCourse(`role "Tu‸tor" {}`))
	shown, _ := s.locations("definition", s.here())
	same(t, "the definition", []string{`b.hcl: role "Tutor"`}, shown)
}

const uses = `locals {
  reading = ["annc.read", "site.visit"]
  more    = setsubtract([local.reading, "chat.*"], local["reading"])
}
role "reader" {
  description = "Not local.reading, nor role.reader"
  grant       = local.more # local.reading
}
template "site" "course" {
  role "reader" { extends = [role.reader] }
  role "Auditor" { extends = [self.reader] }
}
-- z.hcl --
grant "g" {
  permissions = [local.reading, "chat.read"]
  to          = [role["reader"], template.site.course.reader]
}
assert "a" {
  roles = ["reader"]
  can   = ["chat.read"]
}
`

// at opens the policy with the cursor just after the first occurrence of some text.
func at(t *testing.T, policy, before string) *session {
	t.Helper()
	return start(t, strings.Replace(policy, before, before+caret, 1))
}

func TestReferences(t *testing.T) {
	t.Parallel()
	for before, want := range map[string][]string{
		"  read": {"main.hcl: reading", "main.hcl: local.reading", `main.hcl: local["reading"]`,
			"z.hcl: local.reading"},
		"[role.rea": {`main.hcl: "reader"`, "main.hcl: role.reader", `z.hcl: role["reader"]`},
		"[self.rea": {`main.hcl: "reader"`, "main.hcl: self.reader", "z.hcl: template.site.course.reader",
			`z.hcl: "reader"`},
		`"site" "cou`:  {`main.hcl: template "site" "course"`, "z.hcl: template.site.course.reader"},
		`ing, "chat.r`: {`main.hcl: "chat.*"`, `z.hcl: "chat.read"`, `z.hcl: "chat.read"`},
	} {
		s := at(t, uses, before)
		params := s.here()
		params["context"] = editor.Object{"includeDeclaration": true}
		shown, _ := s.locations("references", params)
		same(t, before, want, shown)
	}
	s := at(t, uses, "[role.rea")
	shown, _ := s.locations("references", s.here())
	same(t, "without the declaration", []string{"main.hcl: role.reader", `z.hcl: role["reader"]`}, shown)
}

func (s *session) rename(name string) (c change, refusal *editor.Error) {
	s.t.Helper()
	params := s.here()
	params["newName"] = name
	refusal = s.Try("textDocument/rename", params, &c)
	return c, refusal
}

// bundle saves the buffers, and compiles the folder from disk.
func (s *session) bundle() string {
	s.t.Helper()
	for uri, text := range s.Texts {
		testutil.WriteFile(s.t, s.pathOf(uri), text)
	}
	policy, err := compile.Load(s.dir)
	if err != nil {
		s.t.Fatal(err)
	}
	var written bytes.Buffer
	if err := policy.Bundle.Write(&written); err != nil {
		s.t.Fatal(err)
	}
	return written.String()
}

func TestRename(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		before, name string
		changes      []string
	}{
		{
			"[local.rea", "basics",
			[]string{
				"  reading =", "  basics =", "[local.reading,", "[local.basics,",
				`local["reading"]`, `local["basics"]`,
			},
		},
		{
			"\nrole \"rea", "viewer",
			[]string{
				"\nrole \"reader\"", "\nrole \"viewer\"", "[role.reader]", "[role.viewer]",
				`role["reader"]`, `role["viewer"]`,
			},
		},
		{
			"[role.rea", `a "b"`,
			[]string{
				"\nrole \"reader\"", "\nrole \"a \\\"b\\\"\"", "[role.reader]", `[role["a \"b\""]]`,
				`role["reader"]`, `role["a \"b\""]`,
			},
		},
	} {
		s := at(t, uses, c.before)
		before := s.bundle()
		edits, refusal := s.rename(c.name)
		if refusal != nil {
			t.Fatal(refusal.Message)
		}
		s.apply(edits)
		got := s.text(s.uri("main.hcl")) + "-- z.hcl --\n" + s.text(s.uri("z.hcl"))
		same(t, c.name, strings.NewReplacer(c.changes...).Replace(uses), got)
		same(t, "the bundle", before, s.bundle())
	}
}

func TestARenameThatWouldDoHarmIsRefused(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ policy, before, name, want string }{
		{uses, "[local.rea", "more", "is taken, at main.hcl:3"},
		{uses, "[local.rea", "two words", "cannot be a local's name"},
		{uses, "[role.rea", "", "Empty name"},
		{uses, "[self.rea", "x", "existing sites keep"},
		{uses, `["annc.r`, "x", "only locals and shared roles"},
		{uses + "helper { nope = local.reading }", "[local.rea", "x", "errors first"},
	} {
		if _, refusal := at(t, c.policy, c.before).rename(c.name); refusal == nil {
			t.Errorf("%q was accepted", c.name)
		} else {
			contains(t, refusal.Message, c.want)
		}
	}
}

func TestPrepareRenameSelectsTheNameAlone(t *testing.T) {
	t.Parallel()
	s := at(t, uses, "[lo")
	var prepared struct {
		Range       editor.Range
		Placeholder string
	}
	s.Call("textDocument/prepareRename", s.here(), &prepared)
	same(t, "the name", "reading reading", editor.Cut(t, s.Texts[s.current], prepared.Range)+" "+prepared.Placeholder)
	same(t, "the line", s.cursor.Line, prepared.Range.Start.Line)
}

type symbol struct {
	Name, ContainerName   string
	Range, SelectionRange editor.Range
	Location              editor.Location
	Children              []symbol
}

func outline(symbols []symbol) string {
	var names []string
	for _, s := range symbols {
		if len(s.Children) > 0 {
			s.Name += " (" + outline(s.Children) + ")"
		}
		names = append(names, s.Name)
	}
	return strings.Join(names, ", ")
}

func TestSymbols(t *testing.T) {
	t.Parallel()
	s := start(t, strings.Replace(uses, "[self.reader] }", `[self["rea‸`, 1))
	var symbols []symbol
	s.Call("textDocument/documentSymbol", editor.Document(s.current), &symbols)
	same(t, "nested",
		`locals (reading, more), role "reader", template "site" "course" (role "reader", role "Auditor")`,
		outline(symbols))
	s.Call("workspace/symbol", editor.Object{"query": "GRANT"}, &symbols)
	same(t, "in the workspace", `grant "g"`, symbols[0].Name)
	same(t, "its file", s.uri("z.hcl"), symbols[0].Location.URI)

	old := connect(t, nil)
	old.Initialize(editor.Object{})
	old.write(inStudent(caret))
	var flat []symbol
	old.Call("textDocument/documentSymbol", editor.Document(old.current), &flat)
	same(t, "flat", `template "site" "course", role "Student"`, outline(flat))
	same(t, "the container", flat[0].Name, flat[1].ContainerName)
}

func TestFormatting(t *testing.T) {
	t.Parallel()
	s := start(t, caret+"\n")
	const formatted = "role \"😀\" {\n  grant   = [\"a\"] # why\n  extends = []\n}\n"
	const messy = "role   \"😀\"{\ngrant=[ \"a\" ] # why\n\textends=[]\n}"
	crlf := strings.NewReplacer("\n", "\r\n").Replace
	for text, want := range map[string]string{
		messy:                  formatted,
		messy + "\n\n \n":      formatted,
		formatted:              formatted,
		"\uFEFF" + crlf(messy): "\uFEFF" + crlf(formatted),
		"role  \"a  = b {\n}":  "role  \"a  = b {\n}",
	} {
		s.edit("main.hcl", text)
		var edits []editor.Edit
		s.Call("textDocument/formatting", editor.Document(s.current), &edits)
		same(t, text, want, editor.Apply(t, text, edits...))
		same(t, "whether there are edits", text != want, len(edits) > 0)
	}
}

func TestARenameThatBreaksAnotherPolicyIsRefused(t *testing.T) {
	t.Parallel()
	s := start(t, "-- common.hcl --\nlocals { a = [\"chat.*\"] }")
	for _, name := range []string{"test", "prod"} {
		testutil.WriteFile(t, s.path(name+"/p.hcl"), stock25)
		if err := os.Symlink(s.path("common.hcl"), s.path(name+"/common.hcl")); err != nil {
			t.Skip(err)
		}
		s.edit(name+"/p.hcl", stock25+inStudent("revoke = local.a"+caret))
	}
	if _, refusal := s.rename("b"); refusal == nil || !strings.Contains(refusal.Message, "test shares a file") {
		t.Errorf("%+v", refusal)
	}
}
