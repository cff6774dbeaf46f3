package audit

import (
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/sakaidb"
)

// countPeople says whom a violation reaches.
func (a *auditor) countPeople(item *Item, found []occurrence) {
	item.Audience = a.audience(item.Finding)
	if item.Audience != Members {
		return
	}
	var all sakaidb.PersonSet
	var people []sakaidb.Person
	item.PeopleByRealm = make([]int, len(found))
	for i, in := range found {
		people = a.appendReached(people[:0], in)
		all.Add(people...)
		slices.Sort(people)
		item.PeopleByRealm[i] = len(slices.Compact(people))
	}
	item.People = new(all.Len())
}

func (a *auditor) audience(f Finding) Audience {
	hasMembers := a.state.Tables.Has(sakaidb.Members)
	switch {
	case f.Of == sakaidb.OfAccount && (hasMembers || f.Role.Public()):
		return Members
	case f.Role == bundle.Anon:
		return Anyone
	case f.Role == bundle.Auth:
		return EveryAccount
	case f.Of == sakaidb.OfOther || !hasMembers || !f.Role.Assignable():
		return Uncounted
	}
	return Members
}

// appendReached appends the people who hold the role of a violation in one place, some perhaps twice.
func (a *auditor) appendReached(people []sakaidb.Person, in occurrence) []sakaidb.Person {
	if in.realm.of == sakaidb.OfAccount {
		if in.latent {
			return people
		}
		return append(people, a.person(in.realm.owner.id))
	}
	for _, from := range in.consulted {
		if from.slot == policySlot {
			people = a.appendMembers(people, from.realm, in.Role)
		}
		for _, r := range in.realm.in(from.slot) {
			people = append(people, r.holders(in.Role)...)
			people = a.appendMembers(people, r.id, in.Role)
		}
	}
	return people
}

// appendMembers appends the active members who hold a role in a realm, if that is a policy realm.
func (a *auditor) appendMembers(people []sakaidb.Person, id bundle.RealmID, name bundle.RoleName) []sakaidb.Person {
	for login, held := range a.live.Realms[id].Members {
		if held == name {
			people = append(people, a.person(a.live.UserID(login)))
		}
	}
	return people
}

// person numbers an account, whether or not the survey has met it.
func (a *auditor) person(id bundle.UserID) sakaidb.Person {
	if person, known := a.state.Person(id); known {
		return person
	}
	if _, known := a.strangers[id]; !known {
		a.strangers[id] = sakaidb.Person(len(a.state.People) + len(a.strangers))
	}
	return a.strangers[id]
}
