package compile

import (
	"cmp"
	"fmt"
	"maps"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/suggest"
	"github.com/realmc/realmc/internal/text"
	"github.com/realmc/realmc/lang"
)

// wildcards expands patterns against one catalog, and remembers the results.
type wildcards struct {
	catalog bundle.Catalog
	matches map[string]bundle.Set
}

func (w *wildcards) match(pattern string) bundle.Set {
	matches, ok := w.matches[pattern]
	if !ok {
		matches = w.catalog.Match(pattern)
		w.matches[pattern] = matches
	}
	return matches
}

// noMatch reports a wildcard that matches nothing, with the likeliest reason.
func (ev *evaluator) noMatch(pattern lang.Name) {
	summary := fmt.Sprintf("%q matches no permission", pattern.Text)
	detail := "A wildcard matches catalog names in current use. Declare a local tool's permissions with permission blocks."
	if len(ev.problems) >= maxHints {
		ev.fail(pattern.At, summary, detail)
		return
	}
	catalog := ev.wildcards.catalog
	asIfCurrent := bundle.Catalog{Permissions: map[bundle.Permission]bundle.Entry{}}
	tools := map[string]bool{}
	for p, entry := range catalog.Permissions {
		asIfCurrent.Permissions[p] = bundle.Entry{Status: bundle.StatusCurrent}
		if prefix, _, _ := strings.Cut(string(p), "."); entry.Status == bundle.StatusCurrent {
			tools[prefix+".*"] = true
		}
	}
	if others := asIfCurrent.Match(pattern.Text); len(others) > 0 {
		detail = fmt.Sprintf("A wildcard matches only names in current use in %s, which leaves out %s. Name those in full if you need them.",
			cmp.Or(catalog.Release, "sakai:25"), text.Some(others, 3))
	} else if near, ok := suggest.Nearest(pattern.Text, maps.Keys(tools)); ok {
		detail = fmt.Sprintf("Did you mean %q?", near)
	}
	ev.fail(pattern.At, summary, detail)
}
