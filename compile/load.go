package compile

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/paths"
	"github.com/realmc/realmc/internal/xref"
	"github.com/realmc/realmc/lang"
	"github.com/realmc/realmc/policies"
)

// maxBases limits a chain of extends. With symbolic links, a cycle need never repeat a path.
const maxBases = 16

// Load compiles the policy in a folder or file, or a built-in release such as
// "sakai:25". Faults in the policy are returned together, as [lang.Problems].
func Load(path string) (*Policy, error) { return LoadWith(lang.Read, path) }

// LoadWith is like [Load], but gets files from read, which behaves as [lang.Read]
// does. The paths of extended policies are made from the names that it returns.
func LoadWith(read func(path string) ([]lang.Input, error), path string) (*Policy, error) {
	return loader{parse: parserOf(read), releases: map[string]*Policy{}}.load(path)
}

// LoadDraft compiles a policy that is being edited, for the language server.
// It returns as much of the policy as it could compile, along with any problems.
//
// The declarations at a path come from parse, which behaves as [lang.Parse] does. Extended
// releases are kept in releases from one call to the next. The record gets the policy's references.
// For realmc's own use.
func LoadDraft(
	path string, parse func(path string) (*lang.Policy, error), releases map[string]*Policy, record *xref.Record,
) (*Policy, error) {
	return loader{parse: parse, releases: releases, draft: true, record: record}.load(path)
}

// A loader follows a chain of extends.
type loader struct {
	parse    func(path string) (*lang.Policy, error)
	releases map[string]*Policy
	chain    []string // the policies that are waiting for this one

	draft  bool
	record *xref.Record
}

func parserOf(read func(path string) ([]lang.Input, error)) func(path string) (*lang.Policy, error) {
	return func(path string) (*lang.Policy, error) {
		inputs, err := read(path)
		if err != nil {
			return nil, err
		}
		return lang.Parse(inputs)
	}
}

func isRelease(path string) bool { return strings.HasPrefix(path, "sakai:") }

func readRelease(path string) ([]lang.Input, error) { return policies.Files(bundle.Release(path)) }

func (l loader) load(path string) (*Policy, error) {
	parse := l.parse
	if isRelease(path) {
		parse = parserOf(readRelease)
	}
	source, err := parse(path)
	if source == nil {
		return nil, err
	}
	hasBlock := slices.ContainsFunc(source.Files, func(f *lang.File) bool { return len(f.Statements) > 0 })
	isBeingWritten := l.draft && len(l.chain) == 0
	if !hasBlock && !isBeingWritten {
		return nil, fmt.Errorf("%s declares nothing: a policy needs at least one block", path)
	}
	c := newCompiler(path, source, l.record)
	c.problems, _ = errors.AsType[lang.Problems](err)
	l.chain = append(slices.Clip(l.chain), filepath.Clean(path))
	l.record = nil // the base's references are its own
	hasBase := l.loadBase(c)
	if hasBase {
		c.compile()
	} else if l.draft {
		// The result is still of use, but its problems would mostly be those of the base.
		problems := slices.Clip(c.problems)
		c.compile()
		c.problems = problems
	}
	err = c.problems.Err()
	if err != nil && !l.draft {
		return nil, err
	}
	return c.policy, err
}

// loadBase reports whether compiling can go on. Without its base, most of a
// policy's references would be reported as unknown.
func (l loader) loadBase(c *compiler) bool {
	if c.settings.Extends == nil {
		return true
	}
	name, ok := c.text(c.settings.Extends)
	if !ok {
		return false
	}
	path := name.Text
	if path == "" {
		c.fail(name.At, "Nothing to extend", `Name a release such as "sakai:25", or another policy's folder.`)
		return false
	}
	if !isRelease(path) {
		path = filepath.Clean(filepath.FromSlash(path))
		if !filepath.IsAbs(path) {
			path = filepath.Join(filepath.Dir(c.settings.At.File.Name), path)
		}
		usable := l.checkPath(c, name, path)
		if !usable {
			return false
		}
	}
	load := l.load
	if isRelease(path) {
		load = l.release
	}
	base, err := load(path)
	if problems, ok := errors.AsType[lang.Problems](err); ok {
		c.problems = append(c.problems, problems...)
	} else if err != nil {
		c.fail(name.At, fmt.Sprintf("Cannot extend %q", name.Text), sentence(err))
	}
	c.policy.Base = base
	c.policy.BaseAt = name.At
	return err == nil
}

func (l loader) release(name string) (*Policy, error) {
	if known := l.releases[name]; known != nil {
		return known, nil
	}
	policy, err := stock(name)
	if err == nil {
		l.releases[name] = policy
	}
	return policy, err
}

// stock returns a built-in release without parsing it. Its HCL is compiled only
// if someone asks where one of its grants came from.
func stock(release string) (*Policy, error) {
	b, err := policies.Stock(bundle.Release(release))
	if err != nil {
		return nil, err
	}
	compileOrigins := func() *Policy {
		full, err := Load(release)
		if err != nil {
			return &Policy{} // Tests compile every release, so this is not reached.
		}
		return full
	}
	return &Policy{Name: release, Bundle: b, origins: sync.OnceValue(compileOrigins)}, nil
}

// checkPath reports a problem, and returns false, if the policy at path cannot be extended from here.
func (l loader) checkPath(c *compiler, name lang.Name, path string) bool {
	own := l.chain[len(l.chain)-1]
	isSamePath := func(other string) bool { return paths.Within(other, path) && paths.Within(path, other) }
	switch {
	case slices.ContainsFunc(l.chain, isSamePath) || len(l.chain) > maxBases:
		cycle := strings.Join(append(l.chain, path), " → ")
		c.fail(name.At, "Policies extend each other in a cycle", cycle+". Remove one extends.")
	case paths.Within(own, path) || paths.Within(path, own):
		const why = "A policy is every .hcl file in its folder and below, so the outer one would include the inner."
		c.fail(name.At, "One policy lies inside the other", why+" Put the two folders side by side.")
	default:
		return true
	}
	return false
}

func sentence(err error) string { return err.Error() + "." }
