package assist

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/dictionary"
	"github.com/realmc/realmc/internal/schema"
	"github.com/realmc/realmc/internal/text"
)

// isPermission reports whether a string is a name of the catalog, or a wildcard that matches some.
func (c Cursor) isPermission(name string) bool {
	_, known := c.catalog().Permissions[bundle.Permission(name)]
	return known || schema.IsWildcard(name) && len(c.catalog().Match(name)) > 0
}

// describePermissions explains a permission or a wildcard.
func (c Cursor) describePermissions(name string) string {
	catalog := c.catalog()
	if schema.IsWildcard(name) {
		return describeWildcard(catalog, name)
	}
	p := bundle.Permission(name)
	if _, known := catalog.Permissions[p]; known {
		return describePermission(catalog, p)
	}
	unknown := "Sakai knows no permission " + code(p) + "."
	if near, ok := dictionary.Nearest(catalog, p); ok {
		unknown += " Did you mean " + code(near) + "?"
	}
	return unknown
}

func describeWildcard(catalog bundle.Catalog, pattern string) string {
	matches := catalog.Match(pattern)
	lines := make([]string, len(matches))
	for i, p := range matches {
		description := escape(oneLine(catalog.Permissions[p].Description))
		lines[i] = fmt.Sprintf("- %s (%s) %s", code(p), levelOf(catalog, p), description)
	}
	heading := fmt.Sprintf("%s matches %s.", code(pattern), text.Count(len(matches), "permission"))
	return paragraphs(heading, strings.Join(lines, "\n"))
}

func oneLine(s string) string { return strings.Join(strings.Fields(s), " ") }

// levelOf counts what a permission implies, as lint and diff do.
func levelOf(catalog bundle.Catalog, p bundle.Permission) string {
	return cmp.Or(string(catalog.AccessOf(p)), "not rated")
}

func describePermission(catalog bundle.Catalog, p bundle.Permission) string {
	entry := catalog.Permissions[p]
	facts := []string{"Level: " + levelOf(catalog, p)}
	if entry.Scope == bundle.ScopeAccount {
		facts = append(facts, "Checked on the account, not in a site")
	}
	for _, need := range dictionary.Needs(catalog, p) {
		facts = append(facts, "Needs "+text.Or(codes(need)))
	}
	if len(entry.Implies) > 0 {
		facts = append(facts, "Implies "+text.And(codes(entry.Implies)))
	}
	if len(entry.Conflicts) > 0 {
		facts = append(facts, "Makes "+text.And(codes(entry.Conflicts))+" of no effect")
	}
	if len(entry.ReplacedBy) > 0 {
		facts = append(facts, "Replaced by "+text.And(codes(entry.ReplacedBy)))
	}
	status := ""
	if !catalog.InUse(p) {
		status = fmt.Sprintf("**It does nothing in %s.**", escape(catalog.Release))
	}
	governed := ""
	if note, ok := dictionary.NoteOn(catalog, p); ok {
		governed = escape(note.Text)
	}
	return paragraphs(code(p), escape(entry.Description), status, "- "+strings.Join(facts, "\n- "), governed)
}
