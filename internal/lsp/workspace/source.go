package workspace

import (
	"cmp"
	"slices"
	"strings"

	"github.com/realmc/realmc/internal/ownership"
	"github.com/realmc/realmc/internal/syntax"
	"github.com/realmc/realmc/internal/text"
	"github.com/realmc/realmc/lang"
)

// A Source is one file, read as far as it can be. It never changes: an edit makes a new one.
type Source struct {
	// File's Name is the file's path.
	File    *lang.File
	Outline *syntax.Block

	// data is the content as it was given. If an editor gave it, openAs is the path that the editor knows.
	data   string
	openAs string
	// rawLines are the lines as an editor has them. They are nil if they are the lines of File.
	rawLines []string
	lineEnd  string

	declared *lang.Policy
	problems lang.Problems
	// guessed has the numbers of the lines that are half typed. If the file
	// could not be read at all, unread is true.
	guessed map[int]bool
	unread  bool
	owner   ownership.Owner
}

func newSource(path, data, openAs string) *Source {
	parsed := syntax.Parse(path, []byte(data))
	parsed.Mend()
	declared, problems := lang.Decode(parsed)
	s := &Source{
		File:     declared.Files[0],
		Outline:  parsed.Outline(),
		data:     data,
		openAs:   openAs,
		declared: declared,
		guessed:  map[int]bool{},
		unread:   parsed.Body == nil,
		lineEnd:  parsed.Form.LineEnd(),
	}
	for _, offset := range parsed.Guesses {
		s.guessed[s.Range(syntax.Span{Start: offset, End: offset}).From().Line] = true
	}
	// The syntax errors come first. Others on a half-typed line would be about the guess.
	syntaxErrors := len(parsed.Problems)
	others := slices.DeleteFunc(problems[syntaxErrors:], func(p lang.Problem) bool { return s.isGuessed(p.At) })
	s.problems = problems[:syntaxErrors+len(others)]
	s.splitRawLines()
	s.owner = s.findOwner()
	return s
}

// edited returns the source with another text. A policy's file stays one, whatever is half typed in it.
func (s *Source) edited(data string) *Source {
	next := newSource(s.File.Name, data, s.openAs)
	if s.owner == ownership.Realmc {
		next.owner = ownership.Realmc
	}
	return next
}

// Path returns the path by which the editor knows the file. A symbolic link makes it differ from File's Name.
func (s *Source) Path() string { return cmp.Or(s.openAs, s.File.Name) }

func (s *Source) isSameFile(other *Source) bool {
	return s == other || resolved(s.File.Name) == resolved(other.File.Name)
}

func (s *Source) splitRawLines() {
	if s.data == s.File.Text {
		return
	}
	const byteOrderMark = "\uFEFF"
	raw, _, _ := text.Decode([]byte(s.data))
	// Editors drop the mark when they open a file. One that sends it counts it as a column.
	if s.openAs != "" && strings.HasPrefix(s.data, byteOrderMark) {
		raw = byteOrderMark + raw
	}
	s.rawLines = strings.Split(raw, "\n")
}

// Range returns a span of the file as a range.
func (s *Source) Range(at syntax.Span) lang.Range {
	return lang.Range{File: s.File, Start: at.Start, End: at.End}
}

// Raw returns the content as the editor or the disk has it.
func (s *Source) Raw() string { return s.data }

// LineEnd returns the line end that the file was saved with.
func (s *Source) LineEnd() string { return cmp.Or(s.lineEnd, "\n") }

// RawLine returns a line with its accents as the editor has them. The first line is 1.
func (s *Source) RawLine(n int) string {
	if n > len(s.rawLines) {
		return s.File.Line(n).Text()
	}
	return s.rawLines[n-1]
}

func (s *Source) isGuessed(at lang.Range) bool {
	return len(s.guessed) > 0 && s.guessed[at.From().Line]
}

func (s *Source) hasSettings() bool { return len(s.declared.Settings) > 0 }

// findOwner says whose file this is.
func (s *Source) findOwner() ownership.Owner {
	isHalfTyped := func(at syntax.Span) bool { return s.isGuessed(s.Range(at)) }
	return ownership.OfOutline(s.File.Name, s.Outline, isHalfTyped)
}
