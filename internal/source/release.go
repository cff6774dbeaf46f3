package source

import (
	"fmt"
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/policies"
)

// ReleaseUse says when a command's result depends on the release of a source that has only rows.
// With the zero value, the user is told of an inferred release only if it is Sakai 2, or differs from another source's.
type ReleaseUse struct {
	// Shown is true if the result always depends on the release.
	Shown bool
	// Asked is a permission, or a pattern, that the command is about.
	Asked string
	// Default is used instead of the inferred release, unless only one of the two is Sakai 2.
	Default bundle.Release
}

// choose returns the release for some permission names, and whether it is inferred from them.
func (u ReleaseUse) choose(names bundle.Set) (release bundle.Release, isInferred bool) {
	inferred := inferRelease(names)
	// Sakai 2 decides access differently, so Default must not turn its rows into a later release's, or the reverse.
	if u.Default != "" && u.Default.Legacy() == inferred.Legacy() {
		return u.Default, false
	}
	return inferred, true
}

// noteOpened records a source in the Usage. It tells the user of each inferred release
// once, and only when the release matters to the result.
func (o Opener) noteOpened(s *Source) {
	u := o.Usage
	u.record(s)
	catalog := s.Bundle.Catalog
	if u == nil || catalog.Release == "" {
		return
	}
	if u.releaseNotes == nil {
		u.releaseNotes = map[bundle.Release]string{}
	}
	_, hasNote := u.releaseNotes[catalog.Release]
	if s.releaseInferred && !hasNote {
		const note = "%s seems to be %s, based on its permission names; use --catalog to name another release"
		u.releaseNotes[catalog.Release] = fmt.Sprintf(note, s.Name, catalog.Release)
	}
	u.releases = lists.AppendNew(u.releases, catalog.Release)
	releasesDiffer := len(u.releases) > 1
	matters := o.Release.Shown || releasesDiffer || catalog.Release.Legacy() ||
		dependsOnRelease(catalog, o.Release.Asked)
	if !matters {
		return
	}
	for _, release := range slices.Sorted(maps.Keys(u.releaseNotes)) {
		if note := u.releaseNotes[release]; note != "" {
			o.Notify(note)
			u.releaseNotes[release] = ""
		}
	}
}

// dependsOnRelease reports whether a pattern matches nothing in the catalog, or other names than in the latest release.
func dependsOnRelease(catalog bundle.Catalog, pattern string) bool {
	if pattern == "" {
		return false
	}
	latest, _ := policies.Catalog(policies.Latest())
	matches := catalog.Match(pattern)
	return len(matches) == 0 || !slices.Equal(matches, latest.Match(pattern))
}

func later(a, b bundle.Release) bundle.Release {
	releases := policies.Releases()
	return releases[max(slices.Index(releases, a), slices.Index(releases, b))]
}

// freshInstall returns a release's catalog, and the permissions that it grants when it is installed.
// For a release that has no stock realms, those are all of its permissions.
func freshInstall(release bundle.Release) (bundle.Catalog, bundle.Set) {
	stock, err := policies.Stock(release)
	if err == nil {
		return stock.Catalog, stock.Granted()
	}
	catalog, _ := policies.Catalog(release) // every release has one
	return catalog, catalog.Match("*")
}

// Tools that were added to Sakai 2 may use names that later releases ship. An installation
// that has fewer such names than fewAddOns can still be Sakai 2.
const fewAddOns = 20

// inferRelease returns the release that some permission names most likely come from.
//
// An upgrade keeps retired names, and adds only some of the grants of a fresh install. So for a whole
// installation, the answer is the earliest release that is late enough for all the names.
// For a part of an installation, such as one template in a spreadsheet, the answer is the
// release with the fewest names that do not fit. If several have as few, the latest wins.
func inferRelease(names bundle.Set) bundle.Release {
	releases := policies.Releases()
	tooNew := map[bundle.Release]int{}  // names that only a later release has
	misfits := map[bundle.Release]int{} // names that are too new or retired
	isWhole := false
	for _, release := range releases {
		catalog, granted := freshInstall(release)
		for _, p := range names {
			switch catalog.Permissions[p].Status {
			case bundle.StatusFuture:
				tooNew[release]++
				misfits[release]++
			case bundle.StatusRetired:
				misfits[release]++
			default:
			}
		}
		// A whole installation has at least three quarters of the names that some release grants.
		if 4*len(granted.Intersect(names)) >= 3*len(granted) {
			isWhole = true
		}
	}
	best := policies.Latest()
	for _, release := range slices.Backward(releases) {
		if misfits[release] < misfits[best] {
			best = release
		}
	}
	isSakai2 := best.Legacy() && tooNew[best] < fewAddOns
	if !isWhole || isSakai2 {
		return best
	}
	isLateEnough := func(release bundle.Release) bool { return !release.Legacy() && tooNew[release] == 0 }
	return releases[slices.IndexFunc(releases, isLateEnough)]
}
