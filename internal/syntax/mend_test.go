package syntax

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/realmc/realmc/internal/text"
)

// sketch writes a block's outline on one line.
func sketch(b *Block) string {
	var parts []string
	for _, a := range b.Attributes {
		var terms []string
		for _, term := range a.Terms {
			var words []string
			for _, word := range term.Words {
				words = append(words, word.Text)
			}
			terms = append(terms, strings.Join(words, "/"))
		}
		parts = append(parts, a.Name.Text+"="+strings.Join(terms, ","))
	}
	for _, nested := range b.Blocks {
		header := nested.Kind.Text
		for _, label := range nested.Labels {
			header += ":" + label.Text
		}
		parts = append(parts, header+"{"+sketch(nested)+"}")
	}
	return strings.Join(parts, " ")
}

func mended(source string) *File {
	f := Parse("a.hcl", []byte(source))
	f.Mend()
	return f
}

func TestAHalfTypedLineLeavesTheRestInPlace(t *testing.T) {
	for line, want := range map[string]string{
		`a = ["x", "y`:         `a=x,y z=w`,
		`a = ["x", "y]`:        `a=x,y z=w`,
		`a = ["x" "y",,`:       `a=x,y z=w`,
		`a = f([b.c, d[`:       `a=f,b/c,d/ z=w`,
		`a = b.`:               `a=b/_ z=w`,
		`a =`:                  `a= z=w`,
		`a = "x\`:              `a=x z=w`,
		`a = ['x']`:            `a=x z=w`,
		`a = { k = "v", l = }`: `a=k,v,l z=w`,
		`a = <<E`:              `a= z=w`,
		`/* a`:                 `z=w`,
		`] ) = "x`:             `z=w`,
		`a`:                    `z=w a{}`,
		`r "x`:                 `z=w r:x{}`,
		`r "x {`:               `z=w r:x{}`,
		`r "x" {`:              `z=w r:x{}`,
		`r "x" { a = ["y }`:    `z=w r:x{a=y}`,
		`r { a = b c = d }`:    `z=w r{a=b}`,
		`    }`:                `z=w`,
	} {
		f := mended("t {\n  " + line + "\n  z = \"w\"\n}\nu {}\n")
		if got := sketch(f.Outline()); got != "t{"+want+"} u{}" || len(f.Problems) == 0 {
			t.Errorf("%s: %s, with %d problems", line, got, len(f.Problems))
		}
	}
}

func examples(t testing.TB) []string {
	t.Helper()
	paths, _ := filepath.Glob("../../examples/*/*.hcl")
	if len(paths) == 0 {
		t.Fatal("no examples")
	}
	var sources []string
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		sources = append(sources, string(data))
	}
	return sources
}

// places lists where each block, attribute and word of an outline is.
func places(top *Block) []string {
	var all []string
	for b := range top.All {
		all = append(all, fmt.Sprint(b.Kind, b.Labels, b.At, b.Inside))
		for _, a := range b.Attributes {
			all = append(all, fmt.Sprint(a.Name, a.At, a.Value, a.Terms))
		}
	}
	return all
}

func TestMendingASoundFileChangesNothing(t *testing.T) {
	for _, source := range examples(t) {
		f := Parse("a.hcl", []byte(source))
		want := places(f.Outline())
		f.Body = nil
		f.Mend()
		if got := places(f.Outline()); !slices.Equal(want, got) || len(f.Guesses) > 0 {
			t.Errorf("guesses at %v:\n%q\n%q", f.Guesses, want, got)
		}
	}
}

func TestOneMissingCloserIsPutBack(t *testing.T) {
	tried := 0
	for _, source := range examples(t) {
		want := sketch(Parse("a.hcl", []byte(source)).Outline())
		for i := range len(source) - 1 {
			endsLine := source[i+1] == '\n' || strings.HasPrefix(source[i+1:], ",\n")
			if !endsLine || !strings.ContainsAny(source[i:i+1], `"])}`) {
				continue
			}
			tried++
			if got := sketch(mended(source[:i] + source[i+1:]).Outline()); got != want {
				t.Errorf("without the end of %q:\n%s\n%s", source[text.LineStart(source, i):i+1], want, got)
			}
		}
	}
	if tried < 300 {
		t.Errorf("only %d closers", tried)
	}
}

func TestWhatWouldCrashTheParserIsNotMended(t *testing.T) {
	for _, source := range []string{
		"a = " + strings.Repeat("[", 1<<20),
		strings.Repeat("a {\n", 1<<18),
		strings.Repeat("/* ", 1<<20),
		strings.Repeat("a = <<E\n", 1<<18),
		"a = " + strings.Repeat("[}", 1<<18),
		"caf\xE9 {}",
	} {
		if f := mended(source); f.Body != nil || len(f.Problems) == 0 {
			t.Errorf("%.20q has a body, or no problem", source)
		}
	}
}

func FuzzMend(f *testing.F) {
	for _, source := range examples(f) {
		f.Add(source[:len(source)/2])
	}
	f.Fuzz(func(t *testing.T, source string) {
		file := mended(source)
		check := func(spans ...Span) {
			for _, at := range spans {
				if at.Start < 0 || at.End < at.Start || at.End > len(file.Text) {
					t.Fatalf("%v is outside the text", at)
				}
			}
		}
		for b := range file.Outline().All {
			check(b.At, b.Inside, b.Kind.At, b.Kind.Whole)
			for _, a := range b.Attributes {
				check(a.At, a.Value, a.Name.At)
				for _, term := range a.Terms {
					for _, word := range term.Words {
						check(term.At, word.At, word.Whole)
					}
				}
			}
		}
	})
}
