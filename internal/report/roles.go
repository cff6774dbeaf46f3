package report

import (
	"cmp"
	"fmt"

	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/text"
)

// Roles writes a comparison of two roles.
func (p *Printer) Roles(format Format, r *diff.RoleReport) {
	if format == JSON {
		p.json(struct {
			Format int `json:"format"`
			*diff.RoleReport
		}{jsonFormat, r})
		return
	}
	summary := fmt.Sprintf("The roles differ in %s, and share %d", text.Count(len(r.Changes), "permission"), r.Shared)
	if format == Markdown {
		p.raw("### " + summary + "\n")
	}
	width := 0
	for _, c := range r.Changes {
		width = max(width, text.Width(string(c.Permission)))
	}
	for _, side := range []struct {
		op   diff.Op
		role diff.RoleRef
	}{{diff.Remove, r.From}, {diff.Add, r.To}} {
		first := true
		for _, c := range r.Changes {
			if c.Op == side.op {
				p.roleLine(format, side.role, c, width, first)
				first = false
			}
		}
		if !first && format == Text {
			p.line()
		}
	}
	if format == Text {
		p.line(bold(summary))
	}
}

func (p *Printer) roleLine(format Format, role diff.RoleRef, c diff.RoleChange, width int, first bool) {
	title := fmt.Sprintf("Only %s in %s", role.Role, role.In)
	access := cmp.Or(c.Access, "unrated")
	if format == Markdown {
		if first {
			p.raw("\n" + escapeMarkdown(title) + ":\n\n" + markdownHeader("Permission", "Access", "Meaning"))
		}
		p.raw(markdownRow(escapeMarkdown(c.Permission), string(access), escapeMarkdown(c.Description)))
		return
	}
	if first {
		p.line(bold(title))
	}
	sign := signs[c.Op]
	p.line(tinted("  "+sign+" "+pad(c.Permission, width+2), signTints[sign]), plain(pad(access, 8)+c.Description))
}
