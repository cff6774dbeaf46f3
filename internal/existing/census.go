package existing

import (
	"fmt"
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
)

// A Census finds the items of selectors that match no site, as they may be misspelled.
// It keeps only the items that are still unmatched, so its size does not grow with the sites.
type Census struct {
	key        func(string) string
	types      map[string]bool
	properties map[property]bool
	// ids has the patterns without a wildcard, by the id that they match.
	ids map[string]bool
	// globs has the other patterns, by their text.
	globs map[string]glob
}

type property struct{ name, value string }

// NewCensus compares texts as [NewMatcher] does.
func NewCensus(selectors []bundle.SiteSelector, exact bool) *Census {
	c := &Census{
		key:        keyFor(exact),
		types:      map[string]bool{},
		properties: map[property]bool{},
		ids:        map[string]bool{},
		globs:      map[string]glob{},
	}
	for _, s := range selectors {
		c.lookFor(s)
	}
	return c
}

func (c *Census) lookFor(s bundle.SiteSelector) {
	for _, t := range s.Types {
		c.types[c.key(string(t))] = true
	}
	for name, values := range s.Properties {
		for _, value := range values {
			c.properties[property{name, c.key(value)}] = true
		}
	}
	for _, written := range slices.Concat(s.IDs, s.ExceptIDs) {
		pattern := ParsePattern(c.key(written))
		if id, plain := pattern.Literal(); plain {
			c.ids[id] = true
		} else {
			c.globs[written] = pattern.compile()
		}
	}
}

// Add crosses off the items that a site matches.
func (c *Census) Add(site Site) {
	delete(c.types, c.key(string(site.Type)))
	for name, value := range site.Properties {
		delete(c.properties, property{name, c.key(value)})
	}
	id := c.key(string(site.ID))
	delete(c.ids, id)
	maps.DeleteFunc(c.globs, func(_ string, g glob) bool { return g.match(id) })
}

// HasID reports whether one of the selectors' id patterns has matched a site.
func (c *Census) HasID(written string) bool {
	if id, plain := ParsePattern(c.key(written)).Literal(); plain {
		return !c.ids[id]
	}
	_, unmatched := c.globs[written]
	return !unmatched
}

// Unmatched names the items of one of the selectors that no site has matched.
func (c *Census) Unmatched(s bundle.SiteSelector) []string {
	var unmatched []string
	for _, t := range s.Types {
		if c.types[c.key(string(t))] {
			unmatched = append(unmatched, fmt.Sprintf("the type %q", TypeName(t)))
		}
	}
	for _, written := range slices.Concat(s.IDs, s.ExceptIDs) {
		if !c.HasID(written) {
			unmatched = append(unmatched, fmt.Sprintf("the id %q", written))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(s.Properties)) {
		for _, value := range s.Properties[name] {
			if c.properties[property{name, c.key(value)}] {
				unmatched = append(unmatched, fmt.Sprintf("%s %q", name, value))
			}
		}
	}
	return unmatched
}
