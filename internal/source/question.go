package source

import (
	"context"
	"fmt"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// OpenFor opens a source with the site and the person that a question is about.
// From a database or dump it fills in the person's account type, if that is there.
func (o Opener) OpenFor(ctx context.Context, spec string, q *bundle.Question) (*Source, error) {
	if o.Selection.Site = q.Site; q.User != "" {
		o.Selection.Logins = []bundle.Login{q.User}
	}
	s, err := o.Open(ctx, spec)
	if err != nil || s.State == nil {
		return s, err
	}
	if site, ok := s.Bundle.Sites[q.Site]; ok {
		site.Type = sakaidb.MatchType(s.Bundle.Types(bundle.SiteContext), site.Type)
		s.Bundle.Sites[q.Site] = site
	}
	if q.User == "" || q.User.BuiltInSuperuser() {
		return s, nil
	}
	account, known := s.State.Accounts[text.Fold(string(q.User))]
	_, isMember := s.Bundle.Realms[q.Site.Realm()].Members[q.User]
	switch {
	case known:
		q.User = account.Login
	case s.State.Tables.Has(sakaidb.UserIDs) && !isMember:
		return nil, fmt.Errorf("%s has no login %q", s.Name, q.User)
	}
	if q.UserType == "" && account.Type != nil {
		q.UserType = *account.Type
		s.Bundle.UserTypes = append(s.Bundle.UserTypes, q.UserType) // it is real, however like another it looks
	} else if q.UserType == "" {
		o.Notify(fmt.Sprintf("%s does not hold the account type of %s, so none is assumed; --user-type gives it", s.Name, q.User))
	}
	return s, nil
}
