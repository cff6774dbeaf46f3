package syntax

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

// NoComputation is the detail of every problem with an expression that the language does not have.
const NoComputation = "A reviewer must be able to read a policy, so it has no loops, conditions or arithmetic. " +
	"Use lists, locals, concat and the set functions, and put names and wildcards in quotes."

const curlyQuotes = "“”„‘’«»"

// A scanner makes one cheap pass over a file before the HCL parser does. It
// finds the comments, and refuses what would crash the parser or make it report
// one fault hundreds of times.
type scanner struct {
	src string
	pos int

	// safe is the text for the parser: the same, with each interpolation defused.
	safe     []byte
	comments []Span
	// problems are those that leave the text fit to be parsed.
	problems []Problem

	closers   []byte
	operators int
}

func newScanner(source string) *scanner { return &scanner{src: source, safe: []byte(source)} }

// scanAll returns the first problem for which the text must not be parsed, or nil.
func (s *scanner) scanAll() *Problem {
	for s.pos < len(s.src) {
		if fatal := s.token(); fatal != nil {
			return fatal
		}
	}
	return nil
}

func (s *scanner) problem(start, end int, summary, detail string) *Problem {
	return &Problem{Span{start, end}, summary, detail}
}

// token moves past one token, even if it returns a problem with it.
func (s *scanner) token() *Problem {
	start := s.pos
	rest := s.src[s.pos:]
	switch c := rest[0]; {
	case c == ' ' || c == '\n' || c == '\t' || c == ',' || c == '=' && !strings.HasPrefix(rest, "=="):
		s.pos++
	case c == '"':
		return s.quoted()
	case c == '#' || strings.HasPrefix(rest, "//"):
		s.pos = s.lineEnd(start)
		s.comments = append(s.comments, Span{start, s.pos})
	case strings.HasPrefix(rest, "/*"):
		i := strings.Index(rest[2:], "*/")
		if i < 0 {
			s.pos += 2
			return s.problem(start, start+2, "Unclosed comment", "End it with */.")
		}
		s.pos += i + 4
		s.comments = append(s.comments, Span{start, s.pos})
	case strings.HasPrefix(rest, "<<"):
		return s.heredoc()
	case c >= '0' && c <= '9':
		s.pos += len(rest) - len(strings.TrimLeft(rest, "0123456789.eE"))
		if s.pos-start > maxNumber {
			return s.problem(start, start+1, "Number too long",
				"A policy has no numbers. If this is a name, put it in quotes.")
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
		s.operators++
		if s.operators > maxOperators {
			return s.problem(start, s.pos, "Too many operators", NoComputation)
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
			s.pos++
			if s.pos < len(s.src) && s.src[s.pos] != '\n' {
				s.pos++
			}
		default:
			s.stringByte()
		}
	}
	line := text.LineStart(s.src, start)
	if i := strings.IndexAny(s.src[line:s.pos], curlyQuotes); i >= 0 {
		return s.curlyQuote(line + i)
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
		detail := fmt.Sprintf("Write the name out, or refer to a local without quotes. "+
			"For the characters themselves, write %c%s.", rest[0], rest[:2])
		s.problems = append(s.problems, *s.problem(s.pos, s.pos+2, "Strings cannot be computed", detail))
		s.safe[s.pos] = '_'
	}
	s.pos++
}

func (s *scanner) heredoc() *Problem {
	start := s.pos
	headEnd := s.lineEnd(s.pos)
	marker := strings.TrimPrefix(s.src[start+2:headEnd], "-")
	if marker == "" || identLength(marker) != len(marker) || !text.IsASCII(marker) {
		s.pos += 2
		return s.problem(start, start+2, "Invalid heredoc",
			"Write <<-EOT at the end of a line, and EOT on a line of its own after the text.")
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
	s.pos = headEnd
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
