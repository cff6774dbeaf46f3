// Package generated keeps generated files current: a test checks each, and "make generate" rewrites it.
package generated

import (
	"os"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// Check fails unless the file at path holds want. With REALMC_UPDATE set, it writes the file instead.
func Check(t *testing.T, path, want string) {
	t.Helper()
	if os.Getenv("REALMC_UPDATE") != "" {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	got, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(string(got), want); diff != "" {
		t.Errorf("%s is out of date; run make generate (-file +fresh):\n%s", path, diff)
	}
}
