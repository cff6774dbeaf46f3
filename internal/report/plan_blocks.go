package report

import (
	"fmt"

	"github.com/fatih/color"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/existing"
	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/text"
)

// A blockJSON is an existing_sites block's part of a plan. It has no counts if the source has no sites.
type blockJSON struct {
	Name  string `json:"name"`
	Sites string `json:"sites"`
	*deploy.BlockCounts
	Roles []blockRoleJSON `json:"roles"`
}

type blockRoleJSON struct {
	Role   bundle.RoleName `json:"role"`
	Grant  bundle.Set      `json:"grant"`
	Revoke bundle.Set      `json:"revoke"`
	Risk   diff.Risk       `json:"risk,omitempty"`
	Reason string          `json:"reason,omitempty"`
	*deploy.MoveCounts
}

func blocksJSON(b *deploy.Backfill) []blockJSON {
	if b == nil {
		return nil
	}
	var blocks []blockJSON
	for _, block := range b.Blocks {
		out := blockJSON{Name: block.Name, Sites: existing.Describe(block.SiteSelector)}
		if b.Counts != nil {
			out.BlockCounts = b.Counts.OfBlock(block)
		}
		for _, move := range block.Moves {
			role := blockRoleJSON{
				Role:   move.Role,
				Grant:  lists.OrEmpty(move.Add),
				Revoke: lists.OrEmpty(move.Remove),
				Risk:   move.Risk.Risk,
				Reason: move.Risk.Reason,
			}
			if b.Counts != nil {
				role.MoveCounts = b.Counts.Of(move)
			}
			out.Roles = append(out.Roles, role)
		}
		blocks = append(blocks, out)
	}
	return blocks
}

func (b blockJSON) title() string { return fmt.Sprintf("existing_sites %q", b.Name) }

func (b blockJSON) figures() string {
	if b.BlockCounts == nil {
		return b.Sites
	}
	return fmt.Sprintf("%s: selects %s, changes %d", b.Sites, text.Count(b.Selected, "site"), b.Changed)
}

func (r blockRoleJSON) figures() string {
	if r.MoveCounts == nil {
		return ""
	}
	realms := []string{text.Count(r.Changed, "site")}
	if r.Groups > 0 {
		realms = append(realms, text.Count(r.Groups, "group"))
	}
	if r.Folders > 0 {
		realms = append(realms, text.Count(r.Folders, "folder"))
	}
	figures := text.And(realms) + " to change"
	if r.Already > 0 {
		figures += fmt.Sprintf("; %s already up to date", text.Count(r.Already, "site"))
	}
	if r.Lacking > 0 {
		figures += fmt.Sprintf("; %s skipped for lacking the role", text.Count(r.Lacking, "site"))
	}
	return figures
}

func (p *Printer) blocksText(b *deploy.Backfill) {
	blocks := blocksJSON(b)
	if len(blocks) == 0 {
		return
	}
	p.line(bold("Existing sites: takes effect at once"))
	for _, block := range blocks {
		p.line(plain("  "), tinted(block.title(), color.FgCyan), plain("  "+block.figures()))
		for _, role := range block.Roles {
			p.line(plain("    "), bold(role.Role), plain("  "+role.figures()))
			p.paragraph("      ", signed(role.Grant, role.Revoke))
			if role.Risk == diff.High {
				p.highRisk("      ", role.Reason)
			}
		}
	}
	p.line()
}

func blockRemarks(b *deploy.Backfill) []string {
	var remarks []string
	for _, block := range blocksJSON(b) {
		remarks = append(remarks, block.title()+", for "+block.figures()+".")
		for _, role := range block.Roles {
			changes := signed(role.Grant, role.Revoke)
			remark := fmt.Sprintf("%s in %s: %s. %s.", role.Role, block.title(), changes, role.figures())
			remarks = append(remarks, remark+riskRemark(role.Risk, role.Reason))
		}
	}
	return remarks
}
