// Package scaffold writes the files that a new policy repository starts with.
package scaffold

import (
	"embed"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/atomicfile"
	"github.com/realmc/realmc/lang"
	"github.com/realmc/realmc/policies"
)

//go:embed files
var files embed.FS

// CI names the system to write a workflow for.
type CI string

// The CI systems.
const (
	GitHub CI = "github"
	GitLab CI = "gitlab"
	NoCI   CI = "none"
)

// Init writes a small policy over a release into dir, and returns the files'
// paths. It writes nothing if dir has a policy, or any of the files, already.
func Init(dir string, release bundle.Release, ci CI) ([]string, error) {
	if _, err := policies.Files(release); err != nil {
		return nil, err
	}
	if existing, err := lang.Read(dir); err == nil {
		return nil, fmt.Errorf("%s exists already, so nothing was written: name a new folder", existing[0].Name)
	}
	names := [][2]string{{"policy.hcl", "policy.hcl"}, {"course.hcl", "course.hcl"}, {"asserts.hcl", "asserts.hcl"}}
	switch ci {
	case GitHub:
		names = append(names, [2]string{"github.yml", ".github/workflows/permissions.yml"})
	case GitLab:
		names = append(names, [2]string{"gitlab.yml", ".gitlab-ci.yml"})
	case NoCI:
	}
	paths := make([]string, len(names))
	for i, name := range names {
		paths[i] = filepath.Join(dir, filepath.FromSlash(name[1]))
		if _, err := os.Lstat(paths[i]); err == nil {
			return nil, fmt.Errorf("%s exists already, so nothing was written: move it away, or use --ci none", paths[i])
		}
	}
	for i, name := range names {
		content, err := fs.ReadFile(files, "files/"+name[0])
		if err != nil {
			return nil, err
		}
		if err := os.MkdirAll(filepath.Dir(paths[i]), 0o777); err != nil {
			return nil, err
		}
		if err := atomicfile.WriteBytes(paths[i], []byte(strings.ReplaceAll(string(content), "sakai:25", string(release)))); err != nil {
			return nil, err
		}
	}
	return paths, nil
}
