package source

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/suggest"
	"github.com/realmc/realmc/internal/text"
)

// maxChoices is how many sites or logins an error offers.
const maxChoices = 5

// findSite returns the id of the site that has the given id or, failing that, the given title.
// The source must have been read with name as its selected site.
func (o Opener) findSite(ctx context.Context, h *held, name bundle.SiteID) (bundle.SiteID, error) {
	if h.holdsPartOf(name) {
		return name, nil
	}
	if _, hasRow := h.State.Sites[name]; hasRow {
		return "", h.noRealm(name)
	}
	var titled []bundle.SiteID
	var err error
	if h.State.HasSiteColumn("TITLE") {
		titled, err = h.directory.SitesTitled(ctx, string(name))
	}
	if err == nil && len(titled) == 0 {
		titled, err = h.searchSites(ctx, string(name))
	}
	if err != nil {
		return "", err
	}
	if len(titled) > 1 {
		choices, err := h.describeSites(ctx, titled)
		if err != nil {
			return "", err
		}
		return "", fmt.Errorf("%d sites have the title %q: name one by its id, %s", len(titled), name, choices)
	}
	o.Notify(fmt.Sprintf("%q is the title of the site %s", name, titled[0]))
	return titled[0], nil
}

func (s *Source) noRealm(site bundle.SiteID) error {
	return fmt.Errorf("%s has the site %s in %s, but not its realm %s", s.Name, site, sakaidb.Sites, site.Realm())
}

// holdsPartOf reports whether the source holds the site's realm, or a realm of the site's groups, folders or channels.
func (s *Source) holdsPartOf(site bundle.SiteID) bool {
	_, err := bundle.NewJudge(s.Bundle).Standing(bundle.Question{Site: site})
	return err == nil
}

// searchSites returns the sites whose title equals the name, ignoring letter case and
// accents. If there are none, its error suggests sites with a similar id or title.
func (h *held) searchSites(ctx context.Context, name string) ([]bundle.SiteID, error) {
	var titled []bundle.SiteID
	folded := text.Fold(name)
	search := suggest.NewSearch[bundle.SiteID](name)
	err := h.eachSite(ctx, func(id bundle.SiteID, title string) {
		if title != "" && text.Fold(title) == folded {
			titled = append(titled, id)
		}
		search.Offer(id, string(id), title)
	})
	if err != nil || len(titled) > 0 {
		slices.Sort(titled)
		return titled, err
	}
	return nil, h.noSite(ctx, name, search.Matches())
}

// noSite returns the error for a site that was not found, with the sites that have a similar id or title.
func (h *held) noSite(ctx context.Context, name string, similar []bundle.SiteID) error {
	if slices.Contains(similar, bundle.SiteID(name)) {
		return h.noRealm(bundle.SiteID(name))
	}
	missing := fmt.Errorf("%w: %s has no site with the id or title %q", bundle.ErrNoSite, h.Name, name)
	if !h.State.HasSiteColumn("TITLE") {
		missing = fmt.Errorf("%w: %s has no site with the id %q, and holds no titles", bundle.ErrNoSite, h.Name, name)
	}
	if len(similar) == 0 {
		const advice = "No site has a similar name; a site that was permanently deleted leaves no rows"
		return fmt.Errorf("%w. %s", missing, advice)
	}
	choices, err := h.describeSites(ctx, similar)
	if err != nil {
		return err
	}
	return fmt.Errorf("%w. Did you mean %s?", missing, choices)
}

// eachSite visits every site. If the source lacks the table of sites, the sites are found from their realms.
func (h *held) eachSite(ctx context.Context, visit func(id bundle.SiteID, title string)) error {
	if h.HasSites() {
		return h.directory.EachSite(ctx, visit)
	}
	ids, err := h.directory.SiteRealms(ctx)
	for _, id := range ids {
		visit(id, "")
	}
	return err
}

