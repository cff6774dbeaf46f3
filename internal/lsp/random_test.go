package lsp

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/assert"
	"github.com/realmc/realmc/internal/testutil"
	"github.com/realmc/realmc/internal/testutil/editor"
	"github.com/realmc/realmc/lang"
	"github.com/realmc/realmc/lint"
)

var edits = flag.Int("edits", 100, "the number of random edits of each example")

var fragments = []string{
	`"`, "[", "]", "{", "}", "(", ")", ",", ".", "=", "\n", "\r\n", " ", "#", "/*", "*/", "<<E\n", "${", `\`, "*", "“",
	"'", "1", "😀",
	"e\u0301", "\u0307", "\uFEFF", "local.", "self.", "role", `role "Student" {`, "template.site.", "for", "null",
	"concat(", "x",
	`"asn.grade", `, `"roster.viewall", `, "# realmc:ignore ",
}

// A vandal edits the files of a policy at random.
type vandal struct {
	*session
	random *rand.Rand
}

// offset returns a place in a text at which an editor's cursor can stand.
func (v vandal) offset(text string, from, to int) int {
	at := min(len(text), from+v.random.IntN(to-from+1))
	for at < len(text) && (!utf8.RuneStart(text[at]) || at > 0 && text[at-1:at+1] == "\r\n") {
		at++
	}
	return at
}

// edit makes one edit, and returns where it ends.
func (v vandal) edit() int {
	text := v.Texts[v.current]
	start := v.offset(text, 0, len(text))
	end := start
	added := ""
	switch v.random.IntN(6) {
	case 0:
		end = len(text)
	case 1:
		line, _, _ := strings.Cut(strings.ReplaceAll(text[start:], "\r", "\n"), "\n")
		end += len(line)
	case 2, 3:
		end = v.offset(text, start, start+v.random.IntN(12))
	default:
		added = fragments[v.random.IntN(len(fragments))]
	}
	replaced := editor.Range{Start: editor.PositionOf(text, start), End: editor.PositionOf(text, end)}
	v.Type(v.current, editor.Edit{Range: replaced, NewText: added})
	return start + len(added)
}

// ask asks every question at an offset. Showing a range fails the test if it is outside its text.
func (v vandal) ask(offset int) {
	v.t.Helper()
	text := v.Texts[v.current]
	v.cursor = editor.PositionOf(text, offset)
	v.completions()
	v.hover()
	v.locations("definition", v.here())
	v.locations("references", v.here())
	renamed, _ := v.rename("other")
	_, actions := v.actions()
	for _, a := range append(actions, action{Edit: renamed}) {
		for uri, edits := range a.Edit.Changes {
			editor.Apply(v.t, v.text(uri), edits...)
		}
	}
	var symbols []symbol
	v.Call("textDocument/documentSymbol", editor.Document(v.current), &symbols)
	for _, s := range symbols {
		if !strings.HasPrefix(editor.Cut(v.t, text, s.Range), editor.Cut(v.t, text, s.SelectionRange)) {
			v.t.Fatalf("the name of %s is outside its range", s.Name)
		}
	}
}

// commandsSay returns what lint and test say of the buffers, as "FILE:LINE CODE", and whether they compile.
func (v vandal) commandsSay() (said []string, compiles bool) {
	add := func(at lang.Range, code string) {
		said = append(said, fmt.Sprintf("%s:%d %s", filepath.Base(at.File.Name), at.From().Line, code))
	}
	policy, err := compile.LoadWith(func(path string) ([]lang.Input, error) {
		inputs, err := lang.Read(path)
		for i, input := range inputs {
			inputs[i].Data = []byte(v.text(editor.URI(input.Name)))
		}
		return inputs, err
	}, v.dir)
	if err == nil {
		var findings []lint.Finding
		findings, err = lint.Run(policy, lint.Options{})
		for _, f := range findings {
			if !f.At.IsZero() {
				add(f.At, f.Rule)
			}
		}
		for _, result := range assert.Run(policy) {
			for _, failure := range result.Failures {
				add(failure.At, "assert")
			}
		}
	}
	problems, _ := errors.AsType[lang.Problems](err)
	for _, p := range problems {
		add(p.At, "compile")
	}
	return said, policy != nil
}

// agrees checks that the server says all that the commands say, and nothing else unless the policy has errors.
func (v vandal) agrees() {
	v.t.Helper()
	v.said()
	var shown []string
	for uri, diagnostics := range v.Diagnostics {
		for _, d := range diagnostics {
			if d.Code == "policy-files" {
				return // the file no longer looks like a policy's, and the user is told
			}
			shown = append(shown, fmt.Sprintf("%s:%d %s", filepath.Base(uri), d.Range.Start.Line+1, d.Code))
		}
	}
	want, compiles := v.commandsSay()
	missing := slices.DeleteFunc(slices.Clone(want), func(s string) bool { return slices.Contains(shown, s) })
	extra := slices.DeleteFunc(shown, func(s string) bool {
		return !compiles || slices.Contains(want, s) || strings.HasPrefix(s, "policy.hcl")
	})
	if len(missing)+len(extra) > 0 || strings.Contains(v.messages(), "realmc itself") {
		v.t.Fatalf("missing %q, extra %q:\n%s\n%s", missing, extra, v.messages(), v.Texts[v.current])
	}
}

func TestRandomEditsOfTheExamples(t *testing.T) {
	t.Parallel()
	for seed, example := range []string{"campus", "umich", "sakai24"} {
		t.Run(example, func(t *testing.T) {
			t.Parallel()
			v := vandal{start(t, ""), rand.New(rand.NewPCG(uint64(seed), 0))}
			if err := os.CopyFS(v.dir, os.DirFS(testutil.Path("examples", example))); err != nil {
				t.Fatal(err)
			}
			names, _ := filepath.Glob(v.path("*.hcl"))
			// Its edits mark the end of each round of diagnostics, even if no other file is recognised.
			marker := "untitled:marker"
			v.Open(marker, "helper {}")
			for i := range *edits {
				if i%3 == 0 {
					if v.current != "" {
						v.Close(v.current)
					}
					v.open(filepath.Base(names[v.random.IntN(len(names))]))
				}
				end := v.edit()
				v.Set(marker, "policy { extends = \"sakai:25\" }")
				v.Settle(marker)
				v.agrees()
				text := v.Texts[v.current]
				v.ask(v.offset(text, end, end))
				v.ask(v.offset(text, 0, len(text)))
			}
		})
	}
}
