package workspace

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/realmc/realmc/internal/ownership"
	"github.com/realmc/realmc/internal/paths"
	"github.com/realmc/realmc/internal/text"
	"github.com/realmc/realmc/lang"
)

// maxEntries is the number of files and folders past which a folder is not taken for a policy.
// One file in a home folder must not have the whole of that searched on each keystroke.
const maxEntries = 20_000

// A location says which policy a file belongs to.
type location struct {
	// path is a folder, or the file itself.
	path string
	// caveat is set if the user may think of other files as part of the policy.
	caveat string
	// quiet is true for a file that may well be another tool's. It gets help, but no diagnostics.
	quiet bool
}

// locate finds the policy of a file. It is false if the file is in none. For another
// tool's file, it finds the policy that the commands would take the file to be part of.
func (f *files) locate(path string, view View) (location, bool) {
	source := f.file(path)
	if source == nil {
		return location{}, false
	}
	for _, policy := range view.Policies {
		if paths.Within(policy, path) {
			return location{path: policy}, true
		}
	}
	if filepath.IsAbs(path) && lang.IsPolicyFile(filepath.Base(path)) {
		if found, ok := f.folderOf(source); ok && found.path != path {
			found.caveat = cmp.Or(f.outerCaveat(found.path, view.Folders), f.splitCaveat(found.path, view.Folders))
			return found, true
		} else if ok {
			return found, source.owner != ownership.OtherTool
		}
	}
	if source.owner == ownership.Realmc {
		return location{path: path}, true
	}
	return location{path: path, quiet: true}, source.owner == ownership.Unsure && len(source.declared.Locals) == 0
}

// folderOf looks for the nearest folder above a file that has a policy block. If there
// is none, it takes the file's own folder, and those above it for as long as they have policy files.
func (f *files) folderOf(source *Source) (location, bool) {
	top := ""
	unbroken := true
	for dir := filepath.Dir(source.File.Name); dir != ""; dir = above(dir) {
		ours := f.oursIn(dir)
		if slices.ContainsFunc(ours, (*Source).hasSettings) {
			return f.judge(dir, source), true
		}
		unbroken = unbroken && len(ours) > 0
		if unbroken {
			top = dir
		}
	}
	if top == "" {
		return location{}, false
	}
	return f.judge(top, source), true
}

// above returns the parent of a folder, or "" if a policy there could not include the folder or is unlikely to.
func above(dir string) string {
	isRepository := !isMissing(filepath.Join(dir, ".git"))
	if parent := filepath.Dir(dir); parent != dir && !isRepository && !strings.HasPrefix(filepath.Base(dir), ".") {
		return parent
	}
	return ""
}

// judge decides whether a folder is one policy, or holds policies of one file each.
func (f *files) judge(dir string, source *Source) location {
	alone := location{path: source.File.Name, quiet: source.owner == ownership.Unsure}
	if f.isTooLarge(dir) {
		alone.caveat = fmt.Sprintf("This file is checked alone, as %s holds too many files to search. "+
			"Give the policy a folder of its own, or name it in the editor's setting \"policies\".", dir)
		return alone
	}
	if slices.ContainsFunc(f.oursIn(dir), func(s *Source) bool { return !s.hasSettings() }) {
		return location{path: dir}
	}
	var whole []string
	for _, s := range f.read(dir).sources {
		if s.hasSettings() && s.owner == ownership.Realmc {
			whole = append(whole, s.File.Name)
		}
	}
	if len(whole) < 2 {
		return location{path: dir}
	}
	whole = slices.DeleteFunc(whole, func(path string) bool { return path == source.File.Name })
	other, _ := filepath.Rel(dir, whole[0])
	alone.caveat = fmt.Sprintf("This file is checked as a policy of its own, as %s has a policy block too. "+
		"If the folder is meant to be one policy, keep one of the blocks.", other)
	return alone
}

// outerCaveat is for a policy below a folder of the workspace that has policy files too.
// A command that is given the outer folder takes them all for one policy.
func (f *files) outerCaveat(dir string, workspace []string) string {
	for outer := above(dir); inWorkspace(outer, workspace); outer = above(outer) {
		if len(f.oursIn(outer)) > 0 {
			return fmt.Sprintf("The folder %s is checked apart from the policy files in %s. "+
				"If they are one policy, keep one policy block, in the outer folder.", filepath.Base(dir), outer)
		}
	}
	return ""
}

func inWorkspace(dir string, workspace []string) bool {
	return dir != "" && slices.ContainsFunc(workspace, func(folder string) bool { return paths.Within(folder, dir) })
}

// maxSiblings is the number of entries past which a folder is not taken for one that may be a policy.
const maxSiblings = 50

// splitCaveat is for a policy that may be spread over several folders, with its policy block
// in one of them. Nothing tells that from several policies side by side.
func (f *files) splitCaveat(dir string, workspace []string) string {
	parent := above(dir)
	if !inWorkspace(parent, workspace) {
		return ""
	}
	entries, _ := os.ReadDir(parent) // then there is nothing to point out
	if len(entries) > maxSiblings {
		return ""
	}
	var with, without []string
	for _, entry := range entries {
		if !entry.IsDir() || strings.HasPrefix(entry.Name(), ".") || len(with) > 1 {
			continue
		}
		ours := f.oursIn(filepath.Join(parent, entry.Name()))
		if slices.ContainsFunc(ours, (*Source).hasSettings) {
			with = append(with, entry.Name())
		} else if len(ours) > 0 {
			without = append(without, entry.Name())
		}
	}
	if len(with) != 1 {
		return ""
	}
	// A folder that the policy links to is a part of it already.
	without = slices.DeleteFunc(without, func(name string) bool {
		first := f.oursIn(filepath.Join(parent, name))[0]
		return slices.ContainsFunc(f.read(filepath.Join(parent, with[0])).sources, first.isSameFile)
	})
	if len(without) == 0 {
		return ""
	}
	return fmt.Sprintf("The folder %s, which has the policy block, is checked apart from %s. "+
		"If they are one policy, move the file with that block up to %s.", with[0], text.Some(without, 3), parent)
}

func (f *files) isTooLarge(dir string) bool {
	if answer, known := f.tooLarge[dir]; known {
		return answer
	}
	entries := 0
	_ = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		entries++
		switch {
		case entries > maxEntries:
			return fs.SkipAll
		case err == nil && entry.IsDir() && path != dir && strings.HasPrefix(entry.Name(), "."):
			return fs.SkipDir
		}
		return nil // reading the policy reports any error
	})
	f.tooLarge[dir] = entries > maxEntries
	return f.tooLarge[dir]
}
