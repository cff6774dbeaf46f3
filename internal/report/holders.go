package report

import (
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/explain"
	"github.com/realmc/realmc/internal/text"
)

// Holders writes the answer to "who".
func (p *Printer) Holders(format Format, h *explain.Holders, catalog bundle.Catalog) {
	if format == JSON {
		p.holdersJSON(h)
		return
	}
	var contextWidth, roleWidth, routeWidth int
	for _, holder := range h.List {
		contextWidth, roleWidth = max(contextWidth, text.Width(string(holder.Context))), max(roleWidth, text.Width(string(holder.Role)))
		for _, route := range holder.Routes {
			routeWidth = max(routeWidth, text.Width(route.How(holder.Role, holder.Permission)))
		}
	}
	rest := h.List
	for _, permission := range h.Permissions {
		p.line(bold(permission), plain("  "+catalog.Permissions[permission].Description))
		n := len(rest)
		if i := slices.IndexFunc(rest, func(holder explain.Holder) bool { return holder.Permission != permission }); i >= 0 {
			n = i
		}
		if n == 0 {
			p.Linef("  nobody")
		}
		for _, holder := range rest[:n] {
			context, role := string(holder.Context), string(holder.Role)
			for _, route := range holder.Routes {
				p.line(plain("  "+pad(context, contextWidth+2)+pad(role, roleWidth+2)+pad(route.How(holder.Role, permission), routeWidth+2)), faint(p.fileLine(route.At)))
				context, role = "", ""
			}
		}
		rest = rest[n:]
		p.line()
	}
	if slices.ContainsFunc(h.List, func(holder explain.Holder) bool { kind, _ := holder.Context.Split(); return kind == bundle.UserContext }) {
		p.Linef("What an account has (the user rows), it has in every site, but not in Resources, Announcements or Calendar.")
	}
	others := slices.DeleteFunc(slices.Clone(h.Superusers), func(login bundle.Login) bool { return slices.Contains(h.BuiltIn, login) })
	superusers := slices.Concat(h.BuiltIn, others)
	p.Linef("Superusers may do anything: %s, and whoever else has site.upd in %s.", text.Join(superusers, ", "), bundle.AdminSite)
}

func (p *Printer) holdersJSON(h *explain.Holders) {
	type routeJSON struct {
		bundle.Grant
		location
	}
	type holderJSON struct {
		Permission bundle.Permission `json:"permission"`
		Context    bundle.Context    `json:"context"`
		Role       bundle.RoleName   `json:"role"`
		Routes     []routeJSON       `json:"routes"`
	}
	list := make([]holderJSON, len(h.List))
	for i, holder := range h.List {
		list[i] = holderJSON{holder.Permission, holder.Context, holder.Role, make([]routeJSON, len(holder.Routes))}
		for j, route := range holder.Routes {
			list[i].Routes[j] = routeJSON{route.Grant, p.location(route.At)}
		}
	}
	p.json(struct {
		Format      int            `json:"format"`
		Permissions bundle.Set     `json:"permissions"`
		Holders     []holderJSON   `json:"holders"`
		Superusers  []bundle.Login `json:"superusers"`
	}{jsonFormat, h.Permissions, list, orEmpty(h.Superusers)})
}
