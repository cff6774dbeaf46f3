package explain

import (
	"fmt"
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/suggest"
)

// addTemplates says which templates are chosen, and why.
func (a *Answer) addTemplates(policy *compile.Policy) {
	b, q := policy.Bundle, a.Question
	siteType := q.SiteType
	switch {
	case q.Site != "":
		siteType = b.Sites[q.Site].Type
	case q.AnySite:
		a.add(Step{Text: "The site's own realm is left out: it may give more"})
	case q.Place == bundle.InSite || q.Place == bundle.InGroup:
		a.addTemplate(policy, "site", bundle.SiteTemplate, siteType)
	}
	if q.Place == bundle.InGroup && q.Group == "" && len(a.AllGroups) == 0 {
		a.addTemplate(policy, "group", bundle.GroupTemplate, siteType)
	}
	if id := b.Template(bundle.UserTemplate, q.UserType); id != bundle.UserTemplate && id != "" && id != bundle.UserTemplate.Typed(q.UserType) {
		a.add(Step{Text: fmt.Sprintf("The account type %s gets %s, as MySQL ignores letter case; Oracle does not", q.UserType, id)})
	}
}

func (a *Answer) addTemplate(policy *compile.Policy, noun string, kind bundle.RealmID, t bundle.Type) {
	id := policy.Bundle.Template(kind, t)
	s := Step{Text: fmt.Sprintf("A new %s copies %s", noun, id)}
	switch {
	case id == "":
		s.Text = fmt.Sprintf("There is no template for such a %s", noun)
	case t != "" && id == kind:
		s.Text += fmt.Sprintf(", as there is no %s", kind.Typed(t))
	case t != "":
		s.Text += ", the template of its type"
	}
	if realm := policy.Realm(id); realm != nil {
		s.At = realm.At
	}
	a.add(s)
}

// addState says why Sakai looks for another permission than the one asked about.
func (a *Answer) addState(b *bundle.Bundle) {
	if a.Checked == a.Question.Permission {
		return
	}
	state := "unpublished"
	if b.Sites[a.Question.Site].State == bundle.SoftlyDeleted {
		state = "softly deleted"
	}
	a.add(Step{Text: fmt.Sprintf("The site is %s, so entering it takes %s", state, a.Checked)})
}

// addMemberships says what roles a named person holds.
func (a *Answer) addMemberships(b *bundle.Bundle) {
	q := a.Question
	if q.User == "" {
		return
	}
	held := false
	others := slices.DeleteFunc(slices.Clone(a.Realms), func(id bundle.RealmID) bool { return id == q.Site.Realm() })
	for _, id := range slices.Insert(others, 0, q.Site.Realm()) {
		if role, ok := b.Realms[id].Members[q.User]; ok {
			a.add(Step{Text: fmt.Sprintf("%s holds the role %s in %s", q.User, role, id)})
			held = true
		}
	}
	if !held && q.Role == "" && q.Place != bundle.OnAccount {
		s := Step{Text: fmt.Sprintf("%s is not an active member", q.User)}
		if near, ok := suggest.Nearest(q.User, maps.Keys(b.Realms[q.Site.Realm()].Members)); ok {
			s.Text += fmt.Sprintf(", though %s is", near)
		}
		a.add(s)
		return
	}
	members := b.Realms[q.Site.GroupRealm(q.Group)].Members
	if _, inGroup := members[q.User]; q.Group != "" && members != nil && !inGroup && q.Role == "" {
		a.add(Step{Text: fmt.Sprintf("%s is not an active member of the group", q.User)})
	}
}
