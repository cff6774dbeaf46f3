package existing

import (
	"regexp"
	"slices"
	"strings"
)

// A Pattern is a glob taken apart.
type Pattern []piece

// A piece is a wildcard, or else text that stands for itself.
type piece struct {
	wildcard rune
	text     string
}

// ParsePattern reads a glob with * and ?. A backslash makes the next character stand for itself.
func ParsePattern(glob string) Pattern {
	var pattern Pattern
	var literal strings.Builder
	escaped := false
	for _, r := range glob {
		switch {
		case !escaped && r == '\\':
			escaped = true
		case !escaped && (r == '*' || r == '?'):
			pattern = append(pattern, piece{text: literal.String()}, piece{wildcard: r})
			literal.Reset()
		default:
			literal.WriteRune(r)
			escaped = false
		}
	}
	if escaped {
		literal.WriteRune('\\')
	}
	return append(pattern, piece{text: literal.String()})
}

// Quote returns the glob that matches just one id.
func Quote(id string) string {
	return strings.NewReplacer(`\`, `\\`, "*", `\*`, "?", `\?`).Replace(id)
}

// Literal returns the one id that a pattern with no wildcard matches.
func (p Pattern) Literal() (string, bool) { return p[0].text, len(p) == 1 }

// Translate writes the pattern in another notation, given its two wildcards and its way to quote text.
func (p Pattern) Translate(anyText, anyCharacter string, quote func(string) string) string {
	var b strings.Builder
	for _, part := range p {
		switch part.wildcard {
		case '*':
			b.WriteString(anyText)
		case '?':
			b.WriteString(anyCharacter)
		default:
			b.WriteString(quote(part.text))
		}
	}
	return b.String()
}

// A glob is a pattern with a wildcard, ready for matching.
type glob struct {
	// prefix is the text before the first wildcard.
	prefix string
	// whole is nil if the prefix is followed by one * and nothing else, as in most patterns.
	whole *regexp.Regexp
}

func (p Pattern) compile() glob {
	g := glob{prefix: p[0].text}
	if !slices.Equal(p[1:], Pattern{{wildcard: '*'}, {}}) {
		g.whole = regexp.MustCompile("(?s)^" + p.Translate(".*", ".", regexp.QuoteMeta) + "$")
	}
	return g
}

func (g glob) match(id string) bool {
	return strings.HasPrefix(id, g.prefix) && (g.whole == nil || g.whole.MatchString(id))
}

// patterns match ids. A block may list thousands of plain ids, so those are kept as a set.
type patterns struct {
	literals map[string]bool
	globs    []glob
}

// newPatterns returns patterns for ids that have been put through key.
func newPatterns(globs []string, key func(string) string) patterns {
	p := patterns{literals: map[string]bool{}}
	for _, written := range globs {
		pattern := ParsePattern(key(written))
		if id, plain := pattern.Literal(); plain {
			p.literals[id] = true
		} else {
			p.globs = append(p.globs, pattern.compile())
		}
	}
	return p
}

func (p patterns) match(id string) bool {
	matches := func(g glob) bool { return g.match(id) }
	return p.literals[id] || slices.ContainsFunc(p.globs, matches)
}

// coverAll reports whether the wide globs are sure to match every id that the narrow ones match.
func coverAll(wide, narrow []string) bool {
	matcher := newPatterns(wide, func(s string) string { return s })
	for _, written := range narrow {
		id, plain := ParsePattern(written).Literal()
		covered := plain && matcher.match(id) || slices.Contains(wide, written) || slices.Contains(wide, "*")
		if !covered {
			return false
		}
	}
	return true
}
