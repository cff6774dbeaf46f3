package source

import (
	"context"
	"fmt"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// OpenFor opens a source with the site and the person that a question is about.
// From a database or dump it completes the question: with the id of a site or group
// that is named by its title, and with the person's account type, if that is there.
func (o Opener) OpenFor(ctx context.Context, spec string, q *bundle.Question) (*Source, error) {
	o.Selection = selectionFor(*q)
	h, err := o.hold(ctx, spec)
	if err != nil {
		return nil, err
	}
	defer h.close()
	if err := h.checkQuestion(*q); err != nil {
		return nil, err
	}
	if h.State == nil {
		return h.Source, nil
	}
	var sites []bundle.SiteID
	if q.Site != "" {
		if err := o.completePlace(ctx, h, q); err != nil {
			return nil, err
		}
		sites = append(sites, q.Site)
	}
	h.fillRecords(sites, h.State.Sites)
	if q.User != "" {
		h.noteMissingPeople()
		err = o.completePerson(ctx, h, q)
	}
	return h.Source, err
}

func selectionFor(q bundle.Question) sakaidb.Selection {
	selection := sakaidb.Selection{Site: q.Site}
	if q.Realm != "" {
		selection.Realms = []bundle.RealmID{q.Realm}
		selection.Site, _ = q.Realm.Owner()
	}
	if q.User != "" {
		selection.Logins = []bundle.Login{q.User}
		selection.OwnRealms = true
	}
	return selection
}

// completePlace replaces the title of the question's site or group with its id.
func (o Opener) completePlace(ctx context.Context, h *held, q *bundle.Question) error {
	if q.Realm != "" {
		return nil // a question cannot name both a site and a realm; the bundle reports that later
	}
	site, err := o.findSite(ctx, h, q.Site)
	if err != nil {
		return err
	}
	if site != q.Site {
		q.Site = site
		if err := h.reread(ctx, selectionFor(*q)); err != nil {
			return err
		}
	}
	if !h.holdsPartOf(site) {
		return h.noRealm(site)
	}
	if q.Group != "" {
		q.Group, err = h.findGroup(q.Site, q.Group)
	}
	return err
}

// completePerson spells the question's login as Sakai does, and fills in the account's type.
func (o Opener) completePerson(ctx context.Context, h *held, q *bundle.Question) error {
	account, known := h.State.Accounts[text.Fold(string(q.User))]
	if known {
		q.User = account.Login
	} else if err := h.checkUnmapped(ctx, q.User); err != nil {
		return err
	}
	switch {
	case q.UserType != "" || h.Bundle.UserID(q.User).BuiltInSuperuser():
		// The type is given, or does not matter.
	case account.Type != nil:
		q.UserType = *account.Type
		// An account has this type, so it must not be reported as a misspelling of another.
		h.Bundle.UserTypes = append(h.Bundle.UserTypes, q.UserType)
	default:
		o.Notify(h.unknownType(q.User))
	}
	return nil
}

func (s *Source) unknownType(login bundle.Login) string {
	const format = "%s does not hold the account type of %s, so none is assumed; --user-type gives it"
	return fmt.Sprintf(format, s.Name, login)
}
