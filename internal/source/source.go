// Package source opens anything that holds Sakai permissions. A spec is a source as it is
// written on the command line: a path, a database URL, a release or a git revision.
package source

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/explain"
	"github.com/realmc/realmc/internal/overwrite"
	"github.com/realmc/realmc/internal/progress"
	"github.com/realmc/realmc/internal/sakaidb"
)

// A Source is a compiled policy and, if it comes from a database, dump or script, the rows that were read.
type Source struct {
	*compile.Policy
	State *sakaidb.State
	// Records is filled in by the functions that open a source for a question, a site or a person.
	Records explain.Records

	// reader reads more rows, until closeReader is called. Either may be nil; see [held].
	reader      sakaidb.Reader
	closeReader func()

	// unseen describes the changes by scripts that the source does not show.
	unseen []string
	// releaseInferred is true if the release was inferred from the permission names.
	releaseInferred bool
	// onlyRows is true if the source has no catalog or settings of its own: a database, SQL file or spreadsheet.
	onlyRows bool
	// inHCL is true for a policy.
	inHCL bool

	// usesCatalog is true if --catalog applies to the source, whether or not it was given.
	usesCatalog bool
	// usesRealm is true for a spreadsheet that took its realm from --realm.
	usesRealm bool
	// usesDatabase is true for a dump that holds the database which --database names.
	usesDatabase bool
}

// HasSites reports whether the source holds single sites and their types.
func (s *Source) HasSites() bool { return s.State.HasSites() }

func (s *Source) isSheet() bool { return s.onlyRows && s.State == nil }

// An Opener holds what opening a source may need from the outside.
type Opener struct {
	Stdin io.Reader
	// Guard is told of every file that is read from disk, and refuses one that is an output. It may be nil.
	Guard *overwrite.Guard
	// Notify and Warn receive remarks about a source that was read successfully.
	Notify, Warn func(message string)
	// AskPassword is nil if there is nobody to ask.
	AskPassword func(database string) (string, error)
	Progress    progress.Display

	// Catalog is the release of a source that has only rows. If empty, it is inferred.
	Catalog bundle.Release
	// Realm is the realm of a spreadsheet that names none.
	Realm bundle.RealmID
	// Database names the database to read from a dump that holds several.
	Database string
	// Usage records whether some source used Catalog, Realm and Database, for [Opener.CheckFlags].
	Usage *Usage
	// Selection is what to read of a database or dump besides its policy realms.
	Selection sakaidb.Selection
	// Then are the paths of SQL scripts. A source is opened as they would leave it; see [Opener.AsItIs].
	Then []string
	// Release says when the release of a source that has only rows matters.
	Release ReleaseUse
	// KeepFailed returns a script with its failed statements, instead of refusing it.
	KeepFailed bool

	// keepOpen leaves a database open after it has been read, for a [held].
	keepOpen bool
}

// Open reads a source.
func (o Opener) Open(ctx context.Context, spec string) (*Source, error) {
	open := o.open
	if len(o.Then) > 0 {
		open = o.openThen
	}
	s, err := open(ctx, spec)
	if err != nil {
		return nil, err
	}
	o.noteOpened(s)
	return s, nil
}

// OpenOnly reads the only source of a command, and then calls [Opener.CheckFlags].
func (o Opener) OpenOnly(ctx context.Context, spec string) (*Source, error) {
	s, err := o.Open(ctx, spec)
	if err != nil {
		return nil, err
	}
	return s, o.CheckFlags()
}

// open reads a source without running the scripts of [Opener.Then].
func (o Opener) open(ctx context.Context, spec string) (*Source, error) {
	switch {
	case spec == "":
		return nil, errors.New("a source cannot be an empty string: name a folder, file or release")
	case spec == "-":
		return o.readBundle("standard input", o.Stdin)
	case strings.HasPrefix(spec, "sakai:"):
		return compiled(compile.Load(spec))
	case strings.HasPrefix(spec, "git:"):
		return o.openGit(ctx, spec)
	case isDatabase(spec):
		return o.readDatabase(ctx, spec)
	}
	info, err := os.Stat(spec)
	if err != nil {
		return nil, cannotRead(err)
	}
	var s *Source
	if info.IsDir() {
		s, err = compiled(compile.LoadWith(o.readPolicy, spec))
	} else {
		s, err = o.openPath(ctx, files{policy: o.readPolicy, open: o.openFile}, spec, true)
	}
	return s, cannotRead(err)
}

func compiled(policy *compile.Policy, err error) (*Source, error) {
	if err != nil {
		return nil, err
	}
	return &Source{Policy: policy, inHCL: true}, nil
}

// isSQL reports whether the spec ends in .sql or .sql.gz.
func isSQL(spec string) bool {
	return strings.HasSuffix(strings.TrimSuffix(strings.ToLower(spec), ".gz"), ".sql")
}

// openPath chooses a reader by the name's ending. If isFile is false, path may be a folder.
func (o Opener) openPath(ctx context.Context, from files, path string, isFile bool) (*Source, error) {
	var read func(name string, r io.Reader) (*Source, error)
	ending := strings.ToLower(filepath.Ext(path))
	switch {
	case isSQL(path):
		return o.readSQL(ctx, from, path)
	case ending == ".json":
		read = o.readBundle
	case ending == ".csv" || ending == ".tsv" || ending == ".xlsx":
		read = func(name string, r io.Reader) (*Source, error) { return o.readSheet(name, r, ending == ".xlsx") }
	case ending == ".hcl" || !isFile:
		return compiled(compile.LoadWith(from.policy, path))
	default:
		const endings = ".hcl, .json, .sql, .sql.gz, .csv, .tsv, .xlsx or .properties"
		return nil, fmt.Errorf("cannot tell what %s holds: the name of a source ends in %s", path, endings)
	}
	f, err := from.open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return read(path, f)
}
