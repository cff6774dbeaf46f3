package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/explain"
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
		p.holdersByPlace(places[permission])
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

// holdersByPlace lists all holders for the site and for each group. For a smaller part, such as
// a folder, it lists only how the holders differ from those of the site or group.
func (p *Printer) holdersByPlace(places []explain.PlaceHolders) {
	for _, place := range places {
		if place.IsWhole() {
			p.placeHolders("In "+place.Words(), place)
			continue
		}
		whole := explain.WholeOf(places, place.Part)
		if more := place.Minus(whole); !more.Empty() {
			p.placeHolders("In "+place.Words()+", these also have it", more)
		}
		if fewer := whole.Minus(place); !fewer.Empty() {
			p.placeHolders("In "+place.Words()+", these do not have it", fewer)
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
		names := []span{plain(roleWords(role))}
		rows = append(rows, p.routeRows(names, role.Routes, role.Role, h.Permission)...)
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
		people := byRole[roles]
		p.names("    ", countPeople(len(people))+" with "+roles, people)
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
