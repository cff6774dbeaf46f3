package git

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// The modes by which git marks an entry that is not a plain file.
const (
	modeLink      = "120000"
	modeSubmodule = "160000"
)

// An entry is a file, link or submodule, with its path from the repository's top.
type entry struct {
	mode, object, path string
	size               int
}

// list returns the entries at or below a path, and records the path in r.listed.
func (r *Revision) list(ctx context.Context, dir string) ([]entry, error) {
	r.listed = append(r.listed, dir)
	return r.listTree(ctx, dir, "-r")
}

// listTree lists one path. With the flag "-r" it lists the files below the path instead.
func (r *Revision) listTree(ctx context.Context, dir string, flags ...string) ([]entry, error) {
	args := slices.Concat([]string{"ls-tree", "-z", "--long", "--full-tree"}, flags, []string{r.commit, "--", dir})
	out, err := r.run(ctx, nil, args...)
	if err != nil {
		return nil, err
	}
	var entries []entry
	for record := range strings.SplitSeq(string(out), "\x00") {
		// A record is "MODE TYPE OBJECT SIZE", a tab, and the path.
		head, name, ok := strings.Cut(record, "\t")
		fields := strings.Fields(head)
		if !ok || len(fields) != 4 {
			continue
		}
		size, _ := strconv.Atoi(fields[3]) // "-" for a submodule
		entries = append(entries, entry{mode: fields[0], object: fields[2], path: name, size: size})
	}
	return entries, nil
}

// contents reads many objects with one run of git.
func (r *Revision) contents(ctx context.Context, entries []entry) ([][]byte, error) {
	var request []byte
	for _, e := range entries {
		request = append(request, e.object+"\n"...)
	}
	out, err := r.run(ctx, request, "cat-file", "--batch")
	if err != nil {
		return nil, err
	}
	contents := make([][]byte, len(entries))
	for i, e := range entries {
		// Each object comes as a header line, its content, and a line end.
		header, rest, _ := bytes.Cut(out, []byte("\n"))
		if bytes.HasSuffix(header, []byte(" missing")) || len(rest) <= e.size {
			const format = "git lacks the content of %s at revision %s: run git fetch"
			return nil, fmt.Errorf(format, cmp.Or(e.path, "the file"), r.name)
		}
		contents[i] = rest[:e.size:e.size]
		out = rest[e.size+1:]
	}
	return contents, nil
}
