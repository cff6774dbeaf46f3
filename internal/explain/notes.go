package explain

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/dictionary"
	"github.com/realmc/realmc/internal/suggest"
	"github.com/realmc/realmc/internal/text"
	"github.com/realmc/realmc/policies"
)

func (a *Answer) note(format string, args ...any) {
	a.Notes = append(a.Notes, strings.TrimSpace(fmt.Sprintf(format, args...)))
}

// addNotes says what the answer leaves out, and where a "yes" is not enough to use the permission.
func (a *Answer) addNotes(b *bundle.Bundle) {
	a.Notes = append(a.Notes, a.records.Gaps...)
	a.noteCatalog(b.Catalog)
	a.Notes = append(a.Notes, toolNotes(b.Catalog, bundle.Set{a.Question.Permission})...)
	a.noteUnknownRealms(b)
	a.noteItem(b)
	if a.Allowed {
		a.noteNeeds(b)
	}
}

func (a *Answer) noteCatalog(catalog bundle.Catalog) {
	p := a.Question.Permission
	entry, known := catalog.Permissions[p]
	switch {
	case !known:
		a.note("%s is not in the catalog: unless a local tool checks it, it does nothing", p)
	case !catalog.InUse(p):
		a.note("No tool of %s checks %s, so it gives no power", catalog.Release, p)
	case entry.Declared:
		builtIn, _ := policies.Catalog(catalog.Release)
		if usual := builtIn.Permissions[p].Access; !entry.Access.AtLeast(usual) {
			a.note("The policy rates %s as %s access; the built-in catalog rates it as %s", p, entry.Access, usual)
		}
	}
}

// noteUnknownRealms names what the source does not hold, and the answer therefore assumes.
func (a *Answer) noteUnknownRealms(b *bundle.Bundle) {
	q := a.Question
	site, held := b.Realms[q.Site.Realm()]
	group := b.Realms[q.Site.GroupRealm(q.Group)]
	switch {
	case a.Allowed && q.Group != "" && q.User != "" && q.Role == "" && group.Members == nil:
		a.note("The source does not state the group's members, so %s is assumed to be a member", q.User)
	case q.Site != "" && !held && a.records.Complete:
		const format = "The site has no realm %s, so it was probably deleted for good, and left other realms behind"
		a.note(format, q.Site.Realm())
	case a.Allowed || q.Site == "":
	case !held:
		a.note("The source does not hold %s, which may give more", q.Site.Realm())
	case q.User != "" && q.Role == "" && site.Members == nil:
		a.note("The source does not state the site's members: use --role to name the role of %s", q.User)
	}
	if a.Allowed || q.Place != bundle.InGroup {
		return
	}
	// Sakai's other tools differ in whether they ask the helper and the account about a group.
	anywhere := bundle.Question{
		Permission: q.Permission,
		Role:       q.Role,
		User:       q.User,
		UserType:   q.UserType,
		Anonymous:  q.Anonymous,
		AnySite:    true,
	}
	if d, err := b.Decide(anywhere); err == nil && d.Allowed {
		const format = "%s gives it outside groups, and is not counted for an item that is limited to a group"
		a.note(format, d.Grants[0].Realm)
	}
}

// noteItem points out a folder or page that may be misspelled.
func (a *Answer) noteItem(b *bundle.Bundle) {
	q := a.Question
	pages := b.Sites[q.Site].WikiPages
	if _, limited := pages[q.Page]; q.Page != "" && !limited {
		a.note("The source states no limits for the page %q. %s", q.Page, suggest.Hint(q.Page, maps.Keys(pages)))
	}
	if _, own := b.Realms[q.Site.FolderRealm(q.Folder)]; q.Folder == "" || own || q.AnySite {
		return
	}
	var folders []string
	for id := range b.Realms {
		if site, path, ok := id.Folder(); ok && site == q.Site {
			folders = append(folders, path)
		}
	}
	if near, ok := suggest.Nearest(q.Folder, slices.Values(folders)); ok {
		a.note("The folder %q has no realm of its own. Did you mean %q?", q.Folder, near)
	} else {
		a.note("The folder %q has no realm of its own", q.Folder)
	}
}

// noteNeeds names what else the person must have to use the permission, and lacks.
func (a *Answer) noteNeeds(b *bundle.Bundle) {
	q := a.Question
	lacks := func(q bundle.Question, p bundle.Permission) bool {
		q.Permission = p
		d, err := b.Decide(q)
		return err == nil && !d.Allowed
	}
	if q.Place == bundle.OnAccount {
		inSites := q
		inSites.Place = bundle.InSite
		inSites.AnySite = true
		if lacks(inSites, q.Permission) {
			const format = "This is of no use in a site: the tool that checks %s does not consult the account's realms"
			a.note(format, q.Permission)
		}
	}
	if q.AnySite {
		return // the site's own realm may give what is needed
	}
	has := func(p bundle.Permission) bool { return !lacks(q, p) }
	var missing, missingChoice []bundle.Permission
	for _, need := range dictionary.Needs(b.Catalog, q.Permission) {
		switch {
		case slices.ContainsFunc(need, has):
		case len(need) == 1:
			missing = append(missing, need[0])
		default:
			missingChoice = need
		}
	}
	// A file has an address of its own, which works without entering the site.
	if q.Folder == "" && (q.Place == bundle.InSite || q.Group != "") {
		visit := q
		visit.Permission = bundle.SiteVisit
		visit.Place = bundle.InSite
		visit.Group = ""
		if entering, err := b.Decide(visit); err == nil && !entering.Allowed {
			missing = append(missing, entering.Checked)
		}
	}
	if len(missing) > 0 {
		a.note("Using it also requires %s, which this person lacks", text.And(missing))
	}
	if len(missingChoice) > 0 {
		a.note("Using it also requires %s, which this person lacks", text.Or(missingChoice))
	}
}
