package sqlscript

import (
	"database/sql/driver"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"modernc.org/sqlite"

	"github.com/realmc/realmc/internal/text"
)

// SQLite has some of the servers' functions under other names. Where it lacks
// a function or gives it another meaning, realmc registers a function of its own.

// function returns SQLite's name for a word that is followed by a bracket.
func (r *runner) function(word string) string {
	name := strings.ToUpper(word)
	switch {
	case name == "NVL":
		return "IFNULL"
	case name == "CHAR_LENGTH":
		return "LENGTH"
	case name == "LENGTH" && r.script.mysql:
		return "OCTET_LENGTH"
	case name == "CONCAT" && r.script.mysql, name == "INSTR" && r.db.ignoresCase:
		return "realmc_" + name
	case name == "LOCATE" && r.db.ignoresCase:
		return "realmc_locate"
	case (name == "SUBSTR" || name == "SUBSTRING") && r.script.mysql:
		return "realmc_substr"
	case name == "SUBSTR":
		return "realmc_oracle_substr"
	case slices.Contains([]string{"UPPER", "LOWER", "LEFT", "RIGHT", "SUBSTRING_INDEX", "YEAR"}, name):
		return "realmc_" + name
	}
	return word
}

// like returns the operator for a LIKE with no ESCAPE. For MATCH and GLOB, SQLite calls the functions
// of those names, which [textFunctions] defines as MySQL's LIKE: "match" ignores letter case, and "glob" does not.
func (r *runner) like() string {
	switch {
	case r.db.ignoresCase:
		return "MATCH"
	case r.script.mysql:
		return "GLOB"
	}
	return "LIKE"
}

const severalRows = "a subquery that must return one value finds several rows"

// A textFunction takes its arguments as text. If an argument is NULL, the result is NULL and call is not used.
type textFunction struct {
	arguments int32 // -1 for any number
	call      func(args []string) driver.Value
}

var textFunctions = map[string]textFunction{
	"realmc_concat": {-1, func(a []string) driver.Value { return strings.Join(a, "") }},
	"realmc_upper":  {1, func(a []string) driver.Value { return strings.ToUpper(a[0]) }},
	"realmc_lower":  {1, func(a []string) driver.Value { return strings.ToLower(a[0]) }},
	"realmc_instr":  {2, func(a []string) driver.Value { return positionInAnyCase(a[0], a[1]) }},
	"realmc_locate": {2, func(a []string) driver.Value { return positionInAnyCase(a[1], a[0]) }},
	"realmc_left":   {2, func(a []string) driver.Value { return substring(a[0], 1, number(a[1])) }},
	"realmc_right":  {2, func(a []string) driver.Value { return right(a[0], number(a[1])) }},
	"realmc_year":   {1, func(a []string) driver.Value { return int64(number(a[0])) }},
	"realmc_substr": {-1, func(a []string) driver.Value { return substr(a, false) }},
	"match":         {2, func(a []string) driver.Value { return isLikeInAnyCase(a[1], a[0]) }},
	"glob":          {2, func(a []string) driver.Value { return isLike([]rune(a[1]), []rune(a[0])) }},

	"realmc_oracle_substr":   {-1, func(a []string) driver.Value { return substr(a, true) }},
	"realmc_leading_number":  {1, func(a []string) driver.Value { return leadingNumber(a[0]) }},
	"realmc_substring_index": {3, func(a []string) driver.Value { return substringIndex(a[0], a[1], number(a[2])) }},
}

func positionInAnyCase(s, part string) driver.Value {
	return position(strings.ToLower(s), strings.ToLower(part))
}

func isLikeInAnyCase(s, pattern string) driver.Value {
	return isLike(foldKeepingSpaces(s), foldKeepingSpaces(pattern))
}

func compareInAnyCase(a, b string) int { return strings.Compare(text.Fold(a), text.Fold(b)) }

// register gives the SQLite driver realmc's collation and functions, once for the whole process.
var register = sync.OnceValue(func() error {
	errs := []error{
		sqlite.RegisterCollationUtf8("MYSQL", compareInAnyCase),
		sqlite.RegisterScalarFunction("realmc_several_rows", 0, failForSeveralRows),
		sqlite.RegisterDeterministicScalarFunction("realmc_number", 1, strictNumber),
	}
	for name, f := range textFunctions {
		errs = append(errs, sqlite.RegisterDeterministicScalarFunction(name, f.arguments, f.evaluate))
	}
	return errors.Join(errs...)
})

