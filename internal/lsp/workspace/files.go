package workspace

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"unicode/utf8"

	"github.com/realmc/realmc/internal/ownership"
	"github.com/realmc/realmc/internal/parallel"
	"github.com/realmc/realmc/internal/syntax"
	"github.com/realmc/realmc/internal/text"
	"github.com/realmc/realmc/lang"
)

// files is the disk at one moment, with the editor's buffers laid over it.
type files struct {
	// buffers are by their paths, with any symbolic links resolved.
	buffers map[string]Buffer
	sources map[string]*Source
	reads   map[string]reading
	// before has the sources of the moment before. One whose content is the same is not parsed again.
	before map[string]*Source
	// tooLarge remembers, from one moment to the next, which folders cannot be searched on each keystroke.
	tooLarge map[string]bool
}

// A reading is the files of a folder and below, or the one file at a path.
type reading struct {
	// sources are sorted by path. With an error, they are only the open files.
	sources []*Source
	err     error
	// miscoded are the paths of the files that the commands cannot read as text, though an editor may.
	miscoded []string
}

func (r reading) equal(other reading) bool {
	return slices.Equal(r.sources, other.sources) && slices.Equal(r.miscoded, other.miscoded) &&
		fmt.Sprint(r.err) == fmt.Sprint(other.err)
}

func miscoded(inputs []lang.Input) []string {
	var paths []string
	for _, input := range inputs {
		if utf8.Valid(input.Data) {
			continue
		}
		if _, _, err := text.Decode(input.Data); err != nil {
			paths = append(paths, input.Name)
		}
	}
	return paths
}

func newFiles(buffers []Buffer, before *files) *files {
	f := &files{
		buffers:  map[string]Buffer{},
		sources:  map[string]*Source{},
		reads:    map[string]reading{},
		before:   before.sources,
		tooLarge: before.tooLarge,
	}
	if f.tooLarge == nil {
		f.tooLarge = map[string]bool{}
	}
	for _, buffer := range buffers {
		target, err := filepath.EvalSymlinks(buffer.Path)
		if err == nil {
			f.buffers[target] = buffer
		} else if !buffer.WasOnDisk {
			f.buffers[buffer.Path] = buffer
		}
	}
	return f
}

// resolved returns a path with its symbolic links resolved, or as it is if there is no such file.
func resolved(path string) string {
	target, _ := filepath.EvalSymlinks(path)
	return cmp.Or(target, path)
}

// read finds the same files as [lang.Read], and any that are open and not saved yet.
func (f *files) read(path string) reading {
	if r, ok := f.reads[path]; ok {
		return r
	}
	inputs, err := lang.Read(path)
	if err != nil {
		inputs = nil
	}
	for _, buffer := range f.buffers {
		rel, relErr := filepath.Rel(path, buffer.Path)
		isInside := relErr == nil && filepath.IsLocal(rel)
		belongs := buffer.Path == path || isInside && lang.IsPolicyFile(filepath.ToSlash(rel))
		if belongs && !slices.ContainsFunc(inputs, func(in lang.Input) bool { return in.Name == buffer.Path }) {
			inputs = append(inputs, lang.Input{Name: buffer.Path})
		}
	}
	if len(inputs) > 0 && (errors.Is(err, syntax.ErrNoFiles) || isMissing(path)) {
		err = nil
	}
	slices.SortFunc(inputs, func(a, b lang.Input) int { return cmp.Compare(a.Name, b.Name) })
	f.reads[path] = reading{f.parse(inputs), err, miscoded(inputs)}
	return f.reads[path]
}

func isMissing(path string) bool {
	_, err := os.Stat(path)
	return err != nil && !errors.Is(err, fs.ErrPermission)
}

// parse returns the sources of files from the disk, or of the buffers that stand for them.
func (f *files) parse(inputs []lang.Input) []*Source {
	sources := make([]*Source, len(inputs))
	parallel.Each(len(inputs), func(i int) {
		path := inputs[i].Name
		buffer, open := f.buffers[resolved(path)]
		known := cmp.Or(f.sources[path], f.before[path])
		if known != nil && known.openAs != buffer.Path {
			known = nil
		}
		switch {
		case open && known != nil && known.data == buffer.Text:
			sources[i] = known
		case open && known != nil:
			sources[i] = known.edited(buffer.Text)
		case open:
			sources[i] = newSource(path, buffer.Text, buffer.Path)
		case known != nil && known.data == string(inputs[i].Data):
			sources[i] = known
		default:
			sources[i] = newSource(path, string(inputs[i].Data), "")
		}
	})
	for _, source := range sources {
		f.sources[source.File.Name] = source
	}
	return sources
}

// file returns the source at a path, or nil if there is none.
func (f *files) file(path string) *Source {
	if source := f.sources[path]; source != nil {
		return source
	}
	if sources := f.read(path).sources; len(sources) == 1 && sources[0].File.Name == path {
		return sources[0]
	}
	return nil
}

// oursIn returns the files that are plainly realmc's, and lie in a folder itself.
func (f *files) oursIn(dir string) []*Source {
	var paths []string
	entries, _ := os.ReadDir(dir) // a folder that cannot be listed holds no policy that we could check
	for _, entry := range entries {
		if !entry.IsDir() {
			paths = append(paths, filepath.Join(dir, entry.Name()))
		}
	}
	for _, buffer := range f.buffers {
		if filepath.Dir(buffer.Path) == dir {
			paths = append(paths, buffer.Path)
		}
	}
	slices.Sort(paths)
	var sources []*Source
	for _, path := range slices.Compact(paths) {
		if !lang.IsPolicyFile(filepath.Base(path)) {
			continue
		}
		if source := f.file(path); source != nil && source.owner == ownership.Realmc {
			sources = append(sources, source)
		}
	}
	return sources
}
