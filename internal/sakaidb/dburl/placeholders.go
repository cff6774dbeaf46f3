package dburl

import (
	"errors"
	"slices"
	"strings"

	"github.com/realmc/realmc/internal/lists"
)

// An expander replaces ${name} and ${name:default} as Spring does for Sakai. It looks in the properties,
// then at sakai.home, and then in the environment. A placeholder with no value and no default stays as it is.
type expander struct {
	properties propertySet
	// home is Sakai's folder, with a separator at the end.
	home      string
	lookupEnv func(string) (string, bool)

	// paths are the files whose values were used.
	paths []string
	// fromEnvironment and defaulted name the placeholders that took their value from the environment, or their default.
	fromEnvironment, defaulted []string
	// open are the names that are being expanded.
	open []string
	// steps counts the placeholders that have been expanded.
	steps int
}

// These limits stop placeholders that grow without end, such as a chain in which each uses the next twice.
const (
	maxSteps    = 1000
	maxExpanded = 1 << 20
)

var (
	errCircular = errors.New("a ${…} refers to itself")
	errEndless  = errors.New("the setting has too many ${…}, or its value becomes too long")
)

func (e *expander) expand(s string) (string, error) {
	var out strings.Builder
	for {
		before, inner, after, found := cutPlaceholder(s)
		out.WriteString(before)
		if !found {
			return out.String(), nil
		}
		e.steps++
		if e.steps > maxSteps || out.Len() > maxExpanded {
			return "", errEndless
		}
		value, err := e.resolve(inner)
		if err != nil {
			return "", err
		}
		out.WriteString(value)
		s = after
	}
}

// resolve returns the text that takes the place of ${inner}.
func (e *expander) resolve(inner string) (string, error) {
	if slices.Contains(e.open, inner) {
		return "", errCircular
	}
	e.open = append(e.open, inner)
	defer func() { e.open = e.open[:len(e.open)-1] }()
	key, err := e.expand(inner)
	if err != nil {
		return "", err
	}
	if value, ok := e.lookup(key); ok {
		return e.expand(value)
	}
	name, fallback, hasDefault := strings.Cut(key, ":")
	if !hasDefault {
		return "${" + inner + "}", nil
	}
	if value, ok := e.lookup(name); ok {
		return e.expand(value)
	}
	e.defaulted = lists.AppendNew(e.defaulted, name)
	return e.expand(fallback)
}

func (e *expander) lookup(name string) (string, bool) {
	if p, ok := e.properties[name]; ok {
		e.paths = lists.AppendNew(e.paths, p.path)
		return p.value, true
	}
	if name == "sakai.home" {
		return e.home, true
	}
	value, ok := e.lookupEnv(name)
	if ok {
		e.fromEnvironment = lists.AppendNew(e.fromEnvironment, name)
	}
	return value, ok
}

// firstPlaceholder returns the text inside the first ${…} of s.
func firstPlaceholder(s string) (inner string, found bool) {
	_, inner, _, found = cutPlaceholder(s)
	return inner, found
}

// cutPlaceholder cuts s around its first ${…}, in which braces may nest.
func cutPlaceholder(s string) (before, inner, after string, found bool) {
	before, rest, _ := strings.Cut(s, "${")
	depth := 0
	for i, c := range rest {
		switch {
		case c == '{':
			depth++
		case c == '}' && depth > 0:
			depth--
		case c == '}':
			return before, rest[:i], rest[i+1:], true
		}
	}
	return s, "", "", false
}