func failForSeveralRows(*sqlite.FunctionContext, []driver.Value) (driver.Value, error) {
	return nil, errors.New(severalRows)
}

func (f textFunction) evaluate(_ *sqlite.FunctionContext, values []driver.Value) (driver.Value, error) {
	if slices.ContainsFunc(values, func(v driver.Value) bool { return v == nil }) {
		return nil, nil //nolint:nilnil // that is NULL
	}
	args := make([]string, len(values))
	for i, value := range values {
		args[i] = fmt.Sprint(value)
	}
	return f.call(args), nil
}

// strictNumber converts a text that is a number. Other text is an error, as servers differ in what they do with it.
func strictNumber(_ *sqlite.FunctionContext, values []driver.Value) (driver.Value, error) {
	written, isText := values[0].(string)
	if !isText {
		return values[0], nil
	}
	if !digits().MatchString(strings.TrimSpace(written)) {
		return nil, fmt.Errorf("it compares %q with a number: put the number in quotes", written)
	}
	return leadingNumber(written), nil
}

var leadingDigits = text.Regexp(`^[-+]?\d+(\.\d+)?([eE][-+]?\d+)?`)

// leadingNumber reads the number at the start of a text, as MySQL does. Without one it is 0.
func leadingNumber(s string) float64 {
	n, _ := strconv.ParseFloat(leadingDigits().FindString(strings.TrimSpace(s)), 64)
	return n
}

func number(s string) int { return int(max(-math.MaxInt32, min(leadingNumber(s), math.MaxInt32))) }

// position counts characters from 1, and is 0 if the part is not there.
func position(whole, part string) int64 {
	before, _, found := strings.Cut(whole, part)
	if !found {
		return 0
	}
	return int64(utf8.RuneCountInString(before)) + 1
}

// substring counts characters from 1 or, for a negative start, from the end.
func substring(s string, start, count int) string {
	runes := []rune(s)
	if start < 0 {
		start += len(runes) + 1
	}
	if start < 1 || start > len(runes) || count < 1 {
		return ""
	}
	return string(runes[start-1 : start-1+min(count, len(runes)-start+1)])
}

func right(s string, count int) string {
	return substring(s, -min(count, utf8.RuneCountInString(s)), count)
}

// substr takes a text, a start and perhaps a count. Oracle reads a start of 0 as 1, and returns NULL for empty text.
func substr(args []string, forOracle bool) driver.Value {
	if len(args) < 2 {
		return nil
	}
	start := number(args[1])
	if forOracle && start == 0 {
		start = 1
	}
	count := math.MaxInt32
	if len(args) > 2 {
		count = number(args[2])
	}
	part := substring(args[0], start, count)
	if forOracle && part == "" {
		return nil
	}
	return part
}

// substringIndex keeps the first count parts or, for a negative count, the last ones.
func substringIndex(s, separator string, count int) string {
	if separator == "" {
		return ""
	}
	parts := strings.Split(s, separator)
	if count < 0 {
		return strings.Join(parts[max(0, len(parts)+count):], separator)
	}
	return strings.Join(parts[:min(count, len(parts))], separator)
}

// foldKeepingSpaces is [text.Fold] for LIKE, in which trailing spaces count.
func foldKeepingSpaces(s string) []rune {
	folded := []rune(text.Fold(s + ".")) // the dot keeps Fold from trimming
	return folded[:len(folded)-1]
}

// isLike is MySQL's LIKE, in which a backslash makes the next character stand for itself.
func isLike(value, pattern []rune) bool {
	v := 0
	p := 0
	// After a mismatch, matching starts again behind the last %, which then covers one more character.
	retryValue := 0
	retryPattern := -1
	for v < len(value) {
		escaped := p+1 < len(pattern) && pattern[p] == '\\'
		switch {
		case escaped && pattern[p+1] == value[v]:
			v++
			p += 2
		case !escaped && p < len(pattern) && pattern[p] == '%':
			p++
			retryValue = v
			retryPattern = p
		case !escaped && p < len(pattern) && (pattern[p] == '_' || pattern[p] == value[v]):
			v++
			p++
		case retryPattern >= 0:
			retryValue++
			v = retryValue
			p = retryPattern
		default:
			return false
		}
	}
	return !slices.ContainsFunc(pattern[p:], func(r rune) bool { return r != '%' })
}
