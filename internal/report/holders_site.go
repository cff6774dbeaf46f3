package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/explain"
	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/text"
)

// SiteHolders writes the answer to "who --site".
func (p *Printer) SiteHolders(format Format, h *explain.SiteHolders, catalog bundle.Catalog) {
	if format == JSON {
		p.siteHoldersJSON(h)
		return
	}
	p.line(bold("Site "+h.Site.Name()), plain(h.Site.Details()))
	p.line()
	places := map[bundle.Permission][]explain.PlaceHolders{}
	for _, place := range h.Places {
		places[place.Permission] = append(places[place.Permission], place)
	}
	for _, permission := range h.Permissions {
		p.line(bold(permission), plain("  "+catalog.Permissions[permission].Description))
		p.placesHolders(places[permission])
		p.line()
	}
	if len(h.Inactive) > 0 {
		var names []string
		for _, member := range h.Inactive {
			names = append(names, fmt.Sprintf("%s (%s)", member.Login, member.Role))
		}
		p.names("", "Inactive members hold no role", names)
	}
	p.superusers(h.Superusers)
	p.closingNotes(h.Notes)
}

// placesHolders writes the site and its groups in full, and for other parts what differs.
func (p *Printer) placesHolders(places []explain.PlaceHolders) {
	for _, place := range places {
		if place.IsWhole() {
			p.placeHolders("In "+place.Words(), place)
			continue
		}
		whole := explain.WholeOf(places, place.Part)
		if more := place.Minus(whole); !more.Empty() {
			p.placeHolders("In "+place.Words()+", also", more)
		}
		if fewer := whole.Minus(place); !fewer.Empty() {
			p.placeHolders("In "+place.Words()+", not", fewer)
		}
	}
}

func (p *Printer) placeHolders(heading string, h explain.PlaceHolders) {
	if h.Empty() {
		p.Linef("  %s: nobody", heading)
		return
	}
	p.Linef("  %s:", heading)
	var rows [][]span
	for _, role := range h.Roles {
		rows = append(rows, p.routeRows([]span{plain(roleWords(role))}, role.Routes, role.Role, h.Permission)...)
	}
	p.columns("    ", rows)
	byRole := map[string][]string{}
	for _, person := range h.People {
		roles := cmp.Or(text.And(person.Roles), "no role")
		name := string(person.Login)
		if person.Superuser {
			name += " (superuser)"
		} else if person.OnlyByOwnRealm() {
			name += " (through the account's own realm)"
		}
		byRole[roles] = append(byRole[roles], name)
	}
	for _, roles := range slices.Sorted(maps.Keys(byRole)) {
		p.names("    ", fmt.Sprintf("%s with %s", countPeople(len(byRole[roles])), roles), byRole[roles])
	}
}

func countPeople(n int) string {
	if n == 1 {
		return "1 person"
	}
	return fmt.Sprintf("%d people", n)
}

func roleWords(r explain.RoleHolder) string {
	switch {
	case len(r.ExceptTypes) > 0:
		return fmt.Sprintf("%s (but not with an account of type %s)", r.Role, text.Or(r.ExceptTypes))
	case r.Role == bundle.Anon:
		return ".anon (everyone)"
	case r.Role == bundle.Auth && r.UserType == "":
		return ".auth (everyone signed in)"
	case r.Role == bundle.Auth:
		return fmt.Sprintf(".auth (every account of type %s)", r.UserType)
	case r.UserType != "":
		return fmt.Sprintf("%s (with an account of type %s)", r.Role, r.UserType)
	}
	return string(r.Role)
}

// names writes a heading and a list, over as many lines as it takes.
func (p *Printer) names(indent, heading string, names []string) {
	const width = 110
	words := []string{heading + ":"}
	for _, name := range names {
		words = append(words, name+",")
	}
	words[len(words)-1] = strings.TrimSuffix(words[len(words)-1], ",")
	for i, line := range text.Wrap(words, width) {
		if i > 0 {
			line = "  " + line
		}
		p.line(plain(indent + line))
	}
}

type (
	placeHoldersJSON struct {
		Permission bundle.Permission `json:"permission"`
		explain.Part
		Roles  []roleHolderJSON   `json:"roles"`
		People []personHolderJSON `json:"people"`
	}
	roleHolderJSON struct {
		Role     bundle.RoleName `json:"role"`
		UserType bundle.Type     `json:"user_type,omitempty"`
		Except   []bundle.Type   `json:"except_user_types,omitempty"`
		Routes   []routeJSON     `json:"routes"`
	}
	personHolderJSON struct {
		Login     bundle.Login      `json:"login"`
		Roles     []bundle.RoleName `json:"roles"`
		Superuser bool              `json:"superuser"`
		Routes    []routeJSON       `json:"routes"`
	}
)

func (p *Printer) siteHoldersJSON(h *explain.SiteHolders) {
	places := make([]placeHoldersJSON, len(h.Places))
	for i, place := range h.Places {
		roles := make([]roleHolderJSON, len(place.Roles))
		for j, role := range place.Roles {
			roles[j] = roleHolderJSON{role.Role, role.UserType, role.ExceptTypes, p.routesJSON(role.Routes)}
		}
		people := make([]personHolderJSON, len(place.People))
		for j, person := range place.People {
			routes := p.routesJSON(person.Routes)
			people[j] = personHolderJSON{person.Login, lists.OrEmpty(person.Roles), person.Superuser, routes}
		}
		places[i] = placeHoldersJSON{place.Permission, place.Part, roles, people}
	}
	p.json(struct {
		Format      int                `json:"format"`
		Site        explain.Site       `json:"site"`
		Permissions bundle.Set         `json:"permissions"`
		Places      []placeHoldersJSON `json:"places"`
		Inactive    []explain.Member   `json:"inactive"`
		superusersJSON
		Notes []string `json:"notes"`
	}{jsonFormat, h.Site, h.Permissions, places, lists.OrEmpty(h.Inactive), superusersOf(h.Superusers), lists.OrEmpty(h.Notes)})
}
