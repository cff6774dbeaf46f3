package deploy

import (
	"fmt"
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/existing"
	"github.com/realmc/realmc/internal/review"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// An Undeclared is a template that the policy lacks, with what it grants.
type Undeclared struct {
	Realm bundle.RealmID                 `json:"realm"`
	Roles map[bundle.RoleName]bundle.Set `json:"roles"`
	// Risk is that of adding the template to the policy. Risky are its parts of high risk.
	Risk  diff.Risk     `json:"risk"`
	Risky []diff.Change `json:"high_risks"`
}

// assess sets the plan's report, and the risks of its backfill and of the templates that the policy lacks.
func (p *planner) assess() {
	options := diff.Options{Learners: p.learners()}
	p.Report = diff.CompareWith(p.found, p.result, options)
	// The plan has notes of its own on what it leaves alone.
	p.Report.Notes = []string{}
	p.Report.Superusers = []bundle.Login{}
	p.Report.Partial = false
	target := review.Side{Policy: p.target.Policy, Args: []string{p.target.Name}}
	review.AddCommands(p.Report, target, review.Side{Policy: p.policy, Args: []string{p.policy.Name}})

	if p.Backfill.Carries() {
		p.assessBackfill(options)
		p.assessBlocks(options)
	}
	if len(p.Undeclared) > 0 {
		p.assessUndeclared(options, target)
	}
}

// learners returns the learner roles of the policy and the target. It adds each role that is
// a learner, or the joiner role, in a site that the backfill changes.
func (p *planner) learners() *bundle.Learners {
	joinable := &bundle.Bundle{Sites: map[bundle.SiteID]bundle.Site{}}
	for move := range p.Backfill.Moves {
		if p.Backfill.Counts == nil {
			continue
		}
		counts := p.Backfill.Counts.Of(move)
		if counts.Joinable > 0 || counts.isLearner {
			joinable.Sites[bundle.SiteID(move.Role)] = bundle.Site{JoinerRole: move.Role}
		}
	}
	return bundle.LearnersOf(append(p.policy.Bundles(), p.target.Bundle, joinable)...)
}

// assessBackfill rates each move as the same change to a new site. With Since,
// a backfill changes sites though the templates stay as they are.
func (p *planner) assessBackfill(options diff.Options) {
	report := p.Report
	if p.Options.Since != nil && p.Options.Backfill {
		before := *p.result
		before.Realms = maps.Clone(p.result.Realms)
		maps.DeleteFunc(before.Realms, func(id bundle.RealmID, _ bundle.Realm) bool { return id.Copied() })
		for id, realm := range p.Options.Since.Bundle.Realms {
			if id.Copied() {
				before.Realms[id] = realm
			}
		}
		report = diff.CompareWith(&before, p.result, options)
	}
	for _, class := range p.Backfill.Classes {
		if class.Former != nil {
			continue
		}
		for _, move := range class.Moves {
			p.assessMove(class, move, report)
			if len(move.Add) > 0 {
				p.Report.Access = p.Report.Access.With(diff.Add)
			}
			if len(move.Remove) > 0 {
				p.Report.Access = p.Report.Access.With(diff.Remove)
			}
		}
	}
}

func (p *planner) assessMove(class *Class, move *Move, report *diff.Report) {
	if len(report.Changes) == 0 {
		return // the run is being finished, and the old templates are gone
	}
	context := map[Kind]bundle.Context{
		Site:      bundle.SiteContext.Typed(class.Type),
		Group:     bundle.GroupContext.Typed(class.Type),
		Workspace: bundle.WorkspaceContext,
	}[class.Kind]
	move.Risk.Risk = diff.Low
	for _, e := range report.Effective {
		moved := move.Add.Has(e.Permission) || move.Remove.Has(e.Permission) || e.Cause == diff.ByImplication
		if e.Context == context && e.Role == move.Role && moved && !move.Risk.Risk.AtLeast(e.Risk) {
			move.Risk = diff.Assessment{Risk: e.Risk, Reason: e.Reason}
		}
	}
	p.noteJoiners(move)
}

func (p *planner) noteJoiners(move *Move) {
	if move.Risk.Risk != diff.High || p.Backfill.Counts == nil {
		return
	}
	if joinable := p.Backfill.Counts.Of(move).Joinable; joinable > 0 {
		move.Risk.Reason += fmt.Sprintf("; whoever joins gets the role in %d of them", joinable)
	}
}

// assessBlocks rates the moves of the blocks, and those that end former ones.
func (p *planner) assessBlocks(options diff.Options) {
	for _, block := range p.Backfill.Blocks {
		for _, move := range block.Moves {
			p.assessStated(block.SiteSelector, move, options)
			p.checkRevokes(block, move)
		}
		p.checkSelection(block)
		p.noteOtherLearners(block, options.Learners)
	}
	for _, class := range p.Backfill.Classes {
		if class.Former == nil {
			continue
		}
		sites := bundle.SiteSelector{Types: []bundle.Type{class.Type}}
		if class.Kind == Workspace {
			sites = bundle.SiteSelector{IDs: []string{"~*"}}
		}
		for _, move := range class.Moves {
			p.assessStated(sites, move, options)
		}
	}
}

// assessStated rates what is left to do of a move, as diff rates a new block that does the same.
func (p *planner) assessStated(sites bundle.SiteSelector, move *Move, options diff.Options) {
	edit := bundle.RoleEdit{Grant: move.Add, Revoke: move.Remove}
	if counts := p.Backfill.Counts; counts != nil {
		edit = bundle.RoleEdit{Grant: counts.Of(move).added, Revoke: counts.Of(move).removed}
	}
	if len(edit.Grant)+len(edit.Revoke) == 0 {
		return
	}
	with := *p.result
	with.ExistingSites = []bundle.ExistingSites{
		{SiteSelector: sites, Roles: map[bundle.RoleName]bundle.RoleEdit{move.Role: edit}},
	}
	for _, change := range diff.CompareWith(p.result, &with, options).Changes {
		p.Report.Access = p.Report.Access.With(change.Op)
		if !move.Risk.Risk.AtLeast(change.Risk) {
			move.Risk = diff.Assessment{Risk: change.Risk, Reason: change.Reason}
		}
	}
	p.noteJoiners(move)
}

func (p *planner) assessUndeclared(options diff.Options, target review.Side) {
	without := *p.result
	without.Realms = maps.Clone(p.result.Realms)
	for _, u := range p.Undeclared {
		delete(without.Realms, u.Realm)
	}
	report := diff.CompareWith(&without, p.result, options)
	review.AddCommands(report, target, target)
	for i := range p.Undeclared {
		u := &p.Undeclared[i]
		u.Roles = map[bundle.RoleName]bundle.Set{}
		for name, role := range p.result.Realms[u.Realm].Roles {
			u.Roles[name] = role.Permissions
		}
		u.Risk = diff.Low
		u.Risky = []diff.Change{}
		for _, change := range report.Changes {
			if change.Realm != u.Realm || !change.Risk.AtLeast(u.Risk) {
				continue
			}
			u.Risk = change.Risk
			if change.Risk == diff.High {
				u.Risky = append(u.Risky, change)
			}
		}
	}
}

// checkSelection warns of a block that finds no site, or no site with one of its roles.
func (p *planner) checkSelection(block *Block) {
	counts := p.Backfill.Counts
	if counts == nil {
		return
	}
	if counts.OfBlock(block).Selected == 0 {
		p.HasVoidBlock = true
		p.warn("existing_sites %q selects no site.", block.Name)
	}
	for _, move := range block.Moves {
		if counts.missesRole(block, move) {
			p.HasVoidBlock = true
			p.warn("No site of existing_sites %q has a role %q.", block.Name, move.Role)
		}
	}
}

// noteOtherLearners names the learner roles that keep what a block revokes from another learner role.
// Whoever closes a term for Student seldom means to leave it open for them.
func (p *planner) noteOtherLearners(block *Block, learners *bundle.Learners) {
	var revoked bundle.Set
	named := map[bundle.RoleName]bool{}
	for _, move := range block.Moves {
		named[move.Role] = true
		if learners.Has(move.Role) {
			revoked = revoked.Union(move.Remove)
		}
	}
	if len(revoked) == 0 {
		return
	}
	for _, template := range p.templatesOf(block) {
		var keeping []bundle.RoleName
		for name, role := range p.result.Realms[template].Roles {
			if !named[name] && learners.In(p.result, template, name) && len(role.Permissions.Intersect(revoked)) > 0 {
				keeping = append(keeping, name)
			}
		}
		slices.Sort(keeping)
		if len(keeping) > 0 {
			p.note("existing_sites %q leaves other learners as they are. In copies of %s, "+
				"%s can still use permissions that the block revokes.", block.Name, template, text.And(keeping))
		}
	}
}

// templatesOf returns the templates that the block's sites were copied from, sorted.
// If the target has no sites, it returns the template of each type that the block can reach.
func (p *planner) templatesOf(block *Block) []bundle.RealmID {
	var templates []bundle.RealmID
	if counts := p.Backfill.Counts; counts != nil {
		for o := range counts.OfBlock(block).origins {
			templates = append(templates, p.templateOf(o))
		}
	} else {
		trial := existing.NewTrial(p.result, bundle.ExistingSites{SiteSelector: block.SiteSelector})
		for _, template := range trial.Sources {
			if template.Kind() == bundle.KindSite && template != plusTemplate {
				templates = append(templates, template)
			}
		}
	}
	slices.Sort(templates)
	return slices.Compact(templates)
}

var plusTemplate = bundle.SiteTemplate.Typed(sakaidb.PlusType)

func (p *planner) templateOf(o origin) bundle.RealmID {
	if o.isWorkspace {
		return p.result.Effective(bundle.WorkspaceContext).Template
	}
	return p.result.Template(bundle.SiteTemplate, o.templateType)
}
