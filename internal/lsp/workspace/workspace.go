// Package workspace keeps the policies that an editor is working on. It finds the policy
// that a file belongs to, and compiles and checks it with the editor's unsaved text.
//
// Nothing here is safe for concurrent use.
package workspace

import (
	"maps"
	"path/filepath"
	"slices"

	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/paths"
)

// A View is what the editor has told the server.
type View struct {
	Buffers []Buffer
	// Folders are those of the editor's workspace. A policy in one is still checked after its files are closed.
	Folders []string
	// Policies are folders or files that the user has named as policies.
	Policies []string
}

// A Buffer is an open file.
type Buffer struct {
	// Path is absolute. For a buffer that has no file, it is some other name that is unique.
	Path string
	Text string
	// WasOnDisk is true if the file existed when the buffer was last opened, edited or saved.
	// If it has been deleted since, the buffer is no longer part of its policy.
	WasOnDisk bool
}

// A Workspace remembers what it has parsed and compiled, so that an edit costs little.
type Workspace struct {
	files    *files
	releases map[string]*compile.Policy
	policies []*Policy
	// ofFile has the policy of each file, by its path.
	ofFile map[string]*Policy
}

// New returns an empty workspace.
func New() *Workspace {
	return &Workspace{files: &files{}, releases: map[string]*compile.Policy{}}
}

// Refresh looks at the disk and the buffers, and compiles again each policy that has changed.
func (w *Workspace) Refresh(view View) {
	w.files = newFiles(view.Buffers, w.files)
	var wanted []string
	for _, buffer := range view.Buffers {
		wanted = append(wanted, buffer.Path)
	}
	for _, path := range slices.Sorted(maps.Keys(w.ofFile)) {
		if slices.ContainsFunc(view.Folders, func(folder string) bool { return paths.Within(folder, path) }) {
			wanted = append(wanted, path)
		}
	}

	before := w.policies
	w.policies = nil
	w.ofFile = map[string]*Policy{}
	for _, path := range wanted {
		if w.ofFile[path] != nil {
			continue
		}
		found, ok := w.files.locate(path, view)
		if !ok {
			continue
		}
		policy := w.policyAt(found, before)
		w.ofFile[path] = policy
		// A file further down may have a policy of its own, so only those beside this one are settled.
		for _, source := range policy.Sources {
			if filepath.Dir(source.File.Name) == filepath.Dir(path) && len(view.Policies) == 0 {
				w.ofFile[source.File.Name] = policy
			}
		}
	}
	w.adoptLinkedFiles()
	w.files.before = nil
}

// adoptLinkedFiles gives an open file to the policy that links to it,
// unless the file has a policy block of its own around it.
func (w *Workspace) adoptLinkedFiles() {
	for _, policy := range slices.Clone(w.policies) {
		for _, source := range policy.Sources {
			around := w.ofFile[source.Path()]
			hasOwnPolicy := around != nil && slices.ContainsFunc(around.Sources, (*Source).hasSettings)
			if source.Path() == source.File.Name || hasOwnPolicy {
				continue
			}
			w.ofFile[source.Path()] = policy
			if around != policy {
				w.policies = slices.DeleteFunc(w.policies, func(p *Policy) bool { return p == around })
			}
		}
	}
}

// policyAt returns a policy that is up to date. It is one from before if none of its files has changed.
func (w *Workspace) policyAt(found location, before []*Policy) *Policy {
	isThere := func(p *Policy) bool { return p.path == found.path }
	if i := slices.IndexFunc(w.policies, isThere); i >= 0 {
		return w.policies[i]
	}
	var policy *Policy
	switch i := slices.IndexFunc(before, isThere); {
	case i < 0:
		policy = load(found, w.files.read, w.releases, nil)
	case before[i].location == found && before[i].isCurrent(w.files):
		policy = before[i]
	default:
		policy = load(found, w.files.read, w.releases, before[i].known)
	}
	w.policies = append(w.policies, policy)
	return policy
}

// Policies returns the policies as of the last refresh.
func (w *Workspace) Policies() []*Policy { return w.policies }

// Open returns a file and its policy as of the last refresh. They are nil for another tool's file.
func (w *Workspace) Open(path string) (*Policy, *Source) {
	if policy := w.ofFile[path]; policy != nil {
		for _, source := range policy.Sources {
			if source.Path() == path {
				return policy, source
			}
		}
	}
	return nil, nil
}

// Affected returns the other policies that read one of a policy's own files: they extend it, or link to the file.
func (w *Workspace) Affected(policy *Policy) []*Policy {
	return slices.DeleteFunc(slices.Clone(w.policies), func(other *Policy) bool {
		for _, source := range other.sourceOf {
			if slices.ContainsFunc(policy.Sources, source.isSameFile) {
				return other == policy || other.Compiled == nil
			}
		}
		return true
	})
}
