package report

import (
	"fmt"
	"strings"

	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/deploy/live"
	"github.com/realmc/realmc/internal/text"
)

// Verification writes what verify has found, after the repair if there was one.
func (p *Printer) Verification(format Format, v *live.Verification, repaired *live.Outcome) {
	if format == JSON {
		p.json(struct {
			Format int  `json:"format"`
			Holds  bool `json:"holds"`
			*live.Verification
			Repaired *live.Outcome `json:"repaired,omitempty"`
		}{jsonFormat, v.Holds(), v, repaired})
		return
	}
	if repaired != nil {
		p.outcome("Repaired", repaired)
		p.cacheAdvice(repaired)
	}
	p.ToRepair(v)
	what := verifiedRun(v)
	switch {
	case v.Unfinished:
		p.line(bold(fmt.Sprintf("Not finished: %s has more to write. Run its command again", what)))
	case !v.Drift.Empty():
		p.line(bold("Rows are no longer as " + what + " left them. --repair writes them again"))
	case len(v.Beyond) > 0:
		p.line(bold("Rows are no longer as " + what + " left them. --repair cannot put them back"))
	default:
		p.line(bold(fmt.Sprintf("Verified: every row is as %s left it, in %s", what, text.Count(v.Checked, "realm"))))
	}
}

// verifiedRun names the apply or the undo whose rows were checked.
func verifiedRun(v *live.Verification) string {
	what := "the apply of " + v.Started.Format(Moment)
	if v.Undone {
		return "the undo of " + what
	}
	return what
}

// ToRepair lists what is no longer as an apply or its undo left it.
func (p *Printer) ToRepair(v *live.Verification) {
	if !v.Drift.Empty() {
		p.line(bold("Changes that would put the rows back"))
		p.work(v.Drift, true)
		p.Notice("A Sakai server may have overwritten these rows with its cached copy. But if an instructor " +
			"or a later apply changed them on purpose, a repair would reverse that change.")
	}
	for _, note := range v.Beyond {
		p.Notice(strings.Replace(note, deploy.LeftAlone, "Cannot be repaired", 1))
	}
	if v.Leftovers {
		p.Notice("What the undo left alone is not checked. Run the undo again to see it.")
	}
	if v.Gone > 0 {
		p.Notice("Not checked: " + text.Count(v.Gone, "realm") + " that somebody has deleted since.")
	}
}
