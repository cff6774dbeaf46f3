package audit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/existing"
	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// A Remedy is the existing_sites blocks that end an audit's violations by taking access away.
type Remedy struct {
	Blocks []Block
	// Unmended are the violations that an audit finds once these blocks, and the policy's own, are applied.
	Unmended []Unmended
	// Pending names the policy's own blocks that some site differs from. What they revoke is not repeated.
	Pending []string
}

// A Block is one block of a [Remedy].
type Block struct {
	bundle.ExistingSites
	// Remarks are what a reviewer should know about it.
	Remarks []string
}

// An Unmended is a violation that stays for one reason.
type Unmended struct {
	*Item
	Why string
}

// A row is one permission of one role in one realm.
type row struct {
	realm bundle.RealmID
	grant
}

// A revocation is where a grant is to be taken away, and why.
type revocation struct {
	sites map[bundle.SiteID]*site
	// broken names the asserts and rules.
	broken []string
	// templates are the policy's that give it too.
	templates []bundle.RealmID
}

type mender struct {
	// before has the database as it is, and after as the blocks so far would leave it.
	before, after *auditor
	revocations   map[grant]*revocation
	// faulty has each row that was seen to cause a violation.
	faulty map[row]bool
}

// Mend is [Run], and also returns the blocks that end the violations.
func Mend(policy *compile.Policy, state *sakaidb.State) (*Report, *Remedy, error) {
	a, err := examine(policy, state)
	if err != nil {
		return nil, nil, err
	}
	r := a.report()
	m := &mender{before: a, after: a, revocations: map[grant]*revocation{}, faulty: map[row]bool{}}
	remedy, err := m.remedy(r.pendingBlocks())
	return r, remedy, err
}

// remedy revokes rows and audits the result, until no more can be revoked. It takes several rounds,
// since one revoke can uncover another violation: without all.groups, a group's own realm counts.
func (m *mender) remedy(pending []string) (*Remedy, error) {
	remedy := &Remedy{Pending: pending}
	if len(remedy.Pending) > 0 {
		if err := m.rehearse(); err != nil {
			return nil, err
		}
	}
	for m.revokeMore() {
		if err := m.rehearse(); err != nil {
			return nil, err
		}
	}
	remedy.Blocks = m.blocks()
	m.remarkOnSoundRows(remedy.Blocks)
	remedy.Unmended = m.unmended()
	return remedy, nil
}

func (r *Report) pendingBlocks() []string {
	var names []string
	for _, item := range r.Drift {
		if item.Kind == NotRevoked || item.Kind == NotGranted {
			names = lists.AppendNew(names, item.Name)
		}
	}
	return names
}

// rehearse audits the realms as they would be after the policy's blocks and the new ones.
func (m *mender) rehearse() error {
	policy := m.before.policy
	blocks := slices.Clone(policy.Bundle.ExistingSites)
	for _, block := range m.blocks() {
		blocks = append(blocks, block.ExistingSites)
	}
	rules := newRulebook(policy.Bundle, m.before.state, blocks)
	rules.applied = true
	m.after = newAuditor(policy, m.before.state, rules)
	return m.after.judge()
}

// excesses yields each violation that gives too much, in each of its realms.
func (a *auditor) excesses(yield func(occurrence) bool) {
	for _, c := range a.cases {
		for _, v := range c.verdicts {
			if !v.GivesTooMuch() {
				continue
			}
			for _, r := range c.realms {
				if !yield(occurrence{r, v}) {
					return
				}
			}
		}
	}
}

// rows yields the audited realms whose rows cause a violation, each with what it grants.
func (in occurrence) rows(yield func(*realm, grant) bool) {
	for _, cause := range in.causes {
		for _, r := range in.realm.in(cause.slot) {
			if r.role(cause.role).permissions.Has(cause.permission) && !yield(r, cause.grant) {
				return
			}
		}
	}
}

// revokeMore revokes what it can of the rows at fault. It reports whether any of them was new.
func (m *mender) revokeMore() bool {
	for in := range m.after.excesses {
		for r, g := range in.rows {
			m.faulty[row{r.id, g}] = true
		}
	}
	more := false
	for in := range m.after.excesses {
		for r, g := range in.rows {
			if m.obstacle(in, r, g) != "" {
				continue
			}
			isNew := m.revoke(in, r, g)
			more = more || isNew
		}
	}
	return more
}

