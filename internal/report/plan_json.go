package report

import (
	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/lists"
)

type planJSON struct {
	Format  int    `json:"format"`
	Against string `json:"against"`
	*diff.Report
	Notes      []string            `json:"notes"`
	Blockers   []string            `json:"blockers"`
	Refusals   []string            `json:"refusals"`
	Undeclared []deploy.Undeclared `json:"undeclared_templates"`
	Rows       deploy.Rows         `json:"rows"`
	Backfill   *backfillJSON       `json:"backfill,omitempty"`
	Blocks     []blockJSON         `json:"existing_sites,omitempty"`
	Warnings   []string            `json:"warnings,omitempty"`
}

type backfillJSON struct {
	Moves  []moveJSON          `json:"moves"`
	Rows   *deploy.Rows        `json:"rows,omitempty"`
	Realms map[deploy.Kind]int `json:"realms,omitzero"`
}

func newPlanJSON(plan *deploy.Plan) planJSON {
	out := planJSON{
		Format:     jsonFormat,
		Against:    plan.Against,
		Report:     plan.Report,
		Notes:      planNotes(plan),
		Blockers:   lists.OrEmpty(plan.Blockers),
		Refusals:   lists.OrEmpty(plan.Refusals),
		Undeclared: lists.OrEmpty(plan.Undeclared),
		Rows:       plan.Rows(),
		Blocks:     blocksJSON(plan.Backfill),
		Warnings:   blockWarnings(plan),
	}
	if b := plan.Backfill; b != nil {
		out.Backfill = &backfillJSON{Moves: backfillMoves(b)}
		if b.Counts != nil {
			out.Backfill.Rows = &b.Counts.Rows
			out.Backfill.Realms = b.Counts.Realms
		}
	}
	return out
}
