package lsp

import (
	"os"
	"strings"
	"testing"
	"time"

	"github.com/realmc/realmc/internal/testutil"
	"github.com/realmc/realmc/internal/testutil/editor"
)

const neverGrade = `assert "students never grade" {
  roles  = ["Student"]
  cannot = ["asn.grade"]
}
`

func TestUnsavedTextIsCheckedWithTheWholePolicy(t *testing.T) {
	t.Parallel()
	s := start(t, caret+"\n-- asserts.hcl --\n"+neverGrade)
	s.says()
	s.edit("main.hcl", inStudent(`grant = ["asn.grade", "calender.read"]`))
	s.says(`assert asserts.hcl: "asn.grade"`, `learner-privilege main.hcl: "asn.grade"`,
		`unknown-permission main.hcl: "calender.read"`)
	failure := s.Diagnostics[s.uri("asserts.hcl")][0]
	contains(t, failure.Message, `"students never grade" fails`, "Student")
	var causes []string
	for _, note := range failure.RelatedInformation {
		causes = append(causes, s.show(note.Location))
	}
	contains(t, strings.Join(causes, "\n"), `main.hcl: "asn.grade"`)

	s.edit("main.hcl", inStudent(`grant = local.missing`))
	s.says("compile main.hcl: local.missing")
	s.edit("main.hcl", inStudent(`revoke = ["chat.*"]`))
	s.says()
}

func TestAnErrorClearsWhenAnotherFileMendsIt(t *testing.T) {
	t.Parallel()
	s := start(t, inStudent("revoke = local.chat"+caret))
	s.says("compile main.hcl: local.chat")
	s.edit("new/lists.hcl", `locals { chat = ["chat.*"] }`)
	s.says()
	// It was never saved.
	s.Close(s.uri("new/lists.hcl"))
	s.Await(func() bool { return len(s.said()) > 0 })
	s.says("compile main.hcl: local.chat")
}

func TestClosingAFileGoesBackToTheDisk(t *testing.T) {
	t.Parallel()
	s := start(t, inStudent(`grant = ["nope.nope"]`))
	s.edit("main.hcl", "")
	s.says()
	s.Close(s.current)
	s.Await(func() bool { return len(s.said()) > 0 })
	s.says(`unknown-permission main.hcl: "nope.nope"`)
}

func TestADeletedFileLosesItsDiagnostics(t *testing.T) {
	t.Parallel()
	for _, how := range []string{"reported", "noticed", "still open"} {
		t.Run(how, func(t *testing.T) {
			s := connect(t, func(s *server) {
				if how == "noticed" {
					s.Poll = 10 * time.Millisecond
				}
			})
			s.Initialize(editor.Object{})
			s.write(neverGrade + caret + "\n-- bad.hcl --\n" + inStudent(`grant = ["asn.grade"]`))
			if how == "still open" {
				s.open("bad.hcl")
			}
			s.says(`assert main.hcl: "asn.grade"`, `learner-privilege bad.hcl: "asn.grade"`)
			if err := os.Remove(s.path("bad.hcl")); err != nil {
				t.Fatal(err)
			}
			if how != "noticed" {
				s.Notify("workspace/didChangeWatchedFiles",
					editor.Object{"changes": []editor.Object{{"uri": s.uri("bad.hcl"), "type": 3}}})
			}
			s.Await(func() bool {
				return len(s.Diagnostics[s.uri("bad.hcl")])+len(s.Diagnostics[s.uri("main.hcl")]) == 0
			})
		})
	}
}

func TestAHalfTypedLineHidesNothingAndAddsOneError(t *testing.T) {
	t.Parallel()
	const others = `
-- other.hcl --
template "site" "project" {
  extends = template.site.default
  role "access" { grant = [local.more, "asn.grade"] }
}
template "group" "project" { extends = template.group.default }
`
	const finding = `learner-privilege other.hcl: "asn.grade"`
	whole := "locals {\n  more = [\"chat.read\"]\n}\n" + inStudent(`revoke = ["chat.*"]`)
	s := start(t, whole+caret+others)
	s.says(finding)
	for _, line := range []string{
		`revoke = ["chat.`, `revoke = ["chat.*"`, `revoke = ["chat.*", `, `revoke = [`, `revoke =`, `rev`,
		`revoke = local.`,
		`revoke = ["chat, "annc.new"]`, `revoke = concat(["chat.*"], `, `extends = [self["`, `revoke = ['chat.*']`,
		`/* why`,
	} {
		s.edit("main.hcl", strings.Replace(whole, `revoke = ["chat.*"]`, line, 1))
		said := s.said()
		if len(said) < 2 || said[len(said)-1] != finding || !strings.HasPrefix(said[len(said)-2], "compile main.hcl") {
			t.Errorf("%s: %q", line, said)
		}
		if strings.Contains(s.messages(), "Unknown") {
			t.Errorf("%s:\n%s", line, s.messages())
		}
	}
}

