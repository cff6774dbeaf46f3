package cli

import (
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/explain"
	"github.com/realmc/realmc/internal/report"
	"github.com/realmc/realmc/internal/review"
	"github.com/realmc/realmc/internal/source"
)

type diffFlags struct {
	out            output
	base           string
	failOn         review.Limit
	exitCode, full bool

	roles, siteTypes, realms []string
}

// comparesRoles reports whether the flags ask for a comparison of two roles.
// A single --realm does not, because it may only name the realm of a spreadsheet.
func (f *diffFlags) comparesRoles() bool {
	return len(f.roles) > 0 || len(f.siteTypes) > 0 || len(f.realms) > 1
}

func (a *app) diffCommand() *cobra.Command {
	var f diffFlags
	cmd := &cobra.Command{
		Use:   "diff {OLD NEW | SOURCE --then FILE | --base REV [PATH] | --role A --role B [SOURCE]}",
		Short: "Show who gains and loses what, where and when",
		Long: `Diff compares two sources, a policy with an earlier revision of it, or two
roles. Its first line says whether access is the same, narrower, wider or mixed.

It also compares the safeguards: asserts, lint settings and suppressions.
A safeguard that checks less than before is a change of high risk.

With one source and --then, diff shows what an SQL script would do to it.
--format hcl writes grant blocks for the permissions that NEW has and OLD lacks.

` + sourcesHelp,
		Example: `  realmc diff sakai:23 sakai:25
  realmc diff mysql://reader@db.example.edu/sakai --then upgrade.sql
  realmc diff --base origin/main --format markdown --fail-on high
  realmc diff --site-type course --role Student --role "Teaching Assistant" sakai:25`,
		Args: func(cmd *cobra.Command, args []string) error {
			f.out.allowPolicyFile(cmd)
			if f.out.format == report.HCL && len(args) != 2 {
				return errors.New("--format hcl takes two sources: a policy, and the source to take permissions from")
			}
			if f.base != "" || len(f.roles) > 0 {
				return between(0, 1)(cmd, args)
			}
			if len(a.sources.Then) > 0 {
				return between(1, 2)(cmd, args)
			}
			return between(2, 2)(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if f.comparesRoles() {
				return a.diffRoles(cmd.Context(), sourceArg(args, 0), f)
			}
			return a.diff(cmd.Context(), args, f)
		},
	}
	f.out.flagsWithFile(cmd, append(slices.Clip(report.DiffFormats), report.HCL)...)
	stringFlag(cmd, &f.base, "base", "compare PATH with what it was at the git revision `REV`")
	choiceFlag(cmd, cmd.Flags(), &f.failOn, "fail-on",
		"exit 1 if a change has this risk or a higher one (new-access: if anybody gains access)", review.Limits...)
	cmd.Flags().BoolVar(&f.exitCode, "exit-code", false, "exit 1 if there is any change, also to a safeguard")
	cmd.Flags().BoolVar(&f.full, "full", false, "list each permission of added and removed roles")
	cmd.Flags().StringArrayVar(&f.roles, "role", nil, "a `ROLE` to compare; give two")
	cmd.Flags().StringArrayVar(&f.siteTypes, "site-type", nil,
		"the site `TYPE` of both roles; give it twice if they differ")
	cmd.Flags().StringArrayVar(&f.realms, "realm", nil,
		"with --role, the realm `ID` of the roles, once or twice; otherwise, the realm of a spreadsheet")
	a.sourceFlags(cmd)
	completeFlag(cmd, "role", roleWords)
	completeFlag(cmd, "realm", realmWords)
	cmd.MarkFlagsMutuallyExclusive("role", "base")
	cmd.MarkFlagsMutuallyExclusive("role", "fail-on")
	cmd.MarkFlagsMutuallyExclusive("site-type", "realm")
	return cmd
}

func (a *app) diff(ctx context.Context, args []string, f diffFlags) error {
	for _, realm := range f.realms {
		a.sources.Select(bundle.RealmID(realm))
	}
	r, pair, err := a.compare(ctx, args, f.base)
	if err != nil {
		return err
	}
	if err := a.sources.CheckFlags(); err != nil {
		return err
	}
	err = a.report(f.out, func(p *report.Printer, format report.Format) {
		if format == report.HCL {
			p.Gains(r, pair.Old, pair.New)
		} else {
			p.Diff(format, r, f.full)
		}
	})
	if err != nil {
		return err
	}
	failsOnAnyChange := f.exitCode && !r.Empty()
	return noIf(failsOnAnyChange || f.failOn.Stops(r))
}

// compare opens the two sides and compares them. With one source and --then, the pair is empty.
func (a *app) compare(ctx context.Context, args []string, base string) (*diff.Report, source.Pair, error) {
	var pair source.Pair
	var err error
	switch {
	case base != "":
		pair, err = a.sources.OpenWithBase(ctx, base, sourceArg(args, 0))
	case len(args) == 1:
		r, err := a.sources.CompareThen(ctx, args[0])
		return r, pair, err
	default:
		pair, err = a.sources.OpenPair(ctx, args[0], args[1])
	}
	if err != nil {
		return nil, pair, err
	}
	return pair.Compare(), pair, nil
}

func (a *app) diffRoles(ctx context.Context, spec string, f diffFlags) error {
	if len(f.roles) != 2 || len(f.siteTypes) > 2 || len(f.realms) > 2 {
		return errors.New("to compare roles, give --role twice, and --site-type or --realm once or twice")
	}
	for _, realm := range f.realms {
		a.sources.AskAbout(bundle.RealmID(realm))
	}
	policy, err := a.sources.OpenOnly(ctx, spec)
	if err != nil {
		return err
	}
	refs, err := explain.FindRoles(policy.Bundle, [2]string(f.roles), f.siteTypes, f.realms)
	if err != nil {
		return err
	}
	r, err := diff.CompareRoles(policy.Bundle, refs[0], refs[1])
	if err != nil {
		return err
	}
	err = a.report(f.out, func(p *report.Printer, format report.Format) { p.Roles(format, r) })
	if err != nil {
		return err
	}
	return noIf(f.exitCode && len(r.Changes) > 0)
}