// describeSites lists the first few sites, with the details that tell them apart.
func (h *held) describeSites(ctx context.Context, ids []bundle.SiteID) (string, error) {
	shown := ids[:min(len(ids), maxChoices)]
	rows, err := h.directory.Sites(ctx, shown)
	var names []string
	for _, id := range shown {
		name := string(id)
		if row, ok := rows[id]; ok {
			site := h.siteOf(id, row)
			name = site.Name() + site.Details()
		}
		names = append(names, name)
	}
	return oneOf(names, len(ids)), err
}

// oneOf joins the choices that are shown with "or", and says how many of the count are left out.
func oneOf(shown []string, count int) string {
	if count > len(shown) {
		shown = append(shown, fmt.Sprintf("one of %d more", count-len(shown)))
	}
	return text.Or(shown)
}

// findGroup returns the id of the site's group that has the given id or title.
func (s *Source) findGroup(site bundle.SiteID, name bundle.GroupID) (bundle.GroupID, error) {
	_, hasRealm := s.Bundle.Realms[site.GroupRealm(name)]
	_, hasRow := s.State.GroupTitles[name]
	if hasRealm || hasRow || len(s.State.GroupTitles) == 0 {
		return name, nil
	}
	var matches []bundle.GroupID
	for _, id := range slices.Sorted(maps.Keys(s.State.GroupTitles)) {
		if text.Fold(s.State.GroupTitles[id]) == text.Fold(string(name)) {
			matches = append(matches, id)
		}
	}
	switch len(matches) {
	case 0:
		hint := suggest.Hint(string(name), maps.Values(s.State.GroupTitles))
		return "", fmt.Errorf("%w: %q in site %s. %s", bundle.ErrNoGroup, name, site, hint)
	case 1:
		return matches[0], nil
	}
	return "", fmt.Errorf("site %s has %d groups with the title %q: name one by its id, %s",
		site, len(matches), name, text.Or(matches))
}

// checkUnmapped checks a name that was not found among the logins. The name is accepted
// only if it is the internal id of an account that has no other login.
func (h *held) checkUnmapped(ctx context.Context, name bundle.Login) error {
	id := bundle.UserID(name)
	users, err := h.directory.Users(ctx, []bundle.UserID{id})
	if err != nil {
		return err
	}
	owner := users[id].Login
	if id.BuiltInSuperuser() {
		// Sakai ignores letter case in the ids of its built-in superusers.
		owner = h.Bundle.Login(bundle.UserID(strings.ToLower(string(id))))
	}
	if !strings.EqualFold(string(owner), string(name)) {
		return fmt.Errorf("%s has no login %q: that is the internal id of %s", h.Name, name, owner)
	}
	if id.BuiltInSuperuser() || users[id].Type != nil {
		return nil
	}
	memberships, err := h.directory.Memberships(ctx, id)
	if err != nil || len(memberships) > 0 {
		return err
	}
	if !h.State.Tables.Has(sakaidb.UserIDs) {
		return fmt.Errorf("%s has no table %s, so it knows people only by their internal ids, "+
			"and no member has the id %q", h.Name, sakaidb.UserIDs, name)
	}
	return h.noLogin(ctx, name)
}

// noLogin returns the error for a login that does not exist, and suggests similar logins.
func (h *held) noLogin(ctx context.Context, name bundle.Login) error {
	// People often type an e-mail address instead of a login, so only the part before the @ is compared.
	mailbox, _, _ := strings.Cut(string(name), "@")
	search := suggest.NewSearch[bundle.Login](mailbox)
	err := h.directory.EachLogin(ctx, func(login bundle.Login) {
		other, _, _ := strings.Cut(string(login), "@")
		search.Offer(login, other)
	})
	if err != nil {
		return err
	}
	return unknownLogin(h.Name, name, search.Matches())
}

func unknownLogin(source string, name bundle.Login, near []bundle.Login) error {
	hint := "No login is similar."
	if len(near) > 0 {
		var shown []string
		for _, login := range near[:min(len(near), maxChoices)] {
			shown = append(shown, fmt.Sprintf("%q", login))
		}
		hint = "Did you mean " + oneOf(shown, len(near)) + "?"
	}
	return fmt.Errorf("%s has no login %q. %s", source, name, hint)
}
