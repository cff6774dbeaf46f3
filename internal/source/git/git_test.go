package git_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/realmc/realmc/internal/source/git"
	"github.com/realmc/realmc/internal/testutil"
)

// enterRepository makes a new repository the current folder.
func enterRepository(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	t.Setenv("GIT_CONFIG_NOSYSTEM", "1")
	t.Setenv("GIT_CONFIG_GLOBAL", os.DevNull)
	run(t, "init", "-q", "-b", "main")
	run(t, "config", "user.name", "test")
	run(t, "config", "user.email", "test@example.invalid")
}

func run(t *testing.T, args ...string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), testutil.Need(t, "git"), args...).CombinedOutput()
	if err != nil {
		t.Fatalf("git %s: %v\n%s", args, err, out)
	}
	return strings.TrimSpace(string(out))
}

// commit writes and commits one file, and returns the commit's hash.
func commit(t *testing.T, path, content string) string {
	t.Helper()
	testutil.WriteFile(t, path, content)
	run(t, "add", ".")
	run(t, "commit", "-qm", "Write "+path)
	return run(t, "rev-parse", "HEAD")
}

func open(t *testing.T, name string) *git.Revision {
	t.Helper()
	revision, err := git.Open(t.Context(), ".", name)
	if err != nil {
		t.Fatal(err)
	}
	return revision
}

func wantContent(t *testing.T, revision *git.Revision, path, want string) {
	t.Helper()
	got, err := revision.ReadFile(t.Context(), path)
	if err != nil || string(got) != want {
		t.Errorf("%s at %s: got %q and %v, want %q", path, revision.Name(), got, err, want)
	}
}

func TestSplit(t *testing.T) {
	tests := []struct{ spec, revision, path string }{
		{"main", "main", ""},
		{"main:a:b", "main", "a:b"},
		{"main@{2027-01-05 09:30}", "main@{2027-01-05 09:30}", ""},
		{"main@{09:30:00}~1:policy", "main@{09:30:00}~1", "policy"},
		{"HEAD^{/fix: roles}:{a}", "HEAD^{/fix: roles}", "{a}"},
	}
	for _, test := range tests {
		revision, path := git.Split(test.spec)
		if revision != test.revision || path != test.path {
			t.Errorf("%s: got %q and %q", test.spec, revision, path)
		}
	}
}

func TestADateWithATimeOfDayPicksItsCommit(t *testing.T) {
	enterRepository(t)
	t.Setenv("GIT_COMMITTER_DATE", "2020-01-05 09:00 +0000")
	commit(t, "a.hcl", "morning")
	t.Setenv("GIT_COMMITTER_DATE", "2020-01-05 10:00 +0000")
	commit(t, "a.hcl", "later")

	revision := open(t, "main@{2020-01-05 09:30 +0000}")
	wantContent(t, revision, "a.hcl", "morning")
	if doubt := revision.Doubt(); doubt != "" {
		t.Errorf("got the doubt %q", doubt)
	}
	if open(t, "main@{2019-01-05 09:30}").Doubt() == "" {
		t.Error("got no doubt about a date before the first commit")
	}
}

