package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/deploy/live"
	"github.com/realmc/realmc/internal/report"
)

// deployFlags are the flags that plan and apply share.
type deployFlags struct {
	deploy.Options
	since string
	out   output
	full  bool
}

func (f *deployFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&f.Backfill, "backfill", false,
		"also make each template's changes in the existing sites, groups and workspaces")
	stringFlag(cmd, &f.since, "since",
		"backfill from the templates of this older `SOURCE`, and reset what removed existing_sites blocks changed")
	flags.StringArrayVar(&f.SkipSites, "skip-site", nil,
		"do not backfill sites whose id matches this `GLOB`; may be repeated")
	flags.BoolVar(&f.Prune, "prune", false, "delete the templates that the policy lacks")
	flags.BoolVar(&f.full, "full", false, "list each permission of added and removed roles")
	noEventsFlag(cmd, &f.NoEvents)
}

func noEventsFlag(cmd *cobra.Command, value *bool) {
	const usage = "do not write the SAKAI_EVENT rows that tell Sakai's servers which realms change"
	cmd.Flags().BoolVar(value, "no-events", false, usage)
}

// open reads the policy. It also reads the source that --since names, into f.Since.
func (f *deployFlags) open(ctx context.Context, a *app, spec string) (*compile.Policy, error) {
	policy, err := a.sources.AsItIs().Open(ctx, spec)
	if err != nil {
		return nil, err
	}
	if f.since != "" {
		since, err := a.sources.AsItIs().Open(ctx, f.since)
		if err != nil {
			return nil, err
		}
		f.Since = since.Policy
	}
	return policy.Policy, f.Check(policy.Bundle)
}

// writeFlags are the flags of the commands that write to a database.
type writeFlags struct {
	database   string
	yes, force bool
	accept     bool
}

// addAccept adds --accept-changes, for the commands that read their rows back before they end.
func (f *writeFlags) addAccept(cmd *cobra.Command) {
	const usage = "succeed even if somebody has changed the written rows again"
	cmd.Flags().BoolVar(&f.accept, "accept-changes", false, usage)
}

func (f *writeFlags) add(cmd *cobra.Command, forceUsage string) {
	requiredFlag(cmd, &f.database, "db", "the database, as a `URL` or a sakai.properties file")
	cmd.Flags().BoolVarP(&f.yes, "yes", "y", false, "do not ask for confirmation; required if there is no terminal")
	cmd.Flags().BoolVar(&f.force, "force", false, forceUsage)
}

// journalFlags are the flags of the commands that take a journal.
type journalFlags struct {
	writeFlags
	out      output
	noEvents bool
}

func (f *journalFlags) add(a *app, cmd *cobra.Command, forceUsage string) {
	cmd.Args = between(1, 1)
	cmd.PreRunE = func(_ *cobra.Command, args []string) error { return a.guard.Input(args[0]) }
	f.out.flags(cmd, report.Text, report.JSON)
	f.writeFlags.add(cmd, forceUsage)
	noEventsFlag(cmd, &f.noEvents)
}

func (f *journalFlags) request(journal string) live.JournalRequest {
	return live.JournalRequest{Journal: journal, Force: f.force, Accept: f.accept, NoEvents: f.noEvents}
}
