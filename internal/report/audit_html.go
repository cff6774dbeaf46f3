package report

import (
	"cmp"
	_ "embed" // for the page's parts
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/audit"
	"github.com/realmc/realmc/internal/text"
)

var (
	//go:embed html/audit.html
	auditPage string
	//go:embed html/audit.css
	auditStyle string
	//go:embed html/audit.js
	auditScript string
)

// maxPageRealms is how many realms the page lists for one finding without --full.
const maxPageRealms = 500

// auditDate is the layout of an audit's time in the page and in the workbook.
const auditDate = "2006-01-02 15:04 MST"

// A pageFinding is an item as the page shows it.
type pageFinding struct {
	*audit.Item
	// Listed has the realms with the most people first. Unlisted counts the rest.
	Listed   []pageRealm
	Unlisted int
}

type pageRealm struct {
	ID bundle.RealmID
	// Name is the title of the site, or the login of the account.
	Name   string
	People int
}

// Examples names a few of the finding's sites or accounts, for when its list is closed.
func (f pageFinding) Examples() string {
	var names []string
	for _, realm := range f.Listed {
		name := cmp.Or(realm.Name, string(realm.ID))
		if slices.Contains(names, name) {
			continue
		}
		if len(names) == maxAuditSites {
			return text.Join(names, "; ") + "; …"
		}
		names = append(names, name)
	}
	return text.Join(names, "; ")
}

// auditPageData is what html/audit.html is filled with.
type auditPageData struct {
	pageAssets
	Report     *audit.Report
	Date       string
	Violations []pageFinding
	Drift      [][]pageFinding // grouped by heading
}

func (p *Printer) auditHTML(r *audit.Report, full bool) {
	var drift [][]pageFinding
	for _, group := range byHeading(r.Drift) {
		drift = append(drift, pageFindings(r, group, full))
	}
	p.page("audit", auditPage, auditPageData{
		pageAssets: newPageAssets(auditStyle, auditScript),
		Report:     r,
		Date:       r.Date.Format(auditDate),
		Violations: pageFindings(r, r.Violations, full),
		Drift:      drift,
	})
}

func pageFindings(r *audit.Report, items []*audit.Item, full bool) []pageFinding {
	var findings []pageFinding
	for _, item := range items {
		realms := make([]pageRealm, len(item.Realms))
		for i, id := range item.Realms {
			realms[i] = pageRealm{ID: id, Name: realmName(r, item, i)}
			if item.PeopleByRealm != nil {
				realms[i].People = item.PeopleByRealm[i]
			}
		}
		slices.SortStableFunc(realms, func(x, y pageRealm) int { return cmp.Compare(y.People, x.People) })
		if !full && len(realms) > maxPageRealms {
			realms = slices.Clone(realms[:maxPageRealms])
		}
		findings = append(findings, pageFinding{Item: item, Listed: realms, Unlisted: len(item.Realms) - len(realms)})
	}
	return findings
}

// realmName returns the title of a realm's site, or the login of its account.
func realmName(r *audit.Report, item *audit.Item, i int) string {
	return cmp.Or(r.Titles[item.Sites[i]], string(r.Logins[item.Realms[i]]))
}
