package assist

import (
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/schema"
	"github.com/realmc/realmc/internal/syntax"
	"github.com/realmc/realmc/internal/xref"
	"github.com/realmc/realmc/lang"
)

// Definitions returns where the word at the cursor is declared. For a block that amends
// an inherited one, that is the inherited block. It may be in a built-in release.
func (c Cursor) Definitions() []lang.Range {
	place := c.place()
	var found []lang.Range
	uses := c.uses(place)
	// A role of a folder stands for the site's role.
	if i := slices.IndexFunc(uses, func(use xref.Use) bool { return !use.Declares }); i >= 0 && place.Term == nil {
		uses = uses[i : i+1]
	}
	for _, use := range uses {
		found = append(found, c.definitionsOf(use)...)
	}
	switch name := place.Word.Text; {
	case len(uses) > 0 || place.Part != syntax.TermWord || place.Term.Kind != syntax.String:
	case place.Holds() == schema.BasePolicy:
		found = append(found, c.baseStart())
	case c.holdsPermissions(place):
		for policy := c.Policy.Compiled; policy != nil; policy = policy.Base {
			found = append(found, policy.Declared[bundle.Permission(name)])
		}
	case c.holds(place) == schema.RoleName:
		for _, id := range c.realmIDs() {
			if id.Kind() == bundle.KindSite && c.bundle().Realms[id].HasRole(bundle.RoleName(name)) {
				found = append(found, blockOf(c.role(xref.OfRole(id, bundle.RoleName(name)))))
			}
		}
	}
	return sortedRanges(found)
}

func sortedRanges(ranges []lang.Range) []lang.Range {
	ranges = slices.DeleteFunc(ranges, lang.Range.IsZero)
	slices.SortFunc(ranges, lang.Range.Compare)
	return slices.Compact(ranges)
}

func (c Cursor) definitionsOf(use xref.Use) []lang.Range {
	var at lang.Range
	switch use.Kind {
	case xref.Role:
		role := c.role(use.Symbol)
		if use.Declares {
			role = amended(role)
		}
		at = blockOf(role)
	case xref.Realm:
		at = c.realmBlock(use)
	case xref.Local, xref.SharedRole:
	}
	if !at.IsZero() {
		return []lang.Range{at}
	}
	var own []lang.Range
	for _, declared := range c.Policy.Uses {
		if declared.Declares && declared.Symbol == use.Symbol {
			own = append(own, declared.At)
		}
	}
	return own
}

// blockOf returns the header of a role's block, or of the nearest one that it inherits. The role may be nil.
func blockOf(role *compile.Role) lang.Range {
	for ; role != nil; role = amended(role) {
		if !role.At.IsZero() {
			return role.At
		}
	}
	return lang.Range{}
}

func (c Cursor) realmBlock(use xref.Use) lang.Range {
	policy := c.Policy.Compiled
	if use.Declares {
		policy = policy.Base
	}
	for ; policy != nil; policy = policy.Base {
		if realm := policy.Realm(use.Realm); realm != nil && !realm.At.IsZero() {
			return realm.At
		}
	}
	return lang.Range{}
}

// baseStart returns the start of the extended policy's file that has its policy block, or else of its first file.
func (c Cursor) baseStart() lang.Range {
	base := c.Policy.Compiled.Base
	if base == nil {
		return lang.Range{}
	}
	if len(base.Files) == 0 {
		// A release is compiled from its files only on demand.
		full, err := compile.Load(base.Name)
		if err != nil {
			return lang.Range{}
		}
		base = full
	}
	for _, file := range base.Files {
		for _, b := range syntax.Parse(file.Name, []byte(file.Text)).Outline().Blocks {
			if b.Schema == schema.Policy {
				return lang.Range{File: file, Start: b.Kind.At.Start, End: b.Kind.At.End}
			}
		}
	}
	return lang.Range{File: base.Files[0]}
}

// References returns the places in the policy's own files that name what the cursor is on.
// For a permission, they include the wildcards that match it.
func (c Cursor) References(withDeclarations bool) []lang.Range {
	place := c.place()
	uses := c.uses(place)
	if len(uses) == 0 {
		return c.mentions(place, withDeclarations)
	}
	var found []lang.Range
	for _, use := range c.Policy.Uses {
		isSame := slices.ContainsFunc(uses, func(u xref.Use) bool { return u.Symbol == use.Symbol })
		if isSame && (withDeclarations || !use.Declares) {
			found = append(found, use.At)
		}
	}
	if uses[0].Kind == xref.Role {
		found = append(found, c.stringsFor(schema.RoleName, uses[0].Name)...)
	}
	return sortedRanges(found)
}

// mentions returns the places that name a permission, or a role of no particular realm.
func (c Cursor) mentions(place syntax.Place, withDeclarations bool) []lang.Range {
	name := place.Word.Text
	isString := place.Part == syntax.TermWord && place.Term.Kind == syntax.String
	isDeclaration := place.Part == syntax.BlockLabel && place.Block.Schema == schema.PermissionBlock
	var found []lang.Range
	switch {
	case isDeclaration || isString && c.holdsPermissions(place):
		found = c.stringsFor(schema.Permission, name)
		if withDeclarations {
			found = append(found, c.Policy.Compiled.Declared[bundle.Permission(name)])
		}
	case c.holds(place) == schema.RoleName:
		found = c.stringsFor(schema.RoleName, name)
		for _, use := range c.Policy.Uses {
			if use.Kind == xref.Role && use.Name == name && (withDeclarations || !use.Declares) {
				found = append(found, use.At)
			}
		}
	}
	return sortedRanges(found)
}

// stringsFor returns the strings that stand for a permission or a role's name. It leaves out
// role names that belong to one realm, as the compiler's record has those.
func (c Cursor) stringsFor(content schema.Content, name string) []lang.Range {
	matches := map[string]bool{name: true}
	standsFor := func(written string) bool {
		if _, known := matches[written]; !known && content == schema.Permission && schema.IsWildcard(written) {
			matches[written] = c.catalog().Match(written).Has(bundle.Permission(name))
		}
		return matches[written]
	}
	var found []lang.Range
	for _, source := range c.Policy.Sources {
		for word := range source.Outline.Strings {
			if !standsFor(word.Text) {
				continue
			}
			there := Cursor{c.Policy, source, word.At.Start}
			holds := there.holds(there.place())
			if (holds == content || holds == schema.Anything) && len(there.usesFrom(word.Whole.Start)) == 0 {
				found = append(found, source.Range(word.Whole))
			}
		}
	}
	return found
}
