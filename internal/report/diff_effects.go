package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/text"
)

// addEffects adds lines for the effects that the lines of the stored changes do not show.
func (l *layout) addEffects() {
	l.addUnverified()
	type heading struct {
		title string
		at    diffPlace
	}
	var order []heading
	effects := map[heading][]diff.Effect{}
	for _, e := range l.report.Effective {
		if !l.needsLine(e) {
			continue
		}
		h := heading{title: sectionOfEffect(e), at: effectPlace(e)}
		if effects[h] == nil {
			order = append(order, h)
		}
		effects[h] = append(effects[h], e)
	}
	for _, h := range order {
		l.addEffectsOfRole(l.groupers[h.title], h.at, effects[h])
	}
}

// needsLine reports whether an effect needs a line of its own. Often the line of its cause says enough.
func (l *layout) needsLine(e diff.Effect) bool {
	var because diff.Change
	if e.Because != nil {
		because = l.report.Changes[*e.Because]
	}
	switch e.Cause {
	case "", diff.ByRename, diff.ByMember, diff.BySetting, diff.Unverified:
		return false
	case diff.ByReset:
		// The site's groups and folders only repeat what the site lacks.
		return e.Risk == diff.High || string(e.Context) == string(because.Realm)
	case diff.ByTemplate:
		byNewGrant := because.Op == diff.Add && because.Kind == diff.KindPermission
		isRoleOfNewTemplate := e.WholeRole && e.Op == diff.Add && byNewGrant
		if isRoleOfNewTemplate {
			return false
		}
	default:
	}
	kind, _ := e.Context.Split()
	// An effect on older sites with other roles is unlikely, so it gets a line only if its risk is high.
	return kind != diff.AnyGroup || e.Risk == diff.High || l.full
}

func sectionOfEffect(e diff.Effect) string {
	realm := bundle.RealmID(strings.TrimSuffix(string(e.Context), "/group/"))
	site, _ := realm.Owner()
	switch {
	case site.Sample():
		return titleSample
	case e.Cause == diff.ByReset:
		return titleAtOnce
	case e.Reach == diff.Immediate:
		return titleFollowsNow
	}
	return titleFollowsNew
}

func effectPlace(e diff.Effect) diffPlace {
	at := diffPlace{where: string(e.Context), role: bundle.RoleName(describeWho(e))}
	if e.Folder != "" {
		at.where += fmt.Sprintf(", folder %q", e.Folder)
	}
	if e.Page != "" {
		at.where += fmt.Sprintf(", page %q", e.Page)
	}
	if e.WholeRole {
		at.whole = e.Op
	}
	return at
}

func describeWho(e diff.Effect) string {
	who := string(e.Role)
	switch {
	case e.Holder == diff.Creator:
		who = "the site's creator"
	case e.Holder == diff.Joiner:
		who = "whoever joins"
	case e.Member != "" && e.Role != "":
		who = fmt.Sprintf("%s as %s", e.Member, e.Role)
	case e.Member != "":
		who = string(e.Member)
	}
	if e.UserType != "" {
		who += fmt.Sprintf(" (%s accounts)", e.UserType)
	}
	return who
}

// addEffectsOfRole adds a line for each effect. Effects that come in bulk share one summary line:
// those of a whole role, and those that a group takes from its site.
func (l *layout) addEffectsOfRole(g *grouper, at diffPlace, effects []diff.Effect) {
	var summary diffLine
	for _, e := range effects {
		roleFromElsewhere := e.WholeRole && e.Cause != diff.ByRole
		bulk := e.Cause == diff.ByGroupCopy || e.Cause == diff.ByAllGroups || roleFromElsewhere
		folds := !l.full && e.Risk != diff.High
		switch {
		case folds && e.WholeRole && e.Cause == diff.ByImplication:
			// A role's implied permissions come and go with the role, and get no line.
		case folds && bulk:
			summary = summaryLine(e, len(effects), cmp.Or(summary.risk, diff.Low))
		default:
			g.add(at, effectLine(e), e.Example)
		}
	}
	if summary.folded > 0 {
		g.add(at, summary, nil)
	}
}

// summaryLine returns the line for effects that come in bulk. risk is the highest risk of those before e.
func summaryLine(e diff.Effect, permissions int, risk diff.Risk) diffLine {
	line := diffLine{sign: "~", risk: higherRisk(risk, e.Risk), folded: 1}
	switch {
	case e.WholeRole:
		line.sign = signs[e.Op]
		line.name = "the role, with " + text.Count(permissions, "permission")
	case e.Cause == diff.ByAllGroups:
		line.name = "all.groups decides whether the site's permissions count here"
	default:
		line.name = "as in the site, whose role new groups copy"
	}
	return line
}

var causeRemarks = map[diff.Cause]string{
	diff.ByImplication: "implied",
	diff.ByAllGroups:   "through all.groups",
	diff.ByRole:        "given to this role name by another realm",
	diff.ByReset:       "its template gives it",
}

func effectLine(e diff.Effect) diffLine {
	remark := strings.Trim(causeRemarks[e.Cause]+"; "+e.Reason, "; ")
	return diffLine{
		sign:         signs[e.Op],
		name:         string(e.Permission),
		risk:         e.Risk,
		description:  e.Description,
		remark:       remark,
		isPermission: true,
	}
}

// addUnverified adds a line for each member that only the new side has, with their riskiest effect.
func (l *layout) addUnverified() {
	for _, effects := range unverifiedMembers(l.report) {
		worst := slices.MinFunc(effects, func(a, b diff.Effect) int {
			wholeRole := compareBools(a.Permission == diff.WholeOfRole, b.Permission == diff.WholeOfRole)
			return cmp.Or(compareRisks(a.Risk, b.Risk), wholeRole)
		})
		line := diffLine{
			sign:   "?",
			name:   "may be a new member",
			risk:   worst.Risk,
			remark: worst.Reason,
			detail: describeGainsAndLosses(effects),
		}
		l.groupers[titleUnverified].add(diffPlace{where: string(worst.Member)}, line, worst.Example)
	}
}

// unverifiedMembers returns the effects on each member that only the new side has.
func unverifiedMembers(r *diff.Report) [][]diff.Effect {
	var members [][]diff.Effect
	index := map[bundle.Login]int{}
	for _, e := range r.Effective {
		if e.Cause != diff.Unverified {
			continue
		}
		i, known := index[e.Member]
		if !known {
			i = len(members)
			index[e.Member] = i
			members = append(members, nil)
		}
		members[i] = append(members[i], e)
	}
	return members
}
