package report

import (
	"github.com/fatih/color"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/explain"
	"github.com/realmc/realmc/internal/lists"
)

// Answer writes the answer to "can".
func (p *Printer) Answer(format Format, a *explain.Answer) {
	if format == JSON {
		p.json(struct {
			Format int `json:"format"`
			*answerJSON
		}{jsonFormat, p.answerJSON(a)})
		return
	}
	verdict := tinted("No", color.FgRed, color.Bold)
	if a.Allowed {
		verdict = tinted("Yes", color.FgGreen, color.Bold)
	}
	p.line(verdict, bold(": "+a.Summary))
	p.line()
	p.reasons(a, "  ")
	for _, note := range a.Notes {
		p.line()
		p.Notice(note)
	}
}

func (p *Printer) reasons(a *explain.Answer, indent string) {
	for _, reason := range a.Reasons {
		p.step(indent, reason.Step)
		for _, s := range reason.Steps {
			p.step(indent+"  ", s)
		}
	}
}

func (p *Printer) step(indent string, s explain.Step) {
	p.line(plain(indent+s.Text+"  "), faint(p.fileLine(s.At)))
}

type (
	answerJSON struct {
		Allowed    bool              `json:"allowed"`
		Permission bundle.Permission `json:"permission"`
		Summary    string            `json:"summary"`
		Superuser  bool              `json:"superuser"`
		Realms     []bundle.RealmID  `json:"consulted_realms"`
		Roles      []bundle.RoleName `json:"consulted_roles"`
		Reasons    []reasonJSON      `json:"reasons"`
		Notes      []string          `json:"notes"`

		Site            *explain.Site      `json:"site,omitempty"`
		Membership      explain.Membership `json:"membership,omitempty"`
		GroupMembership explain.Membership `json:"group_membership,omitempty"`
		ExistingSites   string             `json:"existing_sites,omitempty"`
	}
	reasonJSON struct {
		noteJSON
		Grant *bundle.Grant `json:"grant,omitempty"`
		Steps []noteJSON    `json:"steps"`
	}
)

func (p *Printer) answerJSON(a *explain.Answer) *answerJSON {
	if a == nil {
		return nil
	}
	reasons := make([]reasonJSON, len(a.Reasons))
	for i, reason := range a.Reasons {
		steps := make([]noteJSON, len(reason.Steps))
		for j, s := range reason.Steps {
			steps[j] = p.noteJSON(s.Text, s.At)
		}
		reasons[i] = reasonJSON{noteJSON: p.noteJSON(reason.Text, reason.At), Grant: reason.Grant, Steps: steps}
	}
	return &answerJSON{
		Allowed:         a.Allowed,
		Permission:      a.Question.Permission,
		Summary:         a.Summary,
		Superuser:       a.Superuser,
		Realms:          lists.OrEmpty(a.Realms),
		Roles:           a.Roles,
		Reasons:         reasons,
		Notes:           lists.OrEmpty(a.Notes),
		Site:            a.Site,
		Membership:      a.Membership,
		GroupMembership: a.GroupMembership,
		ExistingSites:   a.ExistingSites,
	}
}
