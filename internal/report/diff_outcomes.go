package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/text"
)

// outcomesByChange says in a sentence what each change of a member or a setting leads to.
// The keys are indexes into r.Changes.
func outcomesByChange(r *diff.Report) map[int]string {
	effects := map[int][]diff.Effect{}
	for _, e := range r.Effective {
		if e.Cause == diff.ByMember || (e.Cause == diff.BySetting && e.Holder != "") {
			effects[*e.Because] = append(effects[*e.Because], e)
		}
	}
	outcomes := lossesOfAccounts(r)
	for i, list := range effects {
		outcomes[i] = describeGainsAndLosses(list)
	}
	return outcomes
}

// lossesOfAccounts says what accounts lose with each removed account template.
// The line of the removed template lists no permissions, so a reader could not tell.
func lossesOfAccounts(r *diff.Report) map[int]string {
	outcomes := map[int]string{}
	for i, c := range r.Changes {
		kind, typeName := c.Realm.Template()
		removesRealm := c.Kind == diff.KindRealm && c.Op == diff.Remove
		if !removesRealm || kind != bundle.UserTemplate {
			continue
		}
		var lost bundle.Set
		for _, e := range r.Effective {
			if e.Op == diff.Remove && e.Context == bundle.UserContext.Typed(typeName) && e.Member == "" {
				lost = lost.Union(bundle.Set{e.Permission})
			}
		}
		if len(lost) > 0 {
			outcomes[i] = strings.TrimSpace(string(typeName)+" accounts") + " lose " + text.Some(lost, foldAbove)
		}
	}
	return outcomes
}

// describeGainsAndLosses says in a sentence what the effects mean for one person. It may return "".
func describeGainsAndLosses(effects []diff.Effect) string {
	var parts []string
	endsSuperuser := func(e diff.Effect) bool { return e.Superuser && e.Op == diff.Remove }
	if slices.ContainsFunc(effects, endsSuperuser) {
		parts = append(parts, "is no longer a superuser")
	}
	if gains := describePermissions(effects, diff.Add); gains != "" {
		parts = append(parts, "gains "+gains)
	}
	if losses := describePermissions(effects, diff.Remove); losses != "" {
		parts = append(parts, "loses "+losses)
	}
	if len(parts) == 0 {
		return ""
	}
	who := cmp.Or(string(effects[0].Member), describeWho(effects[0]))
	return who + " " + strings.Join(parts, "; and ")
}

// describePermissions names the permissions that the effects add or remove, and the places. It returns "" for none.
func describePermissions(effects []diff.Effect, op diff.Op) string {
	var permissions []bundle.Permission
	var contexts []bundle.Context
	for _, e := range effects {
		if e.Op != op || e.Permission == diff.WholeOfRole || e.Superuser {
			continue
		}
		permissions = append(permissions, e.Permission)
		contexts = lists.AppendNew(contexts, e.Context)
	}
	set := bundle.NewSet(permissions...)
	if len(set) == 0 {
		return ""
	}
	what := text.And(set)
	if len(set) > 3 {
		what = text.Count(len(set), "permission")
	}
	return what + ", in " + describeContexts(contexts)
}

// describeContexts names the widest of the places that one person is affected in.
func describeContexts(contexts []bundle.Context) string {
	var places []string
	for _, context := range contexts {
		kind, siteType := context.Split()
		switch {
		case kind == diff.AnySite || kind == bundle.UserContext:
			return "every site"
		case kind == bundle.SiteContext && siteType == "":
			places = append(places, "new sites of no type")
		case kind == bundle.SiteContext:
			places = append(places, fmt.Sprintf("new %s sites", siteType))
		case kind == bundle.WorkspaceContext:
			places = append(places, "new workspaces")
		case bundle.RealmID(context).Kind() == bundle.KindSite:
			places = append(places, string(context))
		}
	}
	if len(places) == 0 {
		return text.Some(contexts, 4)
	}
	return text.Some(places, 4)
}
