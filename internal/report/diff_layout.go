package report

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/text"
)

const (
	titleEverywhere = "Takes effect at once, in every site"
	titleAtOnce     = "Takes effect at once, in single sites and realms"
	titleNewOnly    = "New sites only; existing ones need --backfill"
	titleOutside    = "Site settings that are not in realms, and are not deployed"
	titleIndirect   = "What follows, through the choice of template, groups or implied permissions"
)

// foldAbove is the number of permissions above which those of a new role are folded into its line.
const foldAbove = 8

// layoutDiff sorts a report into sections, the most urgent first. Unless full is
// set, the permissions of a role that comes or goes are folded into one line.
// What is of high risk is never folded.
func layoutDiff(r *diff.Report, full bool) []diffSection {
	titles := []string{titleEverywhere, titleAtOnce, titleNewOnly, titleOutside, titleIndirect}
	groupers := map[string]*grouper{}
	for _, title := range titles {
		groupers[title] = &grouper{}
	}
	for rest := r.Changes; len(rest) > 0; {
		line, n := changeLine(rest[0]), 1
		at := diffPlace{where: string(rest[0].Realm), role: rest[0].Role}
		switch c := rest[0]; {
		case c.Kind == diff.KindMember || c.Op == diff.Rename:
			at.role = ""
		case c.Kind == diff.KindRole || c.Kind == diff.KindRealm && c.Op == diff.Remove:
			// What belongs to a role or realm follows it in the report.
			for n < len(rest) && rest[n].Realm == c.Realm && (c.Kind == diff.KindRealm || rest[n].Role == c.Role && rest[n].Kind != diff.KindMember && rest[n].Kind != diff.KindWikiLimit) {
				n++
			}
			at.whole = c.Op
		}
		kept := rest[1:n]
		if !full && (rest[0].Op == diff.Remove && n > 1 || n > foldAbove+1) {
			kept = foldChanges(&line, rest[0], kept)
		}
		g := groupers[sectionOf(rest[0])]
		g.add(at, line)
		for _, c := range kept {
			g.add(diffPlace{at.where, c.Role, at.whole}, changeLine(c))
		}
		rest = rest[n:]
	}
	layoutEffects(groupers[titleIndirect], r.Effective, full)

	var sections []diffSection
	for _, title := range titles {
		if blocks := groupers[title].blocks(); len(blocks) > 0 {
			sections = append(sections, diffSection{title, blocks})
		}
	}
	return sections
}

// foldChanges sums up in line the parts of a role or realm, and returns those that must still be shown.
func foldChanges(line *diffLine, whole diff.Change, parts []diff.Change) (kept []diff.Change) {
	var permissions bundle.Set
	var roles []bundle.RoleName
	for _, c := range parts {
		switch c.Kind {
		case diff.KindRole:
			roles = append(roles, c.Role)
		case diff.KindPermission:
			permissions = append(permissions, c.Permission)
		default:
			kept = append(kept, c)
			continue
		}
		if c.Risk == diff.High {
			kept = append(kept, c)
		} else if line.folded++; c.Risk == diff.Medium && line.risk == diff.Low {
			line.risk = diff.Medium
		}
	}
	switch {
	case whole.Kind == diff.KindRealm:
		line.name += ", with " + text.Some(roles, 6)
		return kept
	case whole.Like != nil:
		line.detail = fmt.Sprintf("those of %s in %s", whole.Like.Role, whole.Like.Realm)
		if len(whole.Like.Plus) > 0 {
			line.detail += "; plus " + text.Join(whole.Like.Plus, ", ")
		}
		if len(whole.Like.Minus) > 0 {
			line.detail += "; minus " + text.Join(whole.Like.Minus, ", ")
		}
	case whole.Op == diff.Add:
		line.detail = text.Join(permissions, ", ")
	}
	line.name += ", with " + text.Count(len(permissions), "permission")
	return kept
}

