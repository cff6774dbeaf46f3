package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/dictionary"
	"github.com/realmc/realmc/internal/text"
)

const (
	// dictionaryWidth is the width of the text. Only a single name that is longer runs past it.
	dictionaryWidth = 80
	// narrowestMeaning is the least room in which a meaning is wrapped beside its name.
	narrowestMeaning = 36
	// maxHoldingRealms is how many realms the text names for one permission. JSON has them all.
	maxHoldingRealms = 20
)

// Permissions writes the result of a search of the catalog. The source is where the roles were read from.
func (p *Printer) Permissions(format Format, r *dictionary.Result, source dictionary.Origin) {
	if format == JSON {
		p.permissionsJSON(r, source)
		return
	}
	switch {
	case !r.Found:
		p.noPermission(r)
	case r.Words == "":
		p.permissionList(r)
	default:
		p.permissionMatches(r, source)
	}
}

// permissionMatches writes a full entry for each permission that the search has found.
func (p *Printer) permissionMatches(r *dictionary.Result, source dictionary.Origin) {
	p.toolNotes(r.Tools, false)
	for _, e := range r.Entries {
		p.permissionEntry(e, r.Release, source)
	}
	p.toolNotes(r.Tools, true)
	if len(r.Entries) > 0 {
		p.hanging("", permissionCount(r))
	}
	for _, note := range slices.Concat(r.Notes, source.Notes(r)) {
		p.hanging("note: ", note)
	}
}

// hanging writes a lead and then wraps the body. Later lines are indented by the width of the lead.
func (p *Printer) hanging(lead, body string) { p.hangingSpan(plain(lead), body) }

func (p *Printer) hangingSpan(lead span, body string) {
	indent := text.Width(lead.text)
	lines := text.Wrap(strings.Fields(text.Visible(body)), dictionaryWidth-indent)
	if len(lines) == 0 {
		p.line(lead)
	}
	for _, line := range lines {
		p.line(lead, plain(line))
		lead = plain(pad("", indent))
	}
}

// nameAndMeaning puts a meaning beside its name, or under it where that would leave too little room.
func (p *Printer) nameAndMeaning(name span, meaning string) {
	name.text += "  "
	room := dictionaryWidth - text.Width(name.text)
	if room < narrowestMeaning && room < text.Width(meaning) {
		p.line(name)
		p.hanging("      ", meaning)
		return
	}
	p.hangingSpan(name, meaning)
}

// toolNotes writes either the incidental notes or the others.
func (p *Printer) toolNotes(notes []dictionary.ToolNote, incidental bool) {
	for _, note := range notes {
		if note.Incidental == incidental {
			p.hanging("", note.Text)
			p.line()
		}
	}
}

func permissionCount(r *dictionary.Result) string {
	unused := 0
	for _, e := range r.Entries {
		if !e.InUse {
			unused++
		}
	}
	count := text.Count(len(r.Entries), "permission")
	if unused > 0 {
		count += fmt.Sprintf(", %d not in use in %s", unused, r.Release)
	}
	return count
}

func (p *Printer) noPermission(r *dictionary.Result) {
	message := fmt.Sprintf("No permission matches %q.", r.Words)
	switch {
	case r.Correction != "":
		message += fmt.Sprintf(" Did you mean %q?", r.Correction)
	case len(r.Nearest) == 1:
		message += fmt.Sprintf(" Did you mean %q?", r.Nearest[0].Name)
	case len(r.Nearest) == 0 && len(r.Tools) == 0:
		message += ` "realmc permissions" lists them all.`
	}
	p.hanging("", message)
	for _, note := range r.Tools {
		p.line()
		p.hanging("", note.Text)
	}
	if len(r.Nearest) > 0 {
		p.line()
		p.line(bold("Nearest names"))
		p.permissionRows(r.Nearest)
	}
}

// permissionList writes the whole catalog, with a row for each permission.
func (p *Printer) permissionList(r *dictionary.Result) {
	rest := r.Entries
	for len(rest) > 0 {
		tool := rest[0].Tool
		end := slices.IndexFunc(rest, func(e dictionary.Entry) bool { return e.Tool != tool })
		if end < 0 {
			end = len(rest)
		}
		p.line(bold(rest[0].ToolTitle))
		for _, note := range r.Tools {
			if note.Tool == tool {
				p.hanging("  ", note.Text)
			}
		}
		p.permissionRows(rest[:end])
		p.line()
		rest = rest[end:]
	}
	p.hanging("", permissionCount(r))
	p.hanging("", "To see what a permission needs and who has it, search for a word or for '*'.")
}

func (p *Printer) permissionRows(entries []dictionary.Entry) {
	const widest = 30 // a longer name does not widen the column for the other rows
	width := 0
	for _, e := range entries {
		width = max(width, min(text.Width(string(e.Name)), widest))
	}
	for _, e := range entries {
		meaning := e.Description
		if !e.InUse {
			meaning += " (not in use)"
		}
		level := pad(e.Access, len(bundle.AccessManage)) // the longest level
		p.nameAndMeaning(plain("  "+pad(e.Name, width)+"  "+level), meaning)
	}
}
