package git

import (
	"os"
	"path/filepath"
)

// Root returns the top of the work tree that holds path, or "" if there is none.
// The path need not exist.
func Root(path string) string {
	for dir := RealPath(path); ; dir = filepath.Dir(dir) {
		if _, err := os.Lstat(filepath.Join(dir, ".git")); err == nil {
			return dir
		}
		if dir == filepath.Dir(dir) {
			return ""
		}
	}
}

// Relative returns path relative to root, with slashes. It reports false if path lies outside.
func Relative(root, path string) (string, bool) {
	rel, err := filepath.Rel(root, RealPath(path))
	return filepath.ToSlash(rel), root != "" && err == nil && filepath.IsLocal(rel)
}

// RealPath makes path absolute, and resolves links in as many of its folders as exist.
func RealPath(path string) string {
	abs, err := filepath.Abs(path)
	if err != nil || abs == filepath.Dir(abs) {
		return abs
	}
	if info, err := os.Stat(abs); err == nil && info.IsDir() {
		if resolved, err := filepath.EvalSymlinks(abs); err == nil {
			return resolved
		}
	}
	return filepath.Join(RealPath(filepath.Dir(abs)), filepath.Base(abs))
}

// asWritten is like [Relative], but follows no link inside the work tree. Such
// a link may have led somewhere else at another revision.
func asWritten(root, path string) (string, bool) {
	abs := absolute(path)
	for range maxLinks {
		entrance := entranceOf(root, abs)
		if entrance == "" {
			break
		}
		below, _ := filepath.Rel(entrance, abs) // the entrance is a part of the path
		target, err := os.Readlink(entrance)
		if err != nil { // the entrance is not a link
			rel, inside := Relative(root, entrance)
			return filepath.ToSlash(filepath.Join(rel, below)), inside
		}
		// A link from outside may lead to a link inside, so it is followed for one step only.
		if !filepath.IsAbs(target) {
			target = filepath.Join(RealPath(filepath.Dir(entrance)), target)
		}
		abs = filepath.Join(target, below)
	}
	return Relative(root, abs)
}

// absolute makes a path absolute. It keeps the links through which the shell reached
// the current folder, unless ".." in the path leads out of such a link.
func absolute(path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	physical := filepath.Join(RealPath("."), path)
	logical, err := filepath.Abs(path)
	if err != nil || RealPath(logical) != RealPath(physical) {
		return physical
	}
	return logical
}

// entranceOf returns the shortest prefix of an absolute path that lies in the work tree, or "" if none does.
func entranceOf(root, path string) string {
	entrance := ""
	for dir := path; ; dir = filepath.Dir(dir) {
		if _, inside := Relative(root, dir); inside {
			entrance = dir
		}
		if dir == filepath.Dir(dir) {
			return entrance
		}
	}
}
