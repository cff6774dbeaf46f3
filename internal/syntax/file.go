// Package syntax turns the bytes of a policy file into HCL's syntax tree. It keeps
// from the HCL parser what would crash it, and can mend a file that is half typed.
package syntax

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"golang.org/x/text/unicode/norm"

	"github.com/realmc/realmc/internal/text"
)

// MaxSize is the size in bytes of the largest file that is parsed.
const MaxSize = 4 << 20

// ErrNoFiles says of a folder that there is nothing in it to parse.
var ErrNoFiles = errors.New("holds no .hcl files: name the folder of a policy")

// A Span is a stretch of a file's Text, in bytes.
type Span struct {
	Start, End int
}

// Touches reports whether an offset lies in the span, or at either end of it.
func (s Span) Touches(offset int) bool { return s.Start <= offset && offset <= s.End }

// A Problem is a fault in the form of a file.
type Problem struct {
	At              Span
	Summary, Detail string
}

// A File is one parsed file.
type File struct {
	Name string
	// Text is UTF-8 with composed accents and LF line ends. Form is how the file was saved.
	Text string
	Form text.Form

	Comments []Span
	Problems []Problem
	// Body is nil if the file could not be parsed. Use [File.Span] for its ranges.
	Body *hclsyntax.Body
	// Guesses are the offsets at which [File.Mend] had to guess what was meant.
	Guesses []int

	// isText is false if the bytes could not be read as text.
	isText bool
	// copies is set if Body was parsed from a mended text.
	copies []copied
}

// Parse parses a file. If it has no Body, it has at least one problem.
func Parse(name string, data []byte) *File {
	f := &File{Name: name}
	if len(data) > MaxSize {
		detail := fmt.Sprintf("A policy file may hold %d MiB. Split it; a policy can have any number of files.",
			MaxSize>>20)
		f.Problems = []Problem{{Summary: "File too large", Detail: detail}}
		return f
	}
	if bytes.HasPrefix(data, []byte("version https://git-lfs.")) {
		const detail = "Fetch the file's content with: git lfs pull. In a GitHub workflow, check out with lfs: true."
		f.Problems = []Problem{{Summary: "The file is only a pointer of git LFS", Detail: detail}}
		return f
	}
	decoded, form, err := text.Decode(data)
	if bad, ok := errors.AsType[*text.EncodingError](err); ok {
		f.Text = decoded
		at := Span{bad.Offset, min(bad.Offset+1, len(decoded))}
		f.Problems = []Problem{{at, "Wrong encoding: " + bad.Cause, "Save it as UTF-8."}}
		return f
	}
	// HCL composes accents in strings but not in labels; composing the whole
	// text first keeps the two equal.
	f.Text = norm.NFC.String(decoded)
	f.Form = form
	f.isText = true

	s := newScanner(f.Text)
	fatal := s.scanAll()
	f.Comments = s.comments
	f.Problems = s.problems
	if fatal != nil {
		f.Problems = append(f.Problems, *fatal)
		return f
	}
	// A heredoc's last line needs its line end.
	body, diagnostics := parseHCL(append(s.safe, '\n'), name)
	if diagnostics.HasErrors() {
		f.addDiagnostics(diagnostics)
		return f
	}
	f.Body = body
	return f
}

// addDiagnostics keeps one problem a line, as the parser's later ones there are echoes.
// It leaves at least one, as a file that does not parse must never pass in silence.
func (f *File) addDiagnostics(diagnostics hcl.Diagnostics) {
	seen := map[int]bool{}
	for _, p := range f.Problems {
		seen[text.LineStart(f.Text, p.At.Start)] = true
	}
	// After a fault inside a one-line block, the parser also misses that block's end.
	isEcho := func(d *hcl.Diagnostic) bool { return d.Summary == "Invalid single-argument block definition" }
	if causes := slices.DeleteFunc(slices.Clone(diagnostics), isEcho); len(causes) > 0 {
		diagnostics = causes
	}
	for _, diagnostic := range diagnostics {
		var at Span
		if diagnostic.Subject != nil {
			at = f.Span(*diagnostic.Subject)
		}
		if line := text.LineStart(f.Text, at.Start); !seen[line] {
			seen[line] = true
			f.Problems = append(f.Problems, Problem{at, diagnostic.Summary, diagnostic.Detail})
		}
	}
}

// Span returns the stretch of Text that a range of Body stands for.
func (f *File) Span(r hcl.Range) Span {
	start := f.offset(r.Start.Byte)
	return Span{start, max(start, f.offset(r.End.Byte))}
}

func (f *File) offset(parsed int) int {
	if f.copies != nil {
		return original(f.copies, parsed)
	}
	return min(parsed, len(f.Text))
}
