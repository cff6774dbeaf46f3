package report

import (
	"errors"
	"slices"
	"strings"

	"github.com/fatih/color"

	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/deploy"
)

// Plan writes a deployment: its diff, its backfill, and what it leaves alone.
func (p *Printer) Plan(format Format, plan *deploy.Plan, full bool) {
	switch format {
	case JSON:
		p.json(newPlanJSON(plan))
	case Markdown:
		p.diffMarkdown(planHeading(plan), plan.Report, planSections(plan, full), planRemarks(plan))
	default:
		p.planText(plan, full)
	}
}

// planRemarks returns what markdown lists beside the diff. The reasons to stop come first.
func planRemarks(plan *deploy.Plan) []string {
	return slices.Concat(
		refusalLines(plan),
		blockWarnings(plan),
		[]string{planSummary(plan)},
		backfillRemarks(plan.Backfill),
		blockRemarks(plan.Backfill),
		undeclaredRemarks(plan.Undeclared),
		plan.Blockers,
		planNotes(plan),
	)
}

func planSections(plan *deploy.Plan, full bool) []diffSection {
	sections := layoutDiff(plan.Report, full)
	if plan.Backfill != nil && !plan.Backfill.BlocksOnly {
		renameNewOnly(sections, "Templates: for new sites; the backfill is below")
	}
	return sections
}

func (p *Printer) planText(plan *deploy.Plan, full bool) {
	p.diffText(plan.Report, planSections(plan, full), full)
	p.backfillText(plan.Backfill)
	p.blocksText(plan.Backfill)
	p.undeclaredText(plan.Undeclared, full)
	for _, note := range planNotes(plan) {
		p.Notice(note)
	}
	for _, line := range slices.Concat(blockWarnings(plan), refusalLines(plan)) {
		p.Warning(line)
	}
	if !plan.Report.Empty() {
		p.line(bold(summarize(plan.Report)))
	}
	p.line(bold(planSummary(plan)))
}

func refusalLines(plan *deploy.Plan) []string {
	var lines []string
	for _, refusal := range plan.Refusals {
		lines = append(lines, "realmc apply would refuse this: "+refusal)
	}
	return lines
}

// Gated says why a plan was not written.
func (p *Printer) Gated(plan *deploy.Plan) {
	reasons := strings.Join(slices.Concat(plan.Refusals, plan.Blockers), "\n")
	p.Error(errors.New("realmc apply would refuse this plan, so nothing was written:\n" + reasons))
}

func (p *Printer) highRisk(indent, reason string) {
	p.line(plain(indent), tinted("high risk", color.FgRed, color.Bold), plain(": "+reason))
}

// riskRemark returns a sentence to append for a high risk, or else "".
func riskRemark(risk diff.Risk, reason string) string {
	if risk != diff.High {
		return ""
	}
	return " High risk: " + reason + "."
}
