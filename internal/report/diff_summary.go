package report

import (
	"fmt"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/text"
)

var verdicts = map[diff.Verdict]string{
	diff.Same:     "Nobody gains or loses access",
	diff.Narrower: "Some lose access, and nobody gains any",
	diff.Wider:    "Some gain access, and nobody loses any",
	diff.Mixed:    "Some gain access, and some lose it",
}

// verdictIsUnsure reports whether something that was not compared could change the verdict.
func verdictIsUnsure(r *diff.Report) bool { return r.Partial && r.Access != diff.Mixed }

func describeVerdict(r *diff.Report) string {
	if verdictIsUnsure(r) {
		return verdicts[r.Access] + ", as far as could be compared: see the notes."
	}
	return verdicts[r.Access] + "."
}

// markdownHeading returns the verdict and the summary in one line.
func markdownHeading(r *diff.Report) string {
	access := string(r.Access)
	if r.Access == diff.Same {
		access = "the same"
	}
	// The summary of an empty report says by itself that not everything was compared.
	if verdictIsUnsure(r) && !r.Empty() {
		access += ", as far as could be compared"
	}
	return "access is " + access + "; " + lowerFirst(summarize(r))
}

// summarize returns the last line of a diff, such as "3 changes, 1 of high risk".
func summarize(r *diff.Report) string {
	risks := unitRisks(r)
	high := 0
	for _, risk := range risks {
		if risk == diff.High {
			high++
		}
	}
	summary := fmt.Sprintf("%s, %d of high risk", text.Count(len(risks), "change"), high)
	if len(risks) == 0 {
		summary = "No changes"
		if r.Partial {
			summary += " in what could be compared"
		}
	}
	var risky []bundle.Login
	for _, effects := range unverifiedMembers(r) {
		if slices.ContainsFunc(effects, func(e diff.Effect) bool { return e.Risk == diff.High }) {
			risky = append(risky, effects[0].Member)
		}
	}
	if len(risky) > 0 {
		summary += "; high risk: " + text.Some(risky, 3) + " may be new"
	}
	return summary
}

// unitRisks returns a risk for each change, counted as a reader would count: an added or removed
// role or realm is one change. An effect counts only if no stored change is its cause.
func unitRisks(r *diff.Report) []diff.Risk {
	var risks []diff.Risk
	rest := r.Changes
	for len(rest) > 0 {
		unit := rest[:unitLength(rest, true)]
		worst := slices.MinFunc(unit, func(a, b diff.Change) int { return compareRisks(a.Risk, b.Risk) })
		risks = append(risks, worst.Risk)
		rest = rest[len(unit):]
	}
	for _, s := range r.Safeguards {
		risks = append(risks, s.Risk)
	}
	// Effects that add the same permission, or that remove it, count as one.
	type causeless struct {
		op         diff.Op
		permission bundle.Permission
	}
	index := map[causeless]int{}
	for _, e := range r.Effective {
		if e.Because != nil || e.Cause == diff.Unverified {
			continue
		}
		key := causeless{op: e.Op, permission: e.Permission}
		if i, known := index[key]; known {
			risks[i] = higherRisk(risks[i], e.Risk)
		} else {
			index[key] = len(risks)
			risks = append(risks, e.Risk)
		}
	}
	return risks
}
