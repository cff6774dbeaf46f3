package git

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/realmc/realmc/internal/text"
)

var (
	// datedName matches a name like main@{2027-01-05 09:30}~1. It captures the branch, the date and the rest.
	datedName = text.Regexp(`^([^:]*?)@\{([^}]*)\}(.*)$`)
	// notADate matches the other things that git takes between those braces.
	notADate = text.Regexp(`^(?i:-?\d+|u|upstream|push)$`)
	isoDay   = text.Regexp(`^\d{4}-\d+-\d+`)
)

// Doubt says why the revision may not be the commit that the user meant, in a sentence with no full stop.
// It is "" if there is no doubt.
func (r *Revision) Doubt() string { return r.doubt }

// Reading says how git read a date in free form, such as "last week". The user should see
// this, because git ignores words that it does not know. It is "" if there is no such date.
func (r *Revision) Reading() string { return r.reading }

// resolveDated resolves the revision's name, which may have a date.
//
// Git looks a date up in the clone's reflog. If the reflog begins after the date, git takes its oldest
// entry, which in a new clone is the latest commit. The dates of the commits are then the better guide.
func (r *Revision) resolveDated(ctx context.Context) (string, error) {
	parts := datedName().FindStringSubmatch(r.name)
	if parts == nil || notADate().MatchString(parts[2]) {
		return r.resolve(ctx, r.name)
	}
	branchName := cmp.Or(parts[1], "HEAD")
	date := parts[2]
	rest := parts[3]
	if err := r.checkDate(ctx, date); err != nil {
		return "", err
	}
	// A branch of the remote may have no reflog at all.
	object, logErr := r.resolve(ctx, r.name)
	if logErr == nil && !r.isBeforeLog(ctx) {
		return object, nil
	}
	branch, err := r.resolve(ctx, branchName)
	if err != nil {
		return "", err
	}
	out, err := r.run(ctx, nil, "rev-list", "--first-parent", "--max-count=1", "--before="+date, branch, "--")
	if err != nil {
		return "", err
	}
	if commit := strings.TrimSpace(string(out)); commit != "" {
		return r.resolve(ctx, commit+rest)
	}
	if r.isShallow(ctx) {
		return "", r.missing(ctx)
	}
	if logErr != nil {
		return "", fmt.Errorf("this clone has no commit as old as %s", r.name)
	}
	out, err = r.run(ctx, nil, "rev-list", "--first-parent", "--max-parents=0", branch, "--")
	if err != nil {
		return "", err
	}
	first := strings.TrimSpace(string(out))
	r.doubt = fmt.Sprintf("%s may not be the commit that you mean: "+
		"no commit is that old, so realmc uses the first commit, %.12s", r.name, first)
	return r.resolve(ctx, first+rest)
}

// checkDate refuses a day that does not exist, and records how git reads a date in free form.
func (r *Revision) checkDate(ctx context.Context, date string) error {
	if day := isoDay().FindString(date); day != "" {
		if _, err := time.Parse("2006-1-2", day); err != nil {
			return fmt.Errorf("there is no day %s, in the revision %s: write YEAR-MONTH-DAY", day, r.name)
		}
		// For a day alone, git takes the present time of day.
		if day != date {
			return nil
		}
	}
	out, err := r.run(ctx, nil, "rev-parse", "--before="+date)
	if err != nil {
		return err
	}
	var seconds int64
	_, err = fmt.Sscanf(string(out), "--min-age=%d", &seconds)
	if err != nil {
		return fmt.Errorf("git cannot read the date in %s: write YEAR-MONTH-DAY", r.name)
	}
	r.reading = fmt.Sprintf("git reads %q as %s", date, time.Unix(seconds, 0).Format("2006-01-02 15:04 MST"))
	return nil
}

// isBeforeLog reports whether git warns that the clone's reflog does not go back to the revision's date.
func (r *Revision) isBeforeLog(ctx context.Context) bool {
	cmd := r.command(ctx, "rev-parse", "--verify", "--end-of-options", r.name)
	cmd.Env = append(os.Environ(), "LC_ALL=C")
	var stderr strings.Builder
	cmd.Stderr = &stderr
	_ = cmd.Run() // the name has been resolved already, so only the warning is of interest
	return strings.Contains(stderr.String(), "only goes back to")
}
