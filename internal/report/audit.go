package report

import (
	"github.com/fatih/color"

	"github.com/realmc/realmc/internal/audit"
	"github.com/realmc/realmc/internal/text"
)

// AuditFormats are the formats of an audit. [Printer.Remedy] writes HCL, and [Printer.Audit] the others.
var AuditFormats = []Format{Text, JSON, CSV, HTML, XLSX, HCL}

// How much of an audit the text shows without --full.
const (
	maxAuditItems = 100
	maxAuditSites = 3
)

// Audit writes the outcome of an audit. JSON, CSV and XLSX always have every realm.
func (p *Printer) Audit(format Format, r *audit.Report, full bool) {
	switch format {
	case JSON:
		p.json(struct {
			Format int `json:"format"`
			*audit.Report
		}{jsonFormat, r})
	case CSV:
		p.auditCSV(r)
	case HTML:
		p.auditHTML(r, full)
	case XLSX:
		p.keep(p.auditXLSX(r))
	default:
		p.auditItems(r, r.Violations, full)
		p.auditItems(r, r.Drift, full)
		for _, note := range r.Notes {
			p.Notice(note)
		}
		p.line(bold(r.Summary()))
	}
}

// byHeading groups the items that have the same heading. The groups are in the order of their first items.
func byHeading(items []*audit.Item) [][]*audit.Item {
	var groups [][]*audit.Item
	indexOf := map[string]int{}
	for _, item := range items {
		heading := item.Heading()
		i, known := indexOf[heading]
		if !known {
			i = len(groups)
			indexOf[heading] = i
			groups = append(groups, nil)
		}
		groups[i] = append(groups[i], item)
	}
	return groups
}

func auditHeading(item *audit.Item) span {
	switch item.Kind {
	case audit.Can, audit.Cannot:
		return tinted(item.Heading(), color.FgRed, color.Bold)
	case audit.Lint:
		return tinted(item.Heading(), color.FgYellow, color.Bold)
	default:
		return bold(item.Heading())
	}
}

func (p *Printer) auditItems(r *audit.Report, items []*audit.Item, full bool) {
	for _, group := range byHeading(items) {
		p.line(auditHeading(group[0]))
		for i, item := range group {
			if i == maxAuditItems && !full {
				p.Linef("  … and %d more; --full lists them", len(group)-i)
				break
			}
			p.auditItem(r, item, full)
		}
		p.line()
	}
}

func (p *Printer) auditItem(r *audit.Report, item *audit.Item, full bool) {
	const indent = "      "
	p.line(plain("  " + item.Message))
	if item.IsViolation() {
		reach := indent + "reaches " + item.Reach()
		if len(item.GivenBy) > 0 {
			reach += "; given by " + text.And(item.GivenBy)
		}
		p.line(plain(reach))
	}
	if full && item.Abridged() {
		p.paragraph(indent, "permissions: "+text.Join(item.Permissions, ", "))
	}
	places := r.Places(item)
	switch {
	case full && item.NamedBySite():
		p.paragraph(indent, text.Join(places, ", "))
	case full:
		for _, place := range places {
			p.line(plain(indent + place))
		}
	case item.NamedBySite():
		p.line(faint(indent + text.Some(places, maxAuditSites)))
	default:
		p.line(faint(indent + text.Some(places, 1)))
	}
}
