package report

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/realmc/realmc/internal/source/git"
	"github.com/realmc/realmc/lang"
)

// path returns a file's name from the top of its repository, as CI systems want it.
// A name outside a repository stays as it was given.
func (p *Printer) path(name string) string {
	shown, cached := p.paths[name]
	if !cached {
		shown = pathInRepository(name)
		p.paths[name] = shown
	}
	return shown
}

func pathInRepository(name string) string {
	isFile := !strings.HasPrefix(name, "sakai:") && !strings.Contains(name, "://") && name != "standard input"
	if isFile {
		if relative, inside := git.Relative(git.Root(name), name); inside {
			return relative
		}
	}
	return filepath.ToSlash(name)
}

// fileLine returns "file:line", or "" for the zero Range.
func (p *Printer) fileLine(at lang.Range) string {
	if at.IsZero() {
		return ""
	}
	return fmt.Sprintf("%s:%d", p.path(at.File.Name), at.From().Line)
}

// A location is a range in JSON. All of it is left out where a source has no lines.
type location struct {
	File  string         `json:"file,omitempty"`
	Start *lang.Position `json:"start,omitempty"`
	End   *lang.Position `json:"end,omitempty"`
}

func (p *Printer) location(at lang.Range) location {
	if at.IsZero() {
		return location{}
	}
	return location{File: p.path(at.File.Name), Start: new(at.From()), End: new(at.To())}
}

// A noteJSON is a message, and the place in a policy that the message is about.
type noteJSON struct {
	Message string `json:"message"`
	location
}

func (p *Printer) noteJSON(message string, at lang.Range) noteJSON {
	return noteJSON{Message: message, location: p.location(at)}
}
