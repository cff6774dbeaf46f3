// Package testutil holds what the tests of several packages share.
package testutil

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// Updating reports whether generated files are to be rewritten instead of checked.
func Updating() bool { return os.Getenv("REALMC_UPDATE") != "" }

// Generated checks that the file at path holds want, or rewrites it under "make generate".
func Generated(t *testing.T, path, want string) {
	t.Helper()
	if Updating() {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if diff := cmp.Diff(ReadFile(t, path), want); diff != "" {
		t.Errorf("%s is out of date; run make generate (-file +fresh):\n%s", path, diff)
	}
}

// Path returns the full path of a file of the project.
func Path(elements ...string) string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(append([]string{filepath.Dir(file), "..", ".."}, elements...)...)
}

// ReadFile returns the content of a file, or ends the test.
func ReadFile(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}
