package explain

import (
	"fmt"
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/suggest"
	"github.com/realmc/realmc/internal/text"
)

// addMemberships says what roles a named person holds, and why they hold no more.
func (a *Answer) addMemberships(b *bundle.Bundle) {
	q := a.Question
	if q.User == "" {
		return
	}
	held := false
	inactive := false
	for _, id := range a.realmsOfMemberships() {
		switch membership, role := a.records.Membership(b, id, q.User); membership {
		case Active:
			a.say("%s holds the role %s in %s", q.User, role, id)
			held = true
		case Inactive:
			a.say("%s is an inactive %s in %s, and an inactive member holds no role", q.User, role, id)
			inactive = true
		default:
		}
	}
	if q.Site != "" {
		a.addEnrolment(b)
	} else if !held && !inactive && q.Role == "" && q.Place != bundle.OnAccount {
		a.say("%s holds no role there; use --role to name one", q.User)
	}
	if q.Group != "" {
		a.addGroups(b)
	}
	if inactive && !a.Allowed {
		a.addIfActive(b)
	}
}

func (a *Answer) say(format string, args ...any) { a.add(Step{Text: fmt.Sprintf(format, args...)}) }

// realmsOfMemberships returns the realms that were consulted, and the site and group even if they were not.
func (a *Answer) realmsOfMemberships() []bundle.RealmID {
	q := a.Question
	var ids []bundle.RealmID
	if q.Site != "" {
		ids = append(ids, q.Site.Realm())
	}
	if q.Group != "" {
		ids = append(ids, q.Site.GroupRealm(q.Group))
	}
	for _, id := range a.Realms {
		ids = lists.AppendNew(ids, id)
	}
	return ids
}

// addEnrolment records the person's membership of the site, and says so if they have none.
func (a *Answer) addEnrolment(b *bundle.Bundle) {
	q := a.Question
	a.Membership, _ = a.records.Membership(b, q.Site.Realm(), q.User)
	if a.Membership != NoMembership || q.Role != "" {
		return
	}
	if a.records.Complete {
		a.say("%s is not enrolled in the site: they were never added, or were removed", q.User)
		return
	}
	near, ok := suggest.Nearest(q.User, maps.Keys(b.Realms[q.Site.Realm()].Members))
	if ok && !Names(b, q.User) {
		a.say("%s is not a member of the site, and the source names no such person. Did you mean %s?", q.User, near)
	} else {
		a.say("%s is not a member of the site", q.User)
	}
}

// Names reports whether a bundle knows a login: as a member of any realm, or by its id or its own realm.
func Names(b *bundle.Bundle, login bundle.Login) bool {
	_, hasID := b.UserIDs[login]
	_, hasRealm := b.Realms[b.UserID(login).Realm()]
	if hasID || hasRealm || login.BuiltInSuperuser() {
		return true
	}
	for _, realm := range b.Realms {
		if _, isMember := realm.Members[login]; isMember {
			return true
		}
	}
	return false
}

// addGroups records the person's membership of the group. If they have none, it names the groups that they are in.
func (a *Answer) addGroups(b *bundle.Bundle) {
	q := a.Question
	a.GroupMembership, _ = a.records.Membership(b, q.Site.GroupRealm(q.Group), q.User)
	if a.GroupMembership != NoMembership || q.Role != "" {
		return
	}
	var others []string
	for _, place := range b.PlacesIn(q.Site)[q.Site] {
		_, isMember := b.Realms[q.Site.GroupRealm(place.Group)].Members[q.User]
		if isMember && place.Group != "" && place.Folder == "" {
			others = append(others, a.records.GroupName(place.Group))
		}
	}
	slices.Sort(others)
	sentence := fmt.Sprintf("%s is not in the group %s", q.User, a.records.GroupName(q.Group))
	if len(others) > 0 {
		sentence += ", but is in " + text.Some(others, 5)
	}
	a.add(Step{Text: sentence})
}

// addIfActive says whether it would help to make the person active again.
func (a *Answer) addIfActive(b *bundle.Bundle) {
	q := a.Question
	activated := *b
	activated.Realms = maps.Clone(b.Realms)
	for id, inactive := range a.records.Inactive {
		if role, ok := inactive[q.User]; ok {
			realm := b.Realms[id]
			realm.Members = map[bundle.Login]bundle.RoleName{q.User: role}
			activated.Realms[id] = realm
		}
	}
	d, err := activated.Decide(q)
	switch {
	case err != nil:
	case d.Allowed:
		a.say("As an active member, %s would have %s", q.User, q.Permission)
	default:
		a.say("As an active member, %s would still lack %s", q.User, q.Permission)
	}
}
