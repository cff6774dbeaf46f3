package report

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/text"
)

// foldAbove is the number of permissions above which those of a new role are folded into its line.
const foldAbove = 8

var signs = map[diff.Op]string{diff.Add: "+", diff.Remove: "-", diff.Modify: "~", diff.Rename: "~"}

func changeLine(c diff.Change) diffLine {
	line := diffLine{sign: signs[c.Op], risk: c.Risk, description: c.Description, remark: c.Reason}
	fromTo := fmt.Sprintf("%s → %s", cmp.Or(c.From, "(none)"), cmp.Or(c.To, "(none)"))
	switch c.Kind {
	case diff.KindPermission:
		line.name = string(c.Permission)
		line.isPermission = true
	case diff.KindExistingSites:
		line.name = strings.TrimSpace(c.From + " " + string(c.Permission))
		line.isPermission = true
	case diff.KindRealm, diff.KindRole:
		line.name = "the " + string(c.Kind)
		if c.Op == diff.Rename {
			line.name = "role renamed: " + fromTo
		} else if c.Template != "" {
			line.name = "the site, from " + string(c.Template)
		}
	case diff.KindMember:
		line.name = fmt.Sprintf("member %s as %s", c.Member, c.Role)
		if c.Op == diff.Modify {
			line.name = fmt.Sprintf("member %s: %s", c.Member, fromTo)
		} else if c.Realms != nil {
			line.name = "members"
		}
	case diff.KindWikiLimit:
		line.name = fmt.Sprintf("limit on %s, page %q", c.Permission, c.Page)
	case diff.KindDescription:
		line.name = fmt.Sprintf("description: %q → %q", c.From, c.To)
	case diff.KindMaintainRole, diff.KindProviderOnly, diff.KindSiteType, diff.KindJoinerRole, diff.KindSiteState:
		line.name = strings.ReplaceAll(string(c.Kind), "_", " ") + ": " + fromTo
	}
	if c.NoEffect != "" {
		line.remark = "no effect: " + c.NoEffect
	}
	return line
}

// foldChanges makes the line of a role or realm sum up its parts. It returns the parts that still need their own lines.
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
			continue
		}
		line.folded++
		line.risk = higherRisk(line.risk, c.Risk)
	}
	switch {
	case whole.Kind == diff.KindRealm:
		line.name += ", with " + cmp.Or(text.Some(roles, 6), "no roles")
		return kept
	case whole.Like != nil:
		line.detail = describeLikeness(whole.Like)
	case whole.Op == diff.Add:
		line.detail = text.Join(permissions, ", ")
	}
	line.name += ", with " + text.Count(len(permissions), "permission")
	return kept
}

func describeLikeness(like *diff.Likeness) string {
	detail := fmt.Sprintf("those of %s in %s", like.Role, like.Realm)
	if len(like.Plus) > 0 {
		detail += "; plus " + text.Join(like.Plus, ", ")
	}
	if len(like.Minus) > 0 {
		detail += "; minus " + text.Join(like.Minus, ", ")
	}
	return detail
}

func safeguardPlace(s diff.Safeguard) diffPlace {
	return diffPlace{where: fmt.Sprintf("%s %q", s.Kind, s.Name)}
}

var safeguardVerbs = map[diff.Op]string{diff.Add: "added", diff.Remove: "removed", diff.Modify: "changed"}

func safeguardLine(s diff.Safeguard) diffLine {
	return diffLine{sign: signs[s.Op], name: safeguardVerbs[s.Op], risk: s.Risk, remark: s.Reason, detail: s.Detail}
}

// describeExample returns a command, followed by its answer as a shell comment.
func describeExample(e *diff.Example) string {
	if e.Allowed {
		return e.Command + "  # yes"
	}
	return e.Command + "  # no"
}
