package report

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/dictionary"
	"github.com/realmc/realmc/internal/text"
)

func (p *Printer) permissionEntry(e dictionary.Entry, release bundle.Release, source dictionary.Origin) {
	const labelWidth = len("Replaced by  ") // the longest label
	field := func(label, value string) {
		if value != "" {
			p.hangingSpan(faint("  "+pad(label, labelWidth)), value)
		}
	}
	p.nameAndMeaning(bold(e.Name), e.Description)
	field("Status", permissionStatus(e, release))
	field("Tool", e.ToolTitle)
	field("Level", cmp.Or(string(e.Access), "not rated"))
	if e.Scope == bundle.ScopeAccount {
		field("Belongs in", "an account template, such as !user.template")
	}
	field("Needs", needsInWords(e))
	field("Also gives", text.And(e.Implies))
	field("Overrides", text.And(e.Conflicts))
	field("Releases", releasesInWords(e))
	field("Replaces", text.And(e.Replaces))
	field("Replaced by", text.And(e.ReplacedBy))
	if source.HasRealms {
		label := "Held by"
		for _, line := range holderLines(e) {
			field(label, line)
			label = ""
		}
	}
	p.line()
}

func permissionStatus(e dictionary.Entry, release bundle.Release) string {
	switch e.Status {
	case bundle.StatusChecked:
		return "Sakai's code tests it, but the Realms tool does not offer it"
	case bundle.StatusSeeded:
		return fmt.Sprintf("does nothing in %s, though a fresh install has it", release)
	case bundle.StatusLeftover:
		return fmt.Sprintf("does nothing in %s; upgrades leave it behind", release)
	case bundle.StatusRetired:
		return fmt.Sprintf("not in %s: it belongs to an earlier release", release)
	case bundle.StatusFuture:
		return fmt.Sprintf("not in %s: it belongs to a later release", release)
	case dictionary.StatusUnknown:
		if e.Meant != "" {
			return fmt.Sprintf("granted, but not in the catalog: did you mean %q?", e.Meant)
		}
		return "granted, but not in the catalog"
	default:
		if e.Declared {
			return "declared by a permission block"
		}
		return ""
	}
}

func needsInWords(e dictionary.Entry) string {
	if !e.InUse {
		return ""
	}
	var needs []string
	for _, need := range e.Needs {
		if len(need) > 1 {
			needs = append(needs, "one of "+text.Or(need))
		} else {
			needs = append(needs, string(need[0]))
		}
	}
	return cmp.Or(text.And(needs), "no other permission")
}

func releasesInWords(e dictionary.Entry) string {
	if len(e.Releases) == 0 && !e.Declared && e.Status != dictionary.StatusUnknown {
		return "between 2.4 and 22"
	}
	return strings.ReplaceAll(text.Join(e.Releases, ", "), "sakai:", "")
}

// holderLines returns a line for each realm, and one for each edit by an existing_sites block.
func holderLines(e dictionary.Entry) []string {
	var lines []string
	for i, holder := range e.Holders {
		role := string(holder.Role)
		if len(holder.ImpliedBy) > 0 {
			role += fmt.Sprintf(" (implied by %s)", text.And(holder.ImpliedBy))
		}
		if i > 0 && e.Holders[i-1].Realm == holder.Realm {
			lines[len(lines)-1] += ", " + role
		} else {
			lines = append(lines, fmt.Sprintf("%s: %s", holder.Realm, role))
		}
	}
	if more := len(lines) - maxHoldingRealms; more > 0 {
		rest := fmt.Sprintf("and in %s; --format json lists all", text.Count(more, "more realm"))
		lines = append(lines[:maxHoldingRealms], rest)
	}
	if len(lines) == 0 {
		lines = []string{"nobody"}
	}
	for _, edit := range e.Edits {
		action := "grants it to"
		if edit.Revoke {
			action = "revokes it from"
		}
		lines = append(lines, fmt.Sprintf("existing_sites %q %s %s", edit.Block, action, edit.Role))
	}
	return lines
}
