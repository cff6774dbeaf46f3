// Package paths compares the paths of files.
package paths

import (
	"errors"
	"path/filepath"
)

// Within reports whether path is dir or lies below it. It does not follow links.
func Within(dir, path string) bool {
	dir, dirErr := filepath.Abs(dir)
	path, pathErr := filepath.Abs(path)
	rel, err := filepath.Rel(dir, path)
	return errors.Join(dirErr, pathErr, err) == nil && filepath.IsLocal(rel)
}
