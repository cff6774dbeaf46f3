package importer

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/hcledit"
	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/lang"
)

// checkBlocks returns the asserts and lint settings of a policy and of what it extends.
func checkBlocks(policy *compile.Policy) []string {
	var blocks []string
	names := uniqueNames{}
	for _, a := range policy.Asserts {
		a.Name = names.next(a.Name)
		blocks = append(blocks, assertBlock(a, policy.Bundle.Catalog))
	}
	severities := map[string]string{}
	for _, setting := range policy.Rules {
		severities[setting.Rule.Text] = setting.Severity
	}
	var rules []string
	for _, id := range slices.Sorted(maps.Keys(severities)) {
		severity := hcledit.Quote(severities[id])
		rules = append(rules, fmt.Sprintf("rule %s { severity = %s }", hcledit.Quote(id), severity))
	}
	if len(rules) > 0 {
		blocks = append(blocks, block("lint", rules...))
	}
	return blocks
}

func assertBlock(a compile.Assert, catalog bundle.Catalog) string {
	var lines []string
	add := func(attribute string, stated bool, values []string) {
		if stated {
			lines = append(lines, attribute+" = "+list(values))
		}
	}
	add("roles", a.AboutRoles && !a.Except, texts(a.Roles))
	add("except_roles", a.Except, texts(a.Roles))
	add("site_types", a.SiteTypes != nil, texts(a.SiteTypes))
	add("user_types", a.UserTypes != nil, texts(a.UserTypes))
	add("can", len(a.Can) > 0, withWildcards(a.Can, catalog))
	add("cannot", len(a.Cannot) > 0 || len(a.Can) == 0, withWildcards(a.Cannot, catalog))
	return block("assert "+hcledit.Quote(a.Name), lines...)
}

func texts(names []lang.Name) []string {
	values := make([]string, len(names))
	for i, name := range names {
		values[i] = name.Text
	}
	return values
}

// withWildcards writes a wildcard in the place of its matches, if the list still has all of them.
// The assert then goes on covering new permissions.
func withWildcards(names []lang.Name, catalog bundle.Catalog) []string {
	values := texts(names)
	missing := func(p bundle.Permission) bool { return !slices.Contains(values, string(p)) }
	var written []string
	for _, name := range names {
		pattern := strings.Trim(name.At.Text(), `"`)
		matches := catalog.Match(pattern)
		if !matches.Has(bundle.Permission(name.Text)) || slices.ContainsFunc(matches, missing) {
			pattern = name.Text
		}
		written = lists.AppendNew(written, pattern)
	}
	return written
}
