package report

import (
	"fmt"

	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/text"
)

// planHeading returns the summary of the diff, which covers only the policy's own realms.
// If that summary alone would make the plan look safer than it is, the heading says more.
func planHeading(plan *deploy.Plan) string {
	hasDoubts := plan.Differs() || len(blockWarnings(plan)) > 0
	switch {
	case plan.Report.Empty() && hasDoubts:
		return planSummary(plan)
	case hasHighRisk(plan.Backfill):
		return "The change to existing sites is of high risk. In the policy's realms: " + summarize(plan.Report)
	case plan.ChangesSites():
		return summarize(plan.Report) + ". Existing sites change too"
	}
	return summarize(plan.Report)
}

// planSummary returns the last line of a plan.
func planSummary(plan *deploy.Plan) string {
	if plan.Empty() {
		return emptyPlanSummary(plan)
	}
	summary := "Policy realms: " + describeRows(plan.Rows(), toDo)
	b := plan.Backfill
	if b != nil && b.Counts != nil {
		rows := describeRows(b.Counts.Rows, toDo)
		summary += fmt.Sprintf(". %s: %s, in %s", sitesLabel(b.HasBlocks()), rows, describeRealms(b.Counts.Realms))
	} else if b.HasBlocks() {
		summary += ". Existing sites: not counted"
	}
	if !hasHighRisk(b) {
		return summary
	}
	if b.HasBlocks() {
		return summary + ". The change to existing sites is of high risk"
	}
	return summary + ". The backfill is of high risk"
}

// emptyPlanSummary says that the target matches the policy only if the plan has found no reason for doubt.
func emptyPlanSummary(plan *deploy.Plan) string {
	switch {
	case len(plan.Unfinished) > 0:
		return "Nothing new to deploy, but an earlier run is not finished"
	case len(plan.Undeclared) > 0:
		templates := text.Count(len(plan.Undeclared), "template")
		return fmt.Sprintf("No changes to deploy, but %s has %s that the policy lacks", plan.Against, templates)
	case plan.Reverted:
		return "No changes to deploy, but some sites have lost the last backfill: see the notes"
	case plan.Partial:
		return "No changes to deploy. The notes name the parts of the policy that cannot be deployed"
	case len(blockWarnings(plan)) > 0:
		return "No changes to deploy, but an existing_sites block may not work as intended: see the warnings"
	case plan.HasUnstatedMembers:
		return fmt.Sprintf("No changes to deploy, but %s has members that the policy does not state", plan.Against)
	}
	return "No changes: " + plan.Against + " matches the policy"
}

// describeRealms returns words such as "3 sites and 2 groups". It names the sites even if there are none.
func describeRealms(counts map[deploy.Kind]int) string {
	var realms []string
	for _, kind := range []deploy.Kind{deploy.Site, deploy.Group, deploy.Folder, deploy.Workspace} {
		if counts[kind] > 0 || kind == deploy.Site {
			realms = append(realms, text.Count(counts[kind], string(kind)))
		}
	}
	return text.And(realms)
}

func hasHighRisk(b *deploy.Backfill) bool {
	for move := range b.Moves {
		if move.Risk.Risk == diff.High {
			return true
		}
	}
	return false
}
