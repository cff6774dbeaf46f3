package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/fatih/color"

	"github.com/realmc/realmc/internal/explain"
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
	rows := [][]span{
		{plain("Account type"), plain(accountType)},
		{plain("Superuser"), plain(superuser)},
	}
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
			// It needs no line to say that someone outside a group has no access to the group's items.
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
		case site.Places[0].Allowed: // the first place is the site itself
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
