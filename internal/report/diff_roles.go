package report

import (
	"cmp"
	"fmt"

	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/text"
)

// Roles writes a comparison of two roles.
func (p *Printer) Roles(format Format, r *diff.RoleReport) {
	switch format {
	case JSON:
		p.json(struct {
			Format int `json:"format"`
			*diff.RoleReport
		}{jsonFormat, r})
	case Markdown:
		p.rolesMarkdown(r)
	default:
		p.rolesText(r)
	}
}

func rolesSummary(r *diff.RoleReport) string {
	return fmt.Sprintf("The roles differ in %s, and share %d", text.Count(len(r.Changes), "permission"), r.Shared)
}

// A roleSide is the permissions that only one of the two roles has.
type roleSide struct {
	title   string
	changes []diff.RoleChange
}

// roleSides returns a side for each role that has a permission which the other role lacks.
func roleSides(r *diff.RoleReport) []roleSide {
	var sides []roleSide
	add := func(role diff.RoleRef, op diff.Op) {
		side := roleSide{title: fmt.Sprintf("Only %s in %s", role.Role, role.In)}
		for _, c := range r.Changes {
			if c.Op == op {
				side.changes = append(side.changes, c)
			}
		}
		if len(side.changes) > 0 {
			sides = append(sides, side)
		}
	}
	add(r.From, diff.Remove)
	add(r.To, diff.Add)
	return sides
}

func accessWord(c diff.RoleChange) string { return cmp.Or(string(c.Access), "unrated") }

func (p *Printer) rolesText(r *diff.RoleReport) {
	width := 0
	for _, c := range r.Changes {
		width = max(width, text.Width(string(c.Permission)))
	}
	for _, side := range roleSides(r) {
		p.line(bold(side.title))
		for _, c := range side.changes {
			sign := signs[c.Op]
			change := tinted("  "+sign+" "+pad(c.Permission, width+2), signTints[sign])
			p.line(change, plain(pad(accessWord(c), 8)+c.Description))
		}
		p.line()
	}
	p.line(bold(rolesSummary(r)))
}

func (p *Printer) rolesMarkdown(r *diff.RoleReport) {
	p.raw("### " + rolesSummary(r) + "\n")
	for _, side := range roleSides(r) {
		p.raw("\n" + escapeMarkdown(side.title) + ":\n\n")
		p.raw(markdownHeader("Permission", "Access", "Meaning"))
		for _, c := range side.changes {
			p.raw(markdownRow(escapeMarkdown(c.Permission), accessWord(c), escapeMarkdown(c.Description)))
		}
	}
}
