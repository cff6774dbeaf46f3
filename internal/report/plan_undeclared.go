package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/fatih/color"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/text"
)

// undeclaredText lists the templates that the policy lacks, with the permissions that each one grants.
func (p *Printer) undeclaredText(templates []deploy.Undeclared, full bool) {
	if len(templates) == 0 {
		return
	}
	p.line(bold("Templates that the policy lacks: they stay in force"))
	for _, u := range templates {
		p.line(plain("  "), tinted(u.Realm, color.FgCyan), plain("  "+string(u.Risk)+" risk"))
		for _, role := range slices.Sorted(maps.Keys(u.Roles)) {
			p.paragraph("    ", describeGrants(role, u.Roles[role], full))
		}
		for _, risk := range undeclaredRisks(u) {
			p.highRisk("    ", risk)
		}
	}
	p.line()
}

func describeGrants(role bundle.RoleName, permissions bundle.Set, full bool) string {
	limit := foldAbove
	if full {
		limit = len(permissions)
	}
	return fmt.Sprintf("%s: %s", role, cmp.Or(text.Some(permissions, limit), "no permissions"))
}

// undeclaredRisks returns a line for each role and reason of high risk.
func undeclaredRisks(u deploy.Undeclared) []string {
	type cause struct {
		role   bundle.RoleName
		reason string
	}
	var order []cause
	names := map[cause][]string{}
	for _, change := range u.Risky {
		c := cause{role: change.Role, reason: change.Reason}
		if names[c] == nil {
			order = append(order, c)
		}
		names[c] = append(names[c], changeLine(change).name)
	}
	lines := make([]string, len(order))
	for i, c := range order {
		lines[i] = fmt.Sprintf("%s (%s)", text.Some(names[c], foldAbove), c.reason)
		if c.role != "" {
			lines[i] = fmt.Sprintf("%s: %s", c.role, lines[i])
		}
	}
	return lines
}

func undeclaredRemarks(templates []deploy.Undeclared) []string {
	var remarks []string
	for _, u := range templates {
		parts := undeclaredRisks(u)
		for _, role := range slices.Sorted(maps.Keys(u.Roles)) {
			parts = append(parts, describeGrants(role, u.Roles[role], false))
		}
		details := strings.Join(parts, "; ")
		remarks = append(remarks, fmt.Sprintf("The policy lacks %s, of %s risk. %s.", u.Realm, u.Risk, details))
	}
	return remarks
}
