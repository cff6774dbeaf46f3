package sheet

import (
	"strconv"
	"strings"

	"github.com/realmc/realmc/internal/text"
)

// A numberFormat says what a cell shows of its value. It has up to four
// sections: for numbers above zero, numbers below it, zero, and text.
type numberFormat struct {
	sections []section
	// changesNumbers is true unless a whole number shows as its digits.
	changesNumbers bool
}

// A section shows fixed text before and after the value. If it does not show the value, all its text is in before.
type section struct {
	before, after string
	showsValue    bool
}

func builtInFormat(id int) numberFormat {
	const (
		general = 0
		whole   = 1
		asText  = 49
	)
	return numberFormat{changesNumbers: id != general && id != whole && id != asText}
}

// formatItem is quoted text, an escaped character, a padding, an item in brackets, or one character.
var formatItem = text.Regexp(`(?s)"[^"]*"|[\\_*].|\[[^\]]*\]|(?i:General)|.`)

// maxFormat is the length of the longest format that Excel accepts. No format is applied to a longer text either.
const maxFormat = 255

func parseNumberFormat(code string) numberFormat {
	showsDigits := strings.EqualFold(code, "General") || code == "0" || code == "@"
	format := numberFormat{changesNumbers: !showsDigits}
	if len(code) > maxFormat {
		return format
	}
	format.sections = []section{{}}
	for _, item := range formatItem().FindAllString(code, -1) {
		current := &format.sections[len(format.sections)-1]
		literal := ""
		switch {
		case item == ";":
			format.sections = append(format.sections, section{})
			continue
		case strings.HasPrefix(item, "[=") || strings.HasPrefix(item, "[<") || strings.HasPrefix(item, "[>"):
			// A format with its own conditions only decorates 1 and 0, so the value is read.
			return numberFormat{changesNumbers: true}
		case item[0] == '[' || item[0] == '_' || item[0] == '*':
			// A colour, a locale or padding adds no text.
		case item[0] == '"':
			literal = strings.Trim(item, `"`)
		case item[0] == '\\':
			literal = item[1:]
		case strings.ContainsAny(item[:1], "@0#?GgDdMmYyHhSs"):
			current.showsValue = true
		default:
			literal = item
		}
		if current.showsValue {
			current.after += literal
		} else {
			current.before += literal
		}
	}
	// A single section with an @ is the section for text. Numbers then show as they are.
	if len(format.sections) == 1 && strings.Contains(code, "@") {
		format.sections = []section{{showsValue: true}, {showsValue: true}, {showsValue: true}, format.sections[0]}
	}
	return format
}

const (
	positiveSection = iota
	negativeSection
	zeroSection
	textSection
)

// showText returns what a cell with text shows.
func (f numberFormat) showText(value string) string {
	if len(f.sections) <= textSection || value == "" {
		return value
	}
	s := f.sections[textSection]
	switch {
	case !s.showsValue:
		return clean(s.before)
	case len(value) > maxFormat || (s.before == "" && s.after == ""):
		return value
	}
	return clean(s.before + value + s.after)
}

// showNumber returns the fixed text that a number shows as, or else its plain digits.
func (f numberFormat) showNumber(n float64) string {
	i := positiveSection
	switch {
	case n < 0 && len(f.sections) > negativeSection:
		i = negativeSection
	case n == 0 && len(f.sections) > zeroSection:
		i = zeroSection
	}
	if i < len(f.sections) && !f.sections[i].showsValue {
		return clean(f.sections[i].before)
	}
	return digits(n)
}

// digits writes a number to the 15 places that a spreadsheet shows.
func digits(n float64) string { return strconv.FormatFloat(n, 'g', 15, 64) }

// reconcile chooses between a cell's value and what its format shows. It returns what is shown,
// unless that hides or contradicts the value. Then it returns the value, with a doubt.
func reconcile(value, shown string) (string, doubt) {
	if shown == value {
		return value, noDoubt
	}
	meant := answerOf(value)
	seen := answerOf(shown)
	hides := shown == "" && meant != no
	contradicts := meant != neither && seen != neither && meant != seen
	if hides || contradicts {
		return value, masked
	}
	return shown, noDoubt
}
