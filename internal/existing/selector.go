// Package existing gives existing_sites blocks their meaning: which sites one
// selects, and what it would do to the templates that such sites come from.
package existing

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/text"
)

// A Site is what a selector looks at.
type Site struct {
	ID   bundle.SiteID
	Type bundle.Type
	// Created is like "2024-08-03 08:59:00", or empty if it is not known.
	Created    string
	Properties map[string]string
}

// A Matcher tells which sites a selector picks.
type Matcher struct {
	selector bundle.SiteSelector
	key      func(string) string

	types       []string
	ids, except patterns
	properties  map[string][]string
}

// NewMatcher compares texts as the database does. Unless exact, it ignores letter case and accents.
func NewMatcher(s bundle.SiteSelector, exact bool) *Matcher {
	m := &Matcher{selector: s, key: keyFor(exact), properties: map[string][]string{}}
	for _, t := range s.Types {
		m.types = append(m.types, m.key(string(t)))
	}
	m.ids = newPatterns(s.IDs, m.key)
	m.except = newPatterns(s.ExceptIDs, m.key)
	for name, values := range s.Properties {
		for _, value := range values {
			m.properties[name] = append(m.properties[name], m.key(value))
		}
	}
	return m
}

func keyFor(exact bool) func(string) string {
	if exact {
		return func(s string) string { return strings.TrimRight(s, " ") }
	}
	return text.Fold
}

// Selects reports whether every part of the selector matches the site.
func (m *Matcher) Selects(site Site) bool {
	if len(m.types) > 0 && !slices.Contains(m.types, m.key(string(site.Type))) {
		return false
	}
	for name, values := range m.properties {
		value, has := site.Properties[name]
		if !has || !slices.Contains(values, m.key(value)) {
			return false
		}
	}
	// Such dates and times sort as their texts do.
	before := m.selector.CreatedBefore
	after := m.selector.CreatedAfter
	tooNew := before != "" && (site.Created == "" || site.Created >= before)
	tooOld := site.Created < after
	if tooNew || tooOld {
		return false
	}
	id := m.key(string(site.ID))
	return (len(m.selector.IDs) == 0 || m.ids.match(id)) && !m.except.match(id)
}

// Covers reports whether one selector is sure to pick every site that another picks, in any database.
func Covers(wide, narrow bundle.SiteSelector) bool {
	for name, values := range wide.Properties {
		if !allows(values, narrow.Properties[name]) {
			return false
		}
	}
	if wide.CreatedBefore != "" && (narrow.CreatedBefore == "" || narrow.CreatedBefore > wide.CreatedBefore) {
		return false
	}
	if len(wide.IDs) > 0 && (len(narrow.IDs) == 0 || !coverAll(wide.IDs, narrow.IDs)) {
		return false
	}
	return allows(wide.Types, narrow.Types) &&
		narrow.CreatedAfter >= wide.CreatedAfter &&
		coverAll(narrow.ExceptIDs, wide.ExceptIDs)
}

// allows compares two lists of values. An empty list allows any value.
func allows[S ~string](wide, narrow []S) bool {
	outside := func(value S) bool { return !slices.Contains(wide, value) }
	return len(wide) == 0 || len(narrow) > 0 && !slices.ContainsFunc(narrow, outside)
}

// TypeName returns a type as a policy writes it.
func TypeName(t bundle.Type) string {
	if t == "" {
		return "default"
	}
	return string(t)
}

// Describe names the selected sites, such as "course sites with term_eid 2024FA".
func Describe(s bundle.SiteSelector) string {
	const most = 5
	sites := "sites"
	if len(s.Types) > 0 {
		types := slices.Clone(s.Types)
		if i := slices.Index(types, ""); i >= 0 {
			types[i] = "untyped"
		}
		sites = text.And(types) + " sites"
	}
	var parts []string
	if len(s.IDs) > 0 {
		parts = append(parts, "with the id "+anyOf(s.IDs, most))
	}
	for _, name := range slices.Sorted(maps.Keys(s.Properties)) {
		parts = append(parts, "with "+name+" "+anyOf(s.Properties[name], most))
	}
	if s.CreatedAfter != "" {
		parts = append(parts, "created on or after "+s.CreatedAfter)
	}
	if s.CreatedBefore != "" {
		parts = append(parts, "created before "+s.CreatedBefore)
	}
	if len(s.ExceptIDs) > 0 {
		parts = append(parts, "except "+text.Some(s.ExceptIDs, most))
	}
	return strings.TrimSpace(sites + " " + strings.Join(parts, ", "))
}

func anyOf(values []string, most int) string {
	if len(values) <= most {
		return text.Or(values)
	}
	return fmt.Sprintf("%s or %d more", strings.Join(values[:most], ", "), len(values)-most)
}