func TestEarlierStaysOnTheMainLine(t *testing.T) {
	enterRepository(t)
	commit(t, "a.hcl", "first")
	run(t, "checkout", "-qb", "topic")
	commit(t, "a.hcl", "draft")
	commit(t, "a.hcl", "merged")
	run(t, "checkout", "-q", "main")
	beforeMerge := commit(t, "notes.txt", "one")
	run(t, "merge", "-q", "--no-edit", "topic")
	commit(t, "notes.txt", "two")

	revision := open(t, "main")
	wantContent(t, revision, "a.hcl", "merged")
	earlier, err := revision.Earlier(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if earlier.Name() != beforeMerge[:12] {
		t.Errorf("got %s, want %s", earlier.Name(), beforeMerge)
	}
	wantContent(t, earlier, "a.hcl", "first")
	if _, err := earlier.Earlier(t.Context()); !errors.Is(err, git.ErrFirstCommit) {
		t.Errorf("got %v, want the end of the history", err)
	}
}

func TestAFileInLFSIsRead(t *testing.T) {
	testutil.Need(t, "git-lfs")
	enterRepository(t)
	run(t, "lfs", "install", "--local")
	run(t, "lfs", "track", "*.sql")
	commit(t, "dump.sql", "old")
	commit(t, "dump.sql", "new")
	if stored := run(t, "show", "HEAD~1:dump.sql"); !strings.Contains(stored, "oid sha256:") {
		t.Fatalf("git holds %q, and no pointer", stored)
	}
	wantContent(t, open(t, "HEAD~1"), "dump.sql", "old")

	// With this setting git LFS succeeds, and gives back the pointer.
	t.Setenv("GIT_LFS_SKIP_SMUDGE", "1")
	if err := os.RemoveAll(filepath.Join(".git", "lfs")); err != nil {
		t.Fatal(err)
	}
	if content, err := open(t, "HEAD~1").ReadFile(t.Context(), "dump.sql"); err == nil {
		t.Errorf("got %q, want an error", content)
	}
}

// This holds with and without git-lfs, as the repository has no remote to download from.
func TestAMissingLFSFileIsAnError(t *testing.T) {
	enterRepository(t)
	pointer := "version https://git-lfs.github.com/spec/v1\noid sha256:" + strings.Repeat("ab", 32) + "\nsize 12\n"
	commit(t, "policy/a.hcl", pointer)
	_, err := open(t, "HEAD").ReadPolicy(t.Context(), "policy")
	if err == nil || !strings.Contains(err.Error(), "it is kept in git LFS") {
		t.Errorf("got %v, want an error about git LFS", err)
	}
}

func TestANewCloneFindsADateByItsCommits(t *testing.T) {
	enterRepository(t)
	t.Setenv("GIT_COMMITTER_DATE", "2020-01-05 09:00 +0000")
	commit(t, "a.hcl", "January")
	t.Setenv("GIT_COMMITTER_DATE", "2020-03-05 09:00 +0000")
	commit(t, "a.hcl", "March")
	run(t, "clone", "-q", ".", "clone")
	t.Chdir("clone")

	revision := open(t, "main@{2020-02-01 09:30}")
	wantContent(t, revision, "a.hcl", "January")
	if revision.Doubt() != "" {
		t.Error(revision.Doubt())
	}
	wantContent(t, open(t, "origin/main@{2020-02-01}"), "a.hcl", "January")
	if reading := open(t, "main@{1 February 2020}").Reading(); !strings.Contains(reading, "as 2020-02-01") {
		t.Errorf("the reading is %q", reading)
	}
	if _, err := git.Open(t.Context(), ".", "main@{2020-13-45 09:30}"); err == nil {
		t.Error("a day that does not exist is accepted")
	}
	if reading := open(t, "main@{2020-02-01}").Reading(); !strings.Contains(reading, "as 2020-02-01 ") {
		t.Errorf("the reading of a day alone is %q", reading)
	}
	wantContent(t, open(t, "main@{2019-01-05}"), "a.hcl", "January")
	if _, err := git.Open(t.Context(), ".", "main@{20200105}"); !strings.Contains(fmt.Sprint(err), "no revision") {
		t.Errorf("for a date that git takes for a number, the error is %v", err)
	}

	run(t, "clone", "-q", "--depth=1", "--no-local", ".", "shallow")
	if _, err := git.Open(t.Context(), "shallow", "main@{2020-02-01}"); !strings.Contains(fmt.Sprint(err), "shallow") {
		t.Errorf("in a shallow clone, the error is %v", err)
	}
}

func link(t *testing.T, target, name string) {
	t.Helper()
	_ = os.Remove(name)
	if err := os.Symlink(target, name); err != nil {
		t.Skip(err)
	}
}

func TestALinkIsFollowedAsItWasAtTheRevision(t *testing.T) {
	enterRepository(t)
	link(t, "v1", "current")
	commit(t, "v1/policy/a.hcl", "first")
	commit(t, "v2/policy/a.hcl", "second")
	commit(t, "plain/a.hcl", "plain")
	revision := open(t, "HEAD")

	link(t, "v2", "current")
	if err := os.RemoveAll("plain"); err != nil {
		t.Fatal(err)
	}
	link(t, "v2/policy", "plain")
	wantContent(t, revision, "current", "first")
	wantContent(t, revision, "current/policy", "first")
	wantContent(t, revision, "current/policy/a.hcl", "first")
	wantContent(t, revision, "plain", "plain")

	t.Chdir(filepath.Join(revision.Root(), "current"))
	wantContent(t, revision, ".", "first")
	wantContent(t, revision, "../plain", "plain")
	t.Chdir(filepath.Join(revision.Root(), "current", "policy"))
	wantContent(t, revision, "..", "first")

	outside := filepath.Join(t.TempDir(), "outside")
	link(t, filepath.Join(revision.Root(), "current"), outside)
	wantContent(t, revision, outside, "first")
}

func TestAChangedSubmoduleThatIsNotCheckedOutIsAnError(t *testing.T) {
	enterRepository(t)
	first := commit(t, "policy/a.hcl", "first")
	second := commit(t, "policy/a.hcl", "second")
	// This is how a submodule looks in a clone that has not fetched it.
	pointTo := func(commit string) { run(t, "update-index", "--add", "--cacheinfo", "160000,"+commit+",policy/shared") }
	check := func() ([]string, error) {
		revision := open(t, "HEAD")
		wantContent(t, revision, "policy", "second")
		return revision.CheckSubmodules(t.Context())
	}

	pointTo(first)
	if _, err := check(); err == nil {
		t.Error("a new submodule passes")
	}
	run(t, "commit", "-qm", "Add a submodule")
	if removed, err := check(); err != nil || len(removed) > 0 {
		t.Errorf("an unchanged submodule gives %q and %v", removed, err)
	}
	pointTo(second)
	if _, err := check(); err == nil {
		t.Error("a changed submodule passes")
	}
	run(t, "update-index", "--force-remove", "policy/shared")
	if removed, err := check(); err != nil || len(removed) != 1 {
		t.Errorf("a removed submodule gives %q and %v", removed, err)
	}
}

// Only the part of a path below the policy's folder can hide a submodule.
func TestWhichSubmodulesAreHidden(t *testing.T) {
	for _, c := range []struct {
		policy, submodule string
		wantError         bool
	}{
		{policy: ".sakai/policy", submodule: ".sakai/policy/shared", wantError: true},
		{policy: ".sakai/policy", submodule: ".sakai/policy/.tools", wantError: false},
		{policy: ".", submodule: "shared", wantError: true},
		{policy: ".", submodule: ".tools/shared", wantError: false},
	} {
		t.Run(c.submodule, func(t *testing.T) {
			enterRepository(t)
			first := commit(t, c.policy+"/a.hcl", "first")
			run(t, "update-index", "--add", "--cacheinfo", "160000,"+first+","+c.submodule)
			revision := open(t, "HEAD")
			wantContent(t, revision, c.policy, "first")
			_, err := revision.CheckSubmodules(t.Context())
			if (err != nil) != c.wantError {
				t.Errorf("got the error %v; want one: %t", err, c.wantError)
			}
		})
	}
}
