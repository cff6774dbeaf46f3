package dburl

import (
	"fmt"
	"strings"

	"github.com/magiconair/properties"
)

// A property is a value, and the file that set it.
type property struct{ value, path string }

type propertySet map[string]property

// add reads one file. It gives the library one line at a time, because the library reads some things
// differently from Java: a key that continues on the next line, a line with no key, and a final backslash.
func (set propertySet) add(path, content string) error {
	loader := properties.Loader{Encoding: properties.UTF8, DisableExpansion: true}
	lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(content), "\n")
	for next := 0; next < len(lines); {
		number := next + 1
		var line string
		line, next = logicalLine(lines, next)
		if line == "" || strings.ContainsAny(line[:1], "#!=:") {
			continue // an empty line, a comment, or a line with no key
		}
		parsed, err := loader.LoadBytes([]byte(line + "\n"))
		if err != nil {
			// The library's error might quote a password.
			return fmt.Errorf(`%s: line %d has \u without four hex digits: write a backslash as \\`, path, number)
		}
		for key, value := range parsed.Map() {
			set[key] = property{value: value, path: path}
		}
	}
	return nil
}

// logicalLine returns the line at the index start, joined with the lines that continue it after a backslash.
// It also returns the index of the next line.
func logicalLine(lines []string, start int) (line string, next int) {
	var joined strings.Builder
	for next = start; next < len(lines); {
		part := strings.TrimLeft(lines[next], " \t\f")
		next++
		isComment := joined.Len() == 0 && (strings.HasPrefix(part, "#") || strings.HasPrefix(part, "!"))
		backslashes := len(part) - len(strings.TrimRight(part, `\`))
		if isComment || backslashes%2 == 0 {
			joined.WriteString(part)
			break
		}
		joined.WriteString(part[:len(part)-1])
	}
	return joined.String(), next
}
