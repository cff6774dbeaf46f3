package testutil

import (
	"os"
	"os/exec"
	"testing"
)

// Need returns the path of the first of the programs that is installed. If none
// is, it skips the test; or fails it, where REALMC_TEST_STRICT is set, as in CI.
func Need(t testing.TB, programs ...string) string {
	t.Helper()
	for _, program := range programs {
		for _, name := range []string{program, "/usr/sbin/" + program} {
			if path, err := exec.LookPath(name); err == nil {
				return path
			}
		}
	}
	if os.Getenv("REALMC_TEST_STRICT") != "" {
		t.Fatalf("%s is not installed, and REALMC_TEST_STRICT forbids skipping", programs[0])
	}
	t.Skipf("%s is not installed", programs[0])
	return ""
}