func TestABrokenFileDoesNotHideErrorsInOthers(t *testing.T) {
	t.Parallel()
	s := start(t,
		inStudent(`grant = ["chat.`+caret)+
			"-- other.hcl --\nhelper {\n  role \"a\" { grant = [local.none, \"nope.nope\"] }\n}")
	s.says(`compile main.hcl: "chat.`, "compile other.hcl: local.none", `unknown-permission other.hcl: "nope.nope"`)
}

func TestAFileThatCannotBeReadIsTheOnlyError(t *testing.T) {
	t.Parallel()
	s := start(t, inStudent("revoke = local.chat"+caret)+"-- lists.hcl --\n# caf\xE9\nlocals { chat = [\"chat.*\"] }")
	same(t, "main.hcl", nil, s.Diagnostics[s.current])
	contains(t, s.messages(), "Wrong encoding")
}

func TestABadSuppressionIsAnError(t *testing.T) {
	t.Parallel()
	s := start(t, "# realmc:ignore no-such-rule: why"+caret+"\n"+inStudent(`revoke = ["chat.*"]`))
	s.says("compile main.hcl: # realmc:ignore no-such-rule: why")
}

const layers = `-- base/main.hcl --
` + stock25 + neverGrade + `-- top/main.hcl --
policy { extends = "../base" }
`

func TestAPolicyFollowsTheUnsavedTextOfItsBase(t *testing.T) {
	t.Parallel()
	s := start(t, layers+inCourse(`role "Student" { extends = [self.Tutor] }`)+caret)
	s.says("compile main.hcl: self.Tutor")
	s.edit("base/main.hcl", stock25+inCourse(`role "Tutor" { grant = ["site.visit"] }`))
	s.says()
	s.edit("base/main.hcl", stock25+"helper {\n  extends = nope\n}")
	s.says(`compile main.hcl: "../base"`, "compile main.hcl: nope")
}

func TestAnInheritedAssertFailsInThePolicyThatBreaksIt(t *testing.T) {
	t.Parallel()
	s := start(t, layers+inStudent(`grant = ["asn.grade"]`)+caret)
	s.says(`assert main.hcl: "asn.grade"`, `learner-privilege main.hcl: "asn.grade"`)
	same(t, "the base", nil, s.Diagnostics[s.uri("base/main.hcl")])
}

func TestPoliciesInOneWorkspaceStayApart(t *testing.T) {
	t.Parallel()
	s := start(t, `-- a/policy.hcl --
`+stock25+`locals { chat = ["chat.*"] }
-- a/templates/site/course.hcl --
`+inStudent("revoke = local.chat")+`-- b/policy.hcl --
`+stock25+`-- b/course.hcl --
`+inStudent("revoke = local.chat")+`-- plain/roles.hcl --
role "reader" { grant = ["site.visit"] }
-- plain/more/helper.hcl --
helper {
  role ".auth" { extends = [role.nope] }
}`)
	s.open("a/templates/site/course.hcl")
	s.says()
	s.open("b/course.hcl")
	s.open("plain/more/helper.hcl")
	s.says("compile course.hcl: local.chat", "compile helper.hcl: role.nope")
	same(t, "a", nil, s.Diagnostics[s.uri("a/templates/site/course.hcl")])
	contains(t, s.messages(), "The only choice is reader")
}

func TestPoliciesOfOneFileEachAreCheckedAloneAndSaySo(t *testing.T) {
	t.Parallel()
	policy := stock25 + inStudent(`revoke = ["chat.*"]`)
	s := start(t, "-- old.hcl --\n"+policy+"-- new.hcl --\n"+policy+caret)
	s.says("policy-files new.hcl: policy")
	contains(t, s.messages(), "old.hcl has a policy block too")

	s.edit("third.hcl", "helper {}")
	contains(t, s.messages(), "The policy block is declared twice")
}

