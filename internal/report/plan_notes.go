package report

import (
	"fmt"
	"slices"

	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/text"
)

// planNotes never returns nil, so that JSON has a list.
func planNotes(plan *deploy.Plan) []string {
	return lists.OrEmpty(slices.Concat(plan.Notes, blockNotes(plan.Backfill), backfillNotes(plan)))
}

func backfillNotes(plan *deploy.Plan) []string {
	var notes []string
	b := plan.Backfill
	if b != nil && len(b.Classes) == 0 && !b.BlocksOnly {
		notes = append(notes, "The backfill matches nothing, because no template changes. "+
			"For a change that is deployed already, name the old templates with --since.")
	}
	if !b.Carries() {
		return notes
	}
	if b.Counts == nil {
		const note = "%s holds no sites, so the backfill is not counted. A script finds them when it runs."
		return append(notes, fmt.Sprintf(note, plan.Against))
	}
	if b.Counts.Rows == (deploy.Rows{}) && len(b.Classes) > 0 {
		notes = append(notes, "The backfill matches nothing: no existing site, group or workspace needs the change.")
	}
	if b.Counts.Kept > 0 {
		const note = "A role that loses all its permissions gets a blank description, so that Sakai keeps the role."
		notes = append(notes, note+" That adds "+text.Count(b.Counts.Kept, "row")+".")
	}
	if b.Counts.Skipped > 0 {
		notes = append(notes, "--skip-site leaves out "+text.Count(b.Counts.Skipped, "realm")+".")
	}
	for _, pattern := range b.Counts.Unmatched {
		notes = append(notes, fmt.Sprintf("--skip-site %q matches no site.", pattern))
	}
	if b.Counts.Orphans > 0 {
		orphans := text.Count(b.Counts.Orphans, "realm")
		notes = append(notes, "The backfill leaves out "+orphans+" whose site is not in SAKAI_SITE.")
	}
	return notes
}

func blockNotes(b *deploy.Backfill) []string {
	var notes []string
	if b != nil && b.Counts != nil && len(b.Counts.Spared) > 0 {
		const note = "The maintain role keeps site.upd and site.visit in %s, or the owners would be locked out."
		notes = append(notes, fmt.Sprintf(note, text.Some(b.Counts.Spared, 5)))
	}
	for _, block := range blocksJSON(b) {
		if block.BlockCounts != nil && len(block.Declared) > 0 {
			const note = "%s leaves out %s, which the policy declares."
			notes = append(notes, fmt.Sprintf(note, block.title(), text.Some(block.Declared, 5)))
		}
	}
	return notes
}

// blockWarnings names the existing_sites blocks that do less than their author may think.
func blockWarnings(plan *deploy.Plan) []string {
	warnings := slices.Clone(plan.Warnings)
	for _, block := range blocksJSON(plan.Backfill) {
		if block.BlockCounts == nil {
			continue
		}
		if len(block.Unmatched) > 0 {
			const warning = "%s names %s. That matches no site that a block can change."
			warnings = append(warnings, fmt.Sprintf(warning, block.title(), text.Some(block.Unmatched, 5)))
		}
		if len(block.Unreached) > 0 {
			const warning = "%s reaches only sites, groups and folders. These realms still give what it revokes: %s."
			warnings = append(warnings, fmt.Sprintf(warning, block.title(), text.Some(block.Unreached, 5)))
		}
	}
	return warnings
}
