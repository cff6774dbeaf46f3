package report

import (
	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/deploy/live"
)

// ToUndo says what an undo is about to do.
func (p *Printer) ToUndo(u *live.Undo) {
	p.line(bold("Undo of the apply of " + u.Started.Format(Moment)))
	p.work(u.Work, false)
	p.line(bold(describeOutcome(u.Left, toDo)))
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
		p.outcome("Undone", outcome)
		if outcome.LeftAlone > 0 {
			p.Linef("Keep the journal: the same command tries again to undo what was left alone.")
		}
		if outcome.Policy != (deploy.Rows{}) {
			p.Linef("Sites that were created after the apply keep what their template gave them; " +
				"realmc audit finds them.")
		}
		p.cacheAdvice(outcome)
	}
}
