package git

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// CheckSubmodules looks at the submodules below the paths that have been read. A submodule that is not
// checked out may hold policy files that nobody sees, so a change to it since the revision is an error.
// It returns the submodules that have been removed since, as their files cannot be seen either.
func (r *Revision) CheckSubmodules(ctx context.Context) (removed []string, err error) {
	args := []string{"diff-index", "--cached", "-z", "--no-renames", "--ignore-submodules=none", r.commit, "--"}
	out, err := r.run(ctx, nil, append(args, r.listed...)...)
	if err != nil {
		return nil, err
	}
	// Each change is ":OLDMODE NEWMODE OLD NEW STATUS", and then its path.
	records := strings.Split(string(out), "\x00")
	for i := 0; i+1 < len(records); i += 2 {
		fields := strings.Fields(strings.TrimPrefix(records[i], ":"))
		wasSubmodule := fields[0] == modeSubmodule
		isSubmodule := fields[1] == modeSubmodule
		name := records[i+1]
		switch {
		case !r.mayBeInPolicy(name): // hidden
		case isSubmodule && !r.isCheckedOut(name):
			return nil, fmt.Errorf("the submodule %s has changed since %s and is not checked out, "+
				"so it may hold policy files that were not read: run git submodule update --init", name, r.name)
		case wasSubmodule && !isSubmodule:
			removed = append(removed, name)
		}
	}
	return removed, nil
}

// mayBeInPolicy reports whether a path is not hidden. Only the part below a folder that has been
// read counts, because the policy's own folder may be hidden, as .sakai/policy is.
func (r *Revision) mayBeInPolicy(name string) bool {
	for _, dir := range r.listed {
		below, isBelow := strings.CutPrefix(name+"/", dir+"/")
		if isBelow && !isHidden(below) {
			return true
		}
	}
	return !isHidden(name)
}

func (r *Revision) isCheckedOut(submodule string) bool {
	entries, err := os.ReadDir(filepath.Join(r.root, submodule))
	return err == nil && len(entries) > 0
}
