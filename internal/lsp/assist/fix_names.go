package assist

import (
	"fmt"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/dictionary"
	"github.com/realmc/realmc/internal/hcledit"
	"github.com/realmc/realmc/internal/lsp/workspace"
	"github.com/realmc/realmc/internal/schema"
	"github.com/realmc/realmc/internal/suggest"
	"github.com/realmc/realmc/internal/syntax"
	"github.com/realmc/realmc/internal/text"
	"github.com/realmc/realmc/lang"
)

// nearestNames offers, for each word of a diagnostic that is not valid in its place, the nearest one that is.
func (c Cursor) nearestNames(d workspace.Diagnostic) []idea {
	var ideas []idea
	offer := func(name string, edit lang.Edit) {
		ideas = append(ideas, idea{title: fmt.Sprintf("Change to %q", name), ways: [][]lang.Edit{{edit}}})
	}
	for _, id := range c.suppressedRules(d.At) {
		if near, ok := nearest(c.textOf(id), ruleChoices()); ok {
			offer(near, hcledit.Replace(c.Source.File, id, near))
		}
	}
	for _, place := range c.wordsIn(d.At) {
		// By its letters sakai:24 is nearest to sakai:2.4, which is twenty years older.
		if strings.HasPrefix(place.Word.Text, "sakai:") && d.Code == workspace.CompileCode {
			for _, release := range c.choices(place) {
				offer(release.Name, respell(c.Source.File, place, release.Name))
			}
			continue
		}
		if near, ok := c.nearestAt(place); ok {
			offer(near, respell(c.Source.File, place, near))
		}
	}
	if place := c.place(); place.Part == syntax.TermWord && place.Term.Kind == syntax.Reference {
		if name := c.textOf(place.Term.At); c.holdsPermissions(place) && c.isPermission(name) {
			offer(name, hcledit.Replace(c.Source.File, place.Term.At, hcledit.Quote(name)))
		}
	}
	return ideas
}

// wordsIn returns the words of the term or the header that a range starts with, as far as they
// lie in the range. A site's type counts as a part of its header.
func (c Cursor) wordsIn(at lang.Range) []syntax.Place {
	first := c.place()
	var words []syntax.Word
	switch first.Part {
	case syntax.TermWord:
		words = first.Term.Words
	case syntax.BlockKind:
		words = append([]syntax.Word{first.Block.Kind}, first.Block.Labels...)
	case syntax.BlockLabel, syntax.AttributeName:
		words = []syntax.Word{first.Word}
	case syntax.NoWord:
	}
	words = slices.DeleteFunc(slices.Clone(words), func(w syntax.Word) bool {
		return w.At.Start < at.Start || w.At.End > at.End
	})
	siteType := first.Block.Attribute("type")
	if first.Part == syntax.BlockKind && siteType != nil && len(siteType.Terms) > 0 {
		words = append(words, siteType.Terms[0].Words...)
	}
	var places []syntax.Place
	for _, word := range words {
		if word.At.Start < word.At.End {
			places = append(places, c.Source.Outline.PlaceAt(word.At.End))
		}
	}
	return places
}

func (c Cursor) nearestAt(place syntax.Place) (string, bool) {
	name := place.Word.Text
	isString := place.Part == syntax.TermWord && place.Term.Kind == syntax.String
	if !isString || !c.holdsPermissions(place) || schema.IsWildcard(name) {
		return nearest(name, c.choices(place))
	}
	p := bundle.Permission(name)
	if len(c.catalog().Permissions[p].ReplacedBy) > 0 {
		return "", false // see replacements
	}
	near, ok := dictionary.Nearest(c.catalog(), p)
	return string(near), ok && near != p
}

// nearest is false if the name is among the choices.
func nearest(name string, choices []Choice) (string, bool) {
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = choice.Name
	}
	if slices.Contains(names, name) {
		return "", false
	}
	return suggest.Nearest(name, slices.Values(names))
}

// suppressedRules returns the rule ids in a comment.
func (c Cursor) suppressedRules(comment lang.Range) []syntax.Span {
	if !slices.Contains(c.Source.File.Comments, comment) {
		return nil
	}
	var ids []syntax.Span
	for offset := comment.Start; offset < comment.End; offset++ {
		if id, ok := ruleAround(comment, offset); ok && id.Start < id.End {
			ids = append(ids, id)
			offset = id.End
		}
	}
	return ids
}

// replacements offers what took over from a retired name, and to remove the name.
func (c Cursor) replacements(d workspace.Diagnostic) []idea {
	place := c.place()
	if d.Code != "retired-permission" || place.Part != syntax.TermWord || place.Term.Kind != syntax.String {
		return nil
	}
	replaceWith := func(names bundle.Set) idea {
		quoted := make([]string, len(names))
		for i, name := range names {
			quoted[i] = hcledit.Quote(name)
		}
		items := strings.Join(quoted, ", ")
		// A nested list counts as one argument of a function.
		ways := [][]lang.Edit{
			{hcledit.Replace(c.Source.File, place.Term.At, items)},
			{hcledit.Replace(c.Source.File, place.Term.At, "["+items+"]")},
		}
		return idea{title: "Replace with " + text.And(names), ways: ways}
	}
	var ideas []idea
	successors := c.successors(bundle.Permission(place.Word.Text))
	for _, p := range successors {
		ideas = append(ideas, replaceWith(bundle.Set{p}))
	}
	if len(successors) > 1 {
		ideas = append(ideas, replaceWith(successors))
	}
	if place.Term.InList && place.Block.Schema != schema.Assert {
		removal := hcledit.RemoveItem(c.Source.Range(place.Term.At))
		ideas = append(ideas, idea{title: "Remove " + place.Word.Text, ways: [][]lang.Edit{removal}})
	}
	return ideas
}

// successors returns the names in use that took over from a name, perhaps through others that are retired too.
func (c Cursor) successors(retired bundle.Permission) bundle.Set {
	all := bundle.Set{retired}
	for size := 0; size < len(all); {
		size = len(all)
		for _, p := range all {
			all = all.Union(c.catalog().Permissions[p].ReplacedBy)
		}
	}
	return slices.DeleteFunc(slices.Clone(all), func(p bundle.Permission) bool { return !c.catalog().InUse(p) })
}
