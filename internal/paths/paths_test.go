package paths_test

import (
	"path/filepath"
	"testing"

	"github.com/realmc/realmc/internal/paths"
)

func TestWithin(t *testing.T) {
	here := t.TempDir()
	t.Chdir(here)
	tests := []struct {
		dir, path string
		want      bool
	}{
		{"a", "a", true},
		{"a", "a/b/c.hcl", true},
		{"a", "ab", false},
		{"a/b", "a", false},
		{"a", "a/../b", false},
		{"..", "a", true},
		{".", "../a", false},
		{".", "..a", true},
		{here, "a", true},
		{"a", filepath.Join(here, "a", "b"), true},
	}
	for _, test := range tests {
		if got := paths.Within(test.dir, test.path); got != test.want {
			t.Errorf("Within(%q, %q) = %v", test.dir, test.path, got)
		}
	}
}
