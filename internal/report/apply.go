package report

import (
	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/deploy/live"
)

// Moment is the layout of the time at which an apply began.
const Moment = "2006-01-02 15:04:05 MST"

// ToApply says what an apply is about to do.
func (p *Printer) ToApply(run *live.Run, full bool) {
	if run.Resumed.IsZero() || !run.Plan.Empty() {
		p.Plan(Text, run.Plan, full)
		return
	}
	p.line(bold("Every change has been committed. Still to do: tell Sakai's servers, and read the rows back"))
}

// Applied writes the end of an apply. The outcome is nil if there was nothing to do.
// The text has only the outcome, because the plan was shown before. JSON has both in one document.
func (p *Printer) Applied(format Format, plan *deploy.Plan, outcome *live.Outcome) {
	if format == JSON {
		p.json(struct {
			planJSON
			Applied *live.Outcome `json:"applied,omitempty"`
		}{newPlanJSON(plan), outcome})
	} else if outcome != nil {
		p.outcome("Applied", outcome)
		p.Linef("To take it back: realmc undo %s --db …", outcome.Journal)
		p.cacheAdvice(outcome)
	}
}

// Refusal writes the faults for which a policy was not applied.
func (p *Printer) Refusal(r *deploy.Refusal) {
	if len(r.Asserts) > 0 {
		p.Asserts(Text, r.Asserts)
	}
	if len(r.Findings) > 0 {
		p.findingsText(r.Findings)
	}
	for _, line := range r.Lines {
		p.line(plain(line))
	}
	p.Error(r)
}
