package report

import (
	"fmt"
	"slices"

	"github.com/fatih/color"

	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/text"
)

var (
	riskTints = map[diff.Risk][]color.Attribute{diff.High: {color.FgRed, color.Bold}, diff.Medium: {color.FgYellow}}
	signTints = map[string]color.Attribute{"+": color.FgGreen, "-": color.FgRed, "~": color.FgYellow}
)

func (p *Printer) diffText(r *diff.Report, sections []diffSection, full bool) {
	// The roles that an upgrade leaves behind come after the sections of high risk, and before the others.
	firstLower := slices.IndexFunc(sections, func(s diffSection) bool { return s.risk() != diff.High })
	if firstLower < 0 {
		firstLower = len(sections)
	}
	p.diffSections(sections[:firstLower], full)
	p.gapsText(r.Gaps)
	p.diffSections(sections[firstLower:], full)
	if len(r.ExistingSites) > 0 {
		p.line(bold("Existing realms that change, by role"))
		for _, counts := range r.ExistingSites {
			p.line(plain("  "), bold(counts.Role), plain("  "+counts.String()))
		}
		p.line()
	}
	for _, note := range r.Notes {
		p.Notice(note)
	}
}

func (p *Printer) diffSections(sections []diffSection, full bool) {
	for _, section := range sections {
		if section.continued {
			section.title += " (lower risk)"
		}
		p.line(bold(section.title))
		for _, block := range section.blocks {
			p.diffBlock(block, full)
		}
		p.line()
	}
}

func (p *Printer) gapsText(gaps []diff.Gap) {
	if len(gaps) == 0 {
		return
	}
	p.line(bold("Local roles that the upgrade leaves behind"))
	for _, gap := range gaps {
		p.line(plain("  "), tinted(gap.Realm, color.FgCyan), plain("  "), bold(gap.Role), plain("  "+describeGap(gap)))
		p.paragraph("    ", text.Join(gap.Missing, ", "))
	}
	p.line()
}

func (p *Printer) diffBlock(b *diffBlock, full bool) {
	const maxHeadings = 12
	headings := b.headings()
	for i, heading := range headings {
		if i == maxHeadings && !full {
			p.Linef("  and %d more; --full lists them", len(headings)-i)
			break
		}
		p.line(plain("  "), tinted(heading.where, color.FgCyan), plain("  "), bold(heading.roles))
	}
	nameWidth := 18
	for _, line := range b.lines {
		if line.isPermission {
			nameWidth = max(nameWidth, text.Width(line.name))
		}
	}
	for _, line := range b.lines {
		p.diffLine(line, nameWidth)
		if example := b.examples[line]; example != nil {
			p.line(faint("      " + describeExample(example)))
		}
	}
}

func (p *Printer) diffLine(line diffLine, nameWidth int) {
	change := tinted("    "+line.sign+" "+pad(line.name, nameWidth), signTints[line.sign])
	risk := tinted(pad(line.risk, 7), riskTints[line.risk]...)
	remark := line.remark
	if remark != "" {
		remark = "(" + remark + ")"
	}
	if line.description != "" {
		remark = " " + remark
	}
	p.line(change, plain("  "), risk, plain(line.description), faint(remark))
	p.paragraph("      ", line.detail)
}

func describeGap(gap diff.Gap) string {
	return fmt.Sprintf("is most like the stock %s in %s, which gained", gap.LikeRole, gap.LikeRealm)
}
