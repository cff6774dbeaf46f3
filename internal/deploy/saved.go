package deploy

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/mapkeys"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
	"github.com/realmc/realmc/policies"
)

// savedFormat is the version of the saved plans that are written.
const savedFormat = 1

// A Saved is a plan as it was reviewed. Apply plans again from its policy
// and options, and goes on only if it gets the same.
type Saved struct {
	Policy  *compile.Policy
	Options Options
	// Refusals are the reasons why the gate refused the plan when it was saved.
	Refusals []string
	Backfill *Backfill

	steps []Step
	found map[bundle.RealmID]string
	risky []string
	// selection is nil if the plan did not see the sites.
	selection *selection
}

// savedDocument is the stored form of a [Saved].
type savedDocument struct {
	Kind    string `json:"realmc"`
	Format  int    `json:"format"`
	Against string `json:"against"`

	Backfill *Backfill `json:"backfill,omitempty"`
	Prune    bool      `json:"prune,omitempty"`
	NoEvents bool      `json:"no_events,omitempty"`
	Refusals []string  `json:"refusals,omitempty"`
	// Risky are the parts of the backfill that were shown to be of high risk.
	Risky []string `json:"high_risk,omitempty"`
	Steps []Step   `json:"steps"`
	// Found has a digest of each realm that the plan rests on.
	Found     map[bundle.RealmID]string `json:"found"`
	Selection *selection                `json:"selection,omitempty"`

	Policy *savedSource `json:"policy"`
	Since  *savedSource `json:"since,omitempty"`
}

type savedSource struct {
	Name       string          `json:"name"`
	GrantsOnly bool            `json:"grants_only,omitempty"`
	Bundle     json.RawMessage `json:"bundle"`
}

// Save returns the plan as a file for [ReadSaved].
func (p *Plan) Save() ([]byte, error) {
	doc := savedDocument{
		Kind:      "plan",
		Format:    savedFormat,
		Against:   p.Against,
		Backfill:  p.Backfill,
		Prune:     p.Options.Prune,
		NoEvents:  p.Options.NoEvents,
		Refusals:  p.Refusals,
		Risky:     p.riskyMoves(),
		Steps:     p.Steps,
		Found:     p.foundDigests(),
		Selection: p.Backfill.selection(),
	}
	var err error
	doc.Policy, err = saveSource(p.policy)
	if err == nil && p.Options.Since != nil {
		doc.Since, err = saveSource(p.Options.Since)
	}
	if err != nil {
		return nil, err
	}
	content, err := json.MarshalIndent(doc, "", " ")
	return append(content, '\n'), err
}

func saveSource(policy *compile.Policy) (*savedSource, error) {
	var content bytes.Buffer
	err := policy.Bundle.Write(&content)
	return &savedSource{Name: policy.Name, GrantsOnly: policy.GrantsOnly, Bundle: content.Bytes()}, err
}

// ReadSaved reads what [Plan.Save] wrote.
func ReadSaved(content []byte) (*Saved, error) {
	var doc savedDocument
	err := json.Unmarshal(content, &doc)
	switch {
	case doc.Kind == "plan" && doc.Format > savedFormat:
		return nil, fmt.Errorf("the plan has format %d and this realmc reads up to %d: upgrade realmc",
			doc.Format, savedFormat)
	case err != nil:
		return nil, fmt.Errorf("this is not a complete plan from realmc plan --save: %w", err)
	case doc.Kind != "plan" || doc.Format < 1 || doc.Policy == nil || doc.Found == nil:
		return nil, errors.New("this is not a plan from realmc plan --save")
	case !doc.Backfill.Whole():
		return nil, errors.New("its backfill is damaged")
	}
	s := &Saved{
		Options:   Options{Prune: doc.Prune, NoEvents: doc.NoEvents},
		Refusals:  doc.Refusals,
		Backfill:  doc.Backfill,
		steps:     doc.Steps,
		found:     doc.Found,
		risky:     doc.Risky,
		selection: doc.Selection,
	}
	if doc.Backfill != nil {
		s.Options.Backfill = !doc.Backfill.BlocksOnly
		s.Options.SkipSites = doc.Backfill.SkipSites
	}
	s.Policy, err = doc.Policy.open()
	if err == nil && doc.Since != nil {
		s.Options.Since, err = doc.Since.open()
	}
	return s, err
}

func (s *savedSource) open() (*compile.Policy, error) {
	b, err := bundle.Read(bytes.NewReader(s.Bundle))
	if err == nil {
		b.Catalog, err = policies.Complete(b.Catalog, b.Catalog.Release)
	}
	if err != nil {
		return nil, fmt.Errorf("its copy of %s is damaged: %w", s.Name, err)
	}
	return &compile.Policy{Name: s.Name, Bundle: b, GrantsOnly: s.GrantsOnly}, nil
}

