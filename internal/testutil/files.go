// Package testutil holds what the tests of several packages share.
package testutil

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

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
