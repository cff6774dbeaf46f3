package existing_test

import (
	"slices"
	"testing"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/existing"
)

type (
	selector = bundle.SiteSelector
	terms    = map[string][]string
)

var sites = []existing.Site{
	{ID: "CHEM_1", Type: "course", Created: "2024-08-01 09:00:00", Properties: map[string]string{"term": "FA"}},
	{ID: "chem-2", Type: "Course", Created: "2025-01-01 00:00:00", Properties: map[string]string{"term": "SP"}},
	{ID: "a*b", Type: "project", Created: "2024-12-31 23:59:59"},
	{ID: "a.b"},
}

var selections = []struct {
	selector      selector
	folded, exact []bundle.SiteID
}{
	{selector{Types: []bundle.Type{"course"}}, []bundle.SiteID{"CHEM_1", "chem-2"}, []bundle.SiteID{"CHEM_1"}},
	{selector{Types: []bundle.Type{""}}, []bundle.SiteID{"a.b"}, []bundle.SiteID{"a.b"}},
	{selector{IDs: []string{"CHEM?*"}}, []bundle.SiteID{"CHEM_1", "chem-2"}, []bundle.SiteID{"CHEM_1"}},
	{selector{IDs: []string{"chem_*"}}, []bundle.SiteID{"CHEM_1"}, nil},
	{selector{IDs: []string{`a\*b`}}, []bundle.SiteID{"a*b"}, []bundle.SiteID{"a*b"}},
	{selector{IDs: []string{"*"}, ExceptIDs: []string{"a*", "chem_1"}},
		[]bundle.SiteID{"chem-2"}, []bundle.SiteID{"CHEM_1", "chem-2"}},
	{selector{Properties: terms{"term": {"fa", "SP"}}}, []bundle.SiteID{"CHEM_1", "chem-2"}, []bundle.SiteID{"chem-2"}},
	{selector{CreatedBefore: "2025-01-01"}, []bundle.SiteID{"CHEM_1", "a*b"}, []bundle.SiteID{"CHEM_1", "a*b"}},
	{selector{CreatedAfter: "2025-01-01"}, []bundle.SiteID{"chem-2"}, []bundle.SiteID{"chem-2"}},
	{selector{Types: []bundle.Type{"project"}, Properties: terms{"term": {"FA"}}}, nil, nil},
}

func selected(s selector, exact bool) []bundle.SiteID {
	var ids []bundle.SiteID
	for _, site := range sites {
		if existing.NewMatcher(s, exact).Selects(site) {
			ids = append(ids, site.ID)
		}
	}
	return ids
}

func TestEverySelectorMustMatch(t *testing.T) {
	for _, c := range selections {
		if got := selected(c.selector, false); !slices.Equal(got, c.folded) {
			t.Errorf("%s: got %v, want %v", existing.Describe(c.selector), got, c.folded)
		}
		if got := selected(c.selector, true); !slices.Equal(got, c.exact) {
			t.Errorf("%s, exactly: got %v, want %v", existing.Describe(c.selector), got, c.exact)
		}
	}
}

func TestASelectorCoversOnlyWhatItSelects(t *testing.T) {
	for _, wide := range selections {
		if !existing.Covers(wide.selector, wide.selector) {
			t.Errorf("%s does not cover itself", existing.Describe(wide.selector))
		}
		for _, narrow := range selections {
			outside := func(id bundle.SiteID) bool { return !slices.Contains(wide.folded, id) }
			if existing.Covers(wide.selector, narrow.selector) && slices.ContainsFunc(narrow.folded, outside) {
				t.Errorf("%s covers %s", existing.Describe(wide.selector), existing.Describe(narrow.selector))
			}
		}
	}
}

func TestItemsThatMatchNothingAreNamed(t *testing.T) {
	s := selector{
		Types:      []bundle.Type{"course", "corse"},
		IDs:        []string{"CHEM*", "BIO*"},
		Properties: terms{"term": {"FA", "SU"}},
	}
	want := []string{`the type "corse"`, `the id "BIO*"`, `term "SU"`}
	census := existing.NewCensus([]selector{s}, false)
	for _, site := range sites {
		census.Add(site)
	}
	if got := census.Unmatched(s); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
