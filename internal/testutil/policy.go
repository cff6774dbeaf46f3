package testutil

import (
	"flag"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/lang"
)

// Load compiles a policy that is given as text. Plain HCL is one file. A txtar
// archive holds several, and the policy is its folder "policy".
func Load(source string) (*compile.Policy, error) {
	return compile.LoadWith(func(path string) ([]lang.Input, error) {
		var inputs []lang.Input
		for _, f := range files(source) {
			if strings.HasPrefix(f.Name, filepath.ToSlash(path)+"/") {
				inputs = append(inputs, lang.Input{Name: f.Name, Data: f.Data})
			}
		}
		if len(inputs) == 0 {
			return nil, &fs.PathError{Op: "read", Path: path, Err: fs.ErrNotExist}
		}
		return inputs, nil
	}, "policy")
}

// Failer is what [testing.T] and [rapid.T] have in common.
type Failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// Compile is [Load] for a policy that must compile.
func Compile(t Failer, source string) *compile.Policy {
	t.Helper()
	policy, err := Load(source)
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return policy
}

// WriteFile writes a file, and the folders above it, and returns its path.
func WriteFile(t testing.TB, path, content string) string {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// Property checks a property on the same inputs in every run, unless -rapid.seed asks for others.
func Property(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	if flag.Lookup("rapid.seed").Value.String() == "0" {
		if err := flag.Set("rapid.seed", "1"); err != nil {
			t.Fatal(err)
		}
	}
	if err := flag.Set("rapid.nofailfile", "true"); err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, property)
}
