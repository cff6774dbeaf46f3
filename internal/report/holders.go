package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/explain"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// Holders writes the answer to "who".
func (p *Printer) Holders(format Format, h *explain.Holders, catalog bundle.Catalog) {
	if format == JSON {
		p.holdersJSON(h)
		return
	}
	rows := map[bundle.Permission][][]span{}
	onAccounts := false
	for _, holder := range h.List {
		names := []span{plain(holder.Context), plain(holder.Role)}
		added := p.routeRows(names, holder.Routes, holder.Role, holder.Permission)
		rows[holder.Permission] = append(rows[holder.Permission], added...)
		kind, _ := holder.Context.Split()
		onAccounts = onAccounts || kind == bundle.UserContext
	}
	beyond := map[bundle.Permission][][]span{}
	if h.Existing != nil {
		for _, excess := range h.Existing.Beyond {
			beyond[excess.Permission] = append(beyond[excess.Permission], excessRow(excess))
		}
	}
	for _, permission := range h.Permissions {
		p.line(bold(permission), plain("  "+catalog.Permissions[permission].Description))
		p.columns("  ", rows[permission])
		switch {
		case len(beyond[permission]) > 0:
			p.line()
			p.line(bold("  Beyond their template"))
			p.columns("    ", beyond[permission])
		case len(rows[permission]) == 0:
			p.Linef("  nobody")
		}
		p.line()
	}
	if h.Existing != nil {
		p.checkedRealms(h.Existing)
	}
	if onAccounts {
		p.Linef("An account's own permissions (the user rows) count in every site, " +
			"but not in Resources, Announcements or Calendar.")
	}
	p.superusers(h.Superusers)
	p.closingNotes(h.Notes)
}

// routeRows returns a row for each route. Only the first row starts with the names.
func (p *Printer) routeRows(names []span, routes []explain.Route, role bundle.RoleName, of bundle.Permission) [][]span {
	var rows [][]span
	for _, route := range routes {
		how := []span{plain(route.How(role, of)), faint(p.fileLine(route.At))}
		rows = append(rows, slices.Concat(names, how))
		names = make([]span, len(names)) // empty cells
	}
	return rows
}

// maxExamples is how many realms a row names. JSON has them all.
const maxExamples = 2

// excessRow describes the realms that give a role a permission which their template does not give.
func excessRow(e *explain.Excess) []span {
	return []span{plain(e.Role), plain(excessCount(e)), plain(excessReach(e)), plain(excessExamples(e))}
}

// excessCount returns words such as "3 course sites" or "2 folders in course sites".
func excessCount(e *explain.Excess) string {
	noun := e.Kind.Noun()
	switch {
	case e.SiteType == "":
		return text.Count(len(e.Realms), noun)
	case e.Kind == sakaidb.OfSite || e.Kind == sakaidb.OfGroup:
		return text.Count(len(e.Realms), strings.TrimSpace(string(e.SiteType)+" "+noun))
	}
	return fmt.Sprintf("%s in %s sites", text.Count(len(e.Realms), noun), e.SiteType)
}

// excessReach says which people get the permission. It may return "".
func excessReach(e *explain.Excess) string {
	switch {
	case e.Members != nil:
		return text.Count(*e.Members, "active member")
	case e.Kind == sakaidb.OfAccount:
		return "" // an account's realm counts only for that account
	case e.Role == bundle.Anon:
		return "everyone"
	case e.Role == bundle.Auth:
		return "everyone signed in"
	}
	return ""
}

func excessExamples(e *explain.Excess) string {
	names := make([]string, len(e.Realms))
	for i, realm := range e.Realms {
		site := explain.Site{ID: realm.Site, Title: realm.Title}.Name()
		switch e.Kind {
		case sakaidb.OfFolder:
			names[i] = fmt.Sprintf("%q of %s", realm.Name, site)
		case sakaidb.OfAccount:
			names[i] = realm.Name
		case sakaidb.OfOther:
			names[i] = string(realm.ID)
		default:
			names[i] = site
		}
	}
	list := text.Some(slices.Compact(names), maxExamples)
	if e.Kind == sakaidb.OfGroup || e.Kind == sakaidb.OfChannel || e.Kind == sakaidb.OfCalendar {
		return "in " + list
	}
	return list
}

// checkedRealms says which realms were checked, so that a reader can trust an empty list.
func (p *Printer) checkedRealms(e *explain.Existing) {
	var counts []string
	for _, kind := range sakaidb.ReportOrder {
		if e.Checked[kind] > 0 {
			counts = append(counts, text.Count(e.Checked[kind], kind.Noun()))
		}
	}
	switch {
	case len(counts) == 0:
		p.Linef("No existing sites were checked, because the source has none. They may differ from their templates.")
		return
	case len(e.Beyond) == 0:
		p.Linef("Checked %s: none grants the permission beyond its template.", text.And(counts))
	default:
		p.Linef("Checked %s.", text.And(counts))
	}
	p.Linef("A site may also lack what its template gives. Check one site with --site, or all with realmc audit.")
}

func (p *Printer) superusers(s explain.Superusers) {
	others := slices.DeleteFunc(slices.Clone(s.Members), func(login bundle.Login) bool {
		return slices.Contains(s.BuiltIn, login)
	})
	p.Linef("Superusers may do anything: %s, and whoever else has site.upd in %s.",
		text.Join(slices.Concat(s.BuiltIn, others), ", "), bundle.AdminSite)
}
