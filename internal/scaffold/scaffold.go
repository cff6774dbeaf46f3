// Package scaffold writes the files that a policy repository starts with.
package scaffold

import (
	"cmp"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/atomicfile"
	"github.com/realmc/realmc/internal/ownership"
	"github.com/realmc/realmc/internal/paths"
	"github.com/realmc/realmc/internal/syntax"
	"github.com/realmc/realmc/lang"
	"github.com/realmc/realmc/policies"
)

//go:embed files
var files embed.FS

// Options says what [Init] writes.
type Options struct {
	// Release is what a new policy extends. The default is the latest.
	Release bundle.Release
	// CI defaults to GitLab if there is a .gitlab-ci.yml, and otherwise to GitHub.
	CI CI
	// Commit is the commit of realmc that the workflow is pinned to. If it is empty, the user must fill it in.
	Commit string
}

// A Result is what [Init] has done.
type Result struct {
	// Written has the paths of the new files.
	Written []string
	// Notes say what was left as it is, and what the user has yet to do.
	Notes []string
}

func (r *Result) notef(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// Init writes what dir lacks: a small policy over a release, and a CI workflow. It replaces
// no file, and adds nothing to a policy that exists, as that could change somebody's access.
func Init(dir string, options Options) (Result, error) {
	var result Result
	release := cmp.Or(options.Release, policies.Latest())
	if _, err := policies.Files(release); err != nil {
		return result, err
	}
	policyDir, err := findPolicy(dir)
	if err != nil {
		return result, err
	}
	if policyDir == "" {
		err = result.writePolicy(dir, release)
	} else {
		result.notePolicy(policyDir, options)
	}
	if err != nil || options.CI == NoCI {
		return result, err
	}
	err = result.writeWorkflow(dir, policyDir, options)
	return result, err
}

// findPolicy returns the folder of the policy in or below dir, or "" if there is none.
func findPolicy(dir string) (string, error) {
	info, err := os.Stat(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil
	}
	if err == nil && !info.IsDir() {
		return "", fmt.Errorf("%s is a file: name a folder", dir)
	}
	inputs, err := lang.Read(dir)
	if errors.Is(err, syntax.ErrNoFiles) {
		return "", nil
	}
	if err != nil {
		return "", fmt.Errorf("cannot tell whether %s has a policy, so nothing was written: %w", dir, err)
	}
	if _, err := compile.Load(dir); err == nil {
		return dir, nil
	}
	// The policy has a fault, or it lies in a subfolder beside the files of other tools.
	ours := slices.DeleteFunc(slices.Clone(inputs), func(input lang.Input) bool {
		return ownership.Of(input.Name, input.Data) != ownership.Realmc
	})
	if len(ours) == 0 {
		const message = "%s does not seem to be part of a policy, so nothing was written: name a new folder"
		return "", fmt.Errorf(message, inputs[0].Name)
	}
	return commonFolder(ours), nil
}

// commonFolder returns the deepest folder that holds all the files.
func commonFolder(inputs []lang.Input) string {
	folder := filepath.Dir(inputs[0].Name)
	for _, input := range inputs {
		for !paths.Within(folder, input.Name) && folder != filepath.Dir(folder) {
			folder = filepath.Dir(folder)
		}
	}
	return folder
}

func (r *Result) notePolicy(dir string, options Options) {
	r.notef("the policy in %s is left as it is", dir)
	if options.Release != "" {
		r.notef("--extends is not used, as it is only for a new policy")
	}
	policy, err := compile.Load(dir)
	if err != nil {
		r.notef("the policy in %s does not compile: realmc lint shows why", dir)
	} else if len(policy.Asserts) == 0 {
		r.notef("the policy in %s has no assert blocks, so realmc test checks nothing yet", dir)
	}
}

func (r *Result) writePolicy(dir string, release bundle.Release) error {
	names := []string{"policy.hcl", "course.hcl", "asserts.hcl"}
	for _, name := range names {
		if path := filepath.Join(dir, name); exists(path) {
			return fmt.Errorf("%s exists already, so nothing was written: move it away", path)
		}
	}
	blanks := strings.NewReplacer("sakai:25", string(release))
	for _, name := range names {
		if err := r.write(filepath.Join(dir, name), name, blanks); err != nil {
			return err
		}
	}
	return nil
}

// write copies an embedded file to path, and fills in its blanks.
func (r *Result) write(path, template string, blanks *strings.Replacer) error {
	content, err := fs.ReadFile(files, "files/"+template)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	if err := atomicfile.WriteBytes(path, []byte(blanks.Replace(string(content)))); err != nil {
		return err
	}
	r.Written = append(r.Written, path)
	return nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