// layoutEffects shows the effects that no stored change shows.
func layoutEffects(g *grouper, effects []diff.Effect, full bool) {
	for len(effects) > 0 {
		first, n := effects[0], 0
		for n < len(effects) && effects[n].Context == first.Context && effects[n].Role == first.Role {
			n++
		}
		at := diffPlace{where: string(first.Context), role: first.Role}
		summary := diffLine{sign: "~", name: "as in the site, whose role new groups copy", risk: diff.Low}
		if first.WholeRole {
			at.whole = first.Op
			summary.sign, summary.name = signs[first.Op], "the role, with "+text.Count(n, "permission")
		}
		for _, e := range effects[:n] {
			switch folds := !full && e.Risk != diff.High; {
			case e.Cause == "", folds && e.WholeRole && e.Cause == diff.ByImplication:
			case folds && (e.WholeRole || e.Cause == diff.ByGroupCopy):
				if e.Risk == diff.Medium && e.WholeRole {
					summary.risk = diff.Medium
				}
				summary.folded = 1
			default:
				remark := e.Reason
				if e.Cause == diff.ByImplication {
					remark = strings.Trim("implied; "+remark, "; ")
				}
				g.add(at, diffLine{sign: signs[e.Op], name: string(e.Permission), risk: e.Risk, description: e.Description, remark: remark, isPermission: true})
			}
		}
		if summary.folded > 0 {
			g.add(at, summary)
		}
		effects = effects[n:]
	}
}

func sectionOf(c diff.Change) string {
	switch kind, _ := c.Realm.Template(); {
	case c.Kind == diff.KindSiteType || c.Kind == diff.KindJoinerRole || c.Kind == diff.KindWikiLimit:
		return titleOutside
	case c.Reach == diff.NewOnly:
		return titleNewOnly
	case c.Realm == bundle.Helper || c.Realm == bundle.AdminSite || kind == bundle.UserTemplate:
		return titleEverywhere
	}
	return titleAtOnce
}

func changeLine(c diff.Change) diffLine {
	line := diffLine{sign: signs[c.Op], risk: c.Risk, description: c.Description, remark: c.Reason}
	values := fmt.Sprintf("%s → %s", cmp.Or(c.From, "(none)"), cmp.Or(c.To, "(none)"))
	switch c.Kind {
	case diff.KindPermission:
		line.name, line.isPermission = string(c.Permission), true
	case diff.KindRealm, diff.KindRole:
		line.name = "the " + string(c.Kind)
		if c.Op == diff.Rename {
			line.name = "role renamed: " + values
		}
	case diff.KindMember:
		line.name = fmt.Sprintf("member %s as %s", c.Member, c.Role)
		if c.Op == diff.Modify {
			line.name = fmt.Sprintf("member %s: %s", c.Member, values)
		}
	case diff.KindWikiLimit:
		line.name = fmt.Sprintf("limit on %s, page %q", c.Permission, c.Page)
	case diff.KindDescription:
		line.name = fmt.Sprintf("description: %q → %q", c.From, c.To)
	case diff.KindMaintainRole, diff.KindProviderOnly, diff.KindSiteType, diff.KindJoinerRole:
		line.name = strings.ReplaceAll(string(c.Kind), "_", " ") + ": " + values
	}
	if c.NoEffect != "" {
		line.remark = "no effect: " + c.NoEffect
	}
	return line
}

// summarize counts the stored changes, and the indirect ones apart.
func summarize(r *diff.Report) string {
	if len(r.Superusers) > 0 {
		return countChanges(r) + "; high risk: " + text.Some(r.Superusers, 3) + " may be new among the superusers"
	}
	return countChanges(r)
}

func countChanges(r *diff.Report) string {
	if r.Empty() {
		return "No changes"
	}
	var high, indirect, highIndirect int
	for _, c := range r.Changes {
		if c.Risk == diff.High {
			high++
		}
	}
	for _, e := range r.Effective {
		if e.Cause != "" {
			if indirect++; e.Risk == diff.High {
				highIndirect++
			}
		}
	}
	summary := fmt.Sprintf("%s, %d of high risk", text.Count(len(r.Changes), "change"), high)
	if indirect > 0 {
		summary += fmt.Sprintf("; %s, %d of high risk", text.Count(indirect, "further effect"), highIndirect)
	}
	return summary
}

func describeGap(gap diff.Gap) string {
	return fmt.Sprintf("is most like the stock %s in %s, which gained", gap.LikeRole, gap.LikeRealm)
}
