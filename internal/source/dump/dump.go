// Package dump streams the rows of Sakai's tables out of an SQL dump.
package dump

import (
	"context"
	"errors"
	"io"

	"github.com/realmc/realmc/internal/sakaidb"
)

// ErrScript says that the file computes its rows, and must be run instead of read.
var ErrScript = errors.New("this is a script, not a dump")

// ErrNotWhole is wrapped for a file that has no rows of one of the [sakaidb.Required] tables.
var ErrNotWhole = errors.New("it is not a whole dump of Sakai's realms: " +
	"it may be an upgrade script, cut short, or made without data")

// A File is a dump that can be opened more than once, as text.
type File func() (io.ReadCloser, error)

// Read is [Reader.Read] for a dump of one database, and drops the notes for the user.
func (open File) Read(ctx context.Context, selection sakaidb.Selection) (*sakaidb.State, error) {
	return (&Reader{File: open}).Read(ctx, selection)
}
