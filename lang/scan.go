package lang

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/realmc/realmc/internal/text"
)

// Limits that keep the HCL parser, which recurses without bound, within its stack.
const (
	maxNesting   = 64
	maxOperators = 256 // the language has none; this many are let through to be reported one by one
	maxNumber    = 64  // characters; reading a number takes quadratic time
)

const curlyQuotes = "“”„‘’«»"

// A scanner makes one cheap pass over a file before the HCL parser does. It
// finds the comments, and refuses what would crash the parser or make it report
// one fault hundreds of times.
type scanner struct {
	file *File
	src  string
	pos  int

	// safe is the text for the parser: the same, with each interpolation defused.
	safe     []byte
	problems Problems

	closers   []byte
	operators int
}

// scan returns the text to parse, or nil if the file must not be parsed.
func scan(file *File) ([]byte, Problems) {
	s := &scanner{file: file, src: file.Text, safe: []byte(file.Text)}
	for s.pos < len(s.src) {
		if fatal := s.token(); fatal != nil {
			return nil, append(s.problems, *fatal)
		}
	}
	return s.safe, s.problems
}

func (s *scanner) problem(start, end int, summary, detail string) *Problem {
	return &Problem{At: Range{s.file, start, end}, Summary: summary, Detail: detail}
}

func (s *scanner) token() *Problem {
	start, rest := s.pos, s.src[s.pos:]
	switch c := rest[0]; {
	case c == ' ' || c == '\n' || c == '\t' || c == ',' || c == '=' && !strings.HasPrefix(rest, "=="):
		s.pos++
	case c == '"':
		return s.quoted()
	case c == '#' || strings.HasPrefix(rest, "//"):
		s.pos = s.lineEnd(start)
		s.file.Comments = append(s.file.Comments, Range{s.file, start, s.pos})
	case strings.HasPrefix(rest, "/*"):
		i := strings.Index(rest[2:], "*/")
		if i < 0 {
			return s.problem(start, start+2, "Unclosed comment", "End it with */.")
		}
		s.pos += i + 4
		s.file.Comments = append(s.file.Comments, Range{s.file, start, s.pos})
	case strings.HasPrefix(rest, "<<"):
		return s.heredoc()
	case c >= '0' && c <= '9':
		s.pos += len(rest) - len(strings.TrimLeft(rest, "0123456789.eE"))
		if s.pos-start > maxNumber {
			return s.problem(start, start+1, "Number too long", "A policy has no numbers. If this is a name, put it in quotes.")
		}
	case identLength(rest) > 0:
		s.pos += identLength(rest)
	default:
		return s.punctuation()
	}
	return nil
}

func (s *scanner) punctuation() *Problem {
	start := s.pos
	r, size := utf8.DecodeRuneInString(s.src[start:])
	s.pos += size
	switch {
	case strings.ContainsRune("([{", r):
		s.closers = append(s.closers, ")]}"[strings.IndexRune("([{", r)])
		if len(s.closers) > maxNesting {
			return s.problem(start, s.pos, "Nested too deeply",
				fmt.Sprintf("Brackets may nest %d deep. Look for ones that are not closed.", maxNesting))
		}
	case strings.ContainsRune(")]}", r):
		if last := len(s.closers) - 1; last >= 0 && rune(s.closers[last]) == r {
			s.closers = s.closers[:last]
		}
	case strings.ContainsRune("!+-*/%<>=&|?", r):
		if s.operators++; s.operators > maxOperators {
			return s.problem(start, s.pos, "Too many operators", noComputation)
		}
	case strings.ContainsRune(curlyQuotes, r):
		return s.curlyQuote(start)
	case r == '\'':
		return s.problem(start, s.pos, "Single quote", `Write strings in double quotes, like "annc.read".`)
	case r != '.' && r != ':':
		return s.problem(start, s.pos, fmt.Sprintf("Unexpected character %s (%U)", text.Visible(string(r)), r),
			"Remove it. If it looks like a space, type a plain space in its place.")
	}
	return nil
}

func (s *scanner) curlyQuote(at int) *Problem {
	_, size := utf8.DecodeRuneInString(s.src[at:])
	return s.problem(at, at+size, "Curly quotes",
		`Word processors put these in. Replace each one around a name in this file with a straight quote (").`)
}

func (s *scanner) quoted() *Problem {
	start := s.pos
	for s.pos++; s.pos < len(s.src) && s.src[s.pos] != '\n'; {
		switch s.src[s.pos] {
		case '"':
			s.pos++
			return nil
		case '\\':
			if s.pos++; s.pos < len(s.src) && s.src[s.pos] != '\n' {
				s.pos++
			}
		default:
			s.stringByte()
		}
	}
	line := s.file.Line(s.file.position(start).Line)
	if i := strings.IndexAny(line.Text(), curlyQuotes); i >= 0 {
		return s.curlyQuote(line.Start + i)
	}
	return s.problem(start, s.pos, "Unclosed string", `A quote (") is missing on this line.`)
}

// stringByte moves past one byte of a string, or past an escaped "${" or "%{".
func (s *scanner) stringByte() {
	rest := s.src[s.pos:]
	switch {
	case rest[0] != '$' && rest[0] != '%':
	case strings.HasPrefix(rest, "$${") || strings.HasPrefix(rest, "%%{"):
		s.pos += 2
	case strings.HasPrefix(rest[1:], "{"):
		s.problems = append(s.problems, *s.problem(s.pos, s.pos+2, "Strings cannot be computed",
			fmt.Sprintf("Write the name out, or refer to a local without quotes. For the characters themselves, write %c%s.", rest[0], rest[:2])))
		s.safe[s.pos] = '_'
	}
	s.pos++
}

func (s *scanner) heredoc() *Problem {
	start, headEnd := s.pos, s.lineEnd(s.pos)
	marker := strings.TrimPrefix(s.src[start+2:headEnd], "-")
	if marker == "" || identLength(marker) != len(marker) || !text.IsASCII(marker) {
		return s.problem(start, start+2, "Invalid heredoc", "Write <<-EOT at the end of a line, and EOT on a line of its own after the text.")
	}
	for s.pos = headEnd + 1; s.pos < len(s.src); s.pos++ {
		end := s.lineEnd(s.pos)
		if strings.TrimSpace(s.src[s.pos:end]) == marker {
			s.pos = end
			return nil
		}
		for s.pos < end {
			s.stringByte()
		}
	}
	return s.problem(start, headEnd, "Unclosed heredoc", fmt.Sprintf("End it with %s on a line of its own.", marker))
}

func (s *scanner) lineEnd(from int) int {
	if i := strings.IndexByte(s.src[from:], '\n'); i >= 0 {
		return from + i
	}
	return len(s.src)
}

// identLength returns the length of the identifier that s starts with.
func identLength(s string) int {
	for i, r := range s {
		if unicode.IsLetter(r) || r == '_' || i > 0 && (r == '-' || unicode.IsDigit(r) || unicode.IsMark(r)) {
			continue
		}
		return i
	}
	return len(s)
}