// Gate returns a [*Refusal] if the gate refused the plan when it was saved.
func (s *Saved) Gate() error {
	if len(s.Refusals) == 0 {
		return nil
	}
	return &Refusal{Lines: s.Refusals}
}

// A StaleError says that a saved plan is no longer what apply would do.
type StaleError struct{ Cause string }

func (e *StaleError) Error() string {
	return "the saved plan is out of date, so nothing was changed: " + e.Cause + "\nPlan again, and review the new plan"
}

// Check returns a [*StaleError] unless a fresh plan is the saved one, and rests on the same realms.
func (s *Saved) Check(fresh *Plan) error {
	var changed []bundle.RealmID
	found := fresh.foundDigests()
	for _, id := range mapkeys.Union(s.found, found) {
		if s.found[id] != found[id] {
			changed = append(changed, id)
		}
	}
	if len(changed) > 0 {
		return &StaleError{Cause: "the database has changed since, in " + text.Some(changed, 5)}
	}
	reviewed := essence(s.steps, s.Policy.Bundle)
	planned := essence(fresh.Steps, s.Policy.Bundle)
	for _, label := range mapkeys.Union(reviewed, planned) {
		if reviewed[label] != planned[label] {
			return &StaleError{Cause: "it would now make a different change to " + label}
		}
	}
	if digest(s.Backfill) != digest(fresh.Backfill) {
		return &StaleError{Cause: "its backfill would now be different"}
	}
	for _, move := range fresh.riskyMoves() {
		if !slices.Contains(s.risky, move) {
			return &StaleError{Cause: "its backfill has become of high risk for " + move}
		}
	}
	return s.selection.check(fresh.Backfill)
}

// riskyMoves names the moves of high risk. A move becomes one if a site starts to give its role to whoever joins.
func (p *Plan) riskyMoves() []string {
	if p.Backfill == nil {
		return nil
	}
	var names []string
	for _, class := range p.Backfill.Classes {
		for _, move := range class.Moves {
			if move.Risk.Risk == diff.High {
				names = append(names, fmt.Sprintf("%s in %s", move.Role, p.Backfill.Describe(class)))
			}
		}
	}
	for _, block := range p.Backfill.Blocks {
		for _, move := range block.Moves {
			if move.Risk.Risk == diff.High {
				names = append(names, fmt.Sprintf("%s in existing_sites %q", move.Role, block.Name))
			}
		}
	}
	return names
}

// CheckPolicy returns a [*StaleError] unless a policy compiles to the realms and blocks of the saved one.
func (s *Saved) CheckPolicy(policy *compile.Policy) error {
	differsIn := func(where string) error {
		return &StaleError{Cause: policy.Name + " differs from the policy that was planned, in " + where}
	}
	stated := func(b *bundle.Bundle, id bundle.RealmID) string {
		realm, exists := b.Realms[id]
		return fmt.Sprint(exists, realmDigest(realm), digest(realm.Members), digest(describeAll(realm)))
	}
	for _, id := range mapkeys.Union(s.Policy.Bundle.Realms, policy.Bundle.Realms) {
		if stated(s.Policy.Bundle, id) != stated(policy.Bundle, id) {
			return differsIn(string(id))
		}
	}
	if digest(s.Policy.Bundle.ExistingSites) != digest(policy.Bundle.ExistingSites) {
		return differsIn("its existing_sites blocks")
	}
	return nil
}

func describeAll(realm bundle.Realm) map[bundle.RoleName]sakaidb.Values {
	rows := map[bundle.RoleName]sakaidb.Values{}
	for name, role := range realm.Roles {
		rows[name] = describe(nil, role)
	}
	return rows
}

// essence returns what each step does, by its label. It leaves out what Sakai changes
// in ordinary use: blank descriptions, and who is in the groups that the policy lacks.
func essence(steps []Step, policy *bundle.Bundle) map[string]string {
	effects := map[string]string{}
	for _, s := range steps {
		_, _, isGroup := s.Realm.Group()
		switch {
		case isGroup && s.Table == sakaidb.Members && policy.Realms[s.Realm].Members == nil:
		case s.Table == sakaidb.Descriptions && sameMeaning(s.Table, s.Before, s.After):
		case s.Table == sakaidb.Descriptions:
			effects[s.Label()] = fmt.Sprintf("%q %q %v",
				s.Before.Text("DESCRIPTION"), s.After.Text("DESCRIPTION"), s.After.Text("PROVIDER_ONLY") == "1")
		default:
			effects[s.Label()] = fmt.Sprintf("%s %q %q", s.Action(), s.Add, s.Remove)
		}
	}
	return effects
}
