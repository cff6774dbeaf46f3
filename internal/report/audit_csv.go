package report

import (
	"slices"
	"strconv"

	"github.com/realmc/realmc/internal/audit"
	"github.com/realmc/realmc/internal/text"
)

// auditCSV writes a record for each finding in each realm. New columns go at the end.
func (p *Printer) auditCSV(r *audit.Report) {
	p.csv(func(yield func([]string) bool) {
		header := []string{
			"site", "realm", "of", "site_type", "kind", "name", "role", "permission", "detail",
			"site_title", "audience", "people", "permissions",
		}
		if !yield(header) {
			return
		}
		for _, item := range slices.Concat(r.Violations, r.Drift) {
			for i := range item.Realms {
				if !yield(auditRecord(r, item, i)) {
					return
				}
			}
		}
	})
}

// auditRecord returns the record for realm i of an item.
func auditRecord(r *audit.Report, item *audit.Item, i int) []string {
	people := ""
	if item.PeopleByRealm != nil {
		people = strconv.Itoa(item.PeopleByRealm[i])
	}
	return []string{
		string(item.Sites[i]),
		string(item.Realms[i]),
		string(item.Of),
		string(item.SiteType),
		string(item.Kind),
		item.Name,
		string(item.Role),
		string(item.Permission),
		item.Detail,
		r.Titles[item.Sites[i]],
		string(item.Audience),
		people,
		text.Join(item.Permissions, " "),
	}
}
