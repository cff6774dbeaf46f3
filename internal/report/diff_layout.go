package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/diff"
)

// The titles of the sections.
const (
	titleEverywhere = "Takes effect at once, in every site"
	titleExisting   = "Takes effect at once, in existing sites"
	titleWithdrawn  = "No longer stated for existing sites"
	titleSafeguards = "Safeguards: what lint, test and diff check"
	titleUnverified = "Members that only the new side has; they may not be new"
	titleAtOnce     = "Takes effect at once, in single sites and realms"
	titleNewOnly    = "New sites only; existing ones need --backfill"
	titleOutside    = "Site settings that are not in realms, and are not deployed"
	titleFollowsNow = "What follows at once, through groups, role names or implied permissions"
	titleFollowsNew = "What follows in new sites, through templates, groups or implied permissions"
	titleSample     = "In Sakai's sample site"
)

// titles is the order of sections that have the same risk: from the widest reach to the narrowest.
var titles = []string{
	titleEverywhere, titleSafeguards, titleUnverified, titleExisting, titleAtOnce, titleNewOnly,
	titleOutside, titleFollowsNow, titleFollowsNew, titleWithdrawn, titleSample,
}

// A layout sorts a report into sections.
type layout struct {
	report *diff.Report
	// full lists each permission of a role that comes or goes. What is of high risk is never folded.
	full     bool
	groupers map[string]*grouper
}

// layoutDiff returns the sections of a report: the highest risk first, then the
// widest reach, and the sample site last.
func layoutDiff(r *diff.Report, full bool) []diffSection {
	l := &layout{report: r, full: full, groupers: map[string]*grouper{}}
	for _, title := range titles {
		l.groupers[title] = &grouper{}
	}
	l.addChanges()
	l.addEffects()
	for _, s := range r.Safeguards {
		l.groupers[titleSafeguards].add(safeguardPlace(s), safeguardLine(s), s.Example)
	}

	var sections, sample []diffSection
	for _, title := range titles {
		blocks := l.groupers[title].blocks()
		firstLower := slices.IndexFunc(blocks, func(b *diffBlock) bool { return b.risk != diff.High })
		switch {
		case len(blocks) == 0:
		case title == titleSample:
			sample = append(sample, diffSection{title: title, blocks: blocks})
		case firstLower > 0:
			// The section is split, so that its blocks of lower risk do not come before another section's high risks.
			sections = append(sections,
				diffSection{title: title, blocks: blocks[:firstLower]},
				diffSection{title: title, blocks: blocks[firstLower:], continued: true})
		default:
			sections = append(sections, diffSection{title: title, blocks: blocks})
		}
	}
	if r.ExistingSites != nil {
		renameNewOnly(sections, "Templates: for new sites")
	}
	slices.SortStableFunc(sections, func(a, b diffSection) int {
		return compareRisks(a.risk(), b.risk())
	})
	return append(rejoin(sections), sample...)
}

// renameNewOnly replaces titleNewOnly, whose advice to use --backfill is wrong if the existing sites change too.
func renameNewOnly(sections []diffSection, title string) {
	for i := range sections {
		if sections[i].title == titleNewOnly {
			sections[i].title = title
		}
	}
}

// rejoin merges the two halves of a section again, if they have ended up next to each other.
func rejoin(sections []diffSection) []diffSection {
	var joined []diffSection
	for _, s := range sections {
		last := len(joined) - 1
		if last >= 0 && joined[last].title == s.title {
			joined[last].blocks = slices.Concat(joined[last].blocks, s.blocks)
		} else {
			joined = append(joined, s)
		}
	}
	return joined
}

// unitLength returns how many changes at the start of the list count as one for a reader.
// An added or removed role is one unit with its parts, which follow it in the list.
// So is an added or removed realm, if wholeRealms is true.
func unitLength(changes []diff.Change, wholeRealms bool) int {
	n := 1
	for n < len(changes) && isPartOf(changes[0], changes[n], wholeRealms) {
		n++
	}
	return n
}

