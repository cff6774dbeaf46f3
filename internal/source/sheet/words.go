package sheet

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/realmc/realmc/internal/text"
)

// maxWord is a length in bytes. A longer cell cannot be a heading, a mark or a total, so it is not looked up.
const maxWord = 40

// A heading is what a column's title means.
type heading int

const (
	otherHeading heading = iota
	realmHeading
	roleHeading
	permissionHeading
	maintainHeading
	markHeading
	labelHeading // a description or a note, which is only for people
)

// headings has its titles in lower case, and without the characters of [headingNoise].
var headings = map[string]heading{
	"realm":          realmHeading,
	"realmid":        realmHeading,
	"template":       realmHeading,
	"role":           roleHeading,
	"rolename":       roleHeading,
	"permission":     permissionHeading,
	"permissions":    permissionHeading,
	"permissionname": permissionHeading,
	"function":       permissionHeading,
	"functionname":   permissionHeading,
	"maintainrole":   maintainHeading,
	"allowed":        markHeading,
	"granted":        markHeading,
	"enabled":        markHeading,
	"tool":           labelHeading,
	"description":    labelHeading,
	"meaning":        labelHeading,
	"note":           labelHeading,
	"notes":          labelHeading,
	"comment":        labelHeading,
	"comments":       labelHeading,
}

var headingNoise = strings.NewReplacer(" ", "", "_", "", "-", "", "\u00a0", "", "\n", "", "?", "")

func headingOf(cell string) heading {
	if len(cell) < len("role") || len(cell) > maxWord {
		return otherHeading
	}
	return headings[headingNoise.Replace(strings.ToLower(cell))]
}

// findHeading returns the first column of a row that has the heading, or -1.
func findHeading(cells []string, h heading) int {
	return slices.IndexFunc(cells, func(cell string) bool { return headingOf(cell) == h })
}

// An answer is what a cell says as a mark.
type answer uint8

const (
	neither answer = iota // such as ✗, which some people use for yes and others for no
	yes
	no
)

var answers = map[string]answer{
	"x": yes, "1": yes, "y": yes, "yes": yes, "true": yes,
	"✓": yes, "✔": yes, "☑": yes, "✅": yes, "√": yes, "●": yes,
	"0": no, "n": no, "no": no, "false": no,
	"-": no, "–": no, "—": no, "·": no, "☐": no,
}

// A spreadsheet saves 1 and 0 as their format shows them, such as 1.00.
// 1,000 and 1.000 are not accepted, because they may mean a thousand.
var (
	numberOne  = text.Regexp(`^1([.,]00?)?(E\+00)?$`)
	numberZero = text.Regexp(`^0([.,]0+)?(E\+00)?$`)
)

func answerOf(cell string) answer {
	switch {
	case cell == "X":
		return yes
	case cell == "" || isNull(cell):
		return no
	case len(cell) > maxWord:
		return neither
	}
	if known := answers[strings.ToLower(cell)]; known != neither {
		return known
	}
	if numberOne().MatchString(cell) {
		return yes
	}
	if numberZero().MatchString(cell) {
		return no
	}
	return neither
}

// nulls are the ways in which database tools write NULL, in any letter case.
var nulls = []string{"null", "(null)", "[null]", "<null>", "{null}", "«null»"}

func isNull(cell string) bool {
	if len(cell) < len("null") {
		return cell == `\N`
	}
	return slices.ContainsFunc(nulls, func(null string) bool { return strings.EqualFold(cell, null) })
}

var (
	permissionShape = text.Regexp(`^[A-Za-z]\w*(\.[\w-]+)+$`)
	totalWords      = text.Regexp(
		`(?i)^(grand |sub[- ]?)?(totals?|sum|count|totaal|totale|summe|gesamt)( (of )?(permissions|roles|grants))?:?$`)
	// errorValue is what a spreadsheet shows for a formula that has failed, such as #REF! or #N/A.
	errorValue = text.Regexp(`^(#[A-Z/0_]+[!?]|#N/A|Err:\d+|###+)$`)
)

func looksLikePermission(cell string) bool {
	return strings.Contains(cell, ".") && permissionShape().MatchString(cell)
}

// looksLikeProse is true for "Announcements" and "No. of grants", which no tool would register as permissions.
func looksLikeProse(cell string) bool {
	if strings.ContainsFunc(cell, unicode.IsSpace) || isNumber(cell) {
		return true
	}
	return !strings.Contains(cell, ".") && strings.IndexFunc(cell, unicode.IsUpper) == 0
}

func looksLikeRealm(cell string) bool {
	return strings.HasPrefix(cell, "!") || strings.HasPrefix(cell, "/")
}

func isTotal(cell string) bool { return len(cell) <= maxWord && totalWords().MatchString(cell) }

func isNumber(cell string) bool {
	if cell == "" || cell[0] < '0' || cell[0] > '9' {
		return false
	}
	_, err := strconv.ParseFloat(strings.TrimSuffix(cell, "%"), 64)
	return err == nil
}

// isSeparatorRow reports whether a row is only a line of dashes or the like, as SQL*Plus draws under its header.
func isSeparatorRow(cells []string) bool {
	long := false
	for _, cell := range cells {
		if strings.Trim(cell, "-=+: ") != "" {
			return false
		}
		long = long || len(cell) >= len("---")
	}
	return long
}
