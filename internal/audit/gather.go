package audit

import (
	"cmp"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/lists"
)

// An occurrence is a verdict in one realm.
type occurrence struct {
	realm *realm
	*verdict
}

// gather returns the occurrences of each item, in the order of their realms' ids.
func (a *auditor) gather() [][]occurrence {
	var all [][]occurrence
	places := map[itemKey]int{}
	for _, c := range a.cases {
		for _, v := range c.verdicts {
			i, known := places[v.key()]
			if !known {
				i = len(all)
				places[v.key()] = i
				all = append(all, nil)
			}
			for _, r := range c.realms {
				all[i] = append(all[i], occurrence{r, v})
			}
		}
	}
	for _, found := range all {
		slices.SortFunc(found, func(x, y occurrence) int { return cmp.Compare(x.realm.id, y.realm.id) })
	}
	return all
}

// item returns the item of some occurrences that have one key.
func (a *auditor) item(found []occurrence) *Item {
	item := &Item{
		Finding:      found[0].Finding,
		Permissions:  found[0].permissions,
		AccountTypes: found[0].accountTypes,
		Realms:       make([]bundle.RealmID, len(found)),
		Sites:        make([]bundle.SiteID, len(found)),
	}
	for i, in := range found {
		item.Realms[i] = in.realm.id
		if in.realm.site != nil {
			item.Sites[i] = in.realm.site.id
		}
		for _, cause := range in.causes {
			if cause.slot == policySlot {
				item.GivenBy = lists.AppendNew(item.GivenBy, cause.realm)
			}
		}
	}
	slices.Sort(item.GivenBy)
	item.Message = item.message(len(found))
	if item.IsViolation() {
		a.countPeople(item, found)
	}
	return item
}

// audiences is in the order of the report. People who could not be counted may be many.
var audiences = []Audience{Anyone, EveryAccount, Uncounted, Members}

// worseFirst sorts too much access before too little, and then by the number of people reached.
func worseFirst(x, y *Item) int {
	withheld := func(item *Item) int {
		if item.GivesTooMuch() {
			return 0
		}
		return 1
	}
	people := func(item *Item) int { return *cmp.Or(item.People, new(0)) }
	return cmp.Or(
		cmp.Compare(withheld(x), withheld(y)),
		cmp.Compare(slices.Index(audiences, x.Audience), slices.Index(audiences, y.Audience)),
		cmp.Compare(people(y), people(x)),
		widerFirst(x, y),
	)
}

// widerFirst keeps the items of one heading together, and puts those in more realms first.
func widerFirst(x, y *Item) int {
	return cmp.Or(
		cmp.Compare(ranks[x.Kind], ranks[y.Kind]),
		cmp.Compare(x.Name, y.Name),
		cmp.Compare(len(y.Realms), len(x.Realms)),
		cmp.Compare(x.Message, y.Message),
		slices.Compare(x.Realms, y.Realms),
	)
}

// ranks is the order of the headings. Kinds of one rank share a heading.
var ranks = map[Kind]int{
	Cannot:      1,
	Can:         1,
	Lint:        2,
	NotRevoked:  3,
	NotGranted:  3,
	Added:       4,
	Removed:     4,
	MissingRole: 5,
	ExtraRole:   6,
	HeldRole:    7,
	OwnMembers:  8,
}
