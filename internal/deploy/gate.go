package deploy

import (
	"fmt"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/assert"
	"github.com/realmc/realmc/lint"
)

// A Refusal is the faults for which a policy is not applied.
type Refusal struct {
	Asserts  []assert.Result
	Findings []lint.Finding
}

func (*Refusal) Error() string {
	return "the policy has failed asserts, or lint errors that the database does not have, so nothing was changed: correct them, or add --force"
}

// gate returns a [*Refusal] unless the policy is fit to apply. It is
// judged together with the realms that it lacks and the plan leaves in place.
func gate(stated *compile.Policy, database *bundle.Bundle, plan *Plan) error {
	for _, id := range []bundle.RealmID{bundle.SiteTemplate, bundle.UserTemplate} {
		_, had := database.Realms[id]
		if _, stays := plan.result[id]; had && !stays {
			return fmt.Errorf("--prune would delete %s, which Sakai relies on, so nothing was changed: declare it, or add --force", id)
		}
	}
	policy := new(*stated)
	policy.Bundle = new(*stated.Bundle)
	policy.Bundle.Realms = mergeKeys(plan.result, stated.Bundle.Realms)
	// Judged by the policy's catalog and settings, so that only the rows differ.
	present := *policy.Bundle
	present.Realms = database.Realms
	baseline := &compile.Policy{Bundle: &present, Rules: policy.Rules}
	findings, err := lint.Run(policy, lint.Options{Inherited: true, Baseline: baseline, Learners: policy.Learners()})
	if err != nil {
		return err
	}
	granted := database.Granted()
	findings = slices.DeleteFunc(findings, func(f lint.Finding) bool {
		// What is left of a finding about a bad name that the database has too is only its spelling in the file.
		return f.Severity != lint.Error || len(f.Realms) == 0 && granted.Has(f.Permission)
	})
	failed := slices.DeleteFunc(assert.Run(policy), func(r assert.Result) bool { return len(r.Failures) == 0 })
	if len(findings)+len(failed) > 0 {
		return &Refusal{failed, findings}
	}
	return nil
}