// revoke adds a realm's site to those that lose a grant. It reports whether the site is new among them.
func (m *mender) revoke(in occurrence, r *realm, g grant) bool {
	if m.revocations[g] == nil {
		m.revocations[g] = &revocation{sites: map[bundle.SiteID]*site{}}
	}
	v := m.revocations[g]
	v.broken = lists.AppendNew(v.broken, in.Breaks())
	template := m.after.classify(r).template
	if m.after.policy.Bundle.Realms[template].Roles[g.role].Permissions.Has(g.permission) {
		v.templates = lists.AppendNew(v.templates, template)
	}
	isNew := v.sites[r.site.id] == nil
	v.sites[r.site.id] = r.site
	return isNew
}

// obstacle says why a row that causes a violation is not to be revoked, or returns "".
func (m *mender) obstacle(in occurrence, r *realm, g grant) string {
	if why := m.after.rules.outOfReach(r); why != "" {
		return why
	}
	if !writable(string(r.site.id)) || !writable(string(g.role)) || !writable(string(g.permission)) {
		return "a name has a character that a policy cannot hold; use Sakai's Realms tool"
	}
	for _, block := range r.statement.list() {
		if block.Roles[g.role].Grant.Has(g.permission) {
			return fmt.Sprintf(`the block "%s" grants it; change that block`, block.Name)
		}
	}
	own := r.site.own
	if own == nil {
		return ""
	}
	maintains := own.creator == g.role
	switch {
	case in.Kind == Lint && in.Name == learnerRule && (maintains || m.after.isStaff(own, g.role)):
		return "a staff role has been made a learner; change the site's joiner role, " +
			"or take " + string(bundle.SectionStudent) + " from the role"
	case maintains && existing.Lockout.Has(g.permission):
		return "that would lock out the site's maintain role; if you mean to, write a block with allow_lockout = true"
	case own.role(g.role).permissions.Has(g.permission) && !m.faulty[row{own.id, g}]:
		return "a block would also take it from the site's own realm, where it breaks nothing; use Sakai's Realms tool"
	}
	return ""
}

// isStaff reports whether a site's template has the role, and the role is no learner there.
func (a *auditor) isStaff(site *realm, name bundle.RoleName) bool {
	template := a.classify(site).template
	return a.policy.Bundle.Realms[template].HasRole(name) && !a.learners.In(a.policy.Bundle, template, name)
}

// writable reports whether a policy may hold a name.
func writable(name string) bool {
	return strings.Trim(name, " ") != "" && text.Visible(name) == name
}

// unmended returns the violations of the last rehearsal, the worst first.
func (m *mender) unmended() []Unmended {
	old := map[breach]bool{}
	for _, found := range m.before.gather() {
		for _, in := range found {
			old[in.breach()] = true
		}
	}
	var list []Unmended
	for _, found := range m.after.gather() {
		if !found[0].IsViolation() {
			continue
		}
		byReason := map[string][]occurrence{}
		for _, in := range found {
			why := m.whyLeft(in)
			if !old[in.breach()] {
				why = "new once the blocks are applied; " + why
			}
			byReason[why] = append(byReason[why], in)
		}
		for why, some := range byReason {
			list = append(list, Unmended{m.after.item(some), why})
		}
	}
	slices.SortFunc(list, func(x, y Unmended) int {
		return cmp.Or(worseFirst(x.Item, y.Item), cmp.Compare(x.Why, y.Why))
	})
	return list
}

// A breach identifies a violation in one realm, however many of a rule's permissions are left.
type breach struct {
	row
	kind Kind
	name string
}

func (in occurrence) breach() breach {
	b := breach{row{in.realm.id, grant{in.Role, in.Permission}}, in.Kind, in.Name}
	if in.GivesTooMuch() && in.Kind == Lint {
		b.permission = ""
	}
	return b
}

func (m *mender) whyLeft(in occurrence) string {
	if !in.GivesTooMuch() {
		return "it needs a grant, or a person to choose what to revoke"
	}
	var reasons []string
	for _, cause := range in.causes {
		if cause.slot == policySlot {
			reasons = lists.AppendNew(reasons, string(cause.realm)+" gives it; change that realm in the policy")
		}
	}
	for r, g := range in.rows {
		reasons = lists.AppendNew(reasons, cmp.Or(m.obstacle(in, r, g), "no block selects the site"))
	}
	return cmp.Or(strings.Join(reasons, "; and "), "the permission does not come from the site's realms")
}
