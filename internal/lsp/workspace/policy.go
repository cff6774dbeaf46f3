package workspace

import (
	"errors"
	"fmt"
	"runtime/debug"
	"slices"

	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/ownership"
	"github.com/realmc/realmc/internal/xref"
	"github.com/realmc/realmc/lang"
)

// A Policy is a policy as it stands at one moment. It never changes: an edit makes a new one.
type Policy struct {
	location
	// Sources are the policy's own files, sorted by path.
	Sources []*Source
	// Compiled is as much as could be compiled. It is nil only if the compiler itself failed.
	Compiled *compile.Policy
	// Uses are the references and declarations in the policy's own files.
	Uses []xref.Use

	problems lang.Problems
	// reads has what was read for the policy and for those that it extends, by path.
	reads    map[string]reading
	sourceOf map[*lang.File]*Source
	releases map[string]*compile.Policy

	// known has the findings and failures that the policy had when it last compiled.
	known       map[identity]bool
	diagnostics []Diagnostic
}

func load(
	at location,
	read func(string) reading,
	releases map[string]*compile.Policy,
	known map[identity]bool,
) *Policy {
	p := &Policy{
		location: at,
		reads:    map[string]reading{},
		sourceOf: map[*lang.File]*Source{},
		releases: releases,
		known:    known,
	}
	parse := func(path string) (*lang.Policy, error) {
		p.reads[path] = read(path)
		return p.declarations(path)
	}
	var record xref.Record
	err := Guarded(func() (err error) {
		p.Compiled, err = compile.LoadDraft(at.path, parse, releases, &record)
		return err
	})
	p.Uses = record.Uses
	p.keepProblems(err)
	return p
}

// Guarded runs work, and returns a panic in it as an error.
func Guarded(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("a fault in realmc itself: %v\n%s", cause, debug.Stack())
		}
	}()
	return work()
}

// declarations joins the files that were read at a path, as [lang.Parse] does.
func (p *Policy) declarations(path string) (*lang.Policy, error) {
	r := p.reads[path]
	isOwn := path == p.path
	if r.err != nil && !isOwn {
		return nil, r.err
	}
	joined := &lang.Policy{}
	var problems lang.Problems
	for _, source := range r.sources {
		if source.owner == ownership.OtherTool {
			continue
		}
		if isOwn {
			p.Sources = append(p.Sources, source)
		}
		p.sourceOf[source.File] = source
		join(joined, source.declared)
		problems = append(problems, source.problems...)
	}
	if r.err != nil {
		problems = append(problems, lang.Problem{Summary: "Cannot read the policy", Detail: r.err.Error() + "."})
	}
	return joined, problems.Err()
}

func join(to, from *lang.Policy) {
	to.Files = append(to.Files, from.Files...)
	to.Settings = append(to.Settings, from.Settings...)
	to.Locals = append(to.Locals, from.Locals...)
	to.Permissions = append(to.Permissions, from.Permissions...)
	to.Roles = append(to.Roles, from.Roles...)
	to.Realms = append(to.Realms, from.Realms...)
	to.Grants = append(to.Grants, from.Grants...)
	to.Asserts = append(to.Asserts, from.Asserts...)
	to.Rules = append(to.Rules, from.Rules...)
	to.ExistingSites = append(to.ExistingSites, from.ExistingSites...)
}

// keepProblems leaves out the compiler's problems that may come from a half-typed line, or from a file
// that could not be read. Such a line or file has a problem of its own, so some problem is always left.
func (p *Policy) keepProblems(err error) {
	problems, ok := errors.AsType[lang.Problems](err)
	if err != nil && !ok {
		p.problems = lang.Problems{{Summary: "Cannot check the policy", Detail: err.Error()}}
		return
	}
	incomplete := p.reads[p.path].err != nil
	for _, source := range p.sourceOf {
		incomplete = incomplete || source.unread
	}
	p.problems = slices.DeleteFunc(problems, func(problem lang.Problem) bool {
		source := p.sourceOf[problem.At.File]
		if source == nil || !incomplete && !source.isGuessed(problem.At) {
			return false
		}
		return !slices.ContainsFunc(source.problems, func(own lang.Problem) bool {
			return own.At == problem.At && own.Summary == problem.Summary
		})
	})
}

// Compiles reports whether the policy, and any that it extends, is free of compile errors.
func (p *Policy) Compiles() bool { return len(p.problems) == 0 }

// Problems returns the compile errors.
func (p *Policy) Problems() lang.Problems { return p.problems }

// Source returns the source of a file of the policy, or of one that it extends.
// For a file of a built-in release, the source has no Outline.
func (p *Policy) Source(file *lang.File) *Source {
	if source := p.sourceOf[file]; source != nil {
		return source
	}
	return &Source{File: file, data: file.Text}
}

// Owns reports whether a file is one of the policy's own.
func (p *Policy) Owns(file *lang.File) bool {
	return slices.ContainsFunc(p.Sources, func(s *Source) bool { return s.File == file })
}

func (p *Policy) isCurrent(now *files) bool {
	for path, then := range p.reads {
		if !now.read(path).equal(then) {
			return false
		}
	}
	return true
}

// After returns the policy as it would be after some edits. They may have been made for another policy.
func (p *Policy) After(edits []lang.Edit) *Policy {
	read := func(path string) reading {
		r, ok := p.reads[path]
		if !ok {
			return newFiles(nil, &files{}).read(path)
		}
		r.sources = slices.Clone(r.sources)
		for i, source := range r.sources {
			if own := editsOf(source, edits); len(own) > 0 {
				r.sources[i] = source.edited(string(source.File.Apply(own)))
			}
		}
		return r
	}
	return load(p.location, read, p.releases, p.known)
}

// editsOf picks the edits of a file, by whichever path they name it.
func editsOf(source *Source, edits []lang.Edit) []lang.Edit {
	var own []lang.Edit
	path := resolved(source.File.Name)
	for _, edit := range edits {
		if edit.At.File == source.File || edit.At.File.Text == source.File.Text && resolved(edit.At.File.Name) == path {
			edit.At.File = source.File
			own = append(own, edit)
		}
	}
	return own
}

// Path returns the policy's folder, or its one file.
func (p *Policy) Path() string { return p.path }
