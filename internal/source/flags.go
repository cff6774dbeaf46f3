package source

import (
	"errors"
	"fmt"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// Usage records which flags the sources of one run have used. A nil Usage records nothing.
type Usage struct {
	// These are true once a source has used --catalog, --realm or --database.
	catalog, realm, database bool
	// names and releases are those of the sources that were opened.
	names    []string
	releases []bundle.Release
	// releaseNotes has a note for each inferred release. A note is set to "" once the user has seen it.
	releaseNotes map[bundle.Release]string
}

func (u *Usage) record(s *Source) {
	if u == nil {
		return
	}
	u.catalog = u.catalog || s.usesCatalog
	u.realm = u.realm || s.usesRealm
	u.database = u.database || s.usesDatabase
	u.names = lists.AppendNew(u.names, s.Name)
}

// recordSelected counts --realm as used if it made a database or dump read one more realm.
// A policy realm does not count, because policy realms are always read. s may be nil.
func (o Opener) recordSelected(s *Source) {
	if o.Usage == nil || s == nil || s.State == nil {
		return
	}
	if s.State.Realms[o.Realm] != nil && !sakaidb.IsPolicyRealm(o.Realm) {
		o.Usage.realm = true
	}
}

// AskAbout is [Opener.Select] for a command that reports on the realm which --realm names.
// The flag then counts as used, whatever the source is.
func (o *Opener) AskAbout(id bundle.RealmID) {
	o.Select(id)
	o.Usage.realm = true
}

// Select names the realm of a spreadsheet that names none, and reads that realm of a database or dump.
func (o *Opener) Select(id bundle.RealmID) {
	o.Realm = id
	o.Selection.Realms = append(o.Selection.Realms, id)
}

// CheckFlags returns an error for a flag that no source has used. Call it once
// all the sources are open, and before anything is printed or written.
func (o Opener) CheckFlags() error {
	if o.Usage == nil {
		return nil
	}
	var errs []error
	if o.Catalog != "" && !o.Usage.catalog {
		const purpose = "it gives the release of a database, SQL file or spreadsheet"
		errs = append(errs, unusable("--catalog", purpose, o.Usage.names...))
	}
	if o.Realm != "" && !o.Usage.realm {
		const purpose = "it gives the realm of a spreadsheet that names none"
		errs = append(errs, unusable("--realm", purpose, o.Usage.names...))
	}
	if o.Database != "" && !o.Usage.database {
		purpose := fmt.Sprintf("it picks one database of a dump, and there is no dump of %q", o.Database)
		names := o.Usage.names
		if len(names) == 0 {
			names = []string{"a saved plan"}
		}
		errs = append(errs, unusable("--database", purpose, names...))
	}
	return errors.Join(errs...)
}

func unusable(flag, why string, names ...string) error {
	return fmt.Errorf("%s cannot be used with %s: %s", flag, text.Or(names), why)
}

// CheckPolicyFlags takes the flags that were given and that need a policy in HCL.
// It returns an error if there are any, and the source is not such a policy.
func (s *Source) CheckPolicyFlags(flags ...string) error {
	if s.inHCL || len(flags) == 0 {
		return nil
	}
	return unusable(text.And(flags), "only a policy in HCL has expiry dates, or extends another policy", s.Name)
}

// checkQuestion returns an error if the question asks about something that this kind of source never holds.
func (s *Source) checkQuestion(q bundle.Question) error {
	_, hasOwnRealm := s.Bundle.Realms[bundle.UserID(q.User).Realm()]
	switch {
	case s.onlyRows && q.Page != "":
		return unusable("--page", "Sakai does not keep the limits of wiki pages in realms", s.Name)
	case s.isSheet() && q.User != "" && !hasOwnRealm && !q.User.BuiltInSuperuser():
		return unusable("--user", "a spreadsheet has no members; ask with --role", s.Name)
	}
	return nil
}
