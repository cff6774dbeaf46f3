// Package deploy works out what it takes to make Sakai's database match a policy.
//
// A [Plan] is data, and nothing here reads or writes anything. Package sqlgen turns its
// steps into SQL, sqlfile writes them as scripts, and live carries them out.
package deploy

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/sakaidb"
)

// Options say how far a deployment goes.
type Options struct {
	// Backfill carries each template's change into existing sites.
	Backfill bool
	// Since is the old policy, whose templates a backfill starts from. Nil means the database's templates.
	// An existing_sites block that only Since has is ended, with or without Backfill.
	Since *compile.Policy
	// SkipSites are patterns, with * and ?, of site ids that a backfill leaves alone.
	SkipSites []string
	// Prune deletes the templates that the policy lacks.
	Prune bool
	// NoEvents leaves SAKAI_EVENT alone.
	NoEvents bool
}

// A Plan is what it takes to make a target match a policy.
type Plan struct {
	Against string
	Options Options
	// Report shows exactly what Steps do, as a diff.
	Report   *diff.Report
	Steps    []Step
	Backfill *Backfill

	// Undeclared are the target's templates that the policy lacks, and that stay in force.
	Undeclared []Undeclared

	// Blockers are reasons why the plan cannot be carried out.
	Blockers []string
	// Refusals are reasons why apply would need to be forced. [Plan.Judge] sets them.
	Refusals []string
	// Unfinished are the journals of runs on the target that must be finished first.
	Unfinished []string
	// Warnings say where a block may not do what its author means.
	Warnings []string
	// HasVoidBlock is true if a block selects no site, or names a role or permission that its sites do not know.
	// That is most often a misspelling. A warning names it.
	HasVoidBlock bool
	// Notes say what is left as it is, and why.
	Notes []string
	// Partial is true if some part of the policy cannot be deployed. A note names it.
	Partial bool
	// HasUnstatedMembers is true if the policy does not state people who have power in every site, or in every
	// new site. A note names them.
	HasUnstatedMembers bool
	// Reverted is true if some sites have lost an earlier backfill of the same policy. A note names them.
	Reverted bool

	// NewNames are the roles and permissions that are known to have no row yet.
	NewNames Names
	// Tables are the tables that the plan may use.
	Tables sakaidb.Spelling
	// Collations are those of a database or a dump.
	Collations sakaidb.Collations

	policy     *compile.Policy
	noteTables []string
	// found and result are the target's realms before and after the plan.
	found, result *bundle.Bundle
}

// Empty reports whether there is nothing to do. A blocked plan is never empty.
func (p *Plan) Empty() bool { return len(p.Steps) == 0 && p.Backfill.idle() && len(p.Blockers) == 0 }

// ChangesSites reports whether a backfill or a block may change existing sites.
func (p *Plan) ChangesSites() bool { return !p.Backfill.idle() }

// HasWork reports whether there is anything for apply to do, if only to finish an earlier run.
func (p *Plan) HasWork() bool { return !p.Empty() || len(p.Unfinished) > 0 }

// Differs reports whether the target differs from the policy, also in a way that apply would leave alone.
func (p *Plan) Differs() bool {
	return p.HasWork() || len(p.Undeclared) > 0 || p.Partial || p.HasUnstatedMembers || p.HasVoidBlock
}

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
		if site, ok := id.Site(); ok && policy.Bundle.Realms[id].Members != nil {
			s.GroupsOf = append(s.GroupsOf, site)
		}
		s.Logins = slices.AppendSeq(s.Logins, maps.Keys(policy.Bundle.Realms[id].Members))
	}
	slices.Sort(s.Logins)
	s.Logins = slices.Compact(s.Logins)
	return s
}