func TestANamedPolicyIsTakenAsItIs(t *testing.T) {
	t.Parallel()
	s := connect(t, nil)
	s.Initialize(editor.Object{"rootUri": editor.URI(s.dir),
		"initializationOptions": editor.Object{"policies": []string{"p"}}})
	s.write("-- p/settings/policy.hcl --\n" + stock25 +
		"-- p/sites/course.hcl --\n" + inCourse(`role "Tutor" { extends = [self.Student] }`+caret))
	s.says(`group-roles-mismatch course.hcl: role "Tutor"`)
}

func TestOtherToolsFilesAreLeftAlone(t *testing.T) {
	t.Parallel()
	s := start(t, caret+"\n")
	elsewhere := t.TempDir()
	for name, content := range map[string]string{
		"terragrunt.hcl":      "locals {\nx=1\n}\n",
		"live/env.hcl":        "locals {\nregion=\"eu\"\nn = 1 + 2\n}\n",
		"root.hcl":            "include \"root\" {\npath=find_in_parent_folders()\n}\ninputs = {\na=\"${b}\"\n}\n",
		"vault.hcl":           "path \"secret/*\" {\ncapabilities=[\"read\"]\n}\n",
		"job.hcl":             "job \"web\" {\ngroup \"g\" {\ncount=3\n}\n}\n",
		"consul.hcl":          "datacenter=\"dc1\"\n",
		"rules.hcl":           "policy \"no-root\" {\nenforcement_level=\"hard\"\n}\n",
		"schema.hcl":          "role \"app\" {\nlogin=true\n}\n",
		"agent.hcl":           "template {\nsource=\"a\"\n}\n",
		".terraform.lock.hcl": "provider \"aws\" {\nversion=\"1\"\n}\n",
	} {
		uri := editor.URI(testutil.WriteFile(t, elsewhere+"/"+name, content))
		s.Open(uri, content)
		var edits []editor.Edit
		var completions struct{ Items []completion }
		s.Call("textDocument/formatting", editor.Document(uri), &edits)
		s.Call("textDocument/completion", editor.At(uri, editor.Position{}), &completions)
		s.edit("main.hcl", "")
		if n := len(edits) + len(completions.Items) + s.Published[uri]; n > 0 {
			t.Errorf("%s: %d edits, %d completions, %v", name, len(edits), len(completions.Items), s.Diagnostics[uri])
		}
	}
}

func TestAnotherToolsFileInAPolicyIsPointedOut(t *testing.T) {
	t.Parallel()
	s := start(t, inStudent(`grant = ["nope.nope"]`)+caret+"\n-- terragrunt.hcl --\ninputs = { a = 1 }")
	s.says("policy-files policy.hcl: policy", `unknown-permission main.hcl: "nope.nope"`)
	contains(t, s.messages(), "terragrunt.hcl", "will fail there")
}

func TestAMisspelledFileIsStillOurs(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"templat3 \"site\" \"course\" {\n  role \"a\" { grant = [] }\n}": "templat3",
		"template \"course\" {\n  role \"a\" { grant = [] }\n}":          `template "course"`,
		"role \"a\" {\n  grnat = []\n}":                                  "grnat",
		"grant = [\"annc.read\"]":                                        "grant",
		"temp":                                                           "temp",
	} {
		start(t, text+caret).says("compile main.hcl: " + want)
	}
	s := start(t, inStudent(caret))
	s.edit("main.hcl", "nothing { of = \"ours\" }")
	s.says("compile main.hcl: nothing")
}

func TestWithNoRootAndNoFile(t *testing.T) {
	t.Parallel()
	for _, uri := range []string{
		"untitled:Untitled-1", "file:///c%3A/Users/Zo%C3%AB%20B/policy/main.hcl", "file:///C:/no%20such/main.hcl",
		"file://server/share/main.hcl",
	} {
		s := connect(t, nil)
		s.Initialize(editor.Object{"rootUri": nil, "workspaceFolders": nil})
		s.editURI(uri, stock25+inStudent(`grant = ["nope.nope"]`))
		same(t, uri, 1, len(s.Diagnostics[uri]))
		s.Close(uri)
		s.Await(func() bool { return len(s.Diagnostics[uri]) == 0 })
	}
}

