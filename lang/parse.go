package lang

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"golang.org/x/text/unicode/norm"

	"github.com/realmc/realmc/internal/text"
)

// Parse reads the declarations of a policy's files. Its error is [Problems].
//
// If the problems leave every file readable, the policy is returned with them,
// so that the compiler can add its own. Otherwise the policy is nil.
func Parse(inputs []Input) (*Policy, error) {
	inputs = slices.SortedFunc(slices.Values(inputs), func(a, b Input) int { return cmp.Compare(a.Name, b.Name) })
	parsed := make([]syntax, len(inputs))
	inParallel(len(inputs), func(i int) { parsed[i] = parseFile(inputs[i]) })

	d := &decoder{policy: &Policy{}}
	readable := true
	for _, s := range parsed {
		d.problems = append(d.problems, s.problems...)
		if s.body == nil {
			readable = false
			continue
		}
		d.decodeFile(s.file, s.body)
	}
	if !readable {
		return nil, d.problems.Err()
	}
	return d.policy, d.problems.Err()
}

// syntax is one parsed file. The body is nil if the file could not be parsed.
type syntax struct {
	file     *File
	body     *hclsyntax.Body
	problems Problems
}

func parseFile(input Input) syntax {
	if len(input.Data) > MaxFileSize {
		return syntax{problems: Problems{{
			At:      Range{File: NewFile(input.Name, "")},
			Summary: "File too large",
			Detail:  fmt.Sprintf("A policy file may hold %d MiB. Split it; a policy can have any number of files.", MaxFileSize>>20),
		}}}
	}
	decoded, form, err := text.Decode(input.Data)
	if bad, ok := errors.AsType[*text.EncodingError](err); ok {
		return syntax{problems: Problems{{
			At:      Range{NewFile(input.Name, decoded), bad.Offset, min(bad.Offset+1, len(decoded))},
			Summary: "Wrong encoding: " + bad.Cause,
			Detail:  "Save it as UTF-8.",
		}}}
	}
	// HCL composes accents in strings but not in labels; composing the whole
	// text first keeps the two equal.
	s := syntax{file: NewFile(input.Name, norm.NFC.String(decoded))}
	s.file.form = form
	var safe []byte
	if safe, s.problems = scan(s.file); safe == nil {
		return s
	}
	// A heredoc's last line needs its line end.
	body, diagnostics := parseHCL(append(safe, '\n'), input.Name)
	if diagnostics.HasErrors() {
		s.addDiagnostics(diagnostics)
		return s
	}
	s.body = body
	return s
}

// addDiagnostics keeps one problem a line, as the parser's later ones there are echoes.
// It leaves at least one, as a file that does not parse must never pass in silence.
func (s *syntax) addDiagnostics(diagnostics hcl.Diagnostics) {
	seen := map[int]bool{}
	for _, p := range s.problems {
		seen[p.At.From().Line] = true
	}
	// After a fault inside a one-line block, the parser also misses that block's end.
	isEcho := func(d *hcl.Diagnostic) bool { return d.Summary == "Invalid single-argument block definition" }
	if causes := slices.DeleteFunc(slices.Clone(diagnostics), isEcho); len(causes) > 0 {
		diagnostics = causes
	}
	for _, diagnostic := range diagnostics {
		at := Range{File: s.file}
		if diagnostic.Subject != nil {
			at = s.file.span(*diagnostic.Subject)
		}
		if line := at.From().Line; !seen[line] {
			seen[line] = true
			s.problems = append(s.problems, Problem{At: at, Summary: diagnostic.Summary, Detail: diagnostic.Detail})
		}
	}
}

func (f *File) span(r hcl.Range) Range {
	start := min(r.Start.Byte, len(f.Text))
	return Range{f, start, max(start, min(r.End.Byte, len(f.Text)))}
}