func isPartOf(whole, c diff.Change, wholeRealms bool) bool {
	if c.Realm != whole.Realm || c.Sites != "" {
		return false
	}
	if whole.Kind == diff.KindRealm {
		return wholeRealms
	}
	addsOrRemovesRole := whole.Kind == diff.KindRole && whole.Op != diff.Rename
	standsAlone := c.Kind == diff.KindMember || c.Kind == diff.KindWikiLimit
	return addsOrRemovesRole && c.Role == whole.Role && !standsAlone
}

func (l *layout) addChanges() {
	outcomes := outcomesByChange(l.report)
	for i := 0; i < len(l.report.Changes); {
		c := l.report.Changes[i]
		n := unitLength(l.report.Changes[i:], c.Op == diff.Remove)
		line := changeLine(c)
		line.detail = cmp.Or(c.Warning, outcomes[i])
		l.addUnit(c, line, l.report.Changes[i+1:i+n])
		i += n
	}
}

// addUnit shows a change, and the parts of the role or realm that it adds or removes.
func (l *layout) addUnit(c diff.Change, line diffLine, parts []diff.Change) {
	if !l.full {
		parts = slices.DeleteFunc(slices.Clone(parts), func(part diff.Change) bool { return part.AsTemplate })
	}
	at := changePlace(c)
	removesParts := c.Op == diff.Remove && len(parts) > 0
	folds := !l.full && !c.AsTemplate && (removesParts || len(parts) > foldAbove)
	if folds {
		parts = foldChanges(&line, c, parts)
	}
	g := l.groupers[sectionOf(c)]
	if l.full || folds || !goesWithoutSaying(c, parts, l.report) {
		g.add(at, line, c.Example)
	}
	for _, part := range parts {
		partAt := diffPlace{where: at.where, role: part.Role, whole: at.whole}
		g.add(partAt, changeLine(part), part.Example)
	}
}

func changePlace(c diff.Change) diffPlace {
	at := diffPlace{where: string(c.Realm), role: c.Role}
	removesRealm := c.Kind == diff.KindRealm && c.Op == diff.Remove
	switch {
	case c.Realms != nil:
		at.where = c.Sites
	case c.Kind == diff.KindExistingSites:
		at.where = fmt.Sprintf("existing_sites %q: %s", c.ExistingSites, c.Sites)
	case c.Kind == diff.KindMember || c.Op == diff.Rename:
		at.role = "" // the line names the role
	case !c.AsTemplate && (c.Kind == diff.KindRole || removesRealm):
		at.whole = c.Op
	}
	return at
}

// goesWithoutSaying reports whether a line for the change would tell a reader nothing.
// The helper realm and folders only grant to role names, so a new role in them is no news.
func goesWithoutSaying(c diff.Change, parts []diff.Change, r *diff.Report) bool {
	kind := c.Realm.Kind()
	switch {
	case c.AsTemplate:
		return true
	case c.Op != diff.Add || c.Risk != diff.Low:
		return false
	case c.Kind == diff.KindRole:
		return len(parts) > 0 && (kind == bundle.KindFolder || c.Realm.Everywhere())
	}
	hasRole := func(other diff.Change) bool { return other.Realm == c.Realm && other.Kind == diff.KindRole }
	return c.Kind == diff.KindRealm && kind == bundle.KindFolder && slices.ContainsFunc(r.Changes, hasRole)
}

func sectionOf(c diff.Change) string {
	site, _ := c.Realm.Owner()
	switch {
	case c.Kind == diff.KindExistingSites && c.Op == diff.Modify:
		return titleWithdrawn
	case c.Sites != "":
		return titleExisting
	case site.Sample():
		return titleSample
	case c.Kind == diff.KindSiteType || c.Kind == diff.KindJoinerRole || c.Kind == diff.KindWikiLimit:
		return titleOutside
	case c.Reach == diff.NewOnly:
		return titleNewOnly
	case c.Realm.Everywhere() || c.Realm == bundle.AdminSite:
		return titleEverywhere
	}
	return titleAtOnce
}
