package sheet

import "strings"

// looksLikeFormula reports whether a spreadsheet could run the text as a formula.
// It ignores leading apostrophes, so that [Defuse] can always be undone.
func looksLikeFormula(s string) bool {
	s = strings.TrimLeft(s, "' ")
	return s != "" && strings.ContainsRune("=+-@\t\r", rune(s[0]))
}

// Defuse puts an apostrophe before text that a spreadsheet would run as a formula.
func Defuse(s string) string {
	if looksLikeFormula(s) {
		return "'" + s
	}
	return s
}

// undefuse undoes [Defuse].
func undefuse(s string) string {
	if rest, ok := strings.CutPrefix(s, "'"); ok && looksLikeFormula(rest) {
		return rest
	}
	return s
}
