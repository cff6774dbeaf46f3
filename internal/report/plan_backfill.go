package report

import (
	"fmt"
	"strings"

	"github.com/fatih/color"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/text"
)

// A moveJSON is one role's part of a backfill. Text and markdown are written from it too.
type moveJSON struct {
	Kind     deploy.Kind     `json:"kind"`
	SiteType bundle.Type     `json:"site_type"`
	Of       string          `json:"of"`
	Role     bundle.RoleName `json:"role"`
	NewRole  bool            `json:"new_role"`
	Add      bundle.Set      `json:"add"`
	Remove   bundle.Set      `json:"remove"`
	Risk     diff.Risk       `json:"risk,omitempty"`
	Reason   string          `json:"reason,omitempty"`
	*deploy.MoveCounts
}

func backfillMoves(b *deploy.Backfill) []moveJSON {
	if b == nil {
		return nil
	}
	moves := []moveJSON{}
	for _, class := range b.Classes {
		for _, move := range class.Moves {
			m := moveJSON{
				Kind:     class.Kind,
				SiteType: class.Type,
				Of:       b.Describe(class),
				Role:     move.Role,
				NewRole:  move.New != nil,
				Add:      move.Add,
				Remove:   move.Remove,
				Risk:     move.Risk.Risk,
				Reason:   move.Risk.Reason,
			}
			if b.Counts != nil {
				m.MoveCounts = b.Counts.Of(move)
			}
			// A removed block has a class for each site type that it may have reached, and many of those are empty.
			isEmpty := m.MoveCounts != nil && m.Changed+m.Already+m.Lacking == 0
			if class.Former == nil || !isEmpty {
				moves = append(moves, m)
			}
		}
	}
	return moves
}

func (m moveJSON) changes() string {
	if m.NewRole {
		return "+ the role, with " + text.Count(len(m.Add), "permission")
	}
	return signed(m.Add, m.Remove)
}

// signed returns words such as "+asn.read -asn.submit".
func signed(add, remove bundle.Set) string {
	var parts []string
	for _, p := range add {
		parts = append(parts, "+"+string(p))
	}
	for _, p := range remove {
		parts = append(parts, "-"+string(p))
	}
	return strings.Join(parts, " ")
}

func (m moveJSON) figures() string {
	if m.MoveCounts == nil {
		return ""
	}
	figures := text.Count(m.Changed, string(m.Kind)) + " to change"
	if m.Already > 0 && m.NewRole {
		figures += fmt.Sprintf("; %d left alone, as a role of that name exists", m.Already)
	} else if m.Already > 0 {
		figures += fmt.Sprintf("; %d already up to date", m.Already)
	}
	if m.Lacking > 0 {
		figures += fmt.Sprintf("; %d skipped for lacking the role", m.Lacking)
	}
	return figures
}

func (p *Printer) backfillText(b *deploy.Backfill) {
	moves := backfillMoves(b)
	if len(moves) == 0 {
		return
	}
	p.line(bold("Backfill: takes effect at once, in existing sites"))
	for _, m := range moves {
		p.line(plain("  "), tinted(m.Of, color.FgCyan), plain("  "), bold(m.Role), plain("  "+m.figures()))
		p.paragraph("    ", m.changes())
		if m.Risk == diff.High {
			p.highRisk("    ", m.Reason)
		}
	}
	p.line()
}

func backfillRemarks(b *deploy.Backfill) []string {
	var remarks []string
	for _, m := range backfillMoves(b) {
		remark := fmt.Sprintf("Backfill of %s in %s: %s. %s.", m.Role, m.Of, m.changes(), m.figures())
		remarks = append(remarks, remark+riskRemark(m.Risk, m.Reason))
	}
	return remarks
}
