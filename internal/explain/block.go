package explain

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/existing"
	"github.com/realmc/realmc/internal/suggest"
	"github.com/realmc/realmc/internal/text"
)

// ErrNoKindOfSite is for a question about a block in a place that no block reaches.
var ErrNoKindOfSite = errors.New("--existing-sites asks about a kind of site: give --site-type or --workspace")

// CanAfter is [Can] for an existing site that was like its template until one existing_sites block changed it.
func CanAfter(policy *compile.Policy, name string, q bundle.Question) (*Answer, error) {
	block, err := findBlock(policy, name)
	if err != nil {
		return nil, err
	}
	inNoSite := q.Place == bundle.InRealm || q.Place == bundle.OnAccount
	if inNoSite || q.Site != "" || q.AnySite && q.Place != bundle.InGroup {
		return nil, ErrNoKindOfSite
	}
	trial := existing.NewTrial(policy.Bundle, block)
	selected := selects(trial, q)
	after := *policy
	after.Bundle = trial.Before
	if selected {
		after.Bundle = trial.After()
	}
	decision, err := Decide(after.Bundle, q)
	if err != nil {
		return nil, err
	}
	a := &Answer{Question: q, Decision: decision, ExistingSites: name}
	if selected {
		a.addBlock(policy, block)
	} else {
		a.say("The block does not select such a site: it selects %s", existing.Describe(block.SiteSelector))
	}
	a.explain(&after)
	a.Summary += fmt.Sprintf(", as the existing_sites block %q leaves it", name)
	a.noteBlocks(policy.Bundle)
	return a, nil
}

func findBlock(policy *compile.Policy, name string) (bundle.ExistingSites, error) {
	var names []string
	for _, block := range policy.Bundle.ExistingSites {
		if block.Name == name {
			return block, nil
		}
		names = append(names, block.Name)
	}
	if len(names) == 0 {
		const format = "--existing-sites cannot be used with %s: it has no such blocks"
		return bundle.ExistingSites{}, fmt.Errorf(format, policy.Name)
	}
	hint := suggest.Hint(name, slices.Values(names))
	return bundle.ExistingSites{}, fmt.Errorf("%s has no existing_sites block %q. %s", policy.Name, name, hint)
}

// selects reports whether a block may pick some site of the kind that a question is about.
func selects(trial *existing.Trial, q bundle.Question) bool {
	_, workspaces := trial.Sources[bundle.WorkspaceTemplate]
	// A Sakai Plus site has the type course, but a question names it by its template, lti.
	_, reachesTemplate := trial.Sources[bundle.SiteTemplate.Typed(q.SiteType)]
	switch {
	case q.Place == bundle.InWorkspace:
		return workspaces
	case workspaces && len(trial.Sources) == 1:
		return false
	case len(trial.Block.Types) == 0, reachesTemplate:
		return true
	}
	return slices.ContainsFunc(trial.Block.Types, func(t bundle.Type) bool {
		return text.Fold(string(t)) == text.Fold(string(q.SiteType))
	})
}

// addBlock says what the block states about the question.
func (a *Answer) addBlock(policy *compile.Policy, block bundle.ExistingSites) {
	s := Step{Text: "The block selects " + existing.Describe(block.SiteSelector)}
	if origin := policy.ExistingSites[block.Name]; origin != nil {
		s.At = origin.At
	}
	a.add(s)
	edits := editsOf(policy.Bundle.Catalog, block, a.Roles, bundle.Set{a.Checked})
	if len(edits) == 0 {
		a.say("It states nothing about %s for %s", a.Checked, text.Or(a.Roles))
	} else {
		a.say("It %s", text.And(edits))
	}
}

// editsOf describes a block's grants and revokes, for some roles, of the permissions or of others that imply them.
func editsOf(c bundle.Catalog, block bundle.ExistingSites, roles []bundle.RoleName, permissions bundle.Set) []string {
	bearing := func(stated bundle.Set) bundle.Set {
		var givers bundle.Set
		for _, p := range permissions {
			givers = givers.Union(c.Givers(stated, p))
		}
		return givers
	}
	var edits []string
	for _, role := range roles {
		if granted := bearing(block.Roles[role].Grant); len(granted) > 0 {
			edits = append(edits, fmt.Sprintf("grants %s to %s", text.And(granted), role))
		}
		if revoked := bearing(block.Roles[role].Revoke); len(revoked) > 0 {
			edits = append(edits, fmt.Sprintf("revokes %s from %s", text.And(revoked), role))
		}
	}
	return edits
}

// noteBlocks points out the blocks that bear on the question, but are not in its answer.
func (a *Answer) noteBlocks(b *bundle.Bundle) {
	q := a.Question
	_, declared := b.Realms[q.Site.Realm()]
	if declared || q.Place == bundle.OnAccount || q.Place == bundle.InRealm {
		return
	}
	anyType := q.Site != "" || q.AnySite && q.SiteType == ""
	for _, block := range b.ExistingSites {
		edits := editsOf(b.Catalog, block, a.Roles, bundle.Set{a.Checked})
		if len(edits) > 0 && block.Name != a.ExistingSites && (anyType || selects(existing.NewTrial(b, block), q)) {
			a.Notes = append(a.Notes, blockNote(block, edits))
		}
	}
}

// blockNotes is like [Answer.noteBlocks], for a question about every role.
func blockNotes(b *bundle.Bundle, permissions bundle.Set) []string {
	var notes []string
	for _, block := range b.ExistingSites {
		if edits := editsOf(b.Catalog, block, slices.Sorted(maps.Keys(block.Roles)), permissions); len(edits) > 0 {
			notes = append(notes, blockNote(block, edits))
		}
	}
	return notes
}

func blockNote(block bundle.ExistingSites, edits []string) string {
	return fmt.Sprintf("The answer leaves out the existing_sites block %q, which %s in %s. "+
		"Ask with: can --existing-sites %s",
		block.Name, text.And(edits), existing.Describe(block.SiteSelector), shellWords([]string{block.Name}))
}
