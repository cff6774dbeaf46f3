// Package deploy works out what it takes to make Sakai's database match a policy.
//
// A [Plan] is data, and nothing here reads or writes anything. Package sqlgen turns its
// steps into SQL, sqlfile writes them as scripts, and live carries them out.
package deploy

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/mapkeys"
	"github.com/realmc/realmc/internal/review"
	"github.com/realmc/realmc/internal/sakaidb"
)

// ClearCaches is the last word of every deployment.
const ClearCaches = "Sakai caches decisions, by default for 10 minutes. " +
	"To end that sooner, use Reset All Caches in the Memory tool, on each server"

// Options say how far a deployment goes.
type Options struct {
	// Backfill carries each template's change into existing sites.
	Backfill bool
	// Since is what the templates changed from. Nil means the database's present ones.
	Since *compile.Policy
	// SkipSites are patterns, with * and ?, of site ids that a backfill leaves alone.
	SkipSites []string
	// Prune deletes the templates that the policy lacks.
	Prune bool
}

// A Plan is what it takes to make a target match a policy.
type Plan struct {
	Against string
	// Report shows exactly what Steps do, as a diff.
	Report   *diff.Report
	Steps    []Step
	Backfill *Backfill

	// Blockers are reasons why the plan cannot be carried out.
	Blockers []string
	// Notes say what is left as it is, and why.
	Notes []string

	// NewNames are the roles and permissions that are known to have no row yet.
	NewNames Names
	// Tables are the tables that the plan may use.
	Tables sakaidb.Spelling

	policy *compile.Policy
	// found and result are the target's realms before and after the plan.
	found, result *bundle.Bundle
}

// Empty reports whether there is nothing to do.
func (p *Plan) Empty() bool { return len(p.Steps) == 0 && p.Backfill.idle() }

// Blocked returns the blockers as an error, or nil.
func (p *Plan) Blocked() error {
	if len(p.Blockers) == 0 {
		return nil
	}
	return fmt.Errorf("this cannot be deployed, so nothing was written or changed:\n%s", strings.Join(p.Blockers, "\n"))
}

// Rows counts the rows of the policy's own realms.
func (p *Plan) Rows() Rows { return CountRows(p.Steps) }

// Selection returns what must be read of a database to plan a policy.
func Selection(policy *compile.Policy) sakaidb.Selection {
	var s sakaidb.Selection
	for _, id := range slices.Sorted(maps.Keys(policy.Bundle.Realms)) {
		s.Realms = append(s.Realms, id)
		if site, _, ok := id.Folder(); ok {
			s.Realms = append(s.Realms, site.Realm())
		}
		s.Logins = slices.AppendSeq(s.Logins, maps.Keys(policy.Bundle.Realms[id].Members))
	}
	slices.Sort(s.Logins)
	s.Logins = slices.Compact(s.Logins)
	return s
}

// Make plans a deployment, and counts its backfill if the target has sites.
// The only errors are those of the target's Survey.
func Make(ctx context.Context, policy *compile.Policy, target Target, options Options) (*Plan, error) {
	p := newPlanner(policy, target, options)
	p.result = p.desired()
	for _, id := range mapkeys.Union(p.found.Realms, p.result.Realms) {
		p.realmSteps(id)
	}
	p.compare()
	if options.Backfill {
		p.planBackfill()
		p.addBackfillToVerdict()
	}
	p.checkNames()
	return p.Plan, p.countSites(ctx)
}

// Remainder is the plan of a deployment that has only its backfill left to do.
func Remainder(ctx context.Context, target Target, backfill *Backfill) (*Plan, error) {
	p := newPlanner(target.Policy, target, Options{})
	p.result = p.found
	p.compare()
	p.Backfill = backfill
	return p.Plan, p.countSites(ctx)
}

type planner struct {
	*Plan
	target  Target
	options Options
	rows    *sakaidb.State
}

func newPlanner(policy *compile.Policy, target Target, options Options) *planner {
	// Both sides have the policy's catalog: a deployment changes rows, not Sakai's code.
	found := &bundle.Bundle{
		Catalog:   policy.Bundle.Catalog,
		SiteTypes: policy.Bundle.SiteTypes,
		UserTypes: policy.Bundle.UserTypes,
		Realms:    target.Bundle.Realms,
	}
	return &planner{
		Plan:    &Plan{Against: target.Name, Tables: target.tables(), policy: policy, found: found},
		target:  target,
		options: options,
		rows:    target.rows(),
	}
}

// compare sets the plan's report. The plan has notes of its own on what it leaves alone.
func (p *planner) compare() {
	learners := bundle.LearnersOf(append(p.policy.Bundles(), p.target.Bundle)...)
	p.Report = diff.CompareWith(p.found, p.result, diff.Options{Learners: learners})
	p.Report.Notes = []string{}
	p.Report.Superusers = []bundle.Login{}
	p.Report.Partial = false
	review.AddCommands(p.Report,
		review.Side{Policy: p.target.Policy, Args: []string{p.target.Name}},
		review.Side{Policy: p.policy, Args: []string{p.policy.Name}})
}

// addBackfillToVerdict allows for a backfill with Since, which changes sites though the templates stay as they are.
func (p *planner) addBackfillToVerdict() {
	for move := range p.Backfill.Moves {
		if len(move.Add) > 0 {
			p.Report.Access = p.Report.Access.With(diff.Add)
		}
		if len(move.Remove) > 0 {
			p.Report.Access = p.Report.Access.With(diff.Remove)
		}
	}
}

func (p *planner) countSites(ctx context.Context) error {
	if !p.Backfill.Carries() || p.target.Survey == nil {
		return nil
	}
	sites, err := p.target.Survey(ctx, p.Backfill.Survey())
	if err != nil {
		return err
	}
	p.Backfill.count(sites)
	return nil
}

// note adds a note, unless the plan has it already.
func (p *planner) note(format string, args ...any) {
	note := fmt.Sprintf(format, args...)
	if !slices.Contains(p.Notes, note) {
		p.Notes = append(p.Notes, note)
	}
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
