package report

import (
	"fmt"

	"github.com/fatih/color"

	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/deploy/live"
	"github.com/realmc/realmc/internal/text"
)

// outcome writes the notes and the verdict of an apply, an undo or a repair.
func (p *Printer) outcome(verb string, o *live.Outcome) {
	for _, note := range o.Notes {
		p.Notice(note)
	}
	if o.LeftAlone > 0 {
		verb += ", except for what the notes name"
	}
	p.line(bold(verb + ". " + describeOutcome(o, done)))
}

// cacheAdvice says what to do about Sakai's caches after rows were written.
func (p *Printer) cacheAdvice(o *live.Outcome) {
	p.Linef("%s.", deploy.ClearCaches)
	p.Linef("Until its cache has expired, a server can still write old rows back. "+
		"In 15 minutes, run: realmc verify %s --db …", o.Journal)
}

func describeOutcome(o *live.Outcome, words tense) string {
	summary := "Policy realms: " + describeRows(o.Policy, words)
	if o.Realms > 0 {
		summary += fmt.Sprintf(". %s: %s, in %s",
			sitesLabel(o.HasBlocks), describeRows(o.Backfill, words), text.Count(o.Realms, "realm"))
	}
	return summary
}

// work lists the rows that are about to be changed. If nameRealms is true, it also names the existing realms.
func (p *Printer) work(w live.Work, nameRealms bool) {
	for _, c := range w.Roles {
		where := string(c.Realm)
		if where == "" {
			where = text.Count(len(c.Realms), "existing realm")
		}
		p.line(plain("  "), tinted(where, color.FgCyan), plain("  "), bold(c.Role))
		changes := signed(c.Add, c.Remove)
		if c.Comes {
			changes = "+ the role " + changes
		} else if c.Goes {
			changes = "- the role " + changes
		}
		p.paragraph("    ", changes)
		if nameRealms && len(c.Realms) > 0 {
			p.line(faint("    in " + text.Some(c.Realms, 10)))
		}
	}
	for _, line := range w.Others {
		p.line(plain("  " + line))
	}
}

// A tense has the words for rows that are added, removed and changed.
type tense struct{ added, removed, changed string }

var (
	toDo = tense{"to add", "to remove", "to change"}
	done = tense{"added", "removed", "changed"}
)

func describeRows(rows deploy.Rows, words tense) string {
	s := fmt.Sprintf("%s %s, %d %s", text.Count(rows.Added, "row"), words.added, rows.Removed, words.removed)
	if rows.Changed > 0 {
		s += fmt.Sprintf(", %d %s", rows.Changed, words.changed)
	}
	return s
}

// sitesLabel names the rows of existing sites in a summary.
func sitesLabel(hasBlocks bool) string {
	if hasBlocks {
		return "Existing sites"
	}
	return "Backfill"
}
