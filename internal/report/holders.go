package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/explain"
	"github.com/realmc/realmc/internal/lists"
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
		p.checked(h.Existing)
	}
	if onAccounts {
		p.Linef("An account's own permissions (the user rows) count in every site, " +
			"but not in Resources, Announcements or Calendar.")
	}
	p.superusers(h.Superusers)
	p.closingNotes(h.Notes)
}

// routeRows returns a row for each route. Only the first has the names.
func (p *Printer) routeRows(names []span, routes []explain.Route, role bundle.RoleName, of bundle.Permission) [][]span {
	var rows [][]span
	for _, route := range routes {
		rows = append(rows, append(slices.Clip(names), plain(route.How(role, of)), faint(p.fileLine(route.At))))
		names = make([]span, len(names))
	}
	return rows
}

// maxExamples is how many realms a row names. JSON has them all.
const maxExamples = 2

func excessRow(e *explain.Excess) []span {
	noun := e.Kind.Noun()
	if e.Kind == sakaidb.OfSite || e.Kind == sakaidb.OfGroup {
		noun = strings.TrimSpace(string(e.SiteType) + " " + noun)
	}
	count := text.Count(len(e.Realms), noun)
	if e.Kind != sakaidb.OfSite && e.Kind != sakaidb.OfGroup && e.SiteType != "" {
		count += fmt.Sprintf(" in %s sites", e.SiteType)
	}
	var reach string
	switch {
	case e.Members != nil:
		reach = text.Count(*e.Members, "active member")
	case e.Kind == sakaidb.OfAccount:
	case e.Role == bundle.Anon:
		reach = "everyone"
	case e.Role == bundle.Auth:
		reach = "everyone signed in"
	}
	return []span{plain(e.Role), plain(count), plain(reach), plain(examples(e))}
}

func examples(e *explain.Excess) string {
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

// checked says which realms were checked, so that a reader can trust an empty list.
func (p *Printer) checked(e *explain.Existing) {
	var counts []string
	for _, kind := range sakaidb.ReportOrder {
		if e.Checked[kind] > 0 {
			counts = append(counts, text.Count(e.Checked[kind], kind.Noun()))
		}
	}
	switch {
	case len(counts) == 0:
		p.Linef("The source holds no existing sites, which may differ from their templates.")
		return
	case len(e.Beyond) == 0:
		p.Linef("Checked %s: none gives it beyond its template.", text.And(counts))
	default:
		p.Linef("Checked %s.", text.And(counts))
	}
	p.Linef("A site may also lack what its template gives: --site shows one site, and realmc audit all.")
}

func (p *Printer) superusers(s explain.Superusers) {
	others := slices.DeleteFunc(slices.Clone(s.Members), func(login bundle.Login) bool {
		return slices.Contains(s.BuiltIn, login)
	})
	p.Linef("Superusers may do anything: %s, and whoever else has site.upd in %s.",
		text.Join(slices.Concat(s.BuiltIn, others), ", "), bundle.AdminSite)
}

type routeJSON struct {
	bundle.Grant
	location
}

func (p *Printer) routesJSON(routes []explain.Route) []routeJSON {
	list := make([]routeJSON, len(routes))
	for i, route := range routes {
		list[i] = routeJSON{route.Grant, p.location(route.At)}
	}
	return list
}

type superusersJSON struct {
	Members []bundle.Login `json:"superusers"`
	BuiltIn []bundle.Login `json:"built_in_superusers"`
}

func superusersOf(s explain.Superusers) superusersJSON {
	return superusersJSON{lists.OrEmpty(s.Members), s.BuiltIn}
}

func (p *Printer) holdersJSON(h *explain.Holders) {
	type holderJSON struct {
		Permission bundle.Permission `json:"permission"`
		Context    bundle.Context    `json:"context"`
		Role       bundle.RoleName   `json:"role"`
		Routes     []routeJSON       `json:"routes"`
	}
	list := make([]holderJSON, len(h.List))
	for i, holder := range h.List {
		list[i] = holderJSON{holder.Permission, holder.Context, holder.Role, p.routesJSON(holder.Routes)}
	}
	p.json(struct {
		Format      int               `json:"format"`
		Permissions bundle.Set        `json:"permissions"`
		Holders     []holderJSON      `json:"holders"`
		Existing    *explain.Existing `json:"existing"`
		superusersJSON
		Notes []string `json:"notes"`
	}{jsonFormat, h.Permissions, list, h.Existing, superusersOf(h.Superusers), lists.OrEmpty(h.Notes)})
}
