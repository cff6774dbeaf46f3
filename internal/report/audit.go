package report

import (
	"slices"

	"github.com/fatih/color"

	"github.com/realmc/realmc/internal/audit"
	"github.com/realmc/realmc/internal/text"
)

// How much of an audit the text shows, unless it is asked for in full.
const maxAuditItems, maxAuditSites = 100, 3

// Audit writes the outcome of an audit. JSON and CSV always have every site.
func (p *Printer) Audit(format Format, r *audit.Report, full bool) {
	switch format {
	case JSON:
		p.json(struct {
			Format int `json:"format"`
			*audit.Report
		}{jsonFormat, r})
	case CSV:
		p.csv(func(yield func([]string) bool) {
			ok := yield([]string{"site", "realm", "of", "site_type", "kind", "name", "role", "permission", "detail"})
			for _, item := range slices.Concat(r.Violations, r.Drift) {
				for i := 0; ok && i < len(item.Realms); i++ {
					ok = yield([]string{
						string(item.Sites[i]), string(item.Realms[i]), item.Of, string(item.SiteType),
						string(item.Kind), item.Name, string(item.Role), string(item.Permission), item.Detail,
					})
				}
			}
		})
	default:
		p.auditItems(r.Violations, full)
		p.auditItems(r.Drift, full)
		for _, note := range r.Notes {
			p.Notice(note)
		}
		p.line(bold(text.And([]string{text.Count(r.Sites, "site"), text.Count(r.Groups, "group"), text.Count(r.Workspaces, "workspace")}) +
			": " + text.Count(len(r.Violations), "violation") + ", " + text.Count(len(r.Drift), "kind") + " of drift"))
	}
}

func auditHeading(item *audit.Item) span {
	switch item.Kind {
	case audit.Can, audit.Cannot:
		return tinted("Breaks the assert \""+item.Name+"\"", color.FgRed, color.Bold)
	case audit.Lint:
		return tinted("Breaks the rule "+item.Name, color.FgYellow, color.Bold)
	case audit.MissingRole:
		return bold("Missing roles")
	case audit.ExtraRole:
		return bold("Roles that the template lacks")
	default:
		return bold("Drift from the templates")
	}
}

func (p *Printer) auditItems(items []*audit.Item, full bool) {
	for len(items) > 0 {
		heading := auditHeading(items[0])
		n := slices.IndexFunc(items, func(item *audit.Item) bool { return auditHeading(item).text != heading.text })
		if n < 0 {
			n = len(items)
		}
		p.line(heading)
		for i, item := range items[:n] {
			if i == maxAuditItems && !full {
				p.Linef("  … and %d more; --full lists them", n-i)
				break
			}
			p.line(plain("  " + item.Message))
			sites := slices.Compact(slices.Clone(item.Sites))
			if full {
				p.paragraph("      ", text.Join(sites, ", "))
			} else {
				p.line(faint("      " + text.Some(sites, maxAuditSites)))
			}
		}
		p.line()
		items = items[n:]
	}
}
