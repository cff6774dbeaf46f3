package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/fatih/color"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/explain"
	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/text"
)

// Profile writes the answer to "user".
func (p *Printer) Profile(format Format, u *explain.Profile) {
	if format == JSON {
		p.profileJSON(u)
		return
	}
	p.account(u)
	p.line()
	if u.Permission == "" {
		p.enrolments(u)
	} else {
		p.verdicts(u)
	}
	p.closingNotes(u.Notes)
}

func (p *Printer) account(u *explain.Profile) {
	accountType := "not known"
	if u.Type != nil {
		accountType = cmp.Or(string(*u.Type), "none")
	}
	superuser := "no"
	if u.Superuser != "" {
		superuser = "yes: " + u.Superuser
	}
	rows := [][]span{{plain("Account type"), plain(accountType)}, {plain("Superuser"), plain(superuser)}}
	if string(u.ID) != string(u.Login) {
		rows = append(rows, []span{plain("Internal id"), plain(u.ID)})
	}
	p.line(bold(u.Login))
	p.columns("  ", rows)
}

func (p *Printer) enrolments(u *explain.Profile) {
	p.line(bold(text.Count(len(u.Sites), "site")))
	for _, site := range u.Sites {
		p.Linef("  %s%s: %s", site.Name(), site.Details(), rowWords(site.Row))
		for _, row := range site.Groups {
			name := string(row.Group)
			if row.GroupTitle != "" {
				name = fmt.Sprintf("%q", row.GroupTitle)
			}
			p.Linef("    group %s: %s", name, rowWords(row))
		}
		p.realmRows("    ", site.Others)
	}
	if len(u.Elsewhere) > 0 {
		p.line()
		p.line(bold(text.Count(len(u.Elsewhere), "other realm")))
		p.realmRows("  ", u.Elsewhere)
	}
}

func (p *Printer) realmRows(indent string, rows []explain.Row) {
	for _, row := range rows {
		p.Linef("%s%s: %s", indent, row.Realm, rowWords(row))
	}
}

func rowWords(row explain.Row) string {
	words := string(row.Role)
	switch row.Membership {
	case explain.NoMembership:
		return "not enrolled"
	case explain.UnknownMembership:
		return "members not stated"
	case explain.Inactive:
		words += ", inactive"
	case explain.Active:
	}
	if row.Provided {
		words += ", from the student system"
	}
	return words
}

func (p *Printer) verdicts(u *explain.Profile) {
	p.line(bold(verdictsHeading(u)))
	for _, site := range u.Sites {
		p.Linef("  %s%s: %s", site.Name(), site.Details(), rowWords(site.Row))
		for _, place := range site.Places {
			// Outsiders have no access to a group's items, which needs no line.
			isOutsider := place.Group != "" && site.RowOf(place.Group).Membership == explain.NoMembership
			if place.Allowed || !isOutsider {
				p.verdict("    ", "in "+place.Words(), place.Verdict)
			}
		}
	}
	p.line()
	p.verdict("  ", "outside any site", *u.OnAccount)
	if u.InAnySite.Allowed {
		p.verdict("  ", "in any site, member or not", *u.InAnySite)
	}
}

func verdictsHeading(u *explain.Profile) string {
	var whole, inPart int
	for _, site := range u.Sites {
		switch {
		case site.Places[0].Allowed:
			whole++
		case slices.ContainsFunc(site.Places, func(place explain.PlaceVerdict) bool { return place.Allowed }):
			inPart++
		}
	}
	sites := text.Count(len(u.Sites), "site")
	heading := fmt.Sprintf("%s has %s in %d of their %s", u.Login, u.Permission, whole, sites)
	if inPart > 0 {
		heading += fmt.Sprintf(", and in parts of %d", inPart)
	}
	return heading
}

func (p *Printer) verdict(indent, where string, v explain.Verdict) {
	word := tinted("no ", color.FgRed)
	if v.Allowed {
		word = tinted("yes", color.FgGreen)
	}
	var at string
	if len(v.Routes) > 0 {
		at = p.fileLine(v.Routes[0].At)
	}
	p.line(plain(indent), word, plain(fmt.Sprintf("  %s: %s  ", where, v.Why)), faint(at))
}

type (
	verdictJSON struct {
		Allowed bool        `json:"allowed"`
		Why     string      `json:"why"`
		Routes  []routeJSON `json:"routes"`
	}
	placeVerdictJSON struct {
		explain.Part
		*verdictJSON
	}
	enrolmentJSON struct {
		explain.Site
		explain.Row
		Groups []explain.Row      `json:"groups"`
		Others []explain.Row      `json:"other_realms"`
		Places []placeVerdictJSON `json:"places,omitempty"`
	}
)

func (p *Printer) verdictJSON(v *explain.Verdict) *verdictJSON {
	if v == nil {
		return nil
	}
	return &verdictJSON{v.Allowed, v.Why, p.routesJSON(v.Routes)}
}

func (p *Printer) profileJSON(u *explain.Profile) {
	sites := make([]enrolmentJSON, len(u.Sites))
	for i, site := range u.Sites {
		sites[i] = enrolmentJSON{
			Site:   site.Site,
			Row:    site.Row,
			Groups: lists.OrEmpty(site.Groups),
			Others: lists.OrEmpty(site.Others),
		}
		for _, place := range site.Places {
			sites[i].Places = append(sites[i].Places, placeVerdictJSON{place.Part, p.verdictJSON(&place.Verdict)})
		}
	}
	p.json(struct {
		Format     int               `json:"format"`
		Login      bundle.Login      `json:"login"`
		ID         bundle.UserID     `json:"id"`
		Type       *bundle.Type      `json:"user_type"`
		Superuser  bool              `json:"superuser"`
		Permission bundle.Permission `json:"permission,omitempty"`
		OnAccount  *verdictJSON      `json:"on_account,omitempty"`
		InAnySite  *verdictJSON      `json:"in_any_site,omitempty"`
		Sites      []enrolmentJSON   `json:"sites"`
		Elsewhere  []explain.Row     `json:"other_realms"`
		Notes      []string          `json:"notes"`
	}{
		Format:     jsonFormat,
		Login:      u.Login,
		ID:         u.ID,
		Type:       u.Type,
		Superuser:  u.Superuser != "",
		Permission: u.Permission,
		OnAccount:  p.verdictJSON(u.OnAccount),
		InAnySite:  p.verdictJSON(u.InAnySite),
		Sites:      sites,
		Elsewhere:  lists.OrEmpty(u.Elsewhere),
		Notes:      lists.OrEmpty(u.Notes),
	})
}
