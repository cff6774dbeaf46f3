package report

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/fatih/color"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/deploy/live"
	"github.com/realmc/realmc/internal/text"
)

// Plan writes a deployment: its diff, its backfill, and what it leaves alone.
func (p *Printer) Plan(format Format, plan *deploy.Plan, full bool) {
	sections := layoutDiff(plan.Report, full)
	for i := range sections {
		if sections[i].title == titleNewOnly && plan.Backfill != nil {
			sections[i].title = "Templates: for new sites; the backfill is below"
		}
	}
	switch format {
	case JSON:
		p.json(p.planJSON(plan))
	case Markdown:
		remarks := []string{planSummary(plan)}
		for _, m := range backfillMoves(plan.Backfill) {
			remarks = append(remarks, fmt.Sprintf("Backfill of %s in %s: %s. %s", m.Role, m.Of, m.changes(), m.figures()))
		}
		p.diffMarkdown(summarize(plan.Report), plan.Report, sections, append(append(remarks, plan.Blockers...), planNotes(plan)...))
	default:
		p.diffText(plan.Report, sections, full)
		p.backfillText(plan.Backfill)
		for _, note := range planNotes(plan) {
			p.Notice(note)
		}
		if !plan.Report.Empty() {
			p.line(bold(summarize(plan.Report)))
		}
		p.line(bold(planSummary(plan)))
	}
}

func describeRows(rows deploy.Rows, tense string) string {
	verbs := map[string][3]string{"to": {"to add", "to remove", "to change"}, "done": {"added", "removed", "changed"}}[tense]
	s := fmt.Sprintf("%s %s, %d %s", text.Count(rows.Added, "row"), verbs[0], rows.Removed, verbs[1])
	if rows.Changed > 0 {
		s += fmt.Sprintf(", %d %s", rows.Changed, verbs[2])
	}
	return s
}

func planSummary(plan *deploy.Plan) string {
	if plan.Empty() {
		return "No changes: " + plan.Against + " matches the policy"
	}
	summary := "Policy realms: " + describeRows(plan.Rows(), "to")
	if b := plan.Backfill; b != nil && b.Counts != nil {
		var realms []string
		for _, kind := range []deploy.Kind{deploy.Site, deploy.Group, deploy.Workspace} {
			if n := b.Counts.Realms[kind]; n > 0 || kind == deploy.Site {
				realms = append(realms, text.Count(n, string(kind)))
			}
		}
		summary += fmt.Sprintf(". Backfill: %s, in %s", describeRows(b.Counts.Rows, "to"), text.And(realms))
	}
	return summary
}

func planNotes(plan *deploy.Plan) []string {
	notes := append([]string{}, plan.Notes...)
	switch b := plan.Backfill; {
	case b == nil:
	case !b.Carries():
		notes = append(notes, "The backfill matches nothing, as it has no change of a template to carry. For a change that is deployed already, name the old templates with --since.")
	case b.Counts == nil:
		notes = append(notes, plan.Against+" holds no sites, so the backfill is not counted. A script finds them when it runs.")
	default:
		if b.Counts.Rows == (deploy.Rows{}) {
			notes = append(notes, "The backfill matches nothing: no existing site, group or workspace needs the change.")
		}
		if b.Counts.Skipped > 0 {
			notes = append(notes, "--skip-site leaves out "+text.Count(b.Counts.Skipped, "realm")+".")
		}
		for _, pattern := range b.Counts.Unmatched {
			notes = append(notes, fmt.Sprintf("--skip-site %q matches no site.", pattern))
		}
		if b.Counts.Orphans > 0 {
			notes = append(notes, "The backfill leaves out "+text.Count(b.Counts.Orphans, "realm")+" whose site is not in SAKAI_SITE.")
		}
	}
	return notes
}

// A moveJSON is one role's part of a backfill.
type moveJSON struct {
	Kind     deploy.Kind     `json:"kind"`
	SiteType bundle.Type     `json:"site_type"`
	Of       string          `json:"of"`
	Role     bundle.RoleName `json:"role"`
	NewRole  bool            `json:"new_role"`
	Add      bundle.Set      `json:"add"`
	Remove   bundle.Set      `json:"remove"`
	*deploy.MoveCounts
}

func backfillMoves(b *deploy.Backfill) []moveJSON {
	if b == nil {
		return nil
	}
	moves := []moveJSON{}
	for _, class := range b.Classes {
		for _, move := range class.Moves {
			m := moveJSON{class.Kind, class.Type, b.Describe(class), move.Role, move.New != nil, move.Add, move.Remove, nil}
			if b.Counts != nil {
				m.MoveCounts = b.Counts.Of(move)
			}
			moves = append(moves, m)
		}
	}
	return moves
}

