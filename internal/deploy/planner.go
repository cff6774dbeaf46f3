package deploy

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/mapkeys"
	"github.com/realmc/realmc/internal/sakaidb"
)

// Make plans a deployment, and counts its backfill if the target has sites.
// The only errors are those of the target's Survey.
func Make(ctx context.Context, policy *compile.Policy, target Target, options Options) (*Plan, error) {
	p := planSteps(policy, target, options)
	return p.Plan, p.finish(ctx)
}

// Outline is a quicker [Make], for a plan that nobody reads: it has no report, counts or risks.
func Outline(policy *compile.Policy, target Target, options Options) *Plan {
	return planSteps(policy, target, options).Plan
}

func planSteps(policy *compile.Policy, target Target, options Options) *planner {
	p := newPlanner(policy, target, options)
	p.result = p.desired()
	for _, id := range mapkeys.Union(p.found.Realms, p.result.Realms) {
		p.realmSteps(id)
	}
	p.leaveGroups()
	p.noteGroupRoles()
	if options.Backfill {
		p.planBackfill()
	}
	p.planBlocks()
	p.checkNames()
	p.checkTables()
	return p
}

// Remainder is the plan of a deployment that has only its backfill left to do.
func Remainder(ctx context.Context, target Target, backfill *Backfill) (*Plan, error) {
	p := newPlanner(target.Policy, target, Options{})
	p.result = p.found
	p.Backfill = backfill
	return p.Plan, p.finish(ctx)
}

type planner struct {
	*Plan
	target Target
	rows   *sakaidb.State
}

func newPlanner(policy *compile.Policy, target Target, options Options) *planner {
	// Both sides have the policy's catalog: a deployment changes rows, not Sakai's code.
	found := &bundle.Bundle{
		Catalog:   policy.Bundle.Catalog,
		SiteTypes: policy.Bundle.SiteTypes,
		UserTypes: policy.Bundle.UserTypes,
		Realms:    target.Bundle.Realms,
	}
	plan := &Plan{Against: target.Name, Options: options, Tables: target.tables(), policy: policy, found: found}
	if target.Server != nil {
		plan.noteTables = target.Server.NoteTables
		plan.Unfinished = target.Server.Unfinished
	}
	if target.State != nil {
		plan.Collations = target.State.Collations
	}
	return &planner{Plan: plan, target: target, rows: target.rows()}
}

// finish adds what people need to judge the steps and the backfill.
func (p *planner) finish(ctx context.Context) error {
	if p.Backfill.Carries() && p.target.Survey != nil {
		survey := p.Backfill.Survey()
		survey.Others = survey.Folders // to name the realms that a block does not reach
		survey.Permissions = survey.Permissions.Union(bundle.Set{bundle.SectionStudent})
		p.Backfill.askForDefeats(&survey, p.result.Catalog)
		sites, err := p.target.Survey(ctx, survey)
		if err != nil {
			return err
		}
		p.Backfill.count(sites, p.result.Catalog)
		p.Blockers = append(p.Blockers, p.Backfill.Counts.Blockers()...)
	}
	p.assess()
	return nil
}

// checkTables adds a blocker or a note for each table that the plan needs, and that is missing or may not be read.
func (p *planner) checkTables() {
	needs := func(t sakaidb.Table, needed bool, purpose string) {
		if needed && p.target.hides(t) {
			p.block("the account has no right on %s, which realmc needs to %s", t, purpose)
		}
	}
	removesRole := slices.ContainsFunc(p.Steps, func(s Step) bool { return s.Goes })
	var statesMembers, describes bool
	for _, realm := range p.policy.Bundle.Realms {
		statesMembers = statesMembers || realm.Members != nil
		for _, role := range realm.Roles {
			describes = describes || !IsBlank(describe(nil, role))
		}
	}
	needs(sakaidb.Members, statesMembers || removesRole || p.ChangesLists(), "see who holds each role")
	needs(sakaidb.Descriptions, describes || removesRole, "read the roles' descriptions")
	needs(sakaidb.Sites, p.ChangesLists(), "rebuild the lists of people's sites")
	if p.ChangesLists() && !p.Tables.Has(sakaidb.SiteUsers) {
		p.note("%s has no table %s, so the lists of people's sites are not rebuilt.", p.Against, sakaidb.SiteUsers)
	}

	// Sakai Plus makes its sites from a site of its own.
	_, hasPlus := p.rows.Sites[sakaidb.PlusOrigin]
	if hasPlus && p.Backfill.TellsPlusSites() && !p.rows.Tables.Has(sakaidb.SiteProperties) {
		needs(sakaidb.SiteProperties, true, "tell Sakai Plus sites from course sites")
		p.note("%s does not show %s, so any Sakai Plus sites are counted as course sites. "+
			"A script tells them apart.", p.Against, sakaidb.SiteProperties)
	}
}

// skip notes a part of the policy that is not deployed.
func (p *planner) skip(format string, args ...any) {
	p.Partial = true
	p.note(format, args...)
}

// note adds a note, unless the plan has it already.
func (p *planner) note(format string, args ...any) {
	note := fmt.Sprintf(format, args...)
	p.Notes = lists.AppendNew(p.Notes, note)
}

// warn adds a warning, unless the plan has it already.
func (p *planner) warn(format string, args ...any) {
	p.Warnings = lists.AppendNew(p.Warnings, fmt.Sprintf(format, args...))
}

func (p *planner) block(format string, args ...any) {
	p.Blockers = append(p.Blockers, fmt.Sprintf(format, args...))
}

// overlay returns a new map with the entries of both. Where both have a key, top wins.
func overlay[K comparable, V any](bottom, top map[K]V) map[K]V {
	all := map[K]V{}
	maps.Copy(all, bottom)
	maps.Copy(all, top)
	return all
}