func TestOneFileInTwoSpellings(t *testing.T) {
	t.Parallel()
	s := start(t,
		"-- Zoë's 100% #1/policy.hcl --\n"+stock25+caret+
			"\n-- Zoë's 100% #1/a+b.hcl --\n"+inStudent(`grant = ["nope.nope"]`))
	s.says(`unknown-permission a+b.hcl: "nope.nope"`)
	asInCode := editor.URI(s.dir) + "/Zo%c3%ab%27s%20100%25%20%231/a%2Bb.hcl"
	s.editURI(asInCode, inStudent(`grant = ["nope.again"]`))
	s.says(`unknown-permission a+b.hcl: "nope.again"`)
	same(t, "under the editor's spelling", 1, len(s.Diagnostics[asInCode]))

	s.Open("file:///c%3A/p/policy.hcl", stock25+`locals { chat = ["chat.*"] }`)
	s.editURI("file:///C:/p/main.hcl", inStudent("revoke = local.chat"))
	same(t, "across drive letters", nil, s.Diagnostics[s.current])
}

func TestALinkedFileIsCheckedAsItIsEdited(t *testing.T) {
	t.Parallel()
	s := start(t, "-- p/policy.hcl --\n"+stock25+caret+"\n-- common/course.hcl --\n"+inStudent(`revoke = ["chat.*"]`))
	if err := os.Symlink(s.path("common"), s.path("p/common")); err != nil {
		t.Skip(err)
	}
	s.edit("common/course.hcl", inStudent(`revoke = ["chat.read"]`))
	s.says(`missing-prerequisite course.hcl: "chat.read"`)
	same(t, "under the editor's name", 1, len(s.Diagnostics[s.current]))
}

func TestAFileThatIsLeftOutIsNeverLeftOutInSilence(t *testing.T) {
	t.Parallel()
	for _, content := range []string{`user "guest" {}`, `reading = ["annc.read"]`, "include {\n  path = \"a\"\n}"} {
		s := start(t, "-- policy.hcl --\n"+stock25+"-- sub/a.hcl --\n"+content)
		s.Open(s.uri("sub/a.hcl"), content)
		s.Await(func() bool { return len(s.said()) > 0 })
		s.says("policy-files policy.hcl: policy")
	}
	start(t, "group \"course\" {\n  role \"Student\" { grant = [] }\n}"+caret).says("compile main.hcl: group")
}

func TestFoldersThatMayBeOnePolicySaySo(t *testing.T) {
	t.Parallel()
	s := start(t,
		"-- main/policy.hcl --\n"+stock25+neverGrade+caret+"\n-- roles/c.hcl --\n"+inStudent(`grant = ["asn.grade"]`))
	s.says("policy-files policy.hcl: policy")
	contains(t, s.messages(), "main, which has the policy block, is checked apart from roles")
	s.open("roles/c.hcl")
	contains(t, s.Diagnostics[s.current][0].Message, "checked apart")
}

func TestAPolicyBelowOtherPolicyFilesSaysSo(t *testing.T) {
	t.Parallel()
	for _, outer := range []string{neverGrade, stock25} {
		s := start(t, "-- outer.hcl --\n"+outer+"\n-- a/inner/policy.hcl --\n"+stock25+caret)
		s.says("policy-files policy.hcl: policy")
		contains(t, s.messages(), "inner is checked apart from the policy files in")
	}
}

func TestAnOpenFileThatIsSavedInAnotherEncoding(t *testing.T) {
	t.Parallel()
	s := start(t, "# T\xE9cnico\n")
	s.edit("main.hcl", "# Técnico\n")
	s.says("compile main.hcl: # Técnico")
	testutil.WriteFile(t, s.path("main.hcl"), "# Técnico\n")
	s.Notify("textDocument/didSave", editor.Document(s.current))
	s.Await(func() bool { return len(s.said()) == 0 })
}

func TestSaveAsWithNoOpening(t *testing.T) {
	t.Parallel()
	s := start(t, "helper {}\r\n")
	uri := s.uri("main.hcl")
	s.Notify("textDocument/didSave", editor.Document(uri))
	s.Texts[uri] = "helper {}\r\n"
	secondLine := editor.Position{Line: 1}
	s.Type(uri, editor.Edit{Range: editor.Range{Start: secondLine, End: secondLine}, NewText: "nope {}"})
	s.Settle(uri)
	s.says("compile main.hcl: nope")
}