func (m moveJSON) changes() string {
	if m.NewRole {
		return "+ the role, with " + text.Count(len(m.Add), "permission")
	}
	var parts []string
	for _, p := range m.Add {
		parts = append(parts, "+"+string(p))
	}
	for _, p := range m.Remove {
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
		figures += fmt.Sprintf("; %d left alone for having a role of that name", m.Already)
	} else if m.Already > 0 {
		figures += fmt.Sprintf("; %d so already", m.Already)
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
	}
	p.line()
}

type planJSON struct {
	Format  int    `json:"format"`
	Against string `json:"against"`
	*diff.Report
	Notes    []string      `json:"notes"`
	Blockers []string      `json:"blockers"`
	Rows     deploy.Rows   `json:"rows"`
	Backfill *backfillJSON `json:"backfill,omitempty"`
}

type backfillJSON struct {
	Moves  []moveJSON          `json:"moves"`
	Rows   *deploy.Rows        `json:"rows,omitempty"`
	Realms map[deploy.Kind]int `json:"realms,omitzero"`
}

func (*Printer) planJSON(plan *deploy.Plan) planJSON {
	out := planJSON{jsonFormat, plan.Against, plan.Report, planNotes(plan), orEmpty(plan.Blockers), plan.Rows(), nil}
	if b := plan.Backfill; b != nil {
		out.Backfill = &backfillJSON{Moves: backfillMoves(b)}
		if b.Counts != nil {
			out.Backfill.Rows, out.Backfill.Realms = &b.Counts.Rows, b.Counts.Realms
		}
	}
	return out
}

// Applied writes the end of an apply. The outcome is nil if there was nothing to do.
// As text the plan has been shown before; JSON has both in one document.
func (p *Printer) Applied(format Format, plan *deploy.Plan, outcome *live.Outcome) {
	if format == JSON {
		p.json(struct {
			planJSON
			Applied *live.Outcome `json:"applied,omitempty"`
		}{p.planJSON(plan), outcome})
	} else if outcome != nil {
		p.outcome(outcome)
		p.Linef("To take it back: realmc undo %s --db …", outcome.Journal)
		p.Linef("%s.", deploy.ClearCaches)
	}
}

// UndoPlan says what an undo is about to do.
func (p *Printer) UndoPlan(u *live.Undo) {
	p.line(bold(fmt.Sprintf("Undo of the apply of %s", u.Started.Format("2006-01-02 15:04:05 MST"))))
	for _, c := range u.Changes {
		p.line(plain("  "), tinted(cmp.Or(string(c.Realm), text.Count(c.Realms, "existing realm")), color.FgCyan), plain("  "), bold(c.Role))
		p.paragraph("    ", moveJSON{Add: c.Add, Remove: c.Remove}.changes())
	}
	p.line(bold(describeOutcome(&u.Left, "to")))
}

// Undone writes the end of an undo. The outcome is nil if there was nothing to do.
func (p *Printer) Undone(format Format, outcome *live.Outcome) {
	switch {
	case format == JSON:
		p.json(struct {
			Format int           `json:"format"`
			Undone *live.Outcome `json:"undone,omitempty"`
		}{jsonFormat, outcome})
	case outcome == nil:
		p.Linef("Nothing to undo: this apply changed nothing, or has been taken back already.")
	default:
		for _, note := range outcome.Notes {
			p.Notice(note)
		}
		p.line(bold("Undone"))
		if outcome.Realms > 0 {
			p.Linef("Sites that were created after the apply keep what their template gave them; realmc audit finds them.")
		}
		p.Linef("%s.", deploy.ClearCaches)
	}
}

func (p *Printer) outcome(o *live.Outcome) {
	for _, note := range o.Notes {
		p.Notice(note)
	}
	p.line(bold("Applied. " + describeOutcome(o, "done")))
}

func describeOutcome(o *live.Outcome, tense string) string {
	summary := "Policy realms: " + describeRows(o.Policy, tense)
	if o.Realms > 0 {
		summary += fmt.Sprintf(". Backfill: %s, in %s", describeRows(o.Backfill, tense), text.Count(o.Realms, "realm"))
	}
	return summary
}

// Refusal writes the faults for which a policy was not applied.
func (p *Printer) Refusal(r *deploy.Refusal) {
	if len(r.Asserts) > 0 {
		p.Asserts(Text, r.Asserts)
	}
	if len(r.Findings) > 0 {
		p.findingsText(r.Findings)
	}
	p.Error(r)
}
